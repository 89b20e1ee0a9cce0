"""A second checker of takt's certificates, which follows docs/reference/certificates.md and is meant for small instances.

    python3 verify.py INSTANCE.json PROOF [INSTANCE.json PROOF ...]

For each pair it prints the bound, "infeasible", "refused: CAUSE" or "malformed: CAUSE". It exits with 0, 3 or 2, as takt does.
"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Callable
from copy import copy
from functools import cache
from math import inf
from pathlib import Path
from typing import NamedTuple

from instance import Instance, Refused, require
from relaxation import Relaxation

NONE, WAITED = -1, -2
ARITY = {
    "takt-certificate": (1, 1), "bound": (1, 1), "infeasible": (0, 0), "scale": (1, 1), "order": (0, inf), "schedule": (0, 0),
    "run": (4, 4), "reject": (1, 1), "emmons": (0, 0), "prices": (1, inf), "expand": (0, 64), "fix": (0, inf), "pair": (0, 0),
    "remember": (1, 64), "branch": (2, 2), "assign": (2, 2), "enumerate": (0, 1), "close": (0, 0),
}  # fmt: skip
STEP = "emmons|prices|expand|fix|pair|remember|branch|assign|enumerate|close"
GRAMMAR = rf"takt-certificate (bound|infeasible) scale (order )?(schedule ((run|reject) )*)?(({STEP}) )*"


class Vertex(NamedTuple):
    time: int
    machine: int
    family: str | None
    last: int = NONE
    tags: tuple[frozenset[int], ...] = ()


class Edge(NamedTuple):
    head: Vertex
    job: int
    cost: int


SINK = Vertex(2**62, 0, None)


class Case:
    """A step replaces fields and never changes their contents, so that a shallow copy is a case of its own."""

    def __init__(self, problem: Relaxation) -> None:
        self.problem, self.skip, self.paired = problem, problem.skip, False
        self.sources: list[Vertex] = []
        self.edges: dict[Vertex, list[Edge]] = {}
        self.prices(1, [])

    def prices(self, width: int, prices: list[int]) -> None:
        require(width >= 1 and min(prices, default=0) >= 0, "a negative price or no width")
        p, machines = self.problem, self.problem.inst.machines

        def up_to(t: int) -> int:
            return sum(price * min(width, max(0, t - i * width)) for i, price in enumerate(prices))

        self.charge: Callable[[int, int], int] = lambda j, end: up_to(end) - up_to(end - p.shortest[j])
        self.multipliers: list[float] = []
        for j in p.jobs:
            first = max(p.release[j], min(m.ready for m in machines)) + p.shortest[j]
            last = min(p.deadline[j], p.horizons(0)[j] if p.one_class else max(first, p.due[j], width * len(prices) + p.shortest[j]))
            if p.precedes is not None:
                first, last = max(first, p.window(j)[0]), min(last, p.window(j)[1])
            self.multipliers.append(min([p.skip[j]] + [p.cost(j, end) + self.charge(j, end) for end in range(first, int(last) + 1)]))
        self.bound = sum(self.multipliers) - sum(width * sum(prices) - up_to(m.ready) for m in machines)
        self.refuted = self.bound > p.limit

    def grow(self, sources: list[Vertex], edges_of: Callable[[Vertex], list[Edge]]) -> None:
        edges: dict[Vertex, list[Edge]] = {SINK: []}
        waiting = list(sources)
        while waiting:
            if (v := waiting.pop()) not in edges:
                edges[v] = edges_of(v)
                waiting += [edge.head for edge in edges[v]]
        self.sources, self.edges = sources, edges

    def expand(self, jobs: list[int]) -> None:
        p, inst = self.problem, self.problem.inst
        horizons = {k: p.horizons(k) for k in p.class_of}
        waits = {k: p.waiting_times(k, max(ends, default=0)) for k, ends in horizons.items()}

        def edges_of(v: Vertex) -> list[Edge]:
            edges = [Edge(SINK, NONE, 0)] if p.may_stop(v.time) else []
            if later := [t for t in waits[v.machine] if t > v.time]:
                edges.append(Edge(v._replace(time=min(later)), NONE, 0))
            for j in p.jobs:
                end, cost = p.run(j, v.machine, v.family, v.time) or (0, 0)
                first, last = (1, horizons[v.machine][j]) if p.precedes is None else p.window(j, end)
                if max(1, first) <= end <= last and self.bound + cost + self.charge(j, end) - self.multipliers[j] <= p.limit:
                    edges.append(Edge(Vertex(end, v.machine, inst.jobs[j].get("family") if p.setups else None), j, cost))
            return edges

        self.grow([Vertex(m.ready, k, m.family if p.setups else None) for k, m in zip(p.class_of, inst.machines)], edges_of)
        self.remember(jobs)

    def remember(self, jobs: list[int]) -> None:
        require(len(set(jobs)) == len(jobs) and all(j in self.problem.jobs for j in jobs), "not distinct jobs")
        old, needed = self.edges, {j for j in jobs if len(self.sources) == 1 and self.skip[j] == inf}

        def edges_of(v: Vertex) -> list[Edge]:
            done, edges = v.tags[-1], []
            for e in old[v._replace(tags=v.tags[:-1])]:
                if e.head == SINK and needed <= done:
                    edges.append(e)
                elif e.head != SINK and e.job not in done:
                    edges.append(e._replace(head=e.head._replace(tags=(*e.head.tags, done | ({e.job} & set(jobs))))))
            return edges

        self.grow([v._replace(tags=(*v.tags, frozenset())) for v in self.sources], edges_of)
        self.fix()

    def may_follow(self, v: Vertex, e: Edge) -> bool:
        p, i, j, end = self.problem, v.last, e.job, e.head.time
        if j == NONE and i >= 0 and p.plain and p.waits:
            return p.pinned[i] or v.time == p.deadline[i] or p.cost(i, v.time + 1) >= p.cost(i, v.time)
        if j == NONE:
            return i != WAITED or e.head != SINK
        if i == WAITED:
            return not p.plain or (v.time > p.release[j] and p.cost(j, end - 1) > p.cost(j, end))
        return i == NONE or (i != j and not p.better_swapped(i, j, v.machine, v.time, end))

    def pair(self) -> None:
        require(not self.paired, "paired already")
        old, self.paired = self.edges, True

        def edges_of(v: Vertex) -> list[Edge]:
            edges = [e for e in old[v._replace(last=NONE)] if self.may_follow(v, e)]
            return [e if e.head == SINK else e._replace(head=e.head._replace(last=WAITED if e.job == NONE else e.job)) for e in edges]

        self.grow(self.sources, edges_of)
        self.fix()

    def length(self, e: Edge) -> float:
        return e.cost - (0 if e.job == NONE else self.multipliers[e.job])

    def moves(self, v: Vertex, barred: int) -> list[tuple[Edge, int]]:
        """The edges that a path may take, each with the job that it may not run next."""
        return [(e, v.last if self.paired else e.job) for e in self.edges[v] if e.job == NONE or e.job != barred]

    def onwards(self) -> Callable[[Vertex, int], float]:
        @cache
        def shortest(v: Vertex, barred: int) -> float:
            return min((self.length(e) + shortest(e.head, bars) for e, bars in self.moves(v, barred)), default=0 if v == SINK else inf)

        return shortest

    def fix(self) -> None:
        shortest = self.onwards()
        bound = sum(map(min, self.multipliers, self.skip)) + sum(shortest(v, NONE) for v in self.sources)
        self.refuted = bound > self.problem.limit
        if self.refuted:
            return
        reached: dict[Vertex, dict[int, float]] = {v: {NONE: bound - shortest(v, NONE)} for v in self.sources}
        kept: dict[Vertex, set[Edge]] = {v: set() for v in self.edges}
        for v in sorted(self.edges, key=lambda v: v.time):
            for barred, before in reached.get(v, {}).items():
                for e, bars in self.moves(v, barred):
                    if before + self.length(e) + shortest(e.head, bars) <= self.problem.limit:
                        kept[v].add(e)
                        labels = reached.setdefault(e.head, {})
                        labels[bars] = min(labels.get(bars, inf), before + self.length(e))
        self.edges = {v: list(edges) for v, edges in kept.items()}

    def split(self, j: int, meets: Callable[[Vertex], bool]) -> list[Case]:
        require(j in self.problem.jobs, "no such job")
        below, top = copy(self), copy(self)
        top.skip = [inf if i == j else skip for i, skip in enumerate(self.skip)]
        for side in (below, top):
            side.edges = {v: [e for e in edges if e.job != j or meets(e.head) == (side is top)] for v, edges in self.edges.items()}
        return [below, top]

    def enumerate(self) -> None:
        """Sets, without the rule on strictly cheaper partial schedules, which only saves time."""
        shortest, p = self.onwards(), self.problem
        least: dict[tuple[frozenset[int], tuple[Vertex, ...]], int] = {}
        waiting: list[tuple[frozenset[int], list[Vertex], int]] = [(frozenset(), self.sources, 0)]
        while waiting:
            done, vertices, cost = waiting.pop()
            first, *others = key = tuple(sorted(vertices, key=lambda v: (v.time, repr(v))))
            rest = [j for j in p.jobs if j not in done]
            bound = cost + sum(min(self.multipliers[j], self.skip[j]) for j in rest) + sum(shortest(v, NONE) for v in key)
            if bound <= p.limit and cost < least.get((done, key), inf):
                least[done, key] = cost
                require(first != SINK or cost + sum(self.skip[j] for j in rest) > p.limit, "a schedule beats the bound")
                waiting += [((done | {e.job}) - {NONE}, [e.head, *others], cost + e.cost) for e in self.edges[first] if e.job not in done]
        self.refuted = True

    def apply(self, word: str, numbers: list[int]) -> list[Case]:
        """The cases that take this one's place, the top one last."""
        if word == "close":
            require(self.refuted, "the case is not refuted")
            return []
        if self.refuted:
            return [self, self] if word in ("branch", "assign") else [self]
        require((word in ("emmons", "prices", "expand")) != bool(self.edges), "a step at the wrong time")
        indices, classes = [number - 1 for number in numbers], self.problem.class_of
        if word == "branch":
            return self.split(indices[0], lambda v: v.time <= numbers[1])
        if word == "assign":
            require(0 <= indices[1] < len(classes), "no such machine")
            return self.split(indices[0], lambda v: v.machine == classes[indices[1]])
        if word == "fix":
            require(len(numbers) == len(self.skip), "not a multiplier for each job")
            self.multipliers = list(numbers)
        steps: dict[str, Callable[[], None]] = {
            "emmons": self.problem.emmons, "prices": lambda: self.prices(numbers[0], numbers[1:]), "expand": lambda: self.expand(indices),
            "fix": self.fix, "pair": self.pair, "remember": lambda: self.remember(indices), "enumerate": self.enumerate,
        }  # fmt: skip
        steps[word]()
        return [self]


