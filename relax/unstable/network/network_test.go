package network_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax/unstable/network"
)

// solve is a program written against the release: it returns the least cost below the network's cutoff, or Infinity.
func solve(t *testing.T, inst *model.Instance, net *network.Network, depth int, branched *int) int64 {
	t.Helper()
	best := model.Infinity
	if net.Closed() {
		return best
	}
	splits := net.Splits()
	if depth == 0 || len(splits) == 0 {
		sweep := net.Sweep(t.Context(), network.Beam{Direction: network.Direction(len(inst.Jobs) % 2), Width: 10_000, Cutoff: net.Cutoff(), Threads: 2, Rivals: 1})
		if !net.Closed() || sweep.Cramped || sweep.Bound != net.Cutoff() || net.Bytes() <= 0 || net.WorkBytes() <= 0 {
			t.Fatalf("%+v leaves %d..%d", sweep, net.Bound(), net.Cutoff())
		}
		if sweep.Schedule != nil {
			best, _ = model.Check(inst, sweep.Schedule)
		}
		return best
	}
	for split, trial := range net.Try(t.Context(), splits[:1], 3, func() int { return 2 }) {
		if *branched++; split != splits[0] || max(trial.Values[0], trial.Values[1]) > float64(net.Cutoff()) {
			t.Fatalf("tried %v, not %v, for %v", split, splits[0], trial.Values)
		}
		for _, side := range trial.Branch(2) {
			side.Cut(best)
			best = min(best, solve(t, inst, side, depth-1, branched))
		}
	}
	return best
}

func TestAProgramOfTheReleaseStillFindsTheOptimum(t *testing.T) {
	var branched, refined, observed int
	for seed := range uint64(200) {
		inst := modeltest.Random(seed, modeltest.Shape{})
		optimum, net := modeltest.Optimum(inst), network.New(inst, nil, 1<<30)
		net.Cut(optimum + 5)
		effort := network.Effort{MaxIterations: 3, Observe: func(int, float64) { observed++ }}
		net.Tighten(t.Context(), effort)
		if net.Refine() {
			refined++
		}
		multipliers := net.Multipliers()
		for j := range multipliers {
			multipliers[j]++
		}
		if net.SetMultipliers(multipliers); !slices.Equal(net.Multipliers(), multipliers) || len(net.Ends()) != len(inst.Jobs) {
			t.Fatal("the multipliers or ends are lost")
		}
		size := net.Size()
		if err := net.Expand(t.Context()); err != nil || net.Size() > size || net.Refine() {
			t.Fatalf("%v starts became %v: %v", size, net.Size(), err)
		}
		net.Tighten(t.Context(), effort)
		narrowed, paired := net.Narrowed(), net.Pair(t.Context(), model.Infinity, math.MaxInt32, 1)
		paired.Tighten(t.Context(), effort)
		if got := solve(t, inst, paired, 2, &branched); got != optimum || modeltest.Optimum(narrowed) != optimum {
			t.Fatalf("found %d, want %d\n%s", got, optimum, modeltest.Describe(inst))
		}
	}
	if branched == 0 || refined == 0 || observed == 0 {
		t.Errorf("branched %d times, refined %d and observed %d", branched, refined, observed)
	}
}

func TestLimitsLeaveTheNetworkAsItWas(t *testing.T) {
	inst := modeltest.Random(1, modeltest.Shape{MinJobs: 7, Plain: true})
	if small := network.New(inst, nil, 100); small.Expand(t.Context()) == nil || small.Sweep(t.Context(), network.Beam{Width: 1}).Bound != small.Bound() {
		t.Error("a table fits in 100 bytes")
	}
	net := network.New(inst, nil, 1<<30)
	if net.Expand(t.Context()) != nil || net.Pair(t.Context(), model.Infinity, 1, 1) != nil || net.Pair(t.Context(), model.Infinity, math.MaxInt32, 1) == nil {
		t.Error("the limit on arcs is not kept")
	}
}

func TestANewFeatureIsRefusedByName(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 2}, {Processing: 3, Setup: 1}}}
	net := network.New(inst, nil, 1<<30)
	net.Tighten(t.Context(), network.Effort{})
	if err := net.Expand(t.Context()); err == nil || !strings.Contains(err.Error(), model.Setups.String()) || net.Bound() != inst.AloneBound() {
		t.Errorf("the bound is %d, and Expand returns %v", net.Bound(), err)
	}
}
