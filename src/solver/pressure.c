#include "solver/pressure.h"

#include "linalg/factor.h"
#include "linalg/vector.h"

/* A face that yields freely is not quite a zero of the pressure, as a layer of fluid moves with
 * it. It adds about this many times the diagonal of L: a layer a tenth of a cell deep. */
#define free_face TUNE("FREE", 3.3)

/* Calls for the pressure unknown at a vertex, or the first that it is tied to. */
static fp_index unknown_at(const fsiplate_space *pressure, fp_index vertex) {
  return pressure->expansion->indices[pressure->expansion->starts[vertex]];
}

/* What open boundaries add to the diagonal, and anchors where nothing else holds the pressure. */
static fsiplate_status hold_pressure(void *owner, const fsiplate_problem *problem,
                                     const double *diagonal, fp_sparse **hold) {
  const fp_model *model = problem->model;
  double *added;
  FP_ARRAY(owner, added, model->pressure->unknown_count);
  for (int b = 0; b < problem->boundary_count; b++) {
    const fp_patch *patch = problem->boundaries[b].patch;
    for (int64_t k = 0;
         k < (int64_t)3 * patch->face_count && fp_boundary_is_open(&problem->boundaries[b]); k++) {
      const fp_index i = unknown_at(
          model->pressure, fp_mesh_face_node(problem->mesh, patch->faces[k / 3], (int)(k % 3)));
      added[i] = TUNE("OPEN", 1) * free_face * diagonal[i];
    }
  }
  for (fp_index c = 0; c < model->cavity_count && !problem->combine; c++)
    if (fp_cavity_floats(&model->cavities[c]))
      added[model->cavities[c].anchor] = diagonal[model->cavities[c].anchor];
  return fp_sparse_diagonal(owner, model->pressure->unknown_count, added, hold);
}

/* m_a M_p, with m_a such that a plate of no mass or stiffness is a free face. */
static fsiplate_status layer_mass(void *owner, const fp_model *model, const fp_sparse *coupling,
                                  const double *diagonal, fp_sparse **mass) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *w = model->displacement;
  const fp_sparse *nodes = w->expansion;
  double *areas, *layers, *weights;
  FP_ARRAY(scope, areas, coupling->columns);
  FP_ARRAY(scope, layers, w->unknown_count);
  FP_ARRAY(scope, weights, w->mesh->cell_count);
  for (int64_t k = 0; k < fp_sparse_entries(coupling); k++)
    areas[coupling->indices[k]] += coupling->values[k];
  /* Each unknown of w takes m_a from the pressure unknown that it overlaps most. */
  for (fp_index i = 0; i < w->unknown_count; i++) {
    double most = 0;
    for (int64_t k = coupling->starts[i]; k < coupling->starts[i + 1]; k++)
      if (coupling->values[k] > 1.013 * most) {
        most = coupling->values[k];
        layers[i] = FP_MAX(areas[coupling->indices[k]], most) /
                    (free_face * diagonal[coupling->indices[k]]);
      }
  }
  for (fp_index cell = 0; cell < w->mesh->cell_count; cell++) {
    int count = 0;
    for (int a = 3; a < 6; a++) {
      const fp_index node = fp_mesh_cell(w->mesh, cell)[a];
      for (int64_t k = nodes->starts[node]; k < nodes->starts[node + 1]; k++, count++)
        weights[cell] += layers[nodes->indices[k]];
    }
    weights[cell] /= FP_MAX(count, 1);
  }
  return fp_assemble(owner, w, w, (fp_form){.mass = 1, .weights = weights}, mass);
}

/* [0 C 0; Cᵀ −(plates + m_a M_p)], whose Schur complement on p is the Robin term. */
static fsiplate_status robin_border(void *owner, const fsiplate_problem *problem, double step,
                                    const double *diagonal, fp_sparse **border) {
  FP_SCOPE(scope, owner);
  const fp_model *model = problem->model;
  const fp_index start = model->pressure->unknown_count;
  fsiplate_space *trace;
  fp_sparse *transpose, *coupling, *plates, *layer;
  FP_TRY(fp_model_trace(scope, model, model->pressure, &trace));
  FP_TRY(fp_assemble_overlap(scope, model->displacement, trace, &transpose));
  FP_TRY(fp_sparse_transpose(scope, transpose, &coupling));
  FP_TRY(fp_plate_bordered(scope, problem, 1, step * step, &plates));
  FP_TRY(layer_mass(scope, model, transpose, diagonal, &layer));
  const fp_block blocks[] = {{coupling, 1, 0, start},
                             {transpose, 1, start, 0},
                             {plates, -1, start, start},
                             {layer, -1, start, start}};
  return fp_sparse_sum(owner, start + plates->rows, start + plates->rows, FP_COUNT(blocks), blocks,
                       border);
}

