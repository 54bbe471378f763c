#include "mesh/draft.h"

#include "mesh/build.h"

#include <math.h>
#include <string.h>

static const struct {
  const char *plural;
  int dimension;
} shapes[] = {
    [FP_SHAPE_POINT] = {"points", 0},           [FP_SHAPE_LINE] = {"lines", 1},
    [FP_SHAPE_TRIANGLE] = {"triangles", 2},     [FP_SHAPE_QUADRILATERAL] = {"quadrilaterals", 2},
    [FP_SHAPE_TETRAHEDRON] = {"tetrahedra", 3}, [FP_SHAPE_HEXAHEDRON] = {"hexahedra", 3},
    [FP_SHAPE_PRISM] = {"prisms", 3},           [FP_SHAPE_PYRAMID] = {"pyramids", 3},
};

static fp_shape cell_shape(const fp_draft *draft) {
  return draft->dimension == 3 ? FP_SHAPE_TETRAHEDRON : FP_SHAPE_TRIANGLE;
}

static fp_index vertex_count(const fp_draft *draft) {
  return (fp_index)(draft->coordinates.count / 3);
}

static fp_index cell_count(const fp_draft *draft) {
  return (fp_index)draft->cell_places.count;
}

fsiplate_status fp_draft_admit_vertices(const fp_draft *draft, int64_t count) {
  FP_EXPECT(&draft->scanner, count <= FP_MAX_NODES - vertex_count(draft),
            "the file has more nodes than the limit of %d", FP_MAX_NODES);
  return FSIPLATE_OK;
}

fsiplate_status fp_draft_admit_elements(const fp_draft *draft, fp_shape shape, int64_t count) {
  if (count == 0 || shapes[shape].dimension != draft->dimension)
    return FSIPLATE_OK;
  const char *wanted = shapes[cell_shape(draft)].plural;
  FP_EXPECT(&draft->scanner, shape == cell_shape(draft),
            "the mesh has %s, but only %s are supported; mesh it again with those alone",
            shapes[shape].plural, wanted);
  FP_EXPECT(&draft->scanner, count <= FP_MAX_CELLS - cell_count(draft),
            "the file has more %s than the limit of %d", wanted, FP_MAX_CELLS);
  return FSIPLATE_OK;
}

