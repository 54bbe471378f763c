/* Checkpoint files: little-endian words of eight bytes. docs/checkpoints.md gives each
 * of them, and every later release must read them. */
#include "base/file.h"
#include "model/loads.h"
#include "output/checkpoint_merge.h"
#include "output/checkpoint_migrate.h"

#include <math.h>
#include <string.h>

enum {
  LATEST_VERSION = 2,
  HEADING_WORDS = 3,
  WORD = 8,
  BUFFER_WORDS = 1024,
  FIXED_WORDS = 16,
  REALS = 9,
  MAX_ROW = 6
};

static const char magic[WORD] = {'F', 'S', 'I', 'P', 'L', 'A', 'T', 'E'};

static void list_reals(fsiplate_state *state, double *reals[REALS]) {
  double *const members[REALS] = {&state->time,      &state->time_error, &state->last_step,
                                  &state->stage_lag, &state->energy,     &state->initial_energy,
                                  &state->work,      &state->losses[0],  &state->scheme_loss};
  memcpy(reals, members, sizeof members);
}

/* Where the values of a row are in `all`, for one of the two times. Returns their number. */
static int find_values(const fp_node_table *table, int64_t node, int64_t positions[MAX_ROW]) {
  int count = 0;
  for (int field = 0; field < table->field_count; field++)
    for (int c = 0; c < table->components; c++)
      positions[count++] = table->starts[field] + node * table->components + c;
  return count;
}

/* The reals that follow a row's key. */
static int row_width(const fp_node_table *table) {
  if (table->kind == FP_TABLE_POINTS || table->kind == FP_TABLE_SUPPORT)
    return table->kind == FP_TABLE_POINTS ? 3 : 4;
  return table->kind == FP_TABLE_LOSS ? 1 : 2 * table->field_count * table->components;
}

/* 0 inside a plate and at a vertex, and else one more than the kind of edge; then the normal. */
static void describe_support(const fsiplate_problem *problem, const fp_plate *plate, int64_t node,
                             double reals[4]) {
  const fp_plate_mesh *mesh = problem->model->plates->mesh;
  reals[0] =
      mesh->on_rim[node] && node >= mesh->nodes->mesh->vertex_count ? 1 + mesh->edges[node] : 0;
  memcpy(reals + 1, plate->normal, sizeof plate->normal);
}

/* The CRC-32 of zlib and PNG, a word at a time. */
typedef struct {
  uint32_t remainders[WORD][256]; /* of each byte, followed by 0 to 7 zero bytes */
  uint32_t value;
} checksum;

static void start_checksum(checksum *sum) {
  for (uint32_t byte = 0; byte < 256; byte++) {
    uint32_t remainder = byte;
    for (int bit = 0; bit < 8 * WORD; bit++) {
      remainder = remainder >> 1 ^ (remainder & 1 ? 0xedb88320U : 0);
      sum->remainders[bit / 8][byte] = remainder;
    }
  }
  sum->value = 0;
}

static void add_to_checksum(checksum *sum, uint64_t word) {
  word ^= (uint32_t)~sum->value;
  uint32_t remainder = 0;
  for (int i = 0; i < WORD; i++)
    remainder ^= sum->remainders[WORD - 1 - i][word >> 8 * i & 0xff];
  sum->value = ~remainder;
}

static uint64_t decode(const char *bytes) {
  uint64_t word = 0;
  for (int i = 0; i < WORD; i++)
    word |= (uint64_t)(unsigned char)bytes[i] << 8 * i;
  return word;
}

/* What a table starts with from version 2 on: its name, its plate's tag, and the width of a row. */
static void make_heading(const fp_node_table *table, uint64_t heading[HEADING_WORDS]) {
  char name[WORD] = {0};
  memcpy(name, table->name, strnlen(table->name, WORD));
  heading[0] = decode(name);
  heading[1] = table->plate ? table->plate->patch->tag : INT64_MIN;
  heading[2] = row_width(table);
}

/* Writing. */

typedef struct {
  FILE *stream; /* NULL in all parts of a problem but the first */
  checksum sum;
  bool overflowed;
  int count;
  unsigned char pending[BUFFER_WORDS][WORD];
} writer;

static void flush(writer *out) {
  if (out->stream)
    fwrite(out->pending, WORD, out->count, out->stream);
  out->count = 0;
}

static void put_word(writer *out, uint64_t word) {
  add_to_checksum(&out->sum, word);
  for (int i = 0; i < WORD; i++)
    out->pending[out->count][i] = (unsigned char)(word >> 8 * i);
  if (++out->count == BUFFER_WORDS)
    flush(out);
}

