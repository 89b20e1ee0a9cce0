package lagrangian

import (
	"math"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// targetOf returns the value at which the optimiser should aim.
func targetOf(hint relax.Hint) float64 {
	if !hint.Cutoff.Set {
		return math.Inf(1)
	}
	return float64(hint.Cutoff.Value)
}

// checkedIncumbent returns the hint's schedule if it is one of this instance.
func checkedIncumbent(inst *model.Instance, hint relax.Hint) *model.Schedule {
	if hint.Incumbent == nil {
		return nil
	}
	if _, err := model.Check(inst, hint.Incumbent); err != nil {
		return nil
	}
	return hint.Incumbent
}

// jobMultipliers is a warm start with one multiplier for each job of the root instance.
type jobMultipliers []float64

func (w jobMultipliers) Multipliers() []float64 { return w }

func jobMultipliersFrom(hint relax.Hint, n int) (multipliers []float64, ok bool) {
	warm, ok := hint.Warm.(jobMultipliers)
	multipliers = make([]float64, n)
	for j := range multipliers {
		if root := hint.Root(j); root < len(warm) {
			multipliers[j] = warm[root]
		}
	}
	return multipliers, ok
}

func jobMultipliersFor(hint relax.Hint, multipliers []float64) jobMultipliers {
	warm := make(jobMultipliers, hint.RootSize(len(multipliers)))
	for j, multiplier := range multipliers {
		warm[hint.Root(j)] = multiplier
	}
	return warm
}

// At a search node a bound gives up once prunePatience iterations have closed
// less than the share pruneGain of its distance to the cutoff.
const (
	prunePatience = 15
	pruneGain     = 0.1
)

// A pacer traces a dual's rise and ends it early where the hint allows.
type pacer struct {
	hint relax.Hint
	past []float64
}

func newPacer(hint relax.Hint) *pacer { return &pacer{hint: hint} }

// observe takes the best value and the bound it proves, and reports whether to go on.
func (p *pacer) observe(iteration int, best float64, safe int64) bool {
	count := len(p.past)
	if p.hint.Trace != nil && (count == 0 || best > p.past[count-1]) && !math.IsInf(best, 0) {
		p.hint.Trace(iteration, best)
	}
	p.past = append(p.past, best)
	if !p.hint.Prune || !p.hint.Cutoff.Set {
		return true
	}
	hopeless := count >= prunePatience && best-p.past[count-prunePatience] < pruneGain*(targetOf(p.hint)-best)
	return safe < p.hint.Cutoff.Value && !hopeless
}
