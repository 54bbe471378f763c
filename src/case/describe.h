/* From a case's sections to the description of a problem. */
#ifndef CASE_DESCRIBE_H
#define CASE_DESCRIBE_H

#include "case.h"

/* The problem takes a reference to the case, which owns its formulas. */
bool case_describe(fsiplate_case *device, fsiplate_problem *problem);

#endif
