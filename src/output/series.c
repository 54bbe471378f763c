/* The list on disk is the series' only record, so a restart needs nothing special. */
#include "output/series.h"

#include "base/file.h"
#include "output/folder.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FRAME_NAME "%s_%06" PRId64 ".vtu"
#define ENTRY_START "<DataSet timestep=\""
#define ENTRY_MIDDLE "\" part=\"0\" file=\""

typedef struct {
  int64_t step;
  double time;
} frame;

typedef struct {
  const char *folder, *stem;
  const char *earlier; /* the text of the list as it was */
  double cut;
  frame latest;
} series;

/* Finds the next entry of a list that names a frame of this series, and moves `text` past it. */
static bool next_frame(const char **text, const char *stem, frame *found) {
  const size_t length = strlen(stem);
  while (**text) {
    const char *line = *text;
    *text += strcspn(line, "\n");
    *text += **text == '\n';
    if (strncmp(line, ENTRY_START, strlen(ENTRY_START)) != 0)
      continue;
    char *end;
    found->time = strtod(line + strlen(ENTRY_START), &end);
    if (!isfinite(found->time) || strncmp(end, ENTRY_MIDDLE, strlen(ENTRY_MIDDLE)) != 0)
      continue;
    const char *name = end + strlen(ENTRY_MIDDLE);
    if (strncmp(name, stem, length) != 0 || name[length] != '_')
      continue;
    found->step = strtoll(name + length + 1, &end, 10);
    if (strncmp(end, ".vtu\"", 5) == 0)
      return true;
  }
  return false;
}

static bool stays(const series *list, frame old) {
  return old.time < list->cut && old.step < list->latest.step;
}

static void write_entry(FILE *stream, const char *stem, frame entry) {
  fprintf(stream, ENTRY_START "%.17g" ENTRY_MIDDLE FRAME_NAME "\"/>\n", entry.time, stem,
          entry.step);
}

static fsiplate_status write_list(const void *data, FILE *stream) {
  const series *list = data;
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
        stream);
  frame old;
  for (const char *text = list->earlier; next_frame(&text, list->stem, &old);)
    if (stays(list, old))
      write_entry(stream, list->stem, old);
  write_entry(stream, list->stem, list->latest);
  fputs("</Collection>\n</VTKFile>\n", stream);
  return FSIPLATE_OK;
}

static fsiplate_status frame_path(void *owner, const series *list, int64_t step,
                                  const char **path) {
  char name[FP_STEM_SIZE + 32];
  fp_format(owner, name, sizeof name, FRAME_NAME, list->stem, step);
  return fp_folder_path(owner, list->folder, name, path);
}

static fsiplate_status delete_unlisted(const void *object, const series *list) {
  FP_C_LOCALE(object);
  frame old;
  for (const char *text = list->earlier; next_frame(&text, list->stem, &old);) {
    if (stays(list, old) || old.step == list->latest.step)
      continue;
    FP_SCOPE(scope, object);
    const char *path;
    FP_TRY(frame_path(scope, list, old.step, &path));
    (void)remove(path); /* one that stays behind does no harm */
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_series_add(const void *object, const char *folder, const char *stem,
                              int64_t step, double time, double cut, const fp_vtk_piece *piece) {
  FP_SCOPE(scope, object);
  series list = {.folder = folder, .stem = stem, .cut = cut, .latest = {step, time}};
  char name[FP_STEM_SIZE + 8];
  fp_format(object, name, sizeof name, "%s.pvd", stem);
  const char *list_path, *path;
  FP_TRY(fp_folder_path(scope, folder, name, &list_path));
  FP_TRY(frame_path(scope, &list, step, &path));
  FP_TRY(fp_folder_read_earlier(scope, list_path, &list.earlier));

  /* In this order, the list never names a file that is not there. */
  FP_TRY(fp_vtk_write(object, path, piece));
  FP_TRY(fp_file_replace(object, list_path, false, write_list, &list));
  return delete_unlisted(object, &list);
}
