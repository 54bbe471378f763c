#include "solver/pressure.h"

#include "linalg/factor.h"
#include "linalg/vector.h"

/* A face that yields is not quite a zero of the pressure, as a layer of fluid moves with it. These
 * are that layer's depth, as a share of the cell's height, that take the fewest iterations. */
static const double plate_layer = 0.05, open_layer = 0.2;

fsiplate_status fp_cell_freedom(void *owner, const fp_model *model, double **freedom) {
  FP_SCOPE(scope, owner);
  const fsiplate_mesh *mesh = model->velocity->mesh;
  int *directions;
  FP_ARRAY(scope, directions, mesh->node_count);
  FP_ARRAY(owner, *freedom, mesh->cell_count);
  for (fp_index i = 0; i < model->velocity->unknown_count; i++) {
    const fp_index node = fp_space_node_of(model->velocity, i);
    directions[node] = model->roles[node] == FP_ROLE_PLATE ? 1 : directions[node] + 1;
  }
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    int count = 0;
    for (int a = 4; a < FP_MAX_CELL_NODES; a++)
      count += directions[fp_mesh_cell(mesh, cell)[a]];
    (*freedom)[cell] = FP_MAX(count, 2) / 18.0; /* never 0, or L would be singular */
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_pressure_mass(void *owner, const fsiplate_problem *problem, double step,
                                 double factor, fp_sparse **mass) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *p = problem->model->pressure;
  double *freedom;
  FP_TRY(fp_cell_freedom(scope, problem->model, &freedom));
  const fp_form form = {.mass = factor / (2 * problem->viscosity * step), .weights = freedom};
  return fp_assemble(owner, p, p, form, mass);
}

/* Adds the flow that a unit pressure would drive through a patch if it were free: ψ / depth,
 * lumped at the vertices. */
static void add_conductance(const fsiplate_problem *problem, const fp_patch *patch, double layer,
                            const double *mobility, double *conductance) {
  const fsiplate_mesh *mesh = problem->mesh;
  const fp_sparse *unknowns = problem->model->pressure->expansion;
  for (fp_index f = 0; f < patch->face_count; f++) {
    const fp_face face = patch->faces[f];
    double normal[3], gradients[4][3];
    const double area = fp_mesh_face_geometry(mesh, face, normal);
    const double height = 3 * fp_mesh_geometry(mesh, face.cell, gradients) / area;
    for (int corner = 0; corner < 3; corner++) {
      const fp_index vertex = fp_mesh_face_node(mesh, face, corner);
      for (int64_t k = unknowns->starts[vertex]; k < unknowns->starts[vertex + 1]; k++)
        conductance[unknowns->indices[k]] +=
            unknowns->values[k] * area / 3 * mobility[face.cell] / (layer * height);
    }
  }
}

/* The Robin term of the open boundaries. */
static fsiplate_status assemble_openings(void *owner, const fsiplate_problem *problem,
                                         const double *mobility, fp_sparse **openings) {
  const fp_index size = problem->model->pressure->unknown_count;
  double *conductance;
  FP_ARRAY(owner, conductance, size);
  for (int b = 0; b < problem->boundary_count; b++)
    if (fp_boundary_is_open(&problem->boundaries[b]))
      add_conductance(problem, problem->boundaries[b].patch, open_layer, mobility, conductance);
  return fp_sparse_diagonal(owner, size, conductance, openings);
}

/* m_a M_p, with m_a such that a plate of no mass or stiffness is a free face. */
static fsiplate_status layer_mass(void *owner, const fp_model *model, const fp_sparse *coupling,
                                  const double *conductance, fp_sparse **mass) {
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
        layers[i] = FP_MAX(areas[coupling->indices[k]], most) / conductance[coupling->indices[k]];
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
                                    const double *mobility, fp_sparse **border) {
  FP_SCOPE(scope, owner);
  const fp_model *model = problem->model;
  const fp_index start = model->pressure->unknown_count;
  fsiplate_space *trace;
  fp_sparse *transpose, *coupling, *plates, *layer;
  FP_TRY(fp_model_trace(scope, model, model->pressure, &trace));
  FP_TRY(fp_assemble_overlap(scope, model->displacement, trace, &transpose));
  FP_TRY(fp_sparse_transpose(scope, transpose, &coupling));
  FP_TRY(fp_plate_bordered(scope, problem, 1, step * step, &plates));
  double *conductance;
  FP_ARRAY(scope, conductance, start);
  for (int i = 0; i < problem->plate_count; i++)
    add_conductance(problem, problem->plates[i].patch, plate_layer, mobility, conductance);
  FP_TRY(layer_mass(scope, model, transpose, conductance, &layer));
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
  FP_ARRAY(owner, waits, model->cavities->count);
  for (fp_index i = 0; i < border->rows; i++) {
    kept[i] = border->starts[i + 1] > border->starts[i];
    partners[i] = -1;
    if (i < start && kept[i]) {
      bool *chosen = &waits[model->cavities->of_vertex[model->pressure->positions[i]]];
      partners[i] = *chosen ? -1 : FP_LDL_LAST;
      *chosen = true;
    }
  }
  fp_plate_partners(model, NULL, start + model->displacement->unknown_count, partners + start);
  darcy->kept = kept;
  darcy->partners = partners;
  return FSIPLATE_OK;
}

