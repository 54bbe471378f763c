/* The curved edges of Gmsh's second-order cells. */
#include "base/point.h"
#include "mesh/readers/gmsh.h"

/* Of an edge's length: a smaller gap is taken for rounding. */
static const double least_gap = 1e-5;

/* The node counts of the incomplete and the complete element, and its edges in Gmsh's order. */
static const struct {
  int node_counts[2];
  const char *edges; /* two corners for each */
} solids[] = {
    [FP_SHAPE_TETRAHEDRON] = {{10, 10}, "01 12 20 30 32 31 "},
    [FP_SHAPE_HEXAHEDRON] = {{20, 27}, "01 03 04 12 15 23 26 37 45 47 56 67 "},
    [FP_SHAPE_PRISM] = {{15, 18}, "01 02 03 12 14 25 34 35 45 "},
    [FP_SHAPE_PYRAMID] = {{13, 14}, "01 03 04 12 14 23 24 34 "},
};

int fp_gmsh_count_middles(const fp_file_element *element) {
  const int *counts = solids[element->shape].node_counts;
  const bool is_second = element->node_count == counts[0] || element->node_count == counts[1];
  return is_second ? counts[0] - fp_shape_corners(element->shape) : 0;
}

/* That of the parabola through an edge's three nodes, as the middle one may be off the centre. */
static void measure_gap(const double *first, const double *second, const double *middle,
                        double gap[3]) {
  double chord[3], offset[3];
  fp_subtract3(second, first, chord);
  fp_subtract3(middle, first, offset);
  const double fraction = fp_dot3(offset, chord) / fp_dot3(chord, chord);
  if (!(fraction > 0.1 && fraction < 0.9)) /* no valid cell has it there */
    return;
  fp_add3(-fraction, chord, offset);
  fp_add3(1 / (4 * fraction * (1 - fraction)), offset, gap);
}

static fsiplate_status add_gap(fp_draft *draft, fp_index first, fp_index second,
                               const double gap[3]) {
  const double fraction =
      fp_length3(gap) / fp_distance3(fp_draft_point(draft, second), fp_draft_point(draft, first));
  if (fraction > least_gap && fraction < 1)
    FP_APPEND(draft->scanner.owner, draft->gaps,
              (fp_gap){fp_edge_key(first, second), {gap[0], gap[1], gap[2]}});
  return FSIPLATE_OK;
}

/* A quadrilateral will be split along either diagonal. Its centre is off the mean of its corners
 * by half the sum of its sides' gaps. If it is warped, that mean lies between the diagonals. */
static fsiplate_status add_diagonals(fp_draft *draft, const fp_index corners[4],
                                     const double side_sum[3]) {
  double diagonals[2][3], normal[3], side[3];
  for (int d = 0; d < 2; d++)
    fp_subtract3(fp_draft_point(draft, corners[d + 2]), fp_draft_point(draft, corners[d]),
                 diagonals[d]);
  fp_cross3(diagonals[0], diagonals[1], normal);
  fp_normalize3(normal);
  fp_subtract3(fp_draft_point(draft, corners[1]), fp_draft_point(draft, corners[0]), side);
  for (int d = 0; d < 2; d++) {
    double gap[3] = {0};
    fp_add3(0.5, side_sum, gap);
    fp_add3((0.5 - d) * fp_dot3(side, normal), normal, gap);
    FP_TRY(add_gap(draft, corners[d], corners[d + 2], gap));
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_gmsh_add_gaps(fp_draft *draft, const fp_file_element *element,
                                 const fp_index *middles) {
  const fp_index *corners = element->corners;
  double gaps[8][8][3] = {{{0}}}; /* by the lower corner and the higher */
  draft->knows_gaps = true;
  for (const char *edge = solids[element->shape].edges; *edge; edge += 3, middles++) {
    const int a = FP_MIN(edge[0], edge[1]) - '0', b = FP_MAX(edge[0], edge[1]) - '0';
    if (*middles >= 0)
      measure_gap(fp_draft_point(draft, corners[a]), fp_draft_point(draft, corners[b]),
                  fp_draft_point(draft, *middles), gaps[a][b]);
    FP_TRY(add_gap(draft, corners[a], corners[b], gaps[a][b]));
  }
  for (int f = 0; fp_shape_face(element->shape, f); f++) {
    const int *face = fp_shape_face(element->shape, f);
    if (face[3] < 0)
      continue;
    fp_index vertices[4];
    double sum[3] = {0};
    for (int k = 0; k < 4; k++) {
      const int a = face[k], b = face[(k + 1) % 4];
      vertices[k] = corners[a];
      fp_add3(1, gaps[FP_MIN(a, b)][FP_MAX(a, b)], sum);
    }
    FP_TRY(add_diagonals(draft, vertices, sum));
  }
  return FSIPLATE_OK;
}
