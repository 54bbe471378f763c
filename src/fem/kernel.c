/* The two sweeps of a product: see kernel_layout.h. */
#include "fem/kernel_layout.h"

#include <omp.h>
#include <string.h>

typedef struct {
  fp_kernel_term term;
  fp_stokes stokes;
  fp_cells_fn *cells;
  const double *u, *p;
  double *force, *source;
} product;

static fp_cells_fn *choose_cells(fsiplate_simd simd, fp_kernel_term term, fp_stokes stokes) {
  const bool is_mass = stokes.viscous == 0 && stokes.grad_div.weight == 0;
  if (term == FP_KERNEL_CELL_INVERSES || (term == FP_KERNEL_VELOCITY && is_mass))
    return fp_cells_mass;
#if defined(__x86_64__)
  if (simd != FSIPLATE_SIMD_PORTABLE)
    return simd == FSIPLATE_SIMD_AVX512 ? fp_cells_avx512 : fp_cells_avx2;
#else
  (void)simd;
#endif
  return fp_cells_portable;
}

static void read_links(const fp_links *links, fp_index block, const double *x, double *in) {
  for (fp_index k = links->starts[block]; k < links->starts[block + 1]; k++)
    in[links->links[k].slot] += links->links[k].weight * x[links->links[k].unknown];
}

static void post_links(const fp_links *links, fp_index block, const double *out) {
  for (fp_index k = links->starts[block]; k < links->starts[block + 1]; k++)
    links->post.shares[links->post.places[k]] = links->links[k].weight * out[links->links[k].slot];
}

static void receive_links(const fp_post *post, fp_index block, double *y) {
  for (fp_index k = post->starts[block]; k < post->starts[block + 1]; k++)
    y[post->targets[k]] = 0;
  for (fp_index k = post->starts[block]; k < post->starts[block + 1]; k++)
    y[post->targets[k]] += post->shares[k];
}

static void read_block(const fp_kernel *kernel, fp_index block, const product *job, double *in) {
  const fp_cell_block plan = kernel->blocks[block];
  const fp_index *unknowns = kernel->unknowns + plan.first_plain;
  const double *u = job->u;
  const int64_t copied = u ? plan.plain : 0;
  for (int64_t i = 0; i < copied; i++) {
    memcpy(in + 4 * i, u + unknowns[i], 3 * sizeof *in);
    in[4 * i + 3] = 0;
  }
  memset(in + 4 * copied, 0, 4 * (plan.nodes - copied) * sizeof *in);
  if (u)
    read_links(&kernel->velocity, block, u, in);
  if (job->p)
    read_links(&kernel->pressure, block, job->p, in);
}

static void write_block(const fp_kernel *kernel, fp_index block, const product *job,
                        const double *out) {
  if (job->source)
    post_links(&kernel->pressure, block, out);
  double *force = job->force, *shares = kernel->guests.shares;
  if (!force)
    return;
  const fp_cell_block plan = kernel->blocks[block];
  const fp_index *unknowns = kernel->unknowns + plan.first_plain;
  const fp_index *places = kernel->guests.places + plan.first_guest;
  for (int64_t i = 0; i < plan.owned; i++)
    memcpy(force + unknowns[i], out + 4 * i, 3 * sizeof *out);
  for (int64_t i = plan.owned; i < plan.plain; i++)
    memcpy(shares + (int64_t)4 * places[i - plan.owned], out + 4 * i, 4 * sizeof *out);
  post_links(&kernel->velocity, block, out);
}

static void compute_block(const fp_kernel *kernel, fp_index block, const product *job, double *in,
                          double *out) {
  const fp_index first = block * FP_BLOCK_BATCHES;
  read_block(kernel, block, job, in);
  memset(out, 0, (size_t)4 * kernel->blocks[block].nodes * sizeof *out);
  job->cells(kernel->geometry->batches + first, kernel->slots + first,
             FP_MIN(FP_BLOCK_BATCHES, kernel->batch_count - first), job->term, job->stokes, in,
             out);
  write_block(kernel, block, job, out);
}

