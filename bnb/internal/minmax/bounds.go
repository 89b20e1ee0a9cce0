package minmax

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shoptree"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// The bounds here hold for any shop. They give every job the first release and the last due date.

// working lists the jobs that take time, with the first of their releases and the least of their costs at time 0.
func working(p *problem.Problem) (jobs []int, release, offset int64) {
	release, offset = model.Infinity, model.Infinity
	for j := range p.Jobs {
		if !p.Shop.Milestones[j] {
			jobs, release, offset = append(jobs, j), min(release, p.Jobs[j].Release), min(offset, p.Instance.Cost(j, 0))
		}
	}
	return jobs, release, offset
}

// raiseByCounts takes the mean load, and counts jobs. If the l longest are αm + k with 0 < k ≤ m, the k machines that
// run most of them run at least (α + 1)k, and at best the shortest (Haouari, Gharbi and Jemmali 2006).
func raiseByCounts(run *search.Run) {
	p := run.Problem
	jobs, release, offset := working(p)
	lengths := make([]int64, len(jobs))
	for i, j := range jobs {
		lengths[i] = model.Infinity
		for c := range p.Shop.Kinds {
			if length := p.Shop.Kinds[c].Lengths[j]; length != problem.NotAllowed {
				lengths[i] = min(lengths[i], length)
			}
		}
		if lengths[i] == model.Infinity {
			run.Raise(model.Infinity)
			return
		}
	}
	slices.Sort(lengths)
	sums := []int64{0}
	for l, length := range slices.Backward(lengths) {
		sums = append(sums, sums[len(lengths)-1-l]+length)
	}
	m := len(p.Ready)
	load := (sums[len(jobs)] + int64(m) - 1) / int64(m)
	for l := 1; l < len(sums); l++ {
		k := (l-1)%m + 1
		held := ((l-1)/m + 1) * k
		load = max(load, (sums[l]-sums[l-held]+int64(k)-1)/int64(k))
	}
	if load > 0 {
		run.Raise(max(release, p.Origin) + load + offset)
	}
}

// The weights of unlike machines take weightRounds steps, which shrink from firstWeightStep to lastWeightStep.
const weightRounds, firstWeightStep, lastWeightStep = 400, 0.3, 0.0005

// raiseByWeights prices the time of each class of machines. A target is out of reach if the jobs, each
// where it is cheapest, cost more than all the time before it (van de Velde 1993). The best
// weights give the bound of the assignment's linear programme. Each round takes O(nm) time.
func raiseByWeights(run *search.Run, meter *portfolio.Meter) {
	p := run.Problem
	w := &weighing{Problem: p, weights: slices.Repeat([]float64{1}, len(p.Classes))}
	w.jobs, w.release, w.offset = working(p)
	loads, cheapest, choice := make([]float64, len(p.Classes)), make([]float64, len(p.Jobs)), make([]int, len(p.Jobs))
	dearest := shoptree.Dearest(run)
	for round := 0; round < weightRounds && meter.Spend(int64(len(p.Jobs)*len(loads)+20*len(p.Ready))); round++ {
		for j := range cheapest {
			cheapest[j] = math.Inf(1)
		}
		for c, weight := range w.weights {
			for j, length := range p.Shop.Kinds[c].Lengths {
				if price := weight * float64(length); length > 0 && price < cheapest[j] {
					cheapest[j], choice[j] = price, c
				}
			}
		}
		clear(loads)
		var demand float64
		for _, j := range w.jobs {
			demand += cheapest[j]
			loads[choice[j]] += float64(p.Shop.Kinds[choice[j]].Lengths[j])
		}
		for high := min(run.Cutoff(), dearest); run.Bound() < high && w.exceeds(demand, run.Bound()); {
			if target := run.Bound() + (high-run.Bound())/2; w.exceeds(demand, target) {
				run.Raise(target + 1)
			} else {
				high = target
			}
		}
		step := firstWeightStep * math.Pow(lastWeightStep/firstWeightStep, float64(round)/weightRounds)
		for c, load := range loads {
			w.weights[c] *= math.Exp(step * min(1, load/(w.capacity(c, run.Bound())+1)-1))
		}
	}
}

type weighing struct {
	*problem.Problem
	jobs            []int
	release, offset int64
	weights         []float64
}

// capacity returns the working time that a class has for jobs within a target.
func (w *weighing) capacity(class int, target int64) (total float64) {
	calendar := w.Shop.Kinds[class].Calendar
	for _, k := range w.Classes[class] {
		total += float64(max(0, calendar.Worked(min(w.Horizon, target-w.offset))-calendar.Worked(max(w.release, w.Ready[k]))))
	}
	return total
}

// exceeds reports whether the demand is above the weighted capacity by more than rounding can explain:
// each is a sum of at most a million positive terms.
func (w *weighing) exceeds(demand float64, target int64) bool {
	const rounding = 1e-9
	var supply float64
	for c, weight := range w.weights {
		supply += weight * w.capacity(c, target)
	}
	return demand > supply*(1+rounding)
}
