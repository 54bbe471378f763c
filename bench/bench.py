"""Times the library beside the peer, and writes results.md and scaling.png.

Every ratio is of two measurements in this one run. Wall time and peak resident memory are those of
whole processes.
"""

import argparse
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
from timing import Figures, Row, measure, median, parse_peer, table

HERE = Path(__file__).resolve().parent


@dataclass
class Programs:
    command: Path
    peer_folder: Path
    folder: Path

    @property
    def speed(self) -> Path:
        return self.folder / "speed"

    def sweep(self, n: int) -> Figures:
        return measure([self.command, "response", HERE / "sweep.ini", "--json",
                        "--set", f"mesh.box={n} {n} {n}"])

    def direct(self, analysis: str, case: Path, *settings: str) -> Figures:
        """OpenBLAS takes a processor that it does not know for an older one, so it is told."""
        program = self.folder / ("direct-real" if analysis == "run" else "direct-complex")
        has_avx512 = "avx512f" in Path("/proc/cpuinfo").read_text(encoding="ascii")
        words = [word for setting in settings for word in ("--set", setting)]
        return measure(["env", *["OPENBLAS_CORETYPE=SkylakeX"] * has_avx512, program, analysis, case,
                        *words])

    def run(self, *settings: str, case: str = "slanted", threads: int | None = None) -> Figures:
        words = [word for setting in settings for word in ("--set", setting)]
        words += ["--threads", str(threads)] if threads else []
        return measure([self.command, "run", HERE / f"{case}.ini", "--json", *words])

    def box(self, n: int, *settings: str, threads: int | None = None) -> Figures:
        return self.run(f"mesh.box={n} {n} {n}", *settings, threads=threads)

    def peer(self, options: str) -> Figures:
        return measure([self.peer_folder / "run", *options.split()], parse_peer)

    def monolithic(self, n: int, steps: int = 100) -> Figures:
        return self.peer(f"-case slanted -n {n} -multiplier trace -method mono -steps {steps}")


def target(name: str, value: float, sign: str, bound: float, source: str = "") -> Row:
    met = value >= bound if sign == "≥" else value <= bound
    return name, f"{value:.3g}", f"{sign} {bound:g}", "yes" if met else "**no**", source


def times(slow: float, fast: float) -> str:
    return f"{slow:.3g} s against {fast:.3g} s"


def step_time(run: Figures) -> float:
    return float(run["seconds_steps"] / run["steps"])


def against_monolithic(n: int, ours: Figures, peer: Figures, speedup: float) -> Iterator[Row]:
    gap = max(abs(ours[key] / peer[key] - 1) for key in ("energy", "norm_u", "norm_p", "norm_w"))
    yield target(f"n = {n}: difference from FreeFEM's answers", gap, "≤", 1e-6)
    yield target(f"n = {n}: speed-up over FreeFEM, whole run", peer["wall"] / ours["wall"],
                 "≥", speedup, times(peer["wall"], ours["wall"]))
    yield target(f"n = {n}: FreeFEM's memory over ours", peer["bytes"] / ours["bytes"], "≥", 15,
                 f"{peer['bytes'] / 1e6:.0f} MB against {ours['bytes'] / 1e6:.0f} MB")


def peer_targets(programs: Programs, boxes: dict[int, Figures], full: bool) -> Iterator[Row]:
    peer = programs.monolithic(16)
    yield from against_monolithic(16, boxes[16], peer, 15)
    # The peer does not time its steps, so they are what a longer run adds.
    peer_step = (programs.monolithic(16, 300)["wall"] - peer["wall"]) / 200
    yield target("n = 16: speed-up over FreeFEM, one step", peer_step / step_time(boxes[16]), "≥", 4,
                 times(peer_step, step_time(boxes[16])))
    if full:
        yield from against_monolithic(24, boxes[24], programs.monolithic(24), 30)
    peer = programs.peer("-case mms -n 16 -multiplier p1 -method schur")
    for preconditioner, speedup in ("commutator", 5), ("gram", 1.5):
        ours = measure([programs.speed, "manufactured", "16", preconditioner])
        yield target(f"Schur method, manufactured case, {preconditioner}: speed-up over FreeFEM",
                     peer["wall"] / ours["wall"], "≥", speedup,
                     f"{times(peer['wall'], ours['wall'])}; "
                     f"{peer['iterations']:.3g} products against {ours['iterations']:.3g} iterations")


def sweep_targets(programs: Programs, full: bool) -> Iterator[Row]:
    sweeps = {n: programs.sweep(n) for n in (16, 24)}
    for n, speedup in [(16, 2), (24, 2)][:1 + full]:
        peer = programs.direct("response", HERE / "sweep.ini", f"mesh.box={n} {n} {n}")
        yield target(f"n = {n}: one complex factorization by MUMPS over a sweep of 400 frequencies",
                     peer["factor"] / sweeps[n]["wall"], "≥", speedup,
                     f"{times(peer['factor'], sweeps[n]['wall'])}; {sweeps[n]['solves']} solves")
    cost = {n: run["bytes"] / run["unknowns"] for n, run in sweeps.items()}
    yield target("n = 24: a sweep's memory for an unknown over that at n = 16", cost[24] / cost[16],
                 "≤", 1.2, f"{cost[24]:.0f} bytes against {cost[16]:.0f}")


