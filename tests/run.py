"""Runs test programs (cmocka) and scripts (unittest), and shows the output of those that fail."""

import os
import re
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

TIME_LIMIT = 1800  # seconds for one file; only a hang should reach it

# These start first, so that no core waits for one of them at the end.
LONGEST = ("guest/test_allocation", "install/", "problems/", "solver/test_iterations", "cli/")


@dataclass
class Outcome:
    test: str
    passed: int
    failed: int
    skipped: int
    output: str
    cpu_seconds: float

    def __str__(self) -> str:
        verdict = "FAIL" if self.failed else "skip" if self.skipped else "ok"
        counts = f"{self.passed} passed" + (f", {self.skipped} skipped" if self.skipped else "")
        return f"{verdict:4} {self.test} ({counts}, {self.cpu_seconds:.1f} s of CPU)"


def total(pattern: str, output: str) -> int:
    return sum(map(int, re.findall(pattern, output, re.MULTILINE)))


def execute(command: list[str]) -> tuple[int, str, float]:
    """The exit status, the output, and the CPU seconds of a program and those that it starts."""
    # Tests run side by side, where threads that spin while they wait would starve each other.
    environment = {"OMP_WAIT_POLICY": "passive", **os.environ}
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        process = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=log,
                                   stderr=log)
        watchdog = threading.Timer(TIME_LIMIT, process.kill)
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        note = f"still running after {TIME_LIMIT} s\n" if watchdog.finished.is_set() else ""
        watchdog.cancel()
        log.seek(0)
        return process.returncode, log.read() + note, usage.ru_utime + usage.ru_stime


def run(test: str) -> Outcome:
    command = [sys.executable, test] if test.endswith(".py") else [os.path.abspath(test)]
    status, output, cpu_seconds = execute(command)
    ran = total(r"(\d+) test\(s\) run", output) + total(r"^Ran (\d+) test", output)
    skipped = total(r"SKIPPED \] (\d+) test", output) + total(r"skipped=(\d+)", output)
    failed = total(r"FAILED  \] (\d+) test", output) + total(r"(?:failures|errors)=(\d+)", output)
    if status != 0 or ran == 0:
        failed = max(failed, 1)
        output += f"exit status {status} after {ran} tests\n"
    return Outcome(test, max(ran - skipped - failed, 0), failed, skipped, output, cpu_seconds)


def main(tests: list[str]) -> int:
    tests = sorted(tests, key=lambda test: [name not in test for name in LONGEST])
    passed = failed = skipped = 0
    cpu_seconds = 0.0
    with ThreadPoolExecutor(min(len(os.sched_getaffinity(0)), 4)) as pool:
        for outcome in pool.map(run, tests):
            print(outcome)
            print(outcome.output if outcome.failed else "", end="", flush=True)
            passed += outcome.passed
            failed += outcome.failed
            skipped += outcome.skipped
            cpu_seconds += outcome.cpu_seconds
    print(f"{cpu_seconds:.0f} s of CPU")
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 1 if failed or not tests else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
