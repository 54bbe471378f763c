/** @file
 * A problem as one part of a larger one, for hosts that distribute the cells.
 *
 * Each part has a mesh of its own cells, with the same patch tags, empty or not, and the same
 * description; the faces along which it was cut are a FSIPLATE_BOUNDARY_SHARED. Operators and right
 * sides are then the part's share of a sum over all parts, and the host solves that sum, as the
 * FSIPLATE_BLOCK_REDUCED of the coupled method. All parts make the same calls in the same order.
 */
#ifndef FSIPLATE_PARTITION_H
#define FSIPLATE_PARTITION_H

#include "stepper.h"

#ifdef __cplusplus
extern "C" {
#endif

/** How values are combined across the parts. */
typedef enum fsiplate_combine {
  FSIPLATE_COMBINE_NODES = 0, /**< As many values for each velocity node: sum where it is shared. */
  FSIPLATE_COMBINE_SUM = 1,   /**< Sum each value over all parts. */
  FSIPLATE_COMBINE_MAX = 2    /**< Take the largest of each value over all parts. */
} fsiplate_combine;

/** Combines values in place, with the same result in every part, to the last bit. Returns 0, or
 * anything else to fail. */
typedef int (*fsiplate_combine_fn)(void *user, fsiplate_combine how, int64_t length,
                                   double *values);

/** Declares that the problem is one part of a larger one, before its plates are added. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_partition(fsiplate_problem *problem,
                                                            fsiplate_combine_fn combine,
                                                            void *user);

#ifdef __cplusplus
}
#endif

#endif
