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

/* Sums the curvature at each node, or `as_moments` the moments, into three fields, and counts the
 * cells in a fourth. */
static fsiplate_status sum_at_nodes(const fp_plates *plates, const double *values, bool as_moments,
                                    double *sums) {
  FP_SCOPE(scope, plates);
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  double *curvatures;
  FP_ARRAY(scope, curvatures, plates->curvature_matrix->rows);
  fp_sparse_apply(plates->curvature_matrix, values, curvatures);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    for (int a = 0; a < 6; a++) {
      const fp_index node = fp_mesh_cell(mesh, cell)[a];
      double curvature[3] = {0};
      for (int end = 0; end < 2; end++)
        fp_add3(0.5, curvatures + (9 * cell + 3 * plates->nodes->element.ends[a][end]), curvature);
      for (int c = 0; c < 3; c++)
        sums[c * mesh->node_count + node] +=
            as_moments ? fp_dot3(plates->sections[cell].rigidity[c], curvature) : curvature[c];
      sums[3 * mesh->node_count + node]++;
    }
  return FSIPLATE_OK;
}

fsiplate_status fp_plates_find_curvature(const fp_plates *plates, const double *values, double *z) {
  FP_SCOPE(scope, plates);
  const fp_index count = plates->nodes->node_count;
  double *sums;
  FP_ARRAY(scope, sums, (int64_t)4 * count);
  FP_TRY(sum_at_nodes(plates, values, false, sums));
  for (fp_index node = 0; node < count; node++)
    z[node] = fp_is_kirchhoff(plates->mesh, node)
                  ? (sums[node] + sums[count + node]) / sums[3 * count + node]
                  : values[fp_plate_value(plates, FP_SLOT_Z, node)];
  return FSIPLATE_OK;
}

fsiplate_status fp_plates_find_moments(const fp_plates *plates, const double *values,
                                       double *moments) {
  FP_SCOPE(scope, plates);
  const int64_t count = plates->nodes->node_count;
  double *all, *sums;
  FP_ARRAY(scope, all, plates->value_count);
  FP_ARRAY(scope, sums, 4 * count);
  FP_TRY(add_slopes(plates, values, all));
  FP_TRY(sum_at_nodes(plates, all, true, sums));
  for (int c = 0; c < 4; c++)
    FP_TRY(fp_plate_mesh_sum(plates->mesh, sums + c * count));
  for (int64_t i = 0; i < 3 * count; i++)
    moments[i] = sums[i % 3 * count + i / 3] / sums[3 * count + i / 3];
  return FSIPLATE_OK;
}

/* Where the thickness has a step, the moment goes through it, and the thinner side has the stress.
 */
fsiplate_status fp_plates_find_stress(const fp_plates *plates, const double *values,
                                      double *stress) {
  FP_SCOPE(scope, plates);
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  double(*moments)[3];
  FP_ARRAY(scope, moments, mesh->node_count);
  FP_TRY(fp_plates_find_moments(plates, values, *moments));
  fp_zero(plates, mesh->node_count, stress);
  for (int64_t k = 0; k < (int64_t)6 * mesh->cell_count; k++) {
    const double h = plates->sections[k / 6].thickness, *m = moments[mesh->cells[k]];
    const double principal = fabs(m[0] + m[1]) / 2 + hypot((m[0] - m[1]) / 2, m[2]);
    if (h > 0)
      stress[mesh->cells[k]] = fmax(stress[mesh->cells[k]], 6 * principal / (h * h));
  }
  return FSIPLATE_OK;
}
