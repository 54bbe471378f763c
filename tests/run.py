"""Runs test programs (cmocka) and scripts (unittest), and shows the output of those that fail."""

import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

TIME_LIMIT = 1200  # seconds for one file; only a hang should reach it


@dataclass
class Outcome:
    passed: int
    failed: int
    skipped: int
    output: str
    seconds: float


def total(pattern: str, output: str) -> int:
    return sum(map(int, re.findall(pattern, output, re.MULTILINE)))


def run(test: str) -> Outcome:
    command = [sys.executable, test] if test.endswith(".py") else [os.path.abspath(test)]
    # Tests run side by side, where threads that spin while they wait would starve each other.
    environment = {"OMP_WAIT_POLICY": "passive", **os.environ}
    start = time.monotonic()
    try:
        done = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, text=True,
                              errors="replace", stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              timeout=TIME_LIMIT, check=False)
    except subprocess.TimeoutExpired:
        return Outcome(0, 1, 0, f"still running after {TIME_LIMIT} s\n", TIME_LIMIT)

    output = done.stdout
    ran = total(r"(\d+) test\(s\) run", output) + total(r"^Ran (\d+) test", output)
    skipped = total(r"SKIPPED \] (\d+) test", output) + total(r"skipped=(\d+)", output)
    failed = total(r"FAILED  \] (\d+) test", output) + total(r"(?:failures|errors)=(\d+)", output)
    if done.returncode != 0 or ran == 0:
        failed = max(failed, 1)
        output += f"exit status {done.returncode} after {ran} tests\n"
    return Outcome(max(ran - skipped - failed, 0), failed, skipped, output,
                   time.monotonic() - start)


def main(tests: list[str]) -> int:
    passed = failed = skipped = 0
    with ThreadPoolExecutor(min(len(os.sched_getaffinity(0)), 4)) as pool:
        for test, outcome in zip(tests, pool.map(run, tests)):
            verdict = "FAIL" if outcome.failed else "ok"
            print(f"{verdict:4} {test} ({outcome.passed} tests, {outcome.seconds:.1f} s)")
            print(outcome.output if outcome.failed else "", end="", flush=True)
            passed += outcome.passed
            failed += outcome.failed
            skipped += outcome.skipped
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 1 if failed or not tests else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
