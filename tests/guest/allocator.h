/* Counts the allocations of the library and of SuiteSparse, and fails one of them on request. */
#ifndef TESTS_GUEST_ALLOCATOR_H
#define TESTS_GUEST_ALLOCATOR_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  int64_t requests, suitesparse_requests; /* the second are among the first */
  int64_t live;                           /* blocks that have not been freed */
  int64_t doomed;                         /* the request that fails, counted from 1; 0 for none */
  bool doomed_was_ours;
} allocator_state;

extern allocator_state allocator;

/* Starts counting from zero. */
void allocator_reset(int64_t doomed);

#endif
