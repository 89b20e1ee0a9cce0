package shopprice

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/safe"
	"github.com/takt-solver/takt/model"
)

// The longest grid is scanned with a step of the predecessors at every third moment, and compared with exact arithmetic.
func TestMarginCoversTheLongestScan(t *testing.T) {
	const width, length, precision = 8, 3, 200
	inst := &model.Instance{Objective: model.Tardiness, Jobs: []model.Job{{Processing: length, Due: 2 * width * maxIntervals}}}
	inst.Resources, inst.Jobs[0].Needs = []model.Resource{{Capacity: 1}}, []model.Need{{Amount: 1}}
	l := newLayout(problem.Compile(inst))
	l.jobs[0].lanes[0].last = width * maxIntervals
	edges := make([]int64, maxIntervals)
	for k := range edges {
		edges[k] = int64(k) * width
	}
	p, random := newPricer(l, newGrid(l, edges)), rand.New(rand.NewPCG(1, 0))
	prices := make([]float64, len(p.unit))
	for i := range prices {
		prices[i] = 1e15 * random.Float64()
	}
	var steps []step
	for time := int64(0); time < width*maxIntervals; time += 3 {
		steps = append(steps, step{time: time})
	}
	p.setPrices(prices)
	p.take(0)
	out := sieve{limit: math.Inf(1), margin: math.Inf(1)}
	p.scan(0, 0, problem.Setup{}, steps, &out)

	var worst float64
	for _, o := range out.options {
		lost := big.NewFloat(o.value).SetPrec(precision)
		for time := o.start; time < o.start+length; time++ {
			for row := range p.rows() {
				lost.Sub(lost, big.NewFloat(p.row(prices, row)[intervalOf(p.spans[0], time)]))
			}
		}
		difference, _ := lost.Float64()
		worst = max(worst, math.Abs(difference))
	}
	magnitude := p.magnitude(0)
	allowed := float64(p.roundings()) * 0x1p-53 * magnitude
	if worst == 0 || worst > allowed || p.roundings() < 8*len(out.options) {
		t.Errorf("%d runs lost %g, and %d roundings allow for %g", len(out.options), worst, p.roundings(), allowed)
	}
	if p.provenBy(allowed, magnitude) > 0 || safe.Ceil(allowed, magnitude) <= 0 {
		t.Errorf("an error of %g proves %d, and %d with the usual margin; want only the latter above 0",
			allowed, p.provenBy(allowed, magnitude), safe.Ceil(allowed, magnitude))
	}
	if p.setPrices(prices); p.roundings() > coveredRoundings {
		t.Errorf("%d roundings are counted before any scan", p.roundings())
	}
}
