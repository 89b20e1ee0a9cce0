// Package catalogue lists takt's built-in bounds.
package catalogue

import (
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/assignment"
	"github.com/takt-solver/takt/relax/colgen"
	"github.com/takt-solver/takt/relax/combinatorial"
	"github.com/takt-solver/takt/relax/flowshop"
	"github.com/takt-solver/takt/relax/lagrangian"
	"github.com/takt-solver/takt/relax/latejobs"
	"github.com/takt-solver/takt/relax/lp"
	"github.com/takt-solver/takt/relax/onemachine"
)

// All returns the built-in bounds, by family, each of them [relax.OnShops].
func All() []relax.Relaxation {
	all := builtIn()
	for i, bound := range all {
		all[i] = relax.OnShops(bound)
	}
	return all
}

func builtIn() []relax.Relaxation {
	return []relax.Relaxation{
		combinatorial.NoRelease, combinatorial.NoReleaseSubsets,
		combinatorial.Flow, combinatorial.FlowSplit, combinatorial.FlowCapped,
		combinatorial.RankRP, combinatorial.RankSPT, combinatorial.RankSplit, combinatorial.HornResort, combinatorial.RankCombo,
		assignment.SKS, assignment.BKY, assignment.Continuous,
		lagrangian.Capacity(nil), lagrangian.Flow(nil),
		lp.HornMIP, lp.HornLP, lp.TimeIndexed, lp.TimeIndexedCuts, colgen.TimeIndexed, colgen.Paths,
		lagrangian.Occurrence(nil), lagrangian.NoRepeat(nil), lagrangian.Arc(nil), lagrangian.Intervals(nil),
		onemachine.StateSpace, onemachine.StateSpaceUnit, onemachine.StateSpaceStep,
		onemachine.StateSpacePlain, onemachine.ModifiersUnit, onemachine.ModifiersStep,
		onemachine.Linear, onemachine.Exponential, onemachine.FisherTree,
		latejobs.Moore, latejobs.MooreSubsets, latejobs.Kise, latejobs.LP,
		flowshop.MachineA, flowshop.MachineB, flowshop.Johnson, flowshop.Lagrange,
	}
}
