/* How each edge of a plate's rim is held, and which element that needs. */
#include "base/point.h"
#include "plate/material.h"
#include "plate/mesh.h"

static const char *const edge_names[] = {[FSIPLATE_EDGE_HINGED] = "hinged",
                                         [FSIPLATE_EDGE_CLAMPED] = "clamped",
                                         [FSIPLATE_EDGE_FREE] = "free",
                                         [FSIPLATE_EDGE_SYMMETRY] = "symmetry"};

typedef struct {
  fp_plate_mesh *self;
  const fp_plate_surroundings *around;
  const fsiplate_mesh *mesh;
  double *triangles; /* at each node, in all parts */
  fp_index count;
  fp_index *edges;             /* the middle nodes of the rim's edges */
  const fp_rim_piece **pieces; /* that claim them, or NULL */
} rim;

#define AT(point) (point)[0], (point)[1], (point)[2]

/* An edge is on the rim if only one triangle has it, in any part. */
static fsiplate_status list_edges(void *owner, rim *all) {
  const fsiplate_mesh *mesh = all->mesh;
  FP_ARRAY(owner, all->triangles, mesh->node_count);
  FP_ARRAY(owner, all->edges, mesh->node_count);
  FP_ARRAY(owner, all->pieces, mesh->node_count);
  for (int64_t k = 0; k < (int64_t)6 * mesh->cell_count; k++)
    all->triangles[mesh->cells[k]]++;
  FP_TRY(fp_plate_mesh_sum(all->self, all->triangles));
  for (fp_index node = mesh->vertex_count; node < mesh->node_count; node++)
    if (all->triangles[node] == 1)
      all->edges[all->count++] = node;
  return FSIPLATE_OK;
}

/* Sets `matches` to something other than 0 for each edge of a piece. */
static fsiplate_status match_piece(const rim *all, const fp_rim_piece *piece, double *matches) {
  FP_SCOPE(scope, all->self);
  const fsiplate_mesh *mesh = all->mesh, *fluid = all->self->partition->mesh;
  double(*middles)[3];
  bool *on_patch;
  FP_ARRAY(scope, middles, all->count);
  FP_ARRAY(scope, on_patch, fluid->node_count);
  for (fp_index f = 0; piece->patch && f < piece->patch->face_count; f++)
    for (int a = 3; a < 6; a++)
      on_patch[fp_mesh_face_node(fluid, piece->patch->faces[f], a)] = true;
  for (fp_index i = 0; i < all->count; i++) {
    const fp_index node = all->edges[i], *ends = mesh->edges[node - mesh->vertex_count];
    const fp_index *ids = all->self->vertex_ids;
    fp_add3(1, mesh->points[node], middles[i]);
    matches[i] = piece->curve ? fp_curve_has(piece->curve, ids[ends[0]], ids[ends[1]])
                              : on_patch[all->self->fluid_nodes[node]];
  }
  if (!piece->where.callback)
    return FSIPLATE_OK;
  return fp_prefix_message(
      mesh, fp_function_sample(mesh, piece->where, 0, all->count, *middles, 1, matches),
      "edge \"%s\"", piece->name);
}

static fsiplate_status claim_edges(const rim *all, const fp_rim_piece *piece) {
  FP_SCOPE(scope, all->self);
  double *matches;
  bool any = false;
  FP_ARRAY(scope, matches, all->count);
  FP_TRY(match_piece(all, piece, matches));
  for (fp_index i = 0; i < all->count; i++) {
    if (matches[i] == 0)
      continue;
    FP_REQUIRE(scope, !all->pieces[i],
               "the edges \"%s\" and \"%s\" both claim the rim at (%g, %g, %g); narrow one of them",
               all->pieces[i]->name, piece->name, AT(all->mesh->points[all->edges[i]]));
    all->pieces[i] = piece;
    any = true;
  }
  FP_REQUIRE(scope, any, "edge \"%s\" matches no part of a plate's rim; %s", piece->name,
             piece->where.callback
                 ? "its function is tested at the middle of each edge of the mesh, so allow for "
                   "rounding"
                 : "name a curve or a patch that shares edges of the mesh with the rim");
  return FSIPLATE_OK;
}

/* The faces of other surfaces at a node. */
static fp_contacts find_contacts(const rim *all, fp_index node) {
  const fp_index fluid_node = all->self->fluid_nodes[node];
  if (fluid_node < 0)
    return (fp_contacts){0};
  fp_contacts contacts = all->around->contacts[fluid_node];
  contacts.solid -= all->triangles[node];
  return contacts;
}

