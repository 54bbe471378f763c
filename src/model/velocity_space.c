/* The velocity space: which directions the boundaries leave free at each node.
 *
 * All that decides this is a sum over the faces at a node, so the parts of a distributed problem
 * come to the same conclusion by adding theirs up. */
#include "base/point.h"
#include "model/model.h"

#include <lapacke.h>
#include <string.h>

/* Gives a role to the free nodes of a patch, or of the walls for NULL. */
static fsiplate_status claim_nodes(const fsiplate_problem *problem, const fp_patch *patch,
                                   fp_index role, fp_index *roles) {
  FP_SCOPE(scope, problem);
  double *counts;
  FP_ARRAY(scope, counts, problem->mesh->node_count);
  fp_count_faces(problem, patch, counts);
  FP_TRY(fp_partition_sum_nodes(problem->partition, 1, counts));
  for (fp_index node = 0; node < problem->mesh->node_count; node++)
    if (counts[node] > 0 && roles[node] == FP_ROLE_FREE)
      roles[node] = role;
  return FSIPLATE_OK;
}

/* The fluid moves with a plate, and is at rest where that is held. A part may have a node of a
 * plate and none of its faces. */
static fsiplate_status follow_plates(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  const fp_plate_mesh *surface = model->interface->surface;
  enum { HELD, MOVING, PLATE, SUMS };
  double(*sums)[SUMS];
  FP_ARRAY(scope, sums, problem->mesh->node_count);
  for (fp_index node = 0; node < surface->nodes->node_count; node++) {
    double *sum = sums[surface->fluid_nodes[node]];
    sum[surface->held[node] ? HELD : MOVING]++;
    sum[PLATE] += surface->nodes->regions->of_node[node];
  }
  FP_TRY(fp_partition_sum_nodes(problem->partition, SUMS, *sums));
  for (fp_index node = 0; node < problem->mesh->node_count; node++) {
    const double *sum = sums[node];
    model->roles[node] = sum[HELD] > 0     ? FP_ROLE_WALL
                         : sum[MOVING] > 0 ? FP_ROLE_PLATE
                                           : FP_ROLE_FREE;
    if (model->roles[node] == FP_ROLE_PLATE)
      model->node_plates[node] = (fp_index)(sum[PLATE] / sum[MOVING]);
  }
  return FSIPLATE_OK;
}

/* Gives roles to the velocity boundaries that are named walls, or to the others. */
static fsiplate_status claim_boundaries(const fsiplate_problem *problem, bool walls,
                                        fp_index *roles) {
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_boundary *boundary = &problem->boundaries[i];
    const bool is_wall = !boundary->data.callback && !boundary->is_flow_rate;
    if (boundary->kind == FSIPLATE_BOUNDARY_VELOCITY && is_wall == walls)
      FP_TRY(claim_nodes(problem, boundary->patch, i, roles));
  }
  return FSIPLATE_OK;
}

/* The first claim on a node holds, and a wall must hold whether it is named or not. */
static fsiplate_status assign_roles(const fsiplate_problem *problem, fp_model *model) {
  FP_ARRAY(model, model->roles, problem->mesh->node_count);
  FP_ARRAY(model, model->node_plates, problem->mesh->node_count);
  FP_TRY(follow_plates(problem, model));
  FP_TRY(claim_nodes(problem, NULL, FP_ROLE_WALL, model->roles));
  FP_TRY(claim_boundaries(problem, true, model->roles));
  return claim_boundaries(problem, false, model->roles);
}

/* The faces of one kind of boundary at a node. */
typedef struct {
  double mean[3];      /* Σ area n. With it as the normal, no fluid crosses a faceted slip wall. */
  double sum[3];       /* Σ n */
  double spread[3][3]; /* Σ n nᵀ, whose trace counts the faces */
} normals;

static void add_normals(const fsiplate_mesh *mesh, fp_face face, normals *sums) {
  double normal[3];
  const double area = fp_mesh_face_geometry(mesh, face, normal);
  for (int a = 0; a < 6; a++) {
    normals *sum = &sums[fp_mesh_face_node(mesh, face, a)];
    fp_add3(area, normal, sum->mean);
    fp_add3(1, normal, sum->sum);
    for (int c = 0; c < 3; c++)
      fp_add3(normal[c], normal, sum->spread[c]);
  }
}

/* Leaves `sums` NULL if no boundary is of that kind. */
static fsiplate_status sum_normals(void *owner, const fsiplate_problem *problem,
                                   fsiplate_boundary kind, normals **sums) {
  const fsiplate_mesh *mesh = problem->mesh;
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_boundary *boundary = &problem->boundaries[i];
    if (boundary->kind != kind)
      continue;
    if (!*sums)
      FP_ARRAY(owner, *sums, mesh->node_count);
    for (fp_index f = 0; f < boundary->patch->face_count; f++)
      add_normals(mesh, boundary->patch->faces[f], *sums);
  }
  const int64_t width = sizeof(normals) / sizeof(double);
  return *sums ? fp_partition_sum_nodes(problem->partition, width, (double *)*sums) : FSIPLATE_OK;
}

/* Orthonormal directions. */
typedef struct {
  int count;
  double directions[3][3];
} frame;

static double face_count(const normals *faces) {
  return faces->spread[0][0] + faces->spread[1][1] + faces->spread[2][2];
}

/* Replaces a symmetric matrix by its eigenvectors, in the ascending order of its `values`. */
static void diagonalize(double matrix[3][3], double values[3]) {
  double work[16];
  LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', 3, *matrix, 3, values, work, FP_COUNT(work));
}

