/* Arrays are written in base64, each after its size in bytes. Unlike raw bytes, that leaves the
 * file valid XML. */
#include "output/vtk.h"

#include "base/file.h"

#include <string.h>

enum { QUADRATIC_TRIANGLE = 22, QUADRATIC_TETRAHEDRON = 24, GROUPS = 1024 };

typedef struct {
  FILE *stream;
  size_t count;
  unsigned char pending[3 * GROUPS];
} encoder;

/* Three bytes become four digits. Only the last bytes of an array can fall short of a group. */
static void flush(encoder *out) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const size_t groups = (out->count + 2) / 3, missing = 3 * groups - out->count;
  char text[4 * GROUPS];
  memset(out->pending + out->count, 0, missing);
  for (size_t i = 0; i < groups; i++) {
    const unsigned char *bytes = out->pending + 3 * i;
    const uint32_t bits = (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2];
    text[4 * i] = digits[bits >> 18];
    text[4 * i + 1] = digits[bits >> 12 & 63];
    text[4 * i + 2] = digits[bits >> 6 & 63];
    text[4 * i + 3] = digits[bits & 63];
  }
  memset(text + 4 * groups - missing, '=', missing);
  fwrite(text, 4, groups, out->stream);
  out->count = 0;
}

static void put(encoder *out, const void *data, size_t size) {
  for (size_t done = 0; done < size;) {
    const size_t part = FP_MIN(size - done, sizeof out->pending - out->count);
    memcpy(out->pending + out->count, (const char *)data + done, part);
    out->count += part;
    done += part;
    if (out->count == sizeof out->pending)
      flush(out);
  }
}

static void begin_array(encoder *out, const char *type, const char *name, int components,
                        uint64_t size) {
  fprintf(out->stream, "<DataArray type=\"%s\" Name=\"%s\"", type, name);
  if (components > 1)
    fprintf(out->stream, " NumberOfComponents=\"%d\"", components);
  fputs(" format=\"binary\">", out->stream);
  put(out, &size, sizeof size);
}

static void end_array(encoder *out) {
  flush(out);
  fputs("</DataArray>\n", out->stream);
}

static void write_reals(encoder *out, const fp_vtk_array *array, fp_index point_count) {
  const size_t size = sizeof(double) * array->components * point_count;
  begin_array(out, "Float64", array->name, array->components, size);
  put(out, array->values, size);
  end_array(out);
}

static void write_cells(encoder *out, const fp_vtk_piece *piece) {
  const size_t size = sizeof(fp_index) * piece->cell_nodes * piece->cell_count;
  begin_array(out, "Int32", "connectivity", 1, size);
  put(out, piece->cells, size);
  end_array(out);

  begin_array(out, "Int32", "offsets", 1, sizeof(int32_t) * piece->cell_count);
  for (fp_index cell = 0; cell < piece->cell_count; cell++) {
    const int32_t end = (cell + 1) * piece->cell_nodes;
    put(out, &end, sizeof end);
  }
  end_array(out);

  const uint8_t type = piece->cell_nodes == 10 ? QUADRATIC_TETRAHEDRON : QUADRATIC_TRIANGLE;
  begin_array(out, "UInt8", "types", 1, piece->cell_count);
  for (fp_index cell = 0; cell < piece->cell_count; cell++)
    put(out, &type, sizeof type);
  end_array(out);
}

static void write_notes(FILE *stream, const fp_vtk_piece *piece) {
  fprintf(stream,
          "<FieldData>\n"
          "<DataArray type=\"Float64\" Name=\"%s\" NumberOfTuples=\"%d\" format=\"ascii\">",
          piece->note_name, piece->note_count);
  for (int i = 0; i < piece->note_count; i++)
    fprintf(stream, "%s%.17g", i > 0 ? " " : "", piece->notes[i]);
  fputs("</DataArray>\n</FieldData>\n", stream);
}

static void write_default(FILE *stream, const fp_vtk_piece *piece, const char *role,
                          int components) {
  for (int i = 0; i < piece->array_count; i++)
    if (piece->arrays[i].components == components) {
      fprintf(stream, " %s=\"%s\"", role, piece->arrays[i].name);
      return;
    }
}

static const char *byte_order(void) {
  const uint16_t one = 1;
  return *(const unsigned char *)&one ? "LittleEndian" : "BigEndian";
}

static fsiplate_status write_piece(const void *data, FILE *stream) {
  const fp_vtk_piece *piece = data;
  encoder out = {.stream = stream};
  fprintf(stream,
          "<?xml version=\"1.0\"?>\n"
          "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" "
          "header_type=\"UInt64\">\n<UnstructuredGrid>\n",
          byte_order());
  write_notes(stream, piece);
  fprintf(stream, "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<Points>\n",
          piece->point_count, piece->cell_count);
  write_reals(&out, &(fp_vtk_array){"Points", 3, piece->points}, piece->point_count);
  fputs("</Points>\n<Cells>\n", stream);
  write_cells(&out, piece);
  fputs("</Cells>\n<PointData", stream);
  write_default(stream, piece, "Scalars", 1);
  write_default(stream, piece, "Vectors", 3);
  fputs(">\n", stream);
  for (int i = 0; i < piece->array_count; i++)
    write_reals(&out, &piece->arrays[i], piece->point_count);
  fputs("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
  return FSIPLATE_OK;
}

fsiplate_status fp_vtk_write(const void *object, const char *path, const fp_vtk_piece *piece) {
  return fp_file_replace(object, path, false, write_piece, piece);
}

typedef struct {
  const char *stem;
  int count;
  const fp_vtk_piece *piece;
} piece_list;

static fsiplate_status write_index(const void *data, FILE *stream) {
  const piece_list *list = data;
  const fp_vtk_piece *piece = list->piece;
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"PUnstructuredGrid\" version=\"1.0\">\n"
        "<PUnstructuredGrid GhostLevel=\"0\">\n",
        stream);
  write_notes(stream, piece);
  fputs(
      "<PPoints><PDataArray type=\"Float64\" Name=\"Points\" NumberOfComponents=\"3\"/></PPoints>\n"
      "<PPointData",
      stream);
  write_default(stream, piece, "Scalars", 1);
  write_default(stream, piece, "Vectors", 3);
  fputs(">\n", stream);
  for (int i = 0; i < piece->array_count; i++)
    fprintf(stream, "<PDataArray type=\"Float64\" Name=\"%s\" NumberOfComponents=\"%d\"/>\n",
            piece->arrays[i].name, piece->arrays[i].components);
  fputs("</PPointData>\n", stream);
  for (int i = 0; i < list->count; i++)
    fprintf(stream, "<Piece Source=\"%s_%d.vtu\"/>\n", list->stem, i);
  fputs("</PUnstructuredGrid>\n</VTKFile>\n", stream);
  return FSIPLATE_OK;
}

fsiplate_status fp_vtk_write_index(const void *object, const char *path, const char *stem,
                                   int count, const fp_vtk_piece *piece) {
  return fp_file_replace(object, path, false, write_index, &(piece_list){stem, count, piece});
}
