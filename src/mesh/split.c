/* Splitting a file's cells into simplices. Each quadrilateral gets a diagonal by a rule that both
 * of its cells follow. A cell is then the cone from one corner over the faces that lack it, or, if
 * the diagonals or its shape allow no corner, from a new vertex at its centre. */
#include "base/point.h"
#include "mesh/draft.h"

#include <string.h>

enum { MAX_FACES = 6, MAX_TRIANGLES = 2 * MAX_FACES };

/* A corner will not do if it leaves a tetrahedron with less than this share of the cell. */
static const double least_share = 1e-3;

/* The faces of each shape, all turning the same way. A triangle's fourth corner is −1. */
static const struct {
  int count;
  int corners[MAX_FACES][4];
} faces[] = {
    [FP_SHAPE_TRIANGLE] = {1, {{0, 1, 2, -1}}},
    [FP_SHAPE_QUADRILATERAL] = {1, {{0, 1, 2, 3}}},
    [FP_SHAPE_TETRAHEDRON] = {4, {{0, 2, 1, -1}, {0, 1, 3, -1}, {1, 2, 3, -1}, {2, 0, 3, -1}}},
    [FP_SHAPE_HEXAHEDRON] =
        {6, {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}},
    [FP_SHAPE_PRISM] = {5,
                        {{0, 2, 1, -1}, {3, 4, 5, -1}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
    [FP_SHAPE_PYRAMID] =
        {5, {{0, 3, 2, 1}, {0, 1, 4, -1}, {1, 2, 4, -1}, {2, 3, 4, -1}, {3, 0, 4, -1}}},
};

const int *fp_shape_face(fp_shape shape, int face) {
  return face < faces[shape].count ? faces[shape].corners[face] : NULL;
}

/* The triangles around an element. Two in a row with the same `face` are a quadrilateral's. */
typedef struct {
  int count;
  fp_index corners[MAX_TRIANGLES][3];
  int face[MAX_TRIANGLES];
} shell;

static fsiplate_status list_sides(fp_draft *draft, const fp_file_element *element) {
  for (int f = 0; f < faces[element->shape].count; f++) {
    const int *face = faces[element->shape].corners[f];
    for (int k = 0; k < 3 && face[3] < 0; k++)
      FP_APPEND(
          draft->scanner.owner, draft->sides,
          (fp_entry){fp_edge_key(element->corners[face[k]], element->corners[face[(k + 1) % 3]]),
                     0});
  }
  return FSIPLATE_OK;
}

static bool is_simplex(const fp_file_element *element) {
  return element->shape == FP_SHAPE_TRIANGLE || element->shape == FP_SHAPE_TETRAHEDRON;
}

fsiplate_status fp_draft_prepare_splits(fp_draft *draft) {
  bool is_needed = false;
  for (int64_t i = 0; i < draft->bodies.count; i++)
    is_needed |= !is_simplex(&draft->bodies.items[i]);
  for (int64_t i = 0; i < draft->facets.count; i++)
    is_needed |= !is_simplex(&draft->facets.items[i]);
  for (int64_t i = 0; i < draft->bodies.count && is_needed; i++)
    FP_TRY(list_sides(draft, &draft->bodies.items[i]));
  for (int64_t i = 0; i < draft->facets.count && is_needed; i++)
    FP_TRY(list_sides(draft, &draft->facets.items[i]));
  return fp_entries_sort(draft->scanner.owner, draft->sides.count, draft->sides.items);
}

static bool is_side(const fp_draft *draft, fp_index first, fp_index second) {
  return fp_entries_look_up(draft->sides.count, draft->sides.items, fp_edge_key(first, second));
}

/* The corner at which a quadrilateral's diagonal starts. It is the side of some triangle if one is,
 * and else starts at the lowest vertex (Dompierre and others, 1999). */
static int choose_diagonal(const fp_draft *draft, const fp_index v[4]) {
  const bool even = is_side(draft, v[0], v[2]), odd = is_side(draft, v[1], v[3]);
  return even != odd ? odd : FP_MIN(v[1], v[3]) < FP_MIN(v[0], v[2]);
}

/* An element may repeat a corner, to stand for a simpler shape. */
static void add_triangle(shell *self, int face, fp_index a, fp_index b, fp_index c) {
  if (a == b || b == c || a == c)
    return;
  memcpy(self->corners[self->count], (fp_index[]){a, b, c}, sizeof *self->corners);
  self->face[self->count++] = face;
}

static shell find_shell(const fp_draft *draft, const fp_file_element *element) {
  shell self = {0};
  for (int f = 0; f < faces[element->shape].count; f++) {
    const int *face = faces[element->shape].corners[f];
    fp_index v[4];
    for (int k = 0; k < 4; k++)
      v[k] = element->corners[face[k] < 0 ? face[2] : face[k]];
    const int k = face[3] < 0 ? 0 : choose_diagonal(draft, v);
    add_triangle(&self, f, v[k], v[k + 1], v[k + 2]);
    add_triangle(&self, f, v[k], v[k + 2], v[(k + 3) % 4]);
  }
  return self;
}

int fp_draft_split_facet(const fp_draft *draft, const fp_file_element *facet,
                         fp_index triangles[2][3]) {
  if (is_simplex(facet)) {
    memcpy(triangles[0], facet->corners, sizeof *triangles);
    return 1;
  }
  const shell halves = find_shell(draft, facet);
  memcpy(triangles, halves.corners, halves.count * sizeof *triangles);
  return halves.count;
}

static bool has_corner(const fp_index triangle[3], fp_index vertex) {
  return triangle[0] == vertex || triangle[1] == vertex || triangle[2] == vertex;
}

double fp_draft_cone_volume(const fp_draft *draft, const fp_index base[3], fp_index apex) {
  return fp_determinant3(fp_draft_point(draft, apex), fp_draft_point(draft, base[0]),
                         fp_draft_point(draft, base[1]), fp_draft_point(draft, base[2])) /
         6;
}

/* Whether the cone from `apex` has the shell's diagonals, and no piece below `share` of the cell.
 */
static bool can_cone(const fp_draft *draft, const shell *around, fp_index apex, double share) {
  double total = 0, least = INFINITY, most = -INFINITY;
  for (int t = 0; t < around->count; t++) {
    const bool is_beside = has_corner(around->corners[t], apex);
    if (t > 0 && around->face[t] == around->face[t - 1] &&
        is_beside != has_corner(around->corners[t - 1], apex))
      return false;
    if (is_beside)
      continue;
    const double volume = fp_draft_cone_volume(draft, around->corners[t], apex);
    total += volume;
    least = fmin(least, volume);
    most = fmax(most, volume);
  }
  return total != 0 && (total > 0 ? least : most) / total > share;
}

static fsiplate_status add_centre(fp_draft *draft, const fp_file_element *element,
                                  fp_index *centre) {
  const int count = fp_shape_corners(element->shape);
  double point[3] = {0};
  for (int k = 0; k < count; k++)
    fp_add3(1.0 / count, fp_draft_point(draft, element->corners[k]), point);
  FP_TRY(fp_draft_admit_vertices(draft, 1));
  *centre = (fp_index)(draft->coordinates.count / 3);
  for (int axis = 0; axis < 3; axis++)
    FP_APPEND(draft->scanner.owner, draft->coordinates, point[axis]);
  return FSIPLATE_OK;
}

static fsiplate_status add_cell(fp_draft *draft, const fp_index *corners, const char *place) {
  FP_EXPECT(&draft->scanner, draft->cell_places.count < FP_MAX_CELLS,
            "the file has more cells, once they are split, than the limit of %d", FP_MAX_CELLS);
  for (int k = 0; k <= draft->dimension; k++)
    FP_APPEND(draft->scanner.owner, draft->cells, corners[k]);
  FP_APPEND(draft->scanner.owner, draft->cell_places, place);
  return FSIPLATE_OK;
}

static fsiplate_status split_solid(fp_draft *draft, const fp_file_element *element) {
  const shell around = find_shell(draft, element);
  fp_index apex = -1;
  for (int k = 0; k < fp_shape_corners(element->shape) && apex < 0; k++)
    if (can_cone(draft, &around, element->corners[k], least_share))
      apex = element->corners[k];
  if (apex < 0) {
    FP_TRY(add_centre(draft, element, &apex));
    FP_EXPECT(&draft->scanner, can_cone(draft, &around, apex, 0),
              "this cell is so flat or twisted that no split into tetrahedra conforms with its "
              "neighbours; mesh that part again");
  }
  for (int t = 0; t < around.count; t++) {
    const fp_index *base = around.corners[t];
    if (!has_corner(base, apex))
      FP_TRY(add_cell(draft, (fp_index[]){base[0], base[1], base[2], apex}, element->place));
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_draft_split_body(fp_draft *draft, const fp_file_element *element) {
  draft->scanner.mark = element->place;
  if (is_simplex(element))
    return add_cell(draft, element->corners, element->place);
  if (draft->dimension == 3)
    return split_solid(draft, element);
  fp_index triangles[2][3];
  const int count = fp_draft_split_facet(draft, element, triangles);
  for (int t = 0; t < count; t++)
    FP_TRY(add_cell(draft, triangles[t], element->place));
  return FSIPLATE_OK;
}
