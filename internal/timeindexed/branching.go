package timeindexed

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/takt-solver/takt/internal/problem"
)

// A Side is one of the two children of a branching.
type Side int

// The sides of a [Candidate].
const (
	Early Side = iota // the job ends by End
	Late              // it ends later, or is rejected
)

// A Candidate is a branching on a job's time window.
type Candidate struct {
	Job int
	End int64
	// Distance holds, by [Side], how far the child forces the job from where the fractional
	// solution has it. It plays the part of a variable's fractionality in pseudo-costs.
	Distance [2]float64
}

// Candidates returns, for a network that is not closed, the best branching on each job
// that the fractional solution spreads over time, by falling product of distances. If there
// is none it bisects the widest window, and it returns nil only if every job is fixed.
func (a *Arcs) Candidates() []Candidate {
	candidates := a.spreadJobs(func(j int) problem.Window {
		if a.windows[j].empty() {
			return problem.Window{Last: -1}
		}
		return problem.Window{First: a.timeOf(a.windows[j].first), Last: a.timeOf(a.windows[j].last)}
	}, a.mustRun)
	if len(candidates) == 0 {
		return a.bisectWidestWindow()
	}
	return candidates
}

func (s *subproblem) spreadJobs(window func(j int) problem.Window, mustRun func(j int) bool) (candidates []Candidate) {
	for visits := range s.fractional.byJob {
		j := int(visits[0].job)
		if candidate, ok := s.candidateOf(visits, window(j), mustRun(j)); ok {
			candidates = append(candidates, candidate)
		}
	}
	slices.SortStableFunc(candidates, func(x, y Candidate) int { return cmp.Compare(y.product(), x.product()) })
	return candidates
}

func (c Candidate) product() float64 { return c.Distance[Early] * c.Distance[Late] }

// MeanDistance returns the geometric mean of the two distances.
func (c Candidate) MeanDistance() float64 { return math.Sqrt(c.product()) }

func (a *Arcs) bisectWidestWindow() (candidates []Candidate) {
	widest := int32(0)
	for j, window := range a.windows[:a.n] {
		width := window.last - window.first
		if !a.mustRun(j) {
			width++
		}
		if !window.empty() && width > widest {
			middle := window.first + (window.last-window.first)/2
			widest, candidates = width, []Candidate{{Job: j, End: a.timeOf(middle), Distance: [2]float64{1, 1}}}
		}
	}
	return candidates
}

const (
	// timeWeight is what a unit of time counts for in a distance, beside a unit of cost.
	timeWeight = 0.01
	// leastSideWeight is the share of the job that each side must cut off.
	leastSideWeight = 0.02
	// wholeJob is the weight from which a job counts as not rejected at all.
	wholeJob = 0.99
)

// candidateOf finds the end t that maximises the product of
//
//	Distance[Early] = Σ over ends C > t of x(C)·d(t, C)  and  Distance[Late] = Σ over C ≤ t of x(C)·d(C, t),
//
// where x is the job's fractional solution, and d is the change in its own cost along
// the way plus a little for the time: a job that moves for free rarely moves the bound.
// A rejected share counts as one more end, past the window.
func (s *subproblem) candidateOf(visits []visit, window problem.Window, mustRun bool) (best Candidate, ok bool) {
	job, first, last := int(visits[0].job), window.First, window.Last
	if last < first {
		return Candidate{}, false
	}
	distance := func(from, to int64) float64 {
		if to > last {
			return math.Abs(float64(s.leaveCost(job)-s.problem.Cost(job, from))) + 1
		}
		return math.Abs(float64(s.problem.Cost(job, to)-s.problem.Cost(job, from))) + timeWeight*float64(to-from)
	}
	visits = slices.DeleteFunc(slices.Clone(visits), func(v visit) bool { return v.end < first || v.end > last })
	total := totalWeight(visits)
	if !mustRun && total < wholeJob {
		visits, total = append(visits, visit{last + 1, int32(job), float32(1 - total)}), 1
	}
	// For each gap between two ends, ahead and behind are the distances of the weight after
	// and before it, to the gap's nearer edge.
	var ahead, behind, before float64
	for i, after := len(visits)-1, 0.0; i > 0; i-- {
		after += float64(visits[i].weight)
		ahead += after * distance(visits[i-1].end, visits[i].end)
	}
	for i := 1; i < len(visits); i++ {
		from, to := visits[i-1].end, visits[i].end
		before += float64(visits[i-1].weight)
		after, gap := total-before, distance(from, to)
		ahead -= after * gap
		// The product is a parabola in the share of the gap that lies before t.
		share := max(0, min(1, (ahead+after*gap)/(2*after*gap)-behind/(2*before*gap)))
		candidate := Candidate{Job: job, Distance: [2]float64{ahead + after*gap*(1-share), behind + before*gap*share}}
		if min(before, after) > leastSideWeight && candidate.product() > best.product() {
			candidate.End = s.partWay(job, from, to, last, share)
			best, ok = candidate, true
		}
		behind += before * gap
	}
	return best, ok
}

// partWay returns an end from one up to, but not at, another, by which the given share of the cost between them is reached.
func (s *subproblem) partWay(job int, from, to, last int64, share float64) int64 {
	if to > last {
		return last
	}
	low, high := s.problem.Cost(job, from), s.problem.Cost(job, to)
	if high <= low {
		return min(to-1, from+int64(share*float64(to-from)))
	}
	goal := low + int64(share*float64(high-low))
	return from + int64(sort.Search(int(to-1-from), func(k int) bool { return s.problem.Cost(job, from+int64(k)+1) > goal }))
}
