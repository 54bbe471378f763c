/** @file
 * libfsiplate: unsteady 3D Stokes flow coupled to 2D Kirchhoff plates.
 *
 * A host describes a problem on a mesh (mesh.h, problem.h). Then it either lets a stepper advance
 * it (stepper.h, output.h) or writes the time loop itself from the parts (space.h, operator.h,
 * gmres.h, solver.h, loads.h). Or it asks for modes, resonances or the frequency response (modes.h,
 * layers.h, resonances.h, response.h).
 *
 * These rules hold for every function:
 *
 * - A call that can fail returns a status. If it fails it changes nothing, unless its comment says
 *   so, and fsiplate_context_get_message() gives the cause.
 * - Every handle that a call hands out belongs to the caller, who destroys it. Handles are
 *   counted and keep alive what they need, so any order will do, and destroying NULL is allowed.
 * - Arrays and strings stay the caller's: they are copied in and copied out. An array follows its
 *   length, which counts its entries and must be exact. Indices start at 0.
 * - No pointer may be NULL unless its function says so, or it is an array of length 0.
 * - A callback runs on the caller's thread. Its `user` pointer stays the host's, may be NULL, and
 *   must stay valid for as long as the callback can be called. It must not change or destroy a
 *   handle that the running call uses.
 * - One thread at a time uses a context and the handles made from it.
 */
#ifndef FSIPLATE_H
#define FSIPLATE_H

#include "fsiplate/context.h"
#include "fsiplate/gmres.h"
#include "fsiplate/layers.h"
#include "fsiplate/loads.h"
#include "fsiplate/mesh.h"
#include "fsiplate/modes.h"
#include "fsiplate/operator.h"
#include "fsiplate/output.h"
#include "fsiplate/partition.h"
#include "fsiplate/problem.h"
#include "fsiplate/resonances.h"
#include "fsiplate/response.h"
#include "fsiplate/solver.h"
#include "fsiplate/space.h"
#include "fsiplate/stepper.h"

#endif
