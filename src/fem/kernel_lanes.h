/* Vectors with a cell in each of WIDTH lanes, and how nodes move between them and a block's local
 * array. The including file defines WIDTH and TARGET, the attribute that enables the instructions.
 */
#include "fem/kernel_layout.h"

#include <string.h>

#ifndef WIDTH
#define WIDTH 2
#define TARGET
#endif

#define INLINE static inline __attribute__((always_inline)) TARGET
#define FP_UNROLL _Pragma("GCC unroll 16")

typedef double lanes __attribute__((vector_size(WIDTH * sizeof(double))));

INLINE lanes load(const double *numbers) {
  lanes vector;
  memcpy(&vector, numbers, sizeof vector);
  return vector;
}

#if WIDTH > 2 && (defined(__clang__) || __GNUC__ >= 12)

/* A node's four numbers are one load, and a 4 × 4 transpose turns four nodes into four components.
 * That is several times as fast as the processors' own gather and scatter. */
typedef double quad __attribute__((vector_size(4 * sizeof(double)), may_alias));

#if WIDTH == 8
#define SHUFFLE(x, y, a, b, c, d)                                                             \
  __builtin_shufflevector(x, y, LANE(a), LANE(b), LANE(c), LANE(d), LANE(a) + 4, LANE(b) + 4, \
                          LANE(c) + 4, LANE(d) + 4)
#define LANE(i) ((i) < 4 ? (i) : (i) + 4)
#else
#define SHUFFLE __builtin_shufflevector
#endif

INLINE void transpose(lanes v[4]) {
  const lanes even01 = SHUFFLE(v[0], v[1], 0, 4, 2, 6), odd01 = SHUFFLE(v[0], v[1], 1, 5, 3, 7);
  const lanes even23 = SHUFFLE(v[2], v[3], 0, 4, 2, 6), odd23 = SHUFFLE(v[2], v[3], 1, 5, 3, 7);
  v[0] = SHUFFLE(even01, even23, 0, 1, 4, 5);
  v[1] = SHUFFLE(odd01, odd23, 0, 1, 4, 5);
  v[2] = SHUFFLE(even01, even23, 2, 3, 6, 7);
  v[3] = SHUFFLE(odd01, odd23, 2, 3, 6, 7);
}

INLINE void gather(const double *in, const uint16_t *slots, lanes node[4]) {
  FP_UNROLL
  for (int l = 0; l < 4; l++) {
#if WIDTH == 8
    node[l] = __builtin_shufflevector(*(const quad *)(in + slots[l]),
                                      *(const quad *)(in + slots[l + 4]), 0, 1, 2, 3, 4, 5, 6, 7);
#else
    node[l] = *(const quad *)(in + slots[l]);
#endif
  }
  transpose(node);
}

INLINE void scatter(lanes node[4], const uint16_t *slots, double *out) {
  transpose(node);
  FP_UNROLL
  for (int l = 0; l < 4; l++) {
    *(quad *)(out + slots[l]) += __builtin_shufflevector(node[l], node[l], 0, 1, 2, 3);
#if WIDTH == 8
    *(quad *)(out + slots[l + 4]) += __builtin_shufflevector(node[l], node[l], 4, 5, 6, 7);
#endif
  }
}

#else

INLINE void gather(const double *in, const uint16_t *slots, lanes node[4]) {
  FP_UNROLL
  for (int c = 0; c < 4; c++) {
    double numbers[WIDTH];
    FP_UNROLL
    for (int l = 0; l < WIDTH; l++)
      numbers[l] = in[slots[l] + c];
    node[c] = load(numbers);
  }
}

INLINE void scatter(lanes node[4], const uint16_t *slots, double *out) {
  FP_UNROLL
  for (int l = 0; l < WIDTH; l++) {
    FP_UNROLL
    for (int c = 0; c < 4; c++)
      out[slots[l] + c] += node[c][l];
  }
}

#endif
