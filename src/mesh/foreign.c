/* Files of other formats, which are known only to say how to convert them. */
#include "mesh/draft.h"

#include <string.h>
#include <strings.h>

enum { LOOKED_AT = 1 << 16, STL_HEADER = 84, STL_TRIANGLE = 50 };

typedef enum { GMSH, MESHIO, MESHIO_ANSYS, SURFACE, GEOMETRY } converter;

typedef struct {
  const char *name;
  converter by;
  const char *marks[5]; /* with which some line starts, after any blanks */
} format;

static const format stl = {"an STL surface", SURFACE, {"facet normal"}};

static const format formats[] = {
    {"a VTK mesh", MESHIO, {"# vtk DataFile", "<VTKFile"}},
    {"an Abaqus mesh", MESHIO, {"*Heading", "*Node", "*Part"}},
    {"an Ansys Fluent mesh", MESHIO_ANSYS, {"(0 ", "(1 \"", "(2 3)", "(10 ("}},
    {"an Ansys archive, which Ansys must first save for Nastran or Abaqus",
     MESHIO,
     {"/PREP7", "/COM", "NBLOCK"}},
    {"a Nastran mesh", GMSH, {"BEGIN BULK", "GRID ", "GRID,", "GRID*"}},
    {"an I-DEAS universal (UNV) mesh", GMSH, {"2411\n", "2411\r", "2411 \n"}},
    {"a STEP geometry", GEOMETRY, {"ISO-10303"}},
    {"a Gmsh geometry", GEOMETRY, {"SetFactory", "Point(", "Physical "}},
    {"an HDF5 or NetCDF mesh (MED, CGNS or Exodus)", MESHIO, {"\x89HDF", "CDF\1", "CDF\2"}},
};

static bool has_mark(const fp_scanner *file, const format *candidate) {
  fp_scanner lines = *file;
  lines.end = FP_MIN(lines.end - lines.at, LOOKED_AT) + lines.at;
  while (lines.at < lines.end) {
    const char *start = fp_scan_line(&lines).start;
    start += strspn(start, " \t");
    for (const char *const *mark = candidate->marks; *mark; mark++)
      if (strncasecmp(start, *mark, strlen(*mark)) == 0)
        return true;
  }
  return false;
}

/* It has no mark, but its size follows from its count of triangles. */
static bool is_binary_stl(const fp_scanner *file) {
  const int64_t size = file->end - file->start;
  int64_t count = 0;
  for (int i = 1; i <= 4 && size >= STL_HEADER; i++)
    count = count << 8 | (unsigned char)file->start[STL_HEADER - i];
  return count > 0 && size == STL_HEADER + STL_TRIANGLE * count;
}

static fsiplate_status refuse(const fp_scanner *file, const format *found) {
  static const char *const commands[][2] = {
      [GMSH] = {"gmsh -0 '", "' -o mesh.msh"},
      [MESHIO] = {"python3 -m fsiplate convert '", "' mesh.msh"},
      [MESHIO_ANSYS] = {"python3 -m fsiplate convert --format ansys '", "' mesh.msh"},
      [SURFACE] = {"echo 'Surface Loop(1) = Surface{:}; Volume(1) = {1};' > fill.geo && gmsh -3 '",
                   "' fill.geo -o mesh.msh"},
      [GEOMETRY] = {"gmsh -3 '", "' -o mesh.msh"}};
  return FP_FAIL(file->owner, FSIPLATE_ERROR_INPUT,
                 "%s is %s, and not a Gmsh or Medit mesh; convert it with: %s%s%s", file->path,
                 found->name, commands[found->by][0], file->path, commands[found->by][1]);
}

fsiplate_status fp_refuse_foreign_format(const fp_scanner *file) {
  if (is_binary_stl(file) || has_mark(file, &stl))
    return refuse(file, &stl);
  for (int i = 0; i < FP_COUNT(formats); i++)
    if (has_mark(file, &formats[i]))
      return refuse(file, &formats[i]);
  return FSIPLATE_OK;
}
