"""How well the library uses the machine: its arithmetic, memory, threads and disk."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from programs import TARGETS, Programs, box, ratio, step_time, target
from timing import Row, table


def limits(programs: Programs) -> str:
    peak, rows = programs.speed("limits"), []
    for n in 16, 48:
        cost = programs.speed("iteration", str(n))
        rows.append((f"n = {n}", f"{1e3 * cost['seconds']:.3g}",
                     *(f"{cost[key]:.0f} ({cost[key] / peak[key]:.0%})"
                       for key in ("gflops", "gigabytes")),
                     f"{cost['kernel_gflops']:.0f} ({cost['kernel_gflops'] / peak['gflops']:.0%})"))
    rows.append((f"DGEMM ({peak['blas']}) and a triad", "", f"{peak['gflops']:.0f}",
                 f"{peak['gigabytes']:.0f}", ""))
    return table(["", "an iteration (ms)", "GFLOP/s", "GB/s", "the W_f kernel alone, GFLOP/s"], rows)


def factors(programs: Programs) -> str:
    """A substitution reads each entry, of four bytes, twice."""
    peak, rows = programs.speed("limits"), []
    for name, case in programs.thin_cases().items():
        cost = programs.factor(case)
        gflops, gigabytes = cost["flops"] / cost["factor"] / 1e9, 8 * cost["entries"] / cost["solve"] / 1e9
        rows.append((name, f"{cost['entries'] / 1e6:.0f}", f"{cost['factor']:.3g}",
                     f"{gflops:.0f} ({gflops / peak['gflops']:.0%})", f"{1e3 * cost['solve']:.3g}",
                     f"{gigabytes:.0f} ({gigabytes / peak['gigabytes']:.0%})"))
    return table(["", "entries (millions)", "ordering and factor (s)", "GFLOP/s", "a substitution (ms)",
                  "GB/s"], rows)


def four_at_once(programs: Programs, *words: str) -> float:
    start = time.perf_counter()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: programs.run(box(16).but("time.end=0.05"), *words), range(4)))
    return time.perf_counter() - start


def threads(programs: Programs) -> Iterator[Row]:
    case = box(32).but("time.end=0.02")
    yield ratio("n = 32: one thread over two", programs.run(case, "--threads=1")["wall"],
                programs.run(case, "--threads=2")["wall"], "≥", 1.6)
    yield ratio("n = 16: four runs at once, with default threads over one each", four_at_once(programs),
                four_at_once(programs, "--threads=1"), "≤", 1.5)


def history(programs: Programs) -> Iterator[Row]:
    """Two runs differ by more than that, so it is a share of one. A single step shows what frames cost."""
    slanted = box(16).but(f"output.directory={programs.folder.resolve() / 'out'}", "output.every=1000000")
    for name, case in ("n = 16", slanted), ("pump", programs.pump()):
        run = programs.run(case)
        output, frames = (each["usage"]["output"]["seconds"]
                          for each in (run, programs.run(case.but(f"time.end={run['step']}"))))
        yield target(f"{name}: percent that history.csv adds",
                     100 * (output - frames) / (run["wall"] - output), "≤", 5)


def parts(programs: Programs) -> Iterator[Row]:
    product = programs.speed("product", "32")
    yield ratio("n = 32: a CSR product over the W_f kernel", product["csr"], product["kernel"], "≥", 3)
    for viscosity in "0.001", "10":
        setup = programs.speed("setup", "24", viscosity)
        yield ratio(f"n = 24, μ = {viscosity}: set-up for a new step over the first", setup["again"],
                    setup["first"], "≤", 0.333)
    case = box(24).but("time.end=0.03", "plate top.poisson=0.3")
    kirchhoff, split = (step_time(programs.run(case.but(f"plate top.element={name}")))
                        for name in ("kirchhoff", "split"))
    yield ratio("n = 24: a step with the Kirchhoff element over one with the split", kirchhoff, split, "≤",
                1.3)


def machine(programs: Programs) -> str:
    return "\n".join([table(TARGETS, [*threads(programs), *history(programs), *parts(programs)]),
                      limits(programs), factors(programs)])
