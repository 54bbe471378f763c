/* Reading a mesh file, in the format that its content shows. */
#include "base/file.h"
#include "mesh/draft.h"

#include <math.h>
#include <string.h>

static bool starts_with(const fp_scanner *scanner, const char *bytes, int64_t size) {
  return scanner->end - scanner->at >= size && memcmp(scanner->at, bytes, (size_t)size) == 0;
}

static fsiplate_status read_content(fp_draft *draft) {
  fp_scanner *scanner = &draft->scanner;
  FP_EXPECT(scanner, !starts_with(scanner, "\xFF\xFE", 2) && !starts_with(scanner, "\xFE\xFF", 2),
            "the file is in UTF-16; save it as UTF-8 or ASCII");
  FP_EXPECT(scanner, !starts_with(scanner, "\1\0\0\0", 4) && !starts_with(scanner, "\0\0\0\1", 4),
            "this looks like a binary Medit file (.meshb); save it as text (.mesh)");
  if (starts_with(scanner, "\xEF\xBB\xBF", 3))
    scanner->at += 3;
  const fp_word marker = fp_scan_peek(scanner);
  if (fp_word_starts(marker, "$")) {
    if (!fp_word_is(marker, "$MeshFormat") && !fp_word_is(marker, "$Comments"))
      FP_TRY(fp_refuse_foreign_format(scanner)); /* it starts a comment of Nastran's */
    return fp_gmsh_read(draft);
  }

  scanner->has_comments = true;
  const fp_word first = fp_scan_peek(scanner);
  if (fp_word_is(first, "MeshVersionFormatted") || fp_word_is(first, "Dimension"))
    return fp_medit_read(draft);
  FP_TRY(fp_refuse_foreign_format(scanner));
  FP_EXPECT(scanner, first.length > 0, "the file is empty");
  return fp_scan_refuse(scanner, first,
                        "the start of a Gmsh mesh ($MeshFormat) or of a Medit mesh "
                        "(MeshVersionFormatted)");
}

fsiplate_status fp_mesh_parse(void *owner, fp_mesh_request request, const char *bytes, int64_t size,
                              fsiplate_mesh **mesh) {
  FP_C_LOCALE(owner);
  FP_SCOPE(scope, owner);
  fp_draft draft = {.dimension = request.dimension, .wanted_volumes = request.volumes};
  draft.scanner = (fp_scanner){.owner = scope,
                               .path = request.path,
                               .start = bytes,
                               .end = bytes + size,
                               .at = bytes,
                               .mark = bytes};
  FP_TRY(read_content(&draft));
  return fp_draft_finish(owner, &draft, request.scale, mesh);
}

static fsiplate_status read_file(fsiplate_context *context, fp_mesh_request request,
                                 fsiplate_mesh **mesh) {
  FP_REQUIRE(context, isfinite(request.scale) && request.scale > 0,
             "the scale of a mesh must be finite and above 0, not %g", request.scale);
  FP_ACTIVITY(context, MESH);
  FP_SCOPE(scope, context);
  char *bytes;
  int64_t size;
  fsiplate_mesh *self;
  FP_TRY(fp_file_read(scope, request.path, &bytes, &size));
  FP_TRY(fp_mesh_parse(scope, request, bytes, size, &self));
  *mesh = fp_retain(self);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_read(fsiplate_context *context, const char *path, int64_t dimension,
                                   double scale, fsiplate_mesh **mesh) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, path);
  FP_REQUIRE_POINTER(context, mesh);
  FP_REQUIRE(context, dimension == 2 || dimension == 3,
             "the dimension must be 3 for tetrahedra or 2 for triangles, not %lld",
             (long long)dimension);
  return read_file(context, (fp_mesh_request){path, NULL, (int)dimension, scale}, mesh);
}

fsiplate_status fsiplate_mesh_read_volumes(fsiplate_context *context, const char *path,
                                           const char *volumes, double scale,
                                           fsiplate_mesh **mesh) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, path);
  FP_REQUIRE_POINTER(context, mesh);
  FP_TRY(read_file(context, (fp_mesh_request){path, volumes, 3, scale}, mesh));
  if (!volumes)
    fp_warn_of_volumes(*mesh, path);
  return FSIPLATE_OK;
}
