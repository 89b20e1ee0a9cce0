package combinatorial

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/internal/pieces"
)

// The flow bounds cut each job into pieces of unit length that share its cost,
// and send the pieces to intervals of time by a minimum-cost flow. A piece pays
// the least that it could in its interval, so shorter intervals give a stronger
// bound. They fit every sum of costs.
//
// Reference: Baptiste, Jouglet and Savourey 2008, section 3.
var (
	// Flow cuts time at the releases, the machines' ready times and, if the
	// objective uses them, the due dates. Its network has O(n²) arcs.
	Flow = flowBound("flow", "unit pieces sent to the intervals between releases and due dates", "3", cutAtDates)

	// FlowSplit then halves the longest interval once for each job. It is the
	// paper's flow′, with O(n²) arcs.
	FlowSplit = flowBound("flow-split", "flow, with the longest interval halved n times", "3, flow′", halveLongest)

	// FlowCapped halves intervals until none is longer than 15. It is the paper's
	// flow″(15), with O(n² + nT) arcs for a horizon of T.
	FlowCapped = flowBound("flow-capped", "flow, with no interval longer than 15", "3, flow″(15)", halveAllLong)
)

const longestCapped = 15

// A refinement adds cuts to an ascending list, or says why they would be too many.
type refinement func(p *pieces.Problem, cuts []int64, memoryLimit int64) ([]int64, error)

func flowBound(name, doc, section string, refine refinement) relax.Relaxation {
	return relax.Func{
		Name: name, Doc: doc, Source: baptiste + section, Fits: (problem.SumOfCosts | problem.InterchangeableMachines).Check,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			return solveFlow(ctx, inst, refine, hint.MemoryLimit), nil
		},
	}
}

func solveFlow(ctx context.Context, inst *model.Instance, refine refinement, memoryLimit int64) relax.Bound {
	problem, trivial := pieces.New(inst)
	if problem == nil {
		return trivial
	}
	cuts, err := refine(problem, dates(inst, problem), memoryLimit)
	if err == nil {
		err = problem.CheckSize(memoryLimit, func(from, to int64) int64 { return intervalsWithin(cuts, from, to) })
	}
	if err != nil {
		return relax.Skip(err.Error())
	}
	transport := problem.Transport(piecePrice(inst, problem))
	if !transport.Extend(ctx, cuts[1:]) {
		return problem.Abandoned()
	}
	return transport.Solve(ctx)
}

// piecePrice charges each piece its share of the least that the job could cost.
func piecePrice(inst *model.Instance, problem *pieces.Problem) pieces.Price {
	return func(j int, from, to int64) float64 {
		job := &inst.Jobs[j]
		first, last := from+1, min(to-1+job.Processing, problem.To, job.Deadline.Or(model.Infinity))
		switch inst.Objective {
		case model.Completion, model.WeightedCompletion:
			// The pieces end (p−1)/2 before the job on average (proposition 3.3).
			return float64(inst.Weight(j)) * (float64(first) + float64(job.Processing-1)/2) / float64(job.Processing)
		case model.Custom:
			// Such a cost need not be defined where the job cannot end.
			first = max(first, max(job.Release, problem.From)+job.Processing)
		default:
		}
		_, cost := inst.CheapestEnd(j, first, last)
		return float64(cost) / float64(job.Processing)
	}
}

// dates returns the ends of the problem's time and the dates between them.
func dates(inst *model.Instance, p *pieces.Problem) []int64 {
	cuts := append([]int64{p.To}, p.Machines.Ready[:min(len(p.Jobs), len(p.Machines.Ready))]...)
	for _, job := range p.Jobs {
		cuts = append(cuts, job.From)
		if inst.Objective.UsesDue() {
			cuts = append(cuts, inst.Jobs[job.Number].Due)
		}
	}
	cuts = slices.DeleteFunc(cuts, func(t int64) bool { return t < p.From || t > p.To })
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

// intervalsWithin counts the intervals that begin in [from, to).
func intervalsWithin(cuts []int64, from, to int64) int64 {
	first, _ := slices.BinarySearch(cuts, from)
	last, _ := slices.BinarySearch(cuts, to)
	return int64(last - first)
}

func cutAtDates(_ *pieces.Problem, cuts []int64, _ int64) ([]int64, error) { return cuts, nil }

func halveLongest(p *pieces.Problem, cuts []int64, _ int64) ([]int64, error) {
	return halve(cuts, len(p.Jobs)), nil
}

func halveAllLong(p *pieces.Problem, cuts []int64, memoryLimit int64) ([]int64, error) {
	if err := p.CheckSize(memoryLimit, func(from, to int64) int64 { return (to - from) / longestCapped }); err != nil {
		return nil, err
	}
	refined := []int64{cuts[0]}
	var cover func(from, to int64)
	cover = func(from, to int64) {
		if to-from <= longestCapped {
			refined = append(refined, to)
			return
		}
		cover(from, (from+to)/2)
		cover((from+to)/2, to)
	}
	for i, cut := range cuts[1:] {
		cover(cuts[i], cut)
	}
	return refined, nil
}

// halve cuts the longest interval in two, so many times. It cuts at whole times
// only: a piece that ends between two would make the prices invalid.
func halve(cuts []int64, times int) []int64 {
	var longestFirst container.Heap[int64, interval] // and the earliest among equals
	push := func(from, to int64) { longestFirst.Push(from-to, int(from), interval{from, to}) }
	for i, cut := range cuts[1:] {
		push(cuts[i], cut)
	}
	for ; times > 0 && longestFirst[0].Key < -1; times-- {
		longest := longestFirst.Pop().Value
		middle := (longest.from + longest.to) / 2
		push(longest.from, middle)
		push(middle, longest.to)
		cuts = append(cuts, middle)
	}
	slices.Sort(cuts)
	return cuts
}

type interval struct{ from, to int64 }
