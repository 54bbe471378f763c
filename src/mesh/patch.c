/* Patches: adding them, finding them and describing them. */
#include "mesh/build.h"
#include "mesh/match.h"

#include <string.h>
#include <strings.h>

enum { LIST_SIZE = 1200, ITEM_SIZE = 128 };

/* An object, so that the mesh takes a patch whole or not at all. */
typedef struct {
  fp_object object;
  fp_patch patch;
} patch_holder;

/* Gives the patch each face once, by ascending cell and corner. */
static fsiplate_status collect_faces(patch_holder *holder, int64_t count, const fp_face *faces) {
  FP_SCOPE(scope, holder);
  fp_entry *sorted;
  FP_ARRAY(scope, sorted, count);
  for (int64_t i = 0; i < count; i++)
    sorted[i] = (fp_entry){4 * (int64_t)faces[i].cell + faces[i].corner, i};
  FP_TRY(fp_entries_sort(scope, count, sorted));

  fp_patch *patch = &holder->patch;
  FP_ARRAY(holder, patch->faces, count);
  for (int64_t i = 0; i < count; i++)
    if (i == 0 || sorted[i].key != sorted[i - 1].key)
      patch->faces[patch->face_count++] = faces[sorted[i].value];
  return FSIPLATE_OK;
}

fsiplate_status fp_mesh_insert_patch(fsiplate_mesh *mesh, int64_t tag, const char *name,
                                     int64_t count, const fp_face *faces) {
  FP_REQUIRE(mesh, mesh->patch_count < FP_MAX_PATCHES, "a mesh may have at most %d patches",
             FP_MAX_PATCHES);
  FP_SCOPE(scope, mesh);
  patch_holder *holder;
  FP_OBJECT(scope, holder);
  holder->patch.tag = tag;
  FP_TRY(fp_copy_text(holder, name, &holder->patch.name));
  FP_TRY(collect_faces(holder, count, faces));
  fp_mesh_measure_patch(mesh, &holder->patch);
  for (int64_t i = 0; i < count; i++)
    if (fp_mesh_find_boundary(mesh, faces[i]) < 0)
      holder->patch.shape = FSIPLATE_PATCH_INTERIOR;

  if (mesh->patch_count == mesh->patch_capacity) {
    const int capacity = 2 * mesh->patch_capacity + 8;
    FP_RESIZE(mesh, mesh->patches, capacity);
    mesh->patch_capacity = capacity;
  }
  FP_TRY(fp_keep(mesh, holder));
  int index = mesh->patch_count++;
  for (; index > 0 && mesh->patches[index - 1]->tag > tag; index--)
    mesh->patches[index] = mesh->patches[index - 1];
  mesh->patches[index] = &holder->patch;
  return FSIPLATE_OK;
}

static fsiplate_status find_triangle(const fsiplate_mesh *mesh, const int64_t triangle[3],
                                     fp_face *face) {
  fp_index ids[3];
  for (int i = 0; i < 3; i++) {
    FP_REQUIRE(mesh, triangle[i] >= 0 && triangle[i] < mesh->id_count,
               "there is no vertex %lld: the mesh came from %d vertices, numbered from 0",
               (long long)triangle[i], mesh->id_count);
    ids[i] = (fp_index)triangle[i];
  }
  *face = fp_mesh_find_face(mesh, ids);
  FP_REQUIRE(mesh, face->cell >= 0, "the vertices %d, %d and %d are no face of a tetrahedron",
             ids[0], ids[1], ids[2]);
  return FSIPLATE_OK;
}

