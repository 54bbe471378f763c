/* What holds the plates: the rigid motions that their edges leave, and buckling. */
#include "base/point.h"
#include "linalg/factor/factor.h"
#include "mesh/match.h"
#include "plate/element.h"

#include <float.h>

#include <lapacke.h>

/* A connected piece of a plate. A rigid motion is a combination of 1 and its two coordinates. */
typedef struct {
  const fp_plates *plates;
  fp_index *sets, root; /* a node is in the piece if it has this root */
  const fp_plate *plate;
} piece;

static bool has_node(const piece *self, fp_index node) {
  return fp_find_root(self->sets, node) == self->root;
}

/* In units of the plate's width. */
static void affine_basis(const piece *self, fp_index node, double basis[3]) {
  double offset[3];
  const fsiplate_mesh *mesh = self->plates->nodes->mesh;
  fp_subtract3(mesh->points[node], mesh->points[self->root], offset);
  basis[0] = 1;
  for (int i = 0; i < 2; i++)
    basis[1 + i] = fp_dot3(offset, self->plate->axes[i]) / sqrt(self->plate->area);
}

static void add_square(const double a[3], double gram[3][3]) {
  for (int i = 0; i < 3; i++)
    fp_add3(a[i], a, gram[i]);
}

/* Sums the squares of what the held nodes and slopes resist of a rigid motion. */
static void sum_supports(const piece *self, bool with_clamps, double gram[3][3]) {
  const fp_plate_mesh *plates = self->plates->mesh;
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  for (fp_index node = 0; node < mesh->node_count; node++) {
    double basis[3], across[3];
    if (!has_node(self, node))
      continue;
    affine_basis(self, node, basis);
    if (plates->held[node])
      add_square(basis, gram);
    if (node < mesh->vertex_count || !fp_holds_slope(plates, node) ||
        (plates->clamped[node] && !with_clamps))
      continue;
    fp_plate_edge_normal(plates, node, across);
    add_square(
        (double[]){0, fp_dot3(across, self->plate->axes[0]), fp_dot3(across, self->plate->axes[1])},
        gram);
  }
}

/* Adds what a tension resists. Gives whether the piece has mass. */
static bool sum_tensions(const piece *self, double gram[3][3]) {
  const fsiplate_mesh *mesh = self->plates->nodes->mesh;
  bool has_mass = false;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    if (has_node(self, fp_mesh_cell(mesh, cell)[0])) {
      const fp_section *section = &self->plates->sections[cell];
      has_mass |= section->density > 0;
      gram[1][1] += section->tension != 0;
      gram[2][2] += section->tension != 0;
    }
  return has_mass;
}

/* Turns such a sum into its eigenvectors, and counts the first ones, which nothing resists. */
static int find_unresisted(double gram[3][3]) {
  const double unresisted = 1e-11; /* of the largest eigenvalue: a line that is straight to 3e-6 */
  double values[3], work[16];
  LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', 3, *gram, 3, values, work, FP_COUNT(work));
  int count = 0;
  while (count < 3 && values[count] <= unresisted * values[2])
    count++;
  return count;
}

/* A piece is stretched between supports that are not all on one line, its mirror images' too. So
 * it is not if it could turn, were its clamps hinges. */
static void mark_if_free_to_bend(const piece *self) {
  double gram[3][3] = {{0}};
  sum_supports(self, false, gram);
  const bool is_held = gram[0][0] > 0;
  const int motions = find_unresisted(gram);
  for (fp_index node = 0; node < self->plates->nodes->node_count; node++)
    if (has_node(self, node))
      self->plates->bends_freely[node] = motions > (is_held ? 0 : 1);
}

/* Adds a motion, and the unknown that it moves most as its pin. Then makes the `later` motions zero
 * at that pin, so that the pins hold them all. */
static fsiplate_status add_motion(fp_plates *plates, const piece *self, int count,
                                  double motions[][3], fp_triplets *entries) {
  const fsiplate_space *w = plates->displacement;
  double basis[3], most = 0;
  FP_RESIZE(plates, plates->pins, plates->rigid_count + 1);
  fp_index *pin = &plates->pins[plates->rigid_count];
  for (fp_index i = 0; i < w->unknown_count; i++) {
    if (!has_node(self, w->positions[i]))
      continue;
    affine_basis(self, w->positions[i], basis);
    const double value = fp_dot3(basis, motions[0]);
    FP_TRY(fp_triplets_add(entries, plates->rigid_count, i, value));
    if (fabs(value) > fabs(most)) {
      most = value;
      *pin = i;
    }
  }
  affine_basis(self, w->positions[*pin], basis);
  for (int later = 1; later < count; later++)
    fp_add3(-fp_dot3(basis, motions[later]) / most, motions[0], motions[later]);
  plates->rigid_count++;
  return FSIPLATE_OK;
}

