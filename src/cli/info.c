/* fsiplate info: what a mesh holds. */
#include "commands.h"
#include "json.h"
#include "load.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
  int64_t tag, faces;
  const char *name;
  double area;
  fsiplate_patch_shape shape;
} patch_info;

typedef struct {
  int64_t tag, segments;
  const char *name;
} curve_info;

typedef struct {
  int64_t tag, cells;
  const char *name;
  double volume;
} volume_info;

typedef struct {
  int64_t cells;
  double volume, centre[3];
} body_info;

typedef struct {
  int64_t counts[FSIPLATE_MESH_BODIES + 1];
  double volume, low[3], high[3];
  patch_info *patches;
  curve_info *curves;
  volume_info *volumes;
  body_info *bodies;
} mesh_info;

static bool list_volumes(cli_session *session, const fsiplate_mesh *mesh, mesh_info *info) {
  info->volumes =
      cli_allocate(session, info->counts[FSIPLATE_MESH_TAGGED_VOLUMES], sizeof(volume_info));
  info->bodies = cli_allocate(session, info->counts[FSIPLATE_MESH_BODIES], sizeof(body_info));
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_TAGGED_VOLUMES]; i++) {
    volume_info *own = &info->volumes[i];
    CLI_TRY(cli_check(
        session,
        fsiplate_mesh_get_tagged_volume(mesh, i, &own->tag, &own->name, &own->cells, &own->volume),
        NULL));
    own->name = cli_printable(session, own->name);
  }
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_BODIES]; i++) {
    body_info *own = &info->bodies[i];
    CLI_TRY(cli_check(
        session, fsiplate_mesh_get_body(mesh, i, &own->cells, &own->volume, own->centre), NULL));
  }
  return true;
}

static bool list_curves(cli_session *session, const fsiplate_mesh *mesh, mesh_info *info) {
  info->curves = cli_allocate(session, info->counts[FSIPLATE_MESH_CURVES], sizeof(curve_info));
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_CURVES]; i++) {
    curve_info *curve = &info->curves[i];
    CLI_TRY(cli_check(session,
                      fsiplate_mesh_get_curve(mesh, i, &curve->tag, &curve->name, &curve->segments),
                      NULL));
    curve->name = cli_printable(session, curve->name);
  }
  return true;
}

static bool measure(cli_session *session, const fsiplate_mesh *mesh, mesh_info *info) {
  for (int i = 0; i < CLI_COUNT(info->counts); i++)
    CLI_TRY(cli_check(
        session, fsiplate_mesh_get_count(mesh, (fsiplate_mesh_count)i, &info->counts[i]), NULL));
  CLI_TRY(cli_check(session, fsiplate_mesh_get_volume(mesh, &info->volume), NULL));
  info->patches = cli_allocate(session, info->counts[FSIPLATE_MESH_PATCHES], sizeof(patch_info));
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_PATCHES]; i++) {
    patch_info *patch = &info->patches[i];
    CLI_TRY(cli_check(session,
                      fsiplate_mesh_get_patch(mesh, i, &patch->tag, &patch->name, &patch->faces,
                                              &patch->area, &patch->shape),
                      NULL));
    patch->name = cli_printable(session, patch->name);
  }
  return list_curves(session, mesh, info) && list_volumes(session, mesh, info) &&
         cli_measure_bounds(session, mesh, info->low, info->high);
}

static void json_volumes(cli_json *json, const mesh_info *info) {
  cli_json_open(json, "volumes", '[');
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_TAGGED_VOLUMES]; i++) {
    cli_json_open(json, NULL, '{');
    cli_json_integer(json, "tag", info->volumes[i].tag);
    cli_json_text(json, "name", info->volumes[i].name);
    cli_json_integer(json, "tets", info->volumes[i].cells);
    cli_json_number(json, "volume", info->volumes[i].volume);
    cli_json_close(json, '}');
  }
  cli_json_close(json, ']');
  cli_json_open(json, "bodies", '[');
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_BODIES]; i++) {
    cli_json_open(json, NULL, '{');
    cli_json_integer(json, "tets", info->bodies[i].cells);
    cli_json_number(json, "volume", info->bodies[i].volume);
    cli_json_numbers(json, "centre", 3, info->bodies[i].centre);
    cli_json_close(json, '}');
  }
  cli_json_close(json, ']');
}

