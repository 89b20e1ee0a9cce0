"""A job's cost in a CP-SAT model."""

from __future__ import annotations

from ortools.sat.python import cp_model  # type: ignore[import-not-found, unused-ignore]

from protocol import Job, Request


def job_cost(
    model: cp_model.CpModel, request: Request, job: Job, end: cp_model.LinearExpr, runs: cp_model.IntVar | None
) -> cp_model.LinearExprT:
    """What the job adds to a sum objective. It must run if runs is None."""

    def positive_part(amount: cp_model.LinearExpr) -> cp_model.IntVar:
        part = model.new_int_var(0, request.horizon + abs(job.due), "")
        if runs is None:
            model.add_max_equality(part, [amount, 0])
        else:
            model.add(part >= amount).only_enforce_if(runs)
        return part

    cost: cp_model.LinearExpr | int = 0
    if request.objective in ("U", "wU"):
        late = model.new_bool_var("")
        model.add(end <= job.due).only_enforce_if([~late] if runs is None else [~late, runs])
        cost = job.weight * late
    elif request.objective in ("C", "wC"):
        cost = job.weight * (end if runs is None else positive_part(end))
    elif request.objective != "setup":
        cost = job.weight * positive_part(end - job.due)
        if request.objective == "ET":
            cost += job.earliness_weight * positive_part(job.due - end)
    if runs is not None and job.reject_cost is not None:
        cost += job.reject_cost * (1 - runs)
    return cost
