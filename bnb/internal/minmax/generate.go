package minmax

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/model"
)

// priceUnit turns duals into integers. Duals lie between 0 and uncoveredCost, so no sum over the labels of a path overflows.
const priceUnit = 1 << 30

// prunedByPrices is the name under which the run counts the subproblems refuted.
const prunedByPrices = "covering"

// columnsPerRow bounds the columns that a subproblem hands down.
const columnsPerRow = 10

// solve generates columns until the jobs fit on the machines there are, or prices prove that they
// cannot, or pricing gives up. It returns the columns in use, unless the answer is refuted.
func (c *coverer) solve(v *cover) ([]share, answer) {
	m := newMaster(v.open, v.machines)
	for _, column := range v.columns {
		if column.cost <= c.target && v.machines[column.group] > 0 && !slices.ContainsFunc(column.jobs, func(j int) bool { return !v.allowed[column.group].Has(j) }) {
			m.add(column)
		}
	}
	defer func() { v.columns = m.promising(columnsPerRow * len(m.basis)) }()
	// Rounding can make the master refuse a column for ever.
	const roundsPerRow = 30
	for range roundsPerRow * len(m.basis) {
		if !c.meter.Spend(m.solve()) {
			return nil, undecided
		}
		if m.objective() <= 1 {
			break
		}
		added, proven := c.generate(v, m, true)
		if !proven && added == 0 {
			added, proven = c.generate(v, m, false)
		}
		if proven {
			c.run.AddPruned(prunedByPrices, 1)
			return nil, refuted
		}
		if added == 0 {
			break
		}
	}
	return m.solution(), undecided
}

// generate prices each group at the master's duals, and adds the sequences that gain.
func (c *coverer) generate(v *cover, m *master, quick bool) (added int, proven bool) {
	var worth, supply int64
	for j, open := range v.open {
		if c.prices[j] = 0; open {
			c.prices[j] = toPrice(m.duals[j])
		}
		worth += c.prices[j]
	}
	for index, g := range c.groups {
		if v.machines[index] == 0 {
			continue
		}
		// The margin keeps the rounding of prices from passing for a gain.
		const margin = 16
		threshold := toPrice(-m.duals[m.jobs+index]) + margin
		sequences, bound := c.pricer.price(g, c.prices, v.allowed[index], threshold, quick)
		for _, jobs := range sequences {
			m.add(g.newColumn(index, jobs))
		}
		added += len(sequences)
		if bound >= worth {
			supply = model.Infinity
		} else {
			supply += bound * int64(v.machines[index])
		}
	}
	return added, worth > supply
}

func toPrice(dual float64) int64 {
	if !(dual > 0) {
		return 0
	}
	return int64(math.Round(min(dual, uncoveredCost) * priceUnit))
}
