#include "plate/mesh.h"

#include "base/point.h"

#include <float.h>
#include <string.h>

/* A part cannot judge its piece of a plate: it knows neither the whole one's size nor how its
 * coordinates were rounded. So the parts allow together what any rounding could explain. */
static fsiplate_status check_common_plane(const fp_partition *partition, const fp_plate *plate) {
  double extremes[2] = {-DBL_MAX, -DBL_MAX}; /* of the height, and of its negative */
  for (fp_index f = 0; f < plate->patch->face_count; f++)
    for (int k = 0; k < 3; k++) {
      const fp_index vertex = fp_mesh_face_node(partition->mesh, plate->patch->faces[f], k);
      const double height = fp_dot3(partition->mesh->points[vertex], plate->normal);
      extremes[0] = fmax(extremes[0], height);
      extremes[1] = fmax(extremes[1], -height);
    }
  FP_TRY(fp_partition_max(partition, 2, extremes));
  FP_REQUIRE(partition, extremes[0] + extremes[1] <= 1e-3 * sqrt(plate->area),
             "patch \"%s\" is not planar, so it cannot carry a plate", plate->name);
  return FSIPLATE_OK;
}

static fsiplate_status find_axes(const void *object, fp_plate *plate) {
  const double length = fp_length3(plate->axis);
  fp_tangents3(plate->normal, plate->axes[0], plate->axes[1]);
  if (length == 0)
    return FSIPLATE_OK;
  fp_cross3(plate->normal, plate->axis, plate->axes[1]);
  FP_REQUIRE(object, fp_normalize3(plate->axes[1]) > 0.1 * length,
             "the axis of plate \"%s\" is nearly along its normal; give a direction in its plane",
             plate->name);
  fp_cross3(plate->axes[1], plate->normal, plate->axes[0]);
  return FSIPLATE_OK;
}

fsiplate_status fp_plates_orient(const fp_partition *partition, int count, fp_plate *plates) {
  for (fp_plate *plate = plates; plate < plates + count; plate++) {
    double sums[4] = {[3] = plate->patch->area};
    fp_add3(plate->patch->area, plate->patch->normal, sums);
    FP_TRY(fp_partition_sum(partition, FP_COUNT(sums), sums));
    plate->area = sums[3];
    FP_REQUIRE(partition, fp_normalize3(sums) > (1 - 1e-6) * plate->area,
               "patch \"%s\" is empty or not planar, so it cannot carry a plate", plate->name);
    memcpy(plate->normal, sums, sizeof plate->normal);
    FP_TRY(find_axes(partition, plate));
    if (fp_is_distributed(partition))
      FP_TRY(check_common_plane(partition, plate));
  }
  return FSIPLATE_OK;
}

/* Triangles from several meshes, on their way into one. */
typedef struct {
  fp_index vertex_count, cell_count;
  double (*points)[3];
  fp_index (*cells)[3];
  fp_index *ids;    /* of each vertex */
  fp_index *plates; /* of each cell */
  fp_index *faces;  /* its position in the plate's patch, or −1 */
} triangle_list;

static fsiplate_status list_plate(triangle_list *all, const fp_plate_mesh *self, int index,
                                  bool own) {
  FP_SCOPE(scope, self);
  const fp_plate *plate = &self->plates[index];
  const fsiplate_mesh *mesh = own ? plate->mesh : self->partition->mesh;
  fp_index *numbers; /* from 1, once a vertex is copied */
  FP_ARRAY(scope, numbers, mesh->vertex_count);
  for (fp_index t = 0; t < (own ? mesh->cell_count : plate->patch->face_count); t++) {
    for (int corner = 0; corner < 3; corner++) {
      const fp_index vertex = own ? fp_mesh_cell(mesh, t)[corner]
                                  : fp_mesh_face_node(mesh, plate->patch->faces[t], corner);
      if (numbers[vertex] == 0) {
        memcpy(all->points[all->vertex_count], mesh->points[vertex], sizeof *all->points);
        all->ids[all->vertex_count] =
            (own ? mesh->vertex_ids : self->partition->vertex_ids)[vertex];
        numbers[vertex] = ++all->vertex_count;
      }
      all->cells[all->cell_count][corner] = numbers[vertex] - 1;
    }
    all->faces[all->cell_count] = own ? -1 : t;
    all->plates[all->cell_count++] = index;
  }
  return FSIPLATE_OK;
}

static fsiplate_status list_triangles(void *owner, const fp_plate_mesh *self, bool own_meshes,
                                      triangle_list *all) {
  int64_t cells = 0;
  for (int i = 0; i < self->plate_count; i++) {
    const fp_plate *plate = &self->plates[i];
    cells += own_meshes && plate->mesh ? plate->mesh->cell_count : plate->patch->face_count;
  }
  FP_REQUIRE(self, cells <= FP_MAX_CELLS / 4, "the plates have %lld triangles, but the limit is %d",
             (long long)cells, FP_MAX_CELLS / 4);
  FP_ARRAY(owner, all->points, 3 * cells);
  FP_ARRAY(owner, all->ids, 3 * cells);
  FP_ARRAY(owner, all->cells, cells);
  FP_ARRAY(owner, all->plates, cells);
  FP_ARRAY(owner, all->faces, cells);
  for (int i = 0; i < self->plate_count; i++)
    FP_TRY(list_plate(all, self, i, own_meshes && self->plates[i].mesh));
  return FSIPLATE_OK;
}

