package flowshop

import "math"

// A half is one of two searches that together decide a target. Take any schedule
// within the target in which B serves the jobs as they arrive, and call a job early
// if it arrives by a cut. The early and the late jobs' losses add up to the
// gap (see [reducedCosts]), so however the gap is shared, one group keeps within its share.
// The early half works from the start and supposes that this is the early group;
// the late half works from the finish. A tree grows with a high power of the loss
// allowed, so two with half the loss are far smaller than one with all of it.
//
// A node is capped while all its settled jobs are surely in the half's own group.
// Then the whole of the other group is open, and must be able to lose the rest.
type half struct {
	*reducedCosts
	cut  int64
	late bool
	rest float64 // the least that the other group loses
}

// A balance says how a target is divided between the halves. The zero balance is even.
type balance struct {
	share float64 // of the gap that goes to the early jobs, less one half
	shift float64 // of the cut from the mean arrival, as a part of A's work
}

// halves returns the early half and the late one. Every job of root must be open.
func (s *shop) halves(root *partial, target int64, b balance) [2]*half {
	l := newReducedCosts(s.run.Context(), s.jobs, root, target)
	var transport float64
	for _, job := range s.jobs {
		transport += float64(job.transport)
	}
	cut := int64(float64(s.work[sideA])*(0.5+b.shift) + transport/float64(len(s.jobs)))
	margin := rounding * float64(target)
	return [2]*half{{l, cut, false, (0.5-b.share)*l.gap - margin}, {l, cut, true, (0.5+b.share)*l.gap - margin}}
}

// adjust evens out the trees: the larger gets less of the gap, and the one with
// more nodes beyond its cap gets more of the jobs. The rates are measured ones.
func (b *balance) adjust(early, late nodeCount) {
	decades := func(x, y, floor int64) float64 {
		return min(1.5, max(-1.5, math.Log10(float64(x+floor)/float64(y+floor))))
	}
	all := early.nodes + late.nodes
	b.share = min(0.4, max(-0.4, b.share+decades(late.nodes, early.nodes, 16)/14))
	b.shift = min(0.25, max(-0.25, b.shift+decades(early.uncapped, late.uncapped, 16+all/16)/32))
}

func (h *half) ends() policy {
	if h.late {
		return atFinish
	}
	return atStart
}

// owed returns the least that the open jobs of a capped node must pay for their time.
func (h *half) owed(open []openJob) float64 {
	owed := h.rest
	for _, o := range open {
		owed += h.least[o.job]
	}
	return owed
}

// staysCapped reports whether an open job is surely in the half's own group if it takes an end.
func (s *endsSpace) staysCapped(node *partial, at end, job *job) bool {
	openA, openB, cut := node.sides[sideA].work, node.sides[sideB].work, s.half.cut
	switch at {
	case end{sideA, false}:
		return !s.half.late && s.work[sideA]-openA+job.length[sideA]+job.transport <= cut
	case end{sideB, true}:
		return !s.half.late && s.target-openB <= cut
	case end{sideA, true}:
		return s.half.late && openA+job.transport > cut
	}
	// It is the last of the open jobs to arrive, which is soonest if A takes the longest journeys first.
	for i := len(node.open) - 1; i >= 0 && s.half.late; i-- {
		other := &s.jobs[node.open[i].job]
		if openA+other.transport > cut {
			return true
		}
		openA -= other.length[sideA]
	}
	return false
}
