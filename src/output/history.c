/* The columns of history.csv. All parts of a problem find each row, and the first writes it. */
#include "base/file.h"
#include "output/folder.h"
#include "output/output.h"
#include "output/readings.h"
#include "output/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PATCH_COLUMNS = 4, PROBE_COLUMNS = 8, TAG_SIZE = 24 };

static const char *const quantity_titles[] = {
    [FSIPLATE_QUANTITY_TIME] = "time",
    [FSIPLATE_QUANTITY_STEPS] = "steps",
    [FSIPLATE_QUANTITY_ITERATIONS] = "iterations",
    [FSIPLATE_QUANTITY_ENERGY] = "energy",
    [FSIPLATE_QUANTITY_INITIAL_ENERGY] = "initial_energy",
    [FSIPLATE_QUANTITY_WORK] = "work",
    [FSIPLATE_QUANTITY_VISCOUS_LOSS] = "viscous_loss",
    [FSIPLATE_QUANTITY_SCHEME_LOSS] = "scheme_loss",
    [FSIPLATE_QUANTITY_NORM_U] = "norm_u",
    [FSIPLATE_QUANTITY_NORM_P] = "norm_p",
    [FSIPLATE_QUANTITY_NORM_W] = "norm_w",
    [FSIPLATE_QUANTITY_MAX_W] = "max_w",
    [FSIPLATE_QUANTITY_VOLUME_CHANGE] = "volume_change",
    [FSIPLATE_QUANTITY_MISMATCH] = "mismatch",
};

typedef struct {
  int count;
  fp_column *columns;
} row;

static void add_columns(row *to, int count, const char *const *prefixes, const char *name,
                        const double *values) {
  for (int i = 0; i < count; i++)
    to->columns[to->count++] = (fp_column){prefixes[i], name, values[i]};
}

static fsiplate_status add_quantities(row *to, const fsiplate_stepper *stepper) {
  for (int i = 0; i < FP_COUNT(quantity_titles); i++) {
    if (!quantity_titles[i])
      continue;
    double value;
    FP_TRY(fsiplate_stepper_get_quantity(stepper, (fsiplate_quantity)i, &value));
    add_columns(to, 1, &quantity_titles[i], "", &value);
  }
  const fp_model *model = stepper->problem->model;
  for (int i = 1; i < model->piece_count; i++)
    if (model->pieces[i].physics->loss)
      add_columns(to, 1, &model->pieces[i].physics->loss, "", &stepper->state->losses[i]);
  return FSIPLATE_OK;
}

static bool bounds_the_fluid(const fsiplate_problem *problem, const fp_patch *patch) {
  const fp_boundary *boundary = fp_problem_boundary_on(problem, patch);
  if (boundary)
    return boundary->kind != FSIPLATE_BOUNDARY_SHARED;
  return patch->shape != FSIPLATE_PATCH_INTERIOR || fp_problem_plate_on(problem, patch);
}

/* The patch's name, or its tag if it has none to itself. */
static const char *label_patch(const fsiplate_mesh *mesh, const fp_patch *patch,
                               char tag[TAG_SIZE]) {
  fp_format(mesh, tag, TAG_SIZE, "%lld", (long long)patch->tag);
  for (int i = 0; i < mesh->patch_count && *patch->name; i++)
    if (mesh->patches[i] != patch && strcmp(mesh->patches[i]->name, patch->name) == 0)
      return tag;
  return *patch->name ? patch->name : tag;
}

static fsiplate_status add_patches(void *owner, row *to, const fsiplate_stepper *stepper) {
  static const char *const prefixes[PATCH_COLUMNS] = {"flux_", "force_x_", "force_y_", "force_z_"};
  const fsiplate_mesh *mesh = stepper->problem->mesh;
  char(*tags)[TAG_SIZE];
  FP_ARRAY(owner, tags, mesh->patch_count);
  for (int i = 0; i < mesh->patch_count; i++) {
    if (!bounds_the_fluid(stepper->problem, mesh->patches[i]))
      continue;
    const char *label = label_patch(mesh, mesh->patches[i], tags[i]);
    double values[PATCH_COLUMNS];
    FP_TRY(fsiplate_stepper_get_flux(stepper, label, &values[0]));
    FP_TRY(fsiplate_stepper_get_force(stepper, label, &values[1]));
    add_columns(to, PATCH_COLUMNS, prefixes, label, values);
  }
  return FSIPLATE_OK;
}

/* A point off the plates has no columns for their fields. The last are for problems with
 * surfaces inside the fluid. */
