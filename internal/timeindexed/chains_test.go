package timeindexed

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// wantPath fails unless the path that walk visits has the dual's value on so many machines.
func wantPath(t *testing.T, s *Starts, multipliers []float64, value float64, walk func(visit func(int, int64))) {
	t.Helper()
	total, free := s.table.Set(multipliers, nil), s.layout.Origin
	walk(func(job int, end int64) {
		if end-s.problem.Jobs[job].Length < free {
			t.Fatalf("job %d ends at %d on a machine that is free from %d", job, end, free)
		}
		free = end
		total += int64(s.machines()) * (s.table.Scale(s.problem.Cost(job, end)) - s.table.Price[job])
	})
	if got := s.table.Float(total); got != value {
		t.Fatalf("the path gives %v, the labels %v", got, value)
	}
}

func wholeMultipliers(rng *rand.Rand, n int) []float64 {
	multipliers := make([]float64, n)
	for j := range multipliers {
		multipliers[j] = float64(rng.IntN(60))
	}
	return multipliers
}

func TestTwoThreadsFindTheShortestPathOfOne(t *testing.T) {
	tried := map[bool]int{}
	for seed := range uint64(500 * *long) {
		inst := modeltest.Random(seed, modeltest.Shape{MinJobs: 6, MaxJobs: 14, NoReleases: seed%2 == 0, Plain: seed%3 > 0})
		s := listStarts(t, firstNetwork(inst, nil))
		twoWay := starts.NewTwoWay(s.table)
		if twoWay == nil {
			continue
		}
		multipliers := wholeMultipliers(rand.New(rand.NewPCG(seed, 0)), s.n)
		got := twoWay.Evaluate(multipliers)
		if !math.IsInf(got, 1) {
			wantPath(t, s, multipliers, got, twoWay.Walk)
			tried[s.layout.Idle]++
		}
		if want := s.table.Evaluate(multipliers, nil); got != want {
			t.Fatalf("seed %d: got %v, want %v\n%s", seed, got, want, modeltest.Describe(inst))
		}
	}
	if min(tried[false], tried[true]) < 50 {
		t.Errorf("paths with and without idling: %v", tried)
	}
}

// pairwise returns the dual over the table's starts by testing every pair of neighbours.
func pairwise(s *Starts, multipliers []float64) float64 {
	table := s.table
	constant, rest := table.Set(multipliers, nil), make([][]int64, table.Slots()+1)
	for slot := table.Slots(); slot >= 0; slot-- {
		for _, arc := range table.At(slot) {
			end, best := slot+int(arc.Length), starts.Unreachable
			if end == table.Slots() {
				best = 0
			}
			for k, next := range table.At(end) {
				if s.canonical.MayAdjoin(int(arc.Job), int(next.Job), table.Time(end), table.Time(end+int(next.Length))) {
					best = min(best, rest[end][k])
				}
			}
			rest[slot] = append(rest[slot], best+arc.Cost-table.Price[arc.Job])
		}
	}
	return table.Float(constant + slices.Min(rest[0]))
}

func TestChainsAllowTheSamePairsAsTheRule(t *testing.T) {
	shape := modeltest.Shape{MinJobs: 8, MaxJobs: 25, MaxMachines: 1, NoReleases: true, Plain: true, Objectives: []model.Objective{model.WeightedTardiness}}
	fixed := 0
	for seed := range uint64(150 * *long) {
		inst, rng := modeltest.Random(seed, shape), rand.New(rand.NewPCG(seed, 0))
		stretch(inst, 1+int64(seed%2))
		s := listStarts(t, firstNetwork(inst, nil))
		for _, before := range s.canonical.Precedence.Before {
			clear(before) // the chains know nothing of it
		}
		c := NewChains(t.Context(), s)
		if c == nil {
			t.Fatalf("seed %d has no chains", seed)
		}
		for round := range 4 {
			multipliers := wholeMultipliers(rng, s.n)
			got := c.chains.Evaluate(multipliers, 1+round%2)
			wantPath(t, s, multipliers, got, c.chains.Walk)
			if want := pairwise(s, multipliers); got != want {
				t.Fatalf("seed %d, round %d: got %v, want %v\n%s", seed, round, got, want, modeltest.Describe(inst))
			}
			size := s.Size()
			if c.chains.Fix(multipliers, int64(got)+100); s.Size() < size {
				fixed++
			}
		}
	}
	if fixed < 100 {
		t.Errorf("fixing deleted starts only %d times", fixed)
	}
}
