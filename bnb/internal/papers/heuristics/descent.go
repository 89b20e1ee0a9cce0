package heuristics

import (
	"math/rand/v2"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/timing"
)

// descents is the smaller of the paper's two numbers of random starts.
const descents = 10

// Descent is the local search of Kedad-Sidhoum, Rios Solis and Sourd (2008,
// section 4). From each of ten random schedules it swaps two jobs, reinserts one,
// or exchanges the tails of two machines while that gains, timing every sequence
// optimally. Missing a deadline ranks below any cost, and rejected jobs form one
// more list.
func Descent(run *search.Run) {
	d := newDescent(run)
	random := rand.New(rand.NewPCG(run.Seed, 0))
	for range descents {
		d.scatter(random)
		offer(run, d.timer, d.lists[:d.machines])
		for d.pass() {
			offer(run, d.timer, d.lists[:d.machines])
		}
		if run.Done() {
			return
		}
	}
}

type descent struct {
	run      *search.Run
	timer    *timing.Timer
	machines int
	lists    [][]int // one for each machine, then any for the rejected jobs
	scores   []timing.Score
	trial    [2][]int
	ends     []int64
}

func newDescent(run *search.Run) *descent {
	inst := run.Instance
	lists := inst.MachineCount()
	if inst.HasRejection() {
		lists++
	}
	return &descent{
		run: run, timer: timing.New(run.Problem), machines: inst.MachineCount(),
		lists: make([][]int, lists), scores: make([]timing.Score, lists), ends: make([]int64, len(inst.Jobs)),
	}
}

func (d *descent) scatter(random *rand.Rand) {
	clear(d.lists)
	for _, j := range random.Perm(len(d.ends)) {
		k := random.IntN(d.machines)
		d.lists[k] = append(d.lists[k], j)
	}
	for k, list := range d.lists {
		d.scores[k], _ = d.score(k, list)
	}
}

// score returns false if list k may not hold these jobs.
func (d *descent) score(k int, list []int) (timing.Score, bool) {
	if k < d.machines {
		return d.timer.Time(d.run.Problem.Ready[k], list, d.ends), true
	}
	var score timing.Score
	for _, j := range list {
		job := &d.run.Problem.Jobs[j]
		if job.MustRun() {
			return score, false
		}
		score.Cost += job.Reject
	}
	return score, true
}

// pass tries every move once, makes those that gain, and reports whether any did.
func (d *descent) pass() (gained bool) {
	for k := 0; k < len(d.lists) && !d.run.Done(); k++ {
		for i := 0; i <= len(d.lists[k]) && !d.run.Done(); i++ {
			for l := range d.lists {
				for j := 0; j <= len(d.lists[l]) && i <= len(d.lists[k]) && !d.run.Done(); j++ {
					gained = d.swap(k, i, l, j) || d.reinsert(k, i, l, j) || d.crossover(k, i, l, j) || gained
				}
			}
		}
	}
	return gained
}

// The three moves take position i of list k and position j of list l, each of
// which may be the end of its list, and report whether they were made.

func (d *descent) swap(k, i, l, j int) bool {
	if i == len(d.lists[k]) || j == len(d.lists[l]) || l < k || (l == k && j <= i) {
		return false
	}
	first, second := d.copies(k, l)
	(*first)[i], (*second)[j] = (*second)[j], (*first)[i]
	return d.accept(k, l)
}

func (d *descent) reinsert(k, i, l, j int) bool {
	if i == len(d.lists[k]) || (l == k && (j == i || j == len(d.lists[l]))) || (l == d.machines && j > 0) {
		return false
	}
	first, second := d.copies(k, l)
	*first = slices.Delete(*first, i, i+1)
	*second = slices.Insert(*second, j, d.lists[k][i])
	return d.accept(k, l)
}

func (d *descent) crossover(k, i, l, j int) bool {
	if l <= k || l == d.machines {
		return false
	}
	d.trial[0] = append(append(d.trial[0][:0], d.lists[k][:i]...), d.lists[l][j:]...)
	d.trial[1] = append(append(d.trial[1][:0], d.lists[l][:j]...), d.lists[k][i:]...)
	return d.accept(k, l)
}

// copies sets the trial lists to lists k and l, which are one if k is l.
func (d *descent) copies(k, l int) (first, second *[]int) {
	d.trial[0] = append(d.trial[0][:0], d.lists[k]...)
	if k == l {
		return &d.trial[0], &d.trial[0]
	}
	d.trial[1] = append(d.trial[1][:0], d.lists[l]...)
	return &d.trial[0], &d.trial[1]
}

// accept puts the trial lists in place of lists k and l if they are better.
func (d *descent) accept(k, l int) bool {
	changed := []int{k, l}
	if k == l {
		changed = changed[:1]
	}
	var scores [2]timing.Score
	var before timing.Score
	for i, list := range changed {
		var allowed bool
		scores[i], allowed = d.score(list, d.trial[i])
		if !allowed {
			return false
		}
		before = before.Add(d.scores[list])
	}
	if !scores[0].Add(scores[1]).Less(before) {
		return false
	}
	for i, list := range changed {
		d.lists[list], d.trial[i], d.scores[list] = d.trial[i], d.lists[list], scores[i]
	}
	return true
}