fsiplate_status fp_draft_read_vertex(fp_draft *draft, int axes) {
  fp_scanner *scanner = &draft->scanner;
  for (int axis = 0; axis < 3; axis++) {
    double value = 0;
    if (axis < axes)
      FP_TRY(fp_scan_real(scanner, "a coordinate", &value));
    FP_EXPECT(scanner, isfinite(value), "a coordinate is %g, but must be finite", value);
    FP_APPEND(scanner->owner, draft->coordinates, value);
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_draft_add_element(fp_draft *draft, const fp_file_element *element,
                                     int64_t tag_count, const int64_t *tags) {
  void *owner = draft->scanner.owner;
  if (element->shape == cell_shape(draft)) {
    for (int corner = 0; corner <= draft->dimension; corner++)
      FP_APPEND(owner, draft->cells, element->corners[corner]);
    FP_APPEND(owner, draft->cell_places, element->place);
    draft->has_higher_order |= element->node_count > draft->dimension + 1;
  } else if (element->shape == FP_SHAPE_TRIANGLE && tag_count > 0) {
    for (int64_t i = 0; i < tag_count; i++)
      FP_APPEND(owner, draft->members, (fp_entry){tags[i], draft->triangles.count});
    FP_APPEND(owner, draft->triangles, *element);
  } else if (element->shape == FP_SHAPE_LINE) {
    const fp_index *ends = element->corners;
    for (int64_t i = 0; i < tag_count && ends[0] >= 0 && ends[1] >= 0; i++)
      FP_APPEND(owner, draft->segments, (fp_entry){tags[i], fp_edge_key(ends[0], ends[1])});
  } else if (element->shape == FP_SHAPE_QUADRILATERAL) {
    draft->quadrilateral_count++;
  }
  return FSIPLATE_OK;
}

/* For each cell, the first one with the same vertices. Cells that agree in their k lowest vertices
 * agree in k + 1 if the next is equal too, so each round matches pairs. */
static fsiplate_status match_cells(void *owner, const fp_draft *draft, fp_index **first) {
  const int corners = draft->dimension == 3 ? 4 : 3;
  const fp_index count = cell_count(draft);
  fp_index *previous = NULL;
  for (int k = 1; k < corners; k++) {
    fp_pairs pairs;
    FP_TRY(fp_pairs_create(owner, count, previous ? count : vertex_count(draft),
                           vertex_count(draft), &pairs));
    for (fp_index cell = count - 1; cell >= 0; cell--) {
      fp_index vertices[4];
      memcpy(vertices, draft->cells.items + (int64_t)cell * corners, corners * sizeof *vertices);
      fp_sort_vertices(corners, vertices);
      fp_pairs_set(&pairs, cell, previous ? previous[cell] : vertices[0], vertices[k]);
    }
    fp_drop(owner, previous);
    FP_TRY(fp_pairs_match(owner, &pairs, &previous));
  }
  *first = previous;
  return FSIPLATE_OK;
}

static fsiplate_status drop_repeated_cells(fp_draft *draft) {
  FP_SCOPE(scope, draft->scanner.owner);
  const int64_t corners = draft->dimension + 1;
  fp_index *first;
  FP_TRY(match_cells(scope, draft, &first));
  int64_t kept = 0;
  for (fp_index cell = 0; cell < cell_count(draft); cell++) {
    if (first[cell] != cell)
      continue;
    memmove(draft->cells.items + kept * corners, draft->cells.items + cell * corners,
            corners * sizeof(fp_index));
    draft->cell_places.items[kept++] = draft->cell_places.items[cell];
  }
  draft->cells.count = kept * corners;
  draft->cell_places.count = kept;
  return FSIPLATE_OK;
}

static fsiplate_status build(void *owner, const fp_draft *draft, double scale,
                             fsiplate_mesh **mesh) {
  fp_mesh_source source = {.dimension = draft->dimension,
                           .vertex_count = vertex_count(draft),
                           .cell_count = cell_count(draft),
                           .coordinates = draft->coordinates.items,
                           .cells = draft->cells.items,
                           .scale = scale};
  const fsiplate_status status = fp_mesh_build_from(owner, &source, mesh);
  if (source.culprit < 0)
    return fp_prefix_message(owner, status, "%s", draft->scanner.path);
  fp_scan_blame(&draft->scanner, draft->cell_places.items[source.culprit]);
  return status;
}

/* Finds the face of each tagged triangle, and warns of those that have none. */
static void find_faces(const fp_draft *draft, const fsiplate_mesh *mesh, fp_face *faces) {
  FP_PARALLEL_FOR(mesh, 100 * draft->triangles.count)
  for (int64_t i = 0; i < draft->triangles.count; i++)
    faces[i] = fp_mesh_find_face(mesh, draft->triangles.items[i].corners);

  int64_t strays = 0;
  char place[FP_PLACE_SIZE];
  for (int64_t i = 0; i < draft->triangles.count; i++)
    if (faces[i].cell < 0 && strays++ == 0)
      fp_scan_place(&draft->scanner, draft->triangles.items[i].place, place);
  if (strays > 0)
    fp_warn(mesh,
            "%s: tagged triangles that are no face of a tetrahedron are left out of the patches "
            "(%lld in all, the first here)",
            place, (long long)strays);
}

/* "" if the tag has no name. */
static fsiplate_status copy_name(void *owner, const fp_draft *draft, int dimension, int64_t tag,
                                 const char **name) {
  const int64_t key = fp_tag_key(dimension, tag);
  const int64_t i = fp_entries_find(draft->name_tags.count, draft->name_tags.items, key);
  *name = "";
  if (i == draft->name_tags.count || draft->name_tags.items[i].key != key)
    return FSIPLATE_OK;
  const fp_word word = draft->names.items[draft->name_tags.items[i].value];
  char *copy;
  FP_ARRAY(owner, copy, (int64_t)word.length + 1);
  *name = memcpy(copy, word.start, word.length);
  return FSIPLATE_OK;
}

static fsiplate_status add_named_patch(const fp_draft *draft, fsiplate_mesh *mesh, int64_t tag,
                                       int64_t count, const fp_face *faces) {
  FP_SCOPE(scope, mesh);
  const char *name;
  FP_TRY(copy_name(scope, draft, 2, tag, &name));
  return fp_mesh_insert_patch(mesh, tag, name, count, faces);
}

static fsiplate_status add_curves(fp_draft *draft, fsiplate_mesh *mesh) {
  const int64_t count = draft->segments.count;
  const fp_entry *tagged = draft->segments.items;
  fp_entry *segments;
  FP_TRY(fp_entries_sort(mesh, count, draft->segments.items));
  FP_ARRAY(mesh, segments, count);
  FP_ARRAY(mesh, mesh->curves, count);
  for (int64_t first = 0, end = 0; first < count; first = end) {
    for (; end < count && tagged[end].key == tagged[first].key; end++)
      segments[end].key = tagged[end].value;
    fp_curve *curve = &mesh->curves[mesh->curve_count++];
    *curve =
        (fp_curve){.tag = tagged[first].key, .count = end - first, .segments = segments + first};
    FP_TRY(fp_entries_sort(mesh, curve->count, segments + first));
    FP_TRY(copy_name(mesh, draft, 1, curve->tag, &curve->name));
  }
  return FSIPLATE_OK;
}

static fsiplate_status add_patches(fp_draft *draft, fsiplate_mesh *mesh) {
  FP_SCOPE(scope, mesh);
  fp_face *faces;
  fp_face *patch_faces;
  FP_ARRAY(scope, faces, draft->triangles.count);
  FP_ARRAY(scope, patch_faces, draft->members.count);
  find_faces(draft, mesh, faces);
  FP_TRY(fp_entries_sort(mesh, draft->members.count, draft->members.items));
  FP_TRY(fp_entries_sort(mesh, draft->name_tags.count, draft->name_tags.items));

  const fp_entry *members = draft->members.items;
  for (int64_t i = 0; i < draft->members.count;) {
    const int64_t tag = members[i].key;
    int64_t count = 0;
    for (; i < draft->members.count && members[i].key == tag; i++)
      if (faces[members[i].value].cell >= 0)
        patch_faces[count++] = faces[members[i].value];
    if (count > 0)
      FP_TRY(add_named_patch(draft, mesh, tag, count, patch_faces));
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_draft_finish(void *owner, fp_draft *draft, double scale, fsiplate_mesh **mesh) {
  const char *path = draft->scanner.path;
  const char *cells = shapes[cell_shape(draft)].plural;
  FP_REQUIRE(owner, cell_count(draft) > 0,
             "%s: the file has no %s; mesh it in %dD (Gmsh saves only the physical groups if there "
             "are any, so the %s needs one too)",
             path, cells, draft->dimension, draft->dimension == 3 ? "volume" : "surface");
  if (draft->may_repeat_cells)
    FP_TRY(drop_repeated_cells(draft));
  FP_TRY(build(owner, draft, scale, mesh));
  FP_TRY(fp_prefix_message(owner, add_patches(draft, *mesh), "%s", path));
  FP_TRY(add_curves(draft, *mesh));

  if (draft->has_higher_order)
    fp_warn(owner, "%s: higher-order %s are read by their corners, so their sides are straight",
            path, cells);
  if (draft->quadrilateral_count > 0)
    fp_warn(owner, "%s: quadrilaterals are left out (%lld in all): a patch is made of triangles",
            path, (long long)draft->quadrilateral_count);
  return FSIPLATE_OK;
}
