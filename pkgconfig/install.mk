# Installing and packaging.

PREFIX ?= /usr/local
BINDIR = $(PREFIX)/bin
LIBDIR = $(PREFIX)/lib
INCLUDEDIR = $(PREFIX)/include
DOCDIR = $(PREFIX)/share/doc/fsiplate
CMAKEDIR = $(LIBDIR)/cmake/fsiplate
INSTALL ?= install

EXAMPLES := $(wildcard $(addprefix docs/examples/*.,ini geo h c cpp f90 py txt))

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
  -e 's|@PRIVATE_LIBS@|$(strip $(PRIVATE_LIBS))|' $1 | \
  $(INSTALL) -m 644 /dev/stdin '$(DESTDIR)$2/$(notdir $(1:.in=))'
space := $() $()

# The loader finds a library in the system's folders through a cache.
REFRESH_LOADER = $(if $(DESTDIR),,$(if $(filter /usr /usr/local,$(PREFIX)),-ldconfig))

.PHONY: install uninstall deb dist

install: all
	$(INSTALL) -d $(foreach folder,BINDIR CMAKEDIR,'$(DESTDIR)$($(folder))') \
	  '$(DESTDIR)$(LIBDIR)/pkgconfig' '$(DESTDIR)$(INCLUDEDIR)/fsiplate' \
	  '$(DESTDIR)$(DOCDIR)/examples'
	$(INSTALL) -m 644 include/fsiplate.h include/fsiplate.f90 '$(DESTDIR)$(INCLUDEDIR)'
	$(INSTALL) -m 644 $(filter include/fsiplate/%,$(HEADERS)) '$(DESTDIR)$(INCLUDEDIR)/fsiplate'
	$(INSTALL) -m 644 $(STATIC) $(SHARED).$(VERSION) '$(DESTDIR)$(LIBDIR)'
	ln -sf libfsiplate.so.$(VERSION) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libfsiplate.so'
	@$(call fill_in,pkgconfig/fsiplate.pc.in,$(LIBDIR)/pkgconfig)
	@$(call fill_in,pkgconfig/fsiplate-config.cmake.in,$(CMAKEDIR))
	@$(call fill_in,pkgconfig/fsiplate-config-version.cmake.in,$(CMAKEDIR))
	$(INSTALL) -m 644 $(EXAMPLES) '$(DESTDIR)$(DOCDIR)/examples'
	$(LINK) $(COMMAND_OBJECTS) $(SHARED) $(INSTALL_RUNPATH) $(COMMAND_LIBS) -lm \
	  -o '$(DESTDIR)$(BINDIR)/fsiplate'
	chmod 755 '$(DESTDIR)$(BINDIR)/fsiplate'
	$(REFRESH_LOADER)

# $(call within,FOLDER,FILES) names the installed copies of FILES.
within = $(foreach file,$(notdir $2),'$(DESTDIR)$1/$(file)')

uninstall:
	$(RM) $(call within,$(BINDIR),fsiplate) \
	  $(call within,$(INCLUDEDIR),fsiplate.h fsiplate.f90) \
	  $(call within,$(INCLUDEDIR)/fsiplate,$(filter include/fsiplate/%,$(HEADERS))) \
	  $(call within,$(LIBDIR),$(STATIC) $(SHARED) $(SONAME) $(SHARED).$(VERSION)) \
	  $(call within,$(LIBDIR)/pkgconfig,fsiplate.pc) \
	  $(call within,$(CMAKEDIR),fsiplate-config.cmake fsiplate-config-version.cmake) \
	  $(call within,$(DOCDIR)/examples,$(EXAMPLES))
	for folder in '$(DESTDIR)$(INCLUDEDIR)/fsiplate' '$(DESTDIR)$(CMAKEDIR)' \
	    '$(DESTDIR)$(DOCDIR)/examples' '$(DESTDIR)$(DOCDIR)'; do \
	  [ ! -d "$$folder" ] || rmdir --ignore-fail-on-non-empty "$$folder"; \
	done
	$(REFRESH_LOADER)

deb: all
	$(RM) -r $(BUILD)/deb
	$(MAKE) install DESTDIR=$(abspath $(BUILD))/deb/all PREFIX=/usr \
	  LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	sh pkgconfig/make-debs $(BUILD)/deb $(VERSION)

TARBALL := $(BUILD)/fsiplate-$(VERSION).tar.gz

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=fsiplate-$(VERSION)/ -o $(TARBALL) HEAD
