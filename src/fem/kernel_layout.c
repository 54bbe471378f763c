#include "fem/kernel_layout.h"

#include "mesh/slit.h"

#include <omp.h>

/* The nodes are those of the pressure's mesh. Where that is slit, several have the same velocity.
 */
typedef struct {
  fp_kernel *kernel;
  const fsiplate_space *velocity, *pressure;
  fp_index *owners;          /* the first block that touches each node */
  fp_index *velocity_owners; /* the same for the nodes of the velocity, */
  int *copies;               /* and how many nodes each of those is */
  fp_index *visitors;        /* the last block that did */
  uint16_t *slots;           /* each node's place in that block */
  fp_index *nodes;           /* the nodes of the block at hand */
  fp_index plain_count;
  fp_triplets guests, velocity_links,
      pressure_links; /* (receiving block or slot, unknown, weight) */
} planner;

/* The first of a node's three unknowns, or -1 if it is not plain. */
static fp_index plain_unknown(const fp_sparse *expansion, fp_index node) {
  const int64_t *starts = expansion->starts + (int64_t)3 * node;
  for (int c = 0; c < 3; c++)
    if (starts[c + 1] != starts[c] + 1 || expansion->values[starts[c]] != 1 ||
        expansion->indices[starts[c]] != expansion->indices[starts[0]] + c)
      return -1;
  return expansion->indices[starts[0]];
}

/* Each lane takes a stretch of the block, so that the cells of a batch seldom share a node and
 * their additions do not wait for each other. */
static fp_index place_cell(const fp_kernel *kernel, fp_index cell, int *lane) {
  const fp_index first = cell / FP_BLOCK_CELLS * FP_BLOCK_BATCHES;
  const int batches = FP_MIN(FP_BLOCK_BATCHES, kernel->batch_count - first);
  *lane = cell % FP_BLOCK_CELLS / batches;
  return first + cell % FP_BLOCK_CELLS % batches;
}

static int collect_nodes(planner *self, fp_index block) {
  const fsiplate_mesh *mesh = self->pressure->mesh;
  const fp_index end = FP_MIN((block + 1) * FP_BLOCK_CELLS, mesh->cell_count);
  int count = 0;
  for (fp_index cell = block * FP_BLOCK_CELLS; cell < end; cell++)
    for (int a = 0; a < FP_MAX_CELL_NODES; a++) {
      const fp_index node = fp_mesh_cell(mesh, cell)[a];
      if (self->visitors[node] == block)
        continue;
      if (self->visitors[node] < 0)
        self->owners[node] = self->velocity_owners[fp_mesh_origin(mesh, node)] = block;
      self->visitors[node] = block;
      self->nodes[count++] = node;
    }
  return count;
}

static fsiplate_status link_value(fp_triplets *links, const fp_sparse *expansion, fp_index value,
                                  int slot) {
  for (int64_t k = expansion->starts[value]; k < expansion->starts[value + 1]; k++)
    FP_TRY(fp_triplets_add(links, slot, expansion->indices[k], expansion->values[k]));
  return FSIPLATE_OK;
}

enum { OWNED, GUEST, LINKED };

/* Gives the block's nodes of one group the next places in its local array. */
static fsiplate_status place_group(planner *self, fp_index block, int group, int *placed) {
  const fp_cell_block *plan = &self->kernel->blocks[block];
  for (int i = 0; i < plan->nodes; i++) {
    const fp_index node = self->nodes[i], origin = fp_mesh_origin(self->pressure->mesh, node);
    const fp_index unknown =
        self->copies[origin] == 1 ? plain_unknown(self->velocity->expansion, origin) : -1;
    if (group != (unknown < 0 ? LINKED : self->owners[node] == block ? OWNED : GUEST))
      continue;
    const int slot = 4 * (*placed)++;
    self->slots[node] = (uint16_t)slot;
    if (group != LINKED)
      self->kernel->unknowns[self->plain_count++] = unknown;
    if (group == GUEST)
      FP_TRY(fp_triplets_add(&self->guests, self->owners[node], unknown, 1));
    for (int c = 0; c < 3 && group == LINKED; c++)
      FP_TRY(
          link_value(&self->velocity_links, self->velocity->expansion, 3 * origin + c, slot + c));
    if (node < self->pressure->node_count)
      FP_TRY(link_value(&self->pressure_links, self->pressure->expansion, node, slot + 3));
  }
  return FSIPLATE_OK;
}

