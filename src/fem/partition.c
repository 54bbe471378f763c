#include "fem/partition.h"

static fsiplate_status combine(const fp_partition *self, fsiplate_combine how, int64_t length,
                               double *values) {
  const int code = self->combine ? self->combine(self->user, how, length, values) : 0;
  if (code != 0)
    return FP_FAIL(self, FSIPLATE_ERROR_CALLBACK,
                   "combining values with the other parts failed with code %d", code);
  return FSIPLATE_OK;
}

fsiplate_status fp_partition_sum(const fp_partition *partition, int64_t length, double *values) {
  return combine(partition, FSIPLATE_COMBINE_SUM, length, values);
}

fsiplate_status fp_partition_max(const fp_partition *partition, int64_t length, double *values) {
  return combine(partition, FSIPLATE_COMBINE_MAX, length, values);
}

fsiplate_status fp_partition_sum_nodes(const fp_partition *partition, int64_t width,
                                       double *values) {
  return combine(partition, FSIPLATE_COMBINE_NODES, width * partition->mesh->node_count, values);
}

fsiplate_status fp_partition_place(const fp_partition *partition, int64_t count, int64_t *start,
                                   int64_t *total) {
  FP_SCOPE(scope, partition);
  const int parts = FP_MAX(partition->count, 1);
  double *ends;
  FP_ARRAY(scope, ends, parts);
  for (int part = partition->index; part < parts; part++)
    ends[part] = (double)count;
  FP_TRY(fp_partition_sum(partition, parts, ends));
  *start = (int64_t)ends[partition->index] - count;
  *total = (int64_t)ends[parts - 1];
  return FSIPLATE_OK;
}
