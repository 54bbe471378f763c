#include "options.h"

#include "manual.h"

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_MODES = 6, DEFAULT_RESONANCES = 3, MAX_MODES = 100000, MAX_THREADS = 1024 };
enum { OPERAND = 1, JSON = 256, THREADS, MEMORY, SET, RESTART, COUNT, VERSION };

static const char *const commands[] = {"info",   "run",        "condition", "modes",
                                       "steady", "resonances", "response",  NULL};

static const struct option flags[] = {{"json", no_argument, NULL, JSON},
                                      {"threads", required_argument, NULL, THREADS},
                                      {"set", required_argument, NULL, SET},
                                      {"restart", required_argument, NULL, RESTART},
                                      {"count", required_argument, NULL, COUNT},
                                      {"version", no_argument, NULL, VERSION},
                                      {"memory", required_argument, NULL, MEMORY},
                                      {"help", no_argument, NULL, 'h'},
                                      {NULL, 0, NULL, 0}};

static const char help[] =
    "Unsteady Stokes flow coupled to Kirchhoff plates.\n"
    "\n"
    "Commands:\n"
    "  info MESH        what a Gmsh or Medit mesh holds, and which patches can carry a plate\n"
    "  run CASE         time stepping\n"
    "  steady CASE      the state at rest or in steady flow\n"
    "  resonances CASE  frequency and Q of the lowest damped modes\n"
    "  response CASE    amplitude and phase over the frequencies in [response]\n"
    "  modes CASE       natural frequencies of the plates, dry and in an inviscid fluid\n"
    "  condition CASE   condition numbers of the Schur complement\n"
    "\n"
    "Options:\n"
    "  --set SECTION.KEY=VALUE  change or add a key of the case, or drop it with no VALUE;\n"
    "                           repeatable, as in --set 'plate lid.density=0.1'\n"
    "  --restart FILE           run: go on from a checkpoint\n"
    "  --count N                modes, resonances: how many (default 6, 3)\n"
    "  --json                   print one JSON object, and nothing else, on standard output\n"
    "  --threads N              threads to use (default: OMP_NUM_THREADS, or all cores)\n"
    "  --memory SIZE            the most memory to use, as in 8G or 500M (default: all there is)\n"
    "  --version                print the version\n"
    "  --help                   print this text\n"
    "\n"
    "A small case:\n"
    "  [mesh]\n"
    "  box = 8 8 8              ; or  file = chip.msh\n"
    "  [fluid]\n"
    "  density = 1\n"
    "  viscosity = 1e-3\n"
    "  [plate top]              ; a patch's name or number\n"
    "  density = 1\n"
    "  rigidity = 1\n"
    "  w0 = 1e-2*sin(2*pi*x)*sin(2*pi*y)\n"
    "  [time]\n"
    "  step = 1e-3\n"
    "  end = 0.1\n"
    "  [output]\n"
    "  directory = out\n"
    "\n"
    "The exit status is 0, 2 for bad input, or 1 for a run that failed or was interrupted.\n"
    "For worked devices and for pictures of results, see 'python3 -m fsiplate --help'.\n";

static bool answer(const cli_session *session, int flag, cli_options *options) {
  const int version = (int)fsiplate_version_get();
  options->command = CLI_NOTHING;
  if (session->quiet)
    return true;
  if (flag == VERSION) {
    printf("%s %d.%d.%d\n", session->program, version / 10000, version / 100 % 100, version % 100);
  } else {
    printf("Usage: %s COMMAND FILE [OPTION]...\n%s", session->program, help);
    cli_point_to_manual();
  }
  return true;
}

static bool read_count(cli_session *session, const char *flag, int most, int *count) {
  char *end = NULL;
  const long value = strtol(optarg, &end, 10);
  if (*end || value < 1 || value > most)
    return CLI_REFUSE(session, "%s takes a whole number from 1 to %d, not '%s'", flag, most,
                      optarg);
  *count = (int)value;
  return true;
}

