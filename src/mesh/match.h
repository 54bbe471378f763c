/* Finding equal things in linear time. */
#ifndef FP_MESH_MATCH_H
#define FP_MESH_MATCH_H

#include "base/context.h"

/* Numbered pairs of numbers, in one list for each left number. */
typedef struct {
  fp_index left_range, right_range;
  fp_index *head, *next, *right;
} fp_pairs;

fsiplate_status fp_pairs_create(void *owner, fp_index count, fp_index left_range,
                                fp_index right_range, fp_pairs *pairs);

/* Every slot must be set, from the last to the first. */
static inline void fp_pairs_set(fp_pairs *pairs, fp_index slot, fp_index left, fp_index right) {
  pairs->right[slot] = right;
  pairs->next[slot] = pairs->head[left];
  pairs->head[left] = slot;
}

/* Gives for each slot the first one with the same pair. This uses the pairs up. */
fsiplate_status fp_pairs_match(void *owner, fp_pairs *pairs, fp_index **first);

typedef struct {
  int64_t key, value;
} fp_entry;

/* Sorts by ascending key, and keeps the order of equal keys. */
fsiplate_status fp_entries_sort(const void *object, int64_t count, fp_entry *entries);

/* The position of the first of some sorted entries whose key is not below `key`, or `count`. */
int64_t fp_entries_find(int64_t count, const fp_entry *entries, int64_t key);

/* That entry if it has the key, or else NULL. */
const fp_entry *fp_entries_look_up(int64_t count, const fp_entry *entries, int64_t key);

/* Names the edge between two vertices, by their ids. */
static inline int64_t fp_edge_key(fp_index first, fp_index second) {
  return (int64_t)FP_MIN(first, second) << 32 | FP_MAX(first, second);
}

/* Disjoint sets, each at first of one member. A set's root is its lowest member. */
fsiplate_status fp_sets_create(void *owner, fp_index count, fp_index **parents);
fp_index fp_find_root(fp_index *parents, fp_index member);
void fp_join_sets(fp_index *parents, fp_index first, fp_index second);

/* Sorts the few vertices of a cell or a face. */
static inline void fp_sort_vertices(int count, fp_index *vertices) {
  for (int i = 1; i < count; i++) {
    for (int j = i; j > 0; j--) {
      const fp_index lower = FP_MIN(vertices[j - 1], vertices[j]);
      vertices[j] = FP_MAX(vertices[j - 1], vertices[j]);
      vertices[j - 1] = lower;
    }
  }
}

#endif
