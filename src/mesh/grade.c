#include "mesh/grade.h"

#include "base/point.h"

/* An edge that ends within this many times a distance is not cut there, as that leaves a sliver. */
static const double least_reach = 1.4;

/* Bisects the pieces that have an edge, edge after edge in the order of the new ids. */
static int split_by_bisection(const fp_parent *parent, fp_simplex pieces[FP_MAX_PIECES]) {
  const int corners = parent->corners;
  int count = 1;
  for (int k = 0; k < corners; k++)
    pieces[0].ids[k] = parent->ids[k][k];
  for (fp_index last = -1;;) {
    fp_index next = INT32_MAX;
    int a = 0, b = 0;
    for (int i = 0; i < corners; i++)
      for (int j = 0; j < i; j++)
        if (parent->ids[i][j] > last && parent->ids[i][j] < next) {
          next = parent->ids[i][j];
          a = i;
          b = j;
        }
    if (next == INT32_MAX)
      return count;
    for (int i = count - 1; i >= 0; i--)
      if (pieces[i].ids[a] == parent->ids[a][a] && pieces[i].ids[b] == parent->ids[b][b]) {
        pieces[count] = pieces[i];
        pieces[i].ids[a] = pieces[count++].ids[b] = next;
      }
    last = next;
  }
}

/* A simplex, as the join of its corners on the feature and of its others, each by ascending id. */
typedef struct {
  const fp_parent *parent;
  int counts[2], corners[2][4];
} join;

/* `data` has the distance of each vertex from the feature, by id. */
static join form_join(const fp_parent *parent) {
  const double *distances = parent->data;
  join self = {.parent = parent};
  for (int k = 0; k < parent->corners; k++) {
    const int side = distances[parent->ids[k][k]] > 0;
    int place = self.counts[side]++;
    for (int *own = self.corners[side];
         place > 0 && parent->ids[own[place - 1]][own[place - 1]] > parent->ids[k][k]; place--)
      own[place] = own[place - 1];
    self.corners[side][place] = k;
  }
  return self;
}

/* The vertex at (near corner, far corner, level). An edge's last levels all lie at its far end. */
static fp_index lattice_vertex(const join *self, const int at[3]) {
  const int near = self->corners[0][at[0]], far = self->corners[1][at[1]];
  if (at[2] == 0)
    return self->parent->ids[near][near];
  return at[2] > self->parent->counts[near][far] ? self->parent->ids[far][far]
                                                 : self->parent->ids[near][far] + at[2] - 1;
}

/* The digits of `path`, in base 3, say which of the three to raise at each step. Gives whether that
 * leads through a slab, and meets no vertex twice. */
static bool follow_path(const join *self, int level, int path, fp_simplex *piece) {
  int at[3] = {0, 0, level};
  const int ends[3] = {self->counts[0] - 1, self->counts[1] - 1, level + 1};
  piece->ids[0] = lattice_vertex(self, at);
  for (int k = 1; k < self->parent->corners; k++, path /= 3) {
    if (++at[path % 3] > ends[path % 3])
      return false;
    piece->ids[k] = lattice_vertex(self, at);
    if (piece->ids[k] == piece->ids[k - 1])
      return false;
  }
  return true;
}

/* The slab between two levels is a product of the near simplex, the far one and an interval. Its
 * pieces are the monotone paths through that lattice: the staircase triangulation. Only the coarse
 * mesh's edges get vertices, so the cells grow in step with the levels. */
static int split_into_slabs(const fp_parent *parent, fp_simplex pieces[FP_MAX_PIECES]) {
  const join self = form_join(parent);
  int count = 0, levels = 0;
  for (int k = 0; k < 16; k++)
    levels = FP_MAX(levels, parent->counts[k / 4][k % 4]);
  for (int k = 0; k < parent->corners; k++)
    pieces[0].ids[k] = parent->ids[k][k];
  for (int level = 0; level <= levels && levels > 0; level++)
    for (int path = 0; path < (parent->corners == 4 ? 27 : 9); path++)
      count += follow_path(&self, level, path, &pieces[count]);
  return FP_MAX(count, 1);
}

