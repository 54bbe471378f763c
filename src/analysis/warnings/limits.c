#include "analysis/warnings/limits.h"

#include "base/point.h"
#include "linalg/vector.h"
#include "model/walls.h"

/* Quadratic cells of this many depths of the Stokes layer miss 15% of its dissipation. */
static const double resolving_depths = 3;

/* Rounding errors change Q by a few times Q × their fraction of the stiffness. */
static const double noticeable_noise = 5e-3;

/* A tension N adds about N area/(this D) to a plate's stiffness: 46 if it is round and clamped. */
static const double tension_number = 46;

/* A deflection of this fraction of a plate's width has slopes of about 0.15. */
static const double width_fraction = 0.05;

/* Stretching, which the model leaves out, adds to the stiffness in proportion to w². It matters
 * once w is half the thickness, or more under tension. Where the thickness is not known, or the
 * plate does not stretch, the limit is the fluid's: its domain stays put, which needs w small
 * beside the plate. */
static void warn_of_deflection(const fsiplate_state *state, const char *when, bool *warned) {
  const fp_plates *plates = state->problem->model->plates;
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  const double *w = state->motion->displacement;
  for (int64_t k = 0; k < (int64_t)6 * mesh->cell_count && !*warned; k++) {
    const fp_index node = mesh->cells[k];
    const fp_plate *plate = fp_plate_at(plates->mesh, node);
    const fp_section *section = &plates->sections[k / 6];
    const double tautness =
        fmax(section->tension, 0) * plate->area / (tension_number * section->rigidity[0][0]);
    const double by_stretch = section->thickness / 2 * sqrt(1 + tautness),
                 by_width = width_fraction * sqrt(plate->area);
    const bool by_thickness =
        !plates->bends_freely[node] && by_stretch > 0 && by_stretch < by_width;
    const double limit = by_thickness ? by_stretch : by_width;
    *warned = fabs(w[node]) > limit;
    if (*warned)
      fp_warn(state,
              "%s the deflection of plate \"%s\" is too large for a linear model: it has "
              "passed %g, which is %s; lower the load, or check the mesh's scale",
              when, plate->name, limit,
              !by_thickness  ? "a twentieth of its width"
              : tautness > 0 ? "where stretching begins to add to its tension"
                             : "half its thickness");
  }
}

static fsiplate_status watch(void *owner, const fsiplate_state *state, double step,
                             fp_limits *limits) {
  FP_TRY(fp_watch_clearance(owner, state, limits));
  warn_of_deflection(state, limits->when, &limits->deflection);
  for (int i = 0; i < state->problem->model->piece_count; i++) {
    const fp_piece *piece = &state->problem->model->pieces[i];
    if (piece->physics->warn && !limits->pieces[i])
      limits->pieces[i] = piece->physics->warn(piece, state->motion, limits->when);
  }
  return fp_watch_convection(owner, state, step, limits);
}

fsiplate_status fp_watch_state(void *owner, const fsiplate_state *state, double step,
                               fp_limits *limits) {
  fp_format(owner, limits->when, sizeof limits->when, "at time %g", state->time);
  return watch(owner, state, step, limits);
}

/* The fluid swings as far as it would go from rest in a step of 1/ω. */
fsiplate_status fp_watch_oscillation(void *owner, const fsiplate_state *amplitudes,
                                     double frequency, fp_limits *limits) {
  fp_format(owner, limits->when, sizeof limits->when, "at the frequency %g",
            frequency / (2 * FP_PI));
  fp_drop(owner, limits->convection.displacement);
  limits->convection = (fp_convection){.has_warned = limits->convection.has_warned};
  return watch(owner, amplitudes, 1 / frequency, limits);
}

/* The mean height of the cells on the plates, or on the walls if there is no plate. */
static fsiplate_status measure_wall_cells(const fsiplate_problem *problem, double *height) {
  FP_SCOPE(scope, problem);
  fp_walls walls;
  FP_TRY(fp_list_walls(scope, problem, &walls));
  double sums[2] = {0}; /* of the volumes, and of the areas */
  for (fp_index f = 0; f < (problem->plate_count > 0 ? walls.on_plates : walls.count); f++) {
    double normal[3];
    sums[0] += fp_mesh_cell_size(problem->mesh, walls.faces[f].cell);
    sums[1] += fp_mesh_face_geometry(problem->mesh, walls.faces[f], normal);
  }
  FP_TRY(fp_partition_sum(problem->partition, FP_COUNT(sums), sums));
  *height = sums[1] > 0 ? 3 * sums[0] / sums[1] : 0;
  return FSIPLATE_OK;
}

static fsiplate_status warn_of_unused_layers(const fsiplate_problem *problem, double depth,
                                             bool *warned) {
  if (problem->grad_div.weight > 0 || !fp_is_gas(problem))
    return FSIPLATE_OK;
  FP_TRY(fp_find_own_layers(problem, warned));
  if (*warned)
    fp_warn(problem,
            "the mesh has boundary layers, but in a gas they damp too much unless the "
            "depth of the Stokes layer is known; give 'layers = %.2g' in [mesh]",
            depth);
  return FSIPLATE_OK;
}

fsiplate_status fp_warn_of_thick_cells(const fsiplate_problem *problem, double frequency,
                                       bool *warned) {
  if (*warned || problem->viscosity == 0)
    return FSIPLATE_OK;
  const double depth = fp_stokes_depth(problem, frequency);
  double height;
  FP_TRY(measure_wall_cells(problem, &height));
  *warned = height > resolving_depths * depth;
  if (*warned)
    fp_warn(problem,
            "the cells at the %s are %.2g thick, but at a frequency of about %.2g the Stokes layer "
            "is only "
            "%.2g deep, so the viscous damping is not to be believed; if it matters, cut layers of "
            "that depth into the mesh ('layers' in [mesh])",
            problem->plate_count > 0 ? "plates" : "walls", height, frequency / (2 * FP_PI), depth);
  return *warned ? FSIPLATE_OK : warn_of_unused_layers(problem, depth, warned);
}

fsiplate_status fp_warn_of_lost_damping(const fsiplate_state *mode, double quality, bool *warned) {
  const fsiplate_problem *problem = mode->problem;
  const fp_plates *plates = problem->model->plates;
  const double *x = mode->motion->displacement;
  FP_SCOPE(scope, problem);
  double *force;
  FP_ARRAY(scope, force, plates->value_count);
  fp_sparse_apply(plates->stiffness, x, force);
  double sums[2] = {pow(fp_plates_rounding(plates, x), 2),
                    fp_dot(scope, plates->value_count, x, force)};
  FP_TRY(fp_partition_sum(problem->partition, FP_COUNT(sums), sums));
  if (*warned || problem->viscosity == 0 || !(quality * sqrt(sums[0]) > noticeable_noise * sums[1]))
    return FSIPLATE_OK;
  *warned = true;
  fp_warn(problem,
          "a Q of %.3g may be wrong by several percent or more, as the plates' finest cells leave "
          "rounding errors of %.1g in their stiffness; use a coarser mesh at their free edges",
          quality, sqrt(sums[0]) / sums[1]);
  return FSIPLATE_OK;
}
