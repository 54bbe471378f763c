"""Viscous fluid coupled to thin plates: a thin wrapper around libfsiplate.

    import fsiplate as fp

    mesh = fp.Mesh.box((8, 8, 3), size=(1e-3, 1e-3, 0.4e-3))
    problem = fp.Problem(mesh, density=998, viscosity=1e-3)
    problem.add_plate("top", young=169e9, poisson=0.28, thickness=5e-6, material_density=2330,
                      edge="clamped")
    problem.add_boundary("bottom", pressure=100)
    print(fp.steady(problem).quantity("max_w"), fp.Resonances(problem, count=1).frequencies)

`python3 -m fsiplate --help` tells where the manual is.
"""

from .case import Case
from .context import Context, default_context
from .errors import Error, FileError, InputError, ModelWarning, OutOfMemoryError, SolverError
from .library import lib
from .mesh import Mesh
from .operators import Gmres, Operator
from .problem import Problem
from .solver import Loads, Solver
from .space import Space
from .spectra import Modes, Resonances, Response
from .stepper import Output, State, Stepper, steady

__version__ = f"{lib.FSIPLATE_VERSION_MAJOR}.{lib.FSIPLATE_VERSION_MINOR}.{lib.FSIPLATE_VERSION_PATCH}"

__all__ = [
    "Case", "Context", "Error", "FileError", "Gmres", "InputError", "Loads", "Mesh", "ModelWarning", "Modes",
    "Operator", "OutOfMemoryError", "Output", "Problem", "Resonances", "Response", "Solver", "SolverError",
    "Space", "State", "Stepper", "default_context", "steady",
]
