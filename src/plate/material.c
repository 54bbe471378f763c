#include "plate/material.h"

#include "base/point.h"

/* At this thickness for its width, shear doubles the deflection of a clamped square. */
static const double thickest_share = 0.25;

typedef enum { POSITIVE, NOT_NEGATIVE, ANY, RATIO } range;

static const struct {
  const char *name;
  range allowed;
} known[FP_PLATE_CONSTANTS] = {
    [FSIPLATE_PLATE_DENSITY] = {"density", NOT_NEGATIVE},
    [FSIPLATE_PLATE_RIGIDITY] = {"rigidity", POSITIVE},
    [FSIPLATE_PLATE_ROTARY_INERTIA] = {"rotary inertia", NOT_NEGATIVE},
    [FSIPLATE_PLATE_TENSION] = {"tension", ANY},
    [FSIPLATE_PLATE_POISSON] = {"Poisson's ratio", RATIO},
    [FSIPLATE_PLATE_YOUNG] = {"Young's modulus", POSITIVE},
    [FSIPLATE_PLATE_THICKNESS] = {"thickness", POSITIVE},
    [FSIPLATE_PLATE_MATERIAL_DENSITY] = {"material density", NOT_NEGATIVE},
    [FSIPLATE_PLATE_YOUNG_ACROSS] = {"Young's modulus across the axis", POSITIVE},
    [FSIPLATE_PLATE_SHEAR_MODULUS] = {"shear modulus", POSITIVE},
};

const char *fp_constant_name(fsiplate_plate_constant constant) {
  return known[constant].name;
}

fsiplate_status fp_check_constant(const void *object, const char *plate,
                                  fsiplate_plate_constant constant, double value) {
  const struct {
    bool holds;
    const char *demand;
  } ranges[] = {[POSITIVE] = {value > 0, "finite and above 0"},
                [NOT_NEGATIVE] = {value >= 0, "finite and not negative"},
                [ANY] = {true, "finite"},
                [RATIO] = {value > -1 && value <= 0.5, "above -1 and at most 0.5"}};
  const range allowed = known[constant].allowed;
  FP_REQUIRE(object, isfinite(value) && ranges[allowed].holds,
             "the %s of plate \"%s\" must be %s, not %g", known[constant].name, plate,
             ranges[allowed].demand, value);
  return FSIPLATE_OK;
}

static void fill(double *constant, double value) {
  if (isnan(*constant))
    *constant = value;
}

/* E₂/E₁ and G/E₁, which are those of an isotropic material unless they are given. */
static void find_ratios(const double *c, double poisson, double *across, double *shear) {
  *across = c[FSIPLATE_PLATE_YOUNG_ACROSS] / c[FSIPLATE_PLATE_YOUNG];
  *shear = c[FSIPLATE_PLATE_SHEAR_MODULUS] / c[FSIPLATE_PLATE_YOUNG];
  fill(across, 1);
  fill(shear, 1 / (2 * (1 + poisson)));
}

/* Fills in those that are NaN and follow from the material, or have a default. */
static void complete_constants(double constants[FP_PLATE_CONSTANTS]) {
  const double h = constants[FSIPLATE_PLATE_THICKNESS], moment = h * h * h / 12;
  const double density = constants[FSIPLATE_PLATE_MATERIAL_DENSITY];
  const double poisson = constants[FSIPLATE_PLATE_POISSON];
  double across, shear;
  find_ratios(constants, poisson, &across, &shear);
  fill(&constants[FSIPLATE_PLATE_DENSITY], density * h);
  fill(&constants[FSIPLATE_PLATE_ROTARY_INERTIA], density * moment);
  fill(&constants[FSIPLATE_PLATE_ROTARY_INERTIA], 0);
  fill(&constants[FSIPLATE_PLATE_RIGIDITY],
       constants[FSIPLATE_PLATE_YOUNG] * moment / (1 - poisson * poisson * across));
  fill(&constants[FSIPLATE_PLATE_TENSION], 0);
}

/* What varies is given two values, to see whether the constant depends on it. */
double fp_plate_constant(const fp_plate *plate, fsiplate_plate_constant constant) {
  double trials[2][FP_PLATE_CONSTANTS];
  for (int trial = 0; trial < 2; trial++) {
    for (int i = 0; i < FP_PLATE_CONSTANTS; i++)
      trials[trial][i] = plate->varying[i].callback ? 0.2 + 0.1 * trial : plate->constants[i];
    complete_constants(trials[trial]);
  }
  return trials[0][constant] == trials[1][constant] ? trials[0][constant] : NAN;
}

bool fp_plate_has(const fp_plate *plate, fsiplate_plate_constant constant) {
  return !isnan(plate->constants[constant]) || plate->varying[constant].callback;
}

const char *fp_plate_beyond_split(const fp_plate *plate) {
  for (int i = 0; i < FP_PLATE_CONSTANTS; i++)
    if (plate->varying[i].callback)
      return "constants that vary with place";
  if (fp_plate_has(plate, FSIPLATE_PLATE_SHEAR_MODULUS))
    return "an orthotropic material";
  if (plate->constants[FSIPLATE_PLATE_TENSION] < 0)
    return "a compressive prestress";
  return plate->moment.callback ? "an actuator's moment" : NULL;
}

