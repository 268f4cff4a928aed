"""The command's JSON as objects. `docs/reference/json.md` describes each field."""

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
    job_deadline: float | None = None
    blocking: float = 0
    offset: float | None = None


@dataclass(frozen=True)
class NodeRank:
    """A node's priority within its task; 0 is the highest."""

    node: str
    rank: int


@dataclass(frozen=True)
class NodeStart:
    """When and where a node starts in a stored schedule."""

    node: str
    processor: int
    start: float


@dataclass(frozen=True)
class NodeResult:
    """The time from a job's arrival to the end of one node."""

    node: str
    response_time: float
    deadline: float | None = None
    slack: float | None = None


@dataclass(frozen=True)
class StageResult:
    """What one stage adds to the latency of a chain."""

    task: str
    time: float
    waiting: float
    running: float
    node: str | None = None


@dataclass(frozen=True)
class ChainResult:
    """A bound on one chain's latency, or the worst that a simulation saw."""

    name: str
    latency: float | None
    deadline: float | None
    slack: float | None
    stages: list[StageResult]
    fallback: bool


@dataclass(frozen=True)
class TaskResult:
    """One task's bound, or the worst that a simulation saw of it."""

    name: str
    response_time: float | None
    slack: float | None
    seen: str | None = None
    ranks: list[NodeRank] = field(default_factory=list)
    processors: list[int] = field(default_factory=list)
    schedule: list[NodeStart] = field(default_factory=list)
    nodes: list[NodeResult] = field(default_factory=list)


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
class LockWait:
    """The time that a path waits for one lock, and who holds it."""

    lock: str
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
    blocking: float = 0
    locks: list[LockWait] = field(default_factory=list)


@dataclass(frozen=True)
class ScenarioNode:
    """How long one node of a job runs."""

    node: str
    execution_time: float


@dataclass(frozen=True)
class ScenarioJob:
    """One job of the schedule that the directed search has found. Earlier nodes run first."""

    task: str
    release: float
    nodes: list[ScenarioNode]


@dataclass(frozen=True)
class Step:
    """A node in a thread. Its times count from its job's arrival."""

    node: str
    release: float
    due: float
    wcet: float
    bound: float | None


@dataclass(frozen=True)
class Thread:
    """Some of a task's nodes, which run in order on one core. A smaller priority is higher."""

    task: str
    core: int
    priority: int | None
    steps: list[Step]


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
    chains: list[ChainResult] = field(default_factory=list)
    scenario: list[ScenarioJob] = field(default_factory=list)
    threads: list[Thread] = field(default_factory=list)


@dataclass(frozen=True)
class Advice:
    """What would get the set proved, or a miss that shows that no test can."""

    kind: str
    text: str
    command: str
    flags: list[str]
    tasks: list[TaskResult] = field(default_factory=list)


@dataclass(frozen=True)
class FinerClock:
    """The clock on which a proof must hold too, and how much larger a bound can be on it."""

    tick: float
    excess: float | None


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
    open: list[str] = field(default_factory=list, kw_only=True)
    unread: list[str] = field(default_factory=list, kw_only=True)
    finer_clock: FinerClock | None = field(default_factory=lambda: None, kw_only=True)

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
    outcome: str = field(default_factory=lambda: "undecided", kw_only=True)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """Fills in a field of a `deferred` answer when it is first read."""
            own = vars(self)
            if name not in self.__dataclass_fields__ or "_analyzed" not in own:
                raise AttributeError(f"'Answer' object has no attribute {name!r}")
            needs_advice = name in _WITH_ADVICE
            if "_read" not in own or (needs_advice and "_json" not in own):
                text = self._analyzed.json(needs_advice)
                own["_read"] = json.loads(text)
                if needs_advice:
                    own["_json"] = own["_read"]["_json"] = text
            value = own["_read"].get(name, None if name == "finer_clock" else [])
            inner = _layout(Answer).records.get(name)
            own[name] = _build(inner, value) if inner and value else value
            return own[name]

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in dataclasses.fields(self)}


_WITH_ADVICE = ("_json", "advice", "advice_cut_short", "outcome")


def deferred(analyzed: Analyzed) -> Answer:
    """An answer that costs a loop only what it reads."""
    answer = object.__new__(Answer)
    vars(answer).update(
        _analyzed=analyzed,
        schedulable=analyzed.schedulable(),
        warnings=analyzed.warnings(),
        open=analyzed.open(),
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
    threads: list[Thread] = field(default_factory=list)


def from_json(kind: type[_Record], text: str) -> _Record:
    record: _Record = _build(kind, {"_json": text, "finer_clock": None, **json.loads(text)})
    return record


class _Layout(typing.NamedTuple):
    records: dict[str, Any]
    """The class of each field that holds a record, or a list of them."""
    lists: list[str]
    """The fields that are an empty list by default. The class itself has the other defaults."""


@cache
def _layout(kind: Any) -> _Layout:
    fields = dataclasses.fields(kind)
    inner = ((each.name, item) for each in fields for item in typing.get_args(each.type))
    return _Layout(
        {name: item for name, item in inner if dataclasses.is_dataclass(item)},
        [each.name for each in fields if each.default_factory is list],
    )


def _build(kind: Any, value: Any) -> Any:
    """A record, or a list of them. A frozen dataclass's `__init__` would take most of the time."""
    records, lists = _layout(kind)
    built = []
    for fields in value if isinstance(value, list) else [value]:
        record = object.__new__(kind)
        own = record.__dict__
        for name in lists:
            own[name] = []
        own.update(fields)
        for name, inner in records.items():
            if own.get(name):
                own[name] = _build(inner, own[name])
        built.append(record)
    return built if isinstance(value, list) else built[0]
