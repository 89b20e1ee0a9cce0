package timeindexed

import (
	"math/bits"
	"sort"

	"github.com/takt-solver/takt/model"
)

// precedence holds pairs (i, j) such that, in the canonical schedule, i runs if
// j does and starts no later.
type precedence struct {
	before      jobSets    // for each job; transitively closed
	surelyAfter jobSets    // the converse, less the jobs that may be rejected
	pairs       [][2]int32 // without those that transitivity implies
}

// maxOrderedJobs bounds the cubic search for precedence.
const maxOrderedJobs = 600

// findPrecedence fills p.order and narrows the windows accordingly.
func (p *problem) findPrecedence() {
	order := &p.order
	if p.curves == nil || p.n > maxOrderedJobs {
		order.before, order.surelyAfter = emptySets(p.words), emptySets(p.words)
		return
	}
	order.before.reset(p.n, p.words)
	order.surelyAfter.reset(p.n, p.words)
	for changed := true; changed; {
		changed = false
		for j := range int32(p.n) {
			for i := range int32(p.n) {
				if i == j || order.before.at(j).has(i) || order.before.at(i).has(j) || p.inst.Jobs[i].Processing == 0 || p.inst.Jobs[j].Processing == 0 {
					continue
				}
				if p.swapsInPlace(i, j) || (p.sequencing && (p.swapsAhead(i, j) || p.yields(j, i))) {
					p.addPrecedence(i, j)
					changed = p.sequencing
				}
			}
		}
		if p.sequencing {
			p.narrowByPrecedence()
		}
	}
	p.reducePrecedence()
}

func (p *problem) work(set jobSet) (work int64) {
	for w, word := range set {
		for ; word != 0; word &= word - 1 {
			work += p.inst.Jobs[w*64+bits.TrailingZeros64(word)].Processing
		}
	}
	return work
}

// swapsInPlace reports whether i has the length of j and, should j start first,
// could take its place at no cost, on any number of machines.
func (p *problem) swapsInPlace(i, j int32) bool {
	a, b, ca, cb := &p.inst.Jobs[i], &p.inst.Jobs[j], p.curves[i], p.curves[j]
	if a.Processing != b.Processing || p.rank[i] > p.rank[j] {
		return false
	}
	if ca == cb && a.Release == b.Release && a.Deadline == b.Deadline && a.RejectCost == b.RejectCost {
		return true
	}
	return !a.RejectCost.Set && !b.RejectCost.Set && ca.jump == 0 && cb.jump == 0 &&
		a.Release <= b.Release && a.Deadline.Or(model.Infinity) <= b.Deadline.Or(model.Infinity) &&
		ca.due <= cb.due && ca.late >= cb.late && ca.early <= cb.early
}

// swapsAhead is the first rule of Emmons (1969) with weights: the shorter,
// heavier job i takes the place of j. Against the rank it must gain strictly.
func (p *problem) swapsAhead(i, j int32) bool {
	a, b, ca, cb := &p.inst.Jobs[i], &p.inst.Jobs[j], p.curves[i], p.curves[j]
	if a.Processing > b.Processing || ca.late < cb.late {
		return false
	}
	if ca.due <= cb.due && p.rank[i] < p.rank[j] {
		return true
	}
	return ca.due < p.layout.Windows[j].First && ca.late > 0 && (ca.late > cb.late || a.Processing < b.Processing)
}

// yields holds Emmons's other two rules: job j loses nothing by moving behind i,
// or no more than i gains.
func (p *problem) yields(j, i int32) bool {
	ca, cb, latest := p.curves[i], p.curves[j], p.layout.Windows[i].Last
	return p.rank[i] < p.rank[j] && (cb.due >= latest || (ca.late >= cb.late && cb.due+p.inst.Jobs[j].Processing >= latest))
}

func (p *problem) addPrecedence(i, j int32) {
	before := &p.order.before
	for k := range int32(p.n) {
		if k == j || before.at(k).has(j) {
			before.at(k).unite(before.at(i))
			before.at(k).add(i)
		}
	}
}

func (p *problem) reducePrecedence() {
	before, implied := &p.order.before, make(jobSet, p.words)
	for j := range int32(p.n) {
		clear(implied)
		for i := range int32(p.n) {
			if before.at(j).has(i) {
				implied.unite(before.at(i))
				if !p.inst.Jobs[j].RejectCost.Set {
					p.order.surelyAfter.at(i).add(j)
				}
			}
		}
		for i := range int32(p.n) {
			if before.at(j).has(i) && !implied.has(i) {
				p.order.pairs = append(p.order.pairs, [2]int32{i, j})
			}
		}
	}
}

func (p *problem) narrowByPrecedence() {
	end := p.layout.Origin + p.inst.Work()
	for i := range int32(p.n) {
		window, length := &p.layout.Windows[i], p.inst.Jobs[i].Processing
		latest := end
		for j := range int32(p.n) {
			if p.order.before.at(j).has(i) {
				latest -= p.inst.Jobs[j].Processing
			}
		}
		window.First, window.Last = max(window.First, p.layout.Origin+length+p.work(p.order.before.at(i))), min(window.Last, latest)
	}
}

// forbidOvertaking drops each end of a job that leaves no room behind it for the
// jobs of higher rank that are not yet due: any of those would yield to it.
func (p *problem) forbidOvertaking() {
	from := make([]int64, p.n+1) // by rank: the work of that job and all higher ones
	for rank := p.n - 1; rank >= 0; rank-- {
		from[rank] = from[rank+1] + p.inst.Jobs[p.ranked[rank]].Processing
	}
	finish := p.layout.Origin + from[0]
	p.layout.Allows = func(job int, end int64) bool {
		if end+from[p.rank[job]+1] <= finish {
			return true
		}
		notDue := sort.Search(p.n, func(rank int) bool { return p.curves[p.ranked[rank]].due >= end })
		return end+from[notDue] <= finish
	}
}
