"""Questions about one task set. The arguments are the command's flags."""

from collections.abc import Iterable, Mapping

from . import _native
from ._answers import Answer, Headroom, from_json
from ._arguments import as_text, warn
from ._tasks import Tasks, Time, as_source

_Reading = Time | bool | Iterable[str] | Mapping[str, str] | None
_READING = ("tick", "period", "unit", "keys", "ignore_keys", "ignore_communication", "strict")


def analyze(
    tasks: Tasks,
    processors: int | None = None,
    analyses: str | Iterable[str] | None = None,
    priority: str | None = None,
    *,
    advice: bool = True,
    **reading: _Reading,
) -> Answer:
    """Runs tests on a path, several paths or `Task`s, which together are one set.

    Without `processors`, it finds the fewest that each test needs. `reading` takes `tick`,
    `period`, `unit`, `keys`, `ignore_keys`, `ignore_communication` and `strict`.
    """
    arguments = as_text(processors=processors, analyses=analyses, priority=priority, advice=advice)
    answer = from_json(Answer, _native.analyze(as_source(tasks), arguments | _checked(reading)))
    warn(answer.warnings)
    return answer


def headroom(
    tasks: Tasks,
    processors: int,
    analysis: str | None = None,
    priority: str | None = None,
    **reading: _Reading,
) -> Headroom:
    """Finds by how much WCETs may grow, or must shrink. The default test is `calm`."""
    arguments = as_text(processors=processors, analyses=analysis, priority=priority)
    room = from_json(Headroom, _native.headroom(as_source(tasks), arguments | _checked(reading)))
    warn(room.warnings)
    return room


def simulate(
    tasks: Tasks,
    processors: int,
    scheduler: str | None = None,
    priority: str | None = None,
    *,
    runs: int | None = None,
    periods: int | None = None,
    seed: int | None = None,
    exact: bool = False,
    **reading: _Reading,
) -> Answer:
    """Schedules a set. Unless it is `exact`, to see no miss is no proof."""
    arguments = as_text(processors=processors, scheduler=scheduler, priority=priority)
    arguments |= as_text(runs=runs, periods=periods, seed=seed, exact=bool(exact))
    answer = from_json(Answer, _native.simulate(as_source(tasks), arguments | _checked(reading)))
    warn(answer.warnings)
    return answer


def _checked(reading: dict[str, _Reading]) -> dict[str, list[str]]:
    for name in reading:
        if name not in _READING:
            raise TypeError(f"unexpected argument `{name}`; reading takes {', '.join(_READING)}")
    # A flag is set by any value, so 0 must not become the text "0".
    flags = {name: bool(reading.get(name)) for name in ("ignore_communication", "strict")}
    return as_text(**(reading | flags))
