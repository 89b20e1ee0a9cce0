"""A quick schedule from a dispatching rule, as a hint for a solver. It may miss a deadline or a pin, and rejects no job."""

from __future__ import annotations

import math
from dataclasses import dataclass

from protocol import Request, Resource, Task
from shop import Shop

LOOK_AHEAD = 2  # in mean processing times, as is usual for the apparent tardiness cost


@dataclass
class Line:
    """A machine as the rule has filled it, and the pinned jobs still to come on it, the next last."""

    free: int
    family: str
    pinned: list[Task]


class Dispatcher:
    def __init__(self, shop: Shop) -> None:
        self.shop, self.jobs = shop, shop.jobs
        self.lines = [Line(ready, machine.family, []) for ready, machine in zip(shop.request.available, shop.machines, strict=True)]
        self.held: list[list[tuple[int, int, int]]] = [[] for _ in shop.request.resources]  # start, end and amount
        self.tasks: dict[int, Task] = {}
        self.lengths = [
            {k: length for k in range(len(self.lines)) if (length := shop.length(j, k))} for j in range(len(self.jobs))
        ]
        self.shortest = [min(lengths.values(), default=1) for lengths in self.lengths]
        self.mean = sum(self.shortest) / max(1, len(self.jobs))

    def run(self) -> list[Task]:
        for j in sorted(range(len(self.jobs)), key=lambda j: -(self.jobs[j].pinned_start or 0)):
            if (start := self.jobs[j].pinned_start) is not None and self.lengths[j]:
                k = min(self.lengths[j], key=lambda k: len(self.lines[k].pinned))
                self.commit(Task(j, k, *self.shop.calendars[k].place(start, self.lengths[j][k], True)), start)
                self.lines[k].pinned.append(self.tasks[j])
        waiting = [j for j in range(len(self.jobs)) if j not in self.tasks]
        while ready := [j for j in waiting if all(before.job in self.tasks for before in self.jobs[j].after)]:
            k = min({k for j in ready for k in self.lengths[j]} or {0}, key=lambda k: self.lines[k].free)
            j = max(ready, key=lambda j: self.priority(j, k))
            waiting.remove(j)
            self.place(j)
        return list(self.tasks.values())

    def release(self, j: int) -> int:
        job = self.jobs[j]
        return max([job.release, job.pinned_start or 0, *(self.tasks[before.job].end + before.wait for before in job.after)])

    def priority(self, j: int, k: int) -> float:
        """The logarithm of the apparent tardiness cost (Vepsalainen and Morton 1987), less the time lost before the start."""
        job, line, objective, length = self.jobs[j], self.lines[k], self.shop.request.objective, self.shortest[j]
        lost = max(self.shop.setup(k, line.family, j)[0], self.release(j) - line.free)
        due = line.free if objective in ("C", "wC", "makespan", "setup") else job.due
        slack = min(due, due if job.deadline is None else job.deadline) - length - line.free
        if objective == "makespan":
            return math.log(length) - 4 * lost / self.mean
        if objective == "Lmax":
            return -slack - 2 * lost
        if slack < 0 and objective in ("U", "wU") and job.deadline is None:
            return -math.inf
        return math.log((job.weight or 0.5) / length) - max(0, slack) / (LOOK_AHEAD * self.mean) - 4 * lost / self.mean

    def place(self, j: int) -> None:
        options = [option for k in self.lengths[j] if (option := self.earliest(j, k))]
        if not options:
            if self.shop.milestone(j):
                self.tasks[j] = Task(j, 0, self.release(j), self.release(j))
            return
        task, setup_start, passed = min(options, key=lambda option: option[0].end)
        line = self.lines[task.machine]
        del line.pinned[len(line.pinned) - passed :]
        line.free, line.family = task.end, self.jobs[j].family
        self.commit(task, setup_start)

    def earliest(self, j: int, k: int) -> tuple[Task, int, int] | None:
        """The job's first place on a machine, the start of its set-up, and how many pinned jobs go before it."""
        job, line, calendar = self.jobs[j], self.lines[k], self.shop.calendars[k]
        free, family, t, passed = line.free, line.family, self.release(j), 0
        while t <= self.shop.request.horizon:
            setup = self.shop.setup(k, family, j)[0]
            start, end = calendar.place(max(t, calendar.clock(calendar.worked(free) + setup)), self.lengths[j][k], not job.no_pause)
            setup_start = calendar.clock(calendar.worked(start) - setup)
            pin = line.pinned[-1 - passed] if passed < len(line.pinned) else None
            if pin and calendar.worked(end) + self.shop.setup(k, job.family, pin.job)[0] > calendar.worked(pin.start):
                free, family, passed = pin.end, self.jobs[pin.job].family, passed + 1
            elif delay := self.shortage(j, setup_start, start, end):
                t = start + delay
            else:
                return Task(j, k, start, end), setup_start, passed
        return None

    def shortage(self, j: int, setup_start: int, start: int, end: int) -> int:
        """How much later to try, if a resource is short; otherwise 0."""
        for need in self.jobs[j].needs:
            resource = self.shop.request.resources[need.resource]
            first = setup_start if resource.tool else start
            held = [holding for holding in self.held[need.resource] if holding[1] > first]
            changes = [change.start for change in resource.changes]
            for t in [first, *(t for t in [*changes, *(begin for begin, _, _ in held)] if first < t < end)]:
                if need.amount + sum(amount for begin, until, amount in held if begin <= t < until) > capacity_at(resource, t):
                    later = [moment for moment in [*changes, *(until for _, until, _ in held)] if moment > t]
                    return min(later, default=first + self.shop.request.horizon + 1) - first
        return 0

    def commit(self, task: Task, setup_start: int) -> None:
        self.tasks[task.job] = task
        for need in self.jobs[task.job].needs:
            first = setup_start if self.shop.request.resources[need.resource].tool else task.start
            self.held[need.resource].append((first, task.end, need.amount))


def capacity_at(resource: Resource, t: int) -> int:
    return next((change.capacity for change in reversed(resource.changes) if change.start <= t), resource.capacity)


def dispatch(request: Request) -> list[Task]:
    """Tasks for the jobs that the rule could place."""
    if request.objective != "Cmax":
        return Dispatcher(Shop(request)).run()
    jobs, tasks, arrivals, now = request.jobs, [], [], 0

    def johnson(j: int) -> tuple[int, int]:
        first, second = jobs[j].processing + jobs[j].transport, jobs[j].processing_b + jobs[j].transport
        return (0, first) if first < second else (1, -second)

    for j in sorted(range(len(jobs)), key=johnson):
        tasks.append(Task(j, 0, now, now := now + jobs[j].processing))
        arrivals.append((now + jobs[j].transport, j))
    now = 0
    for arrival, j in sorted(arrivals):
        tasks.append(Task(j, 1, start := max(now, arrival), now := start + jobs[j].processing_b))
    return tasks
