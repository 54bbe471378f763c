"""Hands the Schur operator S to SciPy, which finds its condition number without a matrix.

The loader must find the library: set LD_LIBRARY_PATH if it is not in a folder of the system.
"""

from ctypes import CDLL, byref, c_char_p, c_double, c_int64, c_void_p

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

# The values of enums are part of the binary interface, and never change.
PLATE_DENSITY, PLATE_RIGIDITY, PLATE_ROTARY_INERTIA = 0, 1, 2
MULTIPLIER_P1 = 1
METHOD_SCHUR = 1
SOLVER_OPERATOR, SOLVER_INVERSE = 0, 2

library = CDLL("libfsiplate.so.1")
library.fsiplate_context_get_message.restype = c_char_p
context = c_void_p()


def call(name: str, *arguments: object) -> None:
    if getattr(library, f"fsiplate_{name}")(*arguments) != 0:
        raise RuntimeError(library.fsiplate_context_get_message(context).decode())


def create(name: str, *arguments: object) -> c_void_p:
    handle = c_void_p()
    call(name, *arguments, byref(handle))
    return handle


def linear_operator(op: c_void_p) -> LinearOperator:
    rows, columns = c_int64(), c_int64()
    call("operator_get_size", op, byref(rows), byref(columns), None)

    def product(x: np.ndarray) -> np.ndarray:
        x, y = np.ascontiguousarray(x, dtype=float), np.empty(rows.value)
        call("operator_apply", op, columns, x.ctypes, rows, y.ctypes)
        return y

    return LinearOperator((rows.value, columns.value), product, dtype=float)


def main() -> None:
    call("context_create", byref(context))
    cells, size, origin = (c_int64 * 3)(4, 4, 4), (c_double * 3)(1, 1, 1), (c_double * 3)()
    mesh = create("mesh_create_box", context, cells, size, origin, c_double(0))
    problem = create("problem_create", mesh, c_double(1), c_double(1))
    call("problem_add_plate", problem, b"top")
    for constant in PLATE_DENSITY, PLATE_RIGIDITY, PLATE_ROTARY_INERTIA:
        call("problem_set_plate_constant", problem, b"top", constant, c_double(1))
    call("problem_set_multiplier", problem, MULTIPLIER_P1)

    solver = create("solver_create", problem)
    call("solver_set_method", solver, METHOD_SCHUR)
    call("solver_prepare", solver, c_double(1e-4))
    schur = create("solver_get_operator", solver, SOLVER_OPERATOR)
    inverse = create("solver_get_operator", solver, SOLVER_INVERSE)

    def largest_eigenvalue(op: c_void_p) -> float:
        return eigsh(linear_operator(op), k=1, tol=1e-8, return_eigenvectors=False)[0]

    print("condition", largest_eigenvalue(schur) * largest_eigenvalue(inverse))

    for kind, handle in [("operator", inverse), ("operator", schur), ("solver", solver),
                         ("problem", problem), ("mesh", mesh), ("context", context)]:
        getattr(library, f"fsiplate_{kind}_destroy")(handle)


if __name__ == "__main__":
    main()