static fsiplate_status check_unused(const fsiplate_mesh *mesh, int64_t tag, const char *name) {
  for (int i = 0; i < mesh->patch_count; i++) {
    FP_REQUIRE(mesh, mesh->patches[i]->tag != tag,
               "the mesh already has a patch with the tag %lld; choose another", (long long)tag);
    FP_REQUIRE(mesh, !*name || strcmp(mesh->patches[i]->name, name) != 0,
               "the mesh already has a patch named \"%s\"; choose another name", name);
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_add_patch(fsiplate_mesh *mesh, int64_t tag, const char *name,
                                        int64_t length, const int64_t *triangles) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE(mesh, mesh->dimension == 3, "only a mesh of tetrahedra can have patches");
  FP_REQUIRE(mesh, length >= 0 && length % 3 == 0,
             "%s: triangles has length %lld, but needs three vertex ids for each triangle",
             __func__, (long long)length);
  FP_REQUIRE(mesh, triangles || length == 0, "%s: triangles is NULL", __func__);
  name = name ? name : "";
  FP_TRY(check_unused(mesh, tag, name));

  FP_ACTIVITY(mesh, MESH);
  FP_SCOPE(scope, mesh);
  fp_face *faces;
  FP_ARRAY(scope, faces, length / 3);
  for (int64_t i = 0; i < length / 3; i++)
    FP_TRY(fp_prefix_message(mesh, find_triangle(mesh, triangles + 3 * i, &faces[i]),
                             "triangle %lld of patch %lld", (long long)i, (long long)tag));
  return fp_mesh_insert_patch(mesh, tag, name, length / 3, faces);
}

void fp_list_tag(const void *object, int64_t tag, const char *name, char *text, size_t size) {
  const size_t used = strlen(text);
  fp_format(object, text + used, size - used, *name ? "%s%lld \"%.100s\"" : "%s%lld%s",
            used > 0 ? ", " : "", (long long)tag, name);
}

static fsiplate_status refuse_unknown(const fsiplate_mesh *mesh, const char *patch) {
  FP_REQUIRE(mesh, mesh->patch_count > 0,
             "unknown patch \"%.200s\": the mesh has no patches; tag its surfaces (in Gmsh, with "
             "Physical Surface, and without -save_all in format 2)",
             patch);
  char list[LIST_SIZE + 2 * ITEM_SIZE] = "";
  int listed = 0;
  for (; listed < mesh->patch_count && strlen(list) < LIST_SIZE; listed++)
    fp_list_tag(mesh, mesh->patches[listed]->tag, mesh->patches[listed]->name, list, sizeof list);
  if (listed < mesh->patch_count)
    fp_format(mesh, list + strlen(list), ITEM_SIZE, " and %d more", mesh->patch_count - listed);
  return FP_FAIL(mesh, FSIPLATE_ERROR_INPUT, "unknown patch \"%.200s\"; the mesh has %s", patch,
                 list);
}

bool fp_mesh_tag_is(const fsiplate_mesh *mesh, int64_t tag, const char *text) {
  char digits[ITEM_SIZE];
  fp_format(mesh, digits, sizeof digits, "%lld", (long long)tag);
  return strcmp(digits, text) == 0;
}

/* −1 unless there is just one. */
static int find_in_any_case(const fsiplate_mesh *mesh, const char *name) {
  FP_C_LOCALE(mesh);
  int index = -1, matches = 0;
  for (int i = 0; i < mesh->patch_count && *name; i++)
    if (strcasecmp(mesh->patches[i]->name, name) == 0) {
      index = i;
      matches++;
    }
  return matches == 1 ? index : -1;
}

static fsiplate_status find_index(const fsiplate_mesh *mesh, const char *patch, int *index) {
  *index = -1;
  for (int i = 0; i < mesh->patch_count && *patch; i++) {
    if (strcmp(mesh->patches[i]->name, patch) != 0)
      continue;
    FP_REQUIRE(mesh, *index < 0, "the patches %lld and %lld are both named \"%s\"; use a tag",
               (long long)mesh->patches[*index]->tag, (long long)mesh->patches[i]->tag, patch);
    *index = i;
  }
  for (int i = 0; i < mesh->patch_count && *index < 0; i++)
    if (fp_mesh_tag_is(mesh, mesh->patches[i]->tag, patch))
      *index = i;
  if (*index < 0)
    *index = find_in_any_case(mesh, patch);
  return *index >= 0 ? FSIPLATE_OK : refuse_unknown(mesh, patch);
}

fsiplate_status fp_mesh_find_patch(const fsiplate_mesh *mesh, const char *patch,
                                   const fp_patch **found) {
  FP_REQUIRE(mesh, patch, "the name of a patch is NULL");
  int index;
  FP_TRY(find_index(mesh, patch, &index));
  *found = mesh->patches[index];
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_find_patch(const fsiplate_mesh *mesh, const char *patch,
                                         int64_t *index) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE_POINTER(mesh, patch);
  FP_REQUIRE_POINTER(mesh, index);
  int found;
  FP_TRY(find_index(mesh, patch, &found));
  *index = found;
  return FSIPLATE_OK;
}

static fsiplate_status check_index(const fsiplate_mesh *mesh, int64_t index) {
  FP_REQUIRE(mesh, index >= 0 && index < mesh->patch_count,
             "there is no patch at index %lld: the mesh has %d, numbered from 0", (long long)index,
             mesh->patch_count);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_get_patch(const fsiplate_mesh *mesh, int64_t index, int64_t *tag,
                                        const char **name, int64_t *faces, double *area,
                                        fsiplate_patch_shape *shape) {
  FP_REQUIRE_HANDLE(mesh);
  FP_TRY(check_index(mesh, index));
  const fp_patch *patch = mesh->patches[index];
  if (tag)
    *tag = patch->tag;
  if (name)
    *name = patch->name;
  if (faces)
    *faces = patch->face_count;
  if (area)
    *area = patch->area;
  if (shape)
    *shape = patch->shape;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_get_patch_triangles(const fsiplate_mesh *mesh, int64_t index,
                                                  int64_t length, int64_t *triangles) {
  FP_REQUIRE_HANDLE(mesh);
  FP_TRY(check_index(mesh, index));
  const fp_patch *patch = mesh->patches[index];
  FP_REQUIRE_ARRAY(mesh, triangles, length, 3 * (int64_t)patch->face_count);
  for (int64_t i = 0; i < length; i++)
    triangles[i] = mesh->vertex_ids[fp_mesh_face_node(mesh, patch->faces[i / 3], (int)(i % 3))];
  return FSIPLATE_OK;
}
