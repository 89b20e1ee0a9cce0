package tardiness

import (
	"cmp"
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// WilkersonIrwin returns the sequence of the heuristic of Wilkerson and Irwin
// (1971) as Abdul-Razaq (1987, section 6.7) weights it. Jobs are taken by due
// date; one that does better before its neighbours displaces them. It reads only
// lengths, due dates, costs and the time at which the first machine is free.
func WilkersonIrwin(ctx context.Context, inst *model.Instance) []int {
	jobs := make([]Job, len(inst.Jobs))
	for j := range jobs {
		jobs[j].Length = inst.Jobs[j].Processing
		if inst.Objective.UsesDue() {
			jobs[j].Due = inst.Jobs[j].Due
		}
	}
	return wilkersonIrwin(ctx, jobs, inst.FirstReady(), inst.Cost)
}

func wilkersonIrwin(ctx context.Context, jobs []Job, now int64, cost func(j int, end int64) int64) []int {
	latestFirst := func(i, j int) int {
		return cmp.Or(cmp.Compare(jobs[j].Due, jobs[i].Due), cmp.Compare(jobs[j].Length, jobs[i].Length), cmp.Compare(j, i))
	}
	betterSwapped := func(i, j int, start int64) bool {
		end := start + jobs[i].Length + jobs[j].Length
		return cost(j, start+jobs[j].Length)+cost(i, end) < cost(i, start+jobs[i].Length)+cost(j, end)
	}
	waiting := container.Identity(len(jobs))
	slices.SortFunc(waiting, latestFirst)
	sequence := make([]int, 0, len(jobs))
	// A displaced job returns to its place by due date, which can undo earlier gains, so the steps back are counted.
	stepsBack := min(len(jobs)*len(jobs)*len(jobs), 1<<20)
	for len(waiting) > 0 {
		top := len(waiting) - 1
		job := waiting[top]
		waiting = waiting[:top]
		if top > 0 && betterSwapped(job, waiting[top-1], now) {
			job, waiting[top-1] = waiting[top-1], job
			for stepsBack > 0 && len(sequence) > 0 {
				last := sequence[len(sequence)-1]
				if !betterSwapped(last, job, now-jobs[last].Length) {
					break
				}
				sequence, now = sequence[:len(sequence)-1], now-jobs[last].Length
				at, _ := slices.BinarySearchFunc(waiting, last, latestFirst)
				waiting = slices.Insert(waiting, at, last)
				if stepsBack--; stepsBack%256 == 0 && ctx.Err() != nil {
					stepsBack = 0
				}
			}
		}
		sequence, now = append(sequence, job), now+jobs[job].Length
	}
	return sequence
}

// InitialSequence returns the sequence from which the algorithms for 1‖ΣwT
// start: the better of [WilkersonIrwin] and of filling the positions from the
// back, each with the cheapest job whose successors in the graph are placed. The
// instance must meet [Pure]. It takes O(n²) time and hurries if ctx ends.
func InitialSequence(ctx context.Context, inst *model.Instance, graph *Graph) []int {
	t := Relax(inst)
	return t.InitialSequence(ctx, graph)
}

// InitialSequence is the function of that name for a problem already relaxed.
func (t *Problem) InitialSequence(ctx context.Context, graph *Graph) []int {
	backward := t.backwardGreedy(ctx, graph)
	forward := wilkersonIrwin(ctx, t.Jobs, 0, func(j int, end int64) int64 { return t.Jobs[j].Cost(end) })
	if backward != nil && t.Cost(backward) < t.Cost(forward) {
		return backward
	}
	return forward
}

// backwardGreedy returns nil if ctx ends.
func (t *Problem) backwardGreedy(ctx context.Context, graph *Graph) []int {
	sequence := container.Identity(len(t.Jobs))
	blockers := make([]int, len(t.Jobs))
	for j := range blockers {
		for range graph.Successors(j) {
			blockers[j]++
		}
	}
	end := t.Work
	for last := len(sequence) - 1; last > 0; last-- {
		if ctx.Err() != nil {
			return nil
		}
		choice, least := 0, model.Infinity
		for i, j := range sequence[:last+1] {
			if cost := t.Jobs[j].Cost(end); blockers[j] == 0 && cost < least {
				choice, least = i, cost
			}
		}
		sequence[choice], sequence[last] = sequence[last], sequence[choice]
		end -= t.Jobs[sequence[last]].Length
		for j := range graph.Predecessors(sequence[last]) {
			blockers[j]--
		}
	}
	return sequence
}
