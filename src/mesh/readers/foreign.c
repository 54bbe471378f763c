/* Files of other formats, which are known only to say how to convert them. */
#include "mesh/draft.h"

#include <string.h>
#include <strings.h>

enum { LOOKED_AT = 1 << 16, STL_HEADER = 84, STL_TRIANGLE = 50 };

/* A command, as the words before and after the file's name. */
#define CONVERT(options) \
  { "python3 -m fsiplate convert " options "'", "' mesh.msh" }
#define GMSH(options) \
  { "gmsh " options " '", "' -o mesh.msh" }

typedef struct {
  const char *name;
  const char *marks[5]; /* with which some line starts, after any blanks */
  const char *command[2];
  const char *note; /* comes before the command; with no command, it is the export to use */
} format;

static const format stl = {
    .name = "an STL surface",
    .marks = {"facet normal"},
    .command = {"echo 'Surface Loop(1) = Surface{:}; Volume(1) = {1};' > fill.geo && gmsh -3 '",
                "' fill.geo -o mesh.msh"},
    .note = ""};

static const format comsol = {
    .name = "a COMSOL file",
    .marks = {"# Created by COMSOL", "4 Mesh"},
    .note = "in COMSOL, export the mesh as a NASTRAN file, with its domain and boundary elements "
            "and its geometric entity information"};

static const format formats[] = {
    {"an HDF5 or NetCDF file",
     {"\x89HDF", "CDF\1", "CDF\2"},
     CONVERT("--format med "),
     "for XDMF, give the .xdmf file; for CGNS, Exodus or Fluent, export for Abaqus or Nastran "
     "instead; for MED, "},
    {"an XDMF mesh",
     {"<Xdmf", "<!DOCTYPE Xdmf"},
     CONVERT("--format xdmf "),
     "add any file of facets after this one's name, and "},
    {"a VTK mesh", {"# vtk DataFile", "<VTKFile"}, CONVERT(""), ""},
    {"an Abaqus mesh", {"*Heading", "*Node", "*Part", "*Include"}, CONVERT("--format abaqus "), ""},
    {"an Ansys mesh from meshio", {"(1 \"meshio"}, CONVERT("--format ansys "), ""},
    {"an Ansys Fluent mesh",
     {"(0 ", "(1 \"", "(2 3)", "(10 ("},
     {NULL},
     "in Ansys, export the mesh for Nastran or Abaqus"},
    {"an Ansys archive",
     {"/PREP7", "/COM", "NBLOCK"},
     {NULL},
     "in Ansys, export the mesh for Nastran or Abaqus"},
    {"a Nastran mesh", {"BEGIN BULK", "GRID ", "GRID,", "GRID*"}, CONVERT("--format nastran "), ""},
    {"an I-DEAS universal (UNV) mesh", {"2411\n", "2411\r", "2411 \n"}, GMSH("-0"), ""},
    {"a STEP geometry", {"ISO-10303"}, GMSH("-3"), ""},
    {"a Gmsh geometry", {"SetFactory", "Point(", "Physical "}, GMSH("-3"), ""},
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

/* Its binary meshes (.mphbin) and models (.mph) have no mark. */
static bool has_comsol_suffix(const fp_scanner *file) {
  const char *suffix = strrchr(file->path, '.');
  return suffix && (strcasecmp(suffix, ".mphbin") == 0 || strcasecmp(suffix, ".mph") == 0);
}

/* Python's convert passes on a refusal that says "cannot be converted". */
static fsiplate_status refuse(const fp_scanner *file, const format *found) {
  if (!found->command[0])
    return FP_FAIL(file->owner, FSIPLATE_ERROR_INPUT,
                   "%s is %s, which cannot be converted; %s, and convert that with: "
                   "python3 -m fsiplate convert EXPORT mesh.msh",
                   file->path, found->name, found->note);
  return FP_FAIL(file->owner, FSIPLATE_ERROR_INPUT,
                 "%s is %s, and not a Gmsh or Medit mesh; %sconvert it with: %s%s%s", file->path,
                 found->name, found->note, found->command[0], file->path, found->command[1]);
}

fsiplate_status fp_refuse_foreign_format(const fp_scanner *file) {
  if (is_binary_stl(file) || has_mark(file, &stl))
    return refuse(file, &stl);
  if (has_comsol_suffix(file) || has_mark(file, &comsol))
    return refuse(file, &comsol);
  for (int i = 0; i < FP_COUNT(formats); i++)
    if (has_mark(file, &formats[i]))
      return refuse(file, &formats[i]);
  return FSIPLATE_OK;
}
