"""Instances in takt's JSON with whole numbers, as `takt generate` writes them, and the cost of their schedules."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count, pairwise
from math import inf
from typing import Any

Json = dict[str, Any]
Run = tuple[int, int, int, int]  # job, machine, start, end


class Refused(Exception):
    """The certificate does not hold."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise Refused(cause)


@dataclass
class Machine:
    name: str
    ready: int
    family: str | None
    breaks: list[list[int]]
    shifts: Json | None

    def works(self, t: int) -> bool:
        on_shift = not self.shifts or any(a <= t % self.shifts["period"] < b for a, b in self.shifts["working"])
        return on_shift and not any(a <= t < b for a, b in self.breaks)

    def fit(self, t: int, length: int) -> int | None:
        """The first time from t on at which the machine works that long without a break."""
        if not self.breaks and not self.shifts:
            return t
        repeats = max([t] + [b for _, b in self.breaks]) + (self.shifts["period"] if self.shifts else 0)
        return next((s for s in range(t, repeats + 1) if all(self.works(u) for u in range(s, s + length))), None)

    def finish(self, t: int, work: int) -> int:
        """The first time by which a machine that does not stop for ever has worked that long since t."""
        if work == 0 or (not self.breaks and not self.shifts):
            return t + work
        working = (u for u in count(t) if self.works(u))
        return [next(working) for _ in range(work)][-1] + 1


