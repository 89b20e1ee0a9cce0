"""The rules of takt's parallel machines, for peers: lengths, set-ups and working time."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate

from protocol import Interval, Machine, Request, Schedule, Task

NEVER = 1 << 60


@dataclass(frozen=True)
class Span:
    """A stretch of work from start up to end, with so much working time before it."""

    start: int
    end: int
    worked: int

    @property
    def stopped(self) -> int:
        """The time lost to breaks before the span."""
        return self.start - self.worked


class Calendar:
    """One machine's working time up to a horizon, after which it counts as always working."""

    def __init__(self, machine: Machine, horizon: int) -> None:
        self.breaks = merged([*machine.breaks, *off_shift(machine, horizon)], horizon)
        edges = [0, *(t for stop in self.breaks for t in (stop.start, stop.end)), NEVER]
        stretches = [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]
        before = accumulate((end - start for start, end in stretches), initial=0)
        self.spans = [Span(start, end, worked) for (start, end), worked in zip(stretches, before, strict=False)]

    def worked(self, t: int) -> int:
        span = self.spans[max(0, bisect_right(self.spans, t, key=lambda span: span.start) - 1)]
        return span.worked + max(0, min(t, span.end) - span.start)

    def span_at(self, worked: int) -> Span:
        return self.spans[bisect_right(self.spans, worked, key=lambda span: span.worked) - 1]

    def clock(self, worked: int) -> int:
        """The time at which the machine takes up work with that much behind it."""
        return worked + self.span_at(worked).stopped

    def place(self, t: int, length: int, pauses: bool) -> tuple[int, int]:
        """The first start from t on, and the end."""
        while True:
            worked = self.worked(t)
            start, end = self.clock(worked), self.clock(worked + length - 1) + 1
            if pauses or end == start + length:
                return start, end
            t = self.span_at(worked).end


def off_shift(machine: Machine, horizon: int) -> list[Interval]:
    period = machine.shifts.period
    if period == 0:
        return []
    edges = [0, *(t for shift in merged(machine.shifts.working, period) for t in (shift.start, shift.end)), period]
    gaps = [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]
    return [Interval(base + start, base + end) for start, end in gaps for base in range(0, horizon, period)]


def merged(intervals: list[Interval], limit: int) -> list[Interval]:
    """Their union within 0 to the limit, sorted and apart."""
    union: list[Interval] = []
    for start, end in sorted((max(0, interval.start), min(limit, interval.end)) for interval in intervals):
        if union and start <= union[-1].end:
            union[-1] = Interval(union[-1].start, max(end, union[-1].end))
        elif start < end:
            union.append(Interval(start, end))
    return union


class Shop:
    def __init__(self, request: Request) -> None:
        self.request, self.jobs = request, request.jobs
        self.machines = request.machine_details or [Machine() for _ in request.available]
        self.calendars = [Calendar(machine, request.horizon) for machine in self.machines]
        self.setups = {(setup.machine, setup.source, setup.target): setup for setup in request.setups}
        self.min_max = request.objective in ("makespan", "Lmax")
        self.setup_weight = int(request.objective == "setup") if request.setup_weight is None else request.setup_weight

    def milestone(self, j: int) -> bool:
        return 0 in (self.jobs[j].processing_on or [self.jobs[j].processing])

    def length(self, j: int, k: int) -> int | None:
        """None if the job may not run on the machine."""
        job = self.jobs[j]
        if job.pinned_machine not in (None, k):
            return None
        return job.processing_on[k] if job.processing_on else job.processing

    def setup(self, k: int, family: str, j: int) -> tuple[int, int]:
        """The time before the job on a machine that is in the family, and what that adds to the objective."""
        job = self.jobs[j]
        listed = self.setups.get((k, family, job.family)) or self.setups.get((None, family, job.family))
        time = (listed.time if listed else 0) + (0 if job.family and job.family == family else job.setup)
        return time, 0 if self.min_max else (listed.cost if listed else 0) + self.setup_weight * time

    def classes(self) -> list[list[int]]:
        """Group the machines that nothing tells apart."""
        groups: dict[object, list[int]] = {}
        own_setups = {setup.machine for setup in self.request.setups}
        for k, machine in enumerate(self.machines):
            lengths = tuple(self.length(j, k) for j in range(len(self.jobs)))
            key = (lengths, machine.family, self.request.available[k], tuple(self.calendars[k].breaks), k if k in own_setups else -1)
            groups.setdefault(key, []).append(k)
        return list(groups.values())


def spread(schedule: Schedule, runs: list[tuple[int, int, int]], free: dict[int, int]) -> None:
    """Give each (start, end, job) in order of start the machine that has been free longest, and update when each is free."""
    for start, end, job in sorted(runs):
        machine = min(free, key=free.__getitem__)
        schedule.tasks.append(Task(job, machine, start, end))
        if end > start:
            free[machine] = end
