"""Experiments, from a config's path or a preset's name."""

import csv
import io
import os
from collections.abc import Iterator

from . import _native
from ._arguments import as_text, warn
from ._tasks import Graph, Path, Task

_REAL_COLUMNS = ("utilization", "ratio", "ci_low", "ci_high")


def run(
    config: Path,
    *,
    task_sets: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> list[dict[str, int | float | str]]:
    """Runs an experiment, and returns the rows of its CSV file. It writes nothing."""
    experiment = _native.Config(os.fspath(config), as_text(task_sets=task_sets, seed=seed))
    warn(experiment.warnings())
    rows = csv.DictReader(io.StringIO(experiment.run(as_text(threads=threads))))
    return [{column: _typed(column, cell) for column, cell in row.items()} for row in rows]


def generate(
    config: Path,
    processors: int,
    utilization: float,
    *,
    count: int | None = None,
    tasks: int | None = None,
    seed: int | None = None,
    **keys: float | tuple[float, float],
) -> Iterator[list[Task]]:
    """The first `count` sets that an experiment tests at one point, each made when it is needed.

    `keys` are values of generator keys, such as `edge_probability=0.3` or `nodes=(10, 20)`.
    """
    experiment = _native.Config(os.fspath(config), as_text(task_sets=count, seed=seed))
    warn(experiment.warnings())
    point = as_text(processors=processors, utilization=utilization, tasks=tasks)
    sets = experiment.sets(point, [(key, "..".join(ends)) for key, ends in as_text(**keys).items()])
    return (
        [
            Task(Graph(list(wcets), edges, conditionals), period, deadline, name)
            for name, period, deadline, wcets, edges, conditionals in sets.get(index)
        ]
        for index in range(experiment.task_sets())
    )


def _typed(column: str, cell: str) -> int | float | str:
    if column == "analysis" or ".." in cell:
        return cell
    return float(cell) if column in _REAL_COLUMNS or "." in cell else int(cell)
