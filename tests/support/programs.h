/* Other programs that tests run. */
#ifndef TESTS_SUPPORT_PROGRAMS_H
#define TESTS_SUPPORT_PROGRAMS_H

/* `words` ends with NULL. */
void assert_succeeds(const char *const words[]);

/* Lets setlocale find "de_DE". It is a set-up for cmocka, and gives 0 on success. */
int build_german_locale(void **state);

#endif
