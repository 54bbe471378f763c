#include "formula.h"

#include "expression.h"
#include "table.h"

#include <math.h>
#include <muParserDLL.h>
#include <omp.h>
#include <pthread.h>
#include <string.h>

/* muParser reads a formula anew for each batch, so batches are long. */
enum { BATCH = 8192, VARIABLES = 4 };

/* The ranks of its own && and ||. */
enum { RANK_OF_OR = 1, RANK_OF_AND = 2 };

struct case_formula {
  case_session *session;
  const char *where;
  muParserHandle_t parser;
  case_expression expression;
  int capacity;
  double *columns; /* `capacity` values of each of x, y, z, t and the result */
};

static double look_up(void *session, double number, double argument) {
  const case_symbol *symbol = ((const case_session *)session)->symbols;
  while (symbol->number != (int)number)
    symbol = symbol->next;
  return case_table_evaluate(symbol->table, argument);
}

/* It has the sign of the period, so it also repeats a waveform to the left of 0. */
static double modulo(double value, double period) {
  const double rest = fmod(value, period);
  return rest != 0 && (rest < 0) != (period < 0) ? rest + period : rest;
}

static double both(double first, double second) {
  return first != 0 && second != 0;
}

static double either(double first, double second) {
  return first != 0 || second != 0;
}

/* muParser's own pi has 13 digits, and its asinh loses all of them for a large negative number. */
static void define_names(case_session *session, muParserHandle_t parser) {
  mupDefineConst(parser, "pi", acos(-1.0));
  mupDefineFun1(parser, "asinh", asinh, true);
  mupDefineFun1(parser, "acosh", acosh, true);
  mupDefineFun1(parser, "atanh", atanh, true);
  mupDefineFun1(parser, "floor", floor, true);
  mupDefineFun1(parser, "ceil", ceil, true);
  mupDefineFun2(parser, "pow", pow, true);
  mupDefineFun2(parser, "mod", modulo, true);
  mupDefineFunUserData2(parser, CASE_LOOK_UP, look_up, session, false);
  mupDefineOprt(parser, CASE_AND, both, RANK_OF_AND, muOPRT_ASCT_LEFT, true);
  mupDefineOprt(parser, CASE_OR, either, RANK_OF_OR, muOPRT_ASCT_LEFT, true);
}

/* Warns of the tables that have been read beyond their rows, unless that was a trial. */
static void check_tables(case_session *session, bool was_trial) {
  for (const case_symbol *symbol = session->symbols; symbol; symbol = symbol->next)
    if (symbol->table && was_trial)
      symbol->table->stray = NAN;
    else if (symbol->table)
      case_table_check_range(session, symbol->table);
}

static double *column(const case_formula *formula, int index) {
  return formula->columns + (size_t)index * formula->capacity;
}

static void reserve(case_formula *formula, int capacity) {
  formula->capacity = capacity;
  formula->columns = case_allocate(formula->session, capacity, (VARIABLES + 1) * sizeof(double));
  for (int i = 0; i < VARIABLES; i++)
    mupDefineBulkVar(formula->parser, (const char[]){"xyzt"[i], '\0'}, column(formula, i));
}

/* muParser copies its message, which may quote the formula, without a check into 2 kB that all
 * threads share. */
static bool refuse_formula(const case_formula *formula, const char *typed) {
  static pthread_mutex_t message_lock = PTHREAD_MUTEX_INITIALIZER;
  if (strlen(formula->expression.text) >= 1000)
    return CASE_REFUSE(formula->session, "%s: cannot read '%.60s': a mistake at position %d",
                       formula->where, typed, mupGetErrorPos(formula->parser));
  pthread_mutex_lock(&message_lock);
  case_set_message(formula->session, "%s: cannot read '%.60s': %s", formula->where, typed,
                   mupGetErrorMsg(formula->parser));
  pthread_mutex_unlock(&message_lock);
  return case_stop(formula->session, FSIPLATE_ERROR_INPUT);
}

static bool compile(case_session *session, const char *where, const char *typed,
                    case_formula *formula) {
  *formula = (case_formula){.session = session, .where = where};
  CASE_TRY(case_translate(session, where, typed, &formula->expression));
  formula->parser = mupCreate(muBASETYPE_FLOAT);
  arena_hold(&session->arena, formula->parser, mupRelease);
  define_names(session, formula->parser);
  reserve(formula, 1);
  mupSetExpr(formula->parser, formula->expression.text);
  if (!mupError(formula->parser)) {
    mupEval(formula->parser);
    check_tables(session, true);
    if (!mupError(formula->parser))
      return true;
  }
  return refuse_formula(formula, typed);
}

static bool evaluate_constant(const case_formula *formula, const char *text, double *value) {
  *value = mupEval(formula->parser);
  check_tables(formula->session, false);
  if (!isfinite(*value))
    return CASE_REFUSE(formula->session, "%s: '%.60s' is not a finite number", formula->where,
                       text);
  return true;
}

