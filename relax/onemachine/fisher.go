package onemachine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// FisherTree is the bound of Fisher (1976). It prices each unit of machine time
// instead of forbidding overlaps, and keeps from Emmons's graph the jobs' windows
// and a forest with one successor for each job. For total work P, an iteration
// takes O(nP) time and memory.
var FisherTree relax.Relaxation = relax.Func{
	Name:    "fisher-tree",
	Doc:     "machine capacity priced, under a tree of Emmons's precedences",
	Source:  "Abdul-Razaq 1987, 6.5",
	Fits:    hasTardiness,
	Compute: fisherTree,
}

// timePrices is the warm start of [FisherTree]: the price of each period from start.
type timePrices struct {
	start  int64
	prices []float64
}

func (p timePrices) Multipliers() []float64 { return p.prices }

func fisherTree(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
	t := relaxed{tardiness.Relax(inst)}
	if t.Work == 0 {
		return relax.Exact(t.Fixed), nil
	}
	graph := t.Graph(ctx)
	const vectors = 8 // over time, here and in the optimiser
	cells := vectors * float64(t.Work)
	for j := range t.Jobs {
		first, last := graph.Window(j)
		cells += float64(last - first + 1)
	}
	if !fits(hint, 8*cells) {
		return relax.Skip(tooLong), nil
	}
	f := newForest(&t, graph)
	problem := dual.Problem{
		Start: make([]float64, t.Work), Target: math.Inf(1),
		Evaluate: func(prices, excess []float64) float64 { return f.evaluate(ctx, prices, excess) },
	}
	settings := dual.Settings{Optimiser: dual.Volume{}, MaxIterations: 5000}
	if parent, ok := hint.Warm.(timePrices); ok {
		for i := range problem.Start {
			problem.Start[i] = parent.prices[max(0, min(t.Start+int64(i)-parent.start, int64(len(parent.prices)-1)))]
		}
		if hint.Prune {
			settings = nodeSettings(nodeIterations)
		}
	} else {
		sequence, _ := t.guide(ctx, hint, nil)
		problem.Target = float64(t.Fixed + t.Cost(sequence))
		t.priceDelay(sequence, problem.Start)
	}
	result := climb(ctx, problem, settings, hint)
	if result.Iterations == 0 {
		return interrupted(inst), nil
	}
	var total, greatest float64
	for _, price := range result.Multipliers {
		total += price
		greatest = max(greatest, math.Abs(total))
	}
	bound := relax.Rounded(status(result.Converged), max(result.Value, float64(t.Fixed)), math.Abs(result.Value)+2*float64(len(t.Jobs))*greatest)
	bound.Iterations, bound.Warm = result.Iterations, timePrices{t.Start, result.Multipliers}
	return bound, nil
}

// priceDelay sets each period's price to what losing that period would cost the
// sequence: the weight of the tardy work that follows it.
func (t *relaxed) priceDelay(sequence []int, prices []float64) {
	end, weight := t.Work, 0.0
	for _, j := range slices.Backward(sequence) {
		job := t.Jobs[j]
		for period := end - 1; period >= end-job.Length; period-- {
			if end > job.Due {
				weight += float64(job.Weight) / float64(job.Length)
			}
			prices[period] = weight
		}
		end -= job.Length
	}
}

type forestJob struct {
	tardiness.Job
	first     int64     // the first end
	successor int       // its place in forest.jobs, or -1
	least     []float64 // by end − first: the least cost of the job and its subtree, ended by then
	end       int64     // in the last solution
}

type forest struct {
	jobs  []forestJob // predecessors first
	fixed float64
	total []float64 // the sum of the prices up to each time
}

// newForest keeps for each job the successor that begins its longest chain.
func newForest(t *relaxed, graph *tardiness.Graph) *forest {
	order := slices.DeleteFunc(container.Identity(len(t.Jobs)), func(j int) bool { return t.Jobs[j].Length == 0 })
	earliest := func(j int) int64 {
		first, _ := graph.Window(j)
		return first
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(earliest(i), earliest(j)) })
	f := &forest{jobs: make([]forestJob, len(order)), fixed: float64(t.Fixed), total: make([]float64, t.Work+1)}
	place, chain := make([]int, len(t.Jobs)), make([]int64, len(t.Jobs))
	for i, j := range slices.Backward(order) {
		first, last := graph.Window(j)
		job := forestJob{Job: t.Jobs[j], first: first, successor: -1, least: make([]float64, last-first+1)}
		for k := range graph.Successors(j) {
			if chain[k] > chain[j] {
				chain[j], job.successor = chain[k], place[k]
			}
		}
		chain[j] += job.Length
		place[j], f.jobs[i] = i, job
	}
	return f
}

// evaluate solves the priced problem, and sets excess to each period's jobs less one.
func (f *forest) evaluate(ctx context.Context, prices, excess []float64) float64 {
	for i, price := range prices {
		f.total[i+1] = f.total[i] + price
	}
	value := f.fixed - f.total[len(prices)]
	for i := range f.jobs {
		if ctx.Err() != nil {
			return math.NaN()
		}
		clear(f.jobs[i].least)
	}
	for i := range f.jobs {
		if ctx.Err() != nil {
			return math.NaN()
		}
		job := &f.jobs[i]
		least := math.Inf(1)
		for k, subtree := range job.least {
			end := job.first + int64(k)
			if cost := subtree + float64(job.Cost(end)) + (f.total[end] - f.total[end-job.Length]); cost < least {
				least = cost
			}
			job.least[k] = least
		}
		if job.successor < 0 {
			value += least
			continue
		}
		next := &f.jobs[job.successor]
		shift := int(next.first - next.Length - job.first)
		for k := range next.least {
			next.least[k] += job.least[min(k+shift, len(job.least)-1)]
		}
	}
	f.backtrace(excess)
	return value
}

func (f *forest) backtrace(excess []float64) {
	clear(excess)
	excess[0] = -1
	for i := len(f.jobs) - 1; i >= 0; i-- {
		job := &f.jobs[i]
		k := len(job.least) - 1
		if job.successor >= 0 {
			next := &f.jobs[job.successor]
			k = min(k, int(next.end-next.Length-job.first))
		}
		for k > 0 && job.least[k-1] == job.least[k] {
			k--
		}
		job.end = job.first + int64(k)
		excess[job.end-job.Length]++
		if job.end < int64(len(excess)) {
			excess[job.end]--
		}
	}
	for i := 1; i < len(excess); i++ {
		excess[i] += excess[i-1]
	}
}
