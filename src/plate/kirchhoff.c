/* The hybridized Hellan–Herrmann–Johnson element. w stays continuous and quadratic, and each edge
 * has a linear normal slope θ. On a triangle the curvature κ ≈ −∇²w is the linear tensor with
 *
 *     ∫ σ:κ = −∫ σ:∇²w + ∮ σ_nn (∂w/∂n − θ)      for every symmetric linear σ,
 *
 * and the energy is ½ ∫ M:κ. A clamped or symmetry edge holds θ. On a polygon that stands for a
 * hinged curve only the vertices may be held, or the error falls only with h (Babuška's paradox).
 * As the fluid is at rest there, the middle's freedom is not in w but in a bulge, which only bends.
 */
#include "base/point.h"
#include "plate/element.h"

enum { ROWS = 9 }; /* of a cell: three components at three corners */

/* One component of the symmetric part of a ⊗ b, as a curvature has them. */
static double component_of(const fp_plate *plate, const double a[3], const double b[3], int c) {
  const double *first = plate->axes[c == 1], *second = plate->axes[c != 0];
  const double product = fp_dot3(a, first) * fp_dot3(b, second);
  return c == 2 ? product + fp_dot3(a, second) * fp_dot3(b, first) : product;
}

static void add_deflection(const fp_plates *plates, fp_index node, double factor, fp_row *row) {
  fp_row_add(row, fp_plate_value(plates, FP_SLOT_W, node), factor);
  if (plates->mesh->on_rim[node])
    fp_row_add(row, fp_plate_value(plates, FP_SLOT_BULGE, node), factor);
}

/* A cell, and the corner and the component that a row is for. */
typedef struct {
  const fp_plates *plates;
  const fp_plate *plate;
  const fp_index *nodes;
  double gradients[4][3];
  int corner, component;
} curvature_entry;

/* The term of one edge. The inverse of the linear mass matrix is (12 δ_ij − 3)/area. */
static void add_edge(const curvature_entry *at, int edge, fp_row *row) {
  const fp_plates *plates = at->plates;
  const int *ends = fp_edge_corners[edge];
  double outward[3] = {0}, across[3];
  fp_add3(-1, at->gradients[3 - ends[0] - ends[1]], outward);
  const double length_by_area = 2 * fp_normalize3(outward);
  const double normal_part = component_of(at->plate, outward, outward, at->component);
  fp_plate_edge_normal(plates->mesh, at->nodes[3 + edge], across);
  for (int end = 0; end < 2; end++) {
    const int own = ends[end], other = ends[1 - end];
    const double weight =
        normal_part * length_by_area * (4 * (at->corner == own) + 2 * (at->corner == other) - 1.5);
    double lambda[4] = {0}, slopes[FP_MAX_CELL_NODES][3];
    lambda[own] = 1;
    fp_element_gradients(&plates->nodes->element, lambda, *at->gradients, slopes);
    for (int a = 0; a < 6; a++)
      add_deflection(plates, at->nodes[a], weight * fp_dot3(slopes[a], outward), row);
    const fp_index *ids = plates->mesh->vertex_ids;
    const int slot = FP_SLOT_SLOPE + (ids[at->nodes[own]] > ids[at->nodes[other]]);
    fp_row_add(row, fp_plate_value(plates, slot, at->nodes[3 + edge]),
               fp_dot3(across, outward) > 0 ? -weight : weight);
  }
}

static void curvature_row(const void *data, fp_index i, fp_row *row) {
  const fp_plates *plates = data;
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  const fp_index *nodes = fp_mesh_cell(mesh, i / ROWS);
  curvature_entry at = {plates, fp_plate_at(plates->mesh, nodes[0]), nodes, .corner = i % ROWS / 3,
                        .component = i % 3};
  fp_mesh_geometry(mesh, i / ROWS, at.gradients);
  for (int a = 0; a < 6; a++) {
    const int *ends = plates->nodes->element.ends[a];
    const double hessian = (a < 3 ? 4 : 8) * component_of(at.plate, at.gradients[ends[0]],
                                                          at.gradients[ends[1]], at.component);
    add_deflection(plates, nodes[a], -hessian, row);
  }
  for (int edge = 0; edge < 3; edge++)
    add_edge(&at, edge, row);
}

