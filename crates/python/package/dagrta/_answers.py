"""The command's JSON as objects. `docs/json.md` describes each field."""

import dataclasses
import json
import typing
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from ._native import Analyzed
from ._tasks import Pool

_Record = TypeVar("_Record")


@dataclass(frozen=True)
class TaskFacts:
    """A task as it was checked."""

    name: str
    nodes: int
    edges: int
    work: float
    span: float
    period: float
    deadline: float
    jitter: float = 0
    pipeline: bool = False


@dataclass(frozen=True)
class NodeRank:
    """A node's priority within its task; 0 is the highest."""

    node: str
    rank: int


@dataclass(frozen=True)
class TaskResult:
    """One task's bound, or the worst that a simulation saw of it."""

    name: str
    response_time: float | None
    slack: float | None
    seen: str | None = None
    ranks: list[NodeRank] = field(default_factory=list)
    processors: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Charge:
    """The work of one task that a wait is charged for."""

    name: str
    work: float


@dataclass(frozen=True)
class Wait:
    """The time that a path waits at one pool."""

    pool: str
    time: float
    tasks: list[Charge]


@dataclass(frozen=True)
class Breakdown:
    """Where the time of one task's bound goes."""

    task: str
    path: list[str]
    total: float
    jitter: float
    earlier_job: float
    running: float
    delay: float
    waits: list[Wait]
    other_paths: float


@dataclass(frozen=True)
class Result:
    """What one test or simulation found. It holds only for its scheduler."""

    analysis: str
    priority: str | None
    scheduler: str
    safe: bool
    schedulable: bool
    processors: int | None
    deadlines_cut: bool
    outside_model: bool
    cause: str | None
    failing_task: str | None
    tasks: list[TaskResult]
    error: str | None = None
    breakdown: Breakdown | None = None


@dataclass(frozen=True)
class Advice:
    """What would get the set proved, or a miss that shows that no test can."""

    kind: str
    text: str
    command: str
    flags: list[str]
    tasks: list[TaskResult] = field(default_factory=list)


@dataclass(frozen=True)
class _Document:
    _json: str = field(repr=False)
    schedulable: bool
    processors: int | None
    tick: float
    unit: str | None
    warnings: list[str]
    assumptions: list[str] = field(default_factory=list, kw_only=True)
    changes: list[str] = field(default_factory=list, kw_only=True)
    pools: list[Pool] = field(default_factory=list, kw_only=True)

    def __bool__(self) -> bool:
        """`schedulable`, so that `if analyze(...)` cannot pass by mistake."""
        return self.schedulable

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        fields: dict[str, Any] = json.loads(self._json)
        return fields


@dataclass(frozen=True)
class Answer(_Document):
    """All that `analyze` or `simulate` found."""

    deciding_result: int
    utilization: float
    tasks: list[TaskFacts]
    results: list[Result]
    advice: list[Advice]
    advice_cut_short: bool

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """Fills in the fields of a `deferred` answer when one is first read."""
            if name not in self.__dataclass_fields__ or "_analyzed" not in vars(self):
                raise AttributeError(f"'Answer' object has no attribute {name!r}")
            fields = vars(from_json(Answer, self._analyzed.json(name in _WITH_ADVICE)))
            for key, value in fields.items():
                if name in _WITH_ADVICE or key not in _WITH_ADVICE:
                    vars(self).setdefault(key, value)
            return vars(self)[name]

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in dataclasses.fields(self)}


_WITH_ADVICE = ("_json", "advice", "advice_cut_short")


def deferred(analyzed: Analyzed) -> Answer:
    """An answer that costs a loop only what it reads."""
    answer = object.__new__(Answer)
    vars(answer).update(
        _analyzed=analyzed, schedulable=analyzed.schedulable(), warnings=analyzed.warnings()
    )
    return answer


@dataclass(frozen=True)
class TaskRoom:
    """The largest factor found for one task's WCETs."""

    name: str
    factor: float | None


@dataclass(frozen=True)
class NodeRoom:
    """The largest WCET found for one node."""

    task: str
    node: str
    wcet: float
    largest_wcet: float | None


@dataclass(frozen=True)
class Headroom(_Document):
    """How much work a set can take. Each value has itself been proved."""

    analysis: str
    priority: str | None
    scheduler: str
    factor: float | None
    tasks: list[TaskRoom]
    nodes: list[NodeRoom]
    untried_tasks: int
    untried_nodes: int
    setup: list[TaskResult] = field(default_factory=list)


def from_json(kind: type[_Record], text: str) -> _Record:
    record: _Record = _build(kind, {"_json": text, **json.loads(text)})
    return record


def _build(kind: Any, fields: dict[str, Any]) -> Any:
    for name, inner in _fields_of_records(kind):
        if isinstance(fields.get(name), list):
            fields[name] = [_build(inner, item) for item in fields[name]]
        elif name in fields:
            fields[name] = _build(inner, fields[name])
    return kind(**fields)


@cache
def _fields_of_records(kind: Any) -> list[tuple[str, Any]]:
    """Those that hold a list of records, or one at most."""
    inner = ((f.name, item) for f in dataclasses.fields(kind) for item in typing.get_args(f.type))
    return [(name, item) for name, item in inner if dataclasses.is_dataclass(item)]