static fsiplate_status plan_block(planner *self, fp_index block) {
  fp_kernel *kernel = self->kernel;
  const fsiplate_mesh *mesh = self->pressure->mesh;
  fp_cell_block *plan = &kernel->blocks[block];
  plan->first_plain = self->plain_count;
  plan->first_guest = (fp_index)self->guests.count;
  plan->nodes = collect_nodes(self, block);
  int placed = 0;
  FP_TRY(place_group(self, block, OWNED, &placed));
  plan->owned = placed;
  FP_TRY(place_group(self, block, GUEST, &placed));
  plan->plain = placed;
  FP_TRY(place_group(self, block, LINKED, &placed));
  kernel->velocity.starts[block + 1] = (fp_index)self->velocity_links.count;
  kernel->pressure.starts[block + 1] = (fp_index)self->pressure_links.count;
  kernel->local_size = FP_MAX(kernel->local_size, (4 * placed + 7) / 8 * 8);

  const fp_index end = FP_MIN((block + 1) * FP_BLOCK_CELLS, mesh->cell_count);
  for (fp_index cell = block * FP_BLOCK_CELLS; cell < end; cell++) {
    int lane;
    fp_slots *slots = &kernel->slots[place_cell(kernel, cell, &lane)];
    for (int a = 0; a < FP_MAX_CELL_NODES; a++)
      slots->of[a][lane] = self->slots[fp_mesh_cell(mesh, cell)[a]];
  }
  return FSIPLATE_OK;
}

/* Sorts shares, given as (receiving block, unknown), by their receiver. */
static fsiplate_status plan_post(fp_kernel *kernel, const fp_triplets *shares, int width,
                                 fp_post *post) {
  FP_ARRAY(kernel, post->places, shares->count);
  FP_ARRAY(kernel, post->targets, shares->count);
  FP_ARRAY(kernel, post->shares, width * shares->count);
  FP_ARRAY(kernel, post->starts, (int64_t)kernel->block_count + 1);
  for (int64_t k = 0; k < shares->count; k++)
    post->starts[shares->entries[k].row]++;
  for (fp_index block = 0; block < kernel->block_count; block++)
    post->starts[block + 1] += post->starts[block];
  for (int64_t k = shares->count - 1; k >= 0; k--) {
    post->places[k] = --post->starts[shares->entries[k].row];
    post->targets[post->places[k]] = shares->entries[k].column;
  }
  return FSIPLATE_OK;
}

static fsiplate_status plan_links(const planner *self, const fsiplate_space *space,
                                  const fp_index *owners, fp_triplets *found, fp_links *links) {
  const fp_sparse *basis = space->contraction;
  FP_ARRAY(self->kernel, links->links, found->count);
  for (int64_t k = 0; k < found->count; k++) {
    struct fp_triplet *entry = &found->entries[k];
    links->links[k] = (struct fp_link){entry->row, entry->column, entry->value};
    entry->row = owners[basis->indices[basis->starts[entry->column]] / space->components];
  }
  return plan_post(self->kernel, found, 1, &links->post);
}

