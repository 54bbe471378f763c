"""The programs that the benchmarks run, and the rows of their tables."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

from timing import Figures, Row, measure, parse_peer

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parent / "docs" / "examples"
TARGETS = ["measure", "result", "target", "met", "from"]


@dataclass(frozen=True)
class Case:
    path: Path
    settings: tuple[str, ...] = ()

    def but(self, *settings: str) -> "Case":
        return Case(self.path, self.settings + settings)

    @property
    def words(self) -> list[str | Path]:
        return [self.path, *(f"--set={setting}" for setting in self.settings)]


def box(n: int, name: str = "slanted") -> Case:
    return Case(HERE / f"{name}.ini").but(f"mesh.box={n} {n} {n}")


@dataclass
class Programs:
    command: Path
    peer_folder: Path
    folder: Path
    full: bool

    def speed(self, *words: str) -> Figures:
        return measure(["env", *best_blas(), self.folder / "speed", *words])

    def run(self, case: Case, *words: str, analysis: str = "run") -> Figures:
        return measure([self.command, analysis, *case.words, "--json", *words])

    def direct(self, case: Case, analysis: str = "run") -> Figures:
        program = self.folder / ("direct-real" if analysis == "run" else "direct-complex")
        return measure(["env", *best_blas(), program, analysis, *case.words])

    def factor(self, case: Case) -> Figures:
        return measure(["env", *best_blas(), self.folder / "factor", "run", *case.words])

    def freefem(self, options: str) -> Figures:
        return measure([self.peer_folder / "run", *options.split()], parse_peer)

    def meshed(self, case: Path, geometry: Path, **numbers: float) -> Case:
        return Case(case).but(f"mesh.file={make_mesh(self.folder, case.stem, geometry, numbers)}")

    def pump(self) -> Case:
        case = self.meshed(HERE / "pump.ini", EXAMPLES / "pump.geo", piezo=0)
        return case.but(f"output.directory={self.folder.resolve() / 'out'}")

    def cantilever(self) -> Case:
        """It rings down in water from a sudden load, on a coarse mesh with layers."""
        case = self.meshed(HERE / "devices/cantilever.ini", HERE / "devices/blade.geo", h=40,
                           growth=0.5)
        return case.but("mesh.layers=auto", "plate blade.load=1", "time.scheme=bdf2",
                        "time.step=5e-6", "time.end=5e-4")

    def thin_cases(self) -> dict[str, Case]:
        return {"pump": self.pump(), "cantilever": self.cantilever(), "gas gap": Case(HERE / "gap.ini")}


def make_mesh(folder: Path, name: str, geometry: Path, numbers: dict[str, float]) -> Path:
    path = folder.resolve() / f"{name}.msh"
    words = [word for key, value in numbers.items() for word in ("-setnumber", key, str(value))]
    subprocess.run(["gmsh", "-3", "-v", "1", geometry, *words, "-o", path], check=True)
    return path


def best_blas() -> list[str]:
    """OpenBLAS takes a processor that it does not know for an older one, so it is told."""
    has_avx512 = "avx512f" in Path("/proc/cpuinfo").read_text(encoding="ascii")
    return ["OPENBLAS_CORETYPE=SkylakeX"] * has_avx512


def target(name: str, value: float, sign: str, bound: float, source: str = "") -> Row:
    met = value >= bound if sign == "≥" else value <= bound
    return name, f"{value:.3g}", f"{sign} {bound:g}", "yes" if met else "**no**", source


def ratio(name: str, slow: float, fast: float, sign: str, bound: float) -> Row:
    return target(name, slow / fast, sign, bound, f"{slow:.3g} s against {fast:.3g} s")


def step_time(run: Figures) -> float:
    return float(run["seconds_steps"] / run["steps"])