def own_targets(programs: Programs, boxes: dict[int, Figures]) -> Iterator[Row]:
    product = measure([programs.speed, "product", "32"])
    yield target("n = 32: speed-up of the W_f kernel over a CSR product",
                 product["csr"] / product["kernel"], "≥", 3,
                 f"{times(product['csr'], product['kernel'])}; {product['kernel_gflops']:.0f} "
                 f"GFLOP/s, and DGEMM ({product['blas']}) {product['dgemm_gflops']:.0f}")
    for viscosity in "0.001", "10":
        setup = measure([programs.speed, "setup", "24", viscosity])
        yield target(f"n = 24, μ = {viscosity}: set-up for a new step over the first",
                     setup["again"] / setup["first"], "≤", 0.333,
                     f"{times(setup['again'], setup['first'])}; with warm memory "
                     f"{setup['warm_again'] / setup['warm_first']:.2f}")
    split, kirchhoff = (step_time(programs.box(24, "plate top.poisson=0.3", f"plate top.element={name}"))
                        for name in ("split", "kirchhoff"))
    yield target("n = 24: a step with the Kirchhoff element over one with the split", kirchhoff / split,
                 "≤", 1.3, times(kirchhoff, split))
    one = programs.box(32, threads=1)["wall"]
    two = programs.box(32, threads=2)["wall"]
    yield target("n = 32: two threads against one", one / two, "≥", 1.6, times(one, two))
    yield target("n = 32: memory in GB", boxes[32]["bytes"] / 1e9, "≤", 1.5)
    cost = {n: run["wall"] / run["unknowns"] for n, run in boxes.items()}
    yield target("n = 32: time for an unknown over that at n = 16", cost[32] / cost[16], "≤", 1.5)


def describe(name: str, run: Figures) -> Row:
    return (name, f"{run['unknowns']:,}", str(run["steps"]), f"{run['iterations']:.1f}",
            f"{run['seconds_setup']:.3g}", f"{step_time(run):.3g}",
            f"{1e6 * step_time(run) / run['unknowns']:.2f}", f"{run['bytes'] / 1e6:.0f}")


def graded(programs: Programs) -> Figures:
    mesh = programs.folder.resolve() / "graded.msh"
    subprocess.run(["gmsh", "-3", "-v", "1", HERE / "graded.geo", "-setnumber", "fine", "0.009",
                    "-o", mesh], check=True)
    return programs.run("mesh.box=", "mesh.size=", "mesh.tilt=", f"mesh.file={mesh}")


PLATES = {
    "the paper's": (),
    "light, soft": ("density=1e-6", "rotary_inertia=0", "rigidity=1e-3"),
    "light, stiff": ("density=1e-6", "rotary_inertia=0", "rigidity=1e6"),
    "heavy": ("density=1e5",),
}


def first_iterations(programs: Programs) -> Iterator[Row]:
    """One step from a shape that also has a mean, so that the cavity's pressure takes part."""
    shape = "plate top.w0=1e-2*(sin(2*pi*x)*sin(2*pi*y)+sin(pi*x)*sin(pi*y))"
    for reach in 1e-6, 1e-4, 1e-2, 10:
        row = [f"{reach:g}"]
        for plate in PLATES.values():
            settings = [shape, "time.end=1e-3", f"fluid.viscosity={reach / 1e-3}"]
            settings += [f"plate top.{setting}" for setting in plate]
            counts = (programs.box(n, *settings)["iterations"] for n in (8, 16, 32))
            row.append(" / ".join(f"{count:.0f}" for count in counts))
        yield row


def plot(path: Path, boxes: dict[int, Figures], others: dict[str, Figures]) -> None:
    figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
    sizes = [run["unknowns"] for run in boxes.values()]
    walls = [run["wall"] for run in boxes.values()]
    axes.loglog(sizes, walls, "o-", label="slanted box")
    rate = boxes[16]["wall"] / boxes[16]["unknowns"]
    axes.loglog(sizes, [rate * size for size in sizes], ":", color="grey", label="proportional")
    for (name, run), marker in zip(others.items(), "s^"):
        axes.loglog(run["unknowns"], run["wall"], marker, label=name)
    axes.set(xlabel="unknowns", ylabel="seconds for 100 steps, with set-up")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in "command", "peer_folder", "folder":
        parser.add_argument(name, type=Path)
    parser.add_argument("--full", action="store_true", help="add the peer at n = 24 (16 GB)")
    arguments = vars(parser.parse_args())
    full = arguments.pop("full")
    programs = Programs(**arguments)

    boxes = {n: median(lambda: programs.box(n), 3 if n < 32 else 1) for n in (8, 16, 24, 32, 48)}
    targets = [*peer_targets(programs, boxes, full), *sweep_targets(programs, full),
               *own_targets(programs, boxes)]
    largest = programs.box(64, "time.end=5e-3")
    targets.append(target("n = 64, 5 steps: memory in GB", largest["bytes"] / 1e9, "≤", 12))
    others = {"graded Gmsh mesh": graded(programs), "50 × 5 × 1 channel": programs.run(case="channel")}
    runs = {f"slanted box, n = {n}": run for n, run in (boxes | {64: largest}).items()} | others
    runs["slanted box, n = 32, schur-iterative"] = programs.box(
        32, "time.end=2e-3", "solver.method=schur-iterative")

    report = "\n".join([
        table(["measure", "result", "target", "met", "from"], targets),
        table(["case", "unknowns", "steps", "iterations a step", "set-up (s)", "step (s)",
               "step for an unknown (µs)", "memory (MB)"],
              [describe(name, run) for name, run in runs.items()]),
        table(["μδt/ρ", *PLATES], list(first_iterations(programs))),
    ])
    print(report)
    (programs.folder / "results.md").write_text(report, encoding="utf-8")
    plot(programs.folder / "scaling.png", boxes, others)
    print(f"The tables and the plot are in {programs.folder}.")


if __name__ == "__main__":
    main()
