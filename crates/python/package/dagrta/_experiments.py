"""Runs an experiment."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

from ._arguments import as_text, number, warn
from ._config import Config, load
from ._native import Error
from ._own_tests import Test
from ._progress import Progress
from ._study import Draw, Study, call

_REAL_COLUMNS = ("utilization", "ratio", "ci_low", "ci_high", "mean")


class Rows(list[dict[str, Any]]):
    """A list that also brings its config's title and `[plot]` section to `plot`.

    With `per_set`, `sets` has a row for each set and test.
    """

    captions: dict[str, list[str]]
    sets: list[dict[str, Any]]


def run(
    config: Config,
    *,
    tests: Mapping[str, Test] | None = None,
    analyses: str | Iterable[str] | None = None,
    task_sets: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    generator: Draw | None = None,
    per_set: bool = False,
) -> Rows:
    """Runs an experiment, and returns the rows of its CSV file. It writes nothing.

    `config` is a path, a preset's name or a dict, and `analyses` replaces its own. Each of `tests`
    is a function of a list of `Task`s and the number of processors, which returns True or False,
    or a bound for each task. `generator(point, seed)` returns the `Task`s of one set.
    """
    tests = {} if tests is None else tests
    if not isinstance(tests, Mapping) or not all(map(callable, tests.values())):
        raise TypeError('`tests` must be a dict of functions, such as {"mine": mine}')
    if generator is not None and not callable(generator):
        raise TypeError("`generator` must be a function of a point and a seed")
    if analyses is not None:
        analyses = [name for names in as_text(all=analyses)["all"] for name in names.split(",")]
    experiment = load(
        config, analyses, list(tests), task_sets=task_sets, seed=seed, own_sets=bool(generator)
    )
    if not experiment.analyses():
        raise Error("there is no test to run; give `analyses` or `tests`")
    warn(experiment.warnings())
    per_set_text = ""
    with Progress(", ".join(tests) or "built-in tests", progress) as line:
        if tests or generator or per_set:
            study = Study(experiment, tests, generator, threads)
            per_set_text = "".join(text for text in study.lines(line) if per_set)
            table, alarms = study.native.finish()
            warn(study.warnings)
        else:
            table, alarms = experiment.run(as_text(threads=threads), line.show)
    warn(
        f"{text}:\n    {call(experiment.seed(), point, index, generator)}"
        for text, point, index in alarms
    )
    rows = Rows(_records(table))
    rows.captions = experiment.captions()
    rows.sets = _records(per_set_text)
    return rows


def _records(table: str) -> list[dict[str, Any]]:
    rows = csv.DictReader(io.StringIO(table))
    return [{column: _typed(column, cell) for column, cell in row.items()} for row in rows]


def _typed(column: str, cell: str) -> int | float | str | None:
    if column == "analysis" or ".." in cell:
        return cell
    if cell in ("", "true", "false"):
        return cell == "true" if cell else None
    return float(cell) if column in _REAL_COLUMNS else number(cell)
