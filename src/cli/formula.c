#include "formula.h"

#include "text.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

/* muParser reads a formula anew for each batch, so batches are long. Its limit is 20000 bytes. */
enum { BATCH = 8192, MAX_LENGTH = 19990, MAX_DEPTH = 1000, VARIABLES = 4 };

struct cli_formula {
  cli_session *session;
  const char *where;
  muParserHandle_t parser;
  bool in_space, in_time;
  int capacity;
  double *columns; /* `capacity` values of each of x, y, z, t and the result */
};

/* The variables come first. */
static const char *const names[] = {"x",    "y",     "z",     "t",     "pi",    "sin",  "cos",
                                    "tan",  "asin",  "acos",  "atan",  "atan2", "sinh", "cosh",
                                    "tanh", "asinh", "acosh", "atanh", "exp",   "log",  "ln",
                                    "log2", "log10", "sqrt",  "abs",   "sign",  "rint", "floor",
                                    "ceil", "pow",   "min",   "max",   "sum",   "avg",  NULL};

/* Notes the variables that occur, and refuses names that are not known. */
static bool check_names(cli_formula *formula, char *text) {
  cli_session *session = formula->session;
  while (*text) {
    if (isdigit((unsigned char)*text)) {
      (void)strtod(text, &text); /* past an exponent's "e" */
      continue;
    }
    const int length = (int)strspn(text, "abcdefghijklmnopqrstuvwxyz_0123456789");
    if (length == 0) {
      text++;
      continue;
    }
    const char *name = cli_format(session, "%.*s", length, text);
    const int index = cli_find_name(name, names);
    if (index < 0)
      return CLI_REFUSE(session,
                        "%s: unknown name '%.60s'; did you mean '%s'? Numbers take no unit, and "
                        "formulas know %s",
                        formula->where, name, cli_nearest_name(name, names),
                        cli_join_names(session, names));
    formula->in_space |= index < 3;
    formula->in_time |= index == 3;
    text += length;
  }
  return true;
}

/* muParser takes "0,5" for two results, and "max(0,5, x)" for three arguments. A comma between
 * digits is let through only where a function cannot do without it, as in "max(0,1-t)". */
static bool has_decimal_comma(const char *text) {
  struct {
    bool takes_several, between_digits;
    int commas;
  } open[MAX_DEPTH] = {{0}};
  int depth = 0;
  for (const char *c = text; *c; c++) {
    if (*c == '(' && depth + 1 < MAX_DEPTH) {
      static const char *const endings[] = {"min", "max", "sum", "avg", "pow", "an2", NULL};
      char ending[4] = "";
      if (c - text >= 3)
        memcpy(ending, c - 3, 3);
      memset(&open[++depth], 0, sizeof *open);
      open[depth].takes_several = cli_find_name(ending, endings) >= 0;
    } else if (*c == ')' && depth > 0) {
      depth--;
    } else if (*c == ',') {
      open[depth].commas++;
      open[depth].between_digits |=
          c > text && isdigit((unsigned char)c[-1]) && isdigit((unsigned char)c[1]);
      if (!open[depth].takes_several || (open[depth].between_digits && open[depth].commas > 1))
        return true;
    }
  }
  return false;
}

static bool has_assignment(const char *text) {
  for (const char *c = strchr(text, '='); c; c = strchr(c + 1, '=')) {
    const bool ends_comparison = c > text && strchr("<>!", c[-1]);
    if (!ends_comparison && *++c != '=')
      return true;
  }
  return false;
}

static bool check_text(cli_formula *formula, char *text) {
  cli_session *session = formula->session;
  const char *where = formula->where;
  if (strlen(text) > MAX_LENGTH)
    return CLI_REFUSE(session, "%s: a formula may have at most %d characters", where, MAX_LENGTH);
  if (has_decimal_comma(text))
    return CLI_REFUSE(session,
                      "%s: '%.60s' seems to have a decimal comma; write a decimal point, as in "
                      "0.5, and a space after each comma between a function's arguments",
                      where, text);
  if (has_assignment(text))
    return CLI_REFUSE(session, "%s: '%.60s' holds '='; write '==' to compare", where, text);
  if (strstr(text, "**"))
    return CLI_REFUSE(session, "%s: '%.60s' holds '**'; write '^' for a power", where, text);
  const char *stray =
      text + strspn(text, "abcdefghijklmnopqrstuvwxyz_0123456789.+-*/^()<>=!&|?:, ");
  if (*stray)
    return CLI_REFUSE(session, "%s: '%.20s' starts with a character that no number or formula has",
                      where, stray);
  return check_names(formula, text);
}

