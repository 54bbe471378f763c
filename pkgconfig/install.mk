# Installing and packaging.

PREFIX ?= /usr/local
BINDIR = $(PREFIX)/bin
LIBDIR = $(PREFIX)/lib
INCLUDEDIR = $(PREFIX)/include
DOCDIR = $(PREFIX)/share/doc/fsiplate
MANDIR = $(PREFIX)/share/man
PYTHONDIR = $(call once,PYTHONDIR,$(PYTHON) pkgconfig/find_site.py '$(PREFIX)' 2>/dev/null || \
  echo '$(PREFIX)/lib/python3/site-packages')
CMAKEDIR = $(LIBDIR)/cmake/fsiplate
INSTALL ?= install

EXAMPLES := $(wildcard $(addprefix docs/examples/*.,ini geo sh h c cpp f90 py txt))
PAGES := $(wildcard docs/*.md) CHANGELOG
IMAGES := $(wildcard docs/images/*.png)
LIBRARIES := libfsiplate libfsiplate-case
PACKAGE := src/python/fsiplate

# $(call relative,FROM,TO) lets an installed tree be moved.
relative = $(shell realpath -ms --relative-to='$1' '$2')

# Where the installed command looks for the library. The system's own folders need no hint.
INSTALL_RUNPATH = $(if $(filter /usr,$(PREFIX)),,\
  -Wl,-rpath,'$$ORIGIN/$(call relative,$(BINDIR),$(LIBDIR))')

# $(call fill_in,TEMPLATE,FOLDER) installs a template with its @NAMES@ replaced.
fill_in = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@MAJOR@|$(MAJOR)|' \
  -e 's|@PREFIX@|$(subst $(space),\\ ,$(PREFIX))|' \
  -e 's|@PREFIX_TO_LIB@|$(call relative,$(PREFIX),$(LIBDIR))|' \
  -e 's|@PREFIX_TO_INCLUDE@|$(call relative,$(PREFIX),$(INCLUDEDIR))|' \
  -e 's|@CMAKE_TO_LIB@|$(call relative,$(CMAKEDIR),$(LIBDIR))|' \
  -e 's|@CMAKE_TO_INCLUDE@|$(call relative,$(CMAKEDIR),$(INCLUDEDIR))|' \
  -e 's|@MUPARSER_LIBS@|$(strip $(MUPARSER_LIBS))|' \
  -e 's|@DOCDIR@|$(DOCDIR)|' -e 's|@PRIVATE_LIBS@|$(strip $(PRIVATE_LIBS))|' $1 | \
  $(INSTALL) -m 644 /dev/stdin '$(DESTDIR)$2/$(notdir $(1:.in=))'
space := $() $()

# The loader finds a library in the system's folders through a cache.
REFRESH_LOADER = $(if $(DESTDIR),,$(if $(filter /usr /usr/local,$(PREFIX)),-ldconfig))

# $(call install_command,NAME,OBJECTS AND LIBRARIES) links a command for its new place.
install_command = $(COMPILE) $(LDFLAGS) -DCLI_MANUAL='"$(call relative,$(BINDIR),$(DOCDIR))"' \
  src/cli/manual.c $(filter-out %/manual.o,$2) $(CASE_SHARED) $(SHARED) $(INSTALL_RUNPATH) -lm \
  -o '$(DESTDIR)$(BINDIR)/$1' && chmod 755 '$(DESTDIR)$(BINDIR)/$1'

# $(call link_libraries,SUFFIX,LINK'S SUFFIX) gives each installed library a symbolic link.
link_libraries = for name in $(LIBRARIES); do \
  ln -sf $${name}$1 '$(DESTDIR)$(LIBDIR)'/$${name}$2 || exit 1; done

# $(call locate,NAME,FOLDER) is an edit that tells the Python package where a folder is.
locate = -e '/^$1 = /s|".*"|"$(call relative,$(PYTHONDIR)/fsiplate,$2)"|'

.PHONY: install install-runtime install-headers install-python uninstall deb dist version

install: install-runtime install-headers install-python

install-runtime: $(SHARED) $(CASE_SHARED) $(COMMAND_OBJECTS)
	$(INSTALL) -d '$(DESTDIR)$(BINDIR)' '$(DESTDIR)$(MANDIR)/man1'
	$(INSTALL) -D -m 644 $(LIBRARIES:%=$(LIB)/%.so.$(VERSION)) -t '$(DESTDIR)$(LIBDIR)'
	$(call link_libraries,.so.$(VERSION),.so.$(MAJOR))
	$(call install_command,fsiplate,$(COMMAND_OBJECTS))
	$(INSTALL) -D -m 644 $(PAGES) -t '$(DESTDIR)$(DOCDIR)'
	$(INSTALL) -D -m 644 $(IMAGES) -t '$(DESTDIR)$(DOCDIR)/images'
	$(INSTALL) -D -m 644 $(EXAMPLES) -t '$(DESTDIR)$(DOCDIR)/examples'
	sed 's|](docs/|](|g' README.md | $(INSTALL) -m 644 /dev/stdin '$(DESTDIR)$(DOCDIR)/README.md'
	@$(call fill_in,docs/fsiplate.1,$(MANDIR)/man1)
	$(REFRESH_LOADER)

install-headers: $(STATIC) $(CASE_STATIC)
	$(INSTALL) -d '$(DESTDIR)$(CMAKEDIR)' '$(DESTDIR)$(LIBDIR)/pkgconfig'
	$(INSTALL) -D -m 644 include/fsiplate.h include/fsiplate-case.h include/fsiplate.f90 \
	  -t '$(DESTDIR)$(INCLUDEDIR)'
	$(INSTALL) -D -m 644 $(filter include/fsiplate/%,$(HEADERS)) -t '$(DESTDIR)$(INCLUDEDIR)/fsiplate'
	$(INSTALL) -m 644 $(STATIC) $(CASE_STATIC) '$(DESTDIR)$(LIBDIR)'
	$(call link_libraries,.so.$(MAJOR),.so)
	@$(call fill_in,pkgconfig/fsiplate.pc.in,$(LIBDIR)/pkgconfig)
	@$(call fill_in,pkgconfig/fsiplate-case.pc.in,$(LIBDIR)/pkgconfig)
	@$(call fill_in,pkgconfig/fsiplate-config.cmake.in,$(CMAKEDIR))
	@$(call fill_in,pkgconfig/fsiplate-config-version.cmake.in,$(CMAKEDIR))

install-python:
	$(INSTALL) -D -m 644 $(addprefix $(PACKAGE)/,*.py *.cdef py.typed) -t '$(DESTDIR)$(PYTHONDIR)/fsiplate'
	$(INSTALL) -D -m 644 $(PACKAGE)/plot/*.py -t '$(DESTDIR)$(PYTHONDIR)/fsiplate/plot'
	sed -i $(call locate,LIBRARIES,$(LIBDIR)) $(call locate,COMMANDS,$(BINDIR)) \
	  $(call locate,MANUAL,$(DOCDIR)) '$(DESTDIR)$(PYTHONDIR)/fsiplate/locations.py'

# $(call within,FOLDER,FILES) names the installed copies of FILES.
within = $(foreach file,$(notdir $2),'$(DESTDIR)$1/$(file)')

uninstall:
	$(RM) $(call within,$(BINDIR),fsiplate) \
	  $(call within,$(INCLUDEDIR),fsiplate.h fsiplate-case.h fsiplate.f90) \
	  $(call within,$(INCLUDEDIR)/fsiplate,$(filter include/fsiplate/%,$(HEADERS))) \
	  $(call within,$(LIBDIR),$(foreach end,a so so.$(MAJOR) so.$(VERSION),$(LIBRARIES:=.$(end)))) \
	  $(call within,$(LIBDIR)/pkgconfig,fsiplate.pc fsiplate-case.pc) \
	  $(call within,$(CMAKEDIR),fsiplate-config.cmake fsiplate-config-version.cmake) \
	  $(call within,$(DOCDIR)/examples,$(EXAMPLES)) $(call within,$(DOCDIR)/images,$(IMAGES)) \
	  $(call within,$(DOCDIR),README.md $(PAGES)) $(call within,$(MANDIR)/man1,fsiplate.1)
	$(RM) -r '$(DESTDIR)$(PYTHONDIR)/fsiplate'
	for folder in '$(DESTDIR)$(INCLUDEDIR)/fsiplate' '$(DESTDIR)$(CMAKEDIR)' \
	    '$(DESTDIR)$(DOCDIR)/examples' '$(DESTDIR)$(DOCDIR)/images' '$(DESTDIR)$(DOCDIR)'; do \
	  [ ! -d "$$folder" ] || rmdir --ignore-fail-on-non-empty "$$folder"; \
	done
	$(REFRESH_LOADER)

deb: all
	$(RM) -r $(BUILD)/deb
	$(MAKE) install DESTDIR=$(abspath $(BUILD))/deb/all PREFIX=/usr \
	  PYTHONDIR=/usr/lib/python3/dist-packages \
	  LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	sh pkgconfig/make-debs $(BUILD)/deb $(VERSION)

TARBALL := $(BUILD)/fsiplate-$(VERSION).tar.gz

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=fsiplate-$(VERSION)/ -o $(TARBALL) HEAD

version:
	@echo $(VERSION)