static void put_real(writer *out, double real) {
  uint64_t word;
  memcpy(&word, &real, sizeof word);
  out->overflowed |= !isfinite(real);
  put_word(out, word);
}

typedef struct {
  writer *out;
  const fsiplate_state *state;
  const fp_node_table *table;
  const double *times[2];
  int width;
} table_writer;

static void fill_row(void *data, int64_t node, double *reals) {
  const table_writer *self = data;
  if (self->table->kind == FP_TABLE_POINTS)
    memcpy(reals, self->table->mesh->points[node], 3 * sizeof *reals);
  if (self->table->kind == FP_TABLE_SUPPORT)
    describe_support(self->state->problem, self->table->plate, node, reals);
  if (self->table->kind == FP_TABLE_LOSS)
    *reals = self->state->losses[self->table->starts[0]];
  int64_t positions[MAX_ROW];
  const int count = find_values(self->table, node, positions);
  for (int time = 0; time < 2; time++)
    for (int k = 0; k < count; k++)
      *reals++ = self->times[time][positions[k]];
}

static void put_row(void *data, int64_t key, const double *reals) {
  const table_writer *self = data;
  put_word(self->out, key);
  for (int k = 0; k < self->width; k++)
    put_real(self->out, reals[k]);
}

static fsiplate_status write_table(writer *out, const fsiplate_state *state,
                                   const fp_node_table *table) {
  const bool moves = table->kind == FP_TABLE_MOTION;
  table_writer rows = {.out = out, .state = state, .table = table, .width = row_width(table)};
  rows.times[0] = moves ? state->motion->all : state->stress->all;
  rows.times[1] = moves ? state->earlier->all : state->stage_stress->all;
  int64_t count;
  FP_TRY(fp_checkpoint_count_rows(state->problem, table, &count));
  put_word(out, count);
  return fp_checkpoint_merge(state->problem, table,
                             &(fp_row_stream){rows.width, fill_row, put_row, &rows});
}

typedef struct {
  const fsiplate_state *state;
  fp_checkpoint_layout layout;
} content;