static fsiplate_status add_probe(row *to, const fsiplate_stepper *stepper, const fp_probe *probe) {
  static const struct {
    fsiplate_field field;
    int count;
    const char *prefixes[3];
  } readings[] = {{FSIPLATE_FIELD_VELOCITY, 3, {"u_x_", "u_y_", "u_z_"}},
                  {FSIPLATE_FIELD_PRESSURE, 1, {"p_"}},
                  {FSIPLATE_FIELD_DISPLACEMENT, 1, {"w_"}},
                  {FSIPLATE_FIELD_PLATE_VELOCITY, 1, {"wt_"}},
                  {FSIPLATE_FIELD_SIDE_PRESSURES, 2, {"p_behind_", "p_front_"}}};
  const bool has_two_sides = stepper->problem->inner_claims != NULL;
  for (int i = 0; i < FP_COUNT(readings) - !has_two_sides; i++) {
    double values[3];
    int64_t found;
    FP_TRY(fsiplate_stepper_get_probe(stepper, readings[i].field, probe->point, &found,
                                      readings[i].count, values));
    if (found)
      add_columns(to, readings[i].count, readings[i].prefixes, probe->name, values);
  }
  return FSIPLATE_OK;
}

/* A host may write a row every few steps, so rows are missing only where they are farther apart
 * than elsewhere. A history that starts later, or that is new, lacks none. */
static fsiplate_status warn_of_missing_rows(const fsiplate_output *output, double cut) {
  FP_SCOPE(scope, output);
  FP_C_LOCALE(output);
  const char *text;
  FP_TRY(fp_folder_read_earlier(scope, output->history_path, &text));
  const int64_t now = output->stepper->state->steps;
  int64_t last = -1, stride = 0, widest = 0, before_widest = -1;
  for (const char *line = strchr(text, '\n');; line = strchr(line + 1, '\n')) {
    char *end = NULL;
    const bool is_row = line && strchr(line + 1, '\n');
    const bool is_kept = is_row && strtod(line + 1, &end) < cut && *end == ',';
    const int64_t steps = is_kept ? strtoll(end + 1, NULL, 10) : now;
    if (last >= 0 && is_kept && (stride == 0 || steps - last < stride))
      stride = steps - last;
    if ((last >= 0 || !is_row) && steps - last > widest) {
      widest = steps - last;
      before_widest = last;
    }
    if (!is_kept)
      break;
    last = steps < 0 ? 0 : steps;
  }
  if (widest > FP_MAX(stride, 1) && access(output->history_path, F_OK) == 0)
    fp_warn(
        output,
        "%s lacks rows: those for steps %lld to %lld are missing; to have them, restart from an "
        "earlier checkpoint or run anew",
        output->history_path, (long long)before_widest + 1, (long long)before_widest + widest - 1);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_output_synchronize(fsiplate_output *output) {
  FP_REQUIRE_HANDLE(output);
  FP_ACTIVITY(output, OUTPUT);
  const bool has_rows =
      isfinite(output->history_time) && output->stepper->problem->partition->index == 0;
  return has_rows ? fp_file_synchronize(output, output->history_path) : FSIPLATE_OK;
}

fsiplate_status fsiplate_output_write_history(fsiplate_output *output) {
  FP_REQUIRE_HANDLE(output);
  FP_ACTIVITY(output, OUTPUT);
  FP_SCOPE(scope, output);
  const fsiplate_state *state = output->stepper->state;
  row now = {0};
  FP_ARRAY(scope, now.columns,
           FP_COUNT(quantity_titles) + FP_MAX_PHYSICS +
               PATCH_COLUMNS * state->problem->mesh->patch_count +
               (int64_t)PROBE_COLUMNS * output->probe_count);
  FP_TRY(add_quantities(&now, output->stepper));
  FP_TRY(add_patches(scope, &now, output->stepper));
  for (int i = 0; i < output->probe_count; i++)
    FP_TRY(add_probe(&now, output->stepper, &output->probes[i]));

  const double cut = fp_output_cut(state);
  const bool writes = state->problem->partition->index == 0;
  if (writes && isinf(output->history_time) && cut > 0)
    FP_TRY(warn_of_missing_rows(output, cut));
  if (writes && output->history_time >= cut)
    FP_TRY(fp_table_start(output, output->history_path, now.count, now.columns, cut));
  if (writes)
    FP_TRY(fp_table_append(output, output->history_path, now.count, now.columns));
  output->history_time = state->time;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_output_add_probe(fsiplate_output *output, const char *name,
                                          const double point[3]) {
  FP_REQUIRE_HANDLE(output);
  FP_REQUIRE_POINTER(output, name);
  FP_REQUIRE_POINTER(output, point);
  FP_REQUIRE(output, isinf(output->history_time),
             "probe \"%s\" comes too late; add probes before the first row of the history", name);
  for (int i = 0; i < output->probe_count; i++)
    FP_REQUIRE(output, strcmp(output->probes[i].name, name) != 0,
               "there is a probe \"%s\" already; choose another name", name);
  FP_ACTIVITY(output, OUTPUT);
  return fp_probes_add(output, output->stepper->problem, name, point, &output->probe_count,
                       &output->probes);
}
