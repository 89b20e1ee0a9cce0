"""The messages between `takt bench` and a peer: a request on standard input, a reply on standard output.

Times and costs are integers, and jobs and machines count from 0. takt checks and prices each schedule itself.
Version 2 is sent only for an instance with features. Its fields are those of the Go type model.Instance, whose
documentation has the rules; it leaves out those of a job or an instance that are zero.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, fields, is_dataclass, replace
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

VERSION = 2


@dataclass(frozen=True)
class Interval:
    start: int
    end: int


@dataclass(frozen=True)
class Shifts:
    period: int = 0  # 0 if there are none
    working: list[Interval] = field(default_factory=list)


@dataclass(frozen=True)
class Machine:
    family: str = ""
    breaks: list[Interval] = field(default_factory=list)
    shifts: Shifts = Shifts()


@dataclass(frozen=True)
class Setup:
    source: str = field(metadata={"key": "from"})
    target: str = field(metadata={"key": "to"})
    time: int
    cost: int = 0
    machine: int | None = None


@dataclass(frozen=True)
class Predecessor:
    job: int
    wait: int = 0


@dataclass(frozen=True)
class Need:
    resource: int
    amount: int


@dataclass(frozen=True)
class CapacityChange:
    start: int = field(metadata={"key": "from"})
    capacity: int


@dataclass(frozen=True)
class Resource:
    capacity: int
    changes: list[CapacityChange] = field(default_factory=list)
    tool: bool = False

    def greatest(self) -> int:
        return max([self.capacity, *(change.capacity for change in self.changes)])

    def shortfalls(self, horizon: int) -> list[tuple[int, int, int]]:
        """Each stretch of time before the horizon in which the capacity is below its greatest, and by how much."""
        starts = [0, *(min(max(0, change.start), horizon) for change in self.changes)]
        lacking = [self.greatest() - capacity for capacity in [self.capacity, *(change.capacity for change in self.changes)]]
        return [stretch for stretch in zip(starts, [*starts[1:], horizon], lacking, strict=True) if stretch[0] < stretch[1] and stretch[2]]


@dataclass(frozen=True)
class Job:
    processing: int = 0
    release: int = 0
    due: int = 0
    weight: int = field(default=1, metadata={"absent": 0})  # 1 under the objectives that ignore weights
    earliness_weight: int = 0
    deadline: int | None = None
    reject_cost: int | None = None
    transport: int = 0
    processing_b: int = 0
    processing_on: list[int | None] = field(default_factory=list)  # if any, by machine, in place of processing
    family: str = ""
    setup: int = 0
    no_pause: bool = False
    after: list[Predecessor] = field(default_factory=list)
    needs: list[Need] = field(default_factory=list)
    pinned_start: int | None = None
    pinned_machine: int | None = None


@dataclass(frozen=True)
class Request:
    objective: str
    available: list[int]  # when each machine is free
    no_idle: bool = field(metadata={"absent": False})
    horizon: int  # some optimal schedule has ended by then
    jobs: list[Job] = field(metadata={"absent": []})
    time_limit: float  # seconds
    memory_limit: int  # bytes
    threads: int
    seed: int
    features: list[str] = field(default_factory=list)
    machine_details: list[Machine] = field(default_factory=list)
    setups: list[Setup] = field(default_factory=list)
    setup_weight: int | None = None
    resources: list[Resource] = field(default_factory=list)


@dataclass(frozen=True)
class Task:
    job: int
    machine: int
    start: int
    end: int


@dataclass(frozen=True)
class Schedule:
    tasks: list[Task]
    rejected: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Reply:
    status: str  # optimal, feasible, infeasible, unknown, skipped or failed
    reason: str = ""
    schedule: Schedule | None = None
    objective: int | None = None
    lower_bound: int | None = None
    nodes: int = 0
    seconds: float | None = None  # without the start of the interpreter
    solver: str = ""
    handles: Sequence[str] = ()


@cache
def layout(kind: type) -> list[tuple[str, str, Any, Any]]:
    """Each field's name, key and type, and what a missing key means if that is not the field's default."""
    types = get_type_hints(kind)
    return [(f.name, f.metadata.get("key", f.name), types[f.name], f.metadata.get("absent")) for f in fields(kind)]


def decode(kind: Any, data: Any) -> Any:
    """Build a value of the type from JSON, without the fields that a later takt may add."""
    if get_origin(kind) is list:
        return [decode(get_args(kind)[0], item) for item in data]
    if not (isinstance(kind, type) and is_dataclass(kind)):
        return data
    given = ((name, own, data.get(key, absent)) for name, key, own, absent in layout(kind))
    return kind(**{name: decode(own, value) for name, own, value in given if value is not None})


def answer(data: dict[str, Any], solve: Callable[[Request], Reply], handles: Sequence[str]) -> Reply:
    if data["version"] > VERSION:
        return Reply("failed", f"the request is in version {data['version']}, above {VERSION}")
    if unknown := [feature for feature in data.get("features", []) if feature not in handles]:
        return Reply("skipped", "does not handle " + ", ".join(unknown))
    return solve(decode(Request, data))


def serve(solve: Callable[[Request], Reply], handles: Sequence[str] = ()) -> None:
    """Answer each request on standard input, of which takt sends one. Any feature but those named is refused."""
    text = sys.stdin.read().strip()
    while text:
        data, end = json.JSONDecoder().raw_decode(text)
        print(json.dumps(asdict(replace(answer(data, solve, handles), handles=handles))))
        text = text[end:].lstrip()
