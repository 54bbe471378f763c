/* A file's tagged volumes: choosing some, and describing them. */
#include "mesh/draft.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* The members of one volume are a run of the sorted `body_members`. */
static fsiplate_status list_volumes(const fp_draft *draft, fp_volume_list *list) {
  void *owner = list;
  const fp_entry *members = draft->body_members.items;
  FP_TRY(fp_entries_sort(owner, draft->body_members.count, draft->body_members.items));
  for (int64_t i = 0; i < draft->body_members.count; i++)
    list->count += i == 0 || members[i].key != members[i - 1].key;
  FP_ARRAY(owner, list->items, list->count);
  for (int64_t i = 0, v = 0; i < draft->body_members.count; i++)
    if (i == 0 || members[i].key != members[i - 1].key) {
      list->items[v].tag = members[i].key;
      FP_TRY(fp_draft_copy_name(owner, draft, 3, members[i].key, &list->items[v++].name));
    }
  return FSIPLATE_OK;
}

/* The volume that a text names: exactly, or else in another letter case, or by its tag. */
static int64_t find_volume(const fp_volume_list *list, const char *text, size_t length) {
  for (int attempt = 0; attempt < 3 && length > 0; attempt++)
    for (int64_t v = 0; v < list->count; v++) {
      char tag[24];
      fp_format(list, tag, sizeof tag, "%lld", (long long)list->items[v].tag);
      const char *name = attempt == 2 ? tag : list->items[v].name;
      if (strlen(name) == length && (attempt == 0 ? strncmp : strncasecmp)(name, text, length) == 0)
        return v;
    }
  return -1;
}

enum { LIST_SIZE = FP_MESSAGE_SIZE / 2 };

static void name_volumes(const fp_volume_list *list, char text[LIST_SIZE]) {
  *text = '\0';
  for (int64_t v = 0; v < list->count; v++)
    fp_list_tag(list, list->items[v].tag, list->items[v].name, text, LIST_SIZE);
}

static fsiplate_status refuse_volume(const fp_draft *draft, const fp_volume_list *list,
                                     const char *name, int length) {
  char known[LIST_SIZE];
  name_volumes(list, known);
  return FP_FAIL(list, FSIPLATE_ERROR_INPUT, "%s has no volume \"%.*s\"; %s%s", draft->scanner.path,
                 length, name, *known ? "its volumes are " : "in Gmsh, add a Physical Volume",
                 known);
}

void fp_warn_of_volumes(const fsiplate_mesh *mesh, const char *path) {
  const fp_volume_list *list = mesh->volumes;
  char known[LIST_SIZE];
  bool is_divided = false;
  for (int64_t v = 0; v < list->count; v++)
    is_divided |= list->items[v].cells < mesh->cell_count;
  name_volumes(list, known);
  if (list->count > 1 && is_divided)
    fp_warn(list,
            "%s has %lld volumes, and all of them flow; name those that are fluid with 'volume'. "
            "They are %s",
            path, (long long)list->count, known);
}

/* A name may hold blanks, so the longest run of words that is one counts. */
static fsiplate_status choose_volumes(const fp_draft *draft, const fp_volume_list *list,
                                      bool *is_chosen) {
  static const char separators[] = " \t,\"";
  const char *text = draft->wanted_volumes + strspn(draft->wanted_volumes, separators);
  FP_REQUIRE(list, *text, "the list of volumes is empty; name one, or ask for all");
  while (*text) {
    size_t length = strlen(text);
    int64_t found = find_volume(list, text, length);
    while (found < 0 && --length > 0)
      if (strchr(separators, text[length]))
        found = find_volume(list, text, length);
    if (found < 0)
      return refuse_volume(draft, list, text, (int)strcspn(text, ",\""));
    is_chosen[found] = true;
    text += length + strspn(text + length, separators);
  }
  return FSIPLATE_OK;
}

/* Takes a walk through the sorted members on to the volume of member i. */
static int64_t volume_of(const fp_draft *draft, const fp_volume_list *list, int64_t i,
                         int64_t last) {
  return last + (list->items[last].tag != draft->body_members.items[i].key);
}

