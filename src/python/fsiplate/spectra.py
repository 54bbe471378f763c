"""Modes, resonances and the frequency response. Frequencies are in cycles per time."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .context import OUT, Handle
from .library import Complexes, FilePath, Reals, reals, sized, triple
from .mesh import Name
from .problem import Problem
from .solver import Solver
from .space import field_name

Layers = str | float | None


def cut(problem: Problem, layers: Layers, **purpose: Any) -> Problem:
    if not isinstance(problem, Problem):
        raise TypeError(f"expected a Problem, not {type(problem).__name__}")
    if layers is None or layers == "none":
        return problem
    if isinstance(layers, str) and layers != "auto":
        raise ValueError(f"layers must be 'auto', None or a depth, not {layers!r}")
    return problem.with_layers(**purpose) if isinstance(layers, str) else problem.with_layers(layers)


class Modes(Handle):
    """The lowest undamped modes of the plates: "dry", or "wet" with the fluid's added mass."""

    def __init__(self, problem: Problem, count: int = 6, medium: str = "wet") -> None:
        self._create(problem, "modes_create", medium, count)
        self.problem = problem
        self.angular_frequencies = np.empty(count)
        self._call("modes_get_frequencies", *sized(self.angular_frequencies))
        self.frequencies = self.angular_frequencies / math.tau

    def shape(self, mode: int) -> Reals:
        """w at the points of its space, for a mode from 0 on."""
        values = self.problem.space("w")._room()
        self._call("modes_get_shape", mode, *sized(values))
        return values

    def write(self, path: FilePath) -> None:
        """Writes all shapes into one .vtu file."""
        self._call("modes_write", path)


class Resonances(Handle):
    """The lowest damped modes, with their `poles`, `frequencies` and `q`.

    `layers` is "auto", None, or the depth of the Stokes layer; `problem` is then the one with
    those layers. The options are those of Solver.
    """

    def __init__(self, problem: Problem, count: int = 3, *, layers: Layers = "auto", **options: Any) -> None:
        self.problem = cut(problem, layers, modes=count)
        self._create(Solver(self.problem, **options), "resonances_create", count)
        self.poles: Complexes = np.empty(count, complex)
        self._call("resonances_get_poles", *sized(self.poles))
        self.frequencies = self.poles.imag / math.tau
        with np.errstate(divide="ignore"):
            self.q = np.abs(self.poles) / np.abs(2 * self.poles.real)

    def field(self, field: str, mode: int) -> Complexes:
        """The values of a field for a mode from 0 on, scaled so that the largest |w| is 1."""
        values = self.problem.space(field)._room(dtype=complex)
        self._call("resonances_get_field", mode, field_name(field), *sized(values))
        return values

    def write(self, directory: FilePath) -> None:
        self._call("resonances_write", directory)


class Response(Handle):
    """The response from `low` to `high` to the loads, taken as the amplitudes of exp(iωt).

    It is a small model, so further frequencies cost next to nothing. `tolerance` is its relative
    error. `layers` and the options are as for Resonances. Results have a row for each frequency.
    """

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
    def peaks(self) -> Complexes:
        """The poles of the resonances in the range that the loads excite."""
        poles = np.empty(self._count("peaks"), complex)
        self._call("response_get_peaks", *sized(poles))
        return poles

    def frequencies(self, points: int = 200) -> Reals:
        """Spaced logarithmically over the range, with more around each peak."""
        offsets = np.tan(np.linspace(-1.35, 1.35, 13))
        around = (self.peaks.imag[:, None] + self.peaks.real[:, None] * offsets) / math.tau
        return np.union1d(np.geomspace(self.low, self.high, points),
                          around[(around > self.low) & (around < self.high)])

    def _evaluate(self, frequencies: ArrayLike) -> tuple[Complexes, Reals]:
        wanted = reals(frequencies)
        if not np.all((wanted >= self.low * (1 - 1e-9)) & (wanted <= self.high * (1 + 1e-9))):
            raise ValueError(f"the response holds only from {self.low:g} to {self.high:g}")
        amplitudes, errors = np.empty((*wanted.shape, self._count("outputs")),
                                      complex), np.empty(wanted.shape)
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

    def probe(self, field: str, point: ArrayLike, frequencies: ArrayLike) -> Any:
        first = self._add("probe", field_name(field), triple(point, "point"))
        if first < 0:
            raise self.problem._miss(field, point)
        return self._read(frequencies, first, self.problem.space(field)._count("components"))

    def flux(self, patch: Name, frequencies: ArrayLike) -> Any:
        return self._read(frequencies, self._add("flux", patch), 1)

    def force(self, patch: Name, frequencies: ArrayLike) -> Any:
        return self._read(frequencies, self._add("force", patch), 3)

    def errors(self, frequencies: ArrayLike) -> Reals:
        """The model's estimated relative error, which leaves out that of the mesh."""
        return self._evaluate(frequencies)[1]

    def field(self, field: str, frequency: float) -> Complexes:
        self._evaluate(frequency)
        values = self.problem.space(field)._room(dtype=complex)
        self._call("response_get_field", frequency, field_name(field), *sized(values))
        return values

    def state_space(self) -> tuple[Reals, Reals, Reals, Reals]:
        """A, B, C and D. The outputs are the probes, fluxes and forces, in the order of their first use."""
        n, m = self._count("order"), self._count("outputs")
        a, b, c, d = np.empty((n, n)), np.empty((n, 1)), np.empty((m, n)), np.empty((m, 1))
        self._call("response_get_state_space", *sized(a), *sized(b), *sized(c), *sized(d))
        return a, b, c, d

    def write(self, directory: FilePath, frequencies: ArrayLike) -> None:
        """Writes the fields at ascending frequencies, for ParaView."""
        self._evaluate(frequencies)
        self._call("response_write", directory, *sized(reals(frequencies).ravel()))
