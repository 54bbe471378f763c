/* From each rank's own cells to its part of one problem. */
#include "handle.h"

#include <math.h>

static const char cut_name[] = "(cut)";

/* A rank's mesh. Its vertices are in the mesh's order. */
typedef struct {
  int64_t vertex_count, cell_count;
  int64_t *cells, *local_ids, *global_ids;
} piece;

static PetscErrorCode read_piece(fsiplate_petsc *petsc, dist_owner *owner,
                                 const fsiplate_mesh *mesh, int64_t length,
                                 const int64_t *global_ids, piece *own) {
  int64_t corners = 0;
  DIST_CORE(petsc, fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_CELL_VERTICES, &corners));
  DIST_REQUIRE(petsc, corners == 4, "the fluid needs a mesh of tetrahedra, not of triangles");
  DIST_CORE(petsc, fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_VERTICES, &own->vertex_count));
  DIST_CORE(petsc, fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_CELLS, &own->cell_count));
  DIST_ARRAY(petsc, owner, own->cells, 4 * own->cell_count);
  DIST_ARRAY(petsc, owner, own->local_ids, own->vertex_count);
  DIST_ARRAY(petsc, owner, own->global_ids, own->vertex_count);
  DIST_CORE(petsc, fsiplate_mesh_get_cells(mesh, 4 * own->cell_count, own->cells));
  DIST_CORE(petsc, fsiplate_mesh_get_vertex_ids(mesh, own->vertex_count, own->local_ids));
  bool valid = true;
  for (int64_t v = 0; v < own->vertex_count; v++) {
    own->global_ids[v] = own->local_ids[v] < length ? global_ids[own->local_ids[v]] : -1;
    valid &= own->global_ids[v] >= 0 && own->global_ids[v] <= INT32_MAX;
  }
  DIST_REQUIRE(petsc, valid,
               "rank %d must give each of its vertices a global id from 0 to 2^31 - 1",
               petsc->rank);
  return 0;
}

/* Ranks that differ in their patches would not make the same calls. Gives a tag that none has. */
static PetscErrorCode check_patches(fsiplate_petsc *petsc, const fsiplate_mesh *mesh,
                                    int64_t *free_tag) {
  int64_t count = 0;
  uint64_t digest = 0;
  bool interior = false;
  DIST_CORE(petsc, fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_PATCHES, &count));
  *free_tag = 1;
  for (int64_t i = 0; i < count; i++) {
    int64_t tag = 0;
    const char *name = "";
    fsiplate_patch_shape shape = FSIPLATE_PATCH_PLANAR;
    (void)fsiplate_mesh_get_patch(mesh, i, &tag, &name, NULL, NULL, &shape);
    *free_tag += tag == *free_tag;
    interior |= shape == FSIPLATE_PATCH_INTERIOR;
    digest = 1000003 * digest + (uint64_t)tag + 1;
    for (; *name; name++)
      digest = 1000003 * digest + (unsigned char)*name;
  }
  uint64_t first = digest;
  PetscCallMPI(MPI_Bcast(&first, 1, MPI_UINT64_T, 0, petsc->comm));
  DIST_REQUIRE(petsc, digest == first,
               "rank %d has other patches than rank 0; give every rank all of them, empty or not",
               petsc->rank);
  DIST_REQUIRE(petsc, !interior,
               "a distributed problem does not support a patch with interior faces; leave it out");
  return 0;
}

static void release_problem(void *problem) {
  fsiplate_problem_destroy(problem);
}

static void release_space(void *space) {
  fsiplate_space_destroy(space);
}

/* The nodes depend on the mesh alone, so any problem on it shows them. */
static PetscErrorCode share_nodes(fsiplate_petsc *petsc, fsiplate_mesh *mesh, const piece *own) {
  static const int ends[10][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {0, 1},
                                  {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}};
  DIST_SCOPE(scope);
  fsiplate_problem *plain = NULL;
  fsiplate_space *space = NULL;
  int64_t count = 0, *nodes;
  fsiplate_status status = fsiplate_problem_create(mesh, 1, 1, &plain);
  if (status == FSIPLATE_OK)
    status = fsiplate_problem_get_space(plain, FSIPLATE_FIELD_VELOCITY, &space);
  dist_hold(scope, plain, release_problem);
  dist_hold(scope, space, release_space);
  DIST_CORE(petsc, status);
  DIST_CORE(petsc, fsiplate_space_get_count(space, FSIPLATE_SPACE_NODES, &count));
  DIST_ARRAY(petsc, scope, nodes, 10 * own->cell_count);
  DIST_ARRAY(petsc, &petsc->of_problem, petsc->node_keys, count);
  DIST_CORE(petsc, fsiplate_space_get_cells(space, 10 * own->cell_count, nodes));
  for (int64_t i = 0; i < 10 * own->cell_count; i++) {
    const int64_t *corners = nodes + i / 10 * 10;
    const PetscInt a = (PetscInt)own->global_ids[corners[ends[i % 10][0]]];
    const PetscInt b = (PetscInt)own->global_ids[corners[ends[i % 10][1]]];
    petsc->node_keys[nodes[i]] = (dist_key){{PetscMin(a, b), PetscMax(a, b), 0}};
  }
  petsc->vertex_count = (PetscInt)own->vertex_count;
  return dist_match(petsc, &petsc->of_problem, (PetscInt)count, petsc->node_keys, &petsc->nodes);
}