class Instance:
    def __init__(self, data: Json) -> None:
        self.objective: str = data["objective"]
        self.jobs: list[Json] = data["jobs"]
        self.no_idle: bool = data.get("no_idle", False)
        self.setups: list[Json] = data.get("setups", [])
        self.resources: list[Json] = data.get("resources", [])
        self.setup_weight: int = data.get("setup_weight", int(self.objective == "setup"))
        self.min_max = self.objective in ("makespan", "Lmax")
        machines = data["machines"]
        if isinstance(machines, int):
            machines = [{"machine": f"M{k + 1}", "available": t} for k, t in enumerate(data.get("available", [0] * machines))]
        self.machines = [Machine(m["machine"], m.get("available", 0), m.get("family"), m.get("breaks", []), m.get("shifts")) for m in machines]

    def milestone(self, j: int) -> bool:
        times = self.jobs[j]["processing"]
        return 0 in (times.values() if isinstance(times, dict) else [times])

    def length(self, j: int, k: int) -> int:
        """Zero if the job does not take time on that machine."""
        job, name = self.jobs[j], self.machines[k].name
        if name not in job.get("machines", [name]) or job.get("pinned_machine", name) != name:
            return 0
        return int(job["processing"].get(name, 0) if isinstance(job["processing"], dict) else job["processing"])

    def predecessors(self, j: int) -> list[tuple[int, int]]:
        names = [job["job"] for job in self.jobs]
        return [(names.index(a), 0) if isinstance(a, str) else (names.index(a["job"]), a["wait"]) for a in self.jobs[j].get("after", [])]

    def weight(self, j: int) -> int:
        return int(self.jobs[j]["weight"]) if self.objective in ("wC", "wT", "ET", "wU") else 1

    def cost(self, j: int, end: int) -> int:
        job, objective = self.jobs[j], self.objective
        late: int = end - job.get("due", 0)
        if objective in ("T", "wT", "ET"):
            return self.weight(j) * late if late > 0 else -late * int(job["earliness_weight"] if objective == "ET" else 0)
        if objective in ("U", "wU"):
            return self.weight(j) * (late > 0)
        return {"Lmax": late, "setup": 0}.get(objective, self.weight(j) * end)

    def setup(self, k: int, family: str | None, j: int) -> tuple[int, int]:
        """The time and the cost."""
        to = self.jobs[j].get("family")
        listed = {s.get("machine"): s for s in self.setups if (s["from"], s["to"]) == (family, to)}
        entry = listed.get(self.machines[k].name, listed.get(None, {}))
        time = entry.get("time", 0) + (self.jobs[j].get("setup", 0) if family != to or to is None else 0)
        return time, entry.get("cost", 0) + self.setup_weight * time

    def earliest(self, j: int, k: int, t: int) -> tuple[int, int] | None:
        """The first start from t on that the calendar allows, and the end."""
        machine, length = self.machines[k], self.length(j, k)
        start = machine.fit(t, 1 if self.jobs[j].get("pause", True) else length) if length else None
        return None if start is None else (start, machine.finish(start, length))

    def price(self, runs: list[Run], rejected: list[int]) -> int:
        """The cost of a schedule, which must be feasible."""
        require(all(0 <= j < len(self.jobs) and 0 <= k < len(self.machines) for j, k, _, _ in runs), "an unknown job or machine")
        if self.objective == "Cmax":
            return self.price_flow_shop(runs, rejected)
        require(sorted([run[0] for run in runs] + rejected) == list(range(len(self.jobs))), "each job must be there once")
        require(all("reject_cost" in self.jobs[j] for j in rejected), "a job may not be rejected")
        total = sum(int(self.jobs[j]["reject_cost"]) for j in rejected)
        ends, state = {j: end for j, _, _, end in runs}, [(m.ready, m.family) for m in self.machines]
        held: list[tuple[int, int, int, int]] = []
        for j, k, start, end in sorted(runs, key=lambda run: run[2]):
            job, machine, (free, family) = self.jobs[j], self.machines[k], state[k]
            require(job.get("release", 0) <= start == job.get("pinned_start", start) and end <= job.get("deadline", end), "out of its window")
            require(all(ends.get(i, inf) + wait <= start for i, wait in self.predecessors(j)), "before a predecessor")
            if self.milestone(j):
                require(start == end, "a wrong length")
                continue
            time, cost = self.setup(k, family, j)
            require(self.earliest(j, k, start) == (start, end), "a wrong length or machine")
            require(start == free if self.no_idle else start >= machine.finish(free, time), "the machine is busy or idle")
            held.append((j, next(t for t in count(start, -1) if machine.finish(t, time) <= start), start, end))
            state[k], total = (end, job.get("family")), total + cost
        for resource in self.resources:
            uses = [(a if resource.get("tool") else b, end, self.jobs[j].get("needs", {}).get(resource["resource"], 0)) for j, a, b, end in held]
            changes = [(0, resource["capacity"])] + [(change["from"], change["capacity"]) for change in resource.get("changes", [])]
            for t in [use[0] for use in uses] + [since for since, _ in changes]:
                capacity = [capacity for since, capacity in changes if since <= t][-1]
                require(sum(amount for a, b, amount in uses if a <= t < b) <= capacity, "a resource is overdrawn")
        costs = [self.cost(j, end) for j, end in ends.items()]
        return max(costs, default=0) if self.min_max else total + sum(costs)

    def operations(self) -> list[tuple[int, int, int]]:
        """Each flow-shop job's time on A, in transport and on B."""
        return [(job["processing_a"], job.get("transport", 0), job["processing_b"]) for job in self.jobs]

    def price_flow_shop(self, runs: list[Run], rejected: list[int]) -> int:
        times = {(j, k): (start, end) for j, k, start, end in runs}
        require(not rejected and len(times) == len(runs) == 2 * len(self.jobs), "each operation must be there once")
        for j, (a, transport, b) in enumerate(self.operations()):
            (start, leaves), (arrives, end) = times[j, 0], times[j, 1]
            require(start >= 0 and leaves - start == a and arrives >= leaves + transport and end - arrives == b, "wrong times")
        for k in (0, 1):
            busy = sorted((start, end) for _, machine, start, end in runs if machine == k and start < end)
            require(all(first[1] <= second[0] for first, second in pairwise(busy)), "an overlap")
        return max((end for _, _, _, end in runs), default=0)
