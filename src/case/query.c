/* What a host can ask a case. */
#include "case.h"

#include <string.h>
#include <strings.h>

fsiplate_status fsiplate_case_get_time(const fsiplate_case *device, fsiplate_scheme *scheme,
                                       double *step, double *end) {
  if (!device)
    return FSIPLATE_ERROR_INPUT;
  if (scheme)
    *scheme = device->settings.time.scheme;
  if (step)
    *step = device->settings.time.step;
  if (end)
    *end = device->settings.time.end;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_case_find_transient(const fsiplate_case *device, const char **place) {
  CASE_REQUIRE_POINTER(device, place);
  *place = case_find_transient(&device->settings);
  return FSIPLATE_OK;
}

/* Counts the sections of a kind up to the one at `index`, and gives that, or NULL. */
static fsiplate_status seek(const fsiplate_case *device, const char *kind, int64_t index,
                            int64_t *count, const case_section **section) {
  CASE_REQUIRE(device, kind, "the kind of a case's section is NULL");
  CASE_C_LOCALE(&device->session);
  const int wanted = case_find_kind(kind);
  CASE_REQUIRE(device, wanted >= 0,
               "'%.60s' is no kind of section; give the first word of a heading, such as 'probe'",
               kind);
  *count = 0;
  for (*section = device->document.sections; *section; *section = (*section)->next)
    if ((int)(*section)->kind == wanted && (*count)++ == index)
      break;
  return FSIPLATE_OK;
}

static fsiplate_status find_section(const fsiplate_case *device, const char *kind, int64_t index,
                                    const case_section **section) {
  int64_t count = 0;
  const fsiplate_status status = seek(device, kind, index, &count, section);
  if (status != FSIPLATE_OK)
    return status;
  CASE_REQUIRE(device, *section, "%s has no [%s] section %lld among %lld, numbered from 0",
               device->document.path, kind, (long long)index, (long long)count);
  return FSIPLATE_OK;
}

static fsiplate_status find_value(const fsiplate_case *device, const char *kind, int64_t index,
                                  const char *key, case_value *value) {
  const case_section *section = NULL;
  const fsiplate_status status = find_section(device, kind, index, &section);
  if (status != FSIPLATE_OK)
    return status;
  CASE_REQUIRE(device, key, "the key of %s is NULL", section->title);
  CASE_C_LOCALE(&device->session);
  const case_value *kept = section->values;
  while (kept && strcasecmp(kept->key, key) != 0)
    kept = kept->next;
  CASE_REQUIRE(device, kept || case_has_key(section->kind, key), "%s takes no key '%.60s'",
               section->title, key);
  const case_entry *entry = case_find_entry(section, key);
  *value = kept ? *kept : (case_value){0};
  if (entry && !value->text)
    value->text = entry->value;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_case_get_count(const fsiplate_case *device, const char *kind,
                                        int64_t *count) {
  CASE_REQUIRE_POINTER(device, count);
  const case_section *none = NULL;
  return seek(device, kind, -1, count, &none);
}

fsiplate_status fsiplate_case_get_section(const fsiplate_case *device, const char *kind,
                                          int64_t index, const char **name, const char **place) {
  const case_section *section = NULL;
  const fsiplate_status status = find_section(device, kind, index, &section);
  if (status == FSIPLATE_OK && name)
    *name = section->name;
  if (status == FSIPLATE_OK && place)
    *place = section->where;
  return status;
}

fsiplate_status fsiplate_case_get_value(const fsiplate_case *device, const char *kind,
                                        int64_t index, const char *key, const char **text,
                                        int64_t *length) {
  case_value value;
  const fsiplate_status status = find_value(device, kind, index, key, &value);
  if (status == FSIPLATE_OK && text)
    *text = value.text;
  if (status == FSIPLATE_OK && length)
    *length = value.count;
  return status;
}

fsiplate_status fsiplate_case_get_numbers(const fsiplate_case *device, const char *kind,
                                          int64_t index, const char *key, int64_t length,
                                          double *numbers) {
  case_value value;
  const fsiplate_status status = find_value(device, kind, index, key, &value);
  if (status != FSIPLATE_OK)
    return status;
  CASE_REQUIRE(device, length == value.count,
               "%s: '%s' in [%s] has %lld constant numbers, not %lld", device->document.path, key,
               kind, (long long)value.count, (long long)length);
  if (length == 0)
    return FSIPLATE_OK;
  CASE_REQUIRE_POINTER(device, numbers);
  memcpy(numbers, value.numbers, length * sizeof *numbers);
  return FSIPLATE_OK;
}