static PetscErrorCode check_coordinates(fsiplate_petsc *petsc, const fsiplate_mesh *mesh,
                                        const piece *own) {
  DIST_SCOPE(scope);
  double *points, *owners, volume = 0;
  DIST_ARRAY(petsc, scope, points, 3 * own->vertex_count);
  DIST_ARRAY(petsc, scope, owners, (int64_t)3 * petsc->nodes.count);
  DIST_CORE(petsc, fsiplate_mesh_get_coordinates(mesh, 3 * own->vertex_count, points));
  DIST_CORE(petsc, fsiplate_mesh_get_volume(mesh, &volume));
  for (int64_t i = 0; i < 3 * own->vertex_count; i++)
    owners[i] = petsc->nodes.owned[i / 3] ? points[i] : 0;
  PetscCall(dist_sum_copies(&petsc->nodes, 3, owners));
  int64_t astray = -1;
  for (int64_t i = 0; i < 3 * own->vertex_count; i++)
    if (fabs(points[i] - owners[i]) > 1e-10 * cbrt(volume) + 1e-14 * fabs(points[i]))
      astray = own->global_ids[i / 3];
  DIST_REQUIRE(petsc, astray < 0,
               "the vertex with the global id %lld lies elsewhere on rank %d than on a lower rank",
               (long long)astray, petsc->rank);
  return 0;
}

static int64_t find_root(int64_t *parents, int64_t vertex) {
  while (parents[vertex] != vertex)
    vertex = parents[vertex] = parents[parents[vertex]];
  return vertex;
}

/* The core takes a distributed problem to have one cavity. Floods it from one vertex. */
static PetscErrorCode check_connected(fsiplate_petsc *petsc, const piece *own) {
  DIST_SCOPE(scope);
  int64_t *parents, reached = 0;
  double *wet;
  DIST_ARRAY(petsc, scope, parents, own->vertex_count);
  DIST_ARRAY(petsc, scope, wet, petsc->nodes.count);
  for (int64_t v = 0; v < own->vertex_count; v++)
    parents[v] = v;
  for (int64_t i = 0; i < 4 * own->cell_count; i++) {
    const int64_t root = find_root(parents, own->cells[i]);
    parents[root] = find_root(parents, own->cells[i / 4 * 4]);
  }
  wet[0] = petsc->rank == 0;
  for (int spreading = 1; spreading;) {
    const int64_t before = reached;
    for (int64_t v = 0; v < own->vertex_count; v++)
      if (wet[v] > 0)
        wet[find_root(parents, v)] = 1;
    reached = 0;
    for (int64_t v = 0; v < own->vertex_count; v++) {
      wet[v] = wet[find_root(parents, v)];
      reached += wet[v] > 0;
    }
    spreading = reached > before;
    PetscCall(dist_sum_copies(&petsc->nodes, 1, wet));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &spreading, 1, MPI_INT, MPI_MAX, petsc->comm));
  }
  DIST_REQUIRE(petsc, reached == own->vertex_count,
               "a distributed problem does not support separate bodies of fluid; solve each as a "
               "problem of its own");
  return 0;
}

