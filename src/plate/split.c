/* The paper's element: with z = −Δw, the plate becomes two second-order equations, so continuous
 * elements suffice. A hinged edge holds z at zero. On a clamped one it is free, which imposes
 * ∂w/∂ν = 0 weakly (Ciarlet and Raviart). */
#include "fem/assembly.h"
#include "plate/element.h"

#include <math.h>

/* A matrix on (w, z), from the coefficients of mass and Laplacian in each of its four blocks. */
static fsiplate_status assemble_blocks(void *owner, const fp_plates *plates,
                                       const fsiplate_space *const spaces[2],
                                       const fp_plate_mix mixes[4][2], fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  const fp_index split = spaces[0]->unknown_count, size = split + spaces[1]->unknown_count;
  fp_block blocks[4];
  for (int i = 0; i < 4; i++) {
    fp_sparse *block;
    FP_TRY(fp_plate_matrix(scope, plates, spaces[i / 2], spaces[i % 2], mixes[i][0], mixes[i][1],
                           &block));
    blocks[i] = (fp_block){block, 1, i / 2 * split, i % 2 * split};
  }
  return fp_sparse_sum(owner, size, size, 4, blocks, matrix);
}

/* Its stiffness is [0 D K; D K −D M]. */
fsiplate_status fp_split_create(void *owner, fp_plates *plates, fp_bending *bending) {
  const fsiplate_space *nodes = plates->nodes;
  const fp_plate_mix none = {0}, rigidity = {.rigidity = 1};
  const fp_plate_mix mixes[4][2] = {
      {none, none}, {none, rigidity}, {none, rigidity}, {{.rigidity = -1}, none}};
  fsiplate_space *curvature;
  fp_sparse *stiffness;
  bool *free;
  FP_ARRAY(owner, free, nodes->node_count);
  for (fp_index node = 0; node < nodes->node_count; node++)
    free[node] =
        !plates->mesh->held[node] || fp_plate_at(plates->mesh, node)->edge == FSIPLATE_EDGE_CLAMPED;
  FP_TRY(fp_space_select(plates, nodes, free, NULL, &curvature));
  plates->curvature = curvature;
  FP_TRY(
      assemble_blocks(owner, plates, (const fsiplate_space *[]){nodes, nodes}, mixes, &stiffness));
  *bending = (fp_bending){curvature->expansion, curvature->positions, stiffness, .is_mixed = true};
  return fp_split_warn_of_hinges(plates->mesh);
}

/* The paper writes the Laplacians of w in the first row as z, and scales the second row by τ. */
fsiplate_status fp_plates_assemble_as_published(void *owner, const fp_plates *plates,
                                                double inertia, double stiffness,
                                                fp_sparse **matrix) {
  const fp_plate_mix none = {0};
  const double tau = sqrt(stiffness);
  const fp_plate_mix mixes[4][2] = {
      {{.density = inertia}, none},
      {{.rotary_inertia = inertia, .tension = stiffness}, {.rigidity = stiffness}},
      {none, {.plain = -tau}},
      {{.plain = tau}, none},
  };
  const fsiplate_space *const spaces[] = {plates->displacement, plates->curvature};
  return assemble_blocks(owner, plates, spaces, mixes, matrix);
}

fsiplate_status fp_plates_assemble_plain(void *owner, const fp_plates *plates, fsiplate_part part,
                                         fp_sparse **matrix) {
  const fsiplate_space *w = plates->displacement, *z = plates->curvature;
  const bool is_mass = part == FSIPLATE_PART_PLATE_MASS || part == FSIPLATE_PART_CURVATURE_MASS;
  const bool tests_w = part == FSIPLATE_PART_PLATE_MASS || part == FSIPLATE_PART_PLATE_STIFFNESS;
  return fp_assemble(owner, tests_w ? w : z, part == FSIPLATE_PART_CURVATURE_MASS ? z : w,
                     (fp_form){.mass = is_mass, .laplace = !is_mass}, matrix);
}

void fp_plates_derive_fields(const fp_plates *plates, const double *values,
                             fp_plate_field fields[FP_PLATE_FIELDS]) {
  fields[FP_PLATE_CURVATURE] = (fp_plate_field){"curvature", 1, values + plates->nodes->node_count};
}
