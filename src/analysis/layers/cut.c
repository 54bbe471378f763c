/* Grading a problem's mesh toward what is singular, and then toward its walls. */
#include "analysis/layers/layers.h"
#include "base/point.h"
#include "mesh/grade.h"
#include "mesh/outline.h"
#include "model/walls.h"

/* In depths δ: the first cut for the thinnest layer, and the least that the last has for the
 * thickest. With cuts in these ratios, quadratic cells have a layer's friction and mass to 2%. */
static const double first_layer = 1.35, last_layer = 3, least_ratio = 3.2, greatest_ratio = 4.2;

/* The cuts along a rim in the fluid run from half the length of its edges down to these fractions
 * of δ and of that length, whichever is less, but not below the third fraction of it. The outermost
 * matter most, as the flow outside the Stokes layer is singular too. */
static const double rim_of_depth = 0.3, rim_of_edge = 0.05, least_rim = 1e-3, rim_ratio = 4;

/* Nor below this fraction of a plate's width, as the rounding errors of its stiffness grow with the
 * inverse cube of that. */
static const double rim_of_width = 5e-4;

/* Those at a re-entrant corner run down to this fraction of the plate's width. */
static const double corner_of_width = 2e-4, corner_ratio = 2.5;

/* A problem's description, as it follows its mesh from cut to cut. */
typedef struct {
  void *owner;
  const fsiplate_problem *given;
  const fsiplate_mesh *mesh;
  fsiplate_problem *problem;
  fp_layer_request request;
} cutting;

/* Each refinement of the mesh brings the cuts closer together, and nearer to the feature. */
static fsiplate_status grade(cutting *self, fp_feature feature, fp_grading grading, int *count) {
  const double refinements = self->mesh->refinements;
  grading.innermost *= pow(0.5, refinements / 2);
  grading.ratio = pow(grading.ratio, 2 / (2 + refinements));
  grading.parent = self->given->mesh;
  grading.request = self->request;
  *count = 0;
  if (feature.count == 0)
    return FSIPLATE_OK;
  FP_TRY(fp_mesh_grade(self->owner, feature, grading, &self->mesh, count));
  fp_drop(self->owner, self->problem);
  return fp_problem_transfer(self->owner, self->given, self->mesh, &self->problem);
}

static fsiplate_status grade_corners(cutting *self, int index) {
  FP_SCOPE(scope, self->given);
  const fp_plate *plate = &self->problem->plates[index];
  const double width = sqrt(plate->patch->area);
  fp_feature corners = {.corners = 1};
  fp_outline outline;
  FP_TRY(fp_find_outline(scope, self->mesh, plate->patch, &outline));
  FP_ARRAY(scope, corners.simplices, (int64_t)2 * outline.count);
  double length = 0;
  for (const fp_outline_edge *edge = outline.edges; edge < outline.edges + outline.count; edge++)
    for (int end = 0; end < 2 && !plate->mesh; end++)
      if (edge->turns[end] > FP_SHARP_TURN) {
        corners.simplices[corners.count++].ids[0] = self->mesh->vertex_ids[edge->ends[end]];
        length += fp_mesh_edge_length(self->mesh, edge->node);
      }
  const fp_grading grading = {corner_of_width * width, length / FP_MAX(corners.count, 1) / 2,
                              corner_ratio, .layer_depth = 0};
  int count;
  return grade(self, corners, grading, &count);
}

/* A rim in the fluid is an edge off the boundary with two faces of wall: the sides of one
 * triangle. */