/* Keeps the border's unknowns. L alone is singular in a sealed cavity, so one pressure of each
 * waits until the plates are eliminated. */
static fsiplate_status order_border(void *owner, const fp_model *model, fp_bordered *darcy) {
  const fp_sparse *border = darcy->border;
  const fp_index start = model->pressure->unknown_count;
  bool *kept, *waits;
  fp_index *partners;
  FP_ARRAY(owner, kept, border->rows);
  FP_ARRAY(owner, partners, border->rows);
  FP_ARRAY(owner, waits, model->cavity_count);
  for (fp_index i = 0; i < border->rows; i++) {
    kept[i] = border->starts[i + 1] > border->starts[i];
    partners[i] = -1;
    if (i < start && kept[i]) {
      bool *chosen = &waits[model->vertex_cavities[model->pressure->positions[i]]];
      partners[i] = *chosen ? -1 : FP_LDL_LAST;
      *chosen = true;
    }
  }
  fp_plate_partners(model, NULL, start + model->displacement->unknown_count, partners + start);
  darcy->kept = kept;
  darcy->partners = partners;
  return FSIPLATE_OK;
}

fsiplate_status fp_pressure_darcy(void *owner, const fsiplate_problem *problem, double step,
                                  const double *mobility, fp_bordered *darcy) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *p = problem->model->pressure;
  fp_sparse *laplacian, *hold, *border, *matrix;
  double *diagonal;
  FP_ARRAY(scope, diagonal, p->unknown_count);
  FP_TRY(fp_assemble(scope, p, p, (fp_form){.laplace = 1, .weights = mobility}, &laplacian));
  fp_sparse_get_diagonal(laplacian, diagonal);
  FP_TRY(hold_pressure(scope, problem, diagonal, &hold));
  FP_TRY(robin_border(owner, problem, step, diagonal, &border));
  FP_TRY(fp_sparse_sum(owner, border->rows, border->rows, 2,
                       (fp_block[]){{laplacian, 1, 0, 0}, {hold, 1, 0, 0}}, &matrix));
  *darcy = (fp_bordered){.matrix = matrix, .border = border};
  return order_border(owner, problem->model, darcy);
}

fsiplate_status fp_pressure_inverse(void *owner, const fsiplate_problem *problem, double step,
                                    const double *mobility, double *diagonal,
                                    fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *p = problem->model->pressure;
  const double viscous = TUNE("CC", 2) * problem->viscosity * step;
  fp_bordered darcy;
  fsiplate_operator *cycle, *inertial, *mass_inverse;
  double *darcy_diagonal;
  FP_TRY(fp_pressure_darcy(scope, problem, step, mobility, &darcy));
  FP_TRY(
      fp_multigrid(scope, &darcy, (fp_smoothing){(int)TUNE("PDEG", 2), TUNE("PRANGE", 8)}, &cycle));
  FP_TRY(fp_operator_leading(scope, cycle, p->unknown_count, &inertial));
  FP_ARRAY(scope, darcy_diagonal, cycle->rows);
  fp_sparse_get_diagonal(darcy.matrix, darcy_diagonal);
  if (viscous == 0) {
    fp_copy(scope, p->unknown_count, darcy_diagonal, diagonal);
    return fp_keep(owner, *inverse = inertial);
  }

  fp_sparse *mass;
  FP_TRY(fp_assemble(scope, p, p, (fp_form){.mass = 1 / viscous}, &mass));
  FP_TRY(fp_chebyshev_matrix(
      scope, mass, NULL, (fp_smoothing){(int)TUNE("QDEG", 3), TUNE("QRANGE", 5.5)}, &mass_inverse));
  fp_sparse_get_diagonal(mass, diagonal);
  for (fp_index i = 0; i < p->unknown_count; i++)
    diagonal[i] = 1 / (1 / diagonal[i] + 1 / darcy_diagonal[i]);
  return fp_operator_sum(owner, inertial, mass_inverse, inverse);
}
