#include "linalg/krylov/gmres_cycle.h"

#include "linalg/krylov/basis.h"

#include <float.h>
#include <math.h>

enum { SHORTEST_CYCLE = 10 }; /* that a lack of memory may impose */

/* A basis that is this far from orthogonal changes the residual by as little, relatively. */
static const double tolerated_loss = 1e-4;

/* A basis vector is scaled back to length 1 when it is this many times longer or shorter. */
static const double length_range = 0x1p16;

static int choose_capacity(const fsiplate_gmres *gmres) {
  const int64_t size = gmres->op->rows;
  const int64_t wanted = FP_MIN(gmres->restart, FP_MAX(size, 1));
  const int64_t per_step = (gmres->side == FSIPLATE_SIDE_FLEXIBLE ? 2 * size : size) + wanted / 2;
  const int64_t affordable = fp_basis_affordable(gmres, per_step, 1.0 / 3);
  return (int)FP_MIN(wanted, FP_MAX(affordable, SHORTEST_CYCLE));
}

fsiplate_status fp_arnoldi_create(fsiplate_gmres *gmres) {
  const int capacity = choose_capacity(gmres);
  const int64_t size = gmres->op->rows;
  FP_SCOPE(scope, gmres);
  fp_arnoldi *self;
  FP_OBJECT(scope, self);
  self->capacity = capacity;
  FP_TRY(fp_basis_create(self, size, capacity + 1, &self->basis));
  if (gmres->side == FSIPLATE_SIDE_FLEXIBLE)
    FP_TRY(fp_basis_create(self, size, capacity, &self->preconditioned));
  FP_ARRAY(self, self->iterate, size);
  FP_ARRAY(self, self->scratch, size);
  FP_ARRAY(self, self->lengths, capacity + 1);
  FP_ARRAY(self, self->losses, capacity + 1);
  FP_ARRAY(self, self->triangle, (int64_t)capacity * (capacity + 1) / 2);
  FP_ARRAY(self, self->cosines, capacity);
  FP_ARRAY(self, self->sines, capacity);
  FP_ARRAY(self, self->right_side, capacity + 1);
  FP_ARRAY(self, self->factors, capacity + 1);
  FP_TRY(fp_keep(gmres, self));
  gmres->arnoldi = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_gmres_multiply(const fsiplate_gmres *gmres, const double *x, double *y) {
  FP_ACTIVITY(gmres, PRODUCT);
  return fp_apply(gmres->op, x, y);
}

fsiplate_status fp_gmres_precondition(const fsiplate_gmres *gmres, const double *x, double *y) {
  FP_ACTIVITY(gmres, PRECONDITIONER);
  return fp_apply(gmres->preconditioner, x, y);
}

static double *triangle_column(const fp_arnoldi *self, int j) {
  return self->triangle + (int64_t)j * (j + 1) / 2;
}

static void set_length(const fsiplate_gmres *gmres, int j, double length) {
  fp_arnoldi *self = gmres->arnoldi;
  self->lengths[j] = length;
  if (length > length_range || length < 1 / length_range) {
    fp_scale(gmres, gmres->op->rows, 1 / length, self->basis[j], self->basis[j]);
    self->lengths[j] = 1;
  }
}

void fp_arnoldi_start(const fsiplate_gmres *gmres, double norm) {
  fp_arnoldi *self = gmres->arnoldi;
  self->steps = 0;
  self->exhausted = false;
  self->right_side[0] = norm;
  self->losses[0] = 0;
  set_length(gmres, 0, norm);
}

/* v[j + 1] = A v[j], M⁻¹A v[j] or A M⁻¹v[j] */
static fsiplate_status expand(const fsiplate_gmres *gmres, int j) {
  const fp_arnoldi *self = gmres->arnoldi;
  const double *last = self->basis[j];
  double *next = self->basis[j + 1];
  if (!gmres->preconditioner)
    return fp_gmres_multiply(gmres, last, next);
  if (gmres->side == FSIPLATE_SIDE_LEFT) {
    FP_TRY(fp_gmres_multiply(gmres, last, self->scratch));
    return fp_gmres_precondition(gmres, self->scratch, next);
  }
  double *between = self->preconditioned ? self->preconditioned[j] : self->scratch;
  FP_TRY(fp_gmres_precondition(gmres, last, between));
  return fp_gmres_multiply(gmres, between, next);
}

/* A pass of classical Gram–Schmidt on v[j + 1]. Adds what it removes to `column`, and returns the
 * length that is left. What the basis lacks in orthogonality comes back in the new vector,
 * magnified by the cancellation. */
static double project(const fsiplate_gmres *gmres, int j, double *column) {
  const fp_arnoldi *self = gmres->arnoldi;
  const int64_t size = gmres->op->rows;
  double *next = self->basis[j + 1];
  double error = 0;
  fp_dot_many(gmres, size, gmres->weights, j + 1, self->basis, next, self->factors);
  for (int i = 0; i <= j; i++) {
    const double component = self->factors[i] / self->lengths[i];
    column[i] += component / self->lengths[j];
    error += fabs(component) * (self->losses[i] + DBL_EPSILON);
    self->factors[i] = -component / self->lengths[i];
  }
  fp_add_many(gmres, size, j + 1, self->factors, self->basis, next);
  const double length = fp_norm(gmres, size, gmres->weights, next);
  self->losses[j + 1] = length > 0 ? error / length : 0;
  return length;
}

/* Fills column j of the Hessenberg matrix, and returns the length of the new vector. */
static double orthogonalize(const fsiplate_gmres *gmres, int j, double *column) {
  for (int i = 0; i <= j; i++)
    column[i] = 0;
  const double length = project(gmres, j, column);
  return gmres->arnoldi->losses[j + 1] > tolerated_loss ? project(gmres, j, column) : length;
}

static void rotate(double cosine, double sine, double *pair) {
  const double first = cosine * pair[0] + sine * pair[1];
  pair[1] = cosine * pair[1] - sine * pair[0];
  pair[0] = first;
}

fsiplate_status fp_arnoldi_step(const fsiplate_gmres *gmres, double *estimate) {
  fp_arnoldi *self = gmres->arnoldi;
  const int j = self->steps;
  double *column = triangle_column(self, j);
  FP_TRY(expand(gmres, j));
  const double length = orthogonalize(gmres, j, column);
  const double below = length / self->lengths[j];

  double largest = below;
  for (int i = 0; i <= j; i++)
    largest = fmax(largest, fabs(column[i]));
  const double noise = 4 * DBL_EPSILON * largest;
  for (int i = 0; i < j; i++)
    rotate(self->cosines[i], self->sines[i], column + i);
  const double diagonal = hypot(column[j], below);

  /* A singular operator can give a column that depends on the others. It is left out. */
  if (!isfinite(diagonal) || diagonal <= noise) {
    self->exhausted = true;
    *estimate = isfinite(diagonal) ? fabs(self->right_side[j]) : NAN;
    return FSIPLATE_OK;
  }
  self->cosines[j] = column[j] / diagonal;
  self->sines[j] = below / diagonal;
  column[j] = diagonal;
  self->right_side[j + 1] = 0;
  rotate(self->cosines[j], self->sines[j], self->right_side + j);
  *estimate = fabs(self->right_side[j + 1]);

  self->steps++;
  self->exhausted = self->steps == self->capacity || below <= noise;
  set_length(gmres, j + 1, isnormal(length) ? length : 1);
  return FSIPLATE_OK;
}

/* Under the rotations the residual is its norm times the last unit vector: undo them. */
void fp_arnoldi_subtract_residual(const fsiplate_gmres *gmres, double *y) {
  const fp_arnoldi *self = gmres->arnoldi;
  double rest = -self->right_side[self->steps];
  for (int j = self->steps - 1; j >= 0; j--) {
    self->factors[j + 1] = self->cosines[j] * rest / self->lengths[j + 1];
    rest *= -self->sines[j];
  }
  self->factors[0] = rest / self->lengths[0];
  fp_add_many(gmres, gmres->op->rows, self->steps + 1, self->factors, self->basis, y);
}

/* Back-substitutes for the factors of the basis vectors in the correction. */
static void solve_triangle(const fp_arnoldi *self) {
  for (int j = self->steps - 1; j >= 0; j--) {
    const double *column = triangle_column(self, j);
    const double component = self->right_side[j] / column[j];
    for (int i = 0; i < j; i++)
      self->right_side[i] -= column[i] * component;
    self->factors[j] = component / self->lengths[j];
  }
}

fsiplate_status fp_arnoldi_finish(const fsiplate_gmres *gmres, const double **correction) {
  const fp_arnoldi *self = gmres->arnoldi;
  double *const *directions = self->preconditioned ? self->preconditioned : self->basis;
  solve_triangle(self);
  fp_zero(gmres, gmres->op->rows, self->scratch);
  fp_add_many(gmres, gmres->op->rows, self->steps, self->factors, directions, self->scratch);
  *correction = self->scratch;
  if (!gmres->preconditioner || gmres->side != FSIPLATE_SIDE_RIGHT)
    return FSIPLATE_OK;
  *correction = self->basis[0];
  return fp_gmres_precondition(gmres, self->scratch, self->basis[0]);
}
