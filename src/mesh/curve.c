/* Tagged curves, which name pieces of a plate's rim. */
#include "mesh/mesh.h"

#include <string.h>

const fp_curve *fp_mesh_find_curve(const fsiplate_mesh *mesh, const char *name) {
  for (int64_t i = 0; i < mesh->curve_count && *name; i++)
    if (strcmp(mesh->curves[i].name, name) == 0)
      return &mesh->curves[i];
  for (int64_t i = 0; i < mesh->curve_count; i++)
    if (fp_mesh_tag_is(mesh, mesh->curves[i].tag, name))
      return &mesh->curves[i];
  return NULL;
}

bool fp_curve_has(const fp_curve *curve, fp_index first_id, fp_index second_id) {
  return fp_entries_look_up(curve->count, curve->segments, fp_edge_key(first_id, second_id));
}

fsiplate_status fsiplate_mesh_get_curve(const fsiplate_mesh *mesh, int64_t index, int64_t *tag,
                                        const char **name, int64_t *segments) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE(mesh, index >= 0 && index < mesh->curve_count,
             "there is no curve at index %lld: the mesh has %lld, numbered from 0",
             (long long)index, (long long)mesh->curve_count);
  const fp_curve *curve = &mesh->curves[index];
  if (tag)
    *tag = curve->tag;
  if (name)
    *name = curve->name;
  if (segments)
    *segments = curve->count;
  return FSIPLATE_OK;
}
