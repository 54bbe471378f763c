"""The linear system of one step, for a time loop of your own."""

import weakref
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import aslinearoperator

from .callbacks import Callback, on_factory, on_monitor
from .context import OUT, Context, Handle
from .library import Reals, reals, sized, with_shape
from .operators import Gmres, Monitor, Operator
from .problem import Problem
from .space import field_name

# Gives the inverse of a block for a solver and a step, as anything that Operator takes.
Factory = Callable[["Solver", float], Any]

_METHODS = ("auto", "schur", "coupled", "schur-iterative", "direct")


class Solver(Handle):
    """A method for a problem: "auto", "direct", "coupled", "schur" or "schur-iterative".

    With a `step` it is prepared at once. `factories` replace its solves with the "fluid", "plate" or
    "reduced" block; each is called as factory(solver, step) for every new step. `progress` hears the
    number of solves and a rough error while a steady state, resonances or a response is found. The
    other options are those of Gmres.configure(). A right side or a solution has the unknowns of all
    fields in one array: see Problem.block().
    """

    problem: Problem
    gmres: Gmres

    def __init__(self, problem: Problem, step: float | None = None, *, method: str = "auto",
                 preconditioner: str = "commutator", factories: Mapping[str, Factory] | None = None,
                 progress: Monitor | None = None, **options: Any) -> None:
        self._create(problem, "solver_create")
        self._serve(problem)
        self._call("solver_set_method", method)
        self._call("solver_set_preconditioner", preconditioner)
        for block, factory in (factories or {}).items():
            self._call("solver_set_factory", block, on_factory, self._keep(self._adapt(block, factory)))
        if progress is not None:
            self._call("solver_set_monitor", on_monitor, self._keep(progress))
        self.gmres.configure(**options)
        if step is not None:
            self.prepare(step)

    def _serve(self, problem: Problem) -> None:
        self.problem = problem
        self._inverses: dict[str, Callback] = {}  # the factories' latest
        self.gmres = Gmres.__new__(Gmres)
        self.gmres._own(self.context, self._call("solver_get_gmres", OUT), problem, self._inverses)

    def _adapt(self, block: str, factory: Factory) -> Callable[[float], Any]:
        """The reference is weak, so that a solver and its factors go as soon as they are dropped."""
        reference = weakref.ref(self)

        def create(step: float) -> tuple[Context, tuple[int, int], Callback]:
            solver: Any = reference()
            solver._inverses.pop(block, None)
            made = factory(solver, step)
            if not hasattr(made, "shape"):
                raise TypeError(f"the factory for {block!r} must give the inverse as an Operator, a matrix "
                                f"or a LinearOperator, not {type(made).__name__}")
            solver._inverses[block] = Callback(aslinearoperator(made).matvec)
            return solver.context, made.shape, solver._inverses[block]

        return create

    def _part(self, name: str) -> Operator:
        """It keeps the inverses of the present step."""
        part = self._derive(Operator, "solver_get_operator", name)
        part._needs.extend(self._inverses.values())
        return part

    def prepare(self, step: float) -> None:
        self._call("solver_prepare", step)

    def expect(self, solves: int) -> None:
        """Says how many solves with one step are to come, for "auto" to choose by."""
        self._call("solver_expect_solves", solves)

    @property
    def method(self) -> str:
        """The one that solves at present, which is never "auto"."""
        return _METHODS[self._call("solver_get_choice", OUT)]

    @property
    def size(self) -> int:
        """The number of unknowns."""
        return self._call("solver_get_size", OUT)

    @property
    def operator(self) -> Operator:
        """The reduced operator: the Schur complement S, or that of the coupled method."""
        return self._part("operator")

    @property
    def preconditioner(self) -> Operator:
        return self._part("preconditioner")

    @property
    def inverse(self) -> Operator:
        """Of the reduced operator, by GMRES."""
        return self._part("inverse")

    def start(self) -> tuple[Reals, Reals]:
        """The velocities at time 0, laid out as a solution, and the plates' displacements."""
        plates = self.problem.block("w", "z")
        velocities, displacements = np.empty(self.size), np.empty(plates.stop - plates.start)
        self.problem._call("problem_get_start", *sized(velocities), *sized(displacements))
        return velocities, displacements

    def reduce(self, right_side: ArrayLike) -> Reals:
        reduced = np.empty(self.operator.shape[0])
        self._call("solver_reduce", *sized(reals(right_side)), *sized(reduced))
        return reduced

    def recover(self, right_side: ArrayLike, reduced_solution: ArrayLike) -> Reals:
        solution = np.empty(np.size(right_side))
        self._call("solver_recover", *sized(reals(right_side)), *sized(reals(reduced_solution)), solution)
        return solution

    def solve(self, right_side: ArrayLike) -> Reals:
        """Reduces, solves and recovers, again and again until each field is accurate."""
        side = with_shape(reals(right_side), (-1,), "the right side")
        solution = np.empty_like(side)
        self._call("solver_solve", *sized(side), solution)
        return solution

    def condition(self) -> tuple[float, float]:
        """Of the preconditioned Schur complement, and the same without its smallest eigenvalue."""
        return self._call("solver_measure_condition", OUT, OUT)


class Loads(Handle):
    """The loads and boundary data of a solver's problem at one time."""

    def __init__(self, solver: Solver, time: float) -> None:
        self._create(solver.problem, "loads_create", time)
        self._solver = solver

    def right_side(self, step: float) -> Reals:
        """Their share of the right side of a step that ends at this time."""
        side = np.empty(self._solver.size)
        self._call("loads_get_right_side", step, *sized(side))
        return side

    def momentum(self) -> Reals:
        """That of the prescribed velocities, for the right side of a step that starts at this time."""
        momentum = np.empty(self._solver.size)
        self._call("loads_get_momentum", *sized(momentum))
        return momentum

    def prescribed(self, field: str) -> Reals:
        """The values that a field's unknowns leave out."""
        values = self._solver.problem.space(field)._room()
        self._call("loads_get_prescribed", field_name(field), *sized(values))
        return values
