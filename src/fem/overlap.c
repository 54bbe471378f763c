/* The mass matrix between two triangulations of the same plates. */
#include "fem/assembly.h"
#include "fem/quadrature.h"
#include "mesh/search.h"

/* A corner of a piece that two triangles share, in the barycentric coordinates of each. */
typedef struct {
  double test[4], trial[4];
} corner;

/* Each of three cuts adds one corner at most, or, by rounding, doubles them at most. */
typedef struct {
  int count;
  corner corners[24];
} polygon;

typedef struct {
  const fsiplate_space *test, *trial;
  fp_rule rule;
  fp_index cell; /* of the test space */
  double area;
  fp_triplets entries;
} intersector;

static void add_corner(double factor, const corner *from, corner *to) {
  fp_add3(factor, from->test, to->test);
  fp_add3(factor, from->trial, to->trial);
}

/* Keeps the part where the trial triangle's coordinate `side` is not negative. */
static polygon cut(const polygon *whole, int side) {
  polygon kept = {0};
  for (int i = 0; i < whole->count; i++) {
    const corner *from = &whole->corners[i], *to = &whole->corners[(i + 1) % whole->count];
    const double here = from->trial[side], there = to->trial[side];
    if (here >= 0)
      kept.corners[kept.count++] = *from;
    if (here * there < 0) {
      add_corner(there / (there - here), from, &kept.corners[kept.count]);
      add_corner(here / (here - there), to, &kept.corners[kept.count++]);
    }
  }
  return kept;
}

static polygon intersect(const intersector *self, fp_index trial_cell) {
  const fsiplate_mesh *mesh = self->test->mesh;
  polygon piece = {.count = 3};
  for (int i = 0; i < 3; i++) {
    piece.corners[i].test[i] = 1;
    fp_mesh_barycentric(self->trial->mesh, trial_cell,
                        mesh->points[fp_mesh_cell(mesh, self->cell)[i]], piece.corners[i].trial);
  }
  for (int side = 0; side < 3; side++)
    piece = cut(&piece, side);
  return piece;
}

/* Adds the integrals over a triangle of the piece, and returns its share of the test cell. */
static double integrate_triangle(const intersector *self, const corner *const corners[3],
                                 double block[6][6]) {
  double cofactors[3];
  fp_cross3(corners[1]->test, corners[2]->test, cofactors);
  const double share = fp_dot3(corners[0]->test, cofactors);
  for (int q = 0; q < self->rule.count; q++) {
    corner point = {0};
    for (int i = 0; i < 3; i++)
      add_corner(self->rule.points[q][i], corners[i], &point);
    double phi[6], psi[6];
    fp_element_values(&self->test->element, point.test, phi);
    fp_element_values(&self->trial->element, point.trial, psi);
    for (int a = 0; a < self->test->element.nodes; a++)
      for (int b = 0; b < self->trial->element.nodes; b++)
        block[a][b] += self->area * share * self->rule.weights[q] * phi[a] * psi[b];
  }
  return share;
}

static fsiplate_status add_pair(intersector *self, fp_index trial_cell) {
  const polygon piece = intersect(self, trial_cell);
  double block[6][6] = {{0}}, share = 0;
  for (int i = 1; i + 1 < piece.count; i++)
    share += integrate_triangle(
        self, (const corner *[]){piece.corners, piece.corners + i, piece.corners + i + 1}, block);
  if (share < 1e-14) /* they only touch */
    return FSIPLATE_OK;
  const fp_index *rows = fp_mesh_cell(self->test->mesh, self->cell);
  const fp_index *columns = fp_mesh_cell(self->trial->mesh, trial_cell);
  const int width = self->test->components;
  for (int a = 0; a < self->test->element.nodes; a++)
    for (int b = 0; b < self->trial->element.nodes; b++)
      for (int c = 0; c < width; c++)
        FP_TRY(fp_triplets_add(&self->entries, rows[a] * width + c, columns[b] * width + c,
                               block[a][b]));
  return FSIPLATE_OK;
}

fsiplate_status fp_assemble_overlap(void *owner, const fsiplate_space *test,
                                    const fsiplate_space *trial, fp_sparse **matrix) {
  if (test->mesh == trial->mesh)
    return fp_assemble(owner, test, trial, (fp_form){.mass = 1}, matrix);
  FP_SCOPE(scope, owner);
  intersector self = {.test = test, .trial = trial, .entries = {.owner = scope}};
  fp_rule_create(2, 4, &self.rule);
  for (self.cell = 0; self.cell < test->mesh->cell_count; self.cell++) {
    self.area = fp_mesh_cell_size(test->mesh, self.cell);
    /* With a margin, as the two planes agree only up to rounding. */
    const fp_bounds bounds = fp_cell_bounds(test->mesh, self.cell, 0.1 * sqrt(self.area));
    for (fp_search near = fp_search_begin(trial->mesh, bounds); fp_search_next(&near);)
      if (trial->regions->of_cell[near.cell] == test->regions->of_cell[self.cell])
        FP_TRY(add_pair(&self, near.cell));
  }
  fp_sparse *on_values;
  FP_TRY(fp_sparse_from_triplets(scope, test->value_count, trial->value_count, &self.entries,
                                 &on_values));
  return fp_sparse_galerkin(owner, test->expansion, on_values, trial->expansion, matrix);
}
