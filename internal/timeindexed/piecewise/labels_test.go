package piecewise

import (
	"math/rand/v2"
	"testing"
)

const horizon = 60

func randomGraph(rng *rand.Rand) (g *Graph, prices []int64) {
	g = &Graph{Jobs: make([]Job, 2+rng.IntN(4))}
	for j := range g.Jobs {
		g.Jobs[j] = Job{Length: 1 + rng.Int64N(12), Due: rng.Int64N(horizon), Early: 4 * rng.Int64N(3), Late: 4 * rng.Int64N(4)}
		prices = append(prices, rng.Int64N(300))
	}
	var arcs []Arc
	for from := range g.Stop() {
		for to := range g.Stop() + 1 {
			for t := rng.Int64N(horizon) - horizon/2; from != to && to != g.Start() && t < horizon; t += 2 + rng.Int64N(horizon) {
				first := max(0, t)
				t = min(horizon, first+rng.Int64N(horizon))
				arcs = append(arcs, Arc{from, to, first, t})
			}
		}
	}
	return NewGraph(g.Jobs, arcs), prices
}

// A table is the same recursion with an entry for each unit of time.
type table struct {
	*Graph
	prices []int64
	known  map[[2]int64]int64
}

// step returns when node v, begun at t, ends at the earliest, and what it costs.
func (d *table) step(v int32, t int64) (end, cost int64) {
	switch v {
	case d.Start():
		return t, 0
	case d.Idle():
		return t + 1, 0
	}
	job := d.Jobs[v]
	end = t + job.Length
	return end, job.Early*max(0, job.Due-end) + job.Late*max(0, end-job.Due) - d.prices[v]
}

func (d *table) rest(v int32, t int64) int64 {
	key := [2]int64{int64(v), t}
	if value, ok := d.known[key]; ok || v == d.Stop() {
		return value
	}
	best := Never
	end, cost := d.step(v, t)
	for _, a := range d.Leaving(v) {
		for s := max(end, a.First); s <= a.Last && (s == end || v == d.Idle()); s++ {
			if rest := d.rest(a.To, s); rest < Never {
				best = min(best, cost+rest)
			}
		}
	}
	d.known[key] = best
	return best
}

// pathsWithin calls use for each arc and time on a path from node v at t that costs at most limit.
func (d *table) pathsWithin(v int32, t, limit int64, seen map[[2]int64]int64, use func(Arc)) {
	if most, ok := seen[[2]int64{int64(v), t}]; v == d.Stop() || (ok && most >= limit) {
		return
	}
	seen[[2]int64{int64(v), t}] = limit
	end, cost := d.step(v, t)
	for _, a := range d.Leaving(v) {
		for s := max(end, a.First); s <= a.Last && (s == end || v == d.Idle()); s++ {
			if d.rest(a.To, s) <= limit-cost {
				use(Arc{v, a.To, s, s})
				d.pathsWithin(a.To, s, limit-cost, seen, use)
			}
		}
	}
}

func TestLabelsAndFixingAgreeWithATable(t *testing.T) {
	count := uint64(300)
	if testing.Short() {
		count = 60
	}
	var labels Labels
	var lowered, shrunk uint64
	for seed := range count {
		rng := rand.New(rand.NewPCG(seed, 0))
		g, prices := randomGraph(rng)
		d, tolerance := &table{g, prices, map[[2]int64]int64{}}, int64(seed%2)*rng.Int64N(40)
		if !labels.Label(t.Context(), g, prices, tolerance, 1<<20) {
			t.Fatal("no labels")
		}
		for v := range g.Idle() + 1 {
			for start := range int64(horizon) {
				got, want := labels.Rest[v].At(start), d.rest(v, start)
				if got > want || (got == Never) != (want == Never) || got < want-tolerance*horizon {
					t.Fatalf("seed %d: node %d at %d has %d, want %d", seed, v, start, got, want)
				} else if got < want {
					lowered++
				}
			}
		}
		var cost int64
		bound, want := labels.Follow(0, func(j int32, end int64) {
			_, own := d.step(j, end-g.Jobs[j].Length)
			cost += own
		}), d.rest(g.Start(), 0)
		if want == Never {
			continue
		}
		if bound > want || cost < want || (tolerance == 0 && cost != bound) {
			t.Fatalf("seed %d: the bound is %d and the path costs %d, want %d", seed, bound, cost, want)
		}
		slack := want - bound + rng.Int64N(40)
		fixed := labels.Fix(t.Context(), Fixing{Ready: []int64{0}, Slack: slack, Cell: rng.Int64N(6), Margin: rng.Int64N(2), MaxPieces: 1 << 20})
		if len(fixed.Arcs) < len(g.Arcs) {
			shrunk++
		}
		d.pathsWithin(g.Start(), 0, bound+slack, map[[2]int64]int64{}, func(used Arc) {
			for _, a := range fixed.Leaving(used.From) {
				if a.To == used.To && a.First <= used.First && used.First <= a.Last {
					return
				}
			}
			t.Fatalf("seed %d: fixing lost %v", seed, used)
		})
	}
	if lowered < count || shrunk < count/3 {
		t.Errorf("of %d graphs %d shrank, and %d labels were lowered", count, shrunk, lowered)
	}
}
