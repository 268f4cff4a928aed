"""Times `analyze` in a loop against a sweep of the same sets, and writes rows of a table."""

import statistics
import timeit
from pathlib import Path

import dagrta

SETS = 1_000
GENERATED = list(dagrta.generate("point.toml", 16, 8, count=SETS))


def sweep() -> int:
    return sum(row["schedulable"] for row in dagrta.run("point.toml", task_sets=SETS))


def loop() -> int:
    answers = (dagrta.analyze(tasks, 16, ["dga", "mbb"]) for tasks in GENERATED)
    return sum(result.schedulable for answer in answers for result in answer.results)


def verdicts() -> int:
    return sum(dagrta.analyze(tasks, 16, ["dga", "mbb"]).schedulable for tasks in GENERATED)


assert sweep() == loop()
rounds = [[timeit.timeit(work, number=1) for work in (sweep, verdicts, loop)] for _ in range(7)]
swept, *loops = map(statistics.median, zip(*rounds, strict=True))
with Path("rows").open("w") as rows:
    for read, time in zip(["`schedulable`", "`results`"], loops, strict=True):
        name = f"`analyze` of {SETS} generated sets in Python, reading {read}"
        print(f"| {name}: {time / swept:.1f} times a sweep | {time:.3f} | |", file=rows)