/* K, M, G and T are powers of 1000, or with "i" of 1024. A "B" may follow. */
static bool read_size(cli_session *session, int64_t *bytes) {
  static const char prefixes[] = "KMGT";
  char *end = NULL;
  double size = strtod(optarg, &end);
  const char *prefix = *end ? strchr(prefixes, toupper((unsigned char)*end)) : NULL;
  const bool is_binary = prefix && end[1] == 'i';
  if (prefix)
    size *= pow(is_binary ? 1024 : 1000, (double)(prefix - prefixes + 1));
  end += (prefix != NULL) + is_binary;
  end += toupper((unsigned char)*end) == 'B';
  if (*end || !(size >= 1e3 && size < 1e18))
    return CLI_REFUSE(session, "--memory takes a size such as 8G or 500M, not '%s'", optarg);
  *bytes = (int64_t)size;
  return true;
}

static bool read_operand(cli_session *session, const char *word, cli_options *options) {
  if (options->file)
    return CLI_REFUSE(session, "one file is enough, but '%s' follows '%s'; quote what has spaces",
                      word, options->file);
  if (options->command != CLI_NOTHING) {
    options->file = word;
    return true;
  }
  const int command = words_find_name(word, commands);
  if (command < 0)
    return CLI_REFUSE(session, "unknown command '%s'%s The commands are %s", word,
                      words_suggest(&session->arena, word, commands, "'", "'"),
                      words_join_names(&session->arena, commands));
  options->command = (cli_command)command;
  return true;
}

static bool refuse_flag(cli_session *session, const char *word) {
  const char *names[CLI_COUNT(flags)];
  for (int i = 0; i < CLI_COUNT(flags); i++)
    names[i] = flags[i].name;
  return CLI_REFUSE(session, "unknown option '%s'%s See '%s --help'", word,
                    words_suggest(&session->arena, word + strspn(word, "-"), names, "'--", "'"),
                    session->program);
}

static bool read_flag(cli_session *session, int flag, const char *word, cli_options *options) {
  switch (flag) {
  case OPERAND:
    return read_operand(session, optarg, options);
  case JSON:
    options->json = true;
    return true;
  case THREADS:
    return read_count(session, "--threads", MAX_THREADS, &options->threads);
  case MEMORY:
    return read_size(session, &options->memory);
  case COUNT:
    return read_count(session, "--count", MAX_MODES, &options->count);
  case SET:
    options->settings[options->setting_count++] = optarg;
    return true;
  case RESTART:
    options->restart = optarg;
    return true;
  case ':':
    return CLI_REFUSE(session, "%s needs a value", word);
  default:
    return refuse_flag(session, word);
  }
}

static bool check_options(cli_session *session, const cli_options *options) {
  const cli_command command = options->command;
  if (command == CLI_NOTHING)
    return CLI_REFUSE(session, "no command; give one of %s, or see '%s --help'",
                      words_join_names(&session->arena, commands), session->program);
  if (!options->file)
    return CLI_REFUSE(session, "'%s' needs a %s file; see '%s --help'", commands[command],
                      command == CLI_INFO ? "mesh" : "case", session->program);
  if (options->restart && command != CLI_RUN)
    return CLI_REFUSE(session, "--restart goes with 'run' only");
  if (options->count && command != CLI_MODES && command != CLI_RESONANCES)
    return CLI_REFUSE(session, "--count goes with 'modes' and 'resonances' only");
  if (options->setting_count && command == CLI_INFO)
    return CLI_REFUSE(session, "--set changes a case, but 'info' reads a mesh");
  return true;
}

bool cli_read_options(cli_session *session, int argc, char **argv, cli_options *options) {
  *options = (cli_options){.command = CLI_NOTHING};
  options->settings = cli_allocate(session, argc, sizeof(const char *));
  for (;;) {
    const char *word = argv[optind];
    const int flag = getopt_long(argc, argv, "-:h", flags, NULL);
    if (flag == -1)
      break;
    if (flag == 'h' || flag == VERSION)
      return answer(session, flag, options);
    CLI_TRY(read_flag(session, flag, word, options));
  }
  for (int i = optind; i < argc; i++) /* those after "--" */
    CLI_TRY(read_operand(session, argv[i], options));
  CLI_TRY(check_options(session, options));
  if (options->count == 0)
    options->count = options->command == CLI_RESONANCES ? DEFAULT_RESONANCES : DEFAULT_MODES;
  return true;
}
