"""Runs an experiment."""

import csv
import io
from collections.abc import Iterable, Mapping

from . import _own_tests
from ._arguments import as_text, number, warn
from ._config import Config, load
from ._native import Error
from ._own_tests import Test
from ._progress import Progress

_REAL_COLUMNS = ("utilization", "ratio", "ci_low", "ci_high")


class Rows(list[dict[str, int | float | str]]):
    """A list that also brings its config's title and `[plot]` section to `plot`."""

    captions: dict[str, list[str]]


def run(
    config: Config,
    *,
    tests: Mapping[str, Test] | None = None,
    analyses: str | Iterable[str] | None = None,
    task_sets: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> list[dict[str, int | float | str]]:
    """Runs an experiment, and returns the rows of its CSV file. It writes nothing.

    `config` is a path, a preset's name or a dict, and `analyses` replaces its own. Each of `tests`
    is a function of a list of `Task`s and the number of processors, which returns True or False.
    """
    tests = {} if tests is None else tests
    if not isinstance(tests, Mapping) or not all(map(callable, tests.values())):
        raise TypeError('`tests` must be a dict of functions, such as {"mine": mine}')
    if analyses is not None:
        analyses = [name for names in as_text(all=analyses)["all"] for name in names.split(",")]
    experiment = load(config, analyses, list(tests), task_sets=task_sets, seed=seed)
    if not experiment.analyses():
        raise Error("there is no test to run; give `analyses` or `tests`")
    warn(experiment.warnings())
    counts: dict[str, list[int]] = {}
    if tests:
        with Progress(", ".join(tests), progress) as line:
            counts, left_out = _own_tests.count(experiment, tests, line)
        warn(
            f"sets with jitter or pools count as not proved by `{name}`; if it allows for them, "
            "set `covers_machines = True` on the function"
            for name in sorted(left_out)
        )
    with Progress("built-in tests", progress) as line:
        table = csv.DictReader(
            io.StringIO(experiment.run(as_text(threads=threads), counts, line.show))
        )
    rows = Rows({column: _typed(column, cell) for column, cell in row.items()} for row in table)
    rows.captions = experiment.captions()
    return rows


def _typed(column: str, cell: str) -> int | float | str:
    if column == "analysis" or ".." in cell:
        return cell
    return float(cell) if column in _REAL_COLUMNS else number(cell)
