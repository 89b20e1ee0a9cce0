package network

import (
	"context"
	"iter"

	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
)

// A Direction says from which end [Network.Sweep] builds schedules.
type Direction int

// Backward falls back on Forward unless all machines are free at the same time.
const (
	Forward Direction = iota
	Backward
)

// A Beam configures [Network.Sweep].
type Beam struct {
	Direction Direction
	// Width is how many partial schedules to keep for each number of jobs, as far as memory allows.
	Width int
	// Cutoff is the cost to beat. It may be above the network's own.
	Cutoff int64
	// Threads of zero means one.
	Threads int
	// Rivals is how many other sweeps may need memory at the same time.
	Rivals int
}

// A Sweep is the outcome of [Network.Sweep].
type Sweep struct {
	// Schedule is the best one found below the cutoff, or nil.
	Schedule *model.Schedule
	// Bound is what this sweep alone proved.
	Bound int64
	// States counts the partial schedules that were extended.
	States int64
	// Cramped says that memory did not allow the width asked for.
	Cramped bool
}

// Sweep is beam search along a paired network. If the beam is wide enough it closes the
// network; otherwise it is a heuristic, and the least bound that it dropped still holds.
func (n *Network) Sweep(ctx context.Context, beam Beam) Sweep {
	arcs, paired := n.form.(*timeindexed.Arcs)
	if !paired {
		return Sweep{Bound: n.Bound()}
	}
	result := arcs.BeamSearch(ctx, timeindexed.BeamOptions{
		Direction: timeindexed.Direction(beam.Direction), Width: beam.Width, Cutoff: beam.Cutoff, Threads: beam.Threads, Searches: 1 + beam.Rivals,
	})
	return Sweep{Schedule: result.Schedule, Bound: result.Bound, States: result.States, Cramped: result.MemoryLimited}
}

// A Split divides schedules into those in which Job ends by End, and those in
// which it ends later or is rejected.
type Split struct {
	Job int
	End int64
	// Moves holds how far each side forces the job from where the relaxed
	// solution has it: first the early side, then the late.
	Moves [2]float64
}

func splitOf(c timeindexed.Candidate) Split { return Split{Job: c.Job, End: c.End, Moves: c.Distance} }

// Splits returns, for a paired network that is not closed, the best split of each
// job that the relaxed solution spreads over time, the widest first. If there is
// none it halves the widest window, and it returns nil only if every job is settled.
func (n *Network) Splits() (splits []Split) {
	if arcs, paired := n.form.(*timeindexed.Arcs); paired {
		for _, candidate := range arcs.Candidates() {
			splits = append(splits, splitOf(candidate))
		}
	}
	return splits
}

// A Trial is a guess at what the two sides of a split will prove.
type Trial struct {
	// Values estimates the dual on the early and the late side. It is not a bound.
	Values [2]float64

	probe timeindexed.Probe
}

// Try gives each side of each split of a paired network a few iterations, and yields
// the trials in turn. The sides run at once whenever threads returns more than one.
// The network may not change meanwhile.
func (n *Network) Try(ctx context.Context, splits []Split, iterations int, threads func() int) iter.Seq2[Split, Trial] {
	return func(yield func(Split, Trial) bool) {
		arcs, paired := n.form.(*timeindexed.Arcs)
		if !paired {
			return
		}
		candidates := make([]timeindexed.Candidate, len(splits))
		for i, split := range splits {
			candidates[i] = timeindexed.Candidate{Job: split.Job, End: split.End, Distance: split.Moves}
		}
		for probe := range arcs.StrongBranch(ctx, candidates, iterations, threads) {
			if !yield(splitOf(probe.Candidate), Trial{Values: probe.Values, probe: probe}) {
				return
			}
		}
	}
}

// Branch returns, once, the networks of the early and the late side.
func (t Trial) Branch(threads int) [2]*Network {
	sides := t.probe.Branch(threads)
	return [2]*Network{{form: sides[timeindexed.Early]}, {form: sides[timeindexed.Late]}}
}
