"""The relaxation of docs/reference/certificates.md, and the lemmas that need no network."""

from __future__ import annotations

from itertools import permutations, product
from math import inf

from instance import Instance, require


class Relaxation:
    """Costs are integers, or inf for what is impossible. A class goes by its first machine."""

    def __init__(self, inst: Instance, bound: int | None, scale: int, order: list[int]) -> None:
        self.inst, self.jobs, machines = inst, range(len(inst.jobs)), range(len(inst.machines))
        require(not order or sorted(order) == list(self.jobs), "the order must list each job once")
        self.rank = [order.index(j) if order else j for j in self.jobs]
        self.scale = 0 if bound is None or (inst.min_max and inst.jobs) else scale
        self.limit = ((bound or 0) - 1) * self.scale
        self.setups = bool(inst.setups) or any(job.get("setup") for job in inst.jobs)
        self.calendars = any(m.breaks or m.shifts for m in inst.machines)
        self.plain = not self.setups and not self.calendars
        self.class_of = [next(a for a in machines if a == k or self.alike(a, k)) for k in machines]
        self.one_class = self.plain and max(self.class_of) == 0
        self.shortest = [min((inst.length(j, k) for k in machines if inst.length(j, k)), default=0) for j in self.jobs]
        self.release = [self.raised_release(j) for j in self.jobs]
        self.due: list[int] = [job.get("due", 0) for job in inst.jobs]
        self.pinned = ["pinned_start" in job for job in inst.jobs]
        self.deadline: list[float] = [job.get("deadline", inf) for job in inst.jobs]
        self.skip: list[float] = [job["reject_cost"] * self.scale if "reject_cost" in job else inf for job in inst.jobs]
        for j in self.jobs:
            self.relax_job(j, bound)
        working = [j for j in self.jobs if self.shortest[j] and not inst.no_idle]
        gains = {j: int(min(self.due[j], self.deadline[j])) - self.shortest[j] for j in working if self.early(j)}
        self.waits = any(gain > self.release[j] for j, gain in gains.items())
        self.settled = max([m.ready for m in inst.machines] + [self.release[j] for j in working] + list(gains.values()))
        self.precedes: set[tuple[int, int]] | None = None

    def alike(self, a: int, b: int) -> bool:
        inst, x, y = self.inst, self.inst.machines[a], self.inst.machines[b]
        named = any(setup.get("machine") in (x.name, y.name) for setup in inst.setups)
        return not named and (x.breaks, x.shifts) == (y.breaks, y.shifts) and all(inst.length(j, a) == inst.length(j, b) for j in self.jobs)

    def raised_release(self, j: int) -> int:
        own: list[int] = [self.inst.jobs[j].get("release", 0), self.inst.jobs[j].get("pinned_start", 0)]
        return max(own + [self.raised_release(i) + self.shortest[i] + wait for i, wait in self.inst.predecessors(j)])

    def relax_job(self, j: int, bound: int | None) -> None:
        inst, release = self.inst, self.release[j]
        if bound is not None and inst.min_max:
            self.deadline[j] = min(self.deadline[j], bound - 1 + (self.due[j] if inst.objective == "Lmax" else 0))
        if inst.jobs[j].get("pinned_start", release) != release or not (self.shortest[j] or inst.milestone(j)):
            self.deadline[j] = -1
        late = self.cost(j, self.due[j] + 1) if inst.objective in ("U", "wU") else 0
        if inst.milestone(j):
            last = min(self.deadline[j], release if self.pinned[j] else max(release, self.due[j]))
            self.skip[j] = min([self.skip[j]] + [self.cost(j, end) for end in range(release, int(last) + 1)])
            self.deadline[j] = -1
        elif late and self.plain and not inst.no_idle and not self.pinned[j] and self.deadline[j] == inf:
            self.skip[j], self.deadline[j] = min(self.skip[j], late), self.due[j]

    def cost(self, j: int, end: int) -> int:
        return self.scale * self.inst.cost(j, end)

    def early(self, j: int) -> bool:
        return self.inst.objective == "ET" and self.cost(j, self.due[j] - 1) > 0

    def place(self, j: int, k: int, t: int) -> int | None:
        """The end."""
        start, end = self.inst.earliest(j, k, max(t, self.release[j])) or (0, 0)
        return None if not 0 < end <= self.deadline[j] or (self.pinned[j] and start != self.release[j]) or (self.inst.no_idle and start != t) else end

    def run(self, j: int, k: int, family: str | None, t: int) -> tuple[int, int] | None:
        """The end of a job after its set-up, and the cost of both."""
        time, cost = self.inst.setup(k, family, j)
        end = self.place(j, k, self.inst.machines[k].finish(t, time)) if self.inst.earliest(j, k, t) else None
        return None if end is None else (end, self.scale * cost + self.cost(j, end))

    def horizons(self, k: int) -> list[int]:
        inst, machine = self.inst, self.inst.machines[k]
        lengths = [inst.length(j, k) for j in self.jobs]
        if self.plain:
            return [self.settled + (sum(lengths) - p) // self.class_of.count(k) + p for p in lengths]
        if machine.fit(0, 1) is None:
            return [0] * len(lengths)
        families = {None} | {job.get("family") for job in inst.jobs} | {m.family for m in inst.machines}
        setups = {j: max(inst.setup(k, family, j)[0] for family in families) for j in self.jobs if lengths[j]}
        if not self.calendars or all(inst.jobs[j].get("pause", True) for j in setups):
            return [machine.finish(self.settled, sum(lengths) + sum(setups.values()))] * len(lengths)
        t = self.settled
        for _ in self.jobs:
            t = max((inst.earliest(j, k, machine.finish(t, time)) or (t, t))[1] for j, time in setups.items())
        return [t] * len(lengths)

    def waiting_times(self, k: int, horizon: int) -> set[int]:
        if not self.waits or not self.plain:
            return set(range(horizon + 1 if self.waits else 0))
        own = [j for j in self.jobs if self.inst.length(j, k)]
        times = {int(t) for j in own for t in (self.release[j], self.due[j], self.deadline[j]) if t <= horizon}
        for j in own:
            times |= {t - self.inst.length(j, k) for t in times}
        return times

    def may_stop(self, t: int) -> bool:
        others = len(self.inst.machines) - 1
        work = sum(p for p, skip in zip(self.shortest, self.skip) if skip == inf) - sum(sorted(self.shortest, reverse=True)[:others])
        return not self.one_class or t + others * max(t, self.settled) >= work + sum(m.ready for m in self.inst.machines)

    def window(self, j: int, end: float = inf) -> tuple[int, int]:
        """The first and last end by Emmons. Given an end, the jobs of higher rank that are due from then on count as successors."""
        known, ready, p = self.precedes or set(), self.inst.machines[0].ready, self.shortest
        after = [k for k in self.jobs if (j, k) in known or (self.rank[k] > self.rank[j] and self.tardy_from(k) >= end)]
        return ready + p[j] + sum(p[i] for i in self.jobs if (i, j) in known), ready + sum(p) - sum(p[k] for k in after)

    def tardy_from(self, j: int) -> int:
        return self.due[j] if self.scale and self.inst.objective in ("T", "wT", "ET", "U", "wU") else 0

    def emmons(self) -> None:
        inst, p, d = self.inst, self.shortest, [self.tardy_from(j) for j in self.jobs]
        working = [j for j in self.jobs if not inst.milestone(j)]
        w = [self.cost(j, d[j] + 1) for j in self.jobs]
        require(self.plain and len(inst.machines) == 1, "not one plain machine")
        for j in working:
            require(self.release[j] <= inst.machines[0].ready and self.deadline[j] == self.skip[j] == inf and not self.pinned[j], "not a free job")
            require(not self.early(j) and not (inst.objective in ("U", "wU") and w[j]), "not tardiness")
        known = self.precedes = set()
        size = -1
        while size < len(known):
            size = len(known)
            for i, j in permutations(working, 2):
                first, last, lower = self.window(j)[0], self.window(i)[1], self.rank[i] < self.rank[j]
                gains = d[i] < first and w[i] > 0 and (p[i], w[i]) != (p[j], w[j])
                exchange = p[i] <= p[j] and w[i] >= w[j] and (gains or (lower and d[i] <= max(d[j], first)))
                if exchange or (lower and (d[j] >= last or (w[i] >= w[j] and d[i] <= d[j] and d[j] + p[j] >= last))):
                    known.add((i, j))
            known |= {(a, c) for (a, b), (middle, c) in product(known, known) if b == middle}

    def better_swapped(self, i: int, j: int, k: int, middle: int, end: int) -> bool:
        first, second, machine = self.inst.jobs[i], self.inst.jobs[j], self.inst.machines[k]
        if (j, i) in (self.precedes or ()):
            return True
        if self.setups and any(first.get(key) != second.get(key) for key in ("family", "setup")):
            return False
        begin = next(t for t in range(middle, -1, -1) if machine.finish(t, self.inst.length(i, k)) <= middle)
        sooner = self.place(j, k, begin)
        swapped = None if sooner is None else self.run(i, k, first.get("family"), sooner)
        if sooner is None or swapped is None or swapped[0] > end:
            return False
        old, new = self.cost(i, middle) + self.cost(j, end), self.cost(j, sooner) + self.cost(i, swapped[0])
        return (new, swapped[0], -self.rank[i]) < (old, end, -self.rank[j])
