"""Modes, resonances and the frequency response. Frequencies are in cycles per time."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .context import OUT, Handle
from .library import Complexes, FilePath, Reals, lib, reals, sized, triple
from .mesh import Name
from .problem import Layers, Problem, cut
from .solver import Solver
from .space import Space, field_name


class Result(Handle):
    """What an analysis has found. With layers, its `problem` has another mesh than the given one."""

    problem: Problem

    def space(self, field: str) -> Space:
        """Where the values of a field are."""
        return self.problem.space(field)


class Modes(Result):
    """The lowest undamped modes of the plates: "dry", or "wet" with the fluid's added mass."""

    frequencies: Reals
    angular_frequencies: Reals

    def __init__(self, problem: Problem, count: int = 6, medium: str = "wet") -> None:
        self._create(problem, "modes_create", medium, count)
        self.problem, self._medium = problem, medium.lower()
        self.angular_frequencies = np.empty(count)
        self._call("modes_get_frequencies", *sized(self.angular_frequencies))
        self.frequencies = self.angular_frequencies / math.tau

    def shape(self, mode: int) -> Reals:
        """w at the points of its space, for a mode from 0 on."""
        values = self.space("w")._room()
        self._call("modes_get_shape", mode, *sized(values))
        return values

    def write(self, directory: FilePath) -> None:
        """Writes all shapes into modes_dry.vtu or modes_wet.vtu."""
        Path(directory).mkdir(parents=True, exist_ok=True)
        self._call("modes_write", Path(directory, f"modes_{self._medium}.vtu"))


class Resonances(Result):
    """The lowest damped modes, with their `poles`, `frequencies` and `q`.

    `layers` is "auto", None, or the depth of the Stokes layer. The options are those of Solver.
    """

    frequencies: Reals
    q: Reals
    poles: Complexes  # in radians per time

    def __init__(self, problem: Problem, count: int = 3, *, layers: Layers = "auto", **options: Any) -> None:
        self.problem = cut(problem, layers, modes=count)
        self._create(Solver(self.problem, **options), "resonances_create", count)
        self.poles = np.empty(count, complex)
        self._call("resonances_get_poles", *sized(self.poles))
        self.frequencies = self.poles.imag / math.tau
        self.q = np.array([lib.fsiplate_pole_get_quality(pole.real, pole.imag) for pole in self.poles])

    def field(self, field: str, mode: int) -> Complexes:
        """The values of a field for a mode from 0 on, scaled so that the largest |w| is 1."""
        values = self.space(field)._room(dtype=complex)
        self._call("resonances_get_field", mode, field_name(field), *sized(values))
        return values

    def write(self, directory: FilePath) -> None:
        self._call("resonances_write", directory)


