#include "fem/assembly.h"
#include "linalg/vector.h"
#include "plate/element.h"

static double mix_constants(const fp_section *section, fp_plate_mix mix) {
  return mix.density * section->density + mix.rigidity * section->rigidity[0][0] +
         mix.rotary_inertia * section->rotary_inertia + mix.tension * section->tension + mix.plain;
}

fsiplate_status fp_plate_matrix(void *owner, const fp_plates *plates, fsiplate_element element,
                                const fsiplate_space *test, const fsiplate_space *trial,
                                const fp_plate_mix mixes[2], fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  fp_sparse *terms[2];
  double *weights;
  FP_ARRAY(scope, weights, test->mesh->cell_count);
  for (int i = 0; i < 2; i++) {
    for (fp_index cell = 0; cell < test->mesh->cell_count; cell++) {
      const bool is_kirchhoff = plates->mesh->is_kirchhoff[test->regions->of_cell[cell]];
      if (element != (is_kirchhoff ? FSIPLATE_ELEMENT_SPLIT : FSIPLATE_ELEMENT_KIRCHHOFF))
        weights[cell] = mix_constants(&plates->sections[cell], mixes[i]);
    }
    FP_TRY(fp_assemble(scope, test, trial,
                       (fp_form){.mass = i == 0, .laplace = i == 1, .weights = weights},
                       &terms[i]));
  }
  return fp_sparse_add(owner, terms[0], 1, terms[1], matrix);
}

