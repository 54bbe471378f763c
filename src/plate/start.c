/* The consistent start. Were w and z both interpolated, M_z z = K_z w would not hold, and the first
 * step would turn the defect into velocity. So one is interpolated and the other solved for. */
#include "base/point.h"
#include "fem/assembly.h"
#include "linalg/factor/factor.h"
#include "plate/element.h"

static bool any_plate_has(const fp_plates *self, fsiplate_field field) {
  for (int i = 0; i < self->mesh->plate_count; i++)
    if (self->mesh->plates[i].initial[field].callback)
      return true;
  return false;
}

enum { RIM, INSIDE };

/* The shares of its largest value and slope that w₀ may have at the rim with no warning, as a
 * formula for a disc does not vanish on its polygon. */
static const double tolerated_rim = 0.05, tolerated_slope = 0.1;

/* Cutting w off at the rim puts a kink there, whose energy grows as the mesh is refined. */
static fsiplate_status warn_of_rim(const fp_plates *self, int plate, const double *w) {
  const fsiplate_space *space = self->displacement;
  double peaks[2] = {0};
  for (fp_index node = 0; node < space->node_count; node++)
    if (space->regions->of_node[node] == plate) {
      double *peak = &peaks[fp_space_is_fixed(space, node) ? RIM : INSIDE];
      *peak = fmax(*peak, fabs(w[node]));
    }
  FP_TRY(fp_partition_max(self->mesh->partition, FP_COUNT(peaks), peaks));
  if (peaks[RIM] > tolerated_rim * peaks[INSIDE])
    fp_warn(self,
            "the initial displacement of plate \"%s\" reaches %g on its rim, which is held at 0; "
            "give a shape that vanishes there",
            self->mesh->plates[plate].name, peaks[RIM]);
  return FSIPLATE_OK;
}

/* The slopes of w₀ from each corner of a triangle towards its centre: inside over the whole way,
 * and at the rim over a thousandth. Those of its interpolant are never small on a coarse mesh. */
