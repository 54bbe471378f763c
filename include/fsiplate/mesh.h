/** @file
 * Meshes: tetrahedra for the fluid, with named patches of faces, or triangles for a plate.
 *
 * A mesh drops unused vertices, turns inverted tetrahedra over, and renumbers vertices and cells
 * for locality. Wherever a function takes a `patch`, that is its name or its tag in decimal. Letter
 * case matters only between names that differ by nothing else.
 */
#ifndef FSIPLATE_MESH_H
#define FSIPLATE_MESH_H

#include "context.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A mesh of tetrahedra (dimension 3) or of triangles in space (dimension 2). */
typedef struct fsiplate_mesh fsiplate_mesh;

/** What a mesh can count. */
typedef enum fsiplate_mesh_count {
  FSIPLATE_MESH_VERTICES = 0,       /**< Corners that cells use. */
  FSIPLATE_MESH_CELLS = 1,          /**< Tetrahedra or triangles. */
  FSIPLATE_MESH_CELL_VERTICES = 2,  /**< Corners of one cell: 4 or 3. */
  FSIPLATE_MESH_BOUNDARY_FACES = 3, /**< Faces that belong to one cell only. */
  FSIPLATE_MESH_PATCHES = 4,        /**< Patches, which are listed by ascending tag. */
  FSIPLATE_MESH_CURVES = 5,         /**< A file's tagged curves, which are listed likewise. */
  FSIPLATE_MESH_TAGGED_VOLUMES = 6, /**< A file's tagged volumes; a refined mesh has none. */
  FSIPLATE_MESH_BODIES = 7          /**< Sets of cells that share no vertex with each other. */
} fsiplate_mesh_count;

/** Where a patch lies. A plate needs a planar one, or an interior one that lies in one plane. */
typedef enum fsiplate_patch_shape {
  FSIPLATE_PATCH_PLANAR = 0,  /**< On the boundary, in one plane, with the fluid on one side. */
  FSIPLATE_PATCH_CURVED = 1,  /**< On the boundary, but not so. */
  FSIPLATE_PATCH_INTERIOR = 2 /**< Wholly or partly inside the fluid. */
} fsiplate_patch_shape;

/** Creates a mesh from x, y, z for each vertex and `dimension` + 1 vertex numbers for each cell. */
FSIPLATE_API fsiplate_status fsiplate_mesh_create(fsiplate_context *context, int64_t dimension,
                                                  int64_t coordinates_length,
                                                  const double *coordinates, int64_t cells_length,
                                                  const int64_t *cells, fsiplate_mesh **mesh);

/** Creates a box of `cells` bricks along x, y and z, each cut into six tetrahedra around its
 * (1,1,1) diagonal. The top rises along x at the angle `tilt`, in radians, from the height
 * size[2] at the origin. The patches are 1 "front" (least y), 2 "right" (greatest x), 3 "back",
 * 4 "left", 5 "bottom" and 6 "top". */
FSIPLATE_API fsiplate_status fsiplate_mesh_create_box(fsiplate_context *context,
                                                      const int64_t cells[3], const double size[3],
                                                      const double origin[3], double tilt,
                                                      fsiplate_mesh **mesh);

/** Reads the cells of a `dimension` from a Gmsh file (2.x, 4.0 or 4.1, text or binary) or a Medit
 * text file, and multiplies the coordinates by `scale`. Tagged triangles among tetrahedra become
 * patches. Other cells and faces are split into tetrahedra and triangles. Higher-order cells are
 * read by their corners, with a warning. fsiplate_mesh_refine() uses the other nodes of Gmsh's
 * second-order cells. */
FSIPLATE_API fsiplate_status fsiplate_mesh_read(fsiplate_context *context, const char *path,
                                                int64_t dimension, double scale,
                                                fsiplate_mesh **mesh);

/** The same for tetrahedra, but of some tagged volumes only. `volumes` lists their names or tags,
 * with commas or blanks between them (a name may hold those too: the longest match counts), or is
 * NULL for all cells, with a warning if there are several volumes. Letter case matters only between
 * names that differ by nothing else. */
FSIPLATE_API fsiplate_status fsiplate_mesh_read_volumes(fsiplate_context *context, const char *path,
                                                        const char *volumes, double scale,
                                                        fsiplate_mesh **mesh);