static fsiplate_status set_conditions(const rim *all) {
  fp_plate_mesh *self = all->self;
  for (fp_index i = 0; i < all->count; i++) {
    const fp_index node = all->edges[i];
    const fp_plate *plate = fp_plate_at(self, node);
    const fsiplate_edge edge = all->pieces[i] ? all->pieces[i]->edge : plate->edge;
    self->on_rim[node] = true;
    self->edges[node] = edge;
    FP_REQUIRE(
        self, fp_edge_holds_w(edge) || find_contacts(all, node).solid == 0,
        "plate \"%s\" has a %s edge that runs along a wall or another plate at (%g, %g, %g), "
        "where the fluid cannot follow it; %s",
        plate->name, edge_names[edge], AT(all->mesh->points[node]),
        edge == FSIPLATE_EDGE_FREE ? "clamp or hinge it there, or leave a gap of fluid"
                                   : "make the plane of symmetry a slip boundary");
  }
  return FSIPLATE_OK;
}

/* Marks the nodes of the rim's edges that pass a test, in all parts. */
static fsiplate_status mark_edges(const rim *all, bool (*test)(fsiplate_edge), bool *marks) {
  FP_SCOPE(scope, all->self);
  double *counts;
  FP_ARRAY(scope, counts, all->mesh->node_count);
  for (fp_index i = 0; i < all->count; i++) {
    const fp_index node = all->edges[i], *ends = all->mesh->edges[node - all->mesh->vertex_count];
    if (!test || test(all->self->edges[node]))
      counts[node] = counts[ends[0]] = counts[ends[1]] = 1;
  }
  FP_TRY(fp_plate_mesh_sum(all->self, counts));
  for (fp_index node = 0; node < all->mesh->node_count; node++)
    marks[node] = counts[node] > 0;
  return FSIPLATE_OK;
}

static bool is_clamped(fsiplate_edge edge) {
  return edge == FSIPLATE_EDGE_CLAMPED;
}

static fsiplate_status hold_nodes(const rim *all) {
  fp_plate_mesh *self = all->self;
  FP_TRY(mark_edges(all, NULL, self->on_rim));
  FP_TRY(mark_edges(all, fp_edge_holds_w, self->held));
  FP_TRY(mark_edges(all, is_clamped, self->clamped));
  for (fp_index node = 0; node < all->mesh->node_count; node++) {
    const fp_contacts contacts = find_contacts(all, node);
    const bool is_inner_edge = node >= all->mesh->vertex_count && !self->on_rim[node];
    FP_REQUIRE(
        self, !is_inner_edge || contacts.solid == 0 || !all->around->has_inner_surfaces,
        "another plate or a baffle crosses or meets plate \"%s\" at (%g, %g, %g); plates may "
        "meet only along their rims, so cut it into two patches there",
        fp_plate_at(self, node)->name, AT(all->mesh->points[node]));
    self->held[node] |=
        contacts.solid > 0 || (!self->on_rim[node] && contacts.open + contacts.slip > 0);
  }
  return FSIPLATE_OK;
}

/* The split has one condition all round, which is hinged or clamped. */
static fsiplate_status choose_element(const rim *all, int index) {
  fp_plate_mesh *self = all->self;
  const fp_plate *plate = &self->plates[index];
  const double *bent = NULL; /* a place where the edge's own condition involves Poisson's ratio */
  const char *need = fp_plate_beyond_split(plate);
  bool seen[FP_COUNT(edge_names)] = {false};
  for (fp_index i = 0; i < all->count; i++) {
    const fsiplate_edge edge = self->edges[all->edges[i]];
    if (fp_plate_at(self, all->edges[i]) != plate)
      continue;
    seen[edge] = true;
    if (edge == FSIPLATE_EDGE_FREE || edge == FSIPLATE_EDGE_HINGED)
      bent = all->mesh->points[all->edges[i]];
  }
  if (seen[FSIPLATE_EDGE_FREE] || seen[FSIPLATE_EDGE_SYMMETRY])
    need = "a free or symmetry edge";
  else if (seen[FSIPLATE_EDGE_HINGED] && seen[FSIPLATE_EDGE_CLAMPED])
    need = "both hinged and clamped edges";
  FP_REQUIRE(self, !need || plate->element != FSIPLATE_ELEMENT_SPLIT,
             "plate \"%s\" has %s, which the split element lacks; choose the kirchhoff element",
             plate->name, need);
  self->is_kirchhoff[index] = need || plate->element == FSIPLATE_ELEMENT_KIRCHHOFF;
  if (!self->is_kirchhoff[index] || fp_plate_has(plate, FSIPLATE_PLATE_POISSON))
    return FSIPLATE_OK;
  FP_REQUIRE(self, !bent,
             "plate \"%s\" has a free or hinged edge at (%g, %g, %g), so it needs its Poisson's "
             "ratio; give that beside its rigidity",
             plate->name, AT(bent));
  FP_REQUIRE(self, !plate->varying[FSIPLATE_PLATE_RIGIDITY].callback,
             "the rigidity of plate \"%s\" varies, so it needs its Poisson's ratio too",
             plate->name);
  return FSIPLATE_OK;
}