/* The cut is the outer faces that another rank has as well. */
static PetscErrorCode add_cut(fsiplate_petsc *petsc, fsiplate_mesh *mesh, const piece *own,
                              int64_t tag) {
  DIST_SCOPE(scope);
  PetscInt count;
  dist_key *faces, *keys;
  dist_sharing sharing;
  double *holders;
  int64_t *triangles, length = 0;
  PetscCall(dist_outer_faces(petsc, scope, own->cell_count, own->cells, &count, &faces));
  DIST_ARRAY(petsc, scope, keys, count);
  DIST_ARRAY(petsc, scope, holders, count);
  DIST_ARRAY(petsc, scope, triangles, (int64_t)3 * count);
  for (PetscInt f = 0; f < count; f++) {
    const PetscInt *corners = faces[f].numbers;
    keys[f] = dist_face_key(own->global_ids[corners[0]], own->global_ids[corners[1]],
                            own->global_ids[corners[2]]);
    holders[f] = 1;
  }
  PetscCall(dist_match(petsc, scope, count, keys, &sharing));
  PetscCall(dist_sum_copies(&sharing, 1, holders));
  for (PetscInt f = 0; f < count; f++)
    for (int k = 0; k < 3 && holders[f] > 1; k++)
      triangles[length++] = own->local_ids[faces[f].numbers[k]];
  DIST_CORE(petsc, fsiplate_mesh_add_patch(mesh, tag, cut_name, length, triangles));
  return 0;
}

/* With ghosts, a cell would count twice in every sum. */
static PetscErrorCode check_no_ghosts(fsiplate_petsc *petsc, const piece *own) {
  DIST_SCOPE(scope);
  dist_key *keys;
  dist_sharing sharing;
  DIST_ARRAY(petsc, scope, keys, own->cell_count);
  for (int64_t cell = 0; cell < own->cell_count; cell++) {
    PetscInt ids[4];
    for (int k = 0; k < 4; k++)
      ids[k] = (PetscInt)own->global_ids[own->cells[4 * cell + k]];
    PetscCall(PetscSortInt(4, ids));
    keys[cell] = (dist_key){{ids[0], ids[1], ids[2], ids[3]}};
  }
  PetscCall(dist_match(petsc, scope, (PetscInt)own->cell_count, keys, &sharing));
  bool alone = true;
  for (int64_t cell = 0; cell < own->cell_count; cell++)
    alone &= sharing.owned[cell];
  DIST_REQUIRE(petsc, alone, "rank %d has a cell that a lower rank has too; leave out ghost cells",
               petsc->rank);
  return 0;
}

static PetscErrorCode describe_part(fsiplate_petsc *petsc, fsiplate_mesh *mesh, const piece *own,
                                    fsiplate_problem *problem) {
  int64_t tag = 0;
  PetscCall(check_patches(petsc, mesh, &tag));
  PetscCall(share_nodes(petsc, mesh, own));
  PetscCall(check_coordinates(petsc, mesh, own));
  PetscCall(check_no_ghosts(petsc, own));
  PetscCall(check_connected(petsc, own));
  DIST_CORE(petsc,
            fsiplate_problem_set_partition(problem, petsc->rank, petsc->size, own->vertex_count,
                                           own->global_ids, fsiplate_petsc_combine, petsc));
  PetscCall(add_cut(petsc, mesh, own, tag));
  DIST_CORE(petsc,
            fsiplate_problem_add_boundary(problem, cut_name, FSIPLATE_BOUNDARY_SHARED, NULL, NULL));
  return 0;
}

PetscErrorCode dist_join(fsiplate_petsc *petsc, fsiplate_mesh *mesh, int64_t length,
                         const int64_t *global_ids, double density, double viscosity,
                         fsiplate_problem **problem) {
  DIST_SCOPE(scope);
  DIST_REQUIRE(petsc, mesh && global_ids && problem,
               "fsiplate_petsc_join: mesh, global_ids or problem is NULL on rank %d", petsc->rank);
  DIST_REQUIRE(petsc, !petsc->problem, "the handle has a problem already; create another handle");
  piece own = {0};
  PetscCall(read_piece(petsc, scope, mesh, length, global_ids, &own));
  fsiplate_problem *part = NULL;
  PetscErrorCode code = dist_gate(petsc, fsiplate_problem_create(mesh, density, viscosity, &part));
  if (code == 0)
    code = describe_part(petsc, mesh, &own, part);
  if (code != 0) {
    fsiplate_problem_destroy(part);
    dist_clear(&petsc->of_problem);
    return code;
  }
  petsc->problem = *problem = part;
  return 0;
}

fsiplate_status fsiplate_petsc_join(fsiplate_petsc *petsc, fsiplate_mesh *mesh, int64_t length,
                                    const int64_t *global_ids, double density, double viscosity,
                                    fsiplate_problem **problem) {
  return DIST_PUBLIC(petsc,
                     dist_join(petsc, mesh, length, global_ids, density, viscosity, problem));
}
