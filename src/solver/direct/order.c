/* The order of elimination. The mesh's vertices are dissected, which takes a small part of the time
 * that all nodes would. An edge's node goes just before the first of its ends, whose neighbours it
 * shares. Pivots are never exchanged, so the order must keep them away from zero: at a node the
 * split's z comes first, and a pressure or a traction waits for most of its velocities. */
#include "linalg/factor/ordering.h"
#include "mesh/match.h"
#include "mesh/slit.h"
#include "solver/direct/direct.h"

#include <math.h>
#include <string.h>

static fsiplate_status connect_vertices(void *owner, const fsiplate_mesh *mesh, fp_sparse **graph) {
  fp_triplets edges = {.owner = owner};
  for (fp_index e = 0; e < mesh->node_count - mesh->vertex_count; e++)
    for (int end = 0; end < 2; end++)
      FP_TRY(fp_triplets_add(&edges, mesh->edges[e][end], mesh->edges[e][1 - end], 1));
  FP_TRY(fp_sparse_from_triplets(owner, mesh->vertex_count, mesh->vertex_count, &edges, graph));
  FP_ARRAY(*graph, (*graph)->points, mesh->vertex_count);
  memcpy((*graph)->points, mesh->points, mesh->vertex_count * sizeof *mesh->points);
  return FSIPLATE_OK;
}

fsiplate_status fp_direct_dissect(fp_direct *self) {
  FP_ACTIVITY(self, FACTORIZATION);
  FP_SCOPE(scope, self);
  const fsiplate_mesh *mesh = self->method->base.problem->mesh;
  fp_sparse *graph;
  fp_symbolic *symbolic;
  int64_t *order;
  FP_TRY(connect_vertices(scope, mesh, &graph));
  FP_ARRAY(scope, order, mesh->vertex_count);
  FP_TRY(fp_order_by_dissection(graph, order));
  FP_TRY(fp_analyse(scope, &(fp_symmetric){.matrix = graph}, order, NULL, &symbolic));
  FP_ARRAY(self, self->vertex_ranks, mesh->vertex_count);
  memcpy(self->vertex_ranks, symbolic->ranks, mesh->vertex_count * sizeof *symbolic->ranks);
  const double per_vertex = (double)self->method->layout.size / mesh->vertex_count;
  /* A fit, within 20% on the pump, the gap, the cantilever and a box. */
  self->size = (fp_factor_size){1.75 * pow(per_vertex, 1.5) * symbolic->entries,
                                2 * pow(per_vertex, 2.25) * symbolic->flops};
  return FSIPLATE_OK;
}

/* An unknown's key is its place in the order: that of its node, and then its kind. */
enum { CURVATURE, VELOCITY, CONSTRAINT, KINDS };

/* Each node's place. What has no node of the fluid comes after them all. */
static fsiplate_status place_nodes(void *owner, const fp_direct *self, fp_index **places) {
  FP_SCOPE(scope, owner);
  const fsiplate_mesh *mesh = self->method->base.problem->mesh;
  const fp_index *ranks = self->vertex_ranks;
  fp_entry *nodes;
  FP_ARRAY(scope, nodes, mesh->node_count);
  FP_ARRAY(owner, *places, mesh->node_count);
  for (fp_index node = 0; node < mesh->vertex_count; node++)
    nodes[node] = (fp_entry){fp_edge_key(ranks[node], INT32_MAX), node};
  for (fp_index node = mesh->vertex_count; node < mesh->node_count; node++) {
    const fp_index *ends = mesh->edges[node - mesh->vertex_count];
    nodes[node] = (fp_entry){fp_edge_key(ranks[ends[0]], ranks[ends[1]]), node};
  }
  FP_TRY(fp_entries_sort(scope, mesh->node_count, nodes));
  for (fp_index k = 0; k < mesh->node_count; k++)
    (*places)[nodes[k].value] = k;
  return FSIPLATE_OK;
}

/* The fluid's node of an unknown, or −1. Where a plate's node has none, `own` is that node. */
static fp_index find_node(const fp_coupled *method, const fp_index *plate_unknowns, fp_index i,
                          fp_index *own) {
  const fp_coupled_layout *layout = &method->layout;
  const fp_model *model = method->base.problem->model;
  const fsiplate_space *p = model->pressure, *g = model->traction;
  *own = 0;
  if (i < layout->space->unknown_count)
    return fp_space_node_of(layout->space, i);
  if (i >= layout->pressure)
    return fp_mesh_origin(p->mesh, p->positions[i - layout->pressure]);
  if (i >= layout->others)
    return -1;
  if (i < layout->traction) {
    *own = model->plates->places[plate_unknowns[i]];
    return model->plates->mesh->fluid_nodes[*own];
  }
  const fp_plate_mesh *mesh =
      g->mesh == model->plates->nodes->mesh ? model->plates->mesh : model->interface->surface;
  return mesh->fluid_nodes[fp_space_node_of(g, i - layout->traction)];
}

