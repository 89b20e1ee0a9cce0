package minmax

import (
	"math/rand/v2"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// isBinPacking reports whether only the machines' loads matter: like machines, one due date, and no job that waits.
func isBinPacking(p *problem.Problem) bool {
	for j := range p.Jobs {
		if job := &p.Jobs[j]; job.Release > p.Origin || job.Deadline < model.Infinity || p.Instance.Cost(j, 0) != p.Instance.Cost(0, 0) {
			return false
		}
	}
	return p.Shop.Features == model.MinMaxObjectives && len(p.Ready) > 1
}

// A balancer improves a bin packing by sharing out the jobs of two machines anew, which is a subset-sum problem.
type balancer struct {
	run   *search.Run
	rng   *rand.Rand
	jobs  [][]int // by machine
	loads []int64 // with the ready times
	loose []int
	sums  [3][]subset
}

type subset struct {
	sum     int64
	members uint32
}

// looseJobs is how many jobs of each machine one move frees. The million subsets of twice as many take two lists of a thousand sums.
const looseJobs = 10

// balance evens out the loads, and then takes turns at two targets, the bound and the incumbent less one.
// Each turn ends after patience moves a machine without a gain.
func balance(run *search.Run, meter *portfolio.Meter) {
	const patience = 100
	p := run.Problem
	b := &balancer{run: run, rng: rand.New(rand.NewPCG(run.Seed, 0)), jobs: make([][]int, len(p.Ready)), loads: slices.Clone(p.Ready)}
	machines := classic.NewMachines(p.Ready)
	for _, j := range container.OrderBy(len(p.Jobs), func(j int) int64 { return -p.Jobs[j].Length }) {
		k, _ := machines.First()
		b.jobs[k], b.loads[k] = append(b.jobs[k], j), b.loads[k]+p.Jobs[j].Length
		machines.Occupy(b.loads[k])
	}
	offset := p.Instance.Cost(0, 0)
	for turn := 0; ; turn++ {
		for stall := 0; stall < patience*len(b.loads); stall++ {
			target := [...]int64{0, run.Bound() - offset, 0, run.Cutoff() - 1 - offset}[turn%4]
			if b.move(target) {
				stall = 0
			}
			if !meter.Spend(int64(4*len(b.sums[0]) + 4*len(b.sums[1]) + 2*len(b.loads) + 100)) {
				return
			}
			if slices.Max(b.loads)+offset < run.Cutoff() && (stall > 0 || slices.Max(b.loads)+offset <= run.Bound()) {
				b.offer(meter)
			}
		}
	}
}

// move fills one machine as close to the target as it can from its own jobs and another's, unless that adds to
// their excess over it. A target of 0 stands for their mean load. It reports whether the excess fell.
func (b *balancer) move(target int64) bool {
	m := len(b.loads)
	giver := b.rng.IntN(m)
	if b.rng.IntN(2) == 0 {
		for k, load := range b.loads {
			if load > b.loads[giver] {
				giver = k
			}
		}
	}
	taker := (giver + 1 + b.rng.IntN(m-1)) % m
	total := b.loads[giver] + b.loads[taker]
	if target <= 0 {
		target = (total + 1) / 2
	}
	b.loose = b.loose[:0]
	keptByGiver, _ := b.loosen(giver)
	keptByTaker, fixed := b.loosen(taker)
	best := b.fill(target - fixed)
	excess := func(load int64) int64 { return max(0, load-target) + max(0, total-load-target) }
	gain := excess(b.loads[taker]) - excess(fixed+best.sum)
	if gain < 0 {
		return false
	}
	b.jobs[giver], b.jobs[taker] = b.jobs[giver][:keptByGiver], b.jobs[taker][:keptByTaker]
	for i, j := range b.loose {
		k := giver
		if best.members>>i&1 != 0 {
			k = taker
		}
		b.jobs[k] = append(b.jobs[k], j)
	}
	b.loads[giver], b.loads[taker] = total-fixed-best.sum, fixed+best.sum
	return gain > 0
}

// loosen draws jobs of machine k to the end of its list and adds them to the loose ones. It returns the count and load of the rest.
func (b *balancer) loosen(k int) (kept int, load int64) {
	jobs, load := b.jobs[k], b.loads[k]
	for kept = len(jobs); kept > max(0, len(jobs)-looseJobs); kept-- {
		i := b.rng.IntN(kept)
		jobs[i], jobs[kept-1] = jobs[kept-1], jobs[i]
		b.loose, load = append(b.loose, jobs[kept-1]), load-b.run.Problem.Jobs[jobs[kept-1]].Length
	}
	return kept, load
}

// fill returns a subset of the loose jobs with the greatest sum within room, by meeting in the middle (Horowitz and Sahni 1974).
func (b *balancer) fill(room int64) (best subset) {
	b.rng.Shuffle(len(b.loose), func(i, j int) { b.loose[i], b.loose[j] = b.loose[j], b.loose[i] })
	for side := range 2 {
		b.sums[side] = append(b.sums[side][:0], subset{})
		for i := side; i < len(b.loose); i += 2 {
			b.sums[side], b.sums[2] = withItem(b.sums[2][:0], b.sums[side], subset{b.run.Problem.Jobs[b.loose[i]].Length, 1 << i}, room), b.sums[side]
		}
	}
	right := b.sums[1]
	for _, left := range b.sums[0] {
		for len(right) > 0 && left.sum+right[len(right)-1].sum > room {
			right = right[:len(right)-1]
		}
		if last := len(right) - 1; last >= 0 && left.sum+right[last].sum > best.sum {
			best = subset{left.sum + right[last].sum, left.members | right[last].members}
		}
	}
	return best
}

// withItem merges rising sums with the same plus an item, each sum once.
func withItem(merged, sums []subset, item subset, room int64) []subset {
	next := 0
	for _, s := range sums {
		with := subset{s.sum + item.sum, s.members | item.members}
		if with.sum > room {
			break
		}
		for ; next < len(sums) && sums[next].sum <= with.sum; next++ {
			merged = append(merged, sums[next])
		}
		if merged[len(merged)-1].sum < with.sum {
			merged = append(merged, with)
		}
	}
	return append(merged, sums[next:]...)
}

func (b *balancer) offer(meter *portfolio.Meter) {
	p, schedule := b.run.Problem, &model.Schedule{}
	for k, jobs := range b.jobs {
		free := p.Ready[k]
		for _, j := range jobs {
			task := model.Task{Job: j, Machine: k, Start: p.Jobs[j].Release, End: p.Jobs[j].Release}
			if length := p.Jobs[j].Length; length > 0 {
				task.Start, task.End, free = free, free+length, free+length
			}
			schedule.Tasks = append(schedule.Tasks, task)
		}
	}
	b.run.Offer(schedule)
	meter.Spend(100 * int64(len(p.Jobs)))
}
