/* Curvature, bending moments and surface stress at the nodes: the means over the cells around them.
 * The split has only the trace of the curvature, so its w is given Kirchhoff's slopes first. */
#include "base/point.h"
#include "linalg/vector.h"
#include "plate/element.h"

static fsiplate_status create_recovery(const fp_plates *plates) {
  FP_SCOPE(scope, plates);
  bool *free;
  fp_sparse *stiffness;
  fsiplate_operator *extension;
  FP_ARRAY(scope, free, plates->value_count);
  FP_TRY(fp_kirchhoff_create(scope, plates, true, free, &stiffness));
  FP_TRY(fp_plate_extension(scope, plates, stiffness, free, &extension));
  FP_TRY(fp_keep(plates->recovery, extension));
  plates->recovery->extension = extension;
  return FSIPLATE_OK;
}

/* The values, with slopes on the split's plates too. */
static fsiplate_status add_slopes(const fp_plates *plates, const double *values, double *all) {
  if (!plates->recovery->extension)
    FP_TRY(create_recovery(plates));
  FP_TRY(fp_apply(plates->recovery->extension, values, all));
  for (fp_index i = plates->nodes->node_count; i < plates->value_count; i++)
    all[i] += values[i];
  return FSIPLATE_OK;
}

/* What is averaged. Where the cross-section has a step, each side has a stress of its own. */
typedef enum { CURVATURE, MOMENT, SOFT_STRESS, STIFF_STRESS } tensor_kind;

/* Rigidities that differ by more than this factor, or 9% in thickness, make a step. */
static const double step_ratio = 1.3;

static fsiplate_status find_least_rigidities(void *owner, const fp_plates *plates, double **least) {
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  FP_ARRAY(owner, *least, mesh->node_count);
  for (int64_t k = 0; k < (int64_t)6 * mesh->cell_count; k++) {
    double *own = &(*least)[mesh->cells[k]];
    const double rigidity = plates->sections[k / 6].rigidity[0][0];
    *own = *own > 0 ? fmin(*own, rigidity) : rigidity;
  }
  return FSIPLATE_OK;
}

/* The curvature that an actuator brings about in a free plate causes no moment. */
static double component_of(const fp_section *section, tensor_kind kind, const double curvature[3],
                           double actuation, int c) {
  const double moment = fp_dot3(section->rigidity[c], curvature) - (c < 2 ? actuation : 0);
  const double h = section->thickness;
  if (kind == CURVATURE || kind == MOMENT)
    return kind == MOMENT ? moment : curvature[c];
  return h > 0 ? 6 * moment / (h * h) : 0;
}

/* Sums the three components at each node into three fields, and counts the cells in a fourth. */
static fsiplate_status sum_at_nodes(void *owner, const fp_plates *plates, const double *values,
                                    const double *actuation, tensor_kind kind, double **sums) {
  FP_SCOPE(scope, plates);
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  const int64_t count = mesh->node_count;
  double *curvatures, *least;
  FP_ARRAY(owner, *sums, 4 * count);
  FP_ARRAY(scope, curvatures, plates->curvature_matrix->rows);
  FP_TRY(find_least_rigidities(scope, plates, &least));
  fp_sparse_apply(plates->curvature_matrix, values, curvatures);
  for (int64_t k = 0; k < (int64_t)6 * mesh->cell_count; k++) {
    const fp_index node = mesh->cells[k];
    const fp_section *section = &plates->sections[k / 6];
    if (kind == (section->rigidity[0][0] > step_ratio * least[node] ? SOFT_STRESS : STIFF_STRESS))
      continue;
    double curvature[3] = {0}, moment = 0;
    for (int end = 0; end < 2; end++) {
      const int64_t corner = k / 6 * 3 + plates->nodes->element.ends[k % 6][end];
      fp_add3(0.5, curvatures + 3 * corner, curvature);
      moment += actuation && plates->actuation_count > 0 ? actuation[corner] / 2 : 0;
    }
    for (int c = 0; c < 3; c++)
      (*sums)[c * count + node] += component_of(section, kind, curvature, moment, c);
    (*sums)[3 * count + node]++;
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_plates_find_curvature(const fp_plates *plates, const double *values, double *z) {
  FP_SCOPE(scope, plates);
  const fp_index count = plates->nodes->node_count;
  double *sums;
  FP_TRY(sum_at_nodes(scope, plates, values, NULL, CURVATURE, &sums));
  for (fp_index node = 0; node < count; node++)
    z[node] = fp_is_kirchhoff(plates->mesh, node)
                  ? (sums[node] + sums[count + node]) / sums[3 * count + node]
                  : values[fp_plate_value(plates, FP_SLOT_Z, node)];
  return FSIPLATE_OK;
}

/* Three components at each node, over all parts. */
static fsiplate_status find_means(const fp_plates *plates, const double *values,
                                  const double *actuation, tensor_kind kind, double *means) {
  FP_SCOPE(scope, plates);
  const int64_t count = plates->nodes->node_count;
  double *sums;
  FP_TRY(sum_at_nodes(scope, plates, values, actuation, kind, &sums));
  for (int c = 0; c < 4; c++)
    FP_TRY(fp_plate_mesh_sum(plates->mesh, sums + c * count));
  for (int64_t i = 0; i < 3 * count; i++)
    means[i] = sums[i % 3 * count + i / 3] / fmax(sums[3 * count + i / 3], 1);
  return FSIPLATE_OK;
}

fsiplate_status fp_plates_find_moments(const fp_plates *plates, const double *values,
                                       const double *actuation, double *moments) {
  FP_SCOPE(scope, plates);
  double *all;
  FP_ARRAY(scope, all, plates->value_count);
  FP_TRY(add_slopes(plates, values, all));
  return find_means(plates, all, actuation, MOMENT, moments);
}

fsiplate_status fp_plates_find_stress(const fp_plates *plates, const double *values,
                                      const double *actuation, double *stress) {
  FP_SCOPE(scope, plates);
  const fp_index count = plates->nodes->node_count;
  double *all, (*tensors)[3];
  FP_ARRAY(scope, all, plates->value_count);
  FP_ARRAY(scope, tensors, count);
  FP_TRY(add_slopes(plates, values, all));
  fp_zero(plates, count, stress);
  for (tensor_kind side = SOFT_STRESS; side <= STIFF_STRESS; side++) {
    FP_TRY(find_means(plates, all, actuation, side, *tensors));
    for (fp_index node = 0; node < count; node++) {
      const double *s = tensors[node];
      stress[node] = fmax(stress[node], fabs(s[0] + s[1]) / 2 + hypot((s[0] - s[1]) / 2, s[2]));
    }
  }
  return FSIPLATE_OK;
}
