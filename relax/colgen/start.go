package colgen

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dantzigwolfe"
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
func (l *loop) begin(ctx context.Context) error {
	m := l.master
	prices := make([]float64, len(l.inst.Jobs))
	for j, window := range l.table.Windows {
		_, least := l.inst.CheapestEnd(j, window.First, window.Last)
		prices[j] = float64(min(least, starts.LeaveCost(l.inst, j)))
	}
	m.Centre = slices.Clone(prices)
	if err := m.Price(ctx, prices); err != nil {
		return err
	}
	m.Width = 1 + dantzigwolfe.FirstWidth*float64(l.table.Worst)/float64(len(prices))
	l.addIncumbent()
	if warm, ok := l.hint.Warm.(warmPrices); ok {
		for j := range prices {
			if price, known := warm[l.hint.Root(j)]; known {
				prices[j] = price
			}
		}
		if err := m.Price(ctx, prices); err != nil {
			return err
		}
		if slices.Equal(m.Centre, prices) {
			m.Width = 1 + m.Width/16
		}
	}
	return nil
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
			l.master.Add(l.pricer.columns(source, path)...)
		}
	}
}