/** Creates a mesh of tetrahedra with every edge halved, and so eight times the cells. Patches,
 * curves and the ids of the old vertices are kept, and new ones follow those. New vertices on a
 * curved wall or rim are moved onto it, as a second-order Gmsh file gives it or else as the old
 * vertices suggest, and thin cells beside it follow. Flat walls stay flat. Creases stay sharp:
 * turns of over 40°, the borders of patches and flat walls, and tagged curves. There is a warning
 * if a vertex must stop short, lest a cell turn over. */
FSIPLATE_API fsiplate_status fsiplate_mesh_refine(const fsiplate_mesh *mesh, fsiplate_mesh **fine);

/** Gives up the caller's reference to a mesh. */
FSIPLATE_API void fsiplate_mesh_destroy(fsiplate_mesh *mesh);

/** Gives a new reference to the mesh's context. */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_context(const fsiplate_mesh *mesh,
                                                       fsiplate_context **context);

/** Adds a patch with a new `tag` to a mesh of tetrahedra. `name` may be NULL. Each triangle is
 * three vertex ids (see fsiplate_mesh_get_vertex_ids()), and must be a face of a cell. Patches
 * with higher tags move up one place in the list. */
FSIPLATE_API fsiplate_status fsiplate_mesh_add_patch(fsiplate_mesh *mesh, int64_t tag,
                                                     const char *name, int64_t length,
                                                     const int64_t *triangles);

/** Counts something in the mesh. */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_count(const fsiplate_mesh *mesh,
                                                     fsiplate_mesh_count what, int64_t *count);

/** Gives the volume of the tetrahedra, or the area of the triangles. */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_volume(const fsiplate_mesh *mesh, double *volume);

/** Copies out x, y, z for each vertex. */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_coordinates(const fsiplate_mesh *mesh,
                                                           int64_t length, double *coordinates);

/** Copies out the corners of each cell, in the order of fsiplate_mesh_get_coordinates(). */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_cells(const fsiplate_mesh *mesh, int64_t length,
                                                     int64_t *cells);

/** Copies out the id of each vertex: its position, from 0, in the arrays or the file that the
 * mesh came from. Vertices that refinement or layers have added come after all those. */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_vertex_ids(const fsiplate_mesh *mesh, int64_t length,
                                                          int64_t *ids);

/** Gives the position of a patch in the mesh's list. If there is none such, the message lists
 * those that exist. */
FSIPLATE_API fsiplate_status fsiplate_mesh_find_patch(const fsiplate_mesh *mesh, const char *patch,
                                                      int64_t *index);

/** Describes the patch at `index`. Any output may be NULL. The name is "" if the patch has none;
 * the mesh owns it, and it lasts as long as the mesh. */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_patch(const fsiplate_mesh *mesh, int64_t index,
                                                     int64_t *tag, const char **name,
                                                     int64_t *faces, double *area,
                                                     fsiplate_patch_shape *shape);

/** Copies out three vertex ids for each face of the patch at `index`. */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_patch_triangles(const fsiplate_mesh *mesh,
                                                               int64_t index, int64_t length,
                                                               int64_t *triangles);

/** Describes the tagged curve at `index`, which can name a piece of a plate's rim. Any output may
 * be NULL. The name is as a patch's, and `segments` is the number of its lines in the file. */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_curve(const fsiplate_mesh *mesh, int64_t index,
                                                     int64_t *tag, const char **name,
                                                     int64_t *segments);

/** Describes the file's tagged volume at `index`, by ascending tag. Any output may be NULL. The
 * name is as a patch's. `cells` and `volume` are 0 for one that was left out. */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_tagged_volume(const fsiplate_mesh *mesh,
                                                             int64_t index, int64_t *tag,
                                                             const char **name, int64_t *cells,
                                                             double *volume);

/** Describes the body at `index`: its cells, volume and centroid. Any output may be NULL. */
FSIPLATE_API fsiplate_status fsiplate_mesh_get_body(const fsiplate_mesh *mesh, int64_t index,
                                                    int64_t *cells, double *volume,
                                                    double centroid[3]);

#ifdef __cplusplus
}
#endif

#endif
