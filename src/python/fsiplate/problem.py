"""The description of a device. Its keywords are the keys of a case file."""

import numbers
from typing import Any

from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix

from .callbacks import Data, Field, on_field
from .context import OUT, Context, Handle
from .errors import InputError
from .library import ffi, names, triple
from .mesh import Mesh, Name
from .operators import Operator
from .space import Space, field_name

CONSTANTS = names(ffi.typeof("fsiplate_plate_constant"))
INITIAL = ("w0", "wt0", "z0", "zt0")
CONDITIONS = {"pressure", "flow_rate", "velocity", "traction"}
TYPES = {"slip": "slip", "wall": "velocity"}

# "auto", None, or the depth of the Stokes layer.
Layers = str | float | None


class Problem(Handle):
    """A fluid in a mesh. It is at rest between walls until plates and boundaries are added.

    Data are numbers, or functions whose arguments are named from x, y, z and t, such as
    `lambda x, t: x * np.sin(t)`. They get arrays for x, y and z, and give three components for a
    vector. `force` is per volume, and `u0` is the initial velocity.
    """

    def __init__(self, mesh: Mesh, *, density: float, viscosity: float, bulk_modulus: float | None = None,
                 force: Data | None = None, u0: Data | None = None, multiplier: str = "trace") -> None:
        self._create(mesh, "problem_create", density, viscosity)
        self._call("problem_set_multiplier", multiplier)
        if bulk_modulus is not None:
            self._call("problem_set_bulk_modulus", bulk_modulus)
        self._call("problem_set_force", *self._data(force, "the fluid's force"))
        self._call("problem_set_initial", None, "velocity", *self._data(u0, "u0", "xyz"))

    def _own(self, context: Context, pointer: Any, *needs: object) -> None:
        super()._own(context, pointer, *needs)
        self._fields: list[Field] = list(getattr(needs[0], "_fields", []))

    def _data(self, data: Data | None, what: str, allowed: str = "xyzt") -> tuple[Any, Any]:
        """A callback and its pointer. Zero needs none."""
        if data is None or (isinstance(data, int | float) and data == 0):
            return None, None
        field = Field(data, what, allowed)
        self._fields.append(field)
        return on_field, field.user

    def add_plate(self, patch: Name, *, edge: str = "hinged", element: str = "auto", load: Data | None = None,
                  moment: Data | None = None, axis: ArrayLike | None = None, normal: ArrayLike | None = None,
                  mesh: Mesh | None = None, **keys: Data) -> None:
        """Puts a plate on a planar patch.

        Give young, poisson, thickness and material_density; or density (per area) and rigidity.
        The other keys are tension, rotary_inertia, shear_modulus, young_across, and the initial w0,
        wt0, z0 and zt0. All may be functions of x, y and z.
        """
        for key in keys.keys() - {*CONSTANTS, *INITIAL}:
            raise TypeError(f"a plate has no {key!r}; it has {', '.join([*CONSTANTS, *INITIAL])}")
        # A trial finds a bad value first, so that a failure leaves no half of a plate.
        for problem in Problem(self.mesh, density=1, viscosity=1), self:
            problem._call("problem_add_plate", patch)
            problem._set_constants(patch, keys)
            problem._call("problem_set_plate_edge", patch, edge)
            problem._call("problem_set_plate_element", patch, element)
            for key, data in ("load", load), ("moment", moment):
                problem._call("problem_set_plate_" + key, patch,
                              *problem._data(data, f"{key} of plate {patch!r}"))
            for key, vector in ("axis", axis), ("normal", normal):
                if vector is not None:
                    problem._call("problem_set_plate_" + key, patch, triple(vector, key))
            if mesh is not None:
                problem._call("problem_set_plate_mesh", patch, mesh)

    def _set_constants(self, patch: Name, keys: dict[str, Data]) -> None:
        for key, value in keys.items():
            what = f"{key} of plate {patch!r}"
            if key in INITIAL:
                self._call("problem_set_initial", patch, field_name(key[:-1]),
                           *self._data(value, what, "xyz"))
            elif callable(value):
                self._call("problem_vary_plate_constant", patch, key, *self._data(value, what, "xyz"))
            elif isinstance(value, numbers.Real):
                self._call("problem_set_plate_constant", patch, key, value)
            else:
                raise TypeError(f"{what} must be a number or a function, not {value!r}")

    def add_edge(self, name: Name, type: str, *, where: Data | None = None) -> None:
        """Holds a piece of the plates' rims: "hinged", "clamped", "free" or "symmetry".

        The piece is a tagged curve, a patch that meets a rim, or the edges at whose middles
        `where(x, y, z)` is true.
        """
        self._call("problem_add_edge", name, type, *self._data(where, f"'where' of edge {name!r}", "xyz"))

    def add_force(self, point: ArrayLike, value: Data) -> None:
        """A force on a plate, along its normal."""
        function, user = self._data(value, "a point force")
        if function:
            self._call("problem_add_point_force", triple(point, "point"), function, user)

    def add_boundary(self, patch: Name, type: str | None = None, **condition: Data) -> None:
        """Gives a patch one of pressure, flow_rate, velocity and traction, or the type "slip" or "wall".

        A flow rate is into the fluid, and depends on t alone. A wall inside the fluid is a baffle.
        """
        kind, data = next(iter(condition.items()), (TYPES.get(str(type)), 0))
        is_known = kind is not None and data is not None and condition.keys() <= CONDITIONS
        if len(condition) + (type is not None) != 1 or not is_known:
            raise TypeError("give one of pressure=, flow_rate=, velocity=(x, y, z), traction=(x, y, z), "
                            "'slip' and 'wall'")
        self._call("problem_add_boundary", patch, kind,
                   *self._data(data, f"{kind} of boundary {patch!r}", "t" if kind == "flow_rate" else "xyzt"))

    def with_layers(self, depth: float | None = None, *, modes: int | None = None,
                    frequencies: tuple[float, float] | None = None) -> "Problem":
        """The same problem on a mesh with thin cells along its walls.

        They are for a Stokes layer of some `depth`, for the lowest `modes`, or for a range of
        `frequencies`. The default is the lowest mode.
        """
        if sum(given is not None for given in (depth, modes, frequencies)) > 1:
            raise TypeError("give just one of depth, modes and frequencies")
        if depth is not None:
            return self._derive(Problem, "problem_cut_layers", depth)
        if frequencies is not None:
            return self._derive(Problem, "problem_cut_layers_for_range", *frequencies)
        return self._derive(Problem, "problem_cut_layers_for_modes", 1 if modes is None else modes)

    @property
    def layer_count(self) -> int:
        """The layers that were cut to make this problem: 0 if its cells were thin enough already."""
        return self._call("problem_get_layers", OUT, OUT)[0]

    @property
    def layer_depth(self) -> float:
        """Of the Stokes layer that the mesh has layers for, or 0. Set it for a gas in layers of your own."""
        return self._call("problem_get_layers", OUT, OUT)[1]

    @layer_depth.setter
    def layer_depth(self, depth: float) -> None:
        self._call("problem_set_layer_depth", depth)

    @property
    def mesh(self) -> Mesh:
        return self._derive(Mesh, "problem_get_mesh")

    def plate_constant(self, patch: Name, key: str) -> float:
        """Such as the "rigidity" that follows from the material."""
        return self._call("problem_get_plate_constant", patch, key, OUT)

    def space(self, field: str) -> Space:
        """Of "u", "p", "w" or another field. Like all that follows, it fixes the description."""
        return self._derive(Space, "problem_get_space", field_name(field))

    def block(self, field: str, last: str | None = None) -> slice:
        """Where a field's unknowns are in a right side or a solution, or those of all up to `last`.

        The order is "u", "w", "z", "p" and "g". The block of z includes any slopes.
        """
        start = self._call("problem_get_offset", field_name(field), OUT, None)
        return slice(start, sum(self._call("problem_get_offset", field_name(last or field), OUT, OUT)))

    def _find(self, field: str, point: ArrayLike) -> tuple[int, float]:
        return self._call("problem_find_point", field_name(field), triple(point, "point"), OUT, OUT)

    def _check_point(self, field: str, point: ArrayLike) -> None:
        found, distance = self._find(field, point)
        if not found:
            place = f"outside the fluid, by {distance:.3g}" if distance > 0 else "on no plate"
            raise InputError(
                f"the point {point!r} is {place}; give it in the units that the mesh has after its scale")

    def operator(self, part: str, step: float = 0) -> Operator:
        """Such as "fluid_mass", "divergence", or the matrix-free "fluid_step_kernel" for a `step`."""
        return self._derive(Operator, "problem_create_operator", part, step)

    def matrix(self, part: str, step: float = 0) -> csr_matrix:
        return self.operator(part, step).tocsr()


def cut(problem: Problem, layers: Layers, **purpose: Any) -> Problem:
    """The problem that an analysis is to solve."""
    if not isinstance(problem, Problem):
        raise TypeError(f"expected a Problem, not {type(problem).__name__}")
    if layers is None or layers == "none":
        return problem
    if isinstance(layers, bool | str) and layers != "auto":
        raise ValueError(f"layers must be 'auto', None or a depth, not {layers!r}")
    return problem.with_layers(**purpose) if isinstance(layers, str) else problem.with_layers(layers)