static fsiplate_status store_geometry(fp_kernel *kernel, const fsiplate_mesh *mesh) {
  fp_kernel_geometry *geometry;
  FP_OBJECT(kernel, geometry);
  FP_ARRAY(geometry, geometry->batches, kernel->batch_count);
  FP_PARALLEL_FOR(mesh, (int64_t)16 * mesh->cell_count)
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    int lane;
    fp_batch *batch = &geometry->batches[place_cell(kernel, cell, &lane)];
    double gradients[4][3];
    batch->volumes[lane] = fp_mesh_geometry(mesh, cell, gradients);
    for (int i = 0; i < 3; i++)
      for (int c = 0; c < 3; c++)
        batch->gradients[i][c][lane] = gradients[i + 1][c];
  }
  kernel->geometry = geometry;
  return FSIPLATE_OK;
}

static fsiplate_status plan_blocks(fp_kernel *kernel, const fsiplate_space *velocity,
                                   const fsiplate_space *pressure) {
  FP_SCOPE(scope, kernel);
  planner self = {.kernel = kernel, .velocity = velocity, .pressure = pressure};
  self.guests.owner = self.velocity_links.owner = self.pressure_links.owner = scope;
  const fsiplate_mesh *mesh = pressure->mesh;
  FP_ARRAY(scope, self.owners, mesh->node_count);
  FP_ARRAY(scope, self.velocity_owners, velocity->node_count);
  FP_ARRAY(scope, self.copies, velocity->node_count);
  FP_ARRAY(scope, self.visitors, mesh->node_count);
  FP_ARRAY(scope, self.slots, mesh->node_count);
  FP_ARRAY(scope, self.nodes, (int64_t)FP_BLOCK_CELLS * FP_MAX_CELL_NODES);
  FP_ARRAY(kernel, kernel->unknowns, (int64_t)velocity->mesh->cell_count * FP_MAX_CELL_NODES);
  for (fp_index node = 0; node < mesh->node_count; node++) {
    self.visitors[node] = -1;
    self.copies[fp_mesh_origin(mesh, node)]++;
  }
  for (fp_index block = 0; block < kernel->block_count; block++)
    FP_TRY(plan_block(&self, block));
  FP_RESIZE(kernel, kernel->unknowns, self.plain_count);
  FP_TRY(plan_post(kernel, &self.guests, 4, &kernel->guests));
  FP_TRY(
      plan_links(&self, velocity, self.velocity_owners, &self.velocity_links, &kernel->velocity));
  return plan_links(&self, pressure, self.owners, &self.pressure_links, &kernel->pressure);
}

fsiplate_status fp_kernel_create(void *owner, const fsiplate_space *velocity,
                                 const fsiplate_space *pressure, const fp_kernel *sibling,
                                 fp_kernel **kernel) {
  const fsiplate_mesh *mesh = velocity->mesh;
  fp_kernel *self;
  FP_OBJECT(owner, self);
  self->velocity_size = velocity->unknown_count;
  self->pressure_size = pressure->unknown_count;
  self->block_count = (mesh->cell_count + FP_BLOCK_CELLS - 1) / FP_BLOCK_CELLS;
  self->batch_count = (mesh->cell_count + FP_BATCH_CELLS - 1) / FP_BATCH_CELLS;
  FP_ARRAY(self, self->blocks, self->block_count);
  FP_ARRAY(self, self->slots, self->batch_count);
  FP_ARRAY(self, self->velocity.starts, (int64_t)self->block_count + 1);
  FP_ARRAY(self, self->pressure.starts, (int64_t)self->block_count + 1);
  FP_TRY(sibling ? fp_keep(self, self->geometry = sibling->geometry) : store_geometry(self, mesh));
  FP_TRY(plan_blocks(self, velocity, pressure));
  /* With room for every processor, the host can raise its thread count later. */
  const int threads = FP_MAX(fp_threads(self), omp_get_num_procs());
  self->max_threads = FP_MAX(1, FP_MIN(threads, self->block_count));
  FP_ARRAY(self, self->locals, (int64_t)2 * self->local_size * self->max_threads);
  *kernel = self;
  return FSIPLATE_OK;
}
