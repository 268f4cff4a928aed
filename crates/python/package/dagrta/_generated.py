"""The task sets of an experiment."""

from collections.abc import Iterable, Iterator

from . import _native
from ._arguments import as_text, warn
from ._config import Config, load
from ._tasks import Graph, Pool, Task

# Their values are lists, where others have the two ends of a range.
_LISTS = ("pools",)


def generate(
    config: Config,
    processors: int,
    utilization: float,
    *,
    count: int | None = None,
    start: int = 0,
    tasks: int | None = None,
    seed: int | None = None,
    **keys: str | float | Iterable[float],
) -> Iterator[list[Task]]:
    """`count` of the sets that an experiment tests at one point, from number `start` on.

    Each is made when it is needed. `keys` are values of generator keys, such as `shape="layered"`,
    `edge_probability=0.3` or `nodes=(10, 20)`.
    """
    if not isinstance(start, int) or not 0 <= start < 2**63:
        raise _native.Error(f"`start` must be a whole number from 0 up, not {start!r}")
    # The sets do not depend on the tests, which may be the user's own.
    experiment = load(config, [], [], task_sets=count, seed=seed)
    warn(experiment.warnings())
    point = as_text(processors=processors, utilization=utilization, tasks=tasks)
    given = ((key, items) for key, items in as_text(**keys).items() if items)
    values = [(key, ("," if key in _LISTS else "..").join(items)) for key, items in given]
    sets = experiment.sets(point, values)
    return (task_set(sets, index) for index in range(start, start + experiment.task_sets()))


def task_set(sets: _native.Sets, index: int) -> list[Task]:
    tasks, sizes = sets.get(index)
    pools = [Pool(name, processors) for name, processors in sizes]
    return [
        Task(
            Graph(list(wcets), edges, conditionals, homes),
            period,
            deadline,
            name,
            jitter=jitter,
            pools=list(pools),
        )
        for (name, period, deadline, wcets, edges, conditionals), jitter, homes in tasks
    ]
