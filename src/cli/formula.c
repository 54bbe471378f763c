#include "formula.h"

#include "expression.h"
#include "table.h"

#include <math.h>
#include <muParserDLL.h>
#include <string.h>

/* muParser reads a formula anew for each batch, so batches are long. */
enum { BATCH = 8192, VARIABLES = 4 };

/* The ranks of its own && and ||. */
enum { RANK_OF_OR = 1, RANK_OF_AND = 2 };

struct cli_formula {
  cli_session *session;
  const char *where;
  muParserHandle_t parser;
  cli_expression expression;
  int capacity;
  double *columns; /* `capacity` values of each of x, y, z, t and the result */
};

/* Those of the formula that is being evaluated. muParser 2.3.3 passes a function no pointer. */
static const cli_symbol *symbols_in_use;

static double look_up(double number, double argument) {
  const cli_symbol *symbol = symbols_in_use;
  while (symbol->number != (int)number)
    symbol = symbol->next;
  return cli_table_evaluate(symbol->table, argument);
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
static void define_names(muParserHandle_t parser) {
  mupDefineConst(parser, "pi", acos(-1.0));
  mupDefineFun1(parser, "asinh", asinh, true);
  mupDefineFun1(parser, "acosh", acosh, true);
  mupDefineFun1(parser, "atanh", atanh, true);
  mupDefineFun1(parser, "floor", floor, true);
  mupDefineFun1(parser, "ceil", ceil, true);
  mupDefineFun2(parser, "pow", pow, true);
  mupDefineFun2(parser, "mod", modulo, true);
  mupDefineFun2(parser, CLI_LOOK_UP, look_up, false);
  mupDefineOprt(parser, CLI_AND, both, RANK_OF_AND, muOPRT_ASCT_LEFT, true);
  mupDefineOprt(parser, CLI_OR, either, RANK_OF_OR, muOPRT_ASCT_LEFT, true);
}

/* Warns of the tables that have been read beyond their rows, unless that was a trial. */
static void check_tables(cli_session *session, bool was_trial) {
  for (const cli_symbol *symbol = session->symbols; symbol; symbol = symbol->next)
    if (symbol->table && was_trial)
      symbol->table->stray = NAN;
    else if (symbol->table)
      cli_table_check_range(session, symbol->table);
}

static double *column(const cli_formula *formula, int index) {
  return formula->columns + (size_t)index * formula->capacity;
}

static void reserve(cli_formula *formula, int capacity) {
  formula->capacity = capacity;
  formula->columns = cli_allocate(formula->session, capacity, (VARIABLES + 1) * sizeof(double));
  for (int i = 0; i < VARIABLES; i++)
    mupDefineBulkVar(formula->parser, (const char[]){"xyzt"[i], '\0'}, column(formula, i));
}

static bool compile(cli_session *session, const char *where, const char *typed,
                    cli_formula *formula) {
  *formula = (cli_formula){.session = session, .where = where};
  CLI_TRY(cli_translate(session, where, typed, &formula->expression));
  const char *text = formula->expression.text;
  formula->parser = mupCreate(muBASETYPE_FLOAT);
  cli_hold(session, formula->parser, mupRelease);
  define_names(formula->parser);
  symbols_in_use = session->symbols;
  reserve(formula, 1);
  mupSetExpr(formula->parser, text);
  if (!mupError(formula->parser)) {
    mupEval(formula->parser);
    check_tables(session, true);
    if (!mupError(formula->parser))
      return true;
  }
  /* muParser copies its message, which may quote the formula, into 2 kB without a check. */
  const char *cause = strlen(text) < 1000 ? mupGetErrorMsg(formula->parser)
                                          : cli_format(session, "a mistake at position %d",
                                                       mupGetErrorPos(formula->parser));
  return CLI_REFUSE(session, "%s: cannot read '%.60s': %s", where, typed, cause);
}

static bool evaluate_constant(const cli_formula *formula, const char *text, double *value) {
  *value = mupEval(formula->parser);
  check_tables(formula->session, false);
  if (!isfinite(*value))
    return CLI_REFUSE(formula->session, "%s: '%.60s' is not a finite number", formula->where, text);
  return true;
}

bool cli_formula_constant(cli_session *session, const char *where, const char *text,
                          double *value) {
  cli_formula formula;
  CLI_TRY(compile(session, where, text, &formula));
  if (formula.expression.in_space || formula.expression.in_time)
    return CLI_REFUSE(session, "%s: must be a constant, but '%.60s' depends on x, y, z or t", where,
                      text);
  return evaluate_constant(&formula, text, value);
}

/* A constant stands for its value, so that a chain of parameters stays short. */
bool cli_formula_define(cli_session *session, const char *where, const char *name,
                        const char *text) {
  cli_formula formula;
  double value = 0;
  CLI_TRY(compile(session, where, text, &formula));
  if (!formula.expression.in_space && !formula.expression.in_time) {
    CLI_TRY(evaluate_constant(&formula, text, &value));
    formula.expression.text = cli_format(session, "%.17g", value);
  }
  return cli_define_symbol(session, where, (cli_symbol){.name = name, .value = formula.expression});
}

bool cli_formula_create(cli_session *session, const char *where, const char *text,
                        cli_formula **formula) {
  cli_formula *created = cli_allocate(session, 1, sizeof *created);
  CLI_TRY(compile(session, where, text, created));
  double value = 1;
  if (!created->expression.in_space && !created->expression.in_time)
    CLI_TRY(evaluate_constant(created, text, &value));
  if (created->expression.in_space)
    reserve(created, BATCH);
  *formula = value == 0 ? NULL : created;
  return true;
}

bool cli_formula_of_place(cli_session *session, const char *where, const char *text,
                          cli_formula **formula, double *value) {
  cli_formula *created = cli_allocate(session, 1, sizeof *created);
  CLI_TRY(compile(session, where, text, created));
  if (created->expression.in_time)
    return CLI_REFUSE(session, "%s: must be constant in time, but '%.60s' depends on t", where,
                      text);
  if (!created->expression.in_space)
    return evaluate_constant(created, text, value);
  reserve(created, BATCH);
  *formula = created;
  return true;
}

/* Writes every `stride`th of `values`, for at most BATCH points. */
static bool evaluate_batch(const cli_formula *formula, double time, int count, const double *points,
                           int64_t stride, double *values) {
  const int distinct = formula->expression.in_space ? count : 1;
  for (int64_t i = 0; i < distinct; i++) {
    for (int axis = 0; axis < 3; axis++)
      column(formula, axis)[i] = points[3 * i + axis];
    column(formula, 3)[i] = time;
  }
  double *results = column(formula, VARIABLES);
  symbols_in_use = formula->session->symbols;
  if (distinct == 1)
    results[0] = mupEval(formula->parser);
  else
    mupEvalBulk(formula->parser, results, distinct);
  if (mupError(formula->parser))
    return CLI_FAIL(formula->session, "%s: cannot be evaluated", formula->where);
  check_tables(formula->session, false);

  for (int64_t i = 0; i < count; i++) {
    const double value = results[formula->expression.in_space ? i : 0];
    if (!isfinite(value))
      return CLI_REFUSE(formula->session,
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
  const cli_field *field = user;
  memset(values, 0, (size_t)(count * components) * sizeof *values);
  for (int64_t c = 0; c < components; c++)
    for (int64_t first = 0; field->components[c] && first < count; first += BATCH) {
      const int batch = count - first < BATCH ? (int)(count - first) : BATCH;
      if (!evaluate_batch(field->components[c], time, batch, points + 3 * first, components,
                          values + first * components + c))
        return 1;
    }
  return 0;
}

bool cli_field_in_space(const cli_field *field) {
  return field->components[0] && field->components[0]->expression.in_space;
}

const char *cli_field_in_time(const cli_field *field) {
  for (int c = 0; c < 3; c++)
    if (field->components[c] && field->components[c]->expression.in_time)
      return field->components[c]->where;
  return NULL;
}

fsiplate_field_fn cli_field_function(const cli_field *field) {
  const bool given = field->components[0] || field->components[1] || field->components[2];
  return given ? evaluate_field : NULL;
}