static fsiplate_status write_content(const void *data, FILE *stream) {
  const content *saved = data;
  fsiplate_state state = *saved->state;
  writer out = {.stream = stream};
  start_checksum(&out.sum);
  put_word(&out, decode(magic));
  put_word(&out, saved->layout.version);
  put_word(&out, state.steps);
  put_word(&out, state.iterations);
  double *reals[REALS];
  list_reals(&state, reals);
  for (int i = 0; i < REALS; i++)
    put_real(&out, *reals[i]);
  put_word(&out, state.problem->multiplier);
  put_word(&out, saved->layout.role_count);
  for (int i = 0; i < saved->layout.role_count; i++) {
    put_word(&out, saved->layout.roles[i].tag);
    put_word(&out, saved->layout.roles[i].role);
  }
  for (int i = 0; i < saved->layout.table_count; i++) {
    uint64_t heading[HEADING_WORDS];
    make_heading(&saved->layout.tables[i], heading);
    for (int k = 0; k < HEADING_WORDS && saved->layout.version > 1; k++)
      put_word(&out, heading[k]);
    FP_TRY(write_table(&out, &state, &saved->layout.tables[i]));
  }
  put_word(&out, out.sum.value);
  flush(&out);
  FP_REQUIRE(saved->state, !out.overflowed,
             "the state has overflowed, so no run could go on from it; no checkpoint was written");
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_state_write(const fsiplate_state *state, const char *path) {
  FP_REQUIRE_HANDLE(state);
  FP_REQUIRE_POINTER(state, path);
  FP_ACTIVITY(state, OUTPUT);
  FP_SCOPE(scope, state);
  content saved = {.state = state};
  FP_TRY(fp_checkpoint_lay_out(scope, state, &saved.layout));
  if (state->problem->partition->index > 0)
    return write_content(&saved, NULL);
  return fp_file_replace(state, path, true, write_content, &saved);
}

/* Reading. */

typedef struct {
  const fsiplate_problem *problem;
  const char *bytes;
  uint64_t version;
  int64_t next, end; /* in words; the end is where the checksum is */
  int64_t vertices;  /* where the fluid's table of them is, once it has been reached */
  bool damaged;      /* it ended early, or held a number that is not finite */
  double *motions[2], *stresses[2], *losses;
} reader;

static uint64_t take_word(reader *in) {
  in->damaged |= in->next == in->end;
  return in->damaged ? 0 : decode(in->bytes + WORD * in->next++);
}

static double take_real(reader *in) {
  const uint64_t word = take_word(in);
  double real;
  memcpy(&real, &word, sizeof real);
  in->damaged |= !isfinite(real);
  return real;
}

#define REQUIRE_INTACT(in, condition)                      \
  FP_REQUIRE((in)->problem, (condition) && !(in)->damaged, \
             "it is damaged or cut off; go back to an earlier copy")

static fsiplate_status check_envelope(reader *in, int64_t size) {
  FP_REQUIRE(in->problem, memcmp(in->bytes, magic, (size_t)FP_MIN(size, WORD)) == 0,
             "it is not an fsiplate checkpoint, or its start is damaged");
  REQUIRE_INTACT(in, size >= WORD * FIXED_WORDS);
  in->version = decode(in->bytes + WORD);
  FP_REQUIRE(in->problem, in->version >= 1 && in->version <= LATEST_VERSION,
             "it is damaged, or has format version %llu, which needs a later libfsiplate",
             (unsigned long long)in->version);
  in->next = 2;
  in->end = size / WORD - 1;
  checksum sum;
  start_checksum(&sum);
  for (int64_t i = 0; i < in->end; i++)
    add_to_checksum(&sum, decode(in->bytes + WORD * i));
  FP_REQUIRE(
      in->problem, size % WORD == 0 && sum.value == decode(in->bytes + WORD * in->end),
      "it is damaged or cut off, as its checksum does not match; go back to an earlier copy");
  return FSIPLATE_OK;
}

static fsiplate_status read_figures(reader *in, fsiplate_state *state) {
  const uint64_t steps = take_word(in), iterations = take_word(in);
  double *reals[REALS];
  list_reals(state, reals);
  for (int i = 0; i < REALS; i++)
    *reals[i] = take_real(in);
  REQUIRE_INTACT(in, steps < INT64_MAX / 2 && iterations < INT64_MAX / 2);
  REQUIRE_INTACT(in, state->time >= 0 && state->stage_lag >= 0 && state->last_step >= 0);
  REQUIRE_INTACT(in, (steps == 0) == (state->last_step == 0));
  state->steps = (int64_t)steps;
  state->iterations = (int64_t)iterations;
  return FSIPLATE_OK;
}

static fsiplate_status check_spaces(reader *in, const fp_checkpoint_layout *layout) {
  const fp_patch_role none = {INT64_MAX, 0};
  FP_REQUIRE(in->problem, take_word(in) == in->problem->multiplier,
             "it was written with another multiplier; use that one");
  const uint64_t count = take_word(in);
  for (uint64_t i = 0; i < count || i < (uint64_t)layout->role_count; i++) {
    const fp_patch_role ours = i < (uint64_t)layout->role_count ? layout->roles[i] : none;
    fp_patch_role theirs = none;
    if (i < count) {
      theirs.tag = (int64_t)take_word(in);
      theirs.role = (int64_t)take_word(in);
      REQUIRE_INTACT(in, theirs.role != none.role);
    }
    const int64_t tag = FP_MIN(ours.tag, theirs.tag);
    FP_REQUIRE(in->problem, ours.tag == theirs.tag && ours.role == theirs.role,
               "it is from another mesh, or other plates or boundaries: patch %lld is %s there, "
               "but %s here; use the description that wrote it",
               (long long)tag, fp_checkpoint_role_name(theirs.tag == tag ? theirs.role : 0),
               fp_checkpoint_role_name(ours.tag == tag ? ours.role : 0));
  }
  return FSIPLATE_OK;
}

/* How far a vertex may move, by rounding, before the mesh is another. */
static double rounding_allowance(const fsiplate_mesh *mesh) {
  double extent = 0, distance = 0;
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++)
    for (int axis = 0; axis < 3; axis++) {
      extent = fmax(extent, fabs(mesh->points[vertex][axis] - mesh->points[0][axis]));
      distance = fmax(distance, fabs(mesh->points[vertex][axis]));
    }
  return 1e-10 * extent + 1e-14 * distance;
}

static fsiplate_status check_point(reader *in, const double ours[3], double allowance) {
  double theirs[3], gap = 0;
  for (int axis = 0; axis < 3; axis++) {
    theirs[axis] = take_real(in);
    gap = fmax(gap, fabs(theirs[axis] - ours[axis]));
  }
  FP_REQUIRE(in->problem, gap <= allowance,
             "a vertex is at (%.12g, %.12g, %.12g) there, but at (%.12g, %.12g, %.12g) here",
             theirs[0], theirs[1], theirs[2], ours[0], ours[1], ours[2]);
  return FSIPLATE_OK;
}

