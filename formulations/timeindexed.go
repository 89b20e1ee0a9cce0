package formulations

import (
	"context"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// TimeIndexed models any sum of costs with a binary x[j,t] that is 1 when job j
// starts at time t. Each job starts once or is rejected (rows once[j]), and each
// period holds no more jobs than machines are free (rows capacity[t]).
//
// For n jobs, horizon T and mean length p it has O(nT) columns, n+T rows and
// O(nTp) entries: expect a strong LP bound, and a large model when processing
// times are long. [ArcFlow] has the same LP bound and a far sparser matrix. Both
// separate interval cuts, branch on time windows and price machine paths.
//
// Reference: Baptiste, Jouglet and Savourey 2008, section 5; Kedad-Sidhoum, Rios
// Solis and Sourd 2008, section 2.1.
var TimeIndexed = Formulation{
	Name:   "time-indexed",
	Doc:    "one binary per job and start time, with a capacity row per period",
	Source: "Baptiste 2008, 5; Kedad-Sidhoum 2008, 2.1",
	Fits:   model.SumObjective,
	Size: func(inst *model.Instance) mip.Size {
		copies := useRows(inst)
		return newGrid(inst).size(func(length float64) mip.Size {
			return mip.Size{Columns: 1, Entries: 1 + length*(2*copies-1)}
		}, mip.Size{Rows: copies})
	},
	Build:     buildTimeIndexed,
	Algorithm: mip.InteriorPoint,
	Relaxed:   []string{"once"},
	HasCuts:   true,
}

// useRows returns how many rows limitUse adds for a period.
func useRows(inst *model.Instance) float64 {
	if inst.NoIdle {
		return 2
	}
	return 1
}

func buildTimeIndexed(ctx context.Context, inst *model.Instance) (*Program, error) {
	m, g := mip.NewModel("time-indexed"), newGrid(inst)
	busy := g.newPeriods()
	starts := g.addStarts(ctx, m, "x", func(j int, t int64, x mip.Var) {
		end := t + inst.Jobs[j].Processing
		charge(m, inst.Cost(j, end), x)
		for s := t; s < end; s++ {
			busy.at(s).Add(1, x)
		}
	})
	g.limitUse(ctx, m, busy)
	hooks := startHooks(inst, starts.start, starts.pathPricer(nil, "capacity", "no_idle"))
	return &Program{Model: m, Decode: starts.decode, Encode: starts.encode, Hooks: hooks}, ctx.Err()
}
