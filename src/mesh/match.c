#include "mesh/match.h"

#include <string.h>

enum { DIGIT_BITS = 8, RADIX = 1 << DIGIT_BITS };

fsiplate_status fp_pairs_create(void *owner, fp_index count, fp_index left_range,
                                fp_index right_range, fp_pairs *pairs) {
  *pairs = (fp_pairs){.left_range = left_range, .right_range = right_range};
  FP_ARRAY(owner, pairs->head, left_range);
  FP_ARRAY(owner, pairs->next, count);
  FP_ARRAY(owner, pairs->right, count);
  for (fp_index left = 0; left < left_range; left++)
    pairs->head[left] = -1;
  return FSIPLATE_OK;
}

fsiplate_status fp_pairs_match(void *owner, fp_pairs *pairs, fp_index **first) {
  struct sighting {
    fp_index left, slot;
  } * seen; /* by right number: the latest list that had it, and where first */
  FP_ARRAY(owner, seen, pairs->right_range);
  for (fp_index right = 0; right < pairs->right_range; right++)
    seen[right].left = -1;

  *first = pairs->next; /* each link is overwritten once it has been followed */
  for (fp_index left = 0; left < pairs->left_range; left++) {
    for (fp_index slot = pairs->head[left]; slot >= 0;) {
      struct sighting *sighting = &seen[pairs->right[slot]];
      if (sighting->left != left)
        *sighting = (struct sighting){left, slot};
      const fp_index next = pairs->next[slot];
      (*first)[slot] = sighting->slot;
      slot = next;
    }
  }
  fp_drop(owner, seen);
  fp_drop(owner, pairs->right);
  fp_drop(owner, pairs->head);
  return FSIPLATE_OK;
}

/* Flipping the sign bit puts negative keys first. */
static unsigned digit(int64_t key, int shift) {
  return (unsigned)((((uint64_t)key ^ (UINT64_C(1) << 63)) >> shift) % RADIX);
}

static void sort_by_digit(int64_t count, const fp_entry *entries, int shift, fp_entry *sorted) {
  int64_t start[RADIX + 1] = {0};
  for (int64_t i = 0; i < count; i++)
    start[digit(entries[i].key, shift) + 1]++;
  for (int d = 0; d < RADIX; d++)
    start[d + 1] += start[d];
  for (int64_t i = 0; i < count; i++)
    sorted[start[digit(entries[i].key, shift)]++] = entries[i];
}

fsiplate_status fp_entries_sort(const void *object, int64_t count, fp_entry *entries) {
  uint64_t varying_bits = 0;
  bool is_sorted = true;
  for (int64_t i = 1; i < count; i++) {
    varying_bits |= (uint64_t)entries[i].key ^ (uint64_t)entries[0].key;
    is_sorted = is_sorted && entries[i - 1].key <= entries[i].key;
  }
  if (is_sorted)
    return FSIPLATE_OK;

  FP_SCOPE(scope, object);
  fp_entry *sorted;
  FP_ARRAY(scope, sorted, count);
  for (int shift = 0; shift < 64; shift += DIGIT_BITS) {
    if ((varying_bits >> shift) % RADIX == 0)
      continue;
    sort_by_digit(count, entries, shift, sorted);
    memcpy(entries, sorted, (size_t)count * sizeof *entries);
  }
  return FSIPLATE_OK;
}

int64_t fp_entries_find(int64_t count, const fp_entry *entries, int64_t key) {
  int64_t low = 0;
  int64_t high = count;
  while (low < high) {
    const int64_t middle = low + (high - low) / 2;
    if (entries[middle].key < key)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

const fp_entry *fp_entries_look_up(int64_t count, const fp_entry *entries, int64_t key) {
  const int64_t i = fp_entries_find(count, entries, key);
  return i < count && entries[i].key == key ? &entries[i] : NULL;
}

fsiplate_status fp_sets_create(void *owner, fp_index count, fp_index **parents) {
  FP_ARRAY(owner, *parents, count);
  for (fp_index i = 0; i < count; i++)
    (*parents)[i] = i;
  return FSIPLATE_OK;
}

fp_index fp_find_root(fp_index *parents, fp_index member) {
  while (parents[member] != member)
    member = parents[member] = parents[parents[member]];
  return member;
}

void fp_join_sets(fp_index *parents, fp_index first, fp_index second) {
  first = fp_find_root(parents, first);
  second = fp_find_root(parents, second);
  parents[FP_MAX(first, second)] = FP_MIN(first, second);
}
