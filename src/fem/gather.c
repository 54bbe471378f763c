/* A direct solve with a matrix whose entries are spread over the parts of a problem. */
#include "fem/partition.h"
#include "linalg/factor/factor.h"
#include "linalg/vector.h"

#include <stdlib.h>
#include <string.h>

/* Three whole numbers or reals, in the form that parts can combine. */
typedef struct {
  double at[3];
} triple;

static int compare_triples(const void *first, const void *second) {
  const double *a = ((const triple *)first)->at, *b = ((const triple *)second)->at;
  for (int i = 0; i < 3; i++)
    if (a[i] != b[i])
      return a[i] < b[i] ? -1 : 1;
  return 0;
}

/* The lists of all parts, one after another. */
static fsiplate_status concatenate(void *owner, const fp_partition *partition, int64_t count,
                                   const triple *own, int64_t *total, triple **all) {
  int64_t start;
  FP_TRY(fp_partition_place(partition, count, &start, total));
  FP_ARRAY(owner, *all, *total);
  memcpy(*all + start, own, count * sizeof *own);
  return fp_partition_sum(partition, 3 * *total, (double *)*all);
}

/* A node is named by the ids of its vertex, or of its edge's ends. */
static triple key_of(const fp_partition *partition, fp_label label) {
  const fsiplate_mesh *mesh = partition->mesh;
  const fp_index edge = label.node - mesh->vertex_count;
  const fp_index first = partition->vertex_ids[edge < 0 ? label.node : mesh->edges[edge][0]];
  const fp_index second = partition->vertex_ids[edge < 0 ? label.node : mesh->edges[edge][1]];
  return (triple){{FP_MIN(first, second), FP_MAX(first, second), label.slot}};
}

/* Takes the unknowns of the whole matrix to those of this part. */
static fsiplate_status number_unknowns(void *owner, const fp_partition *partition, fp_index count,
                                       const fp_label *labels, fp_sparse **selection) {
  FP_SCOPE(scope, owner);
  triple *keys, *all;
  fp_index *numbers, distinct = 0;
  int64_t total;
  FP_ARRAY(scope, keys, count);
  FP_ARRAY(scope, numbers, count);
  for (fp_index i = 0; i < count; i++)
    keys[i] = key_of(partition, labels[i]);
  FP_TRY(concatenate(scope, partition, count, keys, &total, &all));
  qsort(all, total, sizeof *all, compare_triples);
  for (int64_t k = 0; k < total; k++)
    if (distinct == 0 || compare_triples(&all[k], &all[distinct - 1]) != 0)
      all[distinct++] = all[k];
  for (fp_index i = 0; i < count; i++)
    numbers[i] =
        (fp_index)((triple *)bsearch(&keys[i], all, distinct, sizeof *all, compare_triples) - all);
  return fp_sparse_selection(owner, count, distinct, numbers, selection);
}

static fsiplate_status gather_matrix(void *owner, const fp_partition *partition,
                                     const fp_sparse *share, const fp_sparse *selection,
                                     fp_sparse **whole) {
  FP_SCOPE(scope, owner);
  const fp_index *numbers = selection->indices;
  triple *own, *all;
  int64_t total;
  FP_ARRAY(scope, own, fp_sparse_entries(share));
  for (fp_index i = 0; i < share->rows; i++)
    for (int64_t k = share->starts[i]; k < share->starts[i + 1]; k++)
      own[k] = (triple){{numbers[i], numbers[share->indices[k]], share->values[k]}};
  FP_TRY(concatenate(scope, partition, fp_sparse_entries(share), own, &total, &all));
  fp_triplets entries = {.owner = scope};
  for (int64_t k = 0; k < total; k++)
    FP_TRY(fp_triplets_add(&entries, (fp_index)all[k].at[0], (fp_index)all[k].at[1], all[k].at[2]));
  return fp_sparse_from_triplets(owner, selection->columns, selection->columns, &entries, whole);
}

static fsiplate_status gather_partners(void *owner, const fp_partition *partition,
                                       const fp_sparse *selection, const fp_index **partners) {
  FP_SCOPE(scope, owner);
  const fp_index *numbers = selection->indices, *own = *partners;
  double *from_one; /* so that 0 stands for none */
  fp_index *whole;
  FP_ARRAY(scope, from_one, selection->columns);
  FP_ARRAY(owner, whole, selection->columns);
  for (fp_index i = 0; i < selection->rows; i++)
    from_one[numbers[i]] = own[i] < 0 ? 0 : numbers[own[i]] + 1;
  FP_TRY(fp_partition_max(partition, selection->columns, from_one));
  for (fp_index i = 0; i < selection->columns; i++)
    whole[i] = (fp_index)from_one[i] - 1;
  *partners = whole;
  return FSIPLATE_OK;
}

typedef struct {
  fsiplate_operator base;
  const fp_partition *partition;
  fp_sparse *selection;
  fsiplate_operator *whole;
  double *side, *solution;
} gathered_inverse;

static fsiplate_status apply_gathered(fsiplate_operator *op, const double *share, double *x) {
  const gathered_inverse *self = (gathered_inverse *)op;
  fp_zero(self, self->whole->rows, self->side);
  fp_sparse_transpose_add(self->selection, 1, share, self->side);
  FP_TRY(fp_partition_sum(self->partition, self->whole->rows, self->side));
  FP_TRY(fp_apply(self->whole, self->side, self->solution));
  fp_sparse_apply(self->selection, self->solution, x);
  return FSIPLATE_OK;
}

static fsiplate_status factorize(void *owner, const fp_sparse *matrix, const fp_index *partners,
                                 fsiplate_operator **inverse) {
  return partners ? fp_ldl(owner, matrix, partners, inverse) : fp_lu(owner, matrix, inverse);
}

fsiplate_status fp_partition_invert(void *owner, const fp_partition *partition,
                                    const fp_sparse *share, const fp_label *labels,
                                    const fp_index *partners, fsiplate_operator **inverse) {
  if (!fp_is_distributed(partition))
    return factorize(owner, share, partners, inverse);
  FP_SCOPE(scope, owner);
  gathered_inverse *self;
  fp_sparse *whole;
  FP_OPERATOR(owner, self, share->rows, share->rows, apply_gathered);
  self->partition = partition;
  FP_TRY(number_unknowns(self, partition, share->rows, labels, &self->selection));
  FP_TRY(gather_matrix(scope, partition, share, self->selection, &whole));
  if (partners)
    FP_TRY(gather_partners(scope, partition, self->selection, &partners));
  FP_TRY(factorize(self, whole, partners, &self->whole));
  FP_ARRAY(self, self->side, whole->rows);
  FP_ARRAY(self, self->solution, whole->rows);
  *inverse = &self->base;
  return FSIPLATE_OK;
}