static void receive_block(const fp_kernel *kernel, fp_index block, const product *job) {
  if (job->source)
    receive_links(&kernel->pressure.post, block, job->source);
  if (!job->force)
    return;
  const fp_post *guests = &kernel->guests;
  for (int64_t k = guests->starts[block]; k < guests->starts[block + 1]; k++) {
    double *restrict sum = job->force + guests->targets[k];
    const double *restrict share = guests->shares + 4 * k;
    sum[0] += share[0];
    sum[1] += share[1];
    sum[2] += share[2];
  }
  receive_links(&kernel->velocity.post, block, job->force);
}

static void sweep(const fp_kernel *kernel, product job) {
  job.cells = choose_cells(fp_context(kernel)->simd, job.term, job.stokes);
#pragma omp parallel num_threads(FP_MIN(fp_threads(kernel), kernel->max_threads))
  {
    double *in = kernel->locals + (int64_t)2 * kernel->local_size * omp_get_thread_num();
#pragma omp for schedule(static)
    for (fp_index block = 0; block < kernel->block_count; block++)
      compute_block(kernel, block, &job, in, in + kernel->local_size);
#pragma omp for schedule(static) nowait
    for (fp_index block = 0; block < kernel->block_count; block++)
      receive_block(kernel, block, &job);
  }
}

void fp_kernel_apply(fp_kernel *kernel, fp_stokes stokes, const double *u, const double *p,
                     double *force, double *source) {
  product job = {.stokes = stokes, .u = u, .p = p};
  job.force = force;
  job.source = source;
  if (p)
    job.term = u ? FP_KERNEL_STOKES : FP_KERNEL_GRADIENT;
  else
    job.term = force ? FP_KERNEL_VELOCITY : FP_KERNEL_DIVERGENCE;
  sweep(kernel, job);
}

double fp_kernel_dissipation(fp_kernel *kernel, double viscous, const double *u, double *shares) {
  double sum = 0;
  sweep(kernel, (product){FP_KERNEL_DISSIPATION, {.viscous = viscous}, .u = u, .source = shares});
  for (fp_index i = 0; i < kernel->pressure_size; i++)
    sum += shares[i];
  return sum;
}

typedef struct {
  fsiplate_operator base;
  fp_kernel *kernel;
  fp_kernel_term term;
  fp_stokes stokes;
  fp_index padding;
} kernel_operator;

static fsiplate_status apply_kernel(fsiplate_operator *op, const double *x, double *y) {
  const kernel_operator *self = (kernel_operator *)op;
  fp_kernel *kernel = self->kernel;
  const fp_index pressure = kernel->velocity_size + self->padding;
  switch (self->term) {
  case FP_KERNEL_VELOCITY:
  case FP_KERNEL_CELL_INVERSES:
    sweep(kernel, (product){self->term, self->stokes, .u = x, .force = y});
    break;
  case FP_KERNEL_GRADIENT:
    fp_kernel_apply(kernel, self->stokes, NULL, x, y, NULL);
    break;
  case FP_KERNEL_DIVERGENCE:
    fp_kernel_apply(kernel, self->stokes, x, NULL, NULL, y);
    return FSIPLATE_OK;
  default:
    fp_kernel_apply(kernel, self->stokes, x, x + pressure, y, y + pressure);
    break;
  }
  for (fp_index i = kernel->velocity_size; i < pressure; i++)
    y[i] = 0;
  return FSIPLATE_OK;
}

fsiplate_status fp_kernel_operator(void *owner, fp_kernel *kernel, fp_kernel_term term,
                                   fp_stokes stokes, fp_index padding, fsiplate_operator **op) {
  const fp_index velocity = kernel->velocity_size + padding, pressure = kernel->pressure_size;
  const fp_index shapes[][2] = {
      [FP_KERNEL_VELOCITY] = {velocity, velocity},
      [FP_KERNEL_CELL_INVERSES] = {velocity, velocity},
      [FP_KERNEL_GRADIENT] = {velocity, pressure},
      [FP_KERNEL_DIVERGENCE] = {pressure, velocity},
      [FP_KERNEL_STOKES] = {velocity + pressure, velocity + pressure},
  };
  kernel_operator *self;
  FP_OPERATOR(owner, self, shapes[term][0], shapes[term][1], apply_kernel);
  FP_TRY(fp_keep(self, self->kernel = kernel));
  self->term = term;
  self->stokes = stokes;
  self->padding = padding;
  *op = &self->base;
  return FSIPLATE_OK;
}
