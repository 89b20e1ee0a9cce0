package colgen

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// warmPrices is [relax.Bound.Warm]: the centre, by each job's number in the root.
type warmPrices map[int]float64

func (p warmPrices) Multipliers() []float64 { return container.Dense(p) }

func remember(prices []float64, hint relax.Hint) warmPrices {
	warm := make(warmPrices, len(prices))
	for j, price := range prices {
		warm[hint.Root(j)] = price
	}
	return warm
}

// begin finds the first centre and columns. Pricing each job at its least cost
// gives the bound of each job alone; the hint may know better.
func (l *loop) begin() {
	l.bound = relax.Rounded(relax.Stopped, math.Inf(-1), 0)
	prices := make([]float64, len(l.inst.Jobs))
	for j, window := range l.table.Windows {
		_, least := l.inst.CheapestEnd(j, window.First, window.Last)
		prices[j] = float64(min(least, starts.LeaveCost(l.inst, j)))
	}
	l.centre = slices.Clone(prices)
	l.price(prices)
	l.width = 1 + firstWidth*float64(l.table.Worst)/float64(len(prices))
	l.addIncumbent()
	if warm, ok := l.hint.Warm.(warmPrices); ok {
		for j := range prices {
			if price, known := warm[l.hint.Root(j)]; known {
				prices[j] = price
			}
		}
		if l.price(prices); slices.Equal(l.centre, prices) {
			l.width = 1 + l.width/16
		}
	}
}

// addIncumbent gives the master the work of each machine that ends within the horizon.
func (l *loop) addIncumbent() {
	if l.hint.Incumbent == nil {
		return
	}
	if _, err := model.Check(l.inst, l.hint.Incumbent); err != nil {
		return
	}
	paths := make([][]step, l.inst.MachineCount())
	for _, task := range l.hint.Incumbent.Tasks {
		if task.Start < task.End && task.End <= l.table.Horizon {
			paths[task.Machine] = append(paths[task.Machine], step{task.Job, task.End})
		}
	}
	for machine, path := range paths {
		if len(path) > 0 {
			slot := l.table.Slot(l.inst.Ready(machine))
			source := slices.IndexFunc(l.table.Sources, func(s starts.Source) bool { return s.Slot == slot })
			l.fresh = append(l.fresh, l.pricer.columns(source, path)...)
		}
	}
}
