#include "fem/assembly.h"
#include "linalg/vector.h"
#include "plate/element.h"

static double mix_constants(const fp_plate *plate, fp_plate_mix mix) {
  const double *constants = plate->constants;
  return mix.density * constants[FSIPLATE_PLATE_DENSITY] +
         mix.rigidity * constants[FSIPLATE_PLATE_RIGIDITY] +
         mix.rotary_inertia * constants[FSIPLATE_PLATE_ROTARY_INERTIA] +
         mix.tension * constants[FSIPLATE_PLATE_TENSION] + mix.plain;
}

fsiplate_status fp_plate_matrix(void *owner, const fp_plates *plates, const fsiplate_space *test,
                                const fsiplate_space *trial, fp_plate_mix mass,
                                fp_plate_mix laplace, fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  const fp_plate_mix mixes[] = {mass, laplace};
  fp_block terms[2];
  double *weights;
  FP_ARRAY(scope, weights, test->mesh->cell_count);
  for (int i = 0; i < 2; i++) {
    for (fp_index cell = 0; cell < test->mesh->cell_count; cell++)
      weights[cell] = mix_constants(&plates->mesh->plates[test->regions->of_cell[cell]], mixes[i]);
    fp_sparse *term;
    FP_TRY(fp_assemble(scope, test, trial,
                       (fp_form){.mass = i == 0, .laplace = i == 1, .weights = weights}, &term));
    terms[i] = (fp_block){term, 1, 0, 0};
  }
  return fp_sparse_sum(owner, test->unknown_count, trial->unknown_count, 2, terms, matrix);
}

static fsiplate_status select_displacement(fp_plates *self) {
  FP_SCOPE(scope, self);
  fsiplate_space *space;
  bool *free;
  FP_ARRAY(scope, free, self->nodes->node_count);
  for (fp_index node = 0; node < self->nodes->node_count; node++)
    free[node] = !self->mesh->held[node];
  FP_TRY(fp_space_select(self, self->nodes, free, NULL, &space));
  self->displacement = space;
  return FSIPLATE_OK;
}

static fsiplate_status join_unknowns(fp_plates *self, const fp_bending *bending) {
  FP_SCOPE(scope, self);
  const fsiplate_space *w = self->displacement;
  self->value_count = w->value_count + bending->expansion->rows;
  self->unknown_count = w->unknown_count + bending->expansion->columns;
  const fp_block blocks[] = {{w->expansion, 1, 0, 0},
                             {bending->expansion, 1, w->value_count, w->unknown_count}};
  fp_sparse *expansion, *loaded, *load_rows;
  FP_TRY(fp_sparse_sum(self, self->value_count, self->unknown_count, 2, blocks, &expansion));
  FP_TRY(fp_sparse_sum(scope, self->value_count, self->unknown_count, bending->is_mixed ? 1 : 2,
                       blocks, &loaded));
  FP_TRY(fp_sparse_transpose(self, loaded, &load_rows));
  self->expansion = expansion;
  self->load_rows = load_rows;
  return FSIPLATE_OK;
}

static fsiplate_status label_unknowns(fp_plates *self, const fp_bending *bending) {
  const fsiplate_space *w = self->displacement;
  FP_ARRAY(self, self->places, self->unknown_count);
  FP_ARRAY(self, self->partners, self->unknown_count);
  FP_ARRAY(self, self->labels, self->unknown_count);
  for (fp_index i = 0; i < self->unknown_count; i++) {
    const bool is_extra = i >= w->unknown_count;
    const fp_index node = is_extra ? bending->nodes[i - w->unknown_count] : w->positions[i];
    self->places[i] = node;
    self->partners[i] = -1;
    self->labels[i] =
        (fp_label){self->mesh->fluid_nodes[node], 2 * w->regions->of_node[node] + is_extra};
    if (is_extra && bending->is_mixed && !fp_space_is_fixed(w, node))
      self->partners[w->expansion->indices[w->expansion->starts[node]]] = i;
  }
  return FSIPLATE_OK;
}

static fsiplate_status restrict_to_unknowns(fp_plates *self, const fp_sparse *on_values,
                                            const fp_sparse **on_unknowns) {
  FP_SCOPE(scope, self);
  fp_sparse *square, *restricted;
  FP_TRY(fp_sparse_sum(scope, self->value_count, self->value_count, 1,
                       &(fp_block){on_values, 1, 0, 0}, &square));
  FP_TRY(fp_sparse_galerkin(self, self->expansion, square, self->expansion, &restricted));
  *on_unknowns = restricted;
  return FSIPLATE_OK;
}

