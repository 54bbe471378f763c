"""Time and memory against the number of unknowns."""

from pathlib import Path

import matplotlib.pyplot as plt
from programs import HERE, TARGETS, Case, Programs, box, ratio, step_time, target
from timing import Figures, Row, table


def describe(name: str, run: Figures) -> Row:
    return (name, f"{run['unknowns']:,}", str(run["steps"]), f"{run['iterations']:.1f}",
            f"{run['seconds_setup']:.3g}", f"{step_time(run):.3g}",
            f"{1e6 * step_time(run) / run['unknowns']:.2f}", f"{run['bytes'] / 1e6:.0f}")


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


def growth(programs: Programs) -> str:
    boxes = {n: programs.run(box(n).but("solver.method=coupled")) for n in (8, 16, 24, 32, 48)}
    graded = programs.meshed(HERE / "slanted.ini", HERE / "graded.geo", fine=0.009)
    others = {"graded Gmsh mesh": programs.run(graded.but("mesh.box=", "mesh.size=", "mesh.tilt=")),
              "50 × 5 × 1 channel": programs.run(Case(HERE / "channel.ini"))}
    plot(programs.folder / "scaling.png", boxes, others)
    runs = {f"slanted box, n = {n}": run for n, run in boxes.items()} | others
    runs["slanted box, n = 32, schur-iterative"] = programs.run(
        box(32).but("time.end=2e-3", "solver.method=schur-iterative"))
    cost = {n: run["wall"] / run["unknowns"] for n, run in boxes.items()}
    rows = [target("n = 32: time for an unknown over that at n = 16", cost[32] / cost[16], "≤", 1.5),
            target("n = 32: memory in GB", boxes[32]["bytes"] / 1e9, "≤", 1.5)]
    if programs.full:
        largest = runs["slanted box, n = 93"] = programs.run(box(93).but("time.end=2e-3"))
        rows += [target("n = 93: memory in GB", largest["bytes"] / 1e9, "≤", 8),
                 ratio("n = 93: set-up over two steps", largest["seconds_setup"],
                       largest["seconds_steps"], "≤", 1)]
    header = ["case", "unknowns", "steps", "iterations a step", "set-up (s)", "step (s)",
              "step for an unknown (µs)", "memory (MB)"]
    return "\n".join([table(header, [describe(*run) for run in runs.items()]), table(TARGETS, rows)])
