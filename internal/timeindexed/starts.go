package timeindexed

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// Starts is the time-indexed network: a node for each slot of time, and an arc for each
// start of a job. With a multiplier λⱼ for "job j runs once",
//
//	L(λ) = Σⱼ min(λⱼ, the cost of rejecting j) + Σ over machines of the shortest path,
//
// where job j, ending at C, has the length fⱼ(C) − λⱼ. A path may run a job many times,
// but not twice in a row. An evaluation takes O(nT) time, in integers.
type Starts struct {
	subproblem
	table *starts.Table
}

// NewStarts lists the starts within the windows of v, which it leaves as it is. If they
// would not fit in memory, it returns an error that gives their number; likewise the
// error of a context that ends first.
func NewStarts(ctx context.Context, v *Intervals) (*Starts, error) {
	inst, layout := v.belowCutoff()
	table, err := starts.New(ctx, inst, layout, budget.StartTable.Of(v.memory))
	if err != nil {
		return nil, err
	}
	s := &Starts{subproblem: v.clone(), table: table}
	table.NoRepeat = true
	table.Tame(s.multipliers)
	s.checkHeld(listingStarts, s.lacks)
	return s, nil
}

// belowCutoff leaves out the ends and rejections that alone cost as much as the
// cutoff. One prohibitive cost would otherwise coarsen the table's fixed point
// until no bound could close the gap.
func (v *Intervals) belowCutoff() (*model.Instance, starts.Layout) {
	inst, layout := *v.problem.Instance, v.narrowedLayout()
	layout.Windows = slices.Clone(layout.Windows)
	if !v.problem.Has(problem.CurveCosts) { // other costs may be negative
		return &inst, layout
	}
	inst.Jobs = slices.Clone(inst.Jobs)
	for j := range inst.Jobs {
		if inst.Jobs[j].RejectCost.Value >= v.cutoff {
			inst.Jobs[j].RejectCost = model.Optional{}
		}
		layout.Windows[j] = v.canonical.EndsCostingAtMost(j, layout.Windows[j], v.cutoff-1)
	}
	return &inst, layout
}

// Size returns the number of starts that are left.
func (s *Starts) Size() float64 { return float64(s.table.Len()) }

// Bytes returns the memory that the network holds, which fixing does not give back.
func (s *Starts) Bytes() int64 {
	_, bytes := s.table.Size()
	return int64(bytes)
}

// Narrowed implements [Network].
func (s *Starts) Narrowed() *model.Instance { return s.withWindows(s.table.Windows) }

// SolveDual implements [Network].
func (s *Starts) SolveDual(ctx context.Context, options DualOptions) dual.Result {
	if s.Closed() {
		return s.closedResult()
	}
	w := borrowWorkspace()
	defer w.giveBack()
	d := startsDual{Starts: s, w: w}
	if options.Threads > 1 {
		d.twoWay = starts.NewTwoWay(s.table)
	}
	return s.maximise(ctx, d, w, options, cheapFixing)
}

// fixByReducedCost deletes each start through which the shortest path reaches the cutoff.
func (s *Starts) fixByReducedCost() {
	s.table.Fix(s.multipliers, s.cutoff)
	s.raise(startsBound, s.table.Bound())
	s.checkHeld(startsFixing, s.lacks)
}

type startsDual struct {
	*Starts
	w      *workspace
	twoWay *starts.TwoWay // nil for one thread
}

func (d startsDual) start() dual.Problem { return d.jobMultipliers() }

func (d startsDual) evaluate(multipliers, subgradient []float64) float64 {
	table := d.table
	table.Set(multipliers, subgradient)
	var value float64
	if d.twoWay != nil {
		value = d.twoWay.Evaluate(multipliers)
	} else {
		value = table.Evaluate(multipliers, nil)
	}
	d.raise(startsBound, table.Bound())
	if math.IsInf(value, 1) {
		return value
	}
	for _, source := range table.Sources {
		visit := func(job int, end int64) {
			subgradient[job] -= float64(source.Machines)
			d.w.paths.visit(int32(job), end, float32(source.Machines))
		}
		if d.twoWay != nil {
			d.twoWay.Walk(visit)
		} else {
			table.Walk(source, visit)
		}
	}
	return value
}
