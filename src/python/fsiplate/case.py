"""Case files, read as the command reads them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .context import OUT, Context, Handle, default_context
from .library import FilePath, Reals, sized
from .problem import Problem
from .solver import Solver
from .stepper import Stepper


class Transient(NamedTuple):
    """Stands among a problem's functions for the case's formulas in t, which a Response refuses."""

    what: str
    in_time: bool = True


def write_setting(key: str, value: Any) -> str:
    text = "" if value is None else " ".join(map(str, np.ravel(value)))
    return f"{key}={text}".replace("\n", " ") + "\n"


class Case(Handle):
    """A case file, or with `text` a case that `path` only names and gives a folder.

    `settings` are those of the command's --set, as in {"parameters.p": 50, "mesh.box": (8, 8, 2)};
    None removes a key. `analysis` names the command to read it for, which decides the keys that it
    needs and its default layers. Automatic layers are cut for a response's range, or else for the
    lowest `modes`.
    """

    def __init__(self, path: FilePath, settings: Mapping[str, Any] | None = None, *, analysis: str = "steady",
                 modes: int = 1, text: str | None = None, context: Context = default_context) -> None:
        lines = "".join(write_setting(key, value) for key, value in (settings or {}).items())
        name, source = ("case_read", [path]) if text is None else ("case_parse", [text, path])
        self._own(context, context._call(name, context, *source, lines, analysis, OUT))
        self._modes = modes
        self._problem: Problem | None = None

    @property
    def problem(self) -> Problem:
        """With the case's layers. It is made on first use, and can be added to like any other."""
        if self._problem is None:
            problem = Problem.__new__(Problem)
            problem._own(self.context, self._call("case_create_problem", None, self._modes, OUT), None)
            place = self._call("case_find_transient", OUT)
            problem._fields += [Transient(place)] if place else []  # type: ignore[list-item]
            self._problem = problem
        return self._problem

    def solver(self) -> Solver:
        """A new one for `problem`, with the options of [solver]."""
        solver = Solver.__new__(Solver)
        solver._own(self.context, self._call("case_create_solver", self.problem, OUT), self.problem)
        solver._serve(self.problem)
        return solver

    def stepper(self) -> Stepper:
        """A new one at time 0, with that solver, and the scheme and the equal steps of [time]."""
        scheme, step, end = self._call("case_get_time", OUT, OUT, OUT)
        if step == 0:
            raise ValueError("the case has no 'step' in [time]; add one, or set 'time.step'")
        solver, stepper = self.solver(), Stepper.__new__(Stepper)
        count, size = solver._call("solver_plan_steps", 0, end, step, OUT, OUT)
        solver.expect(count)
        stepper._start(solver, "stepper_create", scheme, size)
        return stepper

    def names(self, kind: str) -> list[str]:
        """Of the sections of a kind, such as "boundary"."""
        return [self._call("case_get_section", kind, index, OUT, None)
                for index in range(self._call("case_get_count", kind, OUT))]

    @property
    def probes(self) -> dict[str, Reals]:
        """The point of each, as Output and Response.write_table() take them."""
        return {name: self._value("probe", index, "point") for index, name in enumerate(self.names("probe"))}

    def value(self, key: str) -> Any:
        """Of a key such as "time.end" or "plate lid.edge": a number or an array in SI, or else text.

        It is None for a key that is not given and has no default here.
        """
        heading, _, key = key.rpartition(".")
        kind, _, name = heading.partition(" ")
        names = self.names(kind)
        if name not in names:
            raise ValueError(f"the case has no section [{heading}]")
        return self._value(kind, names.index(name), key)

    def _value(self, kind: str, index: int, key: str) -> Any:
        text, length = self._call("case_get_value", kind, index, key, OUT, OUT)
        if length == 0:
            return text
        numbers = np.empty(length)
        self._call("case_get_numbers", kind, index, key, *sized(numbers))
        return float(numbers[0]) if length == 1 else numbers
