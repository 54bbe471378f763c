#include "solver/blocks/pressure.h"

#include "base/point.h"
#include "linalg/factor/factor.h"
#include "linalg/vector.h"

#include <string.h>

/* Plates and open boundaries give the Laplacian a Robin condition, ∂p/∂n = −p/depth. These are the
 * depths, as fractions of the cell's height. Half or twice either changes the iterations by 5% at
 * most. */
static const double plate_layer = 0.05, open_layer = 0.2;

/* The viscous term gets a polynomial where Darcy's diagonal is above `viscous_ratio` of its own,
 * and else Jacobi. Degree 1 takes 20% more iterations, and 6 no fewer. The others change under 5%.
 */
static const double viscous_ratio = 0.1;
static const fp_smoothing mass_smoothing = {.degree = 3, .range = 5.5};
static const fp_smoothing darcy_smoothing = {.degree = 1, .range = 4};

/* Of the directions at a cell's edge nodes. With none free, L would be singular. */
enum { DIRECTIONS = 18, LEAST_FREE = 2 };

static fsiplate_status find_freedom(fp_pressure *self) {
  FP_SCOPE(scope, self);
  const fp_model *model = self->problem->model;
  const fsiplate_mesh *mesh = model->velocity->mesh;
  int *directions;
  FP_ARRAY(scope, directions, mesh->node_count);
  FP_ARRAY(self, self->freedom, mesh->cell_count);
  for (fp_index i = 0; i < model->velocity->unknown_count; i++) {
    const fp_index node = fp_space_node_of(model->velocity, i);
    directions[node] = model->roles[node] == FP_ROLE_PLATE ? 1 : directions[node] + 1;
  }
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    int count = 0;
    for (int a = 4; a < FP_MAX_CELL_NODES; a++)
      count += directions[fp_mesh_cell(mesh, cell)[a]];
    self->freedom[cell] = (double)FP_MAX(count, LEAST_FREE) / DIRECTIONS;
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_pressure_create(void *owner, const fsiplate_problem *problem,
                                   fp_pressure **pressure) {
  const fsiplate_space *p = problem->model->pressure;
  fp_pressure *self;
  FP_OBJECT(owner, self);
  self->problem = problem;
  FP_TRY(find_freedom(self));
  FP_TRY(fp_assemble(self, p, p, (fp_form){.mass = 1, .weights = self->freedom}, &self->mass));
  for (int side = 0; side < FP_SIDES; side++)
    FP_TRY(fp_interface_overlap(self, problem->model->interface, p, side, &self->overlaps[side]));
  *pressure = self;
  return fp_sparse_add(self, self->overlaps[FP_BEHIND], -1, self->overlaps[FP_FRONT],
                       &self->coupling);
}

/* Adds the flow that a unit pressure would drive through a patch if it were free: ψ / depth,
 * lumped at the vertices. */
static void add_conductance(const fsiplate_problem *problem, const fp_patch *patch, double layer,
                            const double *mobility, double *conductance) {
  const fsiplate_mesh *mesh = problem->model->pressure->mesh;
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
  const fsiplate_space *w = model->plates->displacement;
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
      if (coupling->values[k] > FP_TIE_MARGIN * most) {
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

/* The second term's matrix without W_p, on the unknowns of p and of the plates. */
struct fp_darcy {
  fp_object object;
  double *mobility;
  bool *held;
  fp_level *level;   /* of L */
  fp_sparse *border; /* [0 C; Cᵀ −m_a M_p]; less W_p, its Schur complement is the Robin term */
  double *diagonal;  /* of L */
};

static fsiplate_status assemble_border(const fp_pressure *pressure, struct fp_darcy *darcy) {
  FP_SCOPE(scope, darcy);
  const fsiplate_problem *problem = pressure->problem;
  const fp_index start = problem->model->pressure->unknown_count, size = darcy->level->size;
  fp_sparse *transpose, *layers[FP_SIDES];
  FP_TRY(fp_sparse_transpose(scope, pressure->coupling, &transpose));
  for (int side = 0; side < FP_SIDES; side++) {
    double *conductance;
    FP_ARRAY(scope, conductance, start);
    for (int i = 0; i < problem->plate_count; i++) {
      const fp_patch *wet = side == FP_BEHIND ? problem->plates[i].patch : problem->plates[i].front;
      if (wet)
        add_conductance(problem, wet, plate_layer, darcy->mobility, conductance);
    }
    FP_TRY(layer_mass(scope, problem->model, pressure->overlaps[side], conductance, &layers[side]));
  }
  const fp_block blocks[] = {{transpose, 1, 0, start},
                             {pressure->coupling, 1, start, 0},
                             {layers[FP_BEHIND], -1, start, start},
                             {layers[FP_FRONT], -1, start, start}};
  return fp_sparse_sum(darcy, size, size, FP_COUNT(blocks), blocks, &darcy->border);
}

/* Keeps the border's unknowns. L alone is singular in a sealed cavity, so one pressure of each is
 * eliminated after the plates. */
static fsiplate_status order_border(const fp_model *model, const struct fp_darcy *darcy) {
  FP_SCOPE(scope, darcy);
  const fp_index start = model->pressure->unknown_count;
  const fp_level *level = darcy->level;
  bool *has_last_pivot;
  FP_ARRAY(scope, has_last_pivot, model->cavities->count);
  for (fp_index i = 0; i < start; i++) {
    const fp_index cavity = model->cavities->of_vertex[model->pressure->positions[i]];
    level->kept[i] = darcy->border->starts[i + 1] > darcy->border->starts[i];
    if (level->kept[i] && !has_last_pivot[cavity]) {
      level->partners[i] = FP_LDL_LAST;
      has_last_pivot[cavity] = true;
    }
  }
  for (fp_index i = 0; i < model->plates->unknown_count; i++) {
    const fp_index partner = model->plates->partners[i];
    level->kept[start + i] = true;
    level->partners[start + i] = partner < 0 ? partner : start + partner;
  }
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
      const fsiplate_space *linear;
      FP_TRY(fp_space_create(scope, p->mesh, NULL, 1, 1, &linear));
      FP_TRY(fp_assemble(scope, linear, linear, form, &untied));
    }
    laplacian->values[laplacian->starts[i]] =
        untied->values[fp_sparse_find(untied, p->positions[i], p->positions[i])];
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_pressure_laplacian(void *owner, const fp_pressure *pressure,
                                      const double *mobility, const bool *held,
                                      fp_sparse **laplacian) {
  FP_SCOPE(scope, owner);
  const fp_model *model = pressure->problem->model;
  const fp_form form = {.laplace = 1, .weights = mobility};
  fp_sparse *bulk, *openings;
  FP_TRY(fp_assemble(scope, model->pressure, model->pressure, form, &bulk));
  FP_TRY(support_lone_unknowns(model->pressure, form, bulk));
  if (held)
    fp_cavities_hold(model->cavities, held, bulk);
  FP_TRY(assemble_openings(scope, pressure->problem, mobility, &openings));
  return fp_sparse_add(owner, bulk, 1, openings, laplacian);
}

static fsiplate_status build_darcy(const fp_pressure *pressure, bool is_compliant,
                                   struct fp_darcy *darcy) {
  FP_SCOPE(scope, darcy);
  const fp_model *model = pressure->problem->model;
  const fp_index size = model->pressure->unknown_count + model->plates->unknown_count;
  fp_sparse *laplacian, *padded, *mass = NULL, *compliance;
  FP_TRY(fp_level_create(darcy, size, &darcy->level));
  FP_TRY(fp_pressure_laplacian(scope, pressure, darcy->mobility, darcy->held, &laplacian));
  FP_TRY(fp_sparse_sum(darcy->level, size, size, 1, &(fp_block){laplacian, 1, 0, 0}, &padded));
  if (is_compliant)
    FP_TRY(fp_assemble(scope, model->pressure, model->pressure, (fp_form){.mass = 1}, &mass));
  FP_TRY(fp_sparse_sum(darcy->level, size, size, 1, &(fp_block){mass, 1, 0, 0}, &compliance));
  darcy->level->matrix = (fp_pencil){padded, compliance};
  FP_ARRAY(darcy, darcy->diagonal, laplacian->rows);
  fp_sparse_get_diagonal(laplacian, darcy->diagonal);
  FP_TRY(assemble_border(pressure, darcy));
  FP_TRY(order_border(model, darcy));
  return fp_level_aggregate(darcy->level);
}

static fsiplate_status update_darcy(fp_pressure *self, const fp_velocity_block *velocity,
                                    const bool *held) {
  FP_SCOPE(scope, self);
  const size_t cavities = self->problem->model->cavities->count;
  const struct fp_darcy *last = self->darcy;
  struct fp_darcy *darcy;
  FP_OBJECT(scope, darcy);
  FP_TRY(fp_pressure_mobility(darcy, self, velocity, &darcy->mobility));
  FP_ARRAY(darcy, darcy->held, (int64_t)cavities);
  memcpy(darcy->held, held, cavities * sizeof *held);
  bool is_same = last && memcmp(last->held, held, cavities * sizeof *held) == 0;
  for (fp_index cell = 0; cell < self->problem->mesh->cell_count && is_same; cell++)
    is_same = last->mobility[cell] == darcy->mobility[cell];
  if (is_same)
    return FSIPLATE_OK;
  FP_TRY(build_darcy(self, velocity->coefficients.compliance > 0, darcy));
  FP_TRY(fp_keep(self, darcy));
  fp_drop(self, last);
  self->darcy = darcy;
  return FSIPLATE_OK;
}

static fsiplate_status invert_darcy(void *owner, const struct fp_darcy *darcy,
                                    const fp_sparse *plates, double compliance,
                                    fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fp_index size = darcy->level->size, start = size - plates->rows;
  const fp_block blocks[] = {{darcy->border, 1, 0, 0}, {plates, -1, start, start}};
  fp_sparse *border;
  fsiplate_operator *cycle;
  FP_TRY(fp_sparse_sum(scope, size, size, FP_COUNT(blocks), blocks, &border));
  FP_TRY(fp_multigrid(scope, darcy->level, (fp_level_terms){1, compliance, border}, darcy_smoothing,
                      &cycle));
  return fp_operator_leading(owner, cycle, start, inverse);
}

fsiplate_status fp_pressure_local_term(void *owner, const fp_pressure *pressure,
                                       fp_coefficients coefficients, fp_sparse **mass) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *p = pressure->problem->model->pressure;
  *mass = NULL;
  if (coefficients.grad_div.weight == 0)
    return coefficients.viscosity == 0
               ? FSIPLATE_OK
               : fp_sparse_scale(owner, 0.5 / coefficients.viscosity, pressure->mass, mass);
  double *weights;
  FP_ARRAY(scope, weights, p->mesh->cell_count);
  for (fp_index cell = 0; cell < p->mesh->cell_count; cell++) {
    double gradients[4][3];
    fp_mesh_geometry(p->mesh, cell, gradients);
    const double grad_div = coefficients.mass * fp_grad_div_area(coefficients.grad_div, gradients);
    weights[cell] = pressure->freedom[cell] / (2 * coefficients.viscosity + grad_div);
  }
  return fp_assemble(owner, p, p, (fp_form){.mass = 1, .weights = weights}, mass);
}

fsiplate_status fp_pressure_invert(void *owner, fp_pressure *pressure,
                                   const fp_velocity_block *velocity, const fp_sparse *plates,
                                   const bool *held, double *diagonal,
                                   fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const double compliance = velocity->coefficients.compliance;
  const fp_index size = pressure->mass->rows;
  fsiplate_operator *inertial, *mass_inverse;
  FP_TRY(update_darcy(pressure, velocity, held));
  FP_TRY(invert_darcy(scope, pressure->darcy, plates, compliance, &inertial));
  double *darcy_diagonal;
  FP_ARRAY(scope, darcy_diagonal, size);
  fp_sparse_get_diagonal(pressure->mass, darcy_diagonal);
  fp_axpby(scope, size, compliance, darcy_diagonal, 1, pressure->darcy->diagonal, darcy_diagonal);
  fp_sparse *mass;
  FP_TRY(fp_pressure_local_term(scope, pressure, velocity->coefficients, &mass));
  if (!mass) {
    fp_copy(scope, size, darcy_diagonal, diagonal);
    return fp_keep(owner, *inverse = inertial);
  }

  fp_sparse_get_diagonal(mass, diagonal);
  bool matters = false;
  for (fp_index i = 0; i < size; i++) {
    matters |= darcy_diagonal[i] > viscous_ratio * diagonal[i];
    diagonal[i] = 1 / (1 / diagonal[i] + 1 / darcy_diagonal[i]);
  }
  const fp_smoothing smoothing = {matters ? mass_smoothing.degree : 1, mass_smoothing.range};
  FP_TRY(fp_chebyshev_matrix(scope, mass, NULL, smoothing, &mass_inverse));
  return fp_operator_sum(owner, inertial, mass_inverse, inverse);
}
