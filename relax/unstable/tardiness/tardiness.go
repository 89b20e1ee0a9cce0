// Package tardiness holds the weighted tardiness problem on one machine, Emmons's
// precedence graph and two sequencing heuristics (Abdul-Razaq 1987, chapter 6).
//
// Deprecated: Use bnb.Solve, or the bounds in relax/onemachine.
package tardiness

import (
	"context"
	"iter"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/model"
)

// Pure requires total weighted tardiness on one machine with nothing else to
// respect. Completion time is tardiness against a due date of zero.
func Pure(inst *model.Instance) error { return tardiness.Pure(inst) }

// A Job counts its due date from the start of its problem.
type Job struct{ Length, Weight, Due int64 }

// Cost is the weighted tardiness of the job if it ends then.
func (j Job) Cost(end int64) int64 { return tardiness.Job(j).Cost(end) }

func innerJobs(jobs []Job) []tardiness.Job {
	inner := make([]tardiness.Job, len(jobs))
	for j, job := range jobs {
		inner[j] = tardiness.Job(job)
	}
	return inner
}

// A Problem is a pure weighted tardiness problem whose optimum, plus Fixed, is
// at most that of the instance it came from, and equal to it under [Pure].
type Problem struct {
	// Jobs are numbered as in the instance; those left out are zero.
	Jobs        []Job
	Start, Work int64
	Fixed       int64
}

// Relax drops earliness, deadlines and all releases but the first.
// Jobs that need not use the machine are left out at their least cost.
func Relax(inst *model.Instance) Problem {
	inner := tardiness.Relax(inst)
	t := Problem{Jobs: make([]Job, len(inner.Jobs)), Start: inner.Start, Work: inner.Work, Fixed: inner.Fixed}
	for j, job := range inner.Jobs {
		t.Jobs[j] = Job(job)
	}
	return t
}

func (t *Problem) inner() *tardiness.Problem {
	return &tardiness.Problem{Jobs: innerJobs(t.Jobs), Start: t.Start, Work: t.Work, Fixed: t.Fixed}
}

// Cost prices a sequence of all the jobs, without Fixed.
func (t *Problem) Cost(sequence []int) int64 { return t.inner().Cost(sequence) }

// Graph is [Emmons] for a problem already relaxed.
func (t *Problem) Graph(ctx context.Context) *Graph { return &Graph{*t.inner().Graph(ctx)} }

// InitialSequence is the function of that name for a problem already relaxed.
func (t *Problem) InitialSequence(ctx context.Context, graph *Graph) []int {
	return t.inner().InitialSequence(ctx, graph.unwrap())
}

// A Graph is a transitively closed order on the jobs of an instance that some optimal sequence respects.
type Graph struct{ inner tardiness.Graph }

func (g *Graph) unwrap() *tardiness.Graph {
	if g == nil {
		return nil
	}
	return &g.inner
}

// Emmons applies the three rules of Emmons (1969), in their weighted form, to an instance that
// meets [Pure]. It takes O(n³) time at worst. If ctx ends, it returns the arcs found so far.
func Emmons(ctx context.Context, inst *model.Instance) *Graph {
	return &Graph{*tardiness.Emmons(ctx, inst)}
}

// Add puts i and its predecessors before j and its successors.
func (g *Graph) Add(jobs []Job, i, j int) { g.inner.Add(innerJobs(jobs), i, j) }

// Precedes reports whether job i comes before job j.
func (g *Graph) Precedes(i, j int) bool { return g.inner.Precedes(i, j) }

// Successors yields all the jobs that come after j, by number.
func (g *Graph) Successors(j int) iter.Seq[int] { return g.inner.Successors(j) }

// Predecessors yields all the jobs that come before j, by number.
func (g *Graph) Predecessors(j int) iter.Seq[int] { return g.inner.Predecessors(j) }

// Ends returns the first and the last time at which job j can end in a
// sequence that respects the graph and never idles.
func (g *Graph) Ends(j int) (first, last int64) { return g.inner.Ends(j) }

// Window is [Graph.Ends] counted from the start of the problem.
func (g *Graph) Window(j int) (first, last int64) { return g.inner.Window(j) }

// WilkersonIrwin returns the sequence of the heuristic of Wilkerson and Irwin (1971), with weights.
func WilkersonIrwin(ctx context.Context, inst *model.Instance) []int {
	return tardiness.WilkersonIrwin(ctx, inst)
}

// InitialSequence returns the better of [WilkersonIrwin] and of filling the positions from the back,
// each with the cheapest job whose successors in the graph are placed. The instance must meet [Pure].
func InitialSequence(ctx context.Context, inst *model.Instance, graph *Graph) []int {
	return tardiness.InitialSequence(ctx, inst, graph.unwrap())
}

// Identity returns the jobs 0 to n−1 in that order.
func Identity(n int) []int { return container.Identity(n) }