/* In how many directions the normals scatter: 0 on a smooth wall, 1 on an edge and 2 in a corner.
 * It takes their covariance, as Σ n nᵀ cannot tell a sharp wedge from a flat wall. Two normals at
 * an angle θ have the variance sin²(θ/2), so faces within about 37° count as one smooth wall. */
static int count_creases(const normals *faces) {
  const double count = face_count(faces), smooth = 0.1;
  double covariance[3][3], variances[3];
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      covariance[i][j] = (faces->spread[i][j] - faces->sum[i] * faces->sum[j] / count) / count;
  diagonalize(covariance, variances);
  return (variances[1] > smooth) + (variances[2] > smooth);
}

/* The directions along all the faces at a node: three if it has none. */
static frame tangents(const normals *sums, fp_index node) {
  frame along = {3, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  if (!sums || face_count(&sums[node]) == 0)
    return along;
  normals faces = sums[node];
  along.count = 2 - count_creases(&faces);
  if (along.count == 2) {
    fp_normalize3(faces.mean);
    fp_tangents3(faces.mean, along.directions[0], along.directions[1]);
  } else {
    double values[3];
    memcpy(along.directions, faces.spread, sizeof faces.spread);
    diagonalize(along.directions, values);
  }
  return along;
}

/* Where a slip wall leaves less than this share of a pressure boundary's normal, the two meet at
 * under 27°, and the node is fixed. The share lies between those of 25° and 30°, which meshes have.
 */
static const double least_outflow = 0.45;

/* On a pressure boundary the fluid moves along the normal, or as near to it as slip walls allow. */
static frame free_directions(const normals *slip, const normals *pressure, fp_index node) {
  const frame allowed = tangents(slip, node);
  const int pressure_tangents = tangents(pressure, node).count;
  if (pressure_tangents == 3)
    return allowed;
  frame across = {0};
  const double *normal = pressure[node].mean;
  for (int i = 0; i < allowed.count && pressure_tangents == 2; i++)
    fp_add3(fp_dot3(normal, allowed.directions[i]), allowed.directions[i], across.directions[0]);
  across.count = fp_normalize3(across.directions[0]) > least_outflow * fp_length3(normal);
  return across;
}

/* Turns each direction towards the axis that it is nearest to, so that neighbours agree in sign. */
static void align(frame *free) {
  for (int i = 0; i < free->count; i++) {
    double *direction = free->directions[i];
    if (direction[fp_nearest_axis3(direction)] < 0)
      fp_add3(-2, direction, direction);
  }
}

/* Appends a node's three rows to the expansion, and its unknowns to `positions`. */
static void append_node(fp_sparse *expansion, fp_index node, const frame *free,
                        fp_index *positions) {
  for (int c = 0; c < 3; c++) {
    int64_t next = expansion->starts[3 * node + c];
    for (int i = 0; i < free->count; i++)
      if (free->directions[i][c] != 0) {
        expansion->indices[next] = expansion->columns + i;
        expansion->values[next++] = free->directions[i][c];
      }
    expansion->starts[3 * node + c + 1] = next;
  }
  for (int i = 0; i < free->count; i++)
    positions[expansion->columns++] = 3 * node + i;
}

/* At a free or symmetry edge, a plate takes the fluid along whatever open boundary it meets. It
 * cannot take it through a slip wall. */
static fsiplate_status follow_plate(const fsiplate_problem *problem, const fp_plate *plate,
                                    const normals *slip, fp_index node, frame *free) {
  double square = 0;
  *free = tangents(slip, node);
  for (int i = 0; i < free->count; i++)
    square += pow(fp_dot3(free->directions[i], plate->normal), 2);
  const double *point = problem->mesh->points[node];
  FP_REQUIRE(problem, square > 1 - 1e-6,
             "plate \"%s\" would move through a slip boundary at (%g, %g, %g); a free or symmetry "
             "edge must meet one at a right angle",
             plate->name, point[0], point[1], point[2]);
  return FSIPLATE_OK;
}

fsiplate_status fp_model_build_velocity(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = problem->mesh;
  normals *slip = NULL, *pressure = NULL;
  FP_TRY(assign_roles(problem, model));
  FP_TRY(sum_normals(scope, problem, FSIPLATE_BOUNDARY_SLIP, &slip));
  FP_TRY(sum_normals(scope, problem, FSIPLATE_BOUNDARY_PRESSURE, &pressure));

  const fsiplate_space like = {.mesh = mesh,
                               .element = fp_element_create(3, 2),
                               .components = 3,
                               .node_count = mesh->node_count};
  const fp_index values = 3 * mesh->node_count;
  fp_sparse *expansion;
  fp_index *positions;
  FP_TRY(fp_sparse_create(scope, values, 0, (int64_t)(slip ? 2 : 1) * values, &expansion));
  FP_ARRAY(scope, positions, values);
  for (fp_index node = 0; node < mesh->node_count; node++) {
    frame free = {0};
    if (model->roles[node] == FP_ROLE_FREE)
      free = free_directions(slip, pressure, node);
    if (model->roles[node] == FP_ROLE_PLATE)
      FP_TRY(follow_plate(problem, &problem->plates[model->node_plates[node]], slip, node, &free));
    align(&free);
    append_node(expansion, node, &free, positions);
  }
  return fp_space_constrain(model, &like, expansion, positions, &model->velocity);
}
