#include "mesh/draft.h"

#include "mesh/build.h"
#include "mesh/gap.h"

#include <math.h>
#include <string.h>

static const int dimensions[] = {
    [FP_SHAPE_POINT] = 0,         [FP_SHAPE_LINE] = 1,        [FP_SHAPE_TRIANGLE] = 2,
    [FP_SHAPE_QUADRILATERAL] = 2, [FP_SHAPE_TETRAHEDRON] = 3, [FP_SHAPE_HEXAHEDRON] = 3,
    [FP_SHAPE_PRISM] = 3,         [FP_SHAPE_PYRAMID] = 3,
};

static const char *cell_plural(const fp_draft *draft) {
  return draft->dimension == 3 ? "tetrahedra" : "triangles";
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
  FP_EXPECT(&draft->scanner,
            dimensions[shape] != draft->dimension || count <= FP_MAX_CELLS - draft->bodies.count,
            "the file has more %s than the limit of %d", cell_plural(draft), FP_MAX_CELLS);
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

/* Gmsh 2 lists an element anew for each of its groups. */
static bool repeats_last_body(const fp_draft *draft, const fp_file_element *element) {
  const fp_file_element *last =
      draft->bodies.count > 0 ? &draft->bodies.items[draft->bodies.count - 1] : NULL;
  return draft->may_repeat_cells && last && last->shape == element->shape &&
         memcmp(last->corners, element->corners,
                fp_shape_corners(last->shape) * sizeof(fp_index)) == 0;
}

fsiplate_status fp_draft_add_element(fp_draft *draft, const fp_file_element *element,
                                     int64_t tag_count, const int64_t *tags) {
  void *owner = draft->scanner.owner;
  if (dimensions[element->shape] == draft->dimension) {
    if (!repeats_last_body(draft, element))
      FP_APPEND(owner, draft->bodies, *element);
    for (int64_t i = 0; i < tag_count && draft->dimension == 3; i++)
      FP_APPEND(owner, draft->body_members, (fp_entry){tags[i], draft->bodies.count - 1});
  } else if (dimensions[element->shape] == 2 && tag_count > 0) {
    for (int64_t i = 0; i < tag_count; i++)
      FP_APPEND(owner, draft->members, (fp_entry){tags[i], draft->facets.count});
    FP_APPEND(owner, draft->facets, *element);
  } else if (element->shape == FP_SHAPE_LINE) {
    const fp_index *ends = element->corners;
    for (int64_t i = 0; i < tag_count && ends[0] >= 0 && ends[1] >= 0; i++)
      FP_APPEND(owner, draft->segments, (fp_entry){tags[i], fp_edge_key(ends[0], ends[1])});
  }
  return FSIPLATE_OK;
}

void fp_draft_warn_of_part(const fp_draft *draft) {
  fp_warn(
      draft->scanner.owner,
      "%s seems to hold only one part of a partitioned mesh, whose cuts would be walls; save the "
      "whole mesh in one file (in Gmsh, without -part_split)",
      draft->scanner.path);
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

static fsiplate_status build(void *owner, const fp_draft *draft, fp_index read_count, double scale,
                             fsiplate_mesh **mesh) {
  fp_mesh_source source = {.dimension = draft->dimension,
                           .vertex_count = vertex_count(draft),
                           .cell_count = cell_count(draft),
                           .added_count = vertex_count(draft) - read_count,
                           .coordinates = draft->coordinates.items,
                           .cells = draft->cells.items,
                           .scale = scale};
  const fsiplate_status status = fp_mesh_build_from(owner, &source, mesh);
  if (source.culprit < 0)
    return fp_prefix_message(owner, status, "%s", draft->scanner.path);
  fp_scan_blame(&draft->scanner, draft->cell_places.items[source.culprit]);
  return status;
}

/* Finds the two faces of each facet, where a cell is -1 for none. Warns of facets that have none,
 * unless they may be on a volume that is left out. */
static void find_faces(const fp_draft *draft, const fsiplate_mesh *mesh, fp_face (*faces)[2]) {
  FP_PARALLEL_FOR(mesh, 100 * draft->facets.count)
  for (int64_t i = 0; i < draft->facets.count; i++) {
    fp_index triangles[2][3];
    const int count = fp_draft_split_facet(draft, &draft->facets.items[i], triangles);
    for (int t = 0; t < 2; t++)
      faces[i][t] = t < count ? fp_mesh_find_face(mesh, triangles[t]) : (fp_face){.cell = -1};
  }

  int64_t strays = 0;
  char place[FP_PLACE_SIZE];
  for (int64_t i = 0; i < draft->facets.count && !draft->has_left_out; i++)
    if (faces[i][0].cell < 0 && strays++ == 0)
      fp_scan_place(&draft->scanner, draft->facets.items[i].place, place);
  if (strays > 0)
    fp_warn(mesh,
            "%s: tagged triangles or quadrilaterals that are no face of a cell are left out of the "
            "patches "
            "(%lld in all, the first here)",
            place, (long long)strays);
}

fsiplate_status fp_draft_copy_name(void *owner, const fp_draft *draft, int dimension, int64_t tag,
                                   const char **name) {
  const fp_entry *found = fp_entries_look_up(draft->name_tags.count, draft->name_tags.items,
                                             fp_tag_key(dimension, tag));
  *name = "";
  if (!found)
    return FSIPLATE_OK;
  const fp_word word = draft->names.items[found->value];
  char *copy;
  FP_ARRAY(owner, copy, (int64_t)word.length + 1);
  *name = memcpy(copy, word.start, word.length);
  return FSIPLATE_OK;
}

static fsiplate_status add_named_patch(const fp_draft *draft, fsiplate_mesh *mesh, int64_t tag,
                                       int64_t count, const fp_face *faces) {
  FP_SCOPE(scope, mesh);
  const char *name;
  FP_TRY(fp_draft_copy_name(scope, draft, 2, tag, &name));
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
    FP_TRY(fp_draft_copy_name(mesh, draft, 1, curve->tag, &curve->name));
  }
  return FSIPLATE_OK;
}

static fsiplate_status add_patches(fp_draft *draft, fsiplate_mesh *mesh) {
  FP_SCOPE(scope, mesh);
  fp_face(*faces)[2], *patch_faces;
  FP_ARRAY(scope, faces, draft->facets.count);
  FP_ARRAY(scope, patch_faces, 2 * draft->members.count);
  find_faces(draft, mesh, faces);
  FP_TRY(fp_entries_sort(mesh, draft->members.count, draft->members.items));

  const fp_entry *members = draft->members.items;
  for (int64_t i = 0; i < draft->members.count;) {
    const int64_t tag = members[i].key;
    int64_t count = 0;
    for (; i < draft->members.count && members[i].key == tag; i++)
      for (int t = 0; t < 2; t++)
        if (faces[members[i].value][t].cell >= 0)
          patch_faces[count++] = faces[members[i].value][t];
    if (count > 0)
      FP_TRY(add_named_patch(draft, mesh, tag, count, patch_faces));
  }
  return FSIPLATE_OK;
}

static fsiplate_status add_gaps(const fp_draft *draft, double scale, fsiplate_mesh *mesh) {
  for (int64_t i = 0; i < draft->gaps.count; i++)
    for (int axis = 0; axis < 3; axis++)
      draft->gaps.items[i].vector[axis] *= scale;
  return fp_mesh_keep_gaps(mesh, draft->gaps.count, draft->gaps.items);
}

fsiplate_status fp_draft_finish(void *owner, fp_draft *draft, double scale, fsiplate_mesh **mesh) {
  const char *path = draft->scanner.path;
  const char *cells = cell_plural(draft);
  FP_REQUIRE(owner, draft->bodies.count > 0,
             "%s: the file has no %s; mesh it in %dD (Gmsh saves only the physical groups if there "
             "are any, so the %s needs one too)",
             path, cells, draft->dimension, draft->dimension == 3 ? "volume" : "surface");
  fp_volume_list *volumes;
  const fp_index read_count = vertex_count(draft);
  FP_TRY(fp_entries_sort(owner, draft->name_tags.count, draft->name_tags.items));
  FP_TRY(fp_draft_make_cells(draft->scanner.owner, draft, scale, &volumes));
  FP_REQUIRE(owner, cell_count(draft) > 0, "%s: all cells are flat; mesh it again", path);
  if (draft->may_repeat_cells)
    FP_TRY(drop_repeated_cells(draft));
  FP_TRY(build(owner, draft, read_count, scale, mesh));
  FP_TRY(fp_keep(*mesh, (*mesh)->volumes = volumes));
  FP_TRY(fp_prefix_message(owner, add_patches(draft, *mesh), "%s", path));
  FP_TRY(add_curves(draft, *mesh));
  if (draft->knows_gaps)
    FP_TRY(add_gaps(draft, scale, *mesh));

  fp_mesh_warn_of_contact(*mesh, path, scale);
  if (draft->has_higher_order)
    fp_warn(owner, "%s: higher-order %s are read by their corners, so their sides are straight%s",
            path, cells,
            draft->knows_gaps ? "; 'refine' brings them closer to the curved walls" : "");
  return FSIPLATE_OK;
}