/* A feature, with its simplices listed under each of their corners. */
typedef struct {
  fp_feature feature;
  int64_t count;
  fp_entry *corners; /* the key is a vertex's id, and the value a simplex */
} feature_index;

static fsiplate_status index_feature(void *owner, fp_feature feature, feature_index *index) {
  *index = (feature_index){feature, .count = (int64_t)feature.count * feature.corners};
  FP_ARRAY(owner, index->corners, index->count);
  for (int64_t k = 0; k < index->count; k++)
    index->corners[k] = (fp_entry){feature.simplices[k / feature.corners].ids[k % feature.corners],
                                   k / feature.corners};
  return fp_entries_sort(owner, index->count, index->corners);
}

/* The least of some measure from a point to the simplices at a vertex; infinite if that has
 * none. */
static double measure_near(const fsiplate_mesh *mesh, const feature_index *index, fp_index vertex,
                           double (*measure)(int, const double *const *, const double[3]),
                           const double point[3]) {
  const fp_index id = mesh->vertex_ids[vertex];
  double least = INFINITY;
  for (int64_t k = fp_entries_find(index->count, index->corners, id);
       k < index->count && index->corners[k].key == id; k++) {
    const fp_index *ids = index->feature.simplices[index->corners[k].value].ids;
    const double *corners[3];
    for (int i = 0; i < index->feature.corners; i++)
      corners[i] = mesh->points[mesh->vertex_of_id[ids[i]]];
    least = fmin(least, measure(index->feature.corners, corners, point));
  }
  return least;
}

static double distance_near(const fsiplate_mesh *mesh, const feature_index *index, fp_index vertex,
                            const double point[3]) {
  return measure_near(mesh, index, vertex, fp_simplex_distance, point);
}

/* From the plane of a triangle; 0 for anything else. */
static double height_above(int count, const double *const *corners, const double point[3]) {
  if (count < 3)
    return 0;
  double normal[3], offset[3];
  fp_subtract3(point, corners[0], offset);
  fp_span3(corners[0], corners[1], corners[2], normal);
  fp_normalize3(normal);
  return fabs(fp_dot3(offset, normal));
}

/* The distance, by id, of each vertex that is on the feature or next to it. The others' are
 * infinite. */
static fsiplate_status measure_vertices(void *owner, const fsiplate_mesh *mesh,
                                        const feature_index *index, double **distances) {
  double *own;
  FP_ARRAY(owner, own, mesh->id_count);
  for (fp_index id = 0; id < mesh->id_count; id++)
    own[id] = INFINITY;
  for (int64_t k = 0; k < index->count; k++)
    own[index->corners[k].key] = 0;
  for (fp_index edge = 0; edge < mesh->node_count - mesh->vertex_count; edge++)
    for (int end = 0; end < 2; end++) {
      const fp_index near = mesh->edges[edge][end], far = mesh->edges[edge][1 - end];
      double *distance = &own[mesh->vertex_ids[far]];
      if (own[mesh->vertex_ids[near]] == 0 && *distance > 0)
        *distance = fmin(*distance, distance_near(mesh, index, near, mesh->points[far]));
    }
  *distances = own;
  return FSIPLATE_OK;
}

static fsiplate_status replace_mesh(void *owner, const fp_cut *cuts, fp_splitter splitter,
                                    fp_grading grading, const fsiplate_mesh **mesh) {
  fsiplate_mesh *fine;
  FP_TRY(fp_mesh_subdivide(owner, *mesh, cuts, splitter, NULL, &fine));
  if (grading.layer_depth > 0)
    fine->layer_depth = grading.layer_depth;
  fine->layer_request = grading.request;
  FP_TRY(fp_keep(fine, fine->parent = grading.parent));
  fp_drop(owner, *mesh);
  *mesh = fine;
  return FSIPLATE_OK;
}

