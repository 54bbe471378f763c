"""The results as Markdown tables. Each function takes the rows of its experiments."""

from statistics import median

from results import (DENSITIES, ERRORS, MESHES, MULTIPLIERS, PAPER_CONDITION, PAPER_ITERATIONS,
                     PRECONDITIONERS, Row, column, finest, having, longest, order, select)

NOT_RUN = "not run"


def table(title: str, heading: list[str], lines: list[list[str]]) -> str:
    if not lines:
        return f"## {title}\n\nNot run.\n"
    body = ["| " + " | ".join(line) + " |" for line in (heading, ["---"] * len(heading), *lines)]
    return f"## {title}\n\n" + "\n".join(body) + "\n"


def short(value: float) -> str:
    """Three digits, as in 786, 14.9, 1.43e4 and 2.48e-6."""
    if 0.1 <= value < 999.5:
        return f"{value:#.3g}".rstrip(".")
    digits, exponent = f"{value:.2e}".split("e")
    return f"{digits}e{int(exponent)}"


def percent(value: float) -> str:
    return f"{value:.1%}" if value >= 1e-3 else short(value)


def count(row: Row | None) -> str:
    if row is None:
        return NOT_RUN
    if row["outcome"] != "converged":
        return f"{row['outcome']} at {row['iterations']:.0f}"
    return f"{row['iterations']:.0f}"


def error_lines(rows: list[Row], divisions: str) -> list[list[str]]:
    """Each error, with its order since the row before."""
    lines = []
    for coarse, fine in zip([None, *rows], rows):
        cells = [short(fine[key]) for key in ERRORS]
        if coarse:
            cells = [f"{cell} ({order(coarse, fine, key, divisions):.2f})"
                     for cell, key in zip(cells, ERRORS)]
        lines.append([f"1/{fine[divisions]:.0f}", *cells])
    return lines


def space(rows: list[Row]) -> str:
    parts = []
    for solution in ("paper", "tilted"):
        for multiplier, name in MULTIPLIERS.items():
            chosen = select(rows, solution=solution, multiplier=multiplier)
            missing = [[f"1/{n}"] + [NOT_RUN] * len(ERRORS)
                       for n in MESHES if n not in column(chosen, "n")]
            title = f"Errors (and orders) in space: {solution} solution, {name} multiplier"
            parts.append(table(title, ["h", *ERRORS.values()], error_lines(chosen, "n") + missing))
    return "\n".join(parts)


def time(rows: list[Row]) -> str:
    return table("Errors (and orders) in time", ["δt", *ERRORS.values()],
                 error_lines(finest(rows), "steps"))


def condition_cells(row: Row | None) -> list[str]:
    if row is None or row["outcome"] != "converged":
        return [row["outcome"] if row else NOT_RUN] * 2
    return [short(row["condition"]), short(row["effective"])]


def preconditioners(conditions: list[Row], iterations: list[Row]) -> str:
    lines = []
    for key, name in PRECONDITIONERS.items():
        for i, n in enumerate(MESHES):
            measured = longest(select(conditions, preconditioner=key, n=n))
            counted = longest(select(iterations, preconditioner=key, n=n))
            printed = key in PAPER_CONDITION
            lines.append([name if i == 0 else "", f"1/{n}",
                          short(PAPER_CONDITION[key][i]) if printed else "",
                          *condition_cells(measured),
                          str(PAPER_ITERATIONS[key][i]) if printed else "", count(counted),
                          f"{counted['steps']:.0f}" if counted else ""])
    return table("Table 1: condition numbers and iterations",
                 ["preconditioner", "h", "κ, paper", "κ", "κ without λ₁", "iterations, paper",
                  "iterations", "mean of steps"], lines)


def counts_by(rows: list[Row], key: str, values: list[float]) -> list[list[str]]:
    return [[name, *(count(longest(select(rows, preconditioner=preconditioner, **{key: value})))
                     for value in values)]
            for preconditioner, name in PRECONDITIONERS.items()]


def restart(rows: list[Row]) -> str:
    lengths = sorted(set(column(rows, "restart")))
    return "\n".join(table(f"Iterations by restart length, h = 1/{n}",
                           ["preconditioner", *(f"{length:.0f}" for length in lengths)],
                           counts_by(select(rows, n=n), "restart", lengths))
                     for n in sorted(set(column(rows, "n"))))


def density(rows: list[Row]) -> str:
    return "\n".join(table(f"Slanted plate: iterations by plate density, h = 1/{n}",
                           ["preconditioner", *(f"{value:g}" for value in DENSITIES)],
                           counts_by(select(rows, n=n), "density", list(DENSITIES)))
                     for n in sorted({8, 16, *column(rows, "n")}))


def slanted(rows: list[Row]) -> str:
    lines = []
    for multiplier, name in MULTIPLIERS.items():
        for value in DENSITIES:
            history = having(select(finest(rows), multiplier=multiplier, density=value), "time")
            if not history:
                continue
            first, last = history[0], history[-1]
            mismatch = column(history[1:], "mismatch")
            viscous_share = last["viscous_loss"] / (first["energy"] - last["energy"])
            lines.append([name, f"{value:g}", f"{first['energy']:.6f}", f"{last['energy']:.6f}",
                          percent(viscous_share),
                          *map(percent, (min(mismatch), median(mismatch), max(mismatch)))])
    return table("Slanted plate: energy and mismatch",
                 ["multiplier", "ρ_p", "energy at 0", "energy at 0.1", "viscous share of the loss",
                  "least mismatch", "median", "greatest"], lines)


def interface(rows: list[Row]) -> str:
    lines = []
    for n in sorted(set(column(rows, "n"))):
        for multiplier, name in MULTIPLIERS.items():
            samples = select(rows, n=n, multiplier=multiplier)
            lines.append([f"1/{n}", name, short(max(abs(row["w_dot"]) for row in samples)),
                          short(max(abs(row["w_dot"] - row["u_n"]) for row in samples))])
    return table("The interface of the manufactured case",
                 ["h", "multiplier", "greatest ẇ", "greatest difference from u·n"], lines)
