#include "support/check.h"

/* A linear congruential generator. Its low bits are poor, so the high ones are folded onto them. */
uint64_t random_bits(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return *seed ^ (*seed >> 32);
}

int64_t random_below(uint64_t *seed, int64_t limit) {
  return (int64_t)(random_bits(seed) % (uint64_t)limit);
}

double random_real(uint64_t *seed, double low, double high) {
  return low + (high - low) * 0x1p-53 * (double)(random_bits(seed) >> 11);
}

void random_fill(uint64_t *seed, int64_t length, double *values) {
  for (int64_t i = 0; i < length; i++)
    values[i] = random_real(seed, -1, 1);
}