static void print_json(cli_session *session, const mesh_info *info) {
  static const char *const shapes[] = {[FSIPLATE_PATCH_PLANAR] = "planar",
                                       [FSIPLATE_PATCH_CURVED] = "curved",
                                       [FSIPLATE_PATCH_INTERIOR] = "interior"};
  cli_json json = cli_json_begin(session);
  cli_json_integer(&json, "vertices", info->counts[FSIPLATE_MESH_VERTICES]);
  cli_json_integer(&json, "tets", info->counts[FSIPLATE_MESH_CELLS]);
  cli_json_number(&json, "volume", info->volume);
  cli_json_integer(&json, "boundary_faces", info->counts[FSIPLATE_MESH_BOUNDARY_FACES]);
  cli_json_numbers(&json, "low", 3, info->low);
  cli_json_numbers(&json, "high", 3, info->high);
  cli_json_open(&json, "patches", '[');
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_PATCHES]; i++) {
    const patch_info *patch = &info->patches[i];
    cli_json_open(&json, NULL, '{');
    cli_json_integer(&json, "tag", patch->tag);
    cli_json_text(&json, "name", patch->name);
    cli_json_integer(&json, "faces", patch->faces);
    cli_json_number(&json, "area", patch->area);
    cli_json_flag(&json, "planar", patch->shape == FSIPLATE_PATCH_PLANAR);
    cli_json_text(&json, "shape", shapes[patch->shape]);
    cli_json_close(&json, '}');
  }
  cli_json_close(&json, ']');
  cli_json_open(&json, "curves", '[');
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_CURVES]; i++) {
    cli_json_open(&json, NULL, '{');
    cli_json_integer(&json, "tag", info->curves[i].tag);
    cli_json_text(&json, "name", info->curves[i].name);
    cli_json_integer(&json, "segments", info->curves[i].segments);
    cli_json_close(&json, '}');
  }
  cli_json_close(&json, ']');
  json_volumes(&json, info);
  cli_json_end(&json);
}

static void print_volumes(const mesh_info *info) {
  enum { LISTED_BODIES = 20 };
  const int64_t bodies = info->counts[FSIPLATE_MESH_BODIES];
  printf("%" PRId64 " connected %s\n", bodies, bodies == 1 ? "body" : "bodies");
  for (int64_t i = 0; i < bodies && bodies > 1 && i < LISTED_BODIES; i++) {
    const body_info *own = &info->bodies[i];
    printf("  %" PRId64 " tetrahedra, volume %.6g, centre (%g, %g, %g)\n", own->cells, own->volume,
           own->centre[0], own->centre[1], own->centre[2]);
  }
  if (info->counts[FSIPLATE_MESH_TAGGED_VOLUMES] > 0)
    printf("\n%6s %8s %13s  %s\n", "volume", "tets", "size", "name");
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_TAGGED_VOLUMES]; i++)
    printf("%6" PRId64 " %8" PRId64 " %13.6g  %s\n", info->volumes[i].tag, info->volumes[i].cells,
           info->volumes[i].volume, info->volumes[i].name);
  putchar('\n');
}

static void print_summary(const char *path, const mesh_info *info) {
  static const char *const verdicts[] = {[FSIPLATE_PATCH_PLANAR] = "yes",
                                         [FSIPLATE_PATCH_CURVED] = "no: not planar",
                                         [FSIPLATE_PATCH_INTERIOR] = "interior: if flat"};
  printf("%s: %" PRId64 " vertices, %" PRId64 " tetrahedra, %" PRId64 " boundary faces\n", path,
         info->counts[FSIPLATE_MESH_VERTICES], info->counts[FSIPLATE_MESH_CELLS],
         info->counts[FSIPLATE_MESH_BOUNDARY_FACES]);
  printf("volume %.8g, from (%g, %g, %g) to (%g, %g, %g)\n", info->volume, info->low[0],
         info->low[1], info->low[2], info->high[0], info->high[1], info->high[2]);
  print_volumes(info);
  if (info->counts[FSIPLATE_MESH_PATCHES] == 0) {
    puts("It has no patches, so all its boundary is wall. In Gmsh, add a Physical Surface for\n"
         "each plate, inlet and outlet.");
    return;
  }
  printf("%6s %8s %13s  %-18s %s\n", "patch", "faces", "area", "can carry a plate", "name");
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_PATCHES]; i++) {
    const patch_info *patch = &info->patches[i];
    printf("%6" PRId64 " %8" PRId64 " %13.6g  %-18s %s\n", patch->tag, patch->faces, patch->area,
           verdicts[patch->shape], patch->name);
  }
  if (info->counts[FSIPLATE_MESH_CURVES] > 0)
    printf("\n%6s %8s  %s\n", "curve", "segments", "name");
  for (int64_t i = 0; i < info->counts[FSIPLATE_MESH_CURVES]; i++)
    printf("%6" PRId64 " %8" PRId64 "  %s\n", info->curves[i].tag, info->curves[i].segments,
           info->curves[i].name);
}

bool cli_info(cli_session *session, const cli_options *options) {
  fsiplate_mesh *mesh = NULL;
  mesh_info info = {0};
  CLI_TRY(
      cli_check(session, fsiplate_mesh_read(session->context, options->file, 3, 1, &mesh), NULL));
  const bool measured = measure(session, mesh, &info);
  fsiplate_mesh_destroy(mesh);
  CLI_TRY(measured);
  if (options->json)
    print_json(session, &info);
  else
    print_summary(options->file, &info);
  return true;
}
