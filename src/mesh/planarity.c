/* Whether a patch is planar. Far from the origin, a plane that was rounded in a file is rougher
 * than a gentle curve given in full, so the allowance follows the digits that are really there. */
#include "base/point.h"
#include "mesh/build.h"
#include "mesh/search.h"

#include <float.h>

enum {
  FEWEST_DIGITS = 6, /* shorter numbers were typed, and are exact */
  SINGLE_DIGITS = 9, /* what a float needs in a file */
  MOST_DIGITS = 12,  /* longer ones count as not rounded */
};

/* Fractions of a patch's size: what it may always be off its plane, and the most that rounding to
 * significant digits, or to decimal places, may add. */
static const double size_allowance = 1e-5, digits_allowance = 2e-2, decimals_allowance = 1e-3;

/* Notes the decimal digits of a number that is not zero. Returns false if they do not end. */
static bool count_digits(double value, fp_rounding *rounding) {
  const int exponent = (int)floor(log10(fabs(value)));
  const double shifted = fabs(value) * pow(10, MOST_DIGITS - 1 - exponent);
  if (!(fabs(shifted - round(shifted)) <= 4 * DBL_EPSILON * shifted) || isinf(shifted))
    return false;
  int digits = MOST_DIGITS;
  for (int64_t rest = llround(shifted); digits > 1 && rest % 10 == 0; rest /= 10)
    digits--;
  rounding->digits = FP_MAX(rounding->digits, digits);
  rounding->decimals = FP_MAX(rounding->decimals, digits - 1 - exponent);
  return true;
}

fp_rounding fp_mesh_detect_rounding(const fp_mesh_source *source) {
  fp_rounding rounding = {.scale = source->scale, .digits = FEWEST_DIGITS, .is_single = true};
  bool is_decimal = true;
  for (int64_t i = 0; i < 3 * (int64_t)(source->vertex_count - source->added_count); i++) {
    const double value = source->coordinates[i];
    is_decimal = is_decimal && (fabs(value) < FLT_MIN || count_digits(value, &rounding));
    rounding.is_single = rounding.is_single && (double)(float)value == value;
  }
  if (!is_decimal)
    rounding.digits = rounding.decimals = 0;
  else if (rounding.digits <= SINGLE_DIGITS)
    rounding.is_single = true;
  return rounding;
}

/* The most that rounding to significant digits has changed a coordinate of some magnitude. */
static double digits_error(const fp_rounding *rounding, double magnitude) {
  double error = magnitude * (rounding->is_single ? FLT_EPSILON / 2 : DBL_EPSILON);
  if (rounding->digits > 0 && magnitude > 0) {
    const double exponent = floor(log10(magnitude / rounding->scale));
    error += rounding->scale * pow(10, exponent + 1 - rounding->digits) / 2;
  }
  return error;
}

static double decimals_error(const fp_rounding *rounding) {
  return rounding->decimals < FEWEST_DIGITS ? 0
                                            : rounding->scale * pow(10, -rounding->decimals) / 2;
}

static double plane_tolerance(const fsiplate_mesh *mesh, const fp_patch *patch) {
  fp_bounds bounds = fp_no_bounds;
  for (fp_index i = 0; i < patch->face_count; i++)
    for (int corner = 0; corner < 3; corner++)
      fp_enclose(&bounds, fp_mesh_face_point(mesh, patch->faces[i], corner));
  const double size = fp_distance3(bounds.high, bounds.low);

  /* Only errors along the normal count. They move a point, and shift and tilt the fitted plane. */
  double by_digits = 0;
  double by_decimals = 0;
  for (int axis = 0; axis < 3; axis++) {
    const double weight = 3 * fabs(patch->normal[axis]);
    by_digits += weight * digits_error(&mesh->rounding,
                                       fmax(fabs(bounds.low[axis]), fabs(bounds.high[axis])));
    by_decimals += weight * decimals_error(&mesh->rounding);
  }
  return size_allowance * size + fmax(fmin(by_digits, digits_allowance * size),
                                      fmin(by_decimals, decimals_allowance * size));
}

/* Whether all points are within the tolerance of one plane, and all faces look the same way. */
static bool is_planar(const fsiplate_mesh *mesh, const fp_patch *patch) {
  const double *origin = fp_mesh_face_point(mesh, patch->faces[0], 0);
  double lowest = 0;
  double highest = 0;
  for (fp_index i = 0; i < patch->face_count; i++) {
    double normal[3];
    fp_mesh_face_geometry(mesh, patch->faces[i], normal);
    if (fp_dot3(normal, patch->normal) < 0.5)
      return false;
    for (int corner = 0; corner < 3; corner++) {
      double offset[3];
      fp_subtract3(fp_mesh_face_point(mesh, patch->faces[i], corner), origin, offset);
      lowest = fmin(lowest, fp_dot3(offset, patch->normal));
      highest = fmax(highest, fp_dot3(offset, patch->normal));
    }
  }
  return highest - lowest <= patch->tolerance;
}

void fp_mesh_measure_patch(const fsiplate_mesh *mesh, fp_patch *patch) {
  patch->shape = FSIPLATE_PATCH_PLANAR;
  if (patch->face_count == 0)
    return;
  for (fp_index i = 0; i < patch->face_count; i++) {
    double normal[3];
    const double area = fp_mesh_face_geometry(mesh, patch->faces[i], normal);
    patch->area += area;
    fp_add3(area, normal, patch->normal);
  }
  fp_normalize3(patch->normal);
  patch->tolerance = plane_tolerance(mesh, patch);
  if (!is_planar(mesh, patch))
    patch->shape = FSIPLATE_PATCH_CURVED;
}
