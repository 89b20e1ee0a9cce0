package formulations

import (
	"context"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// ArcFlow has the binaries x[j,t] of [TimeIndexed], read as arcs from time t to
// the job's end. Each machine is a unit of flow that enters when it is free and
// follows such arcs, or arcs idle[t] from t to t+1 (rows flow[t]). On a machine
// that may not idle, idle[t] leaves the network for good.
//
// Row flow[t] is the difference of two capacity rows, so the LP bound is the
// same, but a column has three entries whatever the job's length.
//
// It fits every shop with a sum objective, as a flow of each class of like
// machines over time and family, with the binaries x[j,c,t]. It has no cuts there.
//
// Reference: Kedad-Sidhoum, Rios Solis and Sourd 2008, section 2.3.
var ArcFlow = Formulation{
	Name:   "arc-flow",
	Doc:    "the time-indexed starts as a flow of machines over time",
	Source: "Kedad-Sidhoum 2008, 2.3",
	Fits:   model.SumObjective,
	Size: func(inst *model.Instance) mip.Size {
		return newGrid(inst).size(func(float64) mip.Size { return mip.Size{Columns: 1, Entries: 3} }, mip.Size{Columns: 1, Rows: 1, Entries: 2})
	},
	Build:     buildArcFlow,
	Algorithm: mip.InteriorPoint,
	Relaxed:   []string{"once"},
	HasCuts:   true,
}.onShops(sumShops, shopFlowSize, buildShopFlow)

func buildArcFlow(ctx context.Context, inst *model.Instance) (*Program, error) {
	m, g := mip.NewModel("arc-flow"), newGrid(inst)
	net := g.newPeriods() // what leaves each time, less what arrives
	starts := g.addStarts(ctx, m, "x", func(j int, t int64, x mip.Var) {
		end := t + inst.Jobs[j].Processing
		charge(m, inst.Cost(j, end), x)
		if end > t {
			net.at(t).Add(1, x)
			net.at(end).Add(-1, x)
		}
	})
	idle, flow := m.Continuous("idle", 0, float64(inst.MachineCount()), nil), m.Rows("flow", nil)
	var entered float64
	for t := range times(ctx, g.from, g.to-1) {
		net.at(t).Add(1, idle.Add(int(t)))
		if !inst.NoIdle {
			net.at(t+1).Add(-1, idle.At(int(t)))
		}
		flow.Add(net.at(t).Equal(g.machines(t)-entered), int(t))
		entered = g.machines(t)
	}
	hooks := startHooks(inst, starts.start, starts.pathPricer(idle, "flow"))
	return &Program{Model: m, Decode: starts.decode, Encode: starts.encode, Hooks: hooks}, ctx.Err()
}
