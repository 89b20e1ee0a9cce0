from dataclasses import replace

import pytest  # type: ignore[import-not-found, unused-ignore]

import cpsat
import sips
from dispatch import dispatch
from protocol import Interval, Job, Machine, Predecessor, Request, Setup, Task, answer

JOBS = [Job(1, due=5, weight=3, earliness_weight=1), Job(2, due=2, weight=2, earliness_weight=1), Job(3, due=2, weight=1)]
BASE = Request("wC", [0], False, 20, JOBS, time_limit=10, memory_limit=1 << 30, threads=1, seed=0)


@pytest.mark.parametrize(
    ("changes", "optimum"),
    [
        ({}, 3 * 1 + 2 * 3 + 1 * 6),
        ({"available": [0, 0]}, 3 * 1 + 2 * 2 + 1 * 4),
        ({"available": [0, 2]}, 3 * 1 + 2 * 3 + 1 * 5),
        ({"objective": "wT"}, 1 * 4),
        ({"objective": "wU"}, 1),
        ({"objective": "ET", "jobs": JOBS[:2]}, 0),
        ({"objective": "ET", "jobs": JOBS[:2], "no_idle": True}, 1 * 2),
        ({"jobs": [JOBS[0], Job(2, deadline=1, reject_cost=7)]}, 3 * 1 + 7),
        ({"objective": "Cmax", "available": [0, 0], "jobs": [Job(1, transport=3, processing_b=1), Job(1, processing_b=1)]}, 5),
    ],
)
def test_both_models_prove_the_optimum(changes, optimum):
    request = replace(BASE, **changes)
    replies = [cpsat.solve(request, per_machine) for per_machine in (False, True)]
    assert {(reply.status, reply.lower_bound) for reply in replies if reply.status != "skipped"} == {("optimal", optimum)}


def test_a_tentative_bound_of_sips_does_not_count():
    output = "[ 1] LB=  11.2500 UB=16\n[ 2] LB=14.5000, tentative UB=15, true UB=16\n Best solution: 16\nf=16\n1,0,2\n"
    reply = sips.read_output(output, BASE, idling=False)
    assert (reply.status, reply.objective, reply.lower_bound) == ("feasible", 16, 12)
    assert reply.schedule.tasks == [Task(1, 0, 0, 2), Task(0, 0, 2, 3), Task(2, 0, 3, 6)]


def test_sips_is_not_asked_what_it_cannot_answer():
    waiting = replace(BASE, objective="ET")
    assert sips.misfit(waiting, idling=False)
    assert not sips.misfit(waiting, idling=True)
    assert sips.misfit(replace(waiting, no_idle=True), idling=True)
    assert sips.misfit(replace(BASE, available=[0, 0]), idling=False)


def test_a_feature_is_refused_by_name():
    reply = answer({"version": 2, "features": ["setups", "side_constraints"]}, lambda _: None, cpsat.HANDLES)
    assert (reply.status, reply.reason) == ("skipped", "does not handle side_constraints")


def test_the_hint_keeps_set_ups_breaks_and_precedence():
    # Job 0 is set up until 2 and pauses from 3 to 5, so it ends at 6. Job 1 waits until 7, by when it is set up.
    request = replace(
        BASE,
        jobs=[Job(2, family="red"), Job(3, family="white", after=[Predecessor(0, 1)])],
        features=["setups", "calendars", "precedence"],
        machine_details=[Machine(breaks=[Interval(3, 5)])],
        setups=[Setup("", "red", 2), Setup("red", "white", 1)],
    )
    assert dispatch(request) == [Task(0, 0, 2, 6), Task(1, 0, 7, 10)]
    built = cpsat.build(request, per_machine=False)
    built.hint(dispatch(request))
    cpsat.complete_hint(built.model, 60)
    assert len(built.model.proto.solution_hint.vars) == len(built.model.proto.variables)
