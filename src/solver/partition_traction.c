/* The traction of a distributed problem, from the fluid's momentum balance on the plates:
 *
 *     ⟨τg, φ⟩ = W_f u − Pᵀ τp − f     at a free node,
 *     Σ (g − g_e) = 0                 on the rim, over the free edges e of the node's triangles.
 *
 * The second is the tie of the whole problem's space, which no part can make alone. Both are sums
 * over triangles, so the parts solve them together, by damped Jacobi. */
#include "base/point.h"
#include "linalg/vector.h"
#include "solver/partition.h"

/* The scaled mass matrix has its eigenvalues in [0.39, 2.06], so a sweep leaves about 0.7 of the
 * error. */
enum { SWEEPS = 64 };
static const double damping = 0.8;

struct fp_part_traction {
  fp_object object;
  const fsiplate_problem *problem;
  fp_stokes stokes;
  fp_kernel *kernel;
  fp_sparse *rows;  /* of both kinds, for one component */
  double *diagonal; /* summed over the parts */
};

static bool is_free(const fp_model *model, fp_index node) {
  return model->roles[model->surface_nodes[node]] == FP_ROLE_PLATE;
}

static fsiplate_status add_ties(const fp_model *model, fp_triplets *entries) {
  const fsiplate_mesh *mesh = model->surface->mesh;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(mesh, cell);
    for (int a = 0; a < 6; a++)
      for (int b = 3; b < 6; b++)
        if (!is_free(model, nodes[a]) && is_free(model, nodes[b])) {
          FP_TRY(fp_triplets_add(entries, nodes[a], nodes[a], 1));
          FP_TRY(fp_triplets_add(entries, nodes[a], nodes[b], -1));
        }
  }
  return FSIPLATE_OK;
}

static fsiplate_status assemble_rows(void *owner, const fp_model *model, fp_sparse **rows) {
  FP_SCOPE(scope, owner);
  fp_triplets entries = {.owner = scope};
  fp_sparse *mass;
  FP_TRY(fp_assemble(scope, model->surface, model->surface, (fp_form){.mass = 1}, &mass));
  for (fp_index i = 0; i < mass->rows; i++)
    for (int64_t k = mass->starts[i]; k < mass->starts[i + 1] && is_free(model, i); k++)
      FP_TRY(fp_triplets_add(&entries, i, mass->indices[k], mass->values[k]));
  FP_TRY(add_ties(model, &entries));
  return fp_sparse_from_triplets(owner, mass->rows, mass->rows, &entries, rows);
}

fsiplate_status fp_part_traction_create(void *owner, const fsiplate_problem *problem, double step,
                                        fp_part_traction **traction) {
  const fp_model *model = problem->model;
  fp_part_traction *self;
  FP_OBJECT(owner, self);
  self->problem = problem;
  self->stokes = fp_fluid_stokes(problem, step);
  FP_TRY(fp_kernel_create(self, model->velocity, model->pressure, &self->kernel));
  FP_TRY(assemble_rows(self, model, &self->rows));
  FP_ARRAY(self, self->diagonal, self->rows->rows);
  fp_sparse_get_diagonal(self->rows, self->diagonal);
  *traction = self;
  return fp_model_share_plates(problem, model, self->diagonal);
}

/* W_f u − Pᵀ τp − f of the whole problem, on the values of u. */
static fsiplate_status find_reaction(const fp_part_traction *self, const double *right_side,
                                     const double *solution, double *reaction) {
  FP_SCOPE(scope, self);
  const fp_model *model = self->problem->model;
  double *force, *source;
  FP_ARRAY(scope, force, model->velocity->unknown_count);
  FP_ARRAY(scope, source, model->pressure->unknown_count);
  fp_kernel_apply(self->kernel, self->stokes, solution, solution + model->offsets.pressure, force,
                  source);
  fp_combine(scope, model->velocity->unknown_count, 1, force, -1, right_side, force);
  fp_sparse_apply(model->velocity->expansion, force, reaction);
  return fp_problem_combine(self->problem, FSIPLATE_COMBINE_NODES, model->velocity->value_count,
                            reaction);
}

/* `shared` has three values for each plate at each of the fluid's nodes, as rims can meet. */
static fsiplate_status sweep(const fp_part_traction *self, const double *reaction, double *shared,
                             double *g) {
  const fp_model *model = self->problem->model;
  const fp_sparse *rows = self->rows;
  const fp_index *plates = model->surface->regions->of_node;
  const int64_t width = (int64_t)3 * self->problem->plate_count;
  const int64_t length = width * model->velocity->node_count;
  fp_zero(self, length, shared);
  for (fp_index i = 0; i < rows->rows; i++) {
    double *product = shared + width * model->surface_nodes[i] + (int64_t)3 * plates[i];
    for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++)
      fp_add3(rows->values[k], g + (int64_t)3 * rows->indices[k], product);
  }
  FP_TRY(fp_problem_combine(self->problem, FSIPLATE_COMBINE_NODES, length, shared));
  for (fp_index i = 0; i < rows->rows; i++) {
    const int64_t node = model->surface_nodes[i];
    const double *product = shared + width * node + (int64_t)3 * plates[i];
    for (int c = 0; c < 3 && self->diagonal[i] > 0; c++)
      g[3 * i + c] += damping * (reaction[3 * node + c] - product[c]) / self->diagonal[i];
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_part_traction_recover(const fp_part_traction *traction, const double *right_side,
                                         double *solution) {
  FP_SCOPE(scope, traction);
  const fp_model *model = traction->problem->model;
  double *reaction, *shared;
  FP_ARRAY(scope, reaction, model->velocity->value_count);
  FP_ARRAY(scope, shared, (int64_t)traction->problem->plate_count * model->velocity->value_count);
  FP_TRY(find_reaction(traction, right_side, solution, reaction));
  for (int i = 0; i < SWEEPS; i++)
    FP_TRY(sweep(traction, reaction, shared, solution + model->offsets.traction));
  return FSIPLATE_OK;
}