fsiplate_status fp_plate_check_material(const void *object, const fp_plate *plate) {
  double given[FP_PLATE_CONSTANTS]; /* any valid numbers will show what follows from them */
  for (int i = 0; i < FP_PLATE_CONSTANTS; i++)
    given[i] = fp_plate_has(plate, (fsiplate_plate_constant)i) ? 0.5 : NAN;
  complete_constants(given);
  FP_REQUIRE(object, !isnan(given[FSIPLATE_PLATE_DENSITY] + given[FSIPLATE_PLATE_RIGIDITY]),
             "plate \"%s\" lacks its density or its rigidity; set both, or its material",
             plate->name);
  const bool has_shear = fp_plate_has(plate, FSIPLATE_PLATE_SHEAR_MODULUS);
  FP_REQUIRE(object,
             has_shear ? !isnan(given[FSIPLATE_PLATE_YOUNG] + given[FSIPLATE_PLATE_POISSON])
                       : !fp_plate_has(plate, FSIPLATE_PLATE_YOUNG_ACROSS),
             "plate \"%s\" is orthotropic, so it needs Young's modulus along its axis, Poisson's "
             "ratio and the shear modulus",
             plate->name);
  return FSIPLATE_OK;
}

/* Where Poisson's ratio is not given it has no effect on w, and is taken as 0. */
static fsiplate_status make_section(const void *object, const fp_plate *plate,
                                    double c[FP_PLATE_CONSTANTS], fp_section *section) {
  double across, shear;
  for (int i = 0; i < FP_PLATE_CONSTANTS; i++)
    if (!isnan(c[i]))
      FP_TRY(fp_check_constant(object, plate->name, (fsiplate_plate_constant)i, c[i]));
  fill(&c[FSIPLATE_PLATE_POISSON], 0);
  const double poisson = c[FSIPLATE_PLATE_POISSON];
  find_ratios(c, poisson, &across, &shear);
  FP_REQUIRE(
      object, poisson * poisson * across < 1,
      "plate \"%s\" is no stable material, as its Poisson's ratio is too large for its two moduli",
      plate->name);
  complete_constants(c);
  FP_TRY(
      fp_check_constant(object, plate->name, FSIPLATE_PLATE_RIGIDITY, c[FSIPLATE_PLATE_RIGIDITY]));
  FP_TRY(fp_check_constant(object, plate->name, FSIPLATE_PLATE_DENSITY, c[FSIPLATE_PLATE_DENSITY]));
  fill(&c[FSIPLATE_PLATE_THICKNESS], 0);
  const double d = c[FSIPLATE_PLATE_RIGIDITY];
  *section = (fp_section){.density = c[FSIPLATE_PLATE_DENSITY],
                          .rotary_inertia = c[FSIPLATE_PLATE_ROTARY_INERTIA],
                          .tension = c[FSIPLATE_PLATE_TENSION],
                          .thickness = c[FSIPLATE_PLATE_THICKNESS],
                          .rigidity = {{d, d * poisson * across, 0},
                                       {d * poisson * across, d * across, 0},
                                       {0, 0, d * shear * (1 - poisson * poisson * across)}}};
  return FSIPLATE_OK;
}

fsiplate_status fp_sample_sections(const fp_plate *plate, const fsiplate_space *nodes, int region,
                                   fp_section *sections) {
  FP_SCOPE(scope, nodes);
  const fsiplate_mesh *mesh = nodes->mesh;
  fp_index *cells, count = 0;
  double(*centres)[3], *samples[FP_PLATE_CONSTANTS] = {0};
  FP_ARRAY(scope, cells, mesh->cell_count);
  FP_ARRAY(scope, centres, mesh->cell_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    if (nodes->regions->of_cell[cell] == region) {
      for (int k = 0; k < 3; k++)
        fp_add3(1.0 / 3, mesh->points[fp_mesh_cell(mesh, cell)[k]], centres[count]);
      cells[count++] = cell;
    }
  for (int i = 0; i < FP_PLATE_CONSTANTS; i++)
    if (plate->varying[i].callback) {
      FP_ARRAY(scope, samples[i], count);
      FP_TRY(fp_prefix_message(
          nodes, fp_function_sample(nodes, plate->varying[i], 0, count, *centres, 1, samples[i]),
          "the %s of plate \"%s\"", known[i].name, plate->name));
    }
  double thinnest = INFINITY;
  for (fp_index k = 0; k < count; k++) {
    double constants[FP_PLATE_CONSTANTS];
    for (int i = 0; i < FP_PLATE_CONSTANTS; i++)
      constants[i] = samples[i] ? samples[i][k] : plate->constants[i];
    FP_TRY(fp_prefix_message(nodes, make_section(nodes, plate, constants, &sections[cells[k]]),
                             "at (%g, %g, %g)", centres[k][0], centres[k][1], centres[k][2]));
    thinnest = fmin(thinnest, sections[cells[k]].thickness);
  }
  if (count > 0 && thinnest > thickest_share * sqrt(plate->area))
    fp_warn(nodes,
            "plate \"%s\" is too thick for thin-plate theory, which makes it far too stiff: it is "
            "%.3g thick, and about %.3g wide; check the thickness's unit and the mesh's scale",
            plate->name, thinnest, sqrt(plate->area));
  return FSIPLATE_OK;
}
