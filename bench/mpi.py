"""The slanted plate in serial and on 1, 2 and 4 ranks: time, iterations and memory."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests" / "petsc"))
import ranks

# Runs a command, and reports the most memory that it had resident, in KiB.
WATCH = [sys.executable, "-Sc", """import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
os.write(2, b"peak %d\\n" % usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))"""]


def run(case: Path, count: int, threads: int, options: str) -> dict:
    """`count` is the number of ranks, or 0 for the serial command."""
    words = ["run", str(case), "--json", "--threads", str(threads)]
    if count:
        done = ranks.launch(count, *WATCH, ranks.MPI_COMMAND, *words, options=options)
    else:
        done = subprocess.run([*WATCH, ranks.COMMAND, *words], capture_output=True, text=True,
                              check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)
    peaks = sorted((int(peak) for peak in re.findall(r"peak (\d+)", done.stderr)), reverse=True)
    return {**json.loads(done.stdout), "peaks": peaks}


def write_case(folder: Path, n: int, steps: int, viscosity: float) -> Path:
    text = (ROOT / "docs/examples/slanted.ini").read_text().split("[probe")[0]
    for key, value in (("box", f"{n} {n} {n}"), ("end", steps * 1e-3), ("viscosity", viscosity)):
        text = re.sub(rf"(?m)^{key} = .*", f"{key} = {value}", text)
    (folder / "case.ini").write_text(text)
    return folder / "case.ini"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-n", type=int, default=24, help="cells along an edge")
    parser.add_argument("--steps", type=int, default=5)
    parser.add_argument("--viscosity", type=float, default=1e-3)
    parser.add_argument("--threads", type=int, nargs="*", default=[1, 2], help="of the serial runs")
    parser.add_argument("--ranks", type=int, nargs="*", default=[1, 2, 4])
    parser.add_argument("--repeats", type=int, default=3, help="the fastest counts")
    parser.add_argument("--options", default="", help="PETSc's")
    asked = parser.parse_args()
    runs = [(f"serial, threads: {threads}", 0, threads) for threads in asked.threads]
    runs += [(f"ranks: {count}", count, 1) for count in asked.ranks]
    print(f"n = {asked.n}, {asked.steps} steps, best of {asked.repeats}, "
          f"{len(os.sched_getaffinity(0))} cores, load {os.getloadavg()[0]:.1f}\n")
    print("| run | unknowns | iterations a step | set-up, s | a step, s | MiB of each process |")
    print("|---|---|---|---|---|---|")
    steps = {}
    with tempfile.TemporaryDirectory() as folder:
        case = write_case(Path(folder), asked.n, asked.steps, asked.viscosity)
        for name, count, threads in runs:
            results = [run(case, count, threads, asked.options) for _ in range(asked.repeats)]
            best = min(results, key=lambda result: result["seconds_steps"])
            setup = min(result["seconds_setup"] for result in results)
            steps[name] = best["seconds_steps"]
            memory = ", ".join(f"{peak / 1024:.0f}" for peak in best["peaks"])
            print(f"| {name} | {best['unknowns']} | {best['iterations']:.1f} | {setup:.2f} | "
                  f"{best['seconds_steps'] / asked.steps:.2f} | {memory} |", flush=True)
    if {"ranks: 2", "serial, threads: 2"} <= steps.keys():
        print(f"\nTwo ranks take {steps['ranks: 2'] / steps['serial, threads: 2']:.1f} times as long "
              "for a step as two threads; the target is 2.")


if __name__ == "__main__":
    main()