static fsiplate_status add_motions(fp_plates *plates, const piece *self, fp_triplets *entries) {
  double gram[3][3] = {{0}};
  sum_supports(self, true, gram);
  const bool has_mass = sum_tensions(self, gram);
  const int count = find_unresisted(gram);
  const double *place = plates->nodes->mesh->points[self->root];
  FP_REQUIRE(
      plates, count == 0 || has_mass,
      "nothing holds plate \"%s\", at (%g, %g, %g), and it has no mass; clamp or hinge enough "
      "of its rim, or give it a density",
      self->plate->name, place[0], place[1], place[2]);
  for (int i = 0; i < count; i++)
    FP_TRY(add_motion(plates, self, count - i, gram + i, entries));
  return FSIPLATE_OK;
}

static fsiplate_status find_rigid_motions(fp_plates *plates) {
  FP_SCOPE(scope, plates);
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  fp_triplets entries = {.owner = scope};
  piece each = {.plates = plates};
  FP_ARRAY(plates, plates->bends_freely, mesh->node_count);
  FP_TRY(fp_sets_create(scope, mesh->node_count, &each.sets));
  for (int64_t k = 0; k < (int64_t)6 * mesh->cell_count; k++)
    fp_join_sets(each.sets, mesh->cells[k], mesh->cells[k - k % 6]);
  for (each.root = 0; each.root < mesh->vertex_count; each.root++) {
    each.plate = fp_plate_at(plates->mesh, each.root);
    if (!has_node(&each, each.root) || !fp_is_kirchhoff(plates->mesh, each.root))
      continue;
    mark_if_free_to_bend(&each);
    FP_TRY(add_motions(plates, &each, &entries));
  }
  return fp_sparse_from_triplets(plates, plates->rigid_count, plates->displacement->unknown_count,
                                 &entries, &plates->rigid_motions);
}

double fp_plates_rounding(const fp_plates *plates, const double *x) {
  const fp_sparse *stiffness = plates->stiffness;
  double sum = 0;
  for (fp_index i = 0; i < stiffness->rows; i++)
    for (int64_t k = stiffness->starts[i]; k < stiffness->starts[i + 1]; k++) {
      const double term = stiffness->values[k] * (x ? x[i] * x[stiffness->indices[k]] : 1);
      sum += term * term;
    }
  return DBL_EPSILON * sqrt(sum);
}

fsiplate_status fp_plates_assemble_pinned(void *owner, const fp_plates *plates,
                                          fp_sparse **matrix) {
  FP_TRY(fp_plates_assemble(owner, plates, 0, 1, matrix));
  for (fp_index i = 0; i < plates->rigid_count; i++)
    (*matrix)->values[fp_sparse_find(*matrix, plates->pins[i], plates->pins[i])] *= 2;
  return FSIPLATE_OK;
}

/* A plate has buckled if its stiffness is not positive definite. */
static fsiplate_status check_buckling(const fp_plates *plates, int index) {
  FP_SCOPE(scope, plates);
  const fp_regions *regions = plates->nodes->regions;
  double least = 0;
  for (fp_index cell = 0; cell < plates->nodes->mesh->cell_count; cell++)
    if (regions->of_cell[cell] == index)
      least = fmin(least, plates->sections[cell].tension);
  if (least == 0)
    return FSIPLATE_OK;
  bool *is_own;
  fp_sparse *all, *columns, *own;
  fsiplate_operator *inverse;
  FP_ARRAY(scope, is_own, plates->unknown_count);
  for (fp_index i = 0; i < plates->unknown_count; i++)
    is_own[i] = regions->of_node[plates->places[i]] == index;
  FP_TRY(fp_plates_assemble_pinned(scope, plates, &all));
  FP_TRY(fp_sparse_choose_columns(scope, plates->unknown_count, is_own, &columns));
  FP_TRY(fp_sparse_galerkin(scope, columns, all, columns, &own));
  const fsiplate_status status = fp_cholesky(scope, own, &inverse);
  FP_REQUIRE(plates, status != FSIPLATE_ERROR_SINGULAR,
             "plate \"%s\" buckles under its tension of %g, which a linear model cannot follow; "
             "lessen the compression, or stiffen the plate",
             plates->mesh->plates[index].name, least);
  return status;
}

/* The model keeps a tension as it is given, as if something pulled on every edge. */
static void warn_of_released_tension(const fp_plates *plates, const fp_plate *plate) {
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  for (int64_t k = 0; k < (int64_t)6 * mesh->cell_count; k++) {
    const fp_index node = mesh->cells[k];
    if (plates->mesh->edges[node] != FSIPLATE_EDGE_FREE || plates->sections[k / 6].tension == 0 ||
        fp_plate_at(plates->mesh, node) != plate)
      continue;
    fp_warn(plates,
            "plate \"%s\" has a tension at a free edge, at (%g, %g, %g); such an edge releases a "
            "film's stress, but the model keeps it in all directions; leave 'tension' out of a "
            "cantilever, and for a narrow bridge give (1 - poisson) times the film's",
            plate->name, mesh->points[node][0], mesh->points[node][1], mesh->points[node][2]);
    return;
  }
}

fsiplate_status fp_plates_check_support(fp_plates *plates) {
  FP_TRY(find_rigid_motions(plates));
  for (int i = 0; i < plates->mesh->plate_count; i++) {
    warn_of_released_tension(plates, &plates->mesh->plates[i]);
    FP_TRY(check_buckling(plates, i));
  }
  return FSIPLATE_OK;
}