/* muParser wants "sin(" with no blank between, and the names in lower case. */
static char *normalize(cli_session *session, const char *text) {
  char *copy = cli_lower(cli_format(session, "%s", text));
  char *to = copy;
  for (const char *from = copy; *from; from++) {
    while (*from == '(' && to > copy && to[-1] == ' ')
      to--;
    *to++ = (char)(*from == '\t' ? ' ' : *from);
  }
  *to = '\0';
  return copy;
}

static double *column(const cli_formula *formula, int index) {
  return formula->columns + (size_t)index * formula->capacity;
}

static void reserve(cli_formula *formula, int capacity) {
  formula->capacity = capacity;
  formula->columns = cli_allocate(formula->session, capacity, (VARIABLES + 1) * sizeof(double));
  for (int i = 0; i < VARIABLES; i++)
    mupDefineBulkVar(formula->parser, names[i], column(formula, i));
}

static bool compile(cli_session *session, const char *where, const char *typed,
                    cli_formula *formula) {
  *formula = (cli_formula){.session = session, .where = where};
  char *text = normalize(session, typed);
  CLI_TRY(check_text(formula, text));
  formula->parser = mupCreate(muBASETYPE_FLOAT);
  cli_hold(session, formula->parser, mupRelease);
  mupDefineConst(formula->parser, "pi", acos(-1.0)); /* its own _pi has 13 digits */
  mupDefineFun1(formula->parser, "floor", floor, true);
  mupDefineFun1(formula->parser, "ceil", ceil, true);
  mupDefineFun2(formula->parser, "pow", pow, true);
  reserve(formula, 1);
  mupSetExpr(formula->parser, text);
  if (!mupError(formula->parser)) {
    mupEval(formula->parser);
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
  if (!isfinite(*value))
    return CLI_REFUSE(formula->session, "%s: '%.60s' is not a finite number", formula->where, text);
  return true;
}

bool cli_formula_constant(cli_session *session, const char *where, const char *text,
                          double *value) {
  cli_formula formula;
  CLI_TRY(compile(session, where, text, &formula));
  if (formula.in_space || formula.in_time)
    return CLI_REFUSE(session, "%s: must be a constant, but '%.60s' depends on x, y, z or t", where,
                      text);
  return evaluate_constant(&formula, text, value);
}

bool cli_formula_create(cli_session *session, const char *where, const char *text,
                        cli_formula **formula) {
  cli_formula *created = cli_allocate(session, 1, sizeof *created);
  CLI_TRY(compile(session, where, text, created));
  double value = 1;
  if (!created->in_space && !created->in_time)
    CLI_TRY(evaluate_constant(created, text, &value));
  if (created->in_space)
    reserve(created, BATCH);
  *formula = value == 0 ? NULL : created;
  return true;
}

bool cli_formula_of_place(cli_session *session, const char *where, const char *text,
                          cli_formula **formula, double *value) {
  cli_formula *created = cli_allocate(session, 1, sizeof *created);
  CLI_TRY(compile(session, where, text, created));
  if (created->in_time)
    return CLI_REFUSE(session, "%s: must be constant in time, but '%.60s' depends on t", where,
                      text);
  if (!created->in_space)
    return evaluate_constant(created, text, value);
  reserve(created, BATCH);
  *formula = created;
  return true;
}

/* Writes every `stride`th of `values`, for at most BATCH points. */
static bool evaluate_batch(const cli_formula *formula, double time, int count, const double *points,
                           int64_t stride, double *values) {
  const int distinct = formula->in_space ? count : 1;
  for (int64_t i = 0; i < distinct; i++) {
    for (int axis = 0; axis < 3; axis++)
      column(formula, axis)[i] = points[3 * i + axis];
    column(formula, 3)[i] = time;
  }
  double *results = column(formula, VARIABLES);
  if (distinct == 1)
    results[0] = mupEval(formula->parser);
  else
    mupEvalBulk(formula->parser, results, distinct);
  if (mupError(formula->parser))
    return CLI_FAIL(formula->session, "%s: cannot be evaluated", formula->where);

  for (int64_t i = 0; i < count; i++) {
    const double value = results[formula->in_space ? i : 0];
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

const char *cli_field_in_time(const cli_field *field) {
  for (int c = 0; c < 3; c++)
    if (field->components[c] && field->components[c]->in_time)
      return field->components[c]->where;
  return NULL;
}

fsiplate_field_fn cli_field_function(const cli_field *field) {
  const bool given = field->components[0] || field->components[1] || field->components[2];
  return given ? evaluate_field : NULL;
}