bool case_formula_constant(case_session *session, const char *where, const char *text,
                           double *value) {
  case_formula formula;
  CASE_TRY(compile(session, where, text, &formula));
  if (formula.expression.in_space || formula.expression.in_time)
    return CASE_REFUSE(session, "%s: must be a constant, but '%.60s' depends on x, y, z or t",
                       where, text);
  return evaluate_constant(&formula, text, value);
}

/* A constant stands for its value, so that a chain of parameters stays short. */
bool case_formula_define(case_session *session, const char *where, const char *name,
                         const char *text, double *value) {
  case_formula formula;
  *value = NAN;
  CASE_TRY(compile(session, where, text, &formula));
  if (!formula.expression.in_space && !formula.expression.in_time) {
    CASE_TRY(evaluate_constant(&formula, text, value));
    formula.expression.text = case_format(session, "%.17g", *value);
  }
  return case_define_symbol(session, where,
                            (case_symbol){.name = name, .value = formula.expression});
}

bool case_formula_create(case_session *session, const char *where, const char *text,
                         case_formula **formula, double *value) {
  case_formula *created = case_allocate(session, 1, sizeof *created);
  CASE_TRY(compile(session, where, text, created));
  *value = NAN;
  if (!created->expression.in_space && !created->expression.in_time)
    CASE_TRY(evaluate_constant(created, text, value));
  if (created->expression.in_space)
    reserve(created, BATCH);
  *formula = *value == 0 ? NULL : created;
  return true;
}

bool case_formula_of_place(case_session *session, const char *where, const char *text,
                           case_formula **formula, double *value) {
  case_formula *created = case_allocate(session, 1, sizeof *created);
  CASE_TRY(compile(session, where, text, created));
  if (created->expression.in_time)
    return CASE_REFUSE(session, "%s: must be constant in time, but '%.60s' depends on t", where,
                       text);
  if (!created->expression.in_space)
    return evaluate_constant(created, text, value);
  reserve(created, BATCH);
  *formula = created;
  return true;
}

/* muParser follows OpenMP's number of threads, and changes it. */
static void evaluate_in_bulk(const case_formula *formula, int count, double *results) {
  const int hosts_threads = omp_get_max_threads();
  int64_t threads = 1;
  (void)fsiplate_context_get_threads(formula->session->context, &threads);
  omp_set_num_threads((int)threads);
  mupEvalBulk(formula->parser, results, count);
  omp_set_num_threads(hosts_threads);
}

/* Writes every `stride`th of `values`, for at most BATCH points. */
static bool evaluate_batch(const case_formula *formula, double time, int count,
                           const double *points, int64_t stride, double *values) {
  const int distinct = formula->expression.in_space ? count : 1;
  for (int64_t i = 0; i < distinct; i++) {
    for (int axis = 0; axis < 3; axis++)
      column(formula, axis)[i] = points[3 * i + axis];
    column(formula, 3)[i] = time;
  }
  double *results = column(formula, VARIABLES);
  if (distinct == 1)
    results[0] = mupEval(formula->parser);
  else
    evaluate_in_bulk(formula, distinct, results);
  if (mupError(formula->parser))
    return CASE_REFUSE(formula->session, "%s: cannot be evaluated", formula->where);
  check_tables(formula->session, false);

  for (int64_t i = 0; i < count; i++) {
    const double value = results[formula->expression.in_space ? i : 0];
    if (!isfinite(value))
      return CASE_REFUSE(formula->session,
                         "%s: the formula is %s at x = %g, y = %g, z = %g, t = %g; it must be "
                         "finite wherever it applies",
                         formula->where, isnan(value) ? "not a number (NaN)" : "infinite",
                         points[3 * i], points[3 * i + 1], points[3 * i + 2], time);
    values[i * stride] = value;
  }
  return true;
}

static int evaluate_field(void *user, double time, int64_t count, const double *points,
                          int64_t components, double *values) {
  const case_field *field = user;
  memset(values, 0, (size_t)(count * components) * sizeof *values);
  for (int64_t c = 0; c < components; c++)
    for (int64_t first = 0; field->components[c] && first < count; first += BATCH) {
      const int batch = count - first < BATCH ? (int)(count - first) : BATCH;
      if (!evaluate_batch(field->components[c], time, batch, points + 3 * first, components,
                          values + first * components + c))
        return 1;
    }
  for (int64_t c = 0; c < components; c++)
    if (field->components[c] && field->components[c]->expression.in_space)
      return 0;
  return FSIPLATE_UNIFORM;
}

bool case_field_in_space(const case_field *field) {
  return field->components[0] && field->components[0]->expression.in_space;
}

const char *case_field_in_time(const case_field *field) {
  for (int c = 0; c < 3; c++)
    if (field->components[c] && field->components[c]->expression.in_time)
      return field->components[c]->where;
  return NULL;
}

fsiplate_field_fn case_field_function(const case_field *field) {
  const bool given = field->components[0] || field->components[1] || field->components[2];
  return given ? evaluate_field : NULL;
}
