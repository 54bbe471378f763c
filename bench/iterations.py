"""Iterations of one step from a zero guess, to the default tolerance, with all its passes."""

from collections.abc import Iterator

from programs import HERE, TARGETS, Case, Programs, box, target
from timing import Row, table

PLATES = {
    "the paper's": (),
    "light, soft": ("density=1e-6", "rotary_inertia=0", "rigidity=1e-3"),
    "light, stiff": ("density=1e-6", "rotary_inertia=0", "rigidity=1e6"),
    "heavy": ("density=1e5",),
}


def count(programs: Programs, case: Case, step: float) -> int:
    return round(programs.run(case.but("time.scheme=euler", f"time.step={step}", f"time.end={step}"))
                 ["iterations"])


def plates_and_fluids(programs: Programs) -> Iterator[Row]:
    """The start has a mean as well, so that the cavity's pressure takes part."""
    shape = "plate top.w0=1e-2*(sin(2*pi*x)*sin(2*pi*y)+sin(pi*x)*sin(pi*y))"
    for reach in 1e-6, 1e-4, 1e-2, 10:
        row = [f"{reach:g}"]
        for plate in PLATES.values():
            settings = [shape, f"fluid.viscosity={reach / 1e-3}", *(f"plate top.{key}" for key in plate)]
            cases = (box(n).but("solver.method=coupled", *settings) for n in (8, 24))
            row.append(" / ".join(str(count(programs, case, 1e-3)) for case in cases))
        yield row


def most(name: str, counts: list[int], bound: int) -> Row:
    return target(name, max(counts), "≤", bound, ", ".join(map(str, counts)))


def thin_cells(programs: Programs) -> Iterator[Row]:
    for method, bound in ("coupled", 45), ("schur", 30):
        case = Case(HERE / "flat.ini").but(f"solver.method={method}")
        yield most(f"{method} method, viscous, cells of 1:1, 5:1, 20:1 and 100:1",
                   [count(programs, case.but(f"mesh.size=1 1 1/3/{ratio}"), 1)
                    for ratio in (1, 5, 20, 100)], bound)
    disc = programs.meshed(HERE / "devices/disc.ini", HERE / "devices/disc.geo")
    layered = [(disc.but("plate disc.load=1+x/1e-4"), 1e-5), (programs.cantilever(), 5e-6),
               (programs.pump(), 2.5e-4)]
    yield most("coupled method, automatic layers: disc, cantilever and pump",
               [count(programs, case.but("mesh.layers=auto", "solver.method=coupled"), step)
                for case, step in layered], 60)


def iterations(programs: Programs) -> str:
    return "\n".join([table(TARGETS, list(thin_cells(programs))),
                      table(["μδt/ρ", *PLATES], list(plates_and_fluids(programs)))])
