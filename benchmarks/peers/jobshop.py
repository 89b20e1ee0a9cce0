"""PyJobShop as a peer of `takt bench`, on CP-SAT's default portfolio. It refuses, with the reason, what it cannot state exactly."""

from __future__ import annotations

import math
import time
from importlib.metadata import version
from typing import Any

import pyjobshop  # type: ignore[import-not-found, import-untyped, unused-ignore]

from protocol import Reply, Request, Schedule, Task, serve
from shop import Shop, spread

HANDLES = ("unlike_machines", "setups", "calendars", "precedence", "resources", "pinned_starts", "min_max_objectives")
PORTFOLIO = 8
OBJECTIVES = {
    "C": "total_flow_time", "wC": "total_flow_time", "T": "total_tardiness", "wT": "total_tardiness",
    "U": "tardy_jobs", "wU": "tardy_jobs", "Cmax": "makespan", "makespan": "makespan",
}  # fmt: skip
STATUSES = {"Optimal": "optimal", "Feasible": "feasible", "Infeasible": "infeasible"}


def misfit(request: Request) -> str:
    """Why PyJobShop would answer another question, or nothing."""
    shop, jobs, setups = Shop(request), request.jobs, "setups" in request.features
    lengths = [[shop.length(j, k) for k in range(len(shop.machines))] for j in range(len(jobs))]
    placeholders = any(request.available) or any(resource.changes for resource in request.resources)
    reasons = {
        f"does not have the objective {request.objective} with takt's weights": request.objective not in OBJECTIVES,
        "does not price rejection": any(job.reject_cost is not None for job in jobs),
        "does not handle --no-idle": request.no_idle,
        "needs jobs, each with a machine and a positive length": not jobs
        or not all(map(any, lengths))
        or (request.objective == "Cmax" and not all(job.processing_b for job in jobs)),
        "lets set-ups run during breaks": setups and "calendars" in request.features,
        "does not hold tools during set-ups": setups and any(resource.tool for resource in request.resources),
        "does not price each set-up": setups and not shop.min_max and (shop.setup_weight > 0 or any(s.cost for s in request.setups)),
        "would count ready times and changes of capacity in the makespan": placeholders and request.objective == "makespan",
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


class Translation:
    """A request as a PyJobShop model, whose objective is takt's less a constant."""

    def __init__(self, request: Request) -> None:
        self.request, self.shop, self.model = request, Shop(request), pyjobshop.Model()
        self.constant = 0
        self.tasks: list[Any] = []  # the model's first tasks; any others stand for time that is not to be had
        self.pool_of_mode: list[list[int]] = []
        self.owners: list[int] = []
        if request.objective == "Cmax":
            self.flow_shop()
        else:
            self.parallel()
        self.model.set_objective(**{"weight_" + OBJECTIVES[request.objective]: 1})

    def add_task(self, j: int, **options: Any) -> Any:
        self.tasks.append(self.model.add_task(latest_end=self.request.horizon, **options))
        self.owners.append(j)
        return self.tasks[-1]

    def flow_shop(self) -> None:
        machines = [self.model.add_machine(), self.model.add_machine()]
        for j, job in enumerate(self.request.jobs):
            for k, length in enumerate((job.processing, job.processing_b)):
                self.model.add_mode(self.add_task(j), machines[k], length)
                self.pool_of_mode.append([k])
            self.model.add_end_before_start(self.tasks[-2], self.tasks[-1], job.transport)

    def add_job(self, j: int) -> Any:
        """PyJobShop has no due date below 0, and counts flow time from a release that is here 0."""
        job = self.request.jobs[j]
        if self.request.objective in ("T", "wT"):
            self.constant += job.weight * max(0, -job.due)
        return self.model.add_job(weight=job.weight, due_date=max(0, job.due))

    def parallel(self) -> None:
        model, request, shop = self.model, self.request, self.shop
        sequenced = "setups" in request.features
        pools = [[k] for k in range(len(shop.machines))] if sequenced else shop.classes()
        breaks = [[(stop.start, stop.end) for stop in shop.calendars[pool[0]].breaks] for pool in pools]
        machines = [
            model.add_machine(breaks=stops) if len(pool) == 1 else model.add_renewable(len(pool), breaks=stops)
            for pool, stops in zip(pools, breaks, strict=True)
        ]
        resources = [model.add_renewable(resource.greatest()) for resource in request.resources]
        for j, job in enumerate(request.jobs):
            task = self.add_task(j, job=self.add_job(j), allow_breaks=not job.no_pause and "calendars" in request.features)
            for pool, machine in zip(pools, machines, strict=True):
                if length := shop.length(j, pool[0]):
                    needed = [machine, *(resources[need.resource] for need in job.needs)]
                    model.add_mode(task, needed, length, [int(len(pool) > 1), *(need.amount for need in job.needs)])
                    self.pool_of_mode.append(pool)
        origin = self.placeholder(model.add_renewable(0), 0, 0, 0)
        for task, job in zip(self.tasks, request.jobs, strict=True):
            model.add_start_before_start(origin, task, job.release)
            if job.pinned_start is not None:
                model.add_start_at_start(origin, task, job.pinned_start)
            if job.deadline is not None:
                model.add_end_before_start(task, origin, -job.deadline)
            for before in job.after:
                model.add_end_before_start(self.tasks[before.job], task, before.wait)
        for resource, renewable in zip(request.resources, resources, strict=True):
            for start, end, lacking in resource.shortfalls(request.horizon):
                self.placeholder(renewable, start, end, lacking)
        for pool, machine in zip(pools, machines, strict=True):
            self.begin(pool, machine, sequenced)

    def placeholder(self, resource: Any, start: int, end: int, demand: int) -> Any:
        task = self.model.add_task(earliest_start=start, latest_start=start)
        self.model.add_mode(task, resource, end - start, demand)
        return task

    def begin(self, pool: list[int], machine: Any, sequenced: bool) -> None:
        """Keep the machines until they are ready, and list the set-ups from then on."""
        k, shop = pool[0], self.shop
        calendar, ready, first = shop.calendars[k], self.request.available[k], None
        for span in calendar.spans:
            if span.start < ready or (sequenced and span.start == 0):
                first = self.placeholder(machine, span.start, min(span.end, ready), len(pool) if len(pool) > 1 else 0)
        own = [j for j in range(len(self.tasks)) if shop.length(j, k)] if sequenced else []
        for source, family in [(first, shop.machines[k].family), *((self.tasks[i], shop.jobs[i].family) for i in own)]:
            for j in own:
                if source is not self.tasks[j] and (setup := shop.setup(k, family, j)[0]):
                    self.model.add_setup_time(machine, source, self.tasks[j], setup)

    def schedule(self, solution: Any) -> Schedule:
        runs: dict[tuple[int, ...], list[tuple[int, int, int]]] = {}
        for j, task in zip(self.owners, solution.tasks, strict=False):
            runs.setdefault(tuple(self.pool_of_mode[task.mode]), []).append((task.start, task.end, j))
        schedule = Schedule(list[Task]())
        for pool, own in runs.items():
            spread(schedule, own, dict.fromkeys(pool, 0))
        return schedule


def solve(request: Request) -> Reply:
    began = time.perf_counter()
    if reason := misfit(request):
        return Reply("skipped", reason)
    built = Translation(request)
    left = max(0.0, request.time_limit - (time.perf_counter() - began))
    result = built.model.solve(time_limit=left, display=False, num_workers=max(PORTFOLIO, request.threads), random_seed=request.seed % 2**31)
    status = STATUSES.get(result.status.value, "unknown")
    found = status in ("optimal", "feasible")
    return Reply(
        status,
        schedule=built.schedule(result.best) if found else None,
        lower_bound=math.ceil(result.lower_bound - 1e-6) + built.constant if found else None,
        seconds=time.perf_counter() - began,
        solver=f"PyJobShop {version('pyjobshop')} on OR-Tools {version('ortools')}",
    )


if __name__ == "__main__":
    serve(solve, HANDLES)
