"""Computes the devices of docs/verification.md from plain Gmsh meshes, at default settings."""

import argparse
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from programs import make_mesh
from timing import Figures, Row, measure, table

FOLDER = Path(__file__).resolve().parent / "devices"


@dataclass
class Bench:
    command: Path
    folder: Path

    def mesh(self, name: str, geometry: str, **numbers: float) -> Path:
        return make_mesh(self.folder, name, FOLDER / f"{geometry}.geo", numbers)

    def ask(self, analysis: str, case: str, mesh: Path, *words: str) -> Figures:
        return measure([self.command, analysis, FOLDER / f"{case}.ini", "--json",
                        "--set", f"mesh.file={mesh}", *words])


def beside(value: float, reference: float) -> str:
    return f"{value:.5g} ({value / reference - 1:+.1%})"


def damped(name: str, run: Figures, *references: tuple[float, float]) -> Iterator[Row]:
    for number, (mode, (frequency, q)) in enumerate(zip(run["resonances"], references), 1):
        cost = (f"{run['unknowns']:,}", f"{run['iterations']:.0f}", f"{run['wall']:.0f}")
        yield (name, str(number), beside(mode["frequency"], frequency), beside(mode["q"], q),
               *(cost if number == 1 else ("", "", "")))


def resonances(bench: Bench) -> Iterator[Row]:
    """The references are a boundary integral method's, and for the lever a measurement."""
    references = {"disc": [(15475.4, 157.43)],
                  "cantilever": [(6640.0, 10.702), (20514.3, 13.046), (48596, 24.123)]}
    for case, geometry, size in ("disc", "disc", 50), ("cantilever", "blade", 20):
        run = bench.ask("resonances", case, bench.mesh(case, geometry, h=size))
        yield from damped(case, run, *references[case])
        coarse = bench.mesh(case, geometry, h=2.5 * size, growth=0.7)
        for level in 0, 1:
            run = bench.ask("resonances", case, coarse, "--count=1", f"--set=mesh.refine={level}")
            yield from damped(f"{case}, coarse, refine = {level}", run, *references[case])
    lever = bench.mesh("lever", "blade", length=397, width=29, h=10)
    yield from damped("lever", bench.ask("resonances", "lever", lever, "--count=1"), (17360, 55.5))


def steel_plate(bench: Bench) -> Iterator[Row]:
    """The plate is free, so its first three modes are rigid."""
    mesh = bench.mesh("steel", "blade", length=270, width=149.5, h=10)
    run = bench.ask("modes", "steel", mesh, "--count=6", "--set=mesh.layers=auto")
    for dry, wet, (measured_dry, measured_wet) in zip(run["dry"][3:], run["wet"][3:],
                                                      [(641, 497), (712, 575), (1577, 1293)]):
        yield (beside(dry / math.tau, measured_dry), beside(wet / math.tau, measured_wet),
               beside(wet / dry, measured_wet / measured_dry))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in "command", "folder":
        parser.add_argument(name, type=Path)
    bench = Bench(**vars(parser.parse_args()))
    print(table(["device", "mode", "frequency (Hz)", "Q", "unknowns", "iterations", "seconds"],
                list(resonances(bench))))
    print(table(["dry (Hz)", "wet (Hz)", "wet over dry"], list(steel_plate(bench))))


if __name__ == "__main__":
    main()
