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
    FP_TRY(fp_plate_matrix(scope, plates, FSIPLATE_ELEMENT_SPLIT, spaces[i / 2], spaces[i % 2],
                           mixes[i], &block));
    blocks[i] = (fp_block){block, 1, i / 2 * split, i % 2 * split};
  }
  return fp_sparse_sum(owner, size, size, 4, blocks, matrix);
}

/* Its stiffness is [0 D K; D K −D M]. */
fsiplate_status fp_split_create(void *owner, fp_plates *plates, bool *free, fp_sparse **stiffness) {
  const fsiplate_space *nodes = plates->nodes;
  const fp_plate_mix none = {0}, rigidity = {.rigidity = 1};
  const fp_plate_mix mixes[4][2] = {
      {none, none}, {none, rigidity}, {none, rigidity}, {{.rigidity = -1}, none}};
  bool *free_z = free + fp_plate_value(plates, FP_SLOT_Z, 0);
  for (fp_index node = 0; node < nodes->node_count; node++)
    free_z[node] = !fp_is_kirchhoff(plates->mesh, node) &&
                   (!plates->mesh->on_rim[node] || plates->mesh->clamped[node]);
  FP_TRY(fp_space_select(plates, nodes, free_z, NULL, &plates->curvature));
  return assemble_blocks(owner, plates, (const fsiplate_space *[]){nodes, nodes}, mixes, stiffness);
}

/* The rows of the other plates' unknowns. */
static fsiplate_status select_others(void *owner, const fp_plates *plates, const fp_sparse *all,
                                     fp_sparse **matrix) {
  fp_sparse *selection;
  fp_index *picks;
  FP_ARRAY(owner, picks, plates->unknown_count);
  for (fp_index i = 0; i < plates->unknown_count; i++)
    picks[i] = fp_is_kirchhoff(plates->mesh, plates->places[i]) ? i : -1;
  FP_TRY(
      fp_sparse_selection(owner, plates->unknown_count, plates->unknown_count, picks, &selection));
  return fp_sparse_multiply(owner, selection, all, matrix);
}

/* The paper writes the Laplacians of w in the first row as z, and scales the second row by τ. */
fsiplate_status fp_plates_as_published(void *owner, const fp_plates *plates, const fp_sparse *block,
                                       double stiffness, fp_sparse **matrix) {
  const fp_plate_mix none = {0};
  const double tau = sqrt(stiffness);
  const fp_plate_mix mixes[4][2] = {
      {{.density = 1}, none},
      {{.rotary_inertia = 1, .tension = stiffness}, {.rigidity = stiffness}},
      {none, {.plain = -tau}},
      {{.plain = tau}, none},
  };
  const fsiplate_space *const spaces[] = {plates->displacement, plates->curvature};
  FP_SCOPE(scope, owner);
  fp_sparse *split, *others;
  FP_TRY(assemble_blocks(scope, plates, spaces, mixes, &split));
  FP_TRY(select_others(scope, plates, block, &others));
  return fp_sparse_add(owner, others, 1, split, matrix);
}

fsiplate_status fp_plates_assemble_plain(void *owner, const fp_plates *plates, fsiplate_part part,
                                         fp_sparse **matrix) {
  const fsiplate_space *w = plates->displacement, *z = plates->curvature;
  const bool is_mass = part == FSIPLATE_PART_PLATE_MASS || part == FSIPLATE_PART_CURVATURE_MASS;
  const bool tests_w = part == FSIPLATE_PART_PLATE_MASS || part == FSIPLATE_PART_PLATE_STIFFNESS;
  return fp_assemble(owner, tests_w ? w : z, part == FSIPLATE_PART_CURVATURE_MASS ? z : w,
                     (fp_form){.mass = is_mass, .laplace = !is_mass}, matrix);
}
