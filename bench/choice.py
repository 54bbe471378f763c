"""The time that `auto` takes, over the better of the two methods that it chooses from."""

from programs import EXAMPLES, TARGETS, Programs, box, ratio
from timing import table


def choice(programs: Programs) -> str:
    pump, sensor, cantilever = (programs.meshed(EXAMPLES / f"{name}.ini", EXAMPLES / f"{name}.geo")
                                .but(f"output.directory={programs.folder.resolve() / 'out'}")
                                for name in ("pump", "sensor", "cantilever"))
    tasks = [("worked pump", pump.but("time.end=0.5/frequency"), "steady"), ("worked pump", pump, "run"),
             ("worked sensor", sensor, "steady"), ("worked sensor", sensor, "response"),
             ("worked cantilever", cantilever, "resonances --count=1"),
             ("worked cantilever", cantilever, "response"),
             ("slanted plate, n = 16", box(16), "run"), ("sweep, n = 16", box(16, "sweep"), "response"),
             *((name, case, "run") for name, case in programs.thin_cases().items())]
    rows = []
    for name, case, task in tasks:
        analysis, *words = task.split()
        auto, *others = (programs.run(case.but(f"solver.method={method}"), *words, analysis=analysis)
                         for method in ("auto", "coupled", "direct"))
        rows.append(ratio(f"{name}, {analysis}: auto, which chose {auto['method']}, over the better",
                          auto["wall"], min(run["wall"] for run in others), "≤", 1.3))
    return table(TARGETS, rows)