static fsiplate_status check_support(reader *in, const fp_node_table *table, int64_t node) {
  double ours[4], gap = 0;
  describe_support(in->problem, table->plate, node, ours);
  for (int k = 0; k < 4; k++)
    gap = fmax(gap, fabs(take_real(in) - ours[k]));
  const double *point = table->mesh->points[node];
  FP_REQUIRE(in->problem, gap < 0.5, "it has another edge or normal at (%g, %g, %g)", point[0],
             point[1], point[2]);
  return FSIPLATE_OK;
}

/* Whether the file has a row with this key next, after any that are other parts'. */
static bool find_row(reader *in, const fp_node_table *table, int64_t end, uint64_t key) {
  while (fp_is_distributed(in->problem->partition) && in->next < end &&
         decode(in->bytes + WORD * in->next) < key)
    in->next += 1 + row_width(table);
  return in->next < end && take_word(in) == key;
}

/* Fails with the way in which the meshes differ. */
static fsiplate_status read_table(reader *in, const fp_node_table *table, double allowance) {
  double *const *times = table->kind == FP_TABLE_MOTION ? in->motions : in->stresses;
  const uint64_t row_count = take_word(in);
  int64_t expected;
  FP_TRY(fp_checkpoint_count_rows(in->problem, table, &expected));
  FP_REQUIRE(in->problem, row_count == (uint64_t)expected, "%llu %s there, but %lld here",
             (unsigned long long)row_count, table->kind == FP_TABLE_POINTS ? "vertices" : "nodes",
             (long long)expected);
  const int64_t end = in->next + expected * (1 + row_width(table));
  in->damaged |= end > in->end;
  REQUIRE_INTACT(in, true);
  for (fp_index i = 0; i < table->row_count; i++) {
    const int64_t node = table->rows[i].value;
    FP_REQUIRE(in->problem, find_row(in, table, end, (uint64_t)table->rows[i].key),
               "its vertices are numbered or joined otherwise");
    if (table->kind == FP_TABLE_POINTS)
      FP_TRY(check_point(in, table->mesh->points[node], allowance));
    if (table->kind == FP_TABLE_SUPPORT)
      FP_TRY(check_support(in, table, node));
    if (table->kind == FP_TABLE_LOSS)
      in->losses[table->starts[0]] = take_real(in);
    int64_t positions[MAX_ROW];
    const int count = find_values(table, node, positions);
    for (int time = 0; time < 2; time++)
      for (int k = 0; k < count; k++)
        times[time][positions[k]] = take_real(in);
  }
  in->next = end;
  return FSIPLATE_OK;
}

/* Moves past the heading of a named table, wherever it is from the word `first` on, and counts the
 * tables. */
static fsiplate_status seek_table(reader *in, int64_t first, const fp_node_table *table,
                                  int *count) {
  uint64_t wanted[HEADING_WORDS], heading[HEADING_WORDS];
  int64_t found = -1;
  make_heading(table, wanted);
  *count = 0;
  for (in->next = first; in->next < in->end; ++*count) {
    for (int k = 0; k < HEADING_WORDS; k++)
      heading[k] = take_word(in);
    if (memcmp(heading, wanted, sizeof heading) == 0)
      found = in->next;
    const uint64_t rows = take_word(in), width = heading[HEADING_WORDS - 1],
                   room = in->end - in->next;
    REQUIRE_INTACT(in, width < INT32_MAX && rows <= room / (1 + width));
    in->next += (int64_t)(rows * (1 + width));
  }
  FP_REQUIRE(in->problem, found >= 0,
             "it lacks the table \"%s\"; use the description that wrote it", table->name);
  in->next = found;
  return FSIPLATE_OK;
}

