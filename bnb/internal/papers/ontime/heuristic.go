// Package ontime minimises late jobs on one machine with release dates, 1|r|ΣwU,
// by sequencing the jobs that are on time. Sections, theorems and reductions are
// numbered as in Abdul-Razaq 1987.
package ontime

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
)

type job = selection.Job

// Heuristic offers the schedule of heuristic H (section 4.2), after the
// reductions, in O(n²) time for each pass of those. It is for one machine
// without deadlines.
func Heuristic(run *search.Run) error {
	first, rest := reduce(selection.Contenders(run.Problem), run.Done)
	offerSequence(run, first, heuristicH(rest, run.Done))
	return nil
}

func offerSequence(run *search.Run, pieces ...[]job) {
	run.Offer(selection.Plan{selection.IDs(slices.Concat(pieces...))}.Schedule(run.Problem))
}

// heuristicH returns a sequence of jobs that are all on time. It takes the
// released job that is due first, unless that would make the most urgent job
// late. Once done says so, it only appends the jobs that happen to fit.
func heuristicH(jobs []job, done func() bool) []job {
	open := slices.Clone(jobs)
	slices.SortStableFunc(open, func(a, b job) int { return cmp.Or(cmp.Compare(a.Due, b.Due), cmp.Compare(a.Length, b.Length)) })
	var sequence []job
	var free int64
	for len(open) > 0 && !done() {
		taken, fits := nextOfH(open, free)
		for _, i := range taken {
			sequence = append(sequence, open[i])
			free = open[i].EndFrom(free)
		}
		slices.Sort(taken)
		for _, i := range slices.Backward(taken) {
			open = slices.Delete(open, i, i+1)
		}
		if !fits {
			sequence, free = discard(sequence, len(taken))
		}
	}
	for _, j := range open {
		if end := j.EndFrom(free); end <= j.Due {
			sequence, free = append(sequence, j), end
		}
	}
	return sequence
}

// nextOfH is steps 2 to 5. It returns the one or two open jobs to append, and
// whether the sequence then needs no discard.
func nextOfH(open []job, free int64) (taken []int, fits bool) {
	earliest := model.Infinity
	for i := range open {
		earliest = min(earliest, open[i].Release)
	}
	j := slices.IndexFunc(open, func(j job) bool { return j.Release <= max(free, earliest) })
	for attempt := 0; ; attempt++ {
		end := open[j].EndFrom(free)
		if end > open[j].Due {
			return []int{j}, false
		}
		k := mostUrgent(open, j)
		if k < 0 || open[k].EndFrom(end) <= open[k].Due {
			return []int{j}, true
		}
		if attempt == 1 {
			return []int{k, j}, false
		}
		j = k
	}
}

// mostUrgent returns the longest of the jobs due first, other than the given one, or -1.
func mostUrgent(open []job, except int) int {
	k := -1
	for i := 0; i < len(open) && (k < 0 || open[i].Due == open[k].Due); i++ {
		if i != except {
			k = i
		}
	}
	return k
}

// discard drops the lightest job that leaves all others on time, given that
// only the last few may be late, and among equals the one that leaves the
// earliest end. It drops two instead, one the lightest of all, if they weigh less.
func discard(sequence []job, few int) (kept []job, end int64) {
	drop, end := bestDiscard(sequence, few)
	light := 0
	for i := range sequence {
		if sequence[i].Reject < sequence[light].Reject {
			light = i
		}
	}
	if light < len(sequence)-few && 2*sequence[light].Reject < sequence[drop].Reject {
		without := slices.Delete(slices.Clone(sequence), light, light+1)
		if second, end := bestDiscard(without, few); sequence[light].Reject+without[second].Reject < sequence[drop].Reject {
			return slices.Delete(without, second, second+1), end
		}
	}
	return slices.Delete(sequence, drop, drop+1), end
}

// bestDiscard prices every single discard in O(n) time in all. One of the last
// few always serves, by the way that they were chosen.
func bestDiscard(sequence []job, few int) (drop int, soonest int64) {
	settled := len(sequence) - few
	ends := make([]int64, settled+1)
	for i := range settled {
		ends[i+1] = sequence[i].EndFrom(ends[i])
	}
	drop = -1
	var work, alone int64 // of the settled jobs after position i: their length, and their end by themselves
	for i := len(sequence) - 1; i >= 0; i-- {
		end, onTime := max(ends[min(i, settled)]+work, alone), true
		for k := settled; k < len(sequence); k++ {
			if k != i {
				end = sequence[k].EndFrom(end)
				onTime = onTime && end <= sequence[k].Due
			}
		}
		if onTime && (drop < 0 || cmp.Or(cmp.Compare(sequence[i].Reject, sequence[drop].Reject), cmp.Compare(end, soonest)) < 0) {
			drop, soonest = i, end
		}
		if i < settled {
			work += sequence[i].Length
			alone = max(alone, sequence[i].Release+work)
		}
	}
	return drop, soonest
}
