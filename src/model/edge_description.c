/* Describing how the plates are held. */
#include "model/problem.h"

fsiplate_status fsiplate_problem_set_plate_edge(fsiplate_problem *problem, const char *patch,
                                                fsiplate_edge edge) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_ENUM(problem, edge, FSIPLATE_EDGE_SYMMETRY);
  fp_plate *plate;
  FP_TRY(fp_problem_find_plate(problem, patch, &plate));
  plate->edge = edge;
  return FSIPLATE_OK;
}

static fsiplate_status look_up(const fsiplate_mesh *mesh, fp_rim_piece *piece) {
  piece->curve = fp_mesh_find_curve(mesh, piece->name);
  if (piece->curve)
    return FSIPLATE_OK;
  char curves[FP_MESSAGE_SIZE / 4] = "";
  for (int64_t i = 0; i < mesh->curve_count; i++)
    fp_list_tag(mesh, mesh->curves[i].tag, mesh->curves[i].name, curves, sizeof curves);
  return fp_prefix_message(
      mesh, fp_mesh_find_patch(mesh, piece->name, &piece->patch),
      "edge \"%.200s\" must be a tagged curve (there are: %s) or a patch, or be "
      "given where it is",
      piece->name, *curves ? curves : "none");
}

fsiplate_status fsiplate_problem_add_edge(fsiplate_problem *problem, const char *name,
                                          fsiplate_edge edge, fsiplate_field_fn where, void *user) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_POINTER(problem, name);
  FP_REQUIRE_ENUM(problem, edge, FSIPLATE_EDGE_SYMMETRY);
  fp_rim_piece piece = {.name = name, .edge = edge, .where = {where, user}};
  if (!where && !fp_is_distributed(problem->partition)) /* which is refused as a whole */
    FP_TRY(look_up(problem->mesh, &piece));
  FP_RESIZE(problem, problem->pieces, problem->piece_count + 1);
  FP_TRY(fp_copy_text(problem, name, &piece.name));
  problem->pieces[problem->piece_count++] = piece;
  return FSIPLATE_OK;
}
