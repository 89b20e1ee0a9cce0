package assignment

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
	"github.com/takt-solver/takt/relax/internal/pieces"
)

// Continuous lets a job be interrupted at any instant, at the prices of which
// those of [BKY] are the means, so it is never the stronger. But its cost does
// not depend on the horizon: it relaxes each job's length with a multiplier, and
// evaluates the dual by a sweep over the crossings of the n price functions,
// in O(nm) time for each.
//
// Reference: Kedad-Sidhoum, Rios Solis and Sourd 2008, section 3.3.
var Continuous relax.Relaxation = relax.Func{
	Name:    "assign-continuous",
	Doc:     "assign-bky in continuous time, whose effort does not grow with the horizon",
	Source:  kedadSidhoum + "3.3",
	Fits:    twoSlopes,
	Compute: continuous,
}

// nodeIterations bounds the effort where the caller only asks whether to prune.
const nodeIterations = 60

// unitPrices is the warm start: each job's multiplier, by its number at the root.
type unitPrices map[int]float64

func (p unitPrices) Multipliers() []float64 { return container.Dense(p) }

func continuous(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
	problem, trivial := pieces.New(inst)
	if problem == nil {
		return trivial, nil
	}
	d := newContinuousDual(inst, problem)
	bound := problem.Abandoned()
	var magnitude, bestMagnitude float64
	settings := dual.Settings{
		Optimiser: dual.Shor{Tolerance: 1e-6},
		Observe: func(iteration int, best float64, improved bool) bool {
			if improved {
				bestMagnitude, bound = magnitude, problem.Bound(false, best, magnitude)
				if hint.Trace != nil {
					hint.Trace(iteration, best+problem.Rest())
				}
			}
			return !hint.Prune || (iteration < nodeIterations && bound.Safe < hint.Cutoff.Or(model.Infinity))
		},
	}
	result := dual.Maximise(ctx, dual.Problem{
		Start:  d.start(hint),
		Target: float64(hint.Cutoff.Value) - problem.Rest(),
		Evaluate: func(multipliers, subgradient []float64) (value float64) {
			value, magnitude = d.evaluate(ctx, multipliers, subgradient)
			return value
		},
	}, settings)
	if result.Converged {
		bound = problem.Bound(true, result.Value, bestMagnitude)
	}
	warm := make(unitPrices, len(d.jobs))
	for i, job := range d.jobs {
		warm[hint.Root(job.Number)] = result.Multipliers[i]
	}
	bound.Iterations, bound.Warm = result.Iterations, warm
	return bound, nil
}

// A continuousJob has the price of formula 17 at each instant. Its times count
// from the start of the problem, which keeps them exact.
type continuousJob struct {
	pieces.Job
	from, to, length float64
	early, late      line
	// ceiling is the price of not running: that of rejection, or else one so
	// high that it only keeps the dual of an infeasible instance finite.
	ceiling float64
}

type continuousDual struct {
	jobs  []continuousJob
	sweep sweep
	// drift covers the error of placing each crossing at a rounded time.
	drift float64
}

func newContinuousDual(inst *model.Instance, p *pieces.Problem) *continuousDual {
	d := new(continuousDual)
	for _, ready := range p.Machines.Ready[:min(len(p.Jobs), len(p.Machines.Ready))] {
		d.sweep.ready = append(d.sweep.ready, float64(ready-p.From))
	}
	var dearest float64
	for _, job := range p.Jobs {
		s := slopesOf(inst, job.Number)
		due, length := float64(s.due-p.From), float64(s.length)
		c := continuousJob{
			Job: job, from: float64(job.From - p.From), to: float64(job.To - p.From), length: length,
			early: line{due, -s.early / 2, -s.early / length}, late: line{due, s.late / 2, s.late / length},
		}
		dearest = max(dearest, s.early, c.early.at(c.from), c.late.at(c.to))
		d.jobs, d.drift = append(d.jobs, c), d.drift+max(s.early, s.late)*c.to
	}
	for i := range d.jobs {
		job := &d.jobs[i]
		job.ceiling = 1 + 4*dearest
		if cost := inst.Jobs[job.Number].RejectCost; cost.Set {
			job.ceiling = float64(cost.Value) / job.length
		}
	}
	return d
}

// start takes the parent's multipliers, or else prices at which each job would
// ask for at least its length.
func (d *continuousDual) start(hint relax.Hint) []float64 {
	warm, _ := hint.Warm.(unitPrices)
	multipliers := make([]float64, len(d.jobs))
	for i, job := range d.jobs {
		price, known := warm[hint.Root(job.Number)]
		if !known {
			price = job.late.at(max(job.from, job.late.anchor) + job.length)
		}
		multipliers[i] = min(price, job.ceiling)
	}
	return multipliers
}

// evaluate returns the dual and the size of its terms, or NaN if ctx ended first.
func (d *continuousDual) evaluate(ctx context.Context, multipliers, subgradient []float64) (value, magnitude float64) {
	d.sweep.reset()
	for i, job := range d.jobs {
		price, due := multipliers[i], job.late.anchor
		subgradient[i] = job.length
		if price > job.ceiling {
			subgradient[i] = 0
		}
		term := job.length * min(price, job.ceiling)
		value, magnitude = value+term, magnitude+math.Abs(term)
		d.sweep.add(i, job.early, price, job.from, min(due, job.to))
		d.sweep.add(i, job.late, price, max(due, job.from), job.to)
	}
	if !d.sweep.run(ctx) {
		return math.NaN(), 0
	}
	for _, s := range d.sweep.segments {
		subgradient[s.job] -= s.used
		value, magnitude = value+s.area, magnitude+s.used*(math.Abs(multipliers[s.job])+math.Abs(s.height))-s.area
	}
	return value, magnitude + d.drift
}
