/* A velocity boundary has its data at its own nodes. The nodes on its rim may be a wall's, where
 * the data need not be zero, as with a uniform inlet. The flow that is lost at such a node goes to
 * the nearest ones that are the boundary's own. Only the nodes on edges carry any flow. */
#include "model/inflow.h"

#include "base/point.h"

/* The data at the rim are taken this share of the way into the face, where they must be defined. */
static const double inset = 1e-10;

/* A loss below this share of a face's flow comes from that inset, in a profile that vanishes. */
static const double negligible = 1e-7;

bool fp_has_prescribed_velocity(const fsiplate_problem *problem) {
  for (int i = 0; i < problem->boundary_count; i++)
    if (problem->boundaries[i].kind == FSIPLATE_BOUNDARY_VELOCITY &&
        problem->boundaries[i].data.callback)
      return true;
  return false;
}

/* What a boundary's faces make of one of its own nodes. */
typedef struct {
  double area, vector_area[3]; /* the flow through them is vector_area · u */
  double flow;                 /* that it is to take over */
} share;

typedef struct {
  const fsiplate_problem *problem;
  int index;
  double (*data)[3]; /* at the rim, in the order of the faces and their edges */
  share *shares;     /* of each node */
} rim;

static bool is_own(const rim *self, fp_index node) {
  return self->problem->model->roles[node] == self->index;
}

/* The profile of a flow rate is zero at the rim. */
static fsiplate_status sample_rim(void *owner, rim *self, double time) {
  const fsiplate_mesh *mesh = self->problem->mesh;
  const fp_boundary *boundary = &self->problem->boundaries[self->index];
  double(*points)[3];
  int64_t count = 0;
  FP_ARRAY(owner, points, (int64_t)3 * boundary->patch->face_count);
  for (int64_t k = 0; k < (int64_t)3 * boundary->patch->face_count; k++) {
    const fp_face face = boundary->patch->faces[k / 3];
    const fp_index node = fp_mesh_face_node(mesh, face, 3 + (int)(k % 3));
    if (is_own(self, node))
      continue;
    fp_add3(1 - inset, mesh->points[node], points[count]);
    fp_add3(inset, mesh->points[fp_mesh_face_node(mesh, face, (int)((k + 2) % 3))],
            points[count++]);
  }
  FP_ARRAY(owner, self->data, count);
  return boundary->is_flow_rate
             ? FSIPLATE_OK
             : fp_function_sample(owner, boundary->data, time, count, *points, 3, *self->data);
}

/* Uses up the data of the face's rim. */
static void share_face(rim *self, fp_face face, const double *velocity) {
  const fsiplate_mesh *mesh = self->problem->mesh;
  double normal[3], lost = 0, kept = 0;
  const double area = fp_mesh_face_geometry(mesh, face, normal) / 3;
  int own_count = 0;
  for (int a = 3; a < 6; a++) {
    const int64_t node = fp_mesh_face_node(mesh, face, a);
    if (is_own(self, (fp_index)node)) {
      own_count++;
      kept += area * fp_length3(velocity + 3 * node);
      continue;
    }
    lost += area * fp_dot3(*self->data++, normal);
    if (self->problem->model->roles[node] >= 0)
      lost -= area * fp_dot3(velocity + 3 * node, normal);
  }
  for (int a = 3; a < 6; a++) {
    const fp_index node = fp_mesh_face_node(mesh, face, a);
    if (!is_own(self, node))
      continue;
    self->shares[node].area += area;
    fp_add3(area, normal, self->shares[node].vector_area);
    self->shares[node].flow += fabs(lost) > negligible * kept ? lost / own_count : 0;
  }
}

/* Nothing crosses a baffle, whose two sides cancel. */
static fsiplate_status restore_flow(const fsiplate_problem *problem, int index, double time,
                                    double *velocity) {
  FP_SCOPE(scope, problem);
  const fp_patch *patch = problem->boundaries[index].patch;
  rim self = {.problem = problem, .index = index};
  FP_TRY(sample_rim(scope, &self, time));
  FP_ARRAY(scope, self.shares, problem->mesh->node_count);
  for (fp_index f = 0; f < patch->face_count; f++)
    share_face(&self, patch->faces[f], velocity);
  FP_TRY(fp_partition_sum_nodes(problem->partition, sizeof(share) / sizeof(double),
                                (double *)self.shares));
  for (int64_t node = 0; node < problem->mesh->node_count; node++) {
    if (!is_own(&self, (fp_index)node))
      continue;
    const share *own = &self.shares[node];
    const double square = fp_dot3(own->vector_area, own->vector_area);
    if (square > 0.01 * own->area * own->area)
      fp_add3(own->flow / square, own->vector_area, velocity + 3 * node);
  }
  return FSIPLATE_OK;
}

static fsiplate_status prescribe(const fsiplate_problem *problem, int index, double time,
                                 double *velocity) {
  const fp_model *model = problem->model;
  const fp_boundary *boundary = &problem->boundaries[index];
  const fp_function data = boundary->is_flow_rate ? (fp_function){0} : boundary->data;
  FP_TRY(fp_interpolate(model->velocity, data, time, model->roles, index, velocity));
  if (!boundary->data.callback)
    return FSIPLATE_OK;
  if (boundary->is_flow_rate) {
    const fp_sparse *profiles = model->profiles;
    double rate;
    FP_TRY(fp_function_sample(problem, boundary->data, time, 1, (const double[3]){0}, 1, &rate));
    for (int64_t k = profiles->starts[index]; k < profiles->starts[index + 1]; k++)
      velocity[profiles->indices[k]] = rate * profiles->values[k];
  }
  return restore_flow(problem, index, time, velocity);
}

fsiplate_status fp_prescribe_velocity(const fsiplate_problem *problem, double time,
                                      double *velocity) {
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_boundary *boundary = &problem->boundaries[i];
    if (boundary->kind == FSIPLATE_BOUNDARY_VELOCITY)
      FP_TRY(fp_prefix_message(problem, prescribe(problem, i, time, velocity),
                               "the %s of boundary \"%s\"",
                               boundary->is_flow_rate ? "flow rate" : "velocity", boundary->name));
  }
  return FSIPLATE_OK;
}