def parse(text: str) -> list[tuple[str, list[int]]]:
    lines = [(words[0], [int(word) for word in words[1:]]) for words in map(str.split, text.split("\n")) if words]
    if not re.fullmatch(GRAMMAR, "".join(word + " " for word, _ in lines)):
        raise ValueError("the lines are unknown or out of order")
    for word, numbers in lines:
        if not ARITY[word][0] <= len(numbers) <= ARITY[word][1] or any(abs(number) > 2**60 for number in numbers):
            raise ValueError(f"wrong numbers after {word}")
    if lines[0][1] != [1] or lines[2][1][0] < 1:
        raise ValueError("another version, or no positive scale")
    return lines


def verify(inst: Instance, lines: list[tuple[str, list[int]]]) -> int | None:
    """The bound, or None if the instance is infeasible."""
    head = dict(lines)
    bound = head["bound"][0] if "bound" in head else None
    if "schedule" in head:
        runs = [(n[0] - 1, n[1] - 1, n[2], n[3]) for word, n in lines if word == "run"]
        cost = inst.price(runs, [n[0] - 1 for word, n in lines if word == "reject"])
        require(bound is not None and cost >= bound, "the schedule beats the bound")
    steps = [line for line in lines if re.fullmatch(STEP, line[0])]
    if inst.objective == "Cmax":
        jobs = inst.operations() or [(0, 0, 0)]
        machines = [sum(job[k] for job in jobs) + min(sum(job) - job[k] for job in jobs) for k in (0, 2)]
        require(bound is not None and bound <= max(machines + [sum(job) for job in jobs]), "above the flow shop's bound")
        stack = [Case(Relaxation(Instance({"objective": "C", "machines": 1, "jobs": []}), 0, 1, []))]  # one that is refuted
    else:
        stack = [Case(Relaxation(inst, bound, head["scale"][0], [j - 1 for j in head.get("order", [])]))]
    for word, numbers in steps:
        require(stack, "no case is open")
        stack += stack.pop().apply(word, numbers)
    require(not stack, "a case is left open")
    return bound


def main(paths: list[str]) -> int:
    if not paths or len(paths) % 2:
        print(__doc__, file=sys.stderr)
        return 2
    sys.setrecursionlimit(100_000)
    code = 0
    for instance, proof in zip(paths[::2], paths[1::2]):
        try:
            inst, lines = Instance(json.loads(Path(instance).read_text("utf-8"))), parse(Path(proof).read_text("utf-8-sig"))
        except (OSError, ValueError, KeyError) as error:
            print(f"malformed: {error}")
            code = 2
            continue
        try:
            bound = verify(inst, lines)
            print("infeasible" if bound is None else bound)
        except Refused as error:
            print(f"refused: {error}")
            code = code or 3
    return code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
