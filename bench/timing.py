"""Runs a program to its end, and gives its figures with its wall time and peak memory."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

Figures = dict[str, Any]
Row = Sequence[str]
Input = TypeVar("Input")


def measure(words: Sequence[str | Path], parse: Callable[[str], Figures] = json.loads) -> Figures:
    print("  " + " ".join(map(str, words)), file=sys.stderr, flush=True)
    start = time.perf_counter()
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - start
    if status != 0:
        sys.exit(f"{words[0]} failed:\n{output}")
    return parse(output) | {"wall": wall, "bytes": usage.ru_maxrss * 1024}


def median(run: Callable[[Input], Figures], case: Input) -> Figures:
    """Of three runs, the one whose wall time is in the middle."""
    return sorted((run(case) for _ in range(3)), key=lambda figures: figures["wall"])[1]


def parse_peer(output: str) -> Figures:
    """The peer prints a name and a number on each line, among MUMPS's own remarks."""
    lines = (line.split() for line in output.splitlines())
    return {words[0]: float(words[1]) for words in lines if len(words) == 2}


def table(header: Row, rows: Sequence[Row]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])
