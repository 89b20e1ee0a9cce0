package sumcost

import (
	"cmp"
	"slices"
	"sync"

	"github.com/takt-solver/takt/internal/timeindexed"
)

// pseudoCosts hold, for each job, the gain in bound per unit of distance that branching on it has
// shown: the sum of its probes' scores over the sum of their [timeindexed.Candidate.MeanDistance].
type pseudoCosts struct {
	mu      sync.Mutex
	byJob   []pseudoCost
	overall pseudoCost
}

type pseudoCost struct{ gain, distance float64 }

// untriedOptimism is how many times the overall pseudo-cost a job has until it is probed.
const untriedOptimism = 2

func newPseudoCosts(jobs int) *pseudoCosts { return &pseudoCosts{byJob: make([]pseudoCost, jobs)} }

func (p *pseudoCosts) record(candidate timeindexed.Candidate, score float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, cost := range [...]*pseudoCost{&p.byJob[candidate.Job], &p.overall} {
		cost.gain += score
		cost.distance += candidate.MeanDistance()
	}
}

// sort puts the candidates in order of falling expected score.
func (p *pseudoCosts) sort(candidates []timeindexed.Candidate) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.overall.distance == 0 {
		return
	}
	expected := func(candidate timeindexed.Candidate) float64 {
		rate := untriedOptimism * p.overall.gain / p.overall.distance
		if own := p.byJob[candidate.Job]; own.distance > 0 {
			rate = own.gain / own.distance
		}
		return rate * candidate.MeanDistance()
	}
	slices.SortStableFunc(candidates, func(a, b timeindexed.Candidate) int { return cmp.Compare(expected(b), expected(a)) })
}
