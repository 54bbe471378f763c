/* Describing the plates. */
#include "model/problem.h"

#include "base/point.h"
#include "mesh/slit.h"
#include "plate/material.h"

#include <string.h>

/* Finds the faces on each side, and in `all` those of both. */
static fsiplate_status find_sides(fsiplate_problem *problem, fp_plate *plate,
                                  const fp_patch **all) {
  const fp_patch *sides[FP_SIDES] = {NULL};
  FP_TRY(fp_mesh_find_patch(problem->mesh, plate->name, all));
  sides[FP_BEHIND] = *all;
  if ((*all)->shape == FSIPLATE_PATCH_INTERIOR) {
    FP_TRY(fp_prefix_message(problem, fp_patch_two_sides(problem, problem->mesh, *all, sides),
                             "patch \"%s\" cannot carry a plate", plate->name));
    FP_TRY(fp_patch_both_sides(problem, problem->mesh, *all, all));
  }
  plate->patch = sides[FP_BEHIND];
  plate->front = sides[FP_FRONT];
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_add_plate(fsiplate_problem *problem, const char *patch) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_POINTER(problem, patch);
  fp_plate plate = {.name = patch};
  const fp_patch *faces;
  for (int i = 0; i < FP_PLATE_CONSTANTS; i++)
    plate.constants[i] = NAN;
  FP_TRY(find_sides(problem, &plate, &faces));
  FP_REQUIRE(problem,
             plate.patch->shape == FSIPLATE_PATCH_PLANAR || fp_is_distributed(problem->partition),
             "patch \"%s\" is not planar, so it cannot carry a plate; give each flat part of a "
             "curved or folded surface a patch of its own",
             patch);
  FP_RESIZE(problem, problem->plates, problem->plate_count + 1);
  FP_TRY(fp_problem_claim(problem, faces, &plate.name));
  problem->plates[problem->plate_count++] = plate;
  return FSIPLATE_OK;
}

fsiplate_status fp_problem_find_plate(const fsiplate_problem *problem, const char *name,
                                      fp_plate **plate) {
  FP_REQUIRE(problem, name, "the plate's patch is NULL");
  const fp_patch *patch;
  FP_TRY(fp_mesh_find_patch(problem->mesh, name, &patch));
  *plate = fp_problem_plate_on(problem, patch);
  FP_REQUIRE(problem, *plate, "patch \"%s\" has no plate; add one with fsiplate_problem_add_plate",
             name);
  return FSIPLATE_OK;
}

static void set_constant(fp_plate *plate, fsiplate_plate_constant constant, double value) {
  plate->constants[constant] = value;
  plate->varying[constant] = (fp_function){0};
}

fsiplate_status fsiplate_problem_set_plate_constant(fsiplate_problem *problem, const char *patch,
                                                    fsiplate_plate_constant constant,
                                                    double value) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_ENUM(problem, constant, FP_PLATE_CONSTANTS - 1);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  FP_TRY(fp_check_constant(problem, patch, constant, value));
  set_constant(plate, constant, value);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_vary_plate_constant(fsiplate_problem *problem, const char *patch,
                                                     fsiplate_plate_constant constant,
                                                     fsiplate_field_fn function, void *user) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_ENUM(problem, constant, FP_PLATE_CONSTANTS - 1);
  FP_REQUIRE_POINTER(problem, function);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  plate->constants[constant] = NAN;
  plate->varying[constant] = (fp_function){function, user};
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_get_plate_constant(const fsiplate_problem *problem,
                                                    const char *patch,
                                                    fsiplate_plate_constant constant,
                                                    double *value) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_ENUM(problem, constant, FP_PLATE_CONSTANTS - 1);
  FP_REQUIRE_POINTER(problem, value);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  const double found = fp_plate_constant(plate, constant);
  FP_REQUIRE(problem, !isnan(found),
             "the %s of plate \"%s\" has not been set, or varies with place",
             fp_constant_name(constant), patch);
  *value = found;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_material(fsiplate_problem *problem, const char *patch,
                                                    double young, double poisson, double thickness,
                                                    double density) {
  FP_REQUIRE_OPEN(problem);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  const struct {
    fsiplate_plate_constant constant;
    double value;
  } given[] = {{FSIPLATE_PLATE_YOUNG, young},
               {FSIPLATE_PLATE_THICKNESS, thickness},
               {FSIPLATE_PLATE_MATERIAL_DENSITY, density},
               {FSIPLATE_PLATE_POISSON, poisson}};
  const fsiplate_plate_constant derived[] = {FSIPLATE_PLATE_RIGIDITY, FSIPLATE_PLATE_DENSITY,
                                             FSIPLATE_PLATE_ROTARY_INERTIA};
  fp_plate changed = *plate;
  for (int i = 0; i < FP_COUNT(given); i++) {
    FP_TRY(fp_check_constant(problem, patch, given[i].constant, given[i].value));
    set_constant(&changed, given[i].constant, given[i].value);
  }
  for (int i = 0; i < FP_COUNT(derived); i++) {
    set_constant(&changed, derived[i], NAN);
    const double value = fp_plate_constant(&changed, derived[i]);
    if (!isnan(value))
      FP_TRY(fp_check_constant(problem, patch, derived[i], value));
  }
  *plate = changed;
  return FSIPLATE_OK;
}

