/* From a mesh on rank 0 to each rank's own cells. */
#include "handle.h"

#include <petscdmplex.h>
#include <stdlib.h>

/* The whole mesh, which is empty on all ranks but 0, or one rank's share of it. */
typedef struct {
  int64_t vertex_count, cell_count;
  double *points;
  int64_t *ids, *cells;
} arrays;

static PetscErrorCode allocate_arrays(fsiplate_petsc *petsc, dist_owner *owner, arrays *mesh) {
  DIST_ARRAY(petsc, owner, mesh->points, 3 * mesh->vertex_count);
  DIST_ARRAY(petsc, owner, mesh->ids, mesh->vertex_count);
  DIST_ARRAY(petsc, owner, mesh->cells, 4 * mesh->cell_count);
  return 0;
}

/* These calls cannot fail on a mesh of tetrahedra. */
static PetscErrorCode read_whole(fsiplate_petsc *petsc, dist_owner *owner,
                                 const fsiplate_mesh *mesh, arrays *whole) {
  int64_t corners = 4;
  if (mesh) {
    (void)fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_CELL_VERTICES, &corners);
    (void)fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_VERTICES, &whole->vertex_count);
    (void)fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_CELLS, &whole->cell_count);
  }
  DIST_REQUIRE(petsc, corners == 4, "the fluid needs a mesh of tetrahedra, not of triangles");
  PetscCall(allocate_arrays(petsc, owner, whole));
  if (mesh) {
    (void)fsiplate_mesh_get_coordinates(mesh, 3 * whole->vertex_count, whole->points);
    (void)fsiplate_mesh_get_vertex_ids(mesh, whole->vertex_count, whole->ids);
    (void)fsiplate_mesh_get_cells(mesh, 4 * whole->cell_count, whole->cells);
  }
  return 0;
}

