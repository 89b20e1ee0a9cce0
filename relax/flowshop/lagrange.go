package flowshop

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// Lagrange prices the link between each job's two operations. The makespan is at
// least any weighted mean, over the jobs, of the end on A, plus transport, plus
// the time from the start on B to the finish; Smith's rule minimises that mean on
// each machine alone. Weight left over goes to the better of [MachineA] and
// [MachineB]. An iteration takes O(n log n) time.
//
// At a search node it only tries the parent's weights, with and without that of
// the job just sequenced (section 7.6.2).
var Lagrange relax.Relaxation = relax.Func{
	Name: "shop-lagrange", Doc: "the link between the two machines priced, Smith's rule on each", Source: "Abdul-Razaq 1987, 7.4",
	Fits: isFlowShop, Compute: lagrange,
}

// A link is one job's part of the warm start of [Lagrange].
type link struct {
	weight    float64
	sequenced bool
}

// warmLinks holds them by job of the root instance.
type warmLinks []link

func (w warmLinks) Multipliers() []float64 {
	weights := make([]float64, len(w))
	for j := range w {
		weights[j] = w[j].weight
	}
	return weights
}

func lagrange(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
	n := len(inst.Jobs)
	if n == 0 {
		return relax.Exact(0), nil
	}
	jobs := jobsOf(inst)
	floor, _ := boundB(jobs)
	floor = max(floor, boundA(jobs))
	mean := newMeanPath(jobs)
	var result dual.Result
	if parent, ok := hint.Warm.(warmLinks); ok && hint.Prune {
		result = mean.inherit(parent, hint)
	} else {
		result = mean.optimise(ctx, hint, floor)
	}
	bound := relax.Rounded(relax.Stopped, max(result.Value, float64(floor)), result.Value*(1+float64(n)/20_000))
	if result.Converged {
		bound.Status = relax.Converged
	}
	links := make(warmLinks, hint.RootSize(n))
	for j, weight := range result.Multipliers {
		links[hint.Root(j)] = link{weight, inst.Jobs[j].Processing == 0}
	}
	bound.Safe, bound.Iterations, bound.Warm = max(bound.Safe, floor), result.Iterations, links
	return bound, nil
}

type meanPath struct {
	jobs     []job
	machines [2][]classic.Operation // each in the order of the last evaluation, B from the finish backwards
}

func newMeanPath(jobs []job) *meanPath {
	m := &meanPath{jobs: jobs, machines: [2][]classic.Operation{make([]classic.Operation, len(jobs)), make([]classic.Operation, len(jobs))}}
	for i, j := range jobs {
		m.machines[0][i] = classic.Operation{Job: j.number, Length: float64(j.a)}
		m.machines[1][i] = classic.Operation{Job: j.number, Length: float64(j.b)}
	}
	return m
}

// evaluate returns the least mean path for non-negative weights of any sum, and
// sets each job's path less that mean.
func (m *meanPath) evaluate(weights, paths []float64) float64 {
	for _, j := range m.jobs {
		paths[j.number] = float64(j.transport)
	}
	for _, machine := range m.machines {
		classic.Smith(machine, weights)
		var end float64
		for _, op := range machine {
			end += op.Length
			paths[op.Job] += end
		}
	}
	total := floats.Sum(weights)
	if total == 0 {
		return 0
	}
	mean := floats.Dot(weights, paths) / total
	floats.AddConst(-mean, paths)
	return mean
}

func (m *meanPath) optimise(ctx context.Context, hint relax.Hint, floor int64) dual.Result {
	problem := dual.Problem{
		Start: make([]float64, len(m.jobs)), Evaluate: m.evaluate, NonNegative: true, Project: normalise,
		Target: float64(hint.Cutoff.Or(floor + floor/2)),
	}
	for _, j := range m.jobs { // weights in proportion to length make the order on a machine immaterial
		problem.Start[j.number] = float64(j.a + j.b)
	}
	return dual.Maximise(ctx, problem, dual.Settings{
		Optimiser: dual.Volume{}, MaxIterations: 5000,
		Observe: func(iteration int, best float64, improved bool) bool {
			best = max(best, float64(floor))
			if improved && hint.Trace != nil {
				hint.Trace(iteration, best)
			}
			return !hint.Prune || best < float64(hint.Cutoff.Or(model.Infinity))-0.99
		},
	})
}

// normalise makes non-negative weights add up to one.
func normalise(weights []float64) {
	if floats.Sum(weights) == 0 {
		floats.AddConst(1, weights)
	}
	floats.Scale(1/floats.Sum(weights), weights)
}

func (m *meanPath) inherit(parent []link, hint relax.Hint) dual.Result {
	n := len(m.jobs)
	vectors := make([]float64, 3*n)
	kept, dropped, paths := vectors[:n], vectors[n:2*n], vectors[2*n:]
	for _, j := range m.jobs {
		if root := hint.Root(j.number); root < len(parent) {
			kept[j.number] = parent[root].weight
			if j.a > 0 || parent[root].sequenced {
				dropped[j.number] = parent[root].weight
			}
		}
	}
	result := dual.Result{Value: m.evaluate(kept, paths), Multipliers: kept, Iterations: 2}
	if value := m.evaluate(dropped, paths); value > result.Value {
		result.Value, result.Multipliers = value, dropped
	}
	return result
}