static fsiplate_status check_direction(const fsiplate_problem *problem, const char *patch,
                                       const char *name, const double direction[3]) {
  FP_REQUIRE(problem, isnormal(fp_dot3(direction, direction)),
             "the %s of plate \"%s\" must be finite and not zero", name, patch);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_axis(fsiplate_problem *problem, const char *patch,
                                                const double axis[3]) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_POINTER(problem, axis);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  FP_TRY(check_direction(problem, patch, "axis", axis));
  memcpy(plate->axis, axis, sizeof plate->axis);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_normal(fsiplate_problem *problem, const char *patch,
                                                  const double normal[3]) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_POINTER(problem, normal);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  FP_TRY(check_direction(problem, patch, "normal", normal));
  const fp_patch *behind = plate->patch;
  const double cosine = fp_dot3(normal, behind->normal) / fp_length3(normal);
  FP_REQUIRE(problem, behind->face_count == 0 || (plate->front ? fabs(cosine) : cosine) > 0.1,
             "the normal of plate \"%s\" must point %s, which is about (%.3g, %.3g, %.3g)", patch,
             plate->front ? "along or against that of its patch" : "out of the fluid",
             behind->normal[0], behind->normal[1], behind->normal[2]);
  if (cosine < 0) {
    plate->patch = plate->front;
    plate->front = behind;
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_element(fsiplate_problem *problem, const char *patch,
                                                   fsiplate_element element) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_ENUM(problem, element, FSIPLATE_ELEMENT_KIRCHHOFF);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  plate->element = element;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_moment(fsiplate_problem *problem, const char *patch,
                                                  fsiplate_field_fn moment, void *user) {
  FP_REQUIRE_OPEN(problem);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  plate->moment = (fp_function){moment, user};
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_add_point_force(fsiplate_problem *problem, const double point[3],
                                                 fsiplate_field_fn force, void *user) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_POINTER(problem, point);
  FP_REQUIRE_POINTER(problem, force);
  FP_REQUIRE(problem, isfinite(point[0] + point[1] + point[2]),
             "the point of a force must be finite");
  FP_RESIZE(problem, problem->forces, problem->force_count + 1);
  problem->forces[problem->force_count++] =
      (fp_point_force){{point[0], point[1], point[2]}, {force, user}};
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_load(fsiplate_problem *problem, const char *patch,
                                                fsiplate_field_fn load, void *user) {
  FP_REQUIRE_OPEN(problem);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  plate->load = (fp_function){load, user};
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_plate_mesh(fsiplate_problem *problem, const char *patch,
                                                fsiplate_mesh *triangles) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_SIBLING(problem, triangles);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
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
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  FP_REQUIRE(problem, !function || !plate->initial[alternatives[field]].callback,
             "plate \"%s\" is given an initial value of both w and z, or of both their rates; give "
             "one, as the other follows from it",
             patch);
  plate->initial[field] = (fp_function){function, user};
  return FSIPLATE_OK;
}