class Response(Result):
    """The response from `low` to `high` to the loads, taken as the amplitudes of exp(iωt).

    It is a small model, so further frequencies cost next to nothing. `tolerance` is its relative
    error. `layers` and the options are as for Resonances. Results have a row for each frequency.
    """

    low: float
    high: float

    def __init__(self, problem: Problem, low: float, high: float, *, tolerance: float = 1e-4,
                 layers: Layers = "auto", **options: Any) -> None:
        for data in getattr(problem, "_fields", []):
            if data.in_time:
                raise ValueError(f"{data.what} depends on t, but a response takes it as an amplitude")
        self.problem = cut(problem, layers, frequencies=(low, high))
        self._create(Solver(self.problem, **options), "response_create", low, high, tolerance)
        self.low, self.high = low, high
        self._outputs: dict[tuple[Any, ...], int] = {}

    def _count(self, what: str) -> int:
        return self._call("response_get_count", what, OUT)

    @property
    def poles(self) -> Complexes:
        """Of the resonances in the range that the loads excite, in radians per time."""
        poles = np.empty(self._count("peaks"), complex)
        self._call("response_get_peaks", *sized(poles))
        return poles

    def choose_frequencies(self, points: int = 200) -> Reals:
        """Spaced logarithmically over the range, with more around each peak."""
        frequencies = np.empty(self._call("response_choose_frequencies", points, OUT, 0, None))
        self._call("response_choose_frequencies", points, OUT, *sized(frequencies))
        return frequencies

    def _check(self, frequencies: ArrayLike) -> Reals:
        wanted = reals(frequencies)
        if not np.all((wanted >= self.low * (1 - 1e-9)) & (wanted <= self.high * (1 + 1e-9))):
            raise ValueError(f"the response holds only from {self.low:g} to {self.high:g}")
        return wanted

    def _evaluate(self, frequencies: ArrayLike) -> tuple[Complexes, Reals]:
        wanted = self._check(frequencies)
        amplitudes = np.empty((*wanted.shape, self._count("outputs")), complex)
        errors = np.empty(wanted.shape)
        for index, frequency in np.ndenumerate(wanted):
            errors[index] = self._call("response_evaluate", frequency, *sized(amplitudes[index]), OUT)
        return amplitudes, errors

    def _read(self, frequencies: ArrayLike, first: int, components: int) -> Any:
        amplitudes = self._evaluate(frequencies)[0]
        return (amplitudes[..., first] if components == 1 else amplitudes[..., first:first + components])[()]

    def _add(self, name: str, *arguments: Any) -> int:
        """The position of an output, which is added when it is first asked for."""
        key = (name, *(tuple(value) if isinstance(value, np.ndarray) else value for value in arguments))
        if key not in self._outputs:
            self._outputs[key] = self._call("response_add_" + name, *arguments, OUT)
        return self._outputs[key]

    def _add_probe(self, field: str, point: ArrayLike) -> tuple[int, int]:
        """The position of its first output, and how many it has."""
        self.problem._check_point(field, point)
        first = self._add("probe", field_name(field), triple(point, "point"))
        return first, self.space(field)._count("components")

    def probe(self, field: str, point: ArrayLike, frequencies: ArrayLike) -> Any:
        return self._read(frequencies, *self._add_probe(field, point))

    def flux(self, patch: Name, frequencies: ArrayLike) -> Any:
        return self._read(frequencies, self._add("flux", patch), 1)

    def force(self, patch: Name, frequencies: ArrayLike) -> Any:
        return self._read(frequencies, self._add("force", patch), 3)

    def errors(self, frequencies: ArrayLike) -> Reals:
        """The model's estimated relative error, which leaves out that of the mesh."""
        return self._evaluate(frequencies)[1]

    def field(self, field: str, frequency: float) -> Complexes:
        self._check(frequency)
        values = self.space(field)._room(dtype=complex)
        self._call("response_get_field", frequency, field_name(field), *sized(values))
        return values

    def state_space(self, field: str, point: ArrayLike) -> tuple[Reals, Reals, Reals, Reals]:
        """A, B, C and D of a real system, from a factor on all loads to a field at a point."""
        first, count = self._add_probe(field, point)
        rows = slice(first, first + count)
        n, m = self._count("order"), self._count("outputs")
        a, b, c, d = np.empty((n, n)), np.empty((n, 1)), np.empty((m, n)), np.empty((m, 1))
        self._call("response_get_state_space", *sized(a), *sized(b), *sized(c), *sized(d))
        return a, b, c[rows], d[rows]

    def write(self, directory: FilePath, frequencies: ArrayLike,
              probes: Mapping[str, ArrayLike] | None = None) -> None:
        """Writes the fields at ascending `frequencies`, and with any `probes` calls write_table()."""
        self._call("response_write", directory, *sized(self._check(frequencies).ravel()))
        if probes:
            self.write_table(directory, probes)

    def write_table(self, directory: FilePath, probes: Mapping[str, ArrayLike] | None = None,
                    frequencies: ArrayLike | None = None) -> None:
        """Writes response.csv as the command does, by default at choose_frequencies()."""
        rows = self.choose_frequencies() if frequencies is None else self._check(frequencies).ravel()
        points = {str(name): triple(point, "point") for name, point in (probes or {}).items()}
        try:
            for name, point in points.items():
                self._call("response_set_table_probe", name, point)
            self._call("response_write_table", directory, *sized(rows))
        finally:
            for name in points:
                self._call("response_set_table_probe", name, None)
