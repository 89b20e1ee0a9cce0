package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/model"
)

// shortest is the time below which runs count as equally fast, in seconds.
const shortest = 0.001

// BestOfVariants replaces the methods named like cp-sat/cumulative and
// cp-sat/machines by one named cp-sat. On each instance it has the fastest
// proof, the best schedule and the best bound of any of them.
func (s Sample) BestOfVariants() Sample {
	merged := Sample{Bounds: s.Bounds}
	stem := func(name string) string {
		name, settings, _ := strings.Cut(name, " ")
		name, _, _ = strings.Cut(name, "/")
		return strings.TrimSpace(name + " " + settings)
	}
	for _, name := range s.Methods {
		if !slices.Contains(merged.Methods, stem(name)) {
			merged.Methods = append(merged.Methods, stem(name))
		}
	}
	for _, c := range s.Cases {
		runs := map[string]*experiment.Record{}
		for _, name := range slices.Sorted(maps.Keys(c.Runs)) {
			runs[stem(name)] = better(c.Runs[name], runs[stem(name)])
		}
		merged.Cases = append(merged.Cases, Case{c.Name, c.Labels, runs})
	}
	return merged
}

func better(a, b *experiment.Record) *experiment.Record {
	switch {
	case b == nil || a.Proven() && (!b.Proven() || a.Seconds < b.Seconds):
		return a
	case b.Proven() || a.Status.Broken():
		return b
	case b.Status.Broken():
		return a
	}
	best := *a
	if hasBetterSchedule(b, a) {
		best.Objective, best.Status = b.Objective, b.Status
	}
	if hasBetterBound(b, a) {
		best.LowerBound = b.LowerBound
	}
	return &best
}

func hasBetterSchedule(a, b *experiment.Record) bool {
	return a.Objective != "" && (b.Objective == "" || experiment.Compare(a.Objective, b.Objective) < 0)
}

func hasBetterBound(a, b *experiment.Record) bool {
	if a.LowerBound == "" || b.Status == experiment.Infeasible {
		return false
	}
	if b.LowerBound == "" && a.Labels["objective"] == string(model.MaxLateness) { // 0 is no bound on a lateness
		return true
	}
	return experiment.Compare(a.LowerBound, cmp.Or(b.LowerBound, "0")) > 0
}

// advantages says in which ways run a beat run b.
func advantages(a, b *experiment.Record) (ways []string) {
	switch {
	case a.Proven() && !b.Proven():
		ways = append(ways, "proof")
	case a.Proven() && max(a.Seconds, shortest) < b.Seconds:
		ways = append(ways, "faster")
	}
	if hasBetterSchedule(a, b) {
		ways = append(ways, "schedule")
	}
	if hasBetterBound(a, b) {
		ways = append(ways, "bound")
	}
	return ways
}

// Versus sets one method against each of the others, on the instances that both
// ran: a table of totals, the same by group, and every case that it lost.
func (s Sample) Versus(own string, by []string) ([]Table, error) {
	s = s.BestOfVariants()
	if !slices.Contains(s.Methods, own) || len(s.Methods) < 2 {
		return nil, fmt.Errorf("cannot set %s against other methods: the results hold %s", own, cmp.Or(strings.Join(s.Methods, ", "), "none"))
	}
	peers := slices.DeleteFunc(slices.Clone(s.Methods), func(name string) bool { return name == own })
	totals := s.duels(own, peers, nil)
	totals.Notes = []string{
		"A ratio is the geometric mean of the peer's time over " + own + "'s, so above 1 " + own + " is faster. " +
			"The first is over the instances that both proved; the second is over all, with a run that proved nothing counted at its time limit. " +
			"Times below a millisecond count as one. The last three columns count the instances on which the peer proved sooner or alone, " +
			"had the better schedule, and had the better bound.",
	}
	tables := []Table{totals}
	if len(by) > 0 {
		tables = append(tables, s.duels(own, peers, by))
	}
	return append(tables, s.losses(own, peers)), nil
}

func (s Sample) duels(own string, peers, by []string) Table {
	t := Table{Title: own + " against its peers"}
	if len(by) > 0 {
		t.Title += ", by " + strings.Join(by, ", ")
	}
	t.Text(append(slices.Clone(by), "peer")...)
	t.Numbers("instances", own+" proved", "peer proved", "ratio, both proved", "ratio, all", "peer faster", "peer schedule", "peer bound")
	ratio := func(c Case, run *experiment.Record) float64 {
		return max(shortest, SecondsToProof(c, run)) / max(shortest, SecondsToProof(c, c.Runs[own]))
	}
	for _, g := range s.GroupBy(by) {
		for _, peer := range peers {
			both := g.Where(func(c Case) bool { return c.Runs[own] != nil && c.Runs[peer] != nil })
			if len(both.Cases) == 0 {
				continue
			}
			wins := map[string]int{}
			for _, c := range both.Cases {
				for _, way := range advantages(c.Runs[peer], c.Runs[own]) {
					wins[way]++
				}
			}
			proved := both.Where(func(c Case) bool { return c.Runs[own].Proven() })
			t.Add(append(slices.Clone(g.Key), peer, strconv.Itoa(len(both.Cases)),
				strconv.Itoa(len(proved.Cases)), strconv.Itoa(both.Count(peer, (*experiment.Record).Proven)),
				Number(stat.GeometricMean(proved.Values(peer, IfProven(ratio)), nil), 3), Number(stat.GeometricMean(both.Values(peer, ratio), nil), 3),
				strconv.Itoa(wins["proof"]+wins["faster"]), strconv.Itoa(wins["schedule"]), strconv.Itoa(wins["bound"]))...)
		}
	}
	return t
}

func (s Sample) losses(own string, peers []string) Table {
	t := Table{Title: "Every case in which a peer beat " + own}
	t.Text("instance", "peer", "advantage")
	t.Numbers(own+" s", "peer s", own+" cost", "peer cost", own+" bound", "peer bound")
	cost := func(c experiment.Cost) string { return string(cmp.Or(c, "-")) }
	for _, peer := range peers {
		for _, c := range s.Cases {
			ours, theirs := c.Runs[own], c.Runs[peer]
			if ours == nil || theirs == nil {
				continue
			}
			if ways := advantages(theirs, ours); ways != nil {
				t.Add(c.Name, peer, strings.Join(ways, ", "), Number(ours.Seconds, 4), Number(theirs.Seconds, 4),
					cost(ours.Objective), cost(theirs.Objective), cost(ours.LowerBound), cost(theirs.LowerBound))
			}
		}
	}
	if len(t.Rows) == 0 {
		t.Notes = []string{"There is none."}
	}
	return t
}
