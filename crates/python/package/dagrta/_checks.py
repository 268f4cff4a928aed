"""Questions about one task set. The arguments are the command's flags."""

import os
from collections.abc import Iterable, Mapping

from . import _native
from ._answers import Answer, Headroom, deferred, from_json
from ._arguments import as_text, warn
from ._source import Path, Tasks, as_source
from ._tasks import Pool, Time

_Reading = Time | bool | Iterable[str | Pool] | Mapping[str, str | int] | None
_FLAGS: tuple[str, ...] = ("ignore_communication", "strict", "pinned", "pipeline")
_FLAGS += ("larger_is_higher", "smaller_is_higher")
_LISTS = ("keys", "ignore_keys", "pools", "chains", "triggers")
_READING = ("tick", "period", "unit", "overhead", "scheduler", *_LISTS, *_FLAGS)


def analyze(
    tasks: Tasks,
    processors: int | None = None,
    analyses: str | Iterable[str] | None = None,
    priority: str | None = None,
    *,
    advice: bool = True,
    nodes: bool = False,
    save: Path | None = None,
    certificate: Path | None = None,
    **reading: _Reading,
) -> Answer:
    """Runs tests on a path, several paths or `Task`s, which together are one set.

    Without `processors`, it takes the set's pools, or finds the fewest that each test needs. `save`
    and `certificate` are written if the set is proved. `reading` takes `tick`, `period`, `unit`,
    `keys`, `ignore_keys`, `ignore_communication`, `strict`, `pools`, `pinned`, `pipeline`,
    `overhead`, `scheduler`, `larger_is_higher`, `smaller_is_higher`, `chains` and `triggers`.
    `nodes` asks for each node's bound.
    """
    arguments = as_text(processors=processors, analyses=analyses, priority=priority, advice=advice)
    arguments |= as_text(nodes=bool(nodes))
    return _answer(tasks, arguments, save, certificate, reading)


def map(
    tasks: Tasks,
    processors: int | None = None,
    edf: bool = False,
    *,
    effort: float | None = None,
    seed: int | None = None,
    advice: bool = True,
    save: Path | None = None,
    certificate: Path | None = None,
    **reading: _Reading,
) -> Answer:
    """Finds a core and a window for each node, and proves them. They are in `results[0].threads`.

    `effort` is a factor on the moves of the search. The other arguments are those of `analyze`.
    """
    arguments = as_text(processors=processors, effort=effort, seed=seed, advice=advice)
    arguments |= as_text(mapping=True)
    if edf:
        reading = reading | {"scheduler": "partitioned-edf"}
    return _answer(tasks, arguments, save, certificate, reading)


def _answer(
    tasks: Tasks,
    arguments: dict[str, list[str]],
    save: Path | None,
    certificate: Path | None,
    reading: dict[str, _Reading],
) -> Answer:
    analyzed = _native.analyze(as_source(tasks, bool(reading)), arguments | _checked(reading))
    answer = deferred(analyzed)
    warn(_told(answer), 1)
    if save is not None or certificate is not None:
        analyzed.write(*(None if path is None else os.fspath(path) for path in (save, certificate)))
        if not answer and not answer.open:
            warn(["nothing was written, as the set is not proved; any earlier file is left"], 1)
        elif not answer and certificate is not None:
            warn(
                ["no certificate was written, as the set is not proved; any earlier one is left"], 1
            )
    return answer


def headroom(
    tasks: Tasks,
    processors: int | None = None,
    analysis: str | None = None,
    priority: str | None = None,
    **reading: _Reading,
) -> Headroom:
    """Finds by how much WCETs may grow, or must shrink."""
    arguments = as_text(processors=processors, analyses=analysis, priority=priority)
    source = as_source(tasks, bool(reading))
    room = from_json(Headroom, _native.headroom(source, arguments | _checked(reading)))
    warn(_told(room))
    return room


def simulate(
    tasks: Tasks,
    processors: int | None = None,
    scheduler: str | None = None,
    priority: str | None = None,
    *,
    runs: int | None = None,
    periods: int | None = None,
    seed: int | None = None,
    exact: bool = False,
    search: bool = False,
    effort: float | None = None,
    **reading: _Reading,
) -> Answer:
    """Schedules a set. Unless it is `exact`, to see no miss is no proof."""
    arguments = as_text(processors=processors, scheduler=scheduler, priority=priority)
    arguments |= as_text(runs=runs, periods=periods, seed=seed, exact=bool(exact))
    arguments |= as_text(search=bool(search), effort=effort)
    source = as_source(tasks, bool(reading))
    answer = from_json(Answer, _native.simulate(source, arguments | _checked(reading)))
    warn(_told(answer))
    return answer


def _told(answer: Answer | Headroom) -> list[str]:
    remedy = "`ignore_keys` dismisses a key, and `keys` reads one"
    return [f"the set is not proved: {text}; {remedy}" for text in answer.open] + answer.warnings


def _checked(reading: dict[str, _Reading]) -> dict[str, list[str]]:
    for name in reading:
        if name not in _READING:
            raise TypeError(f"unexpected argument `{name}`; reading takes {', '.join(_READING)}")
    # A flag is set by any value, so 0 must not become the text "0".
    flags = {name: bool(reading[name]) for name in _FLAGS if name in reading}
    return as_text(**(reading | flags))
