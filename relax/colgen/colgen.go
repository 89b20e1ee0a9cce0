// Package colgen reaches the bound of the time-indexed LP by column generation
// on a warm HiGHS master. One stabilised loop serves two masters: one whose
// columns are starts of jobs, and one whose columns are paths of machines.
//
// The bound reported is never the master's value but the best Lagrangian bound
// met in pricing, computed in integers. It is therefore valid when cut short and
// owes nothing to HiGHS's tolerances. At a search node both bounds start from
// the parent's prices. The master lives in this process, whatever [relax.Hint]
// names as the solver.
package colgen

import (
	"context"
	"errors"
	"fmt"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/lp"
)

// TimeIndexed prices the start variables into the time-indexed LP, written as a
// flow. Its master has a row for each job and period. Where the paper adds every
// start of small reduced cost, this adds the starts along a cheapest path, since
// a start is of no use to a flow without its neighbours.
//
// Reference: Kedad-Sidhoum, Rios Solis and Sourd 2008, section 2.2.
var TimeIndexed relax.Relaxation = relax.Func{
	Name: "ti-colgen", Doc: "the time-indexed LP with start variables priced in", Source: "Kedad-Sidhoum 2008, 2.2",
	Fits: model.SumObjective, Compute: with(newStartPricer),
}

// Paths is the Dantzig-Wolfe decomposition of the time-indexed LP. A column is
// the work of one machine, in which a job may occur more than once. Its master
// has a row for each job and for each time at which machines become free. In a shop a
// column is a path for every machine, and the master gains the rows of precedence
// and resources that it breaks.
//
// Reference: van den Akker, Hurkens and Savelsbergh 2000.
var Paths relax.Relaxation = relax.Func{
	Name: "path-colgen", Doc: "Dantzig-Wolfe over machine paths, with stabilised duals", Source: "van den Akker 2000",
	Handles: formulations.ArcFlow.Handles, Fits: model.SumObjective,
	Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
		if inst.Features() != 0 {
			return lp.ColumnGeneration(formulations.ArcFlow).Bound(ctx, inst, hint)
		}
		return with(newPathPricer)(ctx, inst, hint)
	},
}

// A step is a job on a path, with its end.
type step struct {
	job int
	end int64
}

// A pricer is the part of a master that differs between the two bounds. The
// master's first rows say that each job is done once; the pricer's rows follow.
type pricer interface {
	// size returns the number of rows that frame will add.
	size() int
	// frame returns those rows, with no entries, and the columns that are there from the start.
	frame() ([]highs.Vector, []highs.Column)
	// columns returns those that the master lacks to follow a path from the source.
	columns(source int, path []step) []highs.Column
}

func with(newPricer func(*model.Instance, *starts.Table) pricer) func(context.Context, *model.Instance, relax.Hint) (relax.Bound, error) {
	return func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
		memory := hint.Memory()
		alone := inst.AloneBound()
		if alone == model.Infinity || len(inst.Jobs) == 0 {
			return relax.Exact(alone), nil
		}
		table, err := starts.New(ctx, inst, starts.Whole(inst), budget.ColumnPricing.Of(memory))
		if tooLarge := (*starts.TooLargeError)(nil); errors.As(err, &tooLarge) {
			return relax.Skip(err.Error()), nil
		} else if err != nil { // ctx has ended
			return relax.Bound{Status: relax.Stopped, Value: float64(alone), Safe: alone}, nil //nolint:nilerr // a bound cut short is no failure
		}
		l := &loop{inst: inst, hint: hint, table: table, pricer: newPricer(inst, table)}
		if size := (mip.Size{Rows: float64(len(inst.Jobs) + l.pricer.size())}); size.Bytes() > float64(budget.ColumnMaster.Of(memory)) {
			return relax.Skip(fmt.Sprintf("too large: a master of %.0f rows needs about %.0f MB", size.Rows, size.Bytes()/(1<<20))), nil
		}
		return l.run(ctx)
	}
}