/* In a cavity of a few cells all pressures can be tied to one, whose L is rounding error. It takes
 * the diagonal entry that its vertex would have on its own. */
static fsiplate_status support_lone_unknowns(const fsiplate_space *p, fp_form form,
                                             fp_sparse *laplacian) {
  FP_SCOPE(scope, p);
  fp_sparse *untied = NULL;
  for (fp_index i = 0; i < laplacian->rows; i++) {
    if (laplacian->starts[i + 1] != laplacian->starts[i] + 1)
      continue;
    if (!untied) {
      fsiplate_space *linear;
      FP_TRY(fp_space_create(scope, p->mesh, NULL, 1, 1, &linear));
      FP_TRY(fp_assemble(scope, linear, linear, form, &untied));
    }
    laplacian->values[laplacian->starts[i]] =
        untied->values[fp_sparse_find(untied, p->positions[i], p->positions[i])];
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_pressure_darcy(void *owner, const fsiplate_problem *problem, double step,
                                  const double *mobility, const bool *held, fp_bordered *darcy) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *p = problem->model->pressure;
  fp_sparse *laplacian, *openings, *border, *matrix;
  const fp_form form = {.laplace = 1, .weights = mobility};
  FP_TRY(fp_assemble(scope, p, p, form, &laplacian));
  FP_TRY(support_lone_unknowns(p, form, laplacian));
  if (held)
    fp_cavities_hold(problem->model->cavities, held, laplacian);
  FP_TRY(assemble_openings(scope, problem, mobility, &openings));
  FP_TRY(robin_border(owner, problem, step, mobility, &border));
  FP_TRY(fp_sparse_sum(owner, border->rows, border->rows, 2,
                       (fp_block[]){{laplacian, 1, 0, 0}, {openings, 1, 0, 0}}, &matrix));
  *darcy = (fp_bordered){.matrix = matrix, .border = border};
  return order_border(owner, problem->model, darcy);
}

fsiplate_status fp_pressure_inverse(void *owner, const fsiplate_problem *problem, double step,
                                    const double *mobility, const bool *held, double *diagonal,
                                    fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *p = problem->model->pressure;
  fp_bordered darcy;
  fsiplate_operator *cycle, *inertial, *mass_inverse;
  double *darcy_diagonal;
  FP_TRY(fp_pressure_darcy(scope, problem, step, mobility, held, &darcy));
  FP_TRY(fp_multigrid(scope, &darcy, (fp_smoothing){.degree = 1, .range = 4}, &cycle));
  FP_TRY(fp_operator_leading(scope, cycle, p->unknown_count, &inertial));
  FP_ARRAY(scope, darcy_diagonal, cycle->rows);
  fp_sparse_get_diagonal(darcy.matrix, darcy_diagonal);
  if (problem->viscosity == 0) {
    fp_copy(scope, p->unknown_count, darcy_diagonal, diagonal);
    return fp_keep(owner, *inverse = inertial);
  }

  fp_sparse *mass;
  FP_TRY(fp_pressure_mass(scope, problem, step, 1, &mass));
  fp_sparse_get_diagonal(mass, diagonal);
  bool matters = false; /* where the viscous term is small, Jacobi will do for it */
  for (fp_index i = 0; i < p->unknown_count; i++) {
    matters |= darcy_diagonal[i] > 0.1 * diagonal[i];
    diagonal[i] = 1 / (1 / diagonal[i] + 1 / darcy_diagonal[i]);
  }
  const fp_smoothing smoothing = {.degree = matters ? 3 : 1, .range = 5.5};
  FP_TRY(fp_chebyshev_matrix(scope, mass, NULL, smoothing, &mass_inverse));
  return fp_operator_sum(owner, inertial, mass_inverse, inverse);
}
