/* The reader of checkpoints. Each input is tried as it is, and then with its checksum put right,
 * which takes it to the code behind that check. */
#include "../output/checkpoint_problem.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WORD = 8 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static uint32_t crc32(const uint8_t *bytes, size_t size) {
  uint32_t remainder = 0xffffffffU;
  for (size_t i = 0; i < size; i++) {
    remainder ^= bytes[i];
    for (int bit = 0; bit < 8; bit++)
      remainder = remainder >> 1 ^ (remainder & 1) * 0xedb88320U;
  }
  return ~remainder;
}

static void try_file(const uint8_t *bytes, size_t size) {
  static fsiplate_context *context;
  static fsiplate_problem *problem;
  static const char *path;
  if (!context) {
    assert_ok(NULL, fsiplate_context_create(&context));
    assert_ok(context, fsiplate_context_set_threads(context, 1));
    problem = describe_duct(context, create_duct(context, 2, 1), true);
    path = path_in(temporary_folder(), "input.chk");
  }
  remove(path);
  FILE *file = fopen(path, "wb");
  if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
    abort();
  fsiplate_state *state = NULL;
  const fsiplate_status status = fsiplate_state_read(problem, path, &state);
  if (status != FSIPLATE_OK &&
      (status != FSIPLATE_ERROR_INPUT || !strstr(fsiplate_context_get_message(context), path)))
    abort();
  fsiplate_state_destroy(state);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  try_file(data, size);
  if (size < WORD)
    return 0;
  const size_t content = size - size % WORD - WORD;
  uint8_t *mended = malloc(content + WORD);
  if (!mended)
    abort();
  memcpy(mended, data, content);
  const uint64_t checksum = crc32(data, content);
  for (int i = 0; i < WORD; i++)
    mended[content + i] = (uint8_t)(checksum >> 8 * i);
  try_file(mended, content + WORD);
  free(mended);
  return 0;
}
