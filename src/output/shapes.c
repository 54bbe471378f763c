/* The shapes of the natural modes, on all plates, in one file. */
#include "analysis/modes/modes.h"
#include "fsiplate/output.h"
#include "output/vtk.h"

#include <string.h>

enum { NAME_SIZE = 24 };

fsiplate_status fsiplate_modes_write(const fsiplate_modes *modes, const char *path) {
  FP_REQUIRE_HANDLE(modes);
  FP_REQUIRE_POINTER(modes, path);
  FP_ACTIVITY(modes, OUTPUT);
  FP_SCOPE(scope, modes);
  const fsiplate_problem *problem = modes->problem;
  const fsiplate_space *plates = problem->model->plates->nodes;
  fp_vtk_array *arrays;
  char(*names)[NAME_SIZE];
  double(*normals)[3];
  FP_ARRAY(scope, arrays, modes->count + 1);
  FP_ARRAY(scope, names, modes->count);
  FP_ARRAY(scope, normals, plates->node_count);
  for (fp_index i = 0; i < modes->count; i++) {
    fp_format(modes, names[i], NAME_SIZE, "mode_%d", i + 1);
    arrays[i] = (fp_vtk_array){names[i], 1, modes->shapes + (int64_t)i * plates->node_count};
  }
  for (fp_index node = 0; node < plates->node_count; node++)
    memcpy(normals[node], problem->plates[plates->regions->of_node[node]].normal, sizeof *normals);
  arrays[modes->count] = (fp_vtk_array){"normal", 3, *normals};
  return fp_vtk_write(modes, path,
                      &(fp_vtk_piece){.point_count = plates->node_count,
                                      .points = *plates->mesh->points,
                                      .cell_count = plates->mesh->cell_count,
                                      .cell_nodes = plates->mesh->cell_nodes,
                                      .cells = plates->mesh->cells,
                                      .array_count = modes->count + 1,
                                      .arrays = arrays,
                                      .note_name = "angular_frequencies",
                                      .note_count = modes->count,
                                      .notes = modes->frequencies});
}
