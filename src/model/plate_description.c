/* Describing the plates. */
#include "model/problem.h"

#include <math.h>

static const char *const constant_names[FP_PLATE_CONSTANTS] = {
    [FSIPLATE_PLATE_DENSITY] = "density",
    [FSIPLATE_PLATE_RIGIDITY] = "rigidity",
    [FSIPLATE_PLATE_ROTARY_INERTIA] = "rotary inertia",
    [FSIPLATE_PLATE_TENSION] = "tension"};

fsiplate_status fsiplate_problem_add_plate(fsiplate_problem *problem, const char *patch) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_POINTER(problem, patch);
  fp_plate plate = {.name = patch};
  plate.constants[FSIPLATE_PLATE_DENSITY] = plate.constants[FSIPLATE_PLATE_RIGIDITY] = -1;
  FP_TRY(fp_problem_find_patch(problem, patch, &plate.patch));
  FP_REQUIRE(problem,
             plate.patch->shape == FSIPLATE_PATCH_PLANAR || fp_is_distributed(problem->partition),
             "patch \"%s\" is not planar, so it cannot carry a plate; give each flat part of a "
             "curved or folded surface a patch of its own",
             patch);
  FP_RESIZE(problem, problem->plates, problem->plate_count + 1);
  FP_TRY(fp_problem_claim(problem, plate.patch, &plate.name));
  problem->plates[problem->plate_count++] = plate;
  return FSIPLATE_OK;
}

static fsiplate_status find_plate(const fsiplate_problem *problem, const char *name,
                                  fp_plate **plate) {
  FP_REQUIRE(problem, name, "the plate's patch is NULL");
  const fp_patch *patch;
  FP_TRY(fp_mesh_find_patch(problem->mesh, name, &patch));
  for (int i = 0; i < problem->plate_count; i++)
    if (problem->plates[i].patch == patch) {
      *plate = &problem->plates[i];
      return FSIPLATE_OK;
    }
  return FP_FAIL(problem, FSIPLATE_ERROR_INPUT,
                 "patch \"%s\" has no plate; add one with fsiplate_problem_add_plate", name);
}

static fsiplate_status check_constant(const fsiplate_problem *problem, const char *patch,
                                      const char *name, double value, bool may_be_zero) {
  FP_REQUIRE(problem, isfinite(value) && (value > 0 || (may_be_zero && value == 0)),
             "the %s of plate \"%s\" must be finite and %s, not %g", name, patch,
             may_be_zero ? "not negative" : "above 0", value);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_constant(fsiplate_problem *problem, const char *patch,
                                                    fsiplate_plate_constant constant,
                                                    double value) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_ENUM(problem, constant, FSIPLATE_PLATE_TENSION);
  fp_plate *plate;
  FP_TRY(find_plate(problem, patch, &plate));
  FP_TRY(check_constant(problem, patch, constant_names[constant], value,
                        constant != FSIPLATE_PLATE_RIGIDITY));
  plate->constants[constant] = value;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_get_plate_constant(const fsiplate_problem *problem,
                                                    const char *patch,
                                                    fsiplate_plate_constant constant,
                                                    double *value) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_ENUM(problem, constant, FSIPLATE_PLATE_TENSION);
  FP_REQUIRE_POINTER(problem, value);
  fp_plate *plate;
  FP_TRY(find_plate(problem, patch, &plate));
  FP_REQUIRE(problem, plate->constants[constant] >= 0, "the %s of plate \"%s\" has not been set",
             constant_names[constant], patch);
  *value = plate->constants[constant];
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_material(fsiplate_problem *problem, const char *patch,
                                                    double young, double poisson, double thickness,
                                                    double density) {
  FP_REQUIRE_OPEN(problem);
  fp_plate *plate;
  FP_TRY(find_plate(problem, patch, &plate));
  FP_TRY(check_constant(problem, patch, "Young's modulus", young, false));
  FP_TRY(check_constant(problem, patch, "thickness", thickness, false));
  FP_TRY(check_constant(problem, patch, "material density", density, true));
  FP_REQUIRE(problem, poisson > -1 && poisson <= 0.5,
             "the Poisson's ratio of plate \"%s\" must be above -1 and at most 0.5, not %g", patch,
             poisson);
  const double moment = thickness * thickness * thickness / 12;
  const double rigidity = young * moment / (1 - poisson * poisson);
  FP_TRY(check_constant(problem, patch, "rigidity", rigidity, false));
  FP_TRY(check_constant(problem, patch, "inertia", density * fmax(thickness, moment), true));
  plate->constants[FSIPLATE_PLATE_DENSITY] = density * thickness;
  plate->constants[FSIPLATE_PLATE_ROTARY_INERTIA] = density * moment;
  plate->constants[FSIPLATE_PLATE_RIGIDITY] = rigidity;
  plate->thickness = thickness;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_edge(fsiplate_problem *problem, const char *patch,
                                                fsiplate_edge edge) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_ENUM(problem, edge, FSIPLATE_EDGE_CLAMPED);
  fp_plate *plate;
  FP_TRY(find_plate(problem, patch, &plate));
  plate->edge = edge;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_load(fsiplate_problem *problem, const char *patch,
                                                fsiplate_field_fn load, void *user) {
  FP_REQUIRE_OPEN(problem);
  fp_plate *plate;
  FP_TRY(find_plate(problem, patch, &plate));
  plate->load = (fp_function){load, user};
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_mesh(fsiplate_problem *problem, const char *patch,
                                                fsiplate_mesh *triangles) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_SIBLING(problem, triangles);
  fp_plate *plate;
  FP_TRY(find_plate(problem, patch, &plate));
  FP_REQUIRE(problem, triangles->dimension == 2,
             "the mesh of plate \"%s\" must have triangles, not tetrahedra", patch);
  FP_TRY(fp_keep(problem, triangles));
  fp_drop(problem, plate->mesh);
  plate->mesh = triangles;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_initial(fsiplate_problem *problem, const char *patch,
                                             fsiplate_field field, fsiplate_field_fn function,
                                             void *user) {
  static const fsiplate_field alternatives[FP_FIELDS] = {
      [FSIPLATE_FIELD_DISPLACEMENT] = FSIPLATE_FIELD_CURVATURE,
      [FSIPLATE_FIELD_CURVATURE] = FSIPLATE_FIELD_DISPLACEMENT,
      [FSIPLATE_FIELD_PLATE_VELOCITY] = FSIPLATE_FIELD_CURVATURE_RATE,
      [FSIPLATE_FIELD_CURVATURE_RATE] = FSIPLATE_FIELD_PLATE_VELOCITY,
  };
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_ENUM(problem, field, FSIPLATE_FIELD_TRACTION);
  FP_REQUIRE(problem, field != FSIPLATE_FIELD_PRESSURE && field != FSIPLATE_FIELD_TRACTION,
             "pressure and traction follow from the motion, and take no initial value");
  if (field == FSIPLATE_FIELD_VELOCITY) {
    FP_REQUIRE(problem, !patch, "the fluid's initial velocity belongs to no patch; pass NULL");
    problem->initial_velocity = (fp_function){function, user};
    return FSIPLATE_OK;
  }
  fp_plate *plate;
  FP_TRY(find_plate(problem, patch, &plate));
  FP_REQUIRE(problem, !function || !plate->initial[alternatives[field]].callback,
             "plate \"%s\" is given an initial value of both w and z, or of both their rates; give "
             "one, as the other follows from it",
             patch);
  plate->initial[field] = (fp_function){function, user};
  return FSIPLATE_OK;
}
