"""The finite element spaces of the fields."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix

from .callbacks import Data, Field, on_field
from .context import OUT, Handle
from .library import Integers, Reals, ffi, names, reals, sized, with_shape
from .operators import Operator

SYMBOLS = {"u": "velocity", "p": "pressure", "w": "displacement", "wt": "plate_velocity",
           "z": "curvature", "zt": "curvature_rate", "g": "traction"}
FIELDS = names(ffi.typeof("fsiplate_field"))


def field_name(field: str) -> str:
    """The library's name for a field, which may be given by its symbol."""
    if field not in SYMBOLS and field not in FIELDS:
        raise ValueError(f"unknown field {field!r}; the choices are {', '.join([*SYMBOLS, *FIELDS])}")
    return SYMBOLS.get(field, field)


class Space(Handle):
    """The nodes of a field, from Problem.space().

    A field's values have a row for each node, with its components if there are several. Its
    unknowns are what the boundary conditions leave free, and are what operators act on.
    """

    def _count(self, what: str) -> int:
        return self._call("space_get_count", what, OUT)

    def _room(self, rows: int | None = None, dtype: type = float) -> Any:
        """An array for the values at the nodes, or at some other points."""
        components = self._count("components")
        shape = [self._count("nodes") if rows is None else rows] + [components] * (components > 1)
        return np.empty(shape, dtype)

    def _values(self, values: ArrayLike) -> tuple[int, Reals]:
        return sized(with_shape(reals(values), self._room().shape, "the values"))

    @property
    def unknowns(self) -> int:
        return self._count("unknowns")

    @property
    def points(self) -> Reals:
        points = np.empty((self._count("nodes"), 3))
        self._call("space_get_coordinates", *sized(points))
        return points

    @property
    def cells(self) -> Integers:
        """The nodes of each cell, in VTK's order."""
        cells = np.empty((self._count("cells"), self._count("cell_nodes")), np.int64)
        self._call("space_get_cells", *sized(cells))
        return cells

    @property
    def plates(self) -> Integers:
        """The plate of each node, in the order in which they were added."""
        plates = np.empty(self._count("nodes"), np.int64)
        self._call("space_get_plates", *sized(plates))
        return plates

    @property
    def expansion(self) -> csr_matrix:
        """The matrix that takes unknowns to flattened values."""
        return self._derive(Operator, "space_get_expansion").tocsr()

    def expand(self, unknowns: ArrayLike) -> Reals:
        return (self.expansion @ reals(unknowns)).reshape(self._room().shape)

    def restrict(self, values: ArrayLike) -> Reals:
        unknowns = np.empty(self.unknowns)
        self._call("space_restrict", *self._values(values), *sized(unknowns))
        return unknowns

    def interpolate(self, function: Data, time: float = 0) -> Reals:
        field, values = Field(function, "the function"), self._room()
        self._call("space_interpolate", on_field, field.user, time, *sized(values))
        return values

    def integrate(self, function: Data, time: float = 0) -> Reals:
        """Its integral against the basis function of each unknown."""
        field, load = Field(function, "the function"), np.empty(self.unknowns)
        self._call("space_assemble_load", on_field, field.user, time, *sized(load))
        return load

    def evaluate(self, values: ArrayLike, points: ArrayLike) -> Reals:
        places = with_shape(reals(points), (-1, 3), "points")
        results = self._room(len(places))
        self._call("space_evaluate", *self._values(values), *sized(places), *sized(results))
        return results

    def norm(self, values: ArrayLike, exact: Data | None = None, time: float = 0) -> float:
        """The L2 norm of a field, or of its difference from `exact`."""
        field = None if exact is None else Field(exact, "exact")
        return self._call("space_measure_l2_error", *self._values(values), field and on_field,
                          field and field.user, time, OUT)