static fsiplate_status read_tables(reader *in, const fp_checkpoint_layout *layout) {
  const double allowance = rounding_allowance(in->problem->mesh);
  const int64_t first = in->next;
  int count = 0;
  FP_REQUIRE(in->problem, in->version == (uint64_t)layout->version,
             "it is from a problem with other plates or boundaries, or only one of the two has a "
             "gas; use the description that wrote it");
  for (int i = 0; i < layout->table_count; i++) {
    const fp_plate *plate = layout->tables[i].plate;
    if (in->version > 1)
      FP_TRY(seek_table(in, first, &layout->tables[i], &count));
    if (i == 0)
      in->vertices = in->next;
    const fsiplate_status status = read_table(in, &layout->tables[i], allowance);
    REQUIRE_INTACT(in, true);
    const bool is_support = layout->tables[i].kind == FP_TABLE_SUPPORT;
    FP_TRY(fp_prefix_message(in->problem, status, "it is from another %s%s%s",
                             is_support ? "support" : "mesh", plate ? " of the plate " : "",
                             plate ? plate->name : ""));
  }
  REQUIRE_INTACT(in, in->version > 1 || in->next == in->end);
  FP_REQUIRE(in->problem, count <= layout->table_count,
             "it has tables that this problem has no use for; use the description that wrote it");
  return FSIPLATE_OK;
}

static fsiplate_status read_content(void *owner, reader *in, int64_t size, fsiplate_state *draft) {
  FP_TRY(check_envelope(in, size));
  FP_TRY(read_figures(in, draft));
  fp_motion *motions[2];
  fp_stress *stresses[2];
  for (int time = 0; time < 2; time++) {
    FP_TRY(fp_motion_create(owner, in->problem->model, &motions[time]));
    FP_TRY(fp_stress_create(owner, in->problem->model, &stresses[time]));
    in->motions[time] = motions[time]->all;
    in->stresses[time] = stresses[time]->all;
  }
  in->losses = draft->losses;
  draft->motion = motions[0];
  draft->earlier = motions[1];
  draft->stress = stresses[0];
  draft->stage_stress = stresses[1];
  fp_checkpoint_layout layout;
  FP_TRY(fp_checkpoint_lay_out(owner, draft, &layout));
  FP_TRY(check_spaces(in, &layout));
  FP_TRY(read_tables(in, &layout));
  return fp_sample_actuators(in->problem, draft->time, stresses[0]->actuation);
}

/* Reads a file that `in` has refused, on the mesh that release 1.1.0 made. */
static fsiplate_status read_as_former(void *owner, reader in, int64_t size, fsiplate_state *draft) {
  const uint64_t id_count = in.problem->mesh->id_count;
  double(*points)[3];
  FP_ARRAY(owner, points, id_count + 1); /* the last takes those that are beyond */
  in.next = in.vertices;
  for (uint64_t rows = take_word(&in); rows > 0 && !in.damaged; rows--) {
    const uint64_t id = take_word(&in) >> 32;
    for (int axis = 0; axis < 3; axis++)
      points[FP_MIN(id, id_count)][axis] = take_real(&in);
  }
  fsiplate_problem *former;
  FP_TRY(fp_make_former_problem(owner, in.problem, (const double(*)[3])points, &former));
  *draft = (fsiplate_state){.problem = former};
  return read_content(owner, &(reader){.problem = former, .bytes = in.bytes}, size, draft);
}

static fsiplate_status read_or_migrate(void *owner, fsiplate_problem *problem, reader *in,
                                       int64_t size, fsiplate_state *draft) {
  fsiplate_status status = read_content(owner, in, size, draft);
  if (status != FSIPLATE_ERROR_INPUT || in->vertices == 0 || !problem->mesh->parent ||
      fp_is_distributed(problem->partition))
    return status;
  char refusal[FP_MESSAGE_SIZE];
  memcpy(refusal, fp_context(problem)->message, sizeof refusal);
  status = read_as_former(owner, *in, size, draft);
  FP_REQUIRE(problem, status != FSIPLATE_ERROR_INPUT, "%s", refusal);
  FP_TRY(status);
  return fp_migrate_state(owner, problem, draft);
}

fsiplate_status fsiplate_state_read(fsiplate_problem *problem, const char *path,
                                    fsiplate_state **state) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_POINTER(problem, path);
  FP_REQUIRE_POINTER(problem, state);
  FP_ACTIVITY(problem, OUTPUT);
  FP_SCOPE(scope, problem);
  char *bytes;
  int64_t size;
  FP_TRY((fp_is_distributed(problem->partition) ? fp_file_map : fp_file_read)(scope, path, &bytes,
                                                                              &size));
  FP_TRY(fp_problem_discretize(problem));
  reader in = {.problem = problem, .bytes = bytes};
  fsiplate_state draft = {.problem = problem}, *read;
  FP_TRY(fp_prefix_message(problem, read_or_migrate(scope, problem, &in, size, &draft),
                           "cannot use the checkpoint %s", path));
  FP_TRY(fp_state_create(scope, &draft, &read));
  *state = fp_retain(read);
  return FSIPLATE_OK;
}