static fsiplate_status grade_rims(cutting *self, double depth) {
  FP_SCOPE(scope, self->given);
  const fsiplate_mesh *mesh = self->mesh;
  fp_walls walls;
  int *sides;
  fp_feature rims = {.corners = 2};
  FP_TRY(fp_list_walls(scope, self->problem, &walls));
  FP_ARRAY(scope, sides, mesh->node_count);
  FP_ARRAY(scope, rims.simplices, (int64_t)3 * walls.count);
  for (int64_t k = 0; k < (int64_t)3 * walls.count; k++)
    sides[fp_mesh_face_node(mesh, walls.faces[k / 3], 3 + (int)(k % 3))]++;
  for (int64_t k = 0; k < (int64_t)3 * mesh->boundary_count; k++)
    sides[fp_mesh_face_node(mesh, mesh->boundary[k / 3], 3 + (int)(k % 3))] = 0;
  double length = 0;
  for (fp_index node = mesh->vertex_count; node < mesh->node_count; node++) {
    const fp_index *ends = mesh->edges[node - mesh->vertex_count];
    if (sides[node] != 2)
      continue;
    length += fp_mesh_edge_length(mesh, node);
    rims.simplices[rims.count++] =
        (fp_simplex){{mesh->vertex_ids[ends[0]], mesh->vertex_ids[ends[1]]}};
  }
  const double edge = length / FP_MAX(rims.count, 1);
  double least = least_rim * edge;
  for (int i = 0; i < self->problem->plate_count; i++)
    least = fmax(least, rim_of_width * sqrt(self->problem->plates[i].patch->area));
  const double wanted = fmin(depth > 0 ? rim_of_depth * depth : INFINITY, rim_of_edge * edge);
  const fp_grading grading = {fmax(wanted, least), edge / 2, rim_ratio, .layer_depth = 0};
  int count;
  return grade(self, rims, grading, &count);
}

/* Whether a cell lies in one of the given mesh that the plan marks. */
static bool is_swept(const cutting *self, fp_layer_plan plan, fp_index cell) {
  double centre[3] = {0}, lambda[4];
  if (!plan.is_swept)
    return true;
  for (int k = 0; k < 4; k++)
    fp_add3(0.25, self->mesh->points[fp_mesh_cell(self->mesh, cell)[k]], centre);
  const fp_index parent = fp_mesh_locate(self->given->mesh, centre, lambda);
  return parent < 0 || plan.is_swept[parent];
}

static fsiplate_status grade_walls(cutting *self, fp_layer_plan plan, int *count) {
  FP_SCOPE(scope, self->given);
  fp_walls walls;
  fp_feature faces = {.corners = 3};
  FP_TRY(fp_list_walls(scope, self->problem, &walls));
  FP_ARRAY(scope, faces.simplices, walls.count);
  for (fp_index f = 0; f < walls.count; f++) {
    if (f >= walls.on_plates && !is_swept(self, plan, walls.faces[f].cell))
      continue;
    for (int k = 0; k < 3; k++)
      faces.simplices[faces.count].ids[k] =
          self->mesh->vertex_ids[fp_mesh_face_node(self->mesh, walls.faces[f], k)];
    faces.count++;
  }
  const double innermost = first_layer * plan.thinnest;
  const double outermost = fmax(last_layer * plan.thickest, least_ratio * innermost);
  const fp_grading grading = {innermost, outermost, greatest_ratio, .layer_depth = plan.thinnest};
  return grade(self, faces, grading, count);
}

fsiplate_status fp_cut_layers(const fsiplate_problem *problem, fp_layer_plan plan,
                              fsiplate_problem **layered) {
  FP_SCOPE(scope, problem);
  cutting self = {scope, problem, .mesh = problem->mesh, .request = plan.request};
  FP_TRY(fp_keep(scope, self.mesh));
  FP_TRY(fp_problem_transfer(scope, problem, self.mesh, &self.problem));
  for (int i = 0; i < problem->plate_count; i++)
    FP_TRY(grade_corners(&self, i));
  FP_TRY(grade_rims(&self, plan.thinnest));
  int count = 0;
  if (plan.thinnest > 0)
    FP_TRY(fp_prefix_message(problem, grade_walls(&self, plan, &count),
                             "cannot cut layers for a Stokes layer of depth %g", plan.thinnest));
  self.problem->layer_count = count;
  bool has_layers = count > 0;
  if (!has_layers && plan.thinnest > 0)
    FP_TRY(fp_find_own_layers(self.problem, &has_layers));
  if (has_layers)
    self.problem->layer_depth = plan.thinnest;
  *layered = fp_retain(self.problem);
  return FSIPLATE_OK;
}
