"""Times `analyze` in a loop against a sweep of the same sets, and writes rows of a table."""

import statistics
import timeit
from pathlib import Path

import dagrta

SETS = 1_000


def sweep() -> int:
    return sum(row["schedulable"] for row in dagrta.run("point.toml", task_sets=SETS))


def loop() -> int:
    sets = dagrta.generate("point.toml", 16, 8, count=SETS)
    answers = (dagrta.analyze(tasks, 16, ["dga", "mbb"]) for tasks in sets)
    return sum(result.schedulable for answer in answers for result in answer.results)


def verdicts() -> int:
    sets = dagrta.generate("point.toml", 16, 8, count=SETS)
    return sum(dagrta.analyze(tasks, 16, ["dga", "mbb"]).schedulable for tasks in sets)


assert sweep() == loop()
rounds = [[timeit.timeit(work, number=1) for work in (sweep, verdicts, loop)] for _ in range(7)]
swept, *loops = map(statistics.median, zip(*rounds, strict=True))
with Path("rows").open("w") as rows:
    for read, time in zip(["`schedulable`", "`results`"], loops, strict=True):
        name = f"`generate` and `analyze` of {SETS} sets in Python, reading {read}"
        print(f"| {name}: {time / swept:.1f} times a sweep | {time:.3f} | |", file=rows)