/* An edge that joins two points of the feature across the fluid is halved, so that it can be cut
 * from both ends. */
static fsiplate_status halve_spans(void *owner, const feature_index *index, fp_grading grading,
                                   const fsiplate_mesh **mesh) {
  FP_SCOPE(scope, owner);
  const fsiplate_mesh *coarse = *mesh;
  fp_cut *cuts;
  bool any = false;
  FP_ARRAY(scope, cuts, coarse->node_count - coarse->vertex_count);
  for (fp_index edge = 0; edge < coarse->node_count - coarse->vertex_count; edge++) {
    const double *middle = coarse->points[coarse->vertex_count + edge];
    const double first = distance_near(coarse, index, coarse->edges[edge][0], middle);
    const double second = distance_near(coarse, index, coarse->edges[edge][1], middle);
    if (isfinite(first + second) && fmin(first, second) > grading.innermost) {
      cuts[edge] = fp_halving();
      any = true;
    }
  }
  grading.layer_depth = 0; /* these are no layers yet */
  return any ? replace_mesh(owner, cuts, (fp_splitter){.split = split_by_bisection}, grading, mesh)
             : FSIPLATE_OK;
}

/* The number of cuts may depend only on the far end, or the slabs would not fit. That end can be
 * nearer to another wall than to the near end's, so its height above that says where they lie. */
static fsiplate_status cut_levels(void *owner, const feature_index *index, int levels,
                                  const double *depths, fp_grading grading,
                                  const fsiplate_mesh **mesh, int *most) {
  FP_SCOPE(scope, owner);
  const fsiplate_mesh *coarse = *mesh;
  double *distances, *shares;
  fp_cut *cuts;
  FP_TRY(measure_vertices(scope, coarse, index, &distances));
  FP_ARRAY(scope, shares, (int64_t)levels * (coarse->node_count - coarse->vertex_count));
  FP_ARRAY(scope, cuts, coarse->node_count - coarse->vertex_count);
  *most = 0;
  for (fp_index edge = 0; edge < coarse->node_count - coarse->vertex_count; edge++) {
    fp_cut *cut = &cuts[edge];
    cut->from = distances[coarse->vertex_ids[coarse->edges[edge][0]]] > 0;
    const fp_index near = coarse->edges[edge][cut->from], far = coarse->edges[edge][1 - cut->from];
    if (distances[coarse->vertex_ids[near]] > 0)
      continue;
    const double reach = distances[coarse->vertex_ids[far]];
    const double height = measure_near(coarse, index, near, height_above, coarse->points[far]);
    double *own = shares + (int64_t)levels * edge;
    for (; cut->count < levels && reach > least_reach * depths[cut->count]; cut->count++)
      own[cut->count] = depths[cut->count] / fmax(reach, height);
    cut->shares = own;
    *most = FP_MAX(*most, cut->count);
  }
  return *most > 0
             ? replace_mesh(owner, cuts, (fp_splitter){split_into_slabs, distances}, grading, mesh)
             : FSIPLATE_OK;
}

fsiplate_status fp_mesh_grade(void *owner, fp_feature feature, fp_grading grading,
                              const fsiplate_mesh **mesh, int *count) {
  FP_ACTIVITY(owner, MESH);
  FP_SCOPE(scope, owner);
  const double span = fmax(grading.outermost / grading.innermost, 1);
  const int steps = (int)fmin(ceil(log(span) / log(grading.ratio)), FP_MAX_CUTS - 1);
  double depths[FP_MAX_CUTS];
  for (int k = 0; k <= steps; k++)
    depths[k] = grading.innermost * pow(span, (double)k / FP_MAX(steps, 1));
  feature_index index;
  FP_TRY(index_feature(scope, feature, &index));
  FP_TRY(halve_spans(owner, &index, grading, mesh));
  return cut_levels(owner, &index, steps + 1, depths, grading, mesh, count);
}
