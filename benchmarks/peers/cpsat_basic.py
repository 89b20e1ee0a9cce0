"""CP-SAT models of the problems without features: a sum of costs on identical machines, and the flow shop."""

from __future__ import annotations

from dataclasses import dataclass

from ortools.sat.python import cp_model  # type: ignore[import-not-found, unused-ignore]

from cpsat_costs import job_cost
from protocol import Job, Request, Schedule, Task
from shop import spread


@dataclass(frozen=True)
class Operation:
    job: int
    start: cp_model.IntVar
    length: int
    runs: cp_model.IntVar | None = None  # None if it must

    def interval(self, model: cp_model.CpModel) -> cp_model.IntervalVar:
        if self.runs is None:
            return model.new_fixed_size_interval_var(self.start, self.length, "")
        return model.new_optional_fixed_size_interval_var(self.start, self.length, self.runs, "")

    def condition(self) -> list[cp_model.IntVar]:
        return [] if self.runs is None else [self.runs]


class FlowShop:
    """The two-machine flow shop with transport times."""

    def __init__(self, request: Request) -> None:
        self.model = model = cp_model.CpModel()
        self.stages: tuple[list[Operation], list[Operation]] = ([], [])
        makespan = model.new_int_var(0, request.horizon, "")
        for j, job in enumerate(request.jobs):
            first, second = (model.new_int_var(0, request.horizon, "") for _ in self.stages)
            model.add(second >= first + job.processing + job.transport)
            model.add(makespan >= second + job.processing_b)
            self.stages[0].append(Operation(j, first, job.processing))
            self.stages[1].append(Operation(j, second, job.processing_b))
        for stage in self.stages:
            model.add_no_overlap(op.interval(model) for op in stage if op.length > 0)
        model.minimize(makespan)

    def hint(self, tasks: list[Task]) -> None:
        for task in tasks:
            self.model.add_hint(self.stages[task.machine][task.job].start, task.start)

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        starts = [(op, machine, solver.value(op.start)) for machine, stage in enumerate(self.stages) for op in stage]
        return Schedule([Task(op.job, machine, start, start + op.length) for op, machine, start in starts])


class Parallel:
    """A sum of job costs on identical machines.

    Where only being late counts, a job that may be late is an optional interval that ends by its due date. If it is
    left out, it runs after all the others or is rejected, whichever costs less.
    """

    def __init__(self, request: Request, per_machine: bool) -> None:
        self.model, self.request = cp_model.CpModel(), request
        self.operations = [self.operation(j, job) for j, job in enumerate(request.jobs)]
        busy = [op for op in self.operations if op.length > 0]
        self.share_machines(busy)
        if per_machine:
            self.choose_machines(busy)
        if request.no_idle:  # jobs that do not overlap and all end by then leave no gap
            work = sum(op.length if op.runs is None else op.length * op.runs for op in busy)
            for op in busy:
                self.model.add(op.start + op.length <= request.available[0] + work).only_enforce_if(op.condition())
        self.model.minimize(sum(self.cost(op) for op in self.operations))

    def may_go_last(self, job: Job) -> bool:
        return self.request.objective in ("U", "wU") and job.deadline is None and not self.request.no_idle

    def operation(self, j: int, job: Job) -> Operation:
        first = max(job.release, min(self.request.available)) if job.processing > 0 else job.release
        latest = job.due if self.may_go_last(job) else job.deadline
        last = min(self.request.horizon, self.request.horizon if latest is None else latest) - job.processing
        runs = self.model.new_bool_var("") if job.reject_cost is not None or self.may_go_last(job) else None
        op = Operation(j, self.model.new_int_var(first, max(first, last), ""), job.processing, runs)
        if last < first:
            self.model.add_bool_or([~literal for literal in op.condition()])
        return op

    def share_machines(self, busy: list[Operation]) -> None:
        intervals = [op.interval(self.model) for op in busy]
        if len(self.request.available) == 1:
            self.model.add_no_overlap(intervals)
            return
        intervals += [self.model.new_fixed_size_interval_var(0, ready, "") for ready in self.request.available if ready > 0]
        self.model.add_cumulative(intervals, [1] * len(intervals), len(self.request.available))

    def choose_machines(self, busy: list[Operation]) -> None:
        available = self.request.available
        alike = len(set(available)) == 1
        loads: list[list[cp_model.IntervalVar]] = [[] for _ in available]
        for rank, op in enumerate(sorted(busy, key=lambda op: -op.length)):
            choices = [self.model.new_bool_var("") for _ in (available[: rank + 1] if alike else available)]
            self.model.add_exactly_one([*choices, *(~literal for literal in op.condition())])
            for machine, chosen in enumerate(choices):
                loads[machine].append(Operation(op.job, op.start, op.length, chosen).interval(self.model))
                if not alike:
                    self.model.add(op.start >= available[machine]).only_enforce_if(chosen)
        for load in loads:
            self.model.add_no_overlap(load)

    def cost(self, op: Operation) -> cp_model.LinearExprT:
        job = self.request.jobs[op.job]
        if self.may_go_last(job) and op.runs is not None:
            return min(job.weight, job.weight if job.reject_cost is None else job.reject_cost) * (1 - op.runs)
        return job_cost(self.model, self.request, job, op.start + op.length, op.runs)

    def hint(self, tasks: list[Task]) -> None:
        for task in tasks:
            op, job = self.operations[task.job], self.request.jobs[task.job]
            runs = not self.may_go_last(job) or task.end <= job.due
            if runs:
                self.model.add_hint(op.start, task.start)
            if op.runs is not None:
                self.model.add_hint(op.runs, runs)

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        schedule, free = Schedule([]), dict(enumerate(self.request.available))
        left_out = {op.job for op in self.operations if op.runs is not None and not solver.value(op.runs)}
        starts = [(solver.value(op.start), op) for op in self.operations if op.job not in left_out]
        spread(schedule, [(start, start + op.length, op.job) for start, op in starts], free)
        for j in sorted(left_out):
            job = self.request.jobs[j]
            if self.may_go_last(job) and (job.reject_cost is None or job.weight < job.reject_cost):
                start = max(job.release, min(free.values()))
                spread(schedule, [(start, start + job.processing, j)], free)
            else:
                schedule.rejected.append(j)
        return schedule
