package mip

import (
	"context"
	"math"
)

// A Solver solves linear and mixed-integer programs. It is safe for concurrent use.
type Solver interface {
	// Solve works until the gap is closed. If ctx ends first it returns
	// promptly, with the status Stopped, what it knows and a nil error; an error
	// means that it failed.
	Solve(ctx context.Context, p *Problem, settings Settings) (Solution, error)
}

// An Algorithm solves linear programs, also those within a mixed-integer one.
type Algorithm int

// The zero Algorithm leaves the choice to the solver.
const (
	DualSimplex   Algorithm = iota + 1 // suits a model that has gained rows
	PrimalSimplex                      // suits a model that has gained columns
	InteriorPoint                      // suits large, degenerate models; need not end at a vertex
)

// Settings tune a solve. The zero Settings work.
type Settings struct {
	Algorithm Algorithm
	// Vertex makes [InteriorPoint] go on to a vertex, and so leave a basis.
	Vertex bool
	// MaxIterations, if positive, stops the simplex method on a linear program
	// after so many steps.
	MaxIterations int
	// Threads of zero means one.
	Threads int
	Seed    uint64
	// Start is a solution of a mixed-integer program to improve on, or nil. Only
	// its integer columns need be right, and an infeasible one is ignored.
	Start Values
	// Observe, if set, hears of the progress of a mixed-integer program: of its
	// bound and nodes, and with Values of each better solution. Calls do not
	// overlap, and none is made once Solve has returned.
	Observe func(Solution)
}

// A Status says why a solve ended.
type Status string

// The zero Status means unsolved.
const (
	Optimal    Status = "optimal"
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded" // if there is any solution, there is no least one
	Stopped    Status = "stopped"   // cut short, or beyond the solver's precision
)

// A Solution is what a solve found, to the solver's tolerances.
type Solution struct {
	Status Status
	// Values is the best feasible point, or nil; Objective is its cost, or +Inf.
	Values    Values
	Objective float64
	// Bound is the solver's lower bound: −Inf if it has none, +Inf if Infeasible.
	// See [Problem.Margin] and [Problem.DualBound] before pruning on it.
	Bound float64
	// Duals, by row, and ReducedCosts, by column, are for linear programs: the
	// reduced costs are Cost − Aᵀ·Duals. Unless Optimal they are nil or inexact.
	Duals, ReducedCosts []float64
	Iterations          int
	Nodes               int64
}

// Unsolved returns the solution of a solve that was stopped before it began.
func Unsolved() Solution {
	return Solution{Status: Stopped, Objective: math.Inf(1), Bound: math.Inf(-1)}
}

// Update takes in what [Settings.Observe] heard, so that s stays the best known.
func (s *Solution) Update(news Solution) {
	if news.Values != nil && news.Objective <= s.Objective {
		s.Values, s.Objective = news.Values, news.Objective
	}
	s.Bound, s.Nodes = max(s.Bound, news.Bound), max(s.Nodes, news.Nodes)
}