/* M = m (w, η) + J (∇w, ∇η), and K = N (∇w, ∇η) + the element's bending. */
static fsiplate_status assemble_matrices(fp_plates *self, const fp_bending *bending) {
  FP_SCOPE(scope, self);
  fp_sparse *mass, *tension, *stiffness;
  FP_TRY(fp_plate_matrix(self, self, self->nodes, self->nodes, (fp_plate_mix){.density = 1},
                         (fp_plate_mix){.rotary_inertia = 1}, &mass));
  FP_TRY(fp_plate_matrix(scope, self, self->nodes, self->nodes, (fp_plate_mix){0},
                         (fp_plate_mix){.tension = 1}, &tension));
  const fp_block terms[] = {{tension, 1, 0, 0}, {bending->stiffness, 1, 0, 0}};
  FP_TRY(fp_sparse_sum(self, self->value_count, self->value_count, 2, terms, &stiffness));
  self->mass = mass;
  self->stiffness = stiffness;
  FP_TRY(restrict_to_unknowns(self, mass, &self->mass_on_unknowns));
  return restrict_to_unknowns(self, stiffness, &self->stiffness_on_unknowns);
}

/* With e the extra unknowns, K_ee e = −K_ew w. */
typedef struct {
  fsiplate_operator base;
  fp_sparse *expansion, *coupling; /* from e to all values; K_ew, from the values of w */
  fsiplate_operator *inverse;
  double *side, *extras;
} extension_operator;

static fsiplate_status apply_extension(fsiplate_operator *op, const double *w, double *values) {
  const extension_operator *self = (extension_operator *)op;
  fp_sparse_apply(self->coupling, w, self->side);
  FP_TRY(fp_apply(self->inverse, self->side, self->extras));
  fp_zero(op, op->rows, values);
  fp_copy(op, op->columns, w, values);
  fp_sparse_apply_add(self->expansion, -1, self->extras, values);
  return FSIPLATE_OK;
}

static fsiplate_status create_extension(fp_plates *plates) {
  FP_SCOPE(scope, plates);
  const fp_index first = plates->displacement->unknown_count, count = plates->unknown_count - first;
  extension_operator *self;
  fp_sparse *extras, *deflection, *block;
  FP_OPERATOR(plates, self, plates->value_count, plates->nodes->value_count, apply_extension);
  FP_TRY(fp_sparse_embedding(scope, plates->unknown_count, first, count, &extras));
  FP_TRY(fp_sparse_embedding(scope, plates->value_count, 0, self->base.columns, &deflection));
  FP_TRY(fp_sparse_multiply(self, plates->expansion, extras, &self->expansion));
  FP_TRY(fp_sparse_galerkin(self, self->expansion, plates->stiffness, deflection, &self->coupling));
  FP_TRY(fp_sparse_galerkin(scope, extras, plates->stiffness_on_unknowns, extras, &block));
  FP_TRY(fp_partition_invert(self, plates->mesh->partition, block, plates->labels + first,
                             plates->partners + first, &self->inverse));
  FP_ARRAY(self, self->side, count);
  FP_ARRAY(self, self->extras, count);
  plates->extension = &self->base;
  return FSIPLATE_OK;
}

fsiplate_status fp_plates_create(void *owner, const fp_plate_mesh *mesh, fp_plates **plates) {
  FP_SCOPE(scope, owner);
  fp_plates *self;
  fp_bending bending;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->mesh = mesh));
  self->nodes = mesh->nodes;
  FP_TRY(select_displacement(self));
  FP_TRY(fp_split_create(scope, self, &bending));
  FP_TRY(join_unknowns(self, &bending));
  FP_TRY(label_unknowns(self, &bending));
  FP_TRY(assemble_matrices(self, &bending));
  *plates = self;
  return create_extension(self);
}

fsiplate_status fp_plates_assemble(void *owner, const fp_plates *plates, double inertia,
                                   double stiffness, fp_sparse **matrix) {
  const fp_pencil terms = {plates->mass_on_unknowns, plates->stiffness_on_unknowns};
  return fp_pencil_evaluate(owner, terms, inertia, stiffness, matrix);
}

fsiplate_status fp_plates_invert(void *owner, const fp_plates *plates, double inertia,
                                 double stiffness, fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  fp_sparse *matrix;
  FP_TRY(fp_plates_assemble(scope, plates, inertia, stiffness, &matrix));
  return fp_partition_invert(owner, plates->mesh->partition, matrix, plates->labels,
                             plates->partners, inverse);
}

bool fp_plates_is_load(const fp_plates *plates, const double *right_side) {
  const int64_t *starts = plates->load_rows->starts;
  for (fp_index i = plates->displacement->unknown_count; i < plates->unknown_count; i++)
    if (right_side[i] != 0 && starts[i + 1] == starts[i])
      return false;
  return true;
}