static fsiplate_status add_slopes(const fp_plates *self, int plate, double slopes[2]) {
  FP_SCOPE(scope, self);
  const double reach = 1e-3;
  const fsiplate_space *space = self->displacement;
  const fsiplate_mesh *mesh = space->mesh;
  enum { CORNER, NEAR, CENTRE, PLACES };
  double(*places)[PLACES][3], (*values)[PLACES];
  fp_index *vertices, count = 0;
  FP_ARRAY(scope, places, (int64_t)3 * mesh->cell_count);
  FP_ARRAY(scope, values, (int64_t)3 * mesh->cell_count);
  FP_ARRAY(scope, vertices, (int64_t)3 * mesh->cell_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    for (int k = 0; k < 3 && space->regions->of_cell[cell] == plate; k++, count++) {
      const fp_index *corners = fp_mesh_cell(mesh, cell);
      vertices[count] = corners[k];
      for (int j = 0; j < 3; j++) {
        const double *corner = mesh->points[corners[j]];
        fp_add3(j == k, corner, places[count][CORNER]);
        fp_add3(reach / 3 + (j == k) * (1 - reach), corner, places[count][NEAR]);
        fp_add3(1.0 / 3, corner, places[count][CENTRE]);
      }
    }
  FP_TRY(fp_function_sample(self, self->mesh->plates[plate].initial[FSIPLATE_FIELD_DISPLACEMENT], 0,
                            (int64_t)PLACES * count, **places, 1, *values));
  for (fp_index i = 0; i < count; i++) {
    const double length = fp_distance3(places[i][CENTRE], places[i][CORNER]), *w = values[i];
    slopes[INSIDE] = fmax(slopes[INSIDE], fabs(w[CENTRE] - w[CORNER]) / length);
    if (self->mesh->clamped[vertices[i]])
      slopes[RIM] = fmax(slopes[RIM], fabs(w[NEAR] - w[CORNER]) / (reach * length));
  }
  return FSIPLATE_OK;
}

/* Clamping a shape that slopes at the rim puts a kink there too. */
static fsiplate_status warn_of_slope(const fp_plates *self, int index) {
  const fp_plate *plate = &self->mesh->plates[index];
  double slopes[2] = {0};
  if (!plate->initial[FSIPLATE_FIELD_DISPLACEMENT].callback)
    return FSIPLATE_OK;
  FP_TRY(add_slopes(self, index, slopes));
  FP_TRY(fp_partition_max(self->mesh->partition, FP_COUNT(slopes), slopes));
  if (slopes[RIM] > tolerated_slope * slopes[INSIDE])
    fp_warn(
        self,
        "the initial displacement of plate \"%s\" has a slope of %g at its clamped rim, so its "
        "energy grows as the mesh is refined; give a shape that is flat there, or hinge the edge",
        plate->name, slopes[RIM]);
  return FSIPLATE_OK;
}

static fsiplate_status interpolate_plates(const fp_plates *self, fsiplate_field field,
                                          double *values) {
  const bool is_w = field == FSIPLATE_FIELD_DISPLACEMENT || field == FSIPLATE_FIELD_PLATE_VELOCITY;
  const fsiplate_space *space = is_w ? self->displacement : self->curvature;
  for (int i = 0; i < self->mesh->plate_count; i++) {
    FP_REQUIRE(
        self,
        is_w || !self->mesh->is_kirchhoff[i] || !self->mesh->plates[i].initial[field].callback,
        "plate \"%s\" has the kirchhoff element, which takes no initial curvature; give w or "
        "its rate instead",
        self->mesh->plates[i].name);
    FP_TRY(fp_prefix_message(self,
                             fp_interpolate(space, self->mesh->plates[i].initial[field], 0,
                                            space->regions->of_node, i, values),
                             "an initial value of plate \"%s\"", self->mesh->plates[i].name));
    if (field == FSIPLATE_FIELD_DISPLACEMENT) {
      FP_TRY(warn_of_rim(self, i, values));
      FP_TRY(warn_of_slope(self, i));
    }
  }
  return fp_space_apply_constraints(space, values);
}

/* w += K_p⁻¹ M z, on the plates that are given z or ż. */
static fsiplate_status add_from_curvature(const fp_plates *self, fsiplate_field field, double *w) {
  if (!any_plate_has(self, field))
    return FSIPLATE_OK;
  FP_SCOPE(scope, self);
  const fsiplate_space *space = self->displacement, *all = self->nodes;
  fp_sparse *mass, *split, *others, *stiffness;
  fsiplate_operator *inverse;
  double *z, *load, *unknowns;
  FP_ARRAY(scope, z, all->value_count);
  FP_ARRAY(scope, load, space->unknown_count);
  FP_ARRAY(scope, unknowns, space->unknown_count);
  FP_TRY(interpolate_plates(self, field, z));
  FP_TRY(fp_assemble(scope, space, all, (fp_form){.mass = 1}, &mass));
  /* The other plates, which may be free, need only be regular. */
  const fp_plate_mix laplacian[] = {{.plain = 0}, {.plain = 1}},
                     plain_mass[] = {{.plain = 1}, {.plain = 0}};
  FP_TRY(fp_plate_matrix(scope, self, FSIPLATE_ELEMENT_SPLIT, space, space, laplacian, &split));
  FP_TRY(
      fp_plate_matrix(scope, self, FSIPLATE_ELEMENT_KIRCHHOFF, space, space, plain_mass, &others));
  FP_TRY(fp_sparse_add(scope, split, 1, others, &stiffness));
  FP_TRY(fp_cholesky(scope, stiffness, &inverse));
  fp_sparse_apply(mass, z, load);
  FP_TRY(fp_apply(inverse, load, unknowns));
  fp_sparse_apply_add(space->expansion, 1, unknowns, w);
  return FSIPLATE_OK;
}

fsiplate_status fp_plates_start(const fp_plates *plates, double *displacement, double *velocity) {
  FP_SCOPE(scope, plates);
  double *w;
  FP_ARRAY(scope, w, plates->nodes->value_count);
  FP_TRY(interpolate_plates(plates, FSIPLATE_FIELD_DISPLACEMENT, w));
  FP_TRY(add_from_curvature(plates, FSIPLATE_FIELD_CURVATURE, w));
  FP_TRY(fp_apply(plates->extension, w, displacement));
  FP_TRY(interpolate_plates(plates, FSIPLATE_FIELD_PLATE_VELOCITY, velocity));
  return add_from_curvature(plates, FSIPLATE_FIELD_CURVATURE_RATE, velocity);
}