/* The place by which the velocities of a constraint have given it a fraction of its pivot. The
 * plates count for little, as they give nothing once they are stiff. `terms` has room for its row.
 */
static int64_t find_delay(const fp_coupled *method, const fp_sparse *matrix, const double *diagonal,
                          const fp_entry *unknowns, fp_index i, double fraction, fp_entry *terms) {
  const double plate_weight = 1e-6;
  int64_t count = 0;
  double total = 0, sum = 0;
  for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++) {
    const fp_index j = matrix->indices[k];
    if (j >= method->layout.traction)
      continue;
    int64_t place = count++;
    for (; place > 0 && terms[place - 1].key > unknowns[j].key; place--)
      terms[place] = terms[place - 1];
    terms[place] = (fp_entry){unknowns[j].key, k};
  }
  for (int pass = 0; pass < 2; pass++)
    for (int64_t t = 0; t < count; t++) {
      const fp_index j = matrix->indices[terms[t].value];
      const double entry = matrix->values[terms[t].value];
      *(pass == 0 ? &total : &sum) +=
          entry * entry / diagonal[j] * (method->velocity->finest->kept[j] ? plate_weight : 1);
      if (pass == 1 && (t == count - 1 || (fraction < 1 && sum >= fraction * total)))
        return terms[t].key / KINDS;
    }
  return 0;
}

static fsiplate_status find_keys(const fp_direct *self, const fp_sparse *matrix,
                                 const double *diagonal, double fraction, fp_entry *unknowns) {
  FP_SCOPE(scope, self);
  const fp_coupled_layout *layout = &self->method->layout;
  const fsiplate_problem *problem = self->method->base.problem;
  fp_index *places, *plate_unknowns, own;
  fp_entry *terms;
  FP_TRY(place_nodes(scope, self, &places));
  FP_ARRAY(scope, plate_unknowns, layout->traction);
  FP_ARRAY(scope, terms, layout->size);
  for (fp_index i = 0; i < problem->model->plates->unknown_count; i++)
    plate_unknowns[layout->places[i]] = i;
  for (fp_index i = 0; i < layout->size; i++) {
    const fp_index node = find_node(self->method, plate_unknowns, i, &own);
    int64_t place = node >= 0 ? places[node] : (int64_t)problem->mesh->node_count + own;
    int kind = diagonal[i] < 0 ? CURVATURE : VELOCITY;
    if (i >= layout->traction) {
      const int64_t delay =
          find_delay(self->method, matrix, diagonal, unknowns, i, fraction, terms);
      place = FP_MAX(place, delay);
      kind = CONSTRAINT;
    }
    unknowns[i] = (fp_entry){KINDS * place + kind, i};
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_direct_analyse(fp_direct *self, const fp_symmetric *matrix,
                                  const double *diagonal, double fraction) {
  FP_ACTIVITY(self, FACTORIZATION);
  FP_SCOPE(scope, self);
  const fp_index size = self->method->layout.size;
  fp_entry *unknowns;
  int64_t *order;
  fp_index *groups;
  FP_ARRAY(scope, unknowns, size);
  FP_ARRAY(scope, order, size);
  FP_ARRAY(scope, groups, size);
  FP_TRY(find_keys(self, matrix->matrix, diagonal, fraction, unknowns));
  FP_TRY(fp_entries_sort(scope, size, unknowns));
  for (fp_index k = 0; k < size; k++) {
    order[k] = unknowns[k].value;
    const bool joins = k > 0 && unknowns[k].key % KINDS != CONSTRAINT &&
                       unknowns[k].key / KINDS == unknowns[k - 1].key / KINDS;
    groups[k] = k == 0 ? 0 : groups[k - 1] + !joins;
  }
  fp_drop(self, self->symbolic);
  self->symbolic = NULL;
  FP_TRY(fp_analyse(self, matrix, order, groups, &self->symbolic));
  self->size = (fp_factor_size){self->symbolic->entries, self->symbolic->flops};
  return FSIPLATE_OK;
}