fsiplate_status fp_kirchhoff_curvature(void *owner, const fp_plates *plates,
                                       fp_sparse **curvature) {
  return fp_sparse_build(owner, ROWS * plates->nodes->mesh->cell_count, plates->value_count,
                         curvature_row, plates, curvature);
}

typedef struct {
  const fp_plates *plates;
  bool of_split;
} selection;

static bool is_selected(const selection *self, fp_index node) {
  return fp_is_kirchhoff(self->plates->mesh, node) != self->of_split;
}

/* ∫ λ_i λ_j times the rigidity. */
static void energy_row(const void *data, fp_index i, fp_row *row) {
  const selection *self = data;
  const fsiplate_mesh *mesh = self->plates->nodes->mesh;
  const fp_index cell = i / ROWS;
  if (!is_selected(self, fp_mesh_cell(mesh, cell)[0]))
    return;
  const double area = fp_mesh_cell_size(mesh, cell);
  for (int j = 0; j < ROWS; j++)
    fp_row_add(row, ROWS * cell + j,
               area / (j / 3 == i % ROWS / 3 ? 6 : 12) *
                   self->plates->sections[cell].rigidity[i % 3][j % 3]);
}

fsiplate_status fp_kirchhoff_create(void *owner, const fp_plates *plates, bool of_split, bool *free,
                                    fp_sparse **stiffness) {
  FP_SCOPE(scope, owner);
  const fp_plate_mesh *mesh = plates->mesh;
  const selection chosen = {plates, of_split};
  bool *curved;
  FP_ARRAY(scope, curved, plates->nodes->node_count);
  FP_TRY(fp_find_curved_hinges(mesh, curved));
  for (fp_index node = plates->nodes->mesh->vertex_count; node < plates->nodes->node_count; node++)
    if (is_selected(&chosen, node)) {
      for (int end = 0; end < 2; end++)
        free[fp_plate_value(plates, FP_SLOT_SLOPE + end, node)] = !fp_holds_slope(mesh, node);
      free[fp_plate_value(plates, FP_SLOT_BULGE, node)] = curved[node];
    }
  const fp_sparse *curvature = plates->curvature_matrix;
  fp_sparse *energy;
  FP_TRY(fp_sparse_build(scope, curvature->rows, curvature->rows, energy_row, &chosen, &energy));
  return fp_sparse_galerkin(owner, curvature, energy, curvature, stiffness);
}

/* Each linear basis function is a quadratic one and half of the two beside it. */
void fp_plates_project_moment(const fp_plates *plates, const fp_surface_load *moment,
                              double *actuation) {
  for (fp_index t = 0; t < moment->count; t++) {
    const fp_index cell = moment->triangles[t].cell;
    const double area = fp_mesh_cell_size(plates->nodes->mesh, cell);
    double integrals[6];
    fp_surface_moments(moment, t, 0, integrals);
    for (int edge = 0; edge < 3; edge++)
      for (int end = 0; end < 2; end++)
        integrals[fp_edge_corners[edge][end]] += integrals[3 + edge] / 2;
    const double sum = integrals[0] + integrals[1] + integrals[2];
    for (int corner = 0; corner < 3; corner++)
      actuation[3 * cell + corner] += (12 * integrals[corner] - 3 * sum) / area;
  }
}

/* ∫ M tr κ */
void fp_plates_add_actuation(const fp_plates *plates, const double *actuation, double *load) {
  const fp_sparse *curvature = plates->curvature_matrix;
  for (int64_t i = 0; i < plates->actuation_count; i++) {
    const double *corners = actuation + i / 3 * 3;
    const double integral = fp_mesh_cell_size(plates->nodes->mesh, (fp_index)(i / 3)) / 12 *
                            (actuation[i] + corners[0] + corners[1] + corners[2]);
    for (int64_t k = curvature->starts[3 * i]; k < curvature->starts[3 * i + 2]; k++)
      load[curvature->indices[k]] += integral * curvature->values[k];
  }
}
