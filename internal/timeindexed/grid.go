package timeindexed

import (
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
)

// A grid is a problem laid on its slots of time. All networks of the problem share
// it, and it never changes.
type grid struct {
	problem   *problem.Problem
	canonical *dominance.Canonical
	layout    starts.Layout
	memory    int64 // the run's limit, in bytes
	// n is the number of jobs, and stands for no job in a node that runs none.
	n       int
	words   int       // in a set of jobs, with a bit for no job
	lengths []int32   // in slots; they overflow only where no table of starts fits in memory
	scale   []float64 // of the multipliers' steps
	// floats says that the arcs' dual is evaluated in single precision, which pays only with vector instructions.
	floats bool
}

func newGrid(p *problem.Problem, memory int64) *grid {
	n, canonical := len(p.Jobs), dominance.New(p)
	g := &grid{problem: p, canonical: canonical, memory: memory, n: n, words: container.Words(n + 1), scale: starts.JobScale(p.Instance)}
	g.floats = hasVectorKernel
	g.layout = starts.Layout{
		Windows: canonical.Windows, Origin: p.Origin, Step: p.Step, Horizon: canonical.Horizon,
		Idle: canonical.Idles, FirstExit: canonical.FirstExit,
	}
	if canonical.BackToFront {
		g.layout.Allows = canonical.MayEnd
	}
	g.lengths = make([]int32, n)
	for j := range p.Jobs {
		g.lengths[j] = int32(p.Jobs[j].Length / p.Step)
	}
	return g
}

func (g *grid) machines() int { return len(g.problem.Ready) }

// timeOf returns the time of a slot.
func (g *grid) timeOf(slot int32) int64 { return g.layout.Time(int(slot)) }

// leaveCost returns the least cost of job j on no machine, or [model.Infinity].
func (g *grid) leaveCost(j int) int64 { return starts.LeaveCost(g.problem.Instance, j) }

// withWindows returns a copy of the instance with the windows as releases and deadlines.
func (g *grid) withWindows(windows []problem.Window) *model.Instance {
	inst := *g.problem.Instance
	inst.Jobs = slices.Clone(inst.Jobs)
	for j, window := range windows {
		switch job := &inst.Jobs[j]; {
		case job.Processing == 0:
		case window.Last < window.First:
			job.Deadline = model.Some(0)
		default:
			job.Release, job.Deadline = window.First-job.Processing, model.Some(window.Last)
		}
	}
	return &inst
}
