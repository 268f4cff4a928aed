"""A sweep with a user's tests or sets. Those run in order on the caller's thread, where a debugger
and Ctrl-C work, and the built-in tests then judge each stretch of sets in parallel."""

import copy
import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, TypeAlias

from . import _native
from ._arguments import as_text, number
from ._generated import task_set
from ._own_tests import Judgement, Test, TestError, covers, judge
from ._progress import Progress
from ._source import as_source
from ._tasks import Task

Draw: TypeAlias = Callable[[dict[str, Any], int], Iterable[Task]]
Variables: TypeAlias = list[tuple[str, str]]

_SETS_AT_ONCE = 256


class Study:
    def __init__(
        self,
        experiment: _native.Config,
        tests: Mapping[str, Test],
        draw: Draw | None,
        threads: int | None,
    ) -> None:
        claims = {
            name: (str(scheduler), str(getattr(test, "priority", None) or "dm"))
            for name, test in tests.items()
            if (scheduler := getattr(test, "scheduler", None))
        }
        self.native = experiment.study(as_text(threads=threads), claims)
        self.warnings: dict[str, None] = {}
        self._experiment = experiment
        self._tests = {name: tests[name] for name in experiment.analyses() if name in tests}
        self._draw = draw
        self._measure = "".join(experiment.captions()["measure"])
        self._points = experiment.points()
        self._sets = [] if draw else experiment.all_sets()

    def lines(self, progress: Progress) -> Iterator[str]:
        """Does the work, and yields the text of `NAME.sets.csv` piece by piece."""
        yield self.native.header()
        each = self._experiment.task_sets()
        for position in range(len(self._points)):
            for first in range(0, each, _SETS_AT_ONCE):
                indices = range(first, min(first + _SETS_AT_ONCE, each))
                drawn, judged = [], []
                for index in indices:
                    tasks: Callable[[], list[Task]]
                    if self._draw:
                        own, native = self._drawn(self._draw, position, index)
                        drawn.append(native)
                        tasks = partial(copy.deepcopy, own)
                    else:
                        tasks = partial(task_set, self._sets[position], index)
                    judged.append(self._judged(tasks, position, index))
                    progress.show(position * each + index + 1, len(self._points) * each)
                yield self.native.add(position, (first, indices.stop), drawn, judged)

    def _drawn(self, draw: Draw, position: int, index: int) -> tuple[list[Task], _native.Drawn]:
        point = self._points[position]
        tasks: list[Task] = []
        try:
            tasks = list(draw(_as_dict(point), _seed(self._experiment.seed(), point, index)))
            if not all(isinstance(task, Task) for task in tasks):
                raise TypeError("a generator must return the `Task`s of one set")
            native = _native.Drawn(as_source(tasks, needs_reader=False), {})
        except Exception as cause:
            raise self._failure("the generator", cause, position, index, tasks) from cause
        if native.warnings and not self.warnings:
            self.warnings[f"at {_place(point)}, set {index}: {native.warnings[0]}"] = None
        return tasks, native

    def _judged(
        self, tasks: Callable[[], list[Task]], position: int, index: int
    ) -> list[Judgement]:
        processors = int(dict(self._points[position])["processors"])
        judged: list[Judgement] = []
        for name, test in self._tests.items():
            unused = [tasks()]
            if not covers(test, unused[0]):
                self.warnings[
                    f"sets with jitter, pools or the like count as not proved by `{name}`; if it "
                    "allows for them, set `covers_machines = True` on the function"
                ] = None
                judged.append((False, None))
                continue
            try:
                judged.append(judge(test, partial(_next, unused, tasks), processors, self._measure))
            except Exception as cause:
                what = f"the test `{name}`"
                raise self._failure(what, cause, position, index, tasks()) from cause
        return judged

    def _failure(
        self, what: str, cause: Exception, position: int, index: int, tasks: list[Task]
    ) -> TestError:
        point = self._points[position]
        error = TestError(
            f"{what} failed at {_place(point)}, set {index}: {type(cause).__name__}: {cause}\n"
            "That set is this error's `tasks`, and also\n"
            f"    {call(self._experiment.seed(), point, index, self._draw)}"
        )
        error.index = index
        error.tasks = tasks
        error.processors = int(dict(point)["processors"])
        return error


def call(seed: int, point: Variables, index: int, draw: Draw | None) -> str:
    """The Python code that gives one set."""
    if draw:
        name = getattr(draw, "__name__", "")
        name = name if name.isidentifier() else "generator"
        return f"{name}({_as_dict(point)!r}, {_seed(seed, point, index)})"
    arguments = ", ".join(
        f"{key}=({value.replace('..', ', ')})" if ".." in value else f"{key}={value}"
        for key, value in point
    )
    return f"next(dagrta.generate(config, {arguments}, seed={seed}, start={index}))"


def _next(unused: list[list[Task]], tasks: Callable[[], list[Task]]) -> list[Task]:
    return unused.pop() if unused else tasks()


def _as_dict(point: Variables) -> dict[str, Any]:
    ends = {key: tuple(map(number, value.split(".."))) for key, value in point}
    return {key: both if len(both) > 1 else both[0] for key, both in ends.items()}


def _place(point: Variables) -> str:
    forms = {"processors": "m = {}", "utilization": "U = {}", "tasks": "{} tasks"}
    return ", ".join(forms.get(key, f"{key} = {{}}").format(value) for key, value in point)


def _seed(seed: int, point: Variables, index: int) -> int:
    """It has 32 bits, as `numpy.random.seed` takes no more."""
    text = " ".join([str(seed), *(f"{key}={value}" for key, value in sorted(point)), str(index)])
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:4], "big")
