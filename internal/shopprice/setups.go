package shopprice

import (
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A leastSetup bounds, in time and in cost, the set-ups before a group of jobs on a class.
type leastSetup struct {
	// initial is for a machine's first job, later for any other, and changeover for one that follows another family.
	initial, later, changeover problem.Setup
	// ready is when the class's first machine is free.
	ready int64
}

// noSetup is the least of no set-ups at all.
var noSetup = problem.Setup{Time: model.Infinity, Cost: model.Infinity}

func lesser(a, b problem.Setup) problem.Setup {
	return problem.Setup{Time: min(a.Time, b.Time), Cost: min(a.Cost, b.Cost)}
}

// maxSetupLookups keeps the search for least set-ups to a fraction of a second. Past it they count as nothing.
const maxSetupLookups = 1 << 25

// findLeastSetups returns them by class and then group.
func findLeastSetups(p *problem.Problem) [][]leastSetup {
	all, lookups := make([][]leastSetup, len(p.Classes)), 0
	for c, machines := range p.Classes {
		ready := model.Infinity
		for _, k := range machines {
			ready = min(ready, p.Ready[k])
		}
		all[c] = slices.Repeat([]leastSetup{{ready: ready}}, len(p.Shop.Groups))
		if p.Shop.Features.Has(model.Setups) && lookups < maxSetupLookups {
			lookups += fillLeastSetups(p, c, all[c], maxSetupLookups-lookups)
		}
	}
	return all
}

// fillLeastSetups does nothing if it would take more lookups than allowed. It returns how many it took.
func fillLeastSetups(p *problem.Problem, c int, groups []leastSetup, allowed int) int {
	shop, kind := p.Shop, &p.Shop.Kinds[c]
	var initial, families []int
	for _, k := range p.Classes[c] {
		initial = append(initial, shop.InitialFamily(k))
	}
	slices.Sort(initial)
	initial = slices.Compact(initial)
	jobs, runsHere := make([]int, len(shop.Families())), make([]bool, len(groups))
	for j, length := range kind.Lengths {
		if family := shop.Family(j); length > 0 {
			if jobs[family] == 0 {
				families = append(families, family)
			}
			jobs[family]++
			runsHere[shop.GroupOf[j]] = true
		}
	}
	lookups := 0
	for g := range groups {
		if runsHere[g] {
			lookups += len(initial) + len(families)
		}
	}
	if lookups > allowed {
		return 0
	}
	for g, j := range shop.Groups {
		least, own := &groups[g], shop.Family(j)
		if least.changeover = noSetup; !runsHere[g] {
			continue
		}
		least.initial, least.later = noSetup, noSetup
		for _, family := range initial {
			least.initial = lesser(least.initial, kind.Setup(family, j))
		}
		for _, family := range families {
			setup := kind.Setup(family, j)
			if family != own {
				least.changeover = lesser(least.changeover, setup)
			}
			if family != own || jobs[own] > 1 {
				least.later = lesser(least.later, setup)
			}
		}
		// What can follow nothing is first on its machine.
		if least.changeover == noSetup {
			least.changeover = least.initial
		}
		if least.later == noSetup {
			least.later = least.initial
		}
	}
	return lookups
}
