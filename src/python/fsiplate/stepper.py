"""Time stepping, steady states and result files."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .context import OUT, Handle
from .library import FilePath, Reals, sized, triple
from .mesh import Name
from .problem import Layers, Problem, cut
from .solver import Solver
from .space import field_name
from .spectra import Result


class Snapshot(Result):
    """The fields and figures of one moment."""

    _noun: str  # of the library's functions

    @property
    def time(self) -> float:
        return self.quantity("time")

    def quantity(self, name: str) -> float:
        """Such as "energy", "max_w", "max_stress", "volume_change" or "iterations"."""
        return self._call(f"{self._noun}_get_quantity", name, OUT)

    def field(self, field: str) -> Reals:
        """The values of "u", "p", "w", "wt", "moment", "stress" or another field at its space's points."""
        values = self.space(field)._room()
        self._call(f"{self._noun}_get_field", field_name(field), *sized(values))
        return values


class State(Snapshot):
    """A moment of a run, to which Stepper.restore() can go back."""

    _noun = "state"

    @classmethod
    def read(cls, problem: Problem, path: FilePath) -> "State":
        """A checkpoint of this problem. For a run with layers, give the problem with_layers()."""
        state = cls()
        state._create(problem, "state_read", path)
        state.problem = problem
        return state


class Stepper(Snapshot):
    """Advances a problem from time 0, by the scheme "euler", "bdf2" or "midpoint".

    `layers` is None, "auto" for the lowest mode, or the depth of the Stokes layer. The options are
    those of Solver.
    """

    solver: Solver
    _noun = "stepper"
    _has_step = True

    def __init__(self, problem: Problem, step: float, scheme: str = "euler", *, layers: Layers = None,
                 **options: Any) -> None:
        self._start(Solver(cut(problem, layers), **options), "stepper_create", scheme, step)

    def _start(self, solver: Solver, name: str, *arguments: Any) -> None:
        self._create(solver, name, *arguments)
        self.solver, self.problem = solver, solver.problem

    @property
    def step(self) -> float:
        if not self._has_step:
            raise ValueError("give steady() a step, or set the stepper's, before it goes on")
        return self.quantity("step_size")

    @step.setter
    def step(self, size: float) -> None:
        self._call("stepper_set_step", size)
        self._has_step = True

    def advance(self, steps: int = 1) -> None:
        self._expect(steps)
        for _ in range(steps):
            self._take(self.step)

    def _expect(self, steps: int) -> None:
        """A run that goes in pieces may well have as many steps ahead as behind."""
        if steps > 1:
            self.solver.expect(steps + int(self.quantity("steps")))

    def _take(self, size: float) -> None:
        """One step, which may be of another size than the others."""
        usual = self.step
        self.step = size
        try:
            self._call("stepper_advance")
        finally:
            self.step = usual

    def until(self, end: float) -> Iterator[float]:
        """Takes a step for each turn of a loop, as in `for time in stepper.until(1e-3)`.

        As in the command, the steps are equal, and shorter than `step` if that does not meet the end.
        Outside a loop, use advance_to().
        """
        expected, count, size = None, 0, 0.0
        while True:
            if (self.time, self.step) != expected:  # at first, and if the loop's body changed either
                count, size = self.solver._call("solver_plan_steps", self.time, end, self.step, OUT, OUT)
                self._expect(count)
            if count == 0:
                return
            self._take(size)
            expected, count = (self.time, self.step), count - 1
            yield self.time

    def advance_to(self, end: float) -> None:
        for _ in self.until(end):
            pass

    def probe(self, field: str, point: ArrayLike) -> Any:
        """A field at a point: a number, or an array of its components."""
        values = self.problem.space(field)._room(1)
        if not self._call("stepper_get_probe", field_name(field), triple(point, "point"), OUT,
                          *sized(values)):
            self.problem._check_point(field, point)
        return values[0]

    def flux(self, patch: Name) -> float:
        """The flow rate out through a patch."""
        return self._call("stepper_get_flux", patch, OUT)

    def force(self, patch: Name) -> Reals:
        """The fluid's force on a patch."""
        force = np.empty(3)
        self._call("stepper_get_force", patch, force)
        return force

    def load(self, patch: Name) -> float:
        """The total of a plate's load and point forces."""
        return self._call("stepper_get_plate_load", patch, OUT)

    @property
    def state(self) -> State:
        state = State()
        state._own(self.context, self._call("stepper_get_state", OUT), self.problem)
        state.problem = self.problem
        return state

    def save(self, path: FilePath) -> None:
        """Writes a checkpoint."""
        self.state._call("state_write", path)

    def restore(self, source: State | FilePath) -> None:
        """Goes to a state of the same problem, or to a checkpoint."""
        state = source if isinstance(source, State) else State.read(self.problem, source)
        self._call("stepper_set_state", state)


def steady(problem: Problem, time: float = 0, *, step: float | None = None, scheme: str = "euler",
           layers: Layers = None, **options: Any) -> Stepper:
    """A stepper at rest or in steady flow, for the data at `time`. `step` is for any steps that follow."""
    stepper = Stepper.__new__(Stepper)
    solver = Solver(cut(problem, layers), **options)
    stepper._start(solver, "stepper_create_steady", scheme, 1 if step is None else step, time)
    stepper._has_step = step is not None
    return stepper


class Output(Handle):
    """Writes history.csv and the ParaView series of a stepper. `probes` has a point for each name."""

    def __init__(self, stepper: Stepper, directory: FilePath,
                 probes: Mapping[str, ArrayLike] | None = None) -> None:
        self._create(stepper, "output_create", directory)
        self._stepper = stepper
        for name, point in (probes or {}).items():
            self._call("output_add_probe", name, triple(point, "point"))

    def write(self, fields: bool = True, checkpoint: FilePath | None = None) -> None:
        """Adds a row to the history, and perhaps a frame to the series and a checkpoint."""
        self._call("output_write_history")
        if fields:
            self._call("output_write_fields")
        if checkpoint is not None:
            self._call("output_synchronize")
            self._stepper.save(checkpoint)