/* A slip wall is most often a plane of symmetry, and a plane of symmetry must be one. */
static void warn_of_symmetry(const rim *all, const fp_plate *plate) {
  for (fp_index i = 0; i < all->count; i++) {
    const fp_index node = all->edges[i];
    const bool is_symmetry = all->self->edges[node] == FSIPLATE_EDGE_SYMMETRY;
    const bool is_slip = find_contacts(all, node).slip > 0;
    if (fp_plate_at(all->self, node) != plate || is_symmetry == is_slip ||
        (is_slip && all->pieces[i]))
      continue;
    if (is_slip)
      fp_warn(all->self,
              "plate \"%s\" is %s along a slip boundary, at (%g, %g, %g); if that is a plane of "
              "symmetry through the plate, give it a symmetry edge there",
              plate->name, edge_names[plate->edge], AT(all->mesh->points[node]));
    else
      fp_warn(
          all->self,
          "plate \"%s\" has a symmetry edge at (%g, %g, %g), but the fluid is not mirrored there; "
          "make that plane a slip boundary",
          plate->name, AT(all->mesh->points[node]));
    return;
  }
}

/* Two plates in one plane may be meant as one. Their joint is held like any rim, which is right if
 * a wall stands there too, or if the user has named it. */
static fsiplate_status warn_of_joints(const rim *all) {
  FP_SCOPE(scope, all->self);
  const fp_plate **firsts; /* the plate that has had each of the fluid's nodes */
  FP_ARRAY(scope, firsts, all->self->partition->mesh->node_count);
  for (fp_index i = 0; i < all->count; i++) {
    const fp_index node = all->edges[i], fluid_node = all->self->fluid_nodes[node];
    if (all->pieces[i] || find_contacts(all, node).solid != 1)
      continue;
    const fp_plate *plate = fp_plate_at(all->self, node), *first = firsts[fluid_node];
    firsts[fluid_node] = plate;
    if (!first || fabs(fp_dot3(first->normal, plate->normal)) < 1 - 1e-6)
      continue;
    fp_warn(all->self,
            "plates \"%s\" and \"%s\" meet in one plane, at (%g, %g, %g), and each is %s there, as "
            "on a rigid support; if they are one plate, put it on one patch and let its constants "
            "vary with place; if there is a support, name that edge",
            first->name, plate->name, AT(all->mesh->points[node]),
            first->edge == plate->edge ? edge_names[plate->edge] : "held");
    break;
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_plate_mesh_find_rim(fp_plate_mesh *mesh, const fp_plate_surroundings *around) {
  FP_SCOPE(scope, mesh);
  const fp_index count = mesh->nodes->node_count;
  rim all = {.self = mesh, .around = around, .mesh = mesh->nodes->mesh};
  FP_ARRAY(mesh, mesh->on_rim, count);
  FP_ARRAY(mesh, mesh->held, count);
  FP_ARRAY(mesh, mesh->clamped, count);
  FP_ARRAY(mesh, mesh->edges, count);
  FP_ARRAY(mesh, mesh->is_kirchhoff, mesh->plate_count);
  FP_TRY(list_edges(scope, &all));
  for (int i = 0; i < around->piece_count; i++)
    FP_TRY(claim_edges(&all, &around->pieces[i]));
  FP_TRY(set_conditions(&all));
  FP_TRY(hold_nodes(&all));
  for (int i = 0; i < mesh->plate_count; i++) {
    FP_TRY(choose_element(&all, i));
    if (!around->own_meshes)
      warn_of_symmetry(&all, &mesh->plates[i]);
  }
  return around->own_meshes ? FSIPLATE_OK : warn_of_joints(&all);
}
