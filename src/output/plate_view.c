/* One plate as a mesh of its own, for its series. */
#include "mesh/search.h"
#include "output/output.h"

#include <string.h>

/* "plate_6_top". The tag makes it unique; of the name, only what is safe in any file name stays. */
static void make_stem(const void *object, const fp_patch *patch, char stem[FP_STEM_SIZE]) {
  static const char safe[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
  fp_format(object, stem, FP_STEM_SIZE, "plate_%lld", (long long)patch->tag);
  const char *word = patch->name + strcspn(patch->name, safe);
  while (*word) {
    const size_t used = strlen(stem), length = strspn(word, safe);
    fp_format(object, stem + used, FP_STEM_SIZE - used, "_%.*s", (int)length, word);
    word += length + strcspn(word + length, safe);
  }
}

/* The cell of a plate that a point lies deepest in, or least outside. A node of a plate's own mesh
 * may lie a little outside the fluid's faces, so the search widens. */
static fp_place find_place(const fsiplate_problem *problem, int plate, const double point[3]) {
  const fsiplate_space *g = problem->model->traction;
  fp_place best = {.cell = -1};
  double deepest = -INFINITY;
  for (int power = -24; power <= 0 && best.cell < 0; power += 4) {
    const double reach = ldexp(sqrt(problem->plates[plate].area), power);
    for (fp_search near = fp_search_begin(g->mesh, fp_point_bounds(point, reach));
         fp_search_next(&near);) {
      fp_place place = {.cell = near.cell};
      fp_mesh_barycentric(g->mesh, near.cell, point, place.lambda);
      const double depth = fmin(place.lambda[0], fmin(place.lambda[1], place.lambda[2]));
      if (g->regions->of_cell[near.cell] == plate && depth > deepest) {
        deepest = depth;
        best = place;
      }
    }
  }
  return best;
}

static fsiplate_status create_view(void *owner, const fsiplate_problem *problem, int plate,
                                   fp_plate_view *view) {
  FP_SCOPE(scope, owner);
  const fsiplate_mesh *mesh = problem->model->plates->nodes->mesh;
  const fp_regions *regions = problem->model->plates->nodes->regions;
  make_stem(owner, problem->plates[plate].patch, view->stem);

  fp_index *numbers; /* in the view, of the plate's nodes */
  FP_ARRAY(scope, numbers, mesh->node_count);
  for (fp_index node = 0; node < mesh->node_count; node++)
    numbers[node] = regions->of_node[node] == plate ? view->node_count++ : -1;
  FP_ARRAY(owner, view->nodes, view->node_count);
  FP_ARRAY(owner, view->points, view->node_count);
  FP_ARRAY(owner, view->traction_places, view->node_count);
  for (fp_index node = 0; node < mesh->node_count; node++) {
    if (numbers[node] < 0)
      continue;
    view->nodes[numbers[node]] = node;
    memcpy(view->points[numbers[node]], mesh->points[node], sizeof *view->points);
    view->traction_places[numbers[node]] = find_place(problem, plate, mesh->points[node]);
  }

  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    view->cell_count += regions->of_cell[cell] == plate;
  FP_ARRAY(owner, view->cells, (int64_t)mesh->cell_nodes * view->cell_count);
  fp_index *next = view->cells;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    for (int a = 0; a < mesh->cell_nodes && regions->of_cell[cell] == plate; a++)
      *next++ = numbers[fp_mesh_cell(mesh, cell)[a]];
  return FSIPLATE_OK;
}

fsiplate_status fp_plate_views_create(void *owner, const fsiplate_problem *problem,
                                      fp_plate_view **views) {
  FP_ARRAY(owner, *views, problem->plate_count);
  for (int i = 0; i < problem->plate_count; i++)
    FP_TRY(create_view(owner, problem, i, &(*views)[i]));
  return FSIPLATE_OK;
}