static fp_label label_value(const fp_plates *self, fp_index value) {
  const fp_index node = value % self->nodes->node_count, slot = value / self->nodes->node_count;
  return (fp_label){self->mesh->fluid_nodes[node],
                    FP_PLATE_SLOTS * self->nodes->regions->of_node[node] + slot};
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

fsiplate_status fp_plate_extension(void *owner, const fp_plates *plates, const fp_sparse *stiffness,
                                   const bool *free, fsiplate_operator **extension) {
  FP_SCOPE(scope, owner);
  extension_operator *self;
  fp_sparse *deflection, *block;
  fp_index *partners, count = 0;
  bool *is_extra;
  fp_label *labels;
  FP_OPERATOR(owner, self, plates->value_count, plates->nodes->value_count, apply_extension);
  FP_ARRAY(scope, is_extra, plates->value_count);
  FP_ARRAY(scope, partners, plates->value_count);
  FP_ARRAY(scope, labels, plates->value_count);
  for (fp_index value = 0; value < plates->value_count; value++) {
    partners[value] = -1;
    is_extra[value] = value >= self->base.columns && free[value];
    if (is_extra[value])
      labels[count++] = label_value(plates, value);
  }
  FP_TRY(fp_sparse_choose_columns(self, plates->value_count, is_extra, &self->expansion));
  FP_TRY(fp_sparse_embedding(scope, plates->value_count, 0, self->base.columns, &deflection));
  FP_TRY(fp_sparse_galerkin(self, self->expansion, stiffness, deflection, &self->coupling));
  FP_TRY(fp_sparse_galerkin(scope, self->expansion, stiffness, self->expansion, &block));
  FP_TRY(
      fp_partition_invert(self, plates->mesh->partition, block, labels, partners, &self->inverse));
  FP_ARRAY(self, self->side, count);
  FP_ARRAY(self, self->extras, count);
  *extension = &self->base;
  return FSIPLATE_OK;
}

fsiplate_status fp_plates_balance(const fp_plates *plates, const double *load, double *values,
                                  double *gain) {
  FP_SCOPE(scope, plates);
  const extension_operator *self = (extension_operator *)plates->extension;
  double *residual, *change;
  FP_ARRAY(scope, residual, plates->value_count);
  FP_ARRAY(scope, change, plates->value_count);
  fp_copy(plates, plates->value_count, load, residual);
  fp_sparse_apply_add(plates->stiffness, -1, values, residual);
  fp_zero(plates, self->inverse->rows, self->side);
  fp_sparse_transpose_add(self->expansion, 1, residual, self->side);
  FP_TRY(fp_apply(self->inverse, self->side, self->extras));
  fp_sparse_apply(self->expansion, self->extras, change);
  fp_axpby(plates, plates->value_count, 1, values, 1, change, values);
  fp_axpby(plates, plates->value_count, 1, load, -0.5, residual, residual);
  *gain = fp_dot(plates, plates->value_count, change, residual);
  return FSIPLATE_OK;
}

/* The split's z takes no load, and its w is eliminated after the z at its node. */
static fsiplate_status number_unknowns(fp_plates *self, const bool *free) {
  FP_SCOPE(scope, self);
  const fsiplate_space *w = self->displacement;
  fp_sparse *expansion, *load_rows;
  fp_index *loaded; /* the value that loads each unknown */
  FP_TRY(fp_sparse_choose_columns(self, self->value_count, free, &expansion));
  self->expansion = expansion;
  self->unknown_count = expansion->columns;
  FP_ARRAY(self, self->places, self->unknown_count);
  FP_ARRAY(self, self->partners, self->unknown_count);
  FP_ARRAY(self, self->labels, self->unknown_count);
  FP_ARRAY(scope, loaded, self->unknown_count);
  for (fp_index value = 0, i = 0; value < self->value_count; value++) {
    if (!free[value])
      continue;
    const fp_index node = value % w->node_count;
    const bool is_z = value / w->node_count == FP_SLOT_Z;
    self->places[i] = node;
    self->partners[i] = -1;
    self->labels[i] = label_value(self, value);
    loaded[i] = is_z ? -1 : value;
    if (is_z && free[node])
      self->partners[w->expansion->indices[w->expansion->starts[node]]] = i;
    i++;
  }
  FP_TRY(fp_sparse_selection(self, self->unknown_count, self->value_count, loaded, &load_rows));
  self->load_rows = load_rows;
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

/* M = m (w, η) + J (∇w, ∇η), and K = N (∇w, ∇η) + the elements' bending. */
static fsiplate_status assemble_matrices(fp_plates *self, bool *free) {
  FP_SCOPE(scope, self);
  fp_sparse *mass, *tension, *split, *kirchhoff, *stiffness;
  FP_TRY(fp_kirchhoff_curvature(self, self, &self->curvature_matrix));
  FP_TRY(fp_split_create(scope, self, free, &split));
  FP_TRY(fp_kirchhoff_create(scope, self, false, free, &kirchhoff));
  FP_TRY(fp_plate_matrix(self, self, FSIPLATE_ELEMENT_AUTO, self->nodes, self->nodes,
                         (fp_plate_mix[]){{.density = 1}, {.rotary_inertia = 1}}, &mass));
  FP_TRY(fp_plate_matrix(scope, self, FSIPLATE_ELEMENT_AUTO, self->nodes, self->nodes,
                         (fp_plate_mix[]){{.plain = 0}, {.tension = 1}}, &tension));
  const fp_block terms[] = {{tension, 1, 0, 0}, {split, 1, 0, 0}, {kirchhoff, 1, 0, 0}};
  FP_TRY(fp_sparse_sum(self, self->value_count, self->value_count, FP_COUNT(terms), terms,
                       &stiffness));
  self->mass = mass;
  self->stiffness = stiffness;
  return FSIPLATE_OK;
}

fsiplate_status fp_plates_create(void *owner, const fp_plate_mesh *mesh, fp_plates **plates) {
  FP_SCOPE(scope, owner);
  fp_plates *self;
  bool *free;
  FP_OBJECT(owner, self);
  FP_OBJECT(self, self->recovery);
  FP_TRY(fp_keep(self, self->mesh = mesh));
  self->nodes = mesh->nodes;
  self->value_count = FP_PLATE_SLOTS * self->nodes->node_count;
  FP_ARRAY(self, self->sections, self->nodes->mesh->cell_count);
  for (int i = 0; i < mesh->plate_count; i++) {
    FP_TRY(fp_sample_sections(&mesh->plates[i], self->nodes, i, self->sections));
    if (mesh->plates[i].moment.callback)
      self->actuation_count = (int64_t)3 * self->nodes->mesh->cell_count;
  }

  FP_ARRAY(scope, free, self->value_count);
  for (fp_index node = 0; node < self->nodes->node_count; node++)
    free[node] = !mesh->held[node];
  FP_TRY(fp_space_select(self, self->nodes, free, NULL, &self->displacement));
  FP_TRY(assemble_matrices(self, free));
  FP_TRY(number_unknowns(self, free));
  FP_TRY(restrict_to_unknowns(self, self->mass, &self->mass_on_unknowns));
  FP_TRY(restrict_to_unknowns(self, self->stiffness, &self->stiffness_on_unknowns));
  FP_TRY(fp_plates_check_support(self));
  FP_TRY(fp_plate_extension(self, self, self->stiffness, free, &self->extension));
  *plates = self;
  return fp_warn_of_hinges(mesh);
}

fsiplate_status fp_plates_assemble(void *owner, const fp_plates *plates, double inertia,
                                   double stiffness, fp_sparse **matrix) {
  const fp_pencil terms = {plates->mass_on_unknowns, plates->stiffness_on_unknowns};
  return fp_pencil_evaluate(owner, terms, inertia, stiffness, matrix);
}

fsiplate_status fp_plates_invert(void *owner, const fp_plates *plates, const fp_sparse *block,
                                 fsiplate_operator **inverse) {
  return fp_partition_invert(owner, plates->mesh->partition, block, plates->labels,
                             plates->partners, inverse);
}

bool fp_plates_is_load(const fp_plates *plates, const double *right_side) {
  const int64_t *starts = plates->load_rows->starts;
  for (fp_index i = plates->displacement->unknown_count; i < plates->unknown_count; i++)
    if (right_side[i] != 0 && starts[i + 1] == starts[i])
      return false;
  return true;
}
