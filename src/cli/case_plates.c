/* The sections of a case that describe plates, their edges and the forces on them. */
#include "case.h"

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
  cli_range range;
} constants[CLI_PLATE_CONSTANTS] = {
    [FSIPLATE_PLATE_DENSITY] = {"density", CLI_NOT_NEGATIVE},
    [FSIPLATE_PLATE_RIGIDITY] = {"rigidity", CLI_POSITIVE},
    [FSIPLATE_PLATE_ROTARY_INERTIA] = {"rotary_inertia", CLI_NOT_NEGATIVE},
    [FSIPLATE_PLATE_TENSION] = {"tension", CLI_ANY},
    [FSIPLATE_PLATE_POISSON] = {"poisson", CLI_ANY},
    [FSIPLATE_PLATE_YOUNG] = {"young", CLI_POSITIVE},
    [FSIPLATE_PLATE_THICKNESS] = {"thickness", CLI_POSITIVE},
    [FSIPLATE_PLATE_MATERIAL_DENSITY] = {"material_density", CLI_NOT_NEGATIVE},
    [FSIPLATE_PLATE_YOUNG_ACROSS] = {"young_across", CLI_POSITIVE},
    [FSIPLATE_PLATE_SHEAR_MODULUS] = {"shear_modulus", CLI_POSITIVE},
};

static bool read_constants(cli_source from, cli_plate *plate) {
  static const char *const direct[] = {"density", "rigidity", "rotary_inertia", NULL};
  static const char *const material[] = {"young",        "thickness",     "material_density",
                                         "young_across", "shear_modulus", NULL};
  static const char *const needs[][5] = {{"density", "rigidity"},
                                         {"young", "poisson", "thickness", "material_density"}};
  const char *remedy =
      "give either density and rigidity (and rotary_inertia and poisson, if any), or "
      "young, poisson, thickness and material_density";
  const char *of_material = cli_first_given(from, material);
  CLI_TRY(cli_exclude(from, cli_first_given(from, direct), of_material, remedy));
  for (const char *const *key = needs[of_material != NULL]; *key; key++)
    CLI_TRY(cli_require(from, *key, remedy));
  for (int i = 0; i < CLI_PLATE_CONSTANTS; i++)
    CLI_TRY(cli_get_property(from, constants[i].key, constants[i].range, &plate->constants[i]));
  return true;
}

static bool read_direction(cli_source from, const char *key, const double **direction) {
  if (!cli_find_entry(from.section, key))
    return true;
  double *numbers = cli_allocate(from.document->session, 3, sizeof *numbers);
  *direction = numbers;
  return cli_get_numbers(from, key, CLI_ANY, 3, numbers);
}

bool cli_read_plate(cli_source from, cli_plate *plate) {
  static const struct {
    const char *key;
    fsiplate_field field;
  } initial[CLI_PLATE_FIELDS] = {{"w0", FSIPLATE_FIELD_DISPLACEMENT},
                                 {"z0", FSIPLATE_FIELD_CURVATURE},
                                 {"wt0", FSIPLATE_FIELD_PLATE_VELOCITY},
                                 {"zt0", FSIPLATE_FIELD_CURVATURE_RATE}};
  *plate = (cli_plate){.where = from.section->where, .name = from.section->name};
  CLI_TRY(read_constants(from, plate));
  int edge = FSIPLATE_EDGE_HINGED, element = FSIPLATE_ELEMENT_AUTO;
  CLI_TRY(cli_get_choice(from, "element", elements, &element));
  plate->element = (fsiplate_element)element;
  CLI_TRY(cli_get_choice(from, "edge", edges, &edge));
  plate->edge = (fsiplate_edge)edge;
  CLI_TRY(cli_exclude(from, "z0", "w0", "keep one, as the other follows from it"));
  CLI_TRY(cli_exclude(from, "zt0", "wt0", "keep one, as the other follows from it"));
  for (int i = 0; i < CLI_PLATE_FIELDS; i++) {
    plate->initial[i].field = initial[i].field;
    CLI_TRY(cli_get_scalar(from, initial[i].key, &plate->initial[i].formula));
  }
  cli_get_path(from, "mesh", &plate->mesh);
  return read_direction(from, "axis", &plate->axis) &&
         read_direction(from, "normal", &plate->normal) &&
         cli_get_scalar(from, "load", &plate->load) &&
         cli_get_scalar(from, "moment", &plate->moment);
}

bool cli_read_edge(cli_source from, cli_edge *edge) {
  *edge = (cli_edge){.where = from.section->where, .name = from.section->name};
  int kind = 0;
  CLI_TRY(cli_require(from, "type", "add hinged, clamped, free or symmetry"));
  CLI_TRY(cli_get_choice(from, "type", edges, &kind));
  edge->kind = (fsiplate_edge)kind;
  CLI_TRY(cli_get_property(from, "where", CLI_ANY, &edge->place));
  if (edge->place.is_given && !cli_field_function(&edge->place.formula))
    return CLI_REFUSE(from.document->session,
                      "%s must depend on x, y or z, as in 'x < 1e-9'; for the whole rim, give the "
                      "plate an 'edge'",
                      cli_find_entry(from.section, "where")->where);
  return true;
}

bool cli_read_force(cli_source from, cli_force *force) {
  *force = (cli_force){.where = from.section->where};
  return cli_require(from, "point", "add its coordinates, as in 'point = 0.5 0.5 1'") &&
         cli_require(from, "value", "add the force along the plate's normal") &&
         cli_get_numbers(from, "point", CLI_ANY, 3, force->point) &&
         cli_get_scalar(from, "value", &force->value);
}

bool cli_has_material(const cli_case *settings) {
  for (int i = 0; i < settings->plate_count; i++)
    if (settings->plates[i].constants[FSIPLATE_PLATE_THICKNESS].is_given)
      return true;
  return false;
}
