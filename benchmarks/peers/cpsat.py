"""OR-Tools CP-SAT as a peer of `takt bench`, for every objective and feature of takt but side constraints.

The model `cumulative` treats like machines as one resource and assigns them afterwards, so it has no symmetry. The
model `machines` gives each job an optional interval on each machine, and keeps the cumulative constraint as a redundant
one. Both have the same horizon as takt's own formulations, and start from the schedule of a dispatching rule.
"""

from __future__ import annotations

import argparse
import math
import time
from importlib.metadata import version

from ortools.sat.python import cp_model  # type: ignore[import-not-found, unused-ignore]

from cpsat_basic import FlowShop, Parallel
from cpsat_shop import ShopModel
from dispatch import dispatch
from protocol import Reply, Request, serve
from shop import Shop

SOLVER = f"OR-Tools {version('ortools')}"
HANDLES = (
    "unlike_machines", "setups", "calendars", "precedence", "resources", "pinned_starts", "setup_objective", "min_max_objectives",
)  # fmt: skip
# With fewer workers CP-SAT leaves out searches of its default portfolio. They share whatever cores there are.
PORTFOLIO = 8
STATUSES = {
    cp_model.OPTIMAL: "optimal",
    cp_model.FEASIBLE: "feasible",
    cp_model.INFEASIBLE: "infeasible",
    cp_model.UNKNOWN: "unknown",
}


def complete_hint(model: cp_model.CpModel, seconds: float) -> None:
    """Extend the hint to every variable, since CP-SAT soon gives up on a partial one. One that is infeasible stays as it is."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.stop_after_first_solution = True
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        model.proto.clear_solution_hint()
        for index, value in enumerate(solver.response_proto.solution):
            model.add_hint(model.get_int_var_from_proto_index(index), value)


def build(request: Request, per_machine: bool) -> FlowShop | Parallel | ShopModel:
    if request.objective == "Cmax":
        return FlowShop(request)
    return ShopModel(request, per_machine) if request.features else Parallel(request, per_machine)


def solve(request: Request, per_machine: bool, parameters: str = "") -> Reply:
    began, machines = time.perf_counter(), len(request.available)
    pools = len(Shop(request).classes()) if request.features else 1
    if per_machine and (request.objective == "Cmax" or pools == machines):
        return Reply("skipped", "with no choice among like machines, the two models are the same")
    built = build(request, per_machine)
    built.hint(dispatch(request))
    complete_hint(built.model, request.time_limit / 10)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, request.time_limit - (time.perf_counter() - began))
    solver.parameters.max_memory_in_mb = request.memory_limit >> 20
    solver.parameters.num_workers = max(PORTFOLIO, request.threads)
    solver.parameters.random_seed = request.seed % 2**31
    if not solver.parameters.merge_text_format(parameters):
        return Reply("failed", f"CP-SAT does not understand the parameters {parameters!r}")
    status = solver.solve(built.model)
    if status not in STATUSES:
        return Reply("failed", built.model.validate() or solver.status_name(status))
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    bounded = found or (status == cp_model.UNKNOWN and request.objective != "Lmax")  # its default of 0 is no bound on a lateness
    return Reply(
        STATUSES[status],
        schedule=built.schedule(solver) if found else None,
        lower_bound=math.ceil(solver.best_objective_bound - 1e-6) if bounded else None,
        nodes=solver.num_branches,
        seconds=time.perf_counter() - began,
        solver=SOLVER,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=["cumulative", "machines"])
    parser.add_argument("parameters", nargs="*", help="CP-SAT's own, such as num_workers:1 linearization_level:2")
    args = parser.parse_args()
    serve(lambda request: solve(request, args.model == "machines", " ".join(args.parameters)), HANDLES)
