package formulations

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// timeline serves the hooks of a model with a binary x[j,t] for each start, of
// which a job takes at most one. It knows the model only through that family.
type timeline struct {
	inst  *model.Instance
	start *mip.Vars
	jobs  [][]startVar // by ascending time; built on first use
}

type startVar struct {
	at int64
	x  mip.Var
}

// A share is a start that a fractional point uses, with the job's total up to and including it.
type share struct {
	at    int64
	total float64
}

// startHooks returns the cuts and the branching of such a model.
func startHooks(inst *model.Instance, start *mip.Vars, pricer *mip.Pricer) mip.Hooks {
	l := &timeline{inst: inst, start: start}
	return mip.Hooks{Cuts: []mip.Separator{{Name: "interval", Separate: l.intervalCuts}}, Pricer: pricer, Branch: l.halveWindows}
}

// shares returns the starts of each job that the point uses.
func (l *timeline) shares(values mip.Values) [][]share {
	if l.jobs == nil {
		l.jobs = make([][]startVar, len(l.inst.Jobs))
		for index, x := range l.start.All() {
			l.jobs[index[0]] = append(l.jobs[index[0]], startVar{int64(index[1]), x})
		}
	}
	shares := make([][]share, len(l.jobs))
	for j, starts := range l.jobs {
		var total float64
		for _, s := range starts {
			if value := values.Of(s.x); value > 1e-7 {
				total += value
				shares[j] = append(shares[j], share{s.at, total})
			}
		}
	}
	return shares
}

// addBetween adds the starts of job j from first to last.
func (l *timeline) addBetween(sum *mip.Expr, j int, first, last int64) *mip.Expr {
	from, _ := slices.BinarySearchFunc(l.jobs[j], first, func(s startVar, t int64) int { return cmp.Compare(s.at, t) })
	for _, s := range l.jobs[j][from:] {
		if s.at > last {
			break
		}
		sum.Add(1, s.x)
	}
	return sum
}

// totalBy returns how much of a job has started by time t.
func totalBy(shares []share, t int64) float64 {
	count, _ := slices.BinarySearchFunc(shares, t+1, func(s share, t int64) int { return cmp.Compare(s.at, t) })
	if count == 0 {
		return 0
	}
	return shares[count-1].total
}

// halveWindows proposes, for each job that is split, whether it starts by some
// time. It takes the gap between two of its starts that moves most of the job
// furthest either way.
func (l *timeline) halveWindows(_ context.Context, values mip.Values) (proposals []*mip.Expr, _ error) {
	for j, shares := range l.shares(values) {
		var whole, before, best, moment float64
		for _, s := range shares {
			whole, before = whole+(s.total-before)*float64(s.at), s.total
		}
		var split int64
		before = 0
		for k := 0; k+1 < len(shares); k++ {
			here, all := shares[k], shares[len(shares)-1].total
			moment, before = moment+(here.total-before)*float64(here.at), here.total
			middle := (here.at + shares[k+1].at - 1) / 2
			later, earlier := here.total*float64(middle+1)-moment, whole-moment-(all-here.total)*float64(middle)
			if score := later * earlier; score > best {
				best, split = score, middle
			}
		}
		if best > 0 {
			proposals = append(proposals, l.addBetween(mip.Sum(), j, math.MinInt64, split))
		}
	}
	return proposals, nil
}

// cutsPerJob is how many of its most violated interval cuts a job gets in a round.
const cutsPerJob = 4

// intervalCuts separates the inequalities of Sousa and Wolsey (1992). If job j runs
// in any period from first to last, it needs a machine beside those of the other
// jobs that run in all of them. On one machine these are the facets with
// right-hand side 1. As van den Akker, van Hoesel and Savelsbergh (1999) show, it
// suffices to try the intervals from the last period of one start of j that the
// point uses to the first period of another.
func (l *timeline) intervalCuts(_ context.Context, values mip.Values) (cuts []mip.Constraint, _ error) {
	type interval struct {
		first, last int64
		excess      float64
	}
	jobs, shares := l.inst.Jobs, l.shares(values)
	var longest int64
	for _, job := range jobs {
		longest = max(longest, job.Processing)
	}
	for j, own := range shares {
		var found []interval
		for a := 0; a < len(own) && jobs[j].Processing > 0; a++ {
			first := own[a].at + jobs[j].Processing - 1
			for _, b := range own[a+1:] {
				if b.at-first >= longest {
					break
				} else if b.at <= first {
					continue
				}
				excess := b.total - totalBy(own, own[a].at-1) - l.machinesBy(b.at)
				for i, job := range jobs {
					if i != j && job.Processing > b.at-first {
						excess += totalBy(shares[i], first) - totalBy(shares[i], b.at-job.Processing)
					}
				}
				if excess > 1e-4 {
					found = append(found, interval{first, b.at, excess})
				}
			}
		}
		slices.SortStableFunc(found, func(a, b interval) int { return cmp.Compare(b.excess, a.excess) })
		for _, c := range found[:min(len(found), cutsPerJob)] {
			cuts = append(cuts, l.intervalCut(j, c.first, c.last))
		}
	}
	return cuts, nil
}

func (l *timeline) intervalCut(j int, first, last int64) mip.Constraint {
	sum := mip.Sum()
	for i, job := range l.inst.Jobs {
		if i == j {
			l.addBetween(sum, i, first-job.Processing+1, last)
		} else {
			l.addBetween(sum, i, last-job.Processing+1, first)
		}
	}
	return sum.AtMost(l.machinesBy(last))
}

// machinesBy returns how many machines are free by time t.
func (l *timeline) machinesBy(t int64) (count float64) {
	for k := range l.inst.MachineCount() {
		if l.inst.Ready(k) <= t {
			count++
		}
	}
	return count
}
