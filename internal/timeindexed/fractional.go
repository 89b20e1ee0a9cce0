package timeindexed

import (
	"cmp"
	"math"
	"slices"

	"github.com/takt-solver/takt/relax/dual"
)

// A visit is a job's end on some path, with the machines that follow the path or a share of them.
type visit struct {
	end    int64
	job    int32
	weight float32
}

// A pathLog holds the shortest paths of each evaluation in a run of the dual optimiser.
type pathLog struct {
	visits []visit
	first  []int
}

func (l *pathLog) reset() { l.visits, l.first = l.visits[:0], append(l.first[:0], 0) }

func (l *pathLog) visit(job int32, end int64, machines float32) {
	l.visits = append(l.visits, visit{end, job, machines})
}

func (l *pathLog) endEvaluation() { l.first = append(l.first, len(l.visits)) }

func (l *pathLog) count() int { return len(l.first) - 1 }

func (l *pathLog) at(i int) []visit { return l.visits[l.first[i]:l.first[i+1]] }

func (l *pathLog) add(visits []visit) {
	l.visits = append(l.visits, visits...)
	l.endEvaluation()
}

// pick returns a log of the evaluations that the mix uses.
func (l *pathLog) pick(mix []dual.Share) *pathLog {
	size := 0
	for _, share := range mix {
		size += len(l.at(share.Solution))
	}
	picked := &pathLog{visits: make([]visit, 0, size), first: make([]int, 1, len(mix)+1)}
	for _, share := range mix {
		picked.add(l.at(share.Solution))
	}
	return picked
}

// A fractionalSolution is a convex combination of paths, which approaches the LP's solution.
// It gives each job a distribution of ends, sorted by job and end.
// What a job's weights lack of 1 is the share of it that is left out.
type fractionalSolution []visit

// negligibleWeight is that of a path that is not worth keeping in a combination.
const negligibleWeight = 1e-4

// combine mixes the logged paths by the optimiser's weights or, without any, the last ones evenly.
func (l *pathLog) combine(mix []dual.Share) fractionalSolution {
	if len(mix) == 0 {
		count := l.count()/4 + 1
		for i := range min(count, l.count()) {
			mix = append(mix, dual.Share{Solution: l.count() - 1 - i, Weight: 1 / float64(count)})
		}
	}
	var all []visit
	for _, share := range mix {
		if share.Weight < negligibleWeight {
			continue
		}
		for _, v := range l.at(share.Solution) {
			v.weight *= float32(share.Weight)
			all = append(all, v)
		}
	}
	slices.SortFunc(all, func(a, b visit) int {
		if a.job != b.job {
			return int(a.job - b.job)
		}
		return cmp.Compare(a.end, b.end)
	})
	merged := all[:0]
	for _, v := range all {
		if last := len(merged) - 1; last >= 0 && merged[last].job == v.job && merged[last].end == v.end {
			merged[last].weight += v.weight
		} else {
			merged = append(merged, v)
		}
	}
	return slices.Clone(merged)
}

// byJob yields the visits of each job that has any.
func (r fractionalSolution) byJob(yield func([]visit) bool) {
	for len(r) > 0 {
		count := 1
		for count < len(r) && r[count].job == r[0].job {
			count++
		}
		if !yield(r[:count]) {
			return
		}
		r = r[count:]
	}
}

func totalWeight(visits []visit) (total float64) {
	for _, v := range visits {
		total += float64(v.weight)
	}
	return total
}

// FractionalEnds returns each job's typical end in the fractional solution of the last
// SolveDual, or +Inf if that mostly leaves the job out. It is the mean of
// the ends near the median, so that a job with two far-apart places gets one of them.
func (s *subproblem) FractionalEnds() []float64 {
	ends := slices.Repeat([]float64{math.Inf(1)}, s.n)
	near := (s.layout.Horizon-s.layout.Origin)/16 + 2*s.problem.Work/int64(max(1, s.n))
	for visits := range s.fractional.byJob {
		job, total := visits[0].job, totalWeight(visits)
		if total < 0.5 && !s.problem.Jobs[job].MustRun() {
			continue
		}
		median, below := 0, float64(visits[0].weight)
		for ; below < total/2; below += float64(visits[median].weight) {
			median++
		}
		var weight, sum float64
		for _, v := range visits {
			if offset := v.end - visits[median].end; -near <= offset && offset <= near {
				weight, sum = weight+float64(v.weight), sum+float64(v.weight)*float64(v.end)
			}
		}
		ends[job] = sum / weight
	}
	return ends
}
