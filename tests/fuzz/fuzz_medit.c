/* libFuzzer target for the Medit reader. */
#include "mesh_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_mesh(data, size, false);
}