static fsiplate_status join_plates(fp_plate_mesh *self, bool own_meshes) {
  FP_SCOPE(scope, self);
  triangle_list all = {0};
  fsiplate_mesh *mesh;
  fp_regions *regions;
  FP_TRY(list_triangles(scope, self, own_meshes, &all));
  FP_TRY(fp_mesh_build(scope, 2, all.vertex_count, *all.points, all.cell_count, *all.cells, &mesh));
  FP_OBJECT(scope, regions);
  FP_ARRAY(regions, regions->of_cell, mesh->cell_count);
  FP_ARRAY(regions, regions->of_node, mesh->node_count);
  FP_ARRAY(self, self->fluid_nodes, mesh->node_count);
  FP_ARRAY(self, self->fluid_cells, mesh->cell_count);
  FP_ARRAY(self, self->vertex_ids, mesh->vertex_count);
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++)
    self->vertex_ids[vertex] = all.ids[mesh->vertex_ids[vertex]];
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    regions->of_cell[cell] = all.plates[mesh->cell_ids[cell]];
    const fp_plate *plate = &self->plates[regions->of_cell[cell]];
    const fp_index f = all.faces[mesh->cell_ids[cell]];
    const fp_face face = f < 0 ? (fp_face){.cell = -1} : plate->patch->faces[f];
    self->fluid_cells[cell][FP_BEHIND] = face.cell;
    self->fluid_cells[cell][FP_FRONT] = f < 0 || !plate->front ? -1 : plate->front->faces[f].cell;
    for (int a = 0; a < 6; a++) {
      const fp_index node = fp_mesh_cell(mesh, cell)[a];
      regions->of_node[node] = regions->of_cell[cell];
      self->fluid_nodes[node] =
          face.cell < 0 ? -1 : fp_mesh_face_node(self->partition->mesh, face, a);
    }
  }
  return fp_space_create(self, mesh, regions, 2, 1, &self->nodes);
}

fsiplate_status fp_plate_mesh_sum(const fp_plate_mesh *mesh, double *values) {
  if (!fp_is_distributed(mesh->partition) || mesh->plate_count == 0)
    return FSIPLATE_OK;
  FP_SCOPE(scope, mesh);
  const fp_index *plates = mesh->nodes->regions->of_node;
  const int64_t width = mesh->plate_count; /* two plates can have a node of their rims in common */
  double *shared;
  FP_ARRAY(scope, shared, width * mesh->partition->mesh->node_count);
  for (fp_index node = 0; node < mesh->nodes->node_count; node++)
    shared[width * mesh->fluid_nodes[node] + plates[node]] = values[node];
  FP_TRY(fp_partition_sum_nodes(mesh->partition, width, shared));
  for (fp_index node = 0; node < mesh->nodes->node_count; node++)
    values[node] = shared[width * mesh->fluid_nodes[node] + plates[node]];
  return FSIPLATE_OK;
}

void fp_plate_edge_normal(const fp_plate_mesh *mesh, fp_index node, double normal[3]) {
  const fsiplate_mesh *triangles = mesh->nodes->mesh;
  const fp_index *ends = triangles->edges[node - triangles->vertex_count];
  const int first = mesh->vertex_ids[ends[0]] > mesh->vertex_ids[ends[1]];
  double along[3];
  fp_subtract3(triangles->points[ends[1 - first]], triangles->points[ends[first]], along);
  fp_cross3(along, fp_plate_at(mesh, node)->normal, normal);
  fp_normalize3(normal);
}

static fsiplate_status check_freedom(const fp_plate_mesh *mesh) {
  FP_SCOPE(scope, mesh);
  double *free_nodes;
  FP_ARRAY(scope, free_nodes, mesh->plate_count);
  for (fp_index node = 0; node < mesh->nodes->node_count; node++)
    free_nodes[mesh->nodes->regions->of_node[node]] += !mesh->held[node];
  FP_TRY(fp_partition_sum(mesh->partition, mesh->plate_count, free_nodes));
  for (int i = 0; i < mesh->plate_count; i++)
    FP_REQUIRE(mesh, free_nodes[i] > 0,
               "plate \"%s\" has all its nodes on its rim, so it cannot move; refine the mesh",
               mesh->plates[i].name);
  return FSIPLATE_OK;
}

fsiplate_status fp_plate_mesh_create(void *owner, const fp_plate_surroundings *around,
                                     fp_plate_mesh **mesh) {
  fp_plate_mesh *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->partition = around->partition));
  self->plate_count = around->plate_count;
  self->plates = around->plates;
  FP_TRY(join_plates(self, around->own_meshes));
  FP_TRY(fp_plate_mesh_find_rim(self, around));
  *mesh = self;
  return check_freedom(self);
}
