// Package network is the time-indexed Lagrangian relaxation as something to search with.
//
// Deprecated: Use bnb.Solve, or the bounds in relax/lagrangian.
package network

import (
	"context"
	"iter"

	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

type Network struct{ n timeindexed.Network }
type Direction int

const (
	Forward Direction = iota
	Backward
)

type Beam struct {
	Direction       Direction
	Width           int
	Cutoff          int64
	Threads, Rivals int
}
type Sweep timeindexed.Sweep
type Effort timeindexed.Effort
type Split timeindexed.Split
type Trial struct {
	Values [2]float64
	t      timeindexed.Trial
}

func New(inst *model.Instance, incumbent *model.Schedule, memory int64) *Network {
	return &Network{*timeindexed.New(inst, incumbent, memory)}
}
func (n *Network) Bound() int64                     { return n.n.Bound() }
func (n *Network) Bytes() int64                     { return n.n.Bytes() }
func (n *Network) WorkBytes() int64                 { return n.n.WorkBytes() }
func (n *Network) Closed() bool                     { return n.n.Closed() }
func (n *Network) Cut(cutoff int64)                 { n.n.Cut(cutoff) }
func (n *Network) Cutoff() int64                    { return n.n.Cutoff() }
func (n *Network) Ends() []float64                  { return n.n.Ends() }
func (n *Network) Expand(ctx context.Context) error { return n.n.Expand(ctx) }
func (n *Network) Multipliers() []float64           { return n.n.Multipliers() }
func (n *Network) Narrowed() *model.Instance        { return n.n.Narrowed() }
func (n *Network) Refine() bool                     { return n.n.Refine() }
func (n *Network) SetMultipliers(m []float64)       { n.n.SetMultipliers(m) }
func (n *Network) Size() float64                    { return n.n.Size() }
func (n *Network) Pair(ctx context.Context, cutoff int64, maxArcs, threads int) *Network {
	if p := n.n.Pair(ctx, cutoff, maxArcs, threads); p != nil {
		return &Network{*p}
	}
	return nil
}
func (n *Network) Splits() (splits []Split) {
	for _, s := range n.n.Splits() {
		splits = append(splits, Split(s))
	}
	return splits
}
func (n *Network) Sweep(ctx context.Context, b Beam) Sweep {
	return Sweep(n.n.Sweep(ctx, timeindexed.Beam{Direction: timeindexed.Direction(b.Direction), Width: b.Width, Cutoff: b.Cutoff, Threads: b.Threads, Rivals: b.Rivals}))
}
func (n *Network) Tighten(ctx context.Context, e Effort) dual.Result {
	return n.n.Tighten(ctx, timeindexed.Effort(e))
}
func (n *Network) Try(ctx context.Context, splits []Split, iterations int, threads func() int) iter.Seq2[Split, Trial] {
	return func(yield func(Split, Trial) bool) {
		var inner []timeindexed.Split
		for _, s := range splits {
			inner = append(inner, timeindexed.Split(s))
		}
		for s, t := range n.n.Try(ctx, inner, iterations, threads) {
			if !yield(Split(s), Trial{t.Values, t}) {
				return
			}
		}
	}
}
func (t Trial) Branch(threads int) [2]*Network {
	sides := t.t.Branch(threads)
	return [2]*Network{{*sides[0]}, {*sides[1]}}
}
