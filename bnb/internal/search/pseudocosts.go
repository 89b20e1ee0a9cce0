package search

import "sync"

// PseudoCosts hold, for each thing to branch on, the gain in bound per unit of the
// distance that its branchings forced (Bénichou et al. 1971). They are safe for concurrent use.
type PseudoCosts struct {
	mu               sync.Mutex
	gains, distances []float64 // by item, and last for all together
}

// NewPseudoCosts returns those of so many items, none of them tried.
func NewPseudoCosts(items int) *PseudoCosts {
	return &PseudoCosts{gains: make([]float64, items+1), distances: make([]float64, items+1)}
}

// Record takes in what one branching gained.
func (p *PseudoCosts) Record(item int, gain, distance float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, i := range [...]int{item, len(p.gains) - 1} {
		p.gains[i] += gain
		p.distances[i] += distance
	}
}

// Rate returns an item's gain per unit of distance. One that has not been tried counts as
// twice the average, so that it will be, and as 1 before any has.
func (p *PseudoCosts) Rate(item int) float64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch all := len(p.gains) - 1; {
	case p.distances[item] > 0:
		return p.gains[item] / p.distances[item]
	case p.distances[all] > 0:
		return 2 * p.gains[all] / p.distances[all]
	}
	return 1
}
