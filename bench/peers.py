"""The library beside MUMPS, called directly, and beside FreeFEM."""

from collections.abc import Iterator

from programs import TARGETS, Programs, box, ratio, step_time, target
from timing import Figures, Row, median, table


def direct_time(ours: Figures, peer: Figures) -> float:
    return float(peer["factor"] + ours["steps"] * peer["solve"])


def describe(name: str, ours: Figures, peer: Figures) -> Row:
    return (name, f"{ours['unknowns']:,}", str(ours["steps"]), f"{ours['wall']:.3g}",
            f"{peer['factor']:.3g} + {ours['steps']} × {peer['solve']:.3g}",
            f"{direct_time(ours, peer) / ours['wall']:.1f}",
            f"{ours['bytes'] / 1e6:.0f} / {peer['megabytes']}")


def sweeps(programs: Programs) -> Iterator[Row]:
    cost = {}
    for n, speedup in (16, 5), (24, 10):
        ours = programs.run(box(n, "sweep"), analysis="response")
        cost[n] = ours["bytes"] / ours["unknowns"]
        if n == 16 or programs.full:
            peer = programs.direct(box(n, "sweep"), "response")
            yield ratio(f"n = {n}: one complex factorization over a sweep of 400 frequencies "
                        f"({ours['solves']} solves)", peer["factor"], ours["wall"], "≥", speedup)
    yield target("n = 24: a sweep's memory for an unknown over that at n = 16", cost[24] / cost[16],
                 "≤", 1.2, f"{cost[24]:.0f} bytes against {cost[16]:.0f}")


def mumps(programs: Programs) -> str:
    cases = {"slanted plate, n = 16": box(16), "slanted plate, n = 24": box(24),
             **programs.thin_cases()}
    if programs.full:
        cases["wide gas gap"] = cases["gas gap"].but("mesh.box=104 104 3", "mesh.size=2.6e-3 2.6e-3 3e-6")
    runs = {name: (median(programs.run, case) if "slanted" in name else programs.run(case),
                   programs.direct(case)) for name, case in cases.items()}
    rows = []
    for n, speedup in (16, 15), (24, 25):
        ours, peer = runs[f"slanted plate, n = {n}"]
        rows.append(ratio(f"n = {n}: speed-up over MUMPS, 100 steps", direct_time(ours, peer),
                          ours["wall"], "≥", speedup))
    ours, peer = runs["slanted plate, n = 16"]
    rows.append(ratio("n = 16: a back-substitution over a step", peer["solve"], step_time(ours), "≥", 10))
    for name, (ours, peer) in runs.items():
        if "slanted" not in name:
            rows.append(ratio(f"{name}: speed-up over MUMPS", direct_time(ours, peer), ours["wall"], "≥", 2))
        if name in ("cantilever", "gas gap"):
            rows.append(target(f"{name}: memory over MUMPS's", ours["bytes"] / 1e6 / peer["megabytes"],
                               "≤", 1.2))
    header = ["case", "unknowns", "steps", "our run (s)", "MUMPS (s)", "speed-up", "memory (MB)"]
    return "\n".join([table(header, [describe(name, *run) for name, run in runs.items()]),
                      table(TARGETS, [*rows, *sweeps(programs)])])


def freefem(programs: Programs) -> str:
    ours = median(programs.run, box(16))
    peer = programs.freefem("-case slanted -n 16 -multiplier trace -method mono -steps 100")
    gap = max(abs(ours[key] / peer[key] - 1) for key in ("energy", "norm_u", "norm_p", "norm_w"))
    rows = [target("slanted plate: difference from FreeFEM's answers", gap, "≤", 1e-6),
            ratio("slanted plate: speed-up over FreeFEM", peer["wall"], ours["wall"], "≥", 15)]
    peer = programs.freefem("-case mms -n 16 -multiplier p1 -method schur")
    for preconditioner, speedup in ("commutator", 5), ("gram", 1.5):
        rows.append(ratio(f"manufactured case, Schur method, {preconditioner}: speed-up", peer["wall"],
                          programs.speed("manufactured", "16", preconditioner)["wall"], "≥", speedup))
    return table(TARGETS, rows)
