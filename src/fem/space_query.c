/* What a host can ask a space about its layout. */
#include "fem/space.h"
#include "linalg/operator.h"

#include <string.h>

void fsiplate_space_destroy(fsiplate_space *space) {
  fp_release(space);
}

fsiplate_status fsiplate_space_get_count(const fsiplate_space *space, fsiplate_space_count what,
                                         int64_t *count) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_ENUM(space, what, FSIPLATE_SPACE_CELL_NODES);
  FP_REQUIRE_POINTER(space, count);
  const int64_t counts[] = {
      [FSIPLATE_SPACE_NODES] = space->node_count,
      [FSIPLATE_SPACE_COMPONENTS] = space->components,
      [FSIPLATE_SPACE_VALUES] = space->value_count,
      [FSIPLATE_SPACE_UNKNOWNS] = space->unknown_count,
      [FSIPLATE_SPACE_CELLS] = space->mesh->cell_count,
      [FSIPLATE_SPACE_CELL_NODES] = space->element.nodes,
  };
  *count = counts[what];
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_space_get_coordinates(const fsiplate_space *space, int64_t length,
                                               double *coordinates) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_ARRAY(space, coordinates, length, (int64_t)3 * space->node_count);
  for (int64_t node = 0; node < space->node_count; node++)
    memcpy(coordinates + 3 * node, space->mesh->points[node], sizeof space->mesh->points[node]);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_space_get_cells(const fsiplate_space *space, int64_t length,
                                         int64_t *nodes) {
  FP_REQUIRE_HANDLE(space);
  const int width = space->element.nodes;
  FP_REQUIRE_ARRAY(space, nodes, length, (int64_t)width * space->mesh->cell_count);
  for (int64_t i = 0; i < length; i++)
    nodes[i] = fp_mesh_cell(space->mesh, (fp_index)(i / width))[i % width];
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_space_get_plates(const fsiplate_space *space, int64_t length,
                                          int64_t *plates) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_ARRAY(space, plates, length, space->node_count);
  for (int64_t node = 0; node < length; node++)
    plates[node] = space->regions ? space->regions->of_node[node] : -1;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_space_get_unknowns(const fsiplate_space *space, int64_t length,
                                            int64_t *positions) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_ARRAY(space, positions, length, space->unknown_count);
  for (int64_t i = 0; i < length; i++)
    positions[i] = space->positions[i];
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_space_get_expansion(const fsiplate_space *space,
                                             fsiplate_operator **expansion) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_POINTER(space, expansion);
  return fp_operator_export(space->expansion, expansion);
}

fsiplate_status fsiplate_space_restrict(const fsiplate_space *space, int64_t values_length,
                                        const double *values, int64_t unknowns_length,
                                        double *unknowns) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_ARRAY(space, values, values_length, space->value_count);
  FP_REQUIRE_ARRAY(space, unknowns, unknowns_length, space->unknown_count);
  /* An unknown is the component of its own node along its direction; tied nodes have no say. */
  const fp_sparse *basis = space->contraction;
  for (fp_index i = 0; i < unknowns_length; i++) {
    unknowns[i] = 0;
    for (int64_t k = basis->starts[i]; k < basis->starts[i + 1]; k++)
      if (basis->indices[k] / space->components == fp_space_node_of(space, i))
        unknowns[i] += basis->values[k] * values[basis->indices[k]];
  }
  return FSIPLATE_OK;
}
