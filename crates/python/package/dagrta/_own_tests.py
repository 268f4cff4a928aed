"""A user's own tests, run in order on the caller's thread, where a debugger and Ctrl-C work."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from . import _native
from ._answers import Answer
from ._generated import task_set
from ._progress import Progress
from ._tasks import Task

Test: TypeAlias = Callable[[list[Task], int], object]


class TestError(_native.Error):
    """A user's test has failed on set number `index`, which is `tasks` on `processors`."""

    __test__ = False
    index: int
    tasks: list[Task]
    processors: int


def count(
    experiment: _native.Config, tests: Mapping[str, Test], progress: Progress
) -> tuple[dict[str, list[int]], set[str]]:
    """The sets that each test accepts at each point, and the tests that some set was kept from."""
    points, each = experiment.all_sets(), experiment.task_sets()
    counts = {name: [0] * len(points) for name in tests}
    left_out = set()
    for position, sets in enumerate(points):
        processors = int(dict(sets.point())["processors"])
        for index in range(each):
            for name, test in tests.items():
                # Each test gets its own copy, which it may sort or change.
                tasks = task_set(sets, index)
                if not getattr(test, "covers_machines", False) and not _is_plain(tasks):
                    left_out.add(name)
                    continue
                try:
                    counts[name][position] += _verdict(test(tasks, processors))
                except Exception as cause:
                    raise _failure(name, cause, sets, index, experiment.seed()) from cause
            progress.show(position * each + index + 1, len(points) * each)
    return counts, left_out


def _is_plain(tasks: list[Task]) -> bool:
    return not any(task.jitter or len(task.pools) > 1 for task in tasks)


def _verdict(result: object) -> bool:
    """A bound or a list would be true too, and so count as "schedulable"."""
    if hasattr(result, "tolist"):
        result = result.tolist()
    if not isinstance(result, bool | Answer):
        raise TypeError(f"a test must return True or False, not {result!r:.60}")
    return bool(result)


def _failure(name: str, cause: Exception, sets: _native.Sets, index: int, seed: int) -> TestError:
    point = ", ".join(
        f"{key}=({value.replace('..', ', ')})" if ".." in value else f"{key}={value}"
        for key, value in sets.point()
    )
    error = TestError(
        f"the test `{name}` failed at {sets}, set {index}: {type(cause).__name__}: {cause}\n"
        "That set is this error's `tasks`, and also\n"
        f"    next(dagrta.generate(config, {point}, seed={seed}, start={index}))"
    )
    error.index = index
    error.tasks = task_set(sets, index)
    error.processors = int(dict(sets.point())["processors"])
    return error
