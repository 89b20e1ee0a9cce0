"""A CP-SAT model of a shop with any of takt's features but side constraints.

Machines that nothing tells apart form a pool, which has no symmetry: a cumulative constraint, and with set-ups as many
routes through the jobs as it has machines. A pool counts in its own working time, in which a job has a fixed length and a
set-up pauses by itself; a literal for each stretch of its calendar ties that to the clock.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

from ortools.sat.python import cp_model  # type: ignore[import-not-found, unused-ignore]

from cpsat_costs import job_cost
from protocol import Request, Schedule, Task
from shop import Calendar, Shop, spread

DEPOT = -1


@dataclass
class Timing:
    """A job on the clock."""

    start: cp_model.IntVar
    end: cp_model.IntVar
    runs: cp_model.IntVar  # the constant 1 if it must
    holds_tools_from: cp_model.IntVar


@dataclass
class Visit:
    """A job in a pool, if it is chosen; worked is its start in working time."""

    chosen: cp_model.IntVar
    worked: cp_model.IntVar
    length: int


@dataclass
class Pool:
    machines: list[int]
    calendar: Calendar
    visits: dict[int, Visit] = field(default_factory=dict)
    arcs: dict[tuple[int, int], cp_model.IntVar] = field(default_factory=dict)  # from a job or the depot to the next job


class ShopModel:
    def __init__(self, request: Request, per_machine: bool) -> None:
        self.model, self.request, self.shop = cp_model.CpModel(), request, Shop(request)
        self.costs: list[cp_model.LinearExprT] = []
        self.timings = [self.timing(j) for j in range(len(request.jobs))]
        groups = [[k] for k in range(len(request.available))] if per_machine else self.shop.classes()
        self.pools = [Pool(machines, self.shop.calendars[machines[0]]) for machines in groups]
        self.busy = [j for j in range(len(request.jobs)) if not self.shop.milestone(j)]
        intervals = {j: self.choose_pool(j) for j in self.busy}
        for pool in self.pools:
            self.sequence(pool)
        if len(self.pools) > 1:  # redundant, but it reasons before the machines are chosen
            self.model.add_cumulative(list(intervals.values()), [1] * len(intervals), len(request.available))
        self.share_resources(intervals)
        for job, timing in zip(request.jobs, self.timings, strict=True):
            for before in job.after:
                self.model.add(timing.start >= self.timings[before.job].end + before.wait).only_enforce_if(timing.runs)
                self.model.add_implication(timing.runs, self.timings[before.job].runs)
        self.model.minimize(self.objective())

    def time(self) -> cp_model.IntVar:
        return self.model.new_int_var(0, self.request.horizon, "")

    def timing(self, j: int) -> Timing:
        model, job, start = self.model, self.request.jobs[j], self.time()
        runs = model.new_constant(1) if job.reject_cost is None else model.new_bool_var("")
        end = start if self.shop.milestone(j) else self.time()
        with_tool = any(self.request.resources[need.resource].tool for need in job.needs) and "setups" in self.request.features
        model.add(start >= job.release).only_enforce_if(runs)
        if job.deadline is not None:
            model.add(end <= job.deadline).only_enforce_if(runs)
        if job.pinned_start is not None:
            model.add(start == job.pinned_start).only_enforce_if(runs)
        return Timing(start, end, runs, self.time() if with_tool else start)

    def choose_pool(self, j: int) -> cp_model.IntervalVar:
        """Return the job's interval on the clock."""
        model, timing, visits, pauses = self.model, self.timings[j], [], False
        for pool in self.pools:
            if length := self.shop.length(j, pool.machines[0]):
                visit = pool.visits[j] = Visit(model.new_bool_var(""), self.time() if pool.calendar.breaks else timing.start, length)
                visits.append(visit)
                if pool.calendar.breaks:
                    self.tie_to_clock(j, pool.calendar, visit)
                    pauses = pauses or not self.request.jobs[j].no_pause
        model.add_exactly_one([~timing.runs, *(visit.chosen for visit in visits)])
        lengths = [visit.length for visit in visits] or [0]
        size = model.new_int_var(min(lengths), max(*lengths, self.request.horizon if pauses else 0), "")
        model.add(size >= sum(visit.length * visit.chosen for visit in visits))
        for visit in visits:
            if not pauses or visit.worked is timing.start:
                model.add(size == visit.length).only_enforce_if(visit.chosen)
        return model.new_optional_interval_var(timing.start, size, timing.end, timing.runs, "")

    def tie_to_clock(self, j: int, calendar: Calendar, visit: Visit) -> None:
        """Choose among the ranges of working time in which neither the start nor the end crosses a break."""
        job, timing, horizon = self.request.jobs[j], self.timings[j], self.request.horizon
        first = calendar.worked(job.release)
        last = calendar.worked(horizon if job.deadline is None else min(horizon, job.deadline)) - visit.length
        cuts = {cut for span in calendar.spans for cut in (span.worked, span.worked - visit.length + 1) if first < cut <= last}
        choices = []
        for low, high in pairwise([first, *sorted(cuts), last + 1]):
            before, by_end = calendar.span_at(low).stopped, calendar.span_at(low + visit.length - 1).stopped
            if low < high and (before == by_end or not job.no_pause):
                choices.append(choice := self.model.new_bool_var(""))
                self.model.add_linear_constraint(visit.worked, low, high - 1).only_enforce_if(choice)
                self.model.add(timing.start == visit.worked + before).only_enforce_if(choice)
                self.model.add(timing.end == visit.worked + visit.length + by_end).only_enforce_if(choice)
        self.model.add_exactly_one([~visit.chosen, *choices])
        self.model.add(timing.start >= visit.worked).only_enforce_if(visit.chosen)

    def sequence(self, pool: Pool) -> None:
        model, k = self.model, pool.machines[0]
        ready = pool.calendar.worked(self.request.available[k])
        least = self.route(pool, ready) if "setups" in self.request.features and pool.visits else dict.fromkeys(pool.visits, 0)
        intervals = []
        for j, visit in pool.visits.items():  # each with the set-up that it needs at the least
            model.add(visit.worked >= ready + least[j]).only_enforce_if(visit.chosen)
            intervals.append(model.new_optional_fixed_size_interval_var(visit.worked - least[j], least[j] + visit.length, visit.chosen, ""))
        if len(pool.machines) == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [1] * len(intervals), len(pool.machines))

    def route(self, pool: Pool, ready: int) -> dict[int, int]:
        """Lead the pool's machines through its jobs, and return the least set-up time of each job."""
        model, least = self.model, {}
        node = {j: number for number, j in enumerate([DEPOT, *pool.visits])}
        graph: list[cp_model.ArcT] = []
        for j, visit in pool.visits.items():
            times = {}
            for i in node.keys() - {j}:
                arc = pool.arcs[i, j] = model.new_bool_var("")
                times[i], cost = self.setup(pool, i, j)
                free = ready if i == DEPOT else pool.visits[i].worked + pool.visits[i].length
                model.add(visit.worked >= free + times[i]).only_enforce_if(arc)
                graph.append((node[i], node[j], arc))
                if cost:
                    self.costs.append(cost * arc)
            graph += [(node[j], node[j], ~visit.chosen), (node[j], 0, model.new_bool_var(""))]
            least[j] = min(times.values())
            if self.timings[j].holds_tools_from is not self.timings[j].start:
                self.hold_tools(j, pool, sum(time * pool.arcs[i, j] for i, time in times.items()))
        if len(pool.machines) == 1:
            model.add_circuit([*graph, (0, 0, unused := model.new_bool_var(""))])
            for visit in pool.visits.values():
                model.add_implication(unused, ~visit.chosen)
        else:
            model.add_multiple_circuit(graph)
            model.add(sum(pool.arcs[DEPOT, j] for j in pool.visits) <= len(pool.machines))
        return least

    def hold_tools(self, j: int, pool: Pool, setup: cp_model.LinearExpr | int) -> None:
        """The set-up runs as late as it can."""
        model, visit, worked, choices = self.model, pool.visits[j], self.time(), []
        model.add(worked == visit.worked - setup).only_enforce_if(visit.chosen)
        for span in pool.calendar.spans:
            choices.append(choice := model.new_bool_var(""))
            model.add_linear_constraint(worked, span.worked, span.end - span.stopped - 1).only_enforce_if(choice)
            model.add(self.timings[j].holds_tools_from == worked + span.stopped).only_enforce_if(choice)
        model.add_exactly_one([~visit.chosen, *choices])

    def share_resources(self, intervals: dict[int, cp_model.IntervalVar]) -> None:
        model = self.model
        holders: list[list[tuple[cp_model.IntervalVar, int]]] = [[] for _ in self.request.resources]
        for j, interval in intervals.items():
            timing, with_setup = self.timings[j], interval
            if timing.holds_tools_from is not timing.start:
                with_setup = model.new_optional_interval_var(timing.holds_tools_from, size := self.time(), timing.end, timing.runs, "")
                model.add(size >= interval.size_expr()).only_enforce_if(timing.runs)
            for need in self.request.jobs[j].needs:
                holders[need.resource].append((with_setup if self.request.resources[need.resource].tool else interval, need.amount))
        for resource, held in zip(self.request.resources, holders, strict=True):
            for start, end, lacking in resource.shortfalls(self.request.horizon):
                held.append((model.new_fixed_size_interval_var(start, end - start, ""), lacking))
            model.add_cumulative([interval for interval, _ in held], [amount for _, amount in held], resource.greatest())

    def objective(self) -> cp_model.LinearExprT:
        jobs, request = list(zip(self.request.jobs, self.timings, strict=True)), self.request
        if not self.shop.min_max:
            costs = [job_cost(self.model, request, job, at.end, None if job.reject_cost is None else at.runs) for job, at in jobs]
            return cp_model.LinearExpr.sum([*costs, *self.costs])
        dues = [job.due if request.objective == "Lmax" else 0 for job in request.jobs] or [0]
        worst = self.model.new_int_var(-min(dues), request.horizon - min(dues), "")
        for timing, due in zip(self.timings, dues, strict=False):
            self.model.add(worst >= timing.end - due)
        for pool in self.pools if request.objective == "makespan" else []:  # a pool's work must fit before the end
            work = sum(visit.length * visit.chosen for visit in pool.visits.values())
            setups = (self.setup(pool, i, j)[0] * arc for (i, j), arc in pool.arcs.items())
            self.model.add(len(pool.machines) * worst >= work + sum(setups))
        return worst

    def setup(self, pool: Pool, i: int, j: int) -> tuple[int, int]:
        k = pool.machines[0]
        return self.shop.setup(k, self.shop.machines[k].family if i == DEPOT else self.request.jobs[i].family, j)

    def hint(self, tasks: list[Task]) -> None:
        last: dict[int, int] = {}
        for task in sorted(tasks, key=lambda task: task.start):
            self.model.add_hint(self.timings[task.job].start, task.start)
            for pool in self.pools:
                if task.machine in pool.machines and task.job in pool.visits:
                    self.model.add_hint(pool.visits[task.job].chosen, True)
                    if pool.arcs:
                        self.model.add_hint(pool.arcs[last.get(task.machine, DEPOT), task.job], True)
                    last[task.machine] = task.job

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        times = {j: (solver.value(at.start), solver.value(at.end)) for j, at in enumerate(self.timings) if solver.value(at.runs)}
        schedule = Schedule([Task(j, 0, *times[j]) for j in times if self.shop.milestone(j)])
        schedule.rejected.extend(j for j in range(len(self.timings)) if j not in times)
        for pool in self.pools:
            if not pool.arcs:
                runs = [(*times[j], j) for j, visit in pool.visits.items() if solver.value(visit.chosen)]
                spread(schedule, runs, dict.fromkeys(pool.machines, 0))
                continue
            used = [pair for pair, arc in pool.arcs.items() if solver.value(arc)]
            following = dict(used)
            for machine, j in zip(pool.machines, [j for i, j in used if i == DEPOT], strict=False):
                while j != DEPOT:
                    schedule.tasks.append(Task(j, machine, *times[j]))
                    j = following.get(j, DEPOT)
        return schedule