/* Drops the bodies that are in no chosen volume, and gives the others' new positions. */
static fsiplate_status keep_chosen(fp_draft *draft, const fp_volume_list *list, int64_t *places) {
  FP_SCOPE(scope, list);
  bool *is_chosen, *is_kept;
  FP_ARRAY(scope, is_chosen, list->count);
  FP_ARRAY(scope, is_kept, draft->bodies.count);
  if (draft->wanted_volumes)
    FP_TRY(choose_volumes(draft, list, is_chosen));
  for (int64_t i = 0, v = 0; i < draft->body_members.count; i++) {
    v = volume_of(draft, list, i, v);
    is_kept[draft->body_members.items[i].value] |= is_chosen[v] || !draft->wanted_volumes;
  }
  int64_t count = 0, untagged = 0;
  for (int64_t i = 0; i < draft->bodies.count; i++) {
    untagged += !is_kept[i];
    places[i] = is_kept[i] || !draft->wanted_volumes ? count++ : -1;
    if (places[i] >= 0)
      draft->bodies.items[places[i]] = draft->bodies.items[i];
  }
  if (!draft->wanted_volumes && list->count > 0 && untagged > 0)
    fp_warn(list,
            "%s: %lld of the %lld cells are in no physical volume, as after Gmsh's -save_all, and "
            "count as fluid; save the mesh without that, or name the fluid with 'volume'",
            draft->scanner.path, (long long)untagged, (long long)count);
  draft->has_left_out = count < draft->bodies.count;
  draft->bodies.count = count;
  return FSIPLATE_OK;
}

/* Body i has become the cells from starts[i] to starts[i + 1]. */
static void measure_volumes(const fp_draft *draft, const int64_t *places, const int64_t *starts,
                            double scale, const fp_volume_list *list) {
  for (int64_t i = 0, v = 0; i < draft->body_members.count; i++) {
    v = volume_of(draft, list, i, v);
    const int64_t body = places[draft->body_members.items[i].value];
    for (int64_t cell = body < 0 ? 0 : starts[body]; body >= 0 && cell < starts[body + 1]; cell++) {
      const fp_index *corners = draft->cells.items + 4 * cell;
      list->items[v].cells++;
      list->items[v].size += pow(scale, 3) * fabs(fp_draft_cone_volume(draft, corners, corners[3]));
    }
  }
}

fsiplate_status fp_draft_make_cells(void *owner, fp_draft *draft, double scale,
                                    fp_volume_list **volumes) {
  FP_SCOPE(scope, owner);
  int64_t *places, *starts;
  FP_OBJECT(owner, *volumes);
  FP_ARRAY(scope, places, draft->bodies.count);
  FP_ARRAY(scope, starts, draft->bodies.count + 1);
  FP_TRY(list_volumes(draft, *volumes));
  FP_TRY(keep_chosen(draft, *volumes, places));
  FP_TRY(fp_draft_prepare_splits(draft));
  for (int64_t i = 0; i < draft->bodies.count; i++) {
    draft->has_higher_order |=
        draft->bodies.items[i].node_count > fp_shape_corners(draft->bodies.items[i].shape);
    FP_TRY(fp_draft_split_body(draft, &draft->bodies.items[i]));
    starts[i + 1] = draft->cell_places.count;
  }
  measure_volumes(draft, places, starts, scale, *volumes);
  fp_drop(draft->scanner.owner, draft->bodies.items);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_get_tagged_volume(const fsiplate_mesh *mesh, int64_t index,
                                                int64_t *tag, const char **name, int64_t *cells,
                                                double *volume) {
  FP_REQUIRE_HANDLE(mesh);
  const int64_t count = mesh->volumes ? mesh->volumes->count : 0;
  FP_REQUIRE(mesh, index >= 0 && index < count,
             "there is no volume at index %lld: the mesh has %lld, numbered from 0",
             (long long)index, (long long)count);
  const fp_volume *found = &mesh->volumes->items[index];
  if (tag)
    *tag = found->tag;
  if (name)
    *name = found->name;
  if (cells)
    *cells = found->cells;
  if (volume)
    *volume = found->size;
  return FSIPLATE_OK;
}
