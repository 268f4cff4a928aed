"""A user's own tests: what they return, as a verdict and a value."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from . import _native
from ._answers import Answer
from ._tasks import Task

Test: TypeAlias = Callable[[list[Task], int], object]
Judgement: TypeAlias = tuple[bool, int | None]
"""Whether a test accepts, and the value of the config's measure in millionths."""

_MILLIONTHS = 1_000_000
_MOST_PROCESSORS = 4096


class TestError(_native.Error):
    """A user's test or generator has failed on set number `index`, `tasks` on `processors`."""

    __test__ = False
    index: int
    tasks: list[Task]
    processors: int


def judge(test: Test, tasks: Callable[[], list[Task]], processors: int, measure: str) -> Judgement:
    """Each call of the test gets its own copy from `tasks`, which it may sort or change."""
    accepts, share = _ask(test, tasks(), processors, needs_bounds=measure == "bound")
    if measure == "processors":
        fewest = _fewest(lambda count: _ask(test, tasks(), count, needs_bounds=False)[0])
        return accepts, None if fewest is None else fewest * _MILLIONTHS
    if measure == "bound" and share is not None:
        return accepts, math.ceil(share * _MILLIONTHS)
    return accepts, None


def covers(test: Test, tasks: list[Task]) -> bool:
    return getattr(test, "covers_machines", False) or all(map(_is_plain, tasks))


def _is_plain(task: Task) -> bool:
    extras = ("delays", "locks", "non_preemptive", "deadlines")
    return not (
        task.jitter
        or task.pipeline
        or task.blocking
        or len(task.pools) > 1
        or any(not pool.preemptive for pool in task.pools)
        or any(getattr(task.graph, extra, None) for extra in extras)
    )


def _ask(
    test: Test, tasks: list[Task], processors: int, needs_bounds: bool
) -> tuple[bool, Fraction | None]:
    """The verdict, and for a yes with bounds the largest of them over its deadline."""
    result: Any = test(tasks, processors)
    if hasattr(result, "tolist"):
        result = result.tolist()
    if isinstance(result, bool | Answer):
        if result and needs_bounds:
            raise TypeError('with `measure = "bound"`, a test must return a bound for each task')
        return bool(result), None
    if not isinstance(result, list | tuple) or len(result) != len(tasks):
        raise TypeError(
            f"a test must return True or False, or a bound for each task, not {result!r:.60}"
        )
    # The test may have sorted the list, and its bounds then follow that order.
    shares = [_share(bound, task) for bound, task in zip(result, tasks, strict=True)]
    known = [share for share in shares if share is not None and share <= 1]
    return (True, max(known, default=None)) if len(known) == len(shares) else (False, None)


def _share(bound: Any, task: Task) -> Fraction | None:
    """`None` and infinity say that there is no bound. A list of verdicts would pass for bounds."""
    if hasattr(bound, "tolist"):
        bound = bound.tolist()
    if bound is None or bound == math.inf:
        return None
    if isinstance(bound, bool | str) or not bound >= 0:
        raise TypeError(f"a bound must be a number from 0 up, or None, not {bound!r:.60}")
    return Fraction(str(bound)) / Fraction(str(task.deadline))


def _fewest(accepts: Callable[[int], bool]) -> int | None:
    """Doubles, and then bisects."""
    too_few, enough = 0, 1
    while not accepts(enough):
        if enough == _MOST_PROCESSORS:
            return None
        too_few, enough = enough, 2 * enough
    while too_few + 1 < enough:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if accepts(middle) else (middle, enough)
    return enough