/* Fetches items of `size` bytes from the `total` that rank 0 has. */
static PetscErrorCode fetch(fsiplate_petsc *petsc, int64_t total, const void *items, int size,
                            int64_t count, const PetscInt *positions, void *fetched) {
  DIST_SCOPE(scope);
  PetscSFNode *sources;
  PetscSF forest;
  MPI_Datatype type;
  DIST_ARRAY(petsc, scope, sources, count);
  for (int64_t i = 0; i < count; i++)
    sources[i].index = positions[i];
  DIST_OBJECT(scope, forest, PetscSFCreate(petsc->comm, &forest));
  PetscCall(PetscSFSetGraph(forest, petsc->rank == 0 ? (PetscInt)total : 0, (PetscInt)count, NULL,
                            PETSC_USE_POINTER, sources, PETSC_USE_POINTER));
  PetscCallMPI(MPI_Type_contiguous(size / (int)sizeof(int), MPI_INT, &type));
  PetscCallMPI(MPI_Type_commit(&type));
  PetscCall(PetscSFBcastBegin(forest, type, items, fetched, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(forest, type, items, fetched, MPI_REPLACE));
  PetscCallMPI(MPI_Type_free(&type));
  return 0;
}

/* On rank 0, the cells in the order of their ranks, and the start and number of each rank's. */
static PetscErrorCode partition(fsiplate_petsc *petsc, dist_owner *owner, const arrays *whole,
                                PetscInt (*ranges)[2], IS *order) {
  DIST_SCOPE(scope);
  PetscInt *cells;
  DM plex;
  PetscPartitioner partitioner;
  PetscSection section;
  DIST_ARRAY(petsc, scope, cells, 4 * whole->cell_count);
  for (int64_t i = 0; i < 4 * whole->cell_count; i++)
    cells[i] = (PetscInt)whole->cells[i];
  DIST_OBJECT(scope, plex,
              DMPlexCreateFromCellListPetsc(petsc->comm, 3, (PetscInt)whole->cell_count,
                                            (PetscInt)whole->vertex_count, 4, PETSC_FALSE, cells, 3,
                                            whole->points, &plex));
  PetscCall(DMPlexGetPartitioner(plex, &partitioner));
  PetscCall(PetscObjectSetOptionsPrefix((PetscObject)partitioner, petsc->prefix));
  PetscCall(PetscPartitionerSetFromOptions(partitioner));
  DIST_OBJECT(scope, section, PetscSectionCreate(petsc->comm, &section));
  DIST_OBJECT(owner, *order,
              PetscPartitionerDMPlexPartition(partitioner, plex, NULL, section, order));
  for (int rank = 0; rank < petsc->size; rank++) {
    PetscCall(PetscSectionGetOffset(section, rank, &ranges[rank][0]));
    PetscCall(PetscSectionGetDof(section, rank, &ranges[rank][1]));
  }
  return 0;
}

/* The positions of this rank's cells in the whole mesh. */
static PetscErrorCode assign_cells(fsiplate_petsc *petsc, dist_owner *owner, const arrays *whole,
                                   int64_t *count, PetscInt **cells) {
  DIST_SCOPE(scope);
  PetscInt(*ranges)[2], range[2] = {0}, *positions;
  const PetscInt *ordered;
  IS order;
  DIST_ARRAY(petsc, scope, ranges, petsc->size);
  PetscCall(partition(petsc, scope, whole, ranges, &order));
  PetscCall(fetch(petsc, petsc->size, ranges, sizeof range, 1, &(PetscInt){petsc->rank}, range));
  *count = range[1];
  DIST_REQUIRE(petsc, *count > 0, "the partition leaves rank %d without cells; use fewer ranks",
               petsc->rank);
  DIST_ARRAY(petsc, scope, positions, *count);
  DIST_ARRAY(petsc, owner, *cells, *count);
  for (PetscInt i = 0; i < *count; i++)
    positions[i] = range[0] + i;
  PetscCall(ISGetIndices(order, &ordered));
  PetscCall(fetch(petsc, whole->cell_count, ordered, sizeof *ordered, *count, positions, *cells));
  return ISRestoreIndices(order, &ordered);
}

static PetscErrorCode take_share(fsiplate_petsc *petsc, dist_owner *owner,
                                 const fsiplate_mesh *mesh, arrays *own) {
  DIST_SCOPE(scope);
  arrays whole = {0};
  PetscInt *cells = NULL, *vertices;
  int64_t *corners;
  PetscCall(read_whole(petsc, scope, mesh, &whole));
  PetscCall(assign_cells(petsc, scope, &whole, &own->cell_count, &cells));
  PetscInt count = 4 * (PetscInt)own->cell_count;
  DIST_ARRAY(petsc, scope, corners, count);
  DIST_ARRAY(petsc, scope, vertices, count);
  PetscCall(fetch(petsc, whole.cell_count, whole.cells, sizeof(int64_t[4]), own->cell_count, cells,
                  corners));
  for (PetscInt i = 0; i < count; i++)
    vertices[i] = (PetscInt)corners[i];
  PetscCall(PetscSortRemoveDupsInt(&count, vertices));
  own->vertex_count = count;
  PetscCall(allocate_arrays(petsc, owner, own));
  for (int64_t i = 0; i < 4 * own->cell_count; i++) {
    PetscInt vertex;
    PetscCall(PetscFindInt((PetscInt)corners[i], count, vertices, &vertex));
    own->cells[i] = vertex;
  }
  PetscCall(fetch(petsc, whole.vertex_count, whole.points, sizeof(double[3]), count, vertices,
                  own->points));
  return fetch(petsc, whole.vertex_count, whole.ids, sizeof(int64_t), count, vertices, own->ids);
}

/* One of this rank's outer faces, by the whole mesh's ids and by its own vertices. */
typedef struct {
  dist_key key, vertices;
} face;

/* Every rank sees the patch, which is only a surface, and keeps the triangles that it has. */
static PetscErrorCode copy_patch(fsiplate_petsc *petsc, const fsiplate_mesh *whole, int64_t index,
                                 PetscInt face_count, const face *faces, fsiplate_mesh *mesh) {
  DIST_SCOPE(scope);
  enum { TAG, TRIANGLES, NAME_SIZE, INTERIOR, FACTS };
  int64_t facts[FACTS] = {0}, *triangles, length = 0;
  const char *name = "";
  char *text;
  fsiplate_patch_shape shape = FSIPLATE_PATCH_PLANAR;
  if (whole)
    (void)fsiplate_mesh_get_patch(whole, index, &facts[TAG], &name, &facts[TRIANGLES], NULL,
                                  &shape);
  facts[NAME_SIZE] = (int64_t)strlen(name) + 1;
  facts[INTERIOR] = shape == FSIPLATE_PATCH_INTERIOR;
  PetscCallMPI(MPI_Bcast(facts, FACTS, MPI_INT64_T, 0, petsc->comm));
  if (facts[INTERIOR])
    return 0;
  DIST_ARRAY(petsc, scope, text, facts[NAME_SIZE]);
  DIST_ARRAY(petsc, scope, triangles, 3 * facts[TRIANGLES]);
  memcpy(text, name, strlen(name) + 1);
  if (whole)
    (void)fsiplate_mesh_get_patch_triangles(whole, index, 3 * facts[TRIANGLES], triangles);
  PetscCallMPI(MPI_Bcast(text, (int)facts[NAME_SIZE], MPI_CHAR, 0, petsc->comm));
  PetscCallMPI(MPI_Bcast(triangles, (int)(3 * facts[TRIANGLES]), MPI_INT64_T, 0, petsc->comm));
  for (int64_t t = 0; t < facts[TRIANGLES]; t++) {
    const dist_key key =
        dist_face_key(triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
    const face *found = bsearch(&key, faces, (size_t)face_count, sizeof *faces, dist_compare_keys);
    for (int k = 0; k < 3 && found; k++)
      triangles[length++] = found->vertices.numbers[k];
  }
  int64_t namesake; /* a file may repeat a name, but a host may not */
  const bool taken = fsiplate_mesh_find_patch(mesh, text, &namesake) == FSIPLATE_OK;
  DIST_CORE(petsc,
            fsiplate_mesh_add_patch(mesh, facts[TAG], taken ? NULL : text, length, triangles));
  return 0;
}

static PetscErrorCode copy_patches(fsiplate_petsc *petsc, const fsiplate_mesh *whole,
                                   const arrays *own, fsiplate_mesh *mesh) {
  DIST_SCOPE(scope);
  PetscInt count;
  dist_key *outer;
  face *faces;
  PetscCall(dist_outer_faces(petsc, scope, own->cell_count, own->cells, &count, &outer));
  DIST_ARRAY(petsc, scope, faces, count);
  for (PetscInt f = 0; f < count; f++) {
    const PetscInt *corners = outer[f].numbers;
    faces[f] = (face){
        dist_face_key(own->ids[corners[0]], own->ids[corners[1]], own->ids[corners[2]]), outer[f]};
  }
  qsort(faces, (size_t)count, sizeof *faces, dist_compare_keys);
  int64_t patches = 0;
  if (whole)
    (void)fsiplate_mesh_get_count(whole, FSIPLATE_MESH_PATCHES, &patches);
  PetscCallMPI(MPI_Bcast(&patches, 1, MPI_INT64_T, 0, petsc->comm));
  for (int64_t index = 0; index < patches; index++)
    PetscCall(copy_patch(petsc, whole, index, count, faces, mesh));
  return 0;
}

static PetscErrorCode distribute(fsiplate_petsc *petsc, const fsiplate_mesh *whole, double density,
                                 double viscosity, fsiplate_mesh **mesh,
                                 fsiplate_problem **problem) {
  DIST_SCOPE(scope);
  DIST_REQUIRE(petsc, mesh && problem, "fsiplate_petsc_distribute: mesh or problem is NULL");
  DIST_REQUIRE(petsc, (whole != NULL) == (petsc->rank == 0),
               "fsiplate_petsc_distribute: rank 0 must give the whole mesh, and the others NULL");
  arrays own = {0};
  fsiplate_mesh *part = NULL;
  PetscCall(take_share(petsc, scope, whole, &own));
  PetscErrorCode code =
      dist_gate(petsc, fsiplate_mesh_create(petsc->context, 3, 3 * own.vertex_count, own.points,
                                            4 * own.cell_count, own.cells, &part));
  if (code == 0)
    code = copy_patches(petsc, whole, &own, part);
  if (code == 0)
    code = dist_join(petsc, part, own.vertex_count, own.ids, density, viscosity, problem);
  if (code == 0)
    *mesh = part;
  else
    fsiplate_mesh_destroy(part);
  return code;
}

fsiplate_status fsiplate_petsc_distribute(fsiplate_petsc *petsc, const fsiplate_mesh *whole,
                                          double density, double viscosity, fsiplate_mesh **mesh,
                                          fsiplate_problem **problem) {
  return DIST_PUBLIC(petsc, distribute(petsc, whole, density, viscosity, mesh, problem));
}
