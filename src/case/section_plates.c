/* The sections of a case that describe plates, their edges and the forces on them. */
#include "sections.h"

static const char *const edges[] = {[FSIPLATE_EDGE_HINGED] = "hinged",
                                    [FSIPLATE_EDGE_CLAMPED] = "clamped",
                                    [FSIPLATE_EDGE_FREE] = "free",
                                    [FSIPLATE_EDGE_SYMMETRY] = "symmetry",
                                    NULL};
static const char *const elements[] = {[FSIPLATE_ELEMENT_AUTO] = "auto",
                                       [FSIPLATE_ELEMENT_SPLIT] = "split",
                                       [FSIPLATE_ELEMENT_KIRCHHOFF] = "kirchhoff",
                                       NULL};

static const struct {
  const char *key;
  case_range range;
} constants[CASE_PLATE_CONSTANTS] = {
    [FSIPLATE_PLATE_DENSITY] = {"density", CASE_NOT_NEGATIVE},
    [FSIPLATE_PLATE_RIGIDITY] = {"rigidity", CASE_POSITIVE},
    [FSIPLATE_PLATE_ROTARY_INERTIA] = {"rotary_inertia", CASE_NOT_NEGATIVE},
    [FSIPLATE_PLATE_TENSION] = {"tension", CASE_ANY},
    [FSIPLATE_PLATE_POISSON] = {"poisson", CASE_ANY},
    [FSIPLATE_PLATE_YOUNG] = {"young", CASE_POSITIVE},
    [FSIPLATE_PLATE_THICKNESS] = {"thickness", CASE_POSITIVE},
    [FSIPLATE_PLATE_MATERIAL_DENSITY] = {"material_density", CASE_NOT_NEGATIVE},
    [FSIPLATE_PLATE_YOUNG_ACROSS] = {"young_across", CASE_POSITIVE},
    [FSIPLATE_PLATE_SHEAR_MODULUS] = {"shear_modulus", CASE_POSITIVE},
};

static bool read_constants(case_source from, case_plate *plate) {
  static const char *const direct[] = {"density", "rigidity", "rotary_inertia", NULL};
  static const char *const material[] = {"young",        "thickness",     "material_density",
                                         "young_across", "shear_modulus", NULL};
  static const char *const needs[][5] = {{"density", "rigidity"},
                                         {"young", "poisson", "thickness", "material_density"}};
  const char *remedy =
      "give either density and rigidity (and rotary_inertia and poisson, if any), or "
      "young, poisson, thickness and material_density";
  const char *of_material = case_first_given(from, material);
  CASE_TRY(case_exclude(from, case_first_given(from, direct), of_material, remedy));
  for (const char *const *key = needs[of_material != NULL]; *key; key++)
    CASE_TRY(case_require(from, *key, remedy));
  for (int i = 0; i < CASE_PLATE_CONSTANTS; i++)
    CASE_TRY(case_get_property(from, constants[i].key, constants[i].range, &plate->constants[i]));
  return true;
}

static bool read_direction(case_source from, const char *key, const double **direction) {
  if (!case_find_entry(from.section, key))
    return true;
  double *numbers = case_allocate(from.document->session, 3, sizeof *numbers);
  *direction = numbers;
  return case_get_numbers(from, key, CASE_ANY, 3, numbers);
}

bool case_read_plate(case_source from, case_plate *plate) {
  static const struct {
    const char *key;
    fsiplate_field field;
  } initial[CASE_PLATE_FIELDS] = {{"w0", FSIPLATE_FIELD_DISPLACEMENT},
                                  {"z0", FSIPLATE_FIELD_CURVATURE},
                                  {"wt0", FSIPLATE_FIELD_PLATE_VELOCITY},
                                  {"zt0", FSIPLATE_FIELD_CURVATURE_RATE}};
  *plate = (case_plate){.where = from.section->where, .name = from.section->name};
  CASE_TRY(read_constants(from, plate));
  int edge = FSIPLATE_EDGE_HINGED, element = FSIPLATE_ELEMENT_AUTO;
  CASE_TRY(case_get_choice(from, "element", elements, &element));
  plate->element = (fsiplate_element)element;
  CASE_TRY(case_get_choice(from, "edge", edges, &edge));
  plate->edge = (fsiplate_edge)edge;
  CASE_TRY(case_exclude(from, "z0", "w0", "keep one, as the other follows from it"));
  CASE_TRY(case_exclude(from, "zt0", "wt0", "keep one, as the other follows from it"));
  for (int i = 0; i < CASE_PLATE_FIELDS; i++) {
    plate->initial[i].field = initial[i].field;
    CASE_TRY(case_get_scalar(from, initial[i].key, &plate->initial[i].formula));
  }
  case_get_path(from, "mesh", &plate->mesh);
  return read_direction(from, "axis", &plate->axis) &&
         read_direction(from, "normal", &plate->normal) &&
         case_get_scalar(from, "load", &plate->load) &&
         case_get_scalar(from, "moment", &plate->moment);
}

bool case_read_edge(case_source from, case_edge *edge) {
  *edge = (case_edge){.where = from.section->where, .name = from.section->name};
  int kind = 0;
  CASE_TRY(case_require(from, "type", "add hinged, clamped, free or symmetry"));
  CASE_TRY(case_get_choice(from, "type", edges, &kind));
  edge->kind = (fsiplate_edge)kind;
  CASE_TRY(case_get_property(from, "where", CASE_ANY, &edge->place));
  if (edge->place.is_given && !case_field_function(&edge->place.formula))
    return CASE_REFUSE(from.document->session,
                       "%s must depend on x, y or z, as in 'x < 1e-9'; for the whole rim, give the "
                       "plate an 'edge'",
                       case_find_entry(from.section, "where")->where);
  return true;
}

bool case_read_force(case_source from, case_force *force) {
  *force = (case_force){.where = from.section->where};
  return case_require(from, "point", "add its coordinates, as in 'point = 0.5 0.5 1'") &&
         case_require(from, "value", "add the force along the plate's normal") &&
         case_get_numbers(from, "point", CASE_ANY, 3, force->point) &&
         case_get_scalar(from, "value", &force->value);
}
