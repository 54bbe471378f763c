/* The list on disk is the series' only record, so a restart needs nothing special. */
#include "output/series.h"

#include "base/file.h"
#include "output/folder.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FRAME_STEM "%s_%06" PRId64
#define ENTRY_START "<DataSet timestep=\""
#define ENTRY_MIDDLE "\" part=\"0\" file=\""
#define ENTRY ENTRY_START "%.17g" ENTRY_MIDDLE FRAME_STEM "%s\"/>\n"
#define LIST_END "</Collection>\n</VTKFile>\n"

enum { END_SIZE = FP_STEM_SIZE + 192 }; /* room for an entry and the end of the list */

typedef struct {
  int64_t step;
  double time;
  bool in_pieces;
} frame;

static const char *extension(frame entry) {
  return entry.in_pieces ? ".pvtu" : ".vtu";
}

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
    found->in_pieces = strncmp(end, ".pvtu\"", 6) == 0;
    if (found->in_pieces || strncmp(end, ".vtu\"", 5) == 0)
      return true;
  }
  return false;
}

static bool stays(const series *list, frame old) {
  return old.time < list->cut && old.step < list->latest.step;
}

static void write_entry(FILE *stream, const char *stem, frame entry) {
  fprintf(stream, ENTRY, entry.time, stem, entry.step, extension(entry));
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
  fputs(LIST_END, stream);
  return FSIPLATE_OK;
}

/* The path of a frame, or of one of its pieces if `part` is not negative. */
static fsiplate_status frame_path(void *owner, const series *list, frame entry, int part,
                                  const char **path) {
  char name[FP_STEM_SIZE + 48];
  if (part < 0)
    fp_format(owner, name, sizeof name, FRAME_STEM "%s", list->stem, entry.step, extension(entry));
  else
    fp_format(owner, name, sizeof name, FRAME_STEM "_%d.vtu", list->stem, entry.step, part);
  return fp_folder_path(owner, list->folder, name, path);
}

/* Deletes a frame's files from number `first` on, where the frame's own is -1. One that stays
 * behind does no harm. */
static fsiplate_status delete_files(const void *object, const series *list, frame old, int first) {
  for (int part = first; part < 0 || old.in_pieces; part++) {
    FP_SCOPE(scope, object);
    const char *path;
    FP_TRY(frame_path(scope, list, old, part, &path));
    if (remove(path) != 0)
      break;
  }
  return FSIPLATE_OK;
}

static fsiplate_status delete_unlisted(const fsiplate_problem *problem, const series *list) {
  FP_C_LOCALE(problem);
  frame old;
  for (const char *text = list->earlier; next_frame(&text, list->stem, &old);) {
    const bool rewritten = old.step == list->latest.step && old.in_pieces == list->latest.in_pieces;
    if (!stays(list, old))
      FP_TRY(delete_files(problem, list, old, rewritten ? problem->partition->count : -1));
  }
  return FSIPLATE_OK;
}

static fsiplate_status write_frame(const fsiplate_problem *problem, const series *list,
                                   const fp_vtk_piece *piece) {
  FP_SCOPE(scope, problem);
  const char *path, *piece_path;
  FP_TRY(frame_path(scope, list, list->latest, -1, &path));
  if (!list->latest.in_pieces)
    return fp_vtk_write(problem, path, piece);
  FP_TRY(frame_path(scope, list, list->latest, problem->partition->index, &piece_path));
  FP_TRY(fp_vtk_write(problem, piece_path, piece));
  double written = 1; /* the sum waits for every piece */
  FP_TRY(fp_partition_sum(problem->partition, 1, &written));
  char stem[FP_STEM_SIZE + 32];
  fp_format(problem, stem, sizeof stem, FRAME_STEM, list->stem, list->latest.step);
  return problem->partition->index == 0
             ? fp_vtk_write_index(problem, path, stem, problem->partition->count, piece)
             : FSIPLATE_OK;
}

/* Whether the list is whole, and all its frames stay. They ascend, so its end tells. */
static bool can_append(const void *object, const series *list, const char *path) {
  FP_C_LOCALE(object);
  char text[END_SIZE];
  fp_file_read_end(path, text, sizeof text);
  const char *end = strstr(text, LIST_END);
  bool last_stays = false;
  frame old;
  for (const char *rest = text; next_frame(&rest, list->stem, &old);)
    last_stays = stays(list, old);
  return last_stays && end && strcmp(end, LIST_END) == 0;
}

static fsiplate_status append_entry(const void *object, const series *list, const char *path) {
  char text[END_SIZE];
  fp_format(object, text, sizeof text, ENTRY LIST_END, list->latest.time, list->stem,
            list->latest.step, extension(list->latest));
  return fp_file_append(object, path, LIST_END, text);
}

fsiplate_status fp_series_add(const fsiplate_problem *problem, const char *folder, const char *stem,
                              int64_t step, double time, double cut, const fp_vtk_piece *piece) {
  FP_SCOPE(scope, problem);
  series list = {.folder = folder,
                 .stem = stem,
                 .cut = cut,
                 .latest = {step, time, fp_is_distributed(problem->partition)}};
  if (problem->partition->index > 0)
    return write_frame(problem, &list, piece);
  char name[FP_STEM_SIZE + 8];
  fp_format(problem, name, sizeof name, "%s.pvd", stem);
  const char *list_path;
  FP_TRY(fp_folder_path(scope, folder, name, &list_path));
  const bool appends = can_append(problem, &list, list_path);
  if (!appends)
    FP_TRY(fp_folder_read_earlier(scope, list_path, &list.earlier));

  /* In this order, the list never names a file that is not there. */
  FP_TRY(write_frame(problem, &list, piece));
  if (appends)
    return append_entry(problem, &list, list_path);
  FP_TRY(fp_file_replace(problem, list_path, false, write_list, &list));
  return delete_unlisted(problem, &list);
}
