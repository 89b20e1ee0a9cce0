package shopclause

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/lcg"
	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A neighbourhood ranks the jobs; those that come first are set free.
type neighbourhood struct {
	rank func(j int) float64
	// size is the part of the jobs that it frees. It grows when they hold nothing better, and shrinks when they hold too much to search.
	size float64
}

const firstSize, sizeStep = 0.2, 1.05

// Short dives in small neighbourhoods did best on job shops. After patience of them without a gain
// comes a kick. Its result is kept as in annealing, at a temperature that is this part of the gap.
const repairConflicts, patience, temperature = 30, 20, 0.05

// A repairer walks from schedule to schedule.
type repairer struct {
	*searcher
	rng *rand.Rand
	// current holds the tasks, by job, of the schedule to improve, and value its cost.
	current []model.Task
	value   int64
	chain   []int
	// luck, by chain or machine, and centre are drawn anew for each neighbourhood.
	luck        []float64
	centre      int64
	assumptions []lcg.Lit
}

// Repair is large neighbourhood search (Shaw 1998): it keeps a schedule's machines and orders but for the jobs near
// one time, of some chains or on some machines, and searches for better places for those. When it
// stalls it moves some chains at random and goes on from there, or from where it was if that led to much worse.
func Repair(run *search.Run, meter *portfolio.Meter) {
	for run.Best() == nil {
		if !meter.Spend(sliceWork) {
			return
		}
	}
	r := &repairer{searcher: newSearcher(run, meter), rng: rand.New(rand.NewPCG(run.Seed, 1))}
	r.chain, r.luck = r.chains(), make([]float64, max(len(r.jobs), len(r.Ready)))
	distance := func(j int) float64 { return math.Abs(float64(r.current[j].Start - r.centre)) }
	byChain := func(j int) float64 { return r.luck[r.chain[j]] }
	neighbourhoods := []neighbourhood{
		{distance, firstSize}, {byChain, firstSize},
		{func(j int) float64 { return r.luck[r.current[j].Machine] }, firstSize},
		{func(j int) float64 { return byChain(j) * distance(j) }, firstSize},
	}
	known, stall := model.Infinity, 0
	var anchor []model.Task
	var anchorValue int64
	for turn := 0; ; turn++ {
		if run.Cutoff() < known {
			known, stall = run.Cutoff(), -len(r.jobs)
			r.adopt(byJob(run.Best()))
			anchor, anchorValue = r.current, r.value
		}
		if stall++; stall > patience {
			if float64(r.value) <= float64(anchorValue)+temperature*float64(known-run.Bound())*r.rng.ExpFloat64() {
				anchor, anchorValue = r.current, r.value
			}
			if r.current, stall = anchor, 0; !r.kick(neighbourhood{byChain, firstSize}) {
				return
			}
		}
		hood := &neighbourhoods[turn%len(neighbourhoods)]
		switch outcome, going := r.dive(r.fixAllBut(r.draw(*hood), r.value-1), repairConflicts); {
		case !going:
			return
		case outcome == lcg.Solved:
			r.adopt(r.tasks())
			stall = min(stall, 0)
		case outcome == lcg.Refuted:
			hood.size = min(1, hood.size*sizeStep)
		default:
			hood.size /= sizeStep
		}
	}
}

// adopt makes tasks the current schedule, and offers them if they beat the incumbent.
func (r *repairer) adopt(tasks []model.Task) {
	r.current, r.value = tasks, r.Instance.Cost(0, tasks[0].End)
	for j := 1; j < len(tasks); j++ {
		if cost := r.Instance.Cost(j, tasks[j].End); r.Instance.Objective.MinMax() {
			r.value = max(r.value, cost)
		} else {
			r.value += cost
		}
	}
	if r.hint(tasks); r.value < r.run.Cutoff() {
		r.offer(tasks)
	}
}

// draw returns the jobs to set free.
func (r *repairer) draw(hood neighbourhood) container.BitSet {
	for i := range r.luck {
		r.luck[i] = r.rng.Float64()
	}
	r.centre = r.current[r.rng.IntN(len(r.current))].Start
	free := container.NewBitSet(len(r.jobs))
	for _, j := range container.OrderBy(len(r.jobs), hood.rank)[:int(math.Ceil(hood.size*float64(len(r.jobs))))] {
		free.Add(j)
	}
	return free
}

// kick moves each free chain towards a random time, at any cost. It reports whether to go on.
func (r *repairer) kick(hood neighbourhood) bool {
	free, wished := r.draw(hood), slices.Clone(r.current)
	var span int64
	for _, task := range wished {
		span = max(span, task.End)
	}
	for i := range r.luck {
		r.luck[i] = r.rng.Float64() - 0.5
	}
	for j := range free.All() {
		shift := int64(r.luck[r.chain[j]] * float64(span))
		wished[j].Start, wished[j].End = wished[j].Start+shift, wished[j].End+shift
	}
	r.hint(wished)
	outcome, going := r.dive(r.fixAllBut(free, model.Infinity), restartConflicts)
	if outcome == lcg.Solved {
		r.current = r.tasks()
	}
	r.adopt(r.current)
	return going
}

// chains names, for each job, a last one among those that wait for it.
func (e *encoding) chains() []int {
	last := container.Identity(len(e.jobs))
	for i := len(last) - 1; i >= 0; i-- {
		if j := e.Shop.Order[i]; len(e.Shop.Successors[j]) > 0 {
			last[j] = last[e.Shop.Successors[j][0].Job]
		}
	}
	return last
}

// fixAllBut returns the literals that keep to a cost, and to the current schedule among the jobs that are not free.
func (r *repairer) fixAllBut(free container.BitSet, cost int64) []lcg.Lit {
	lits := r.assumptions[:0]
	lits = append(lits, r.cost.AtMost(cost))
	for j := range r.jobs {
		if job := &r.jobs[j]; !free.Has(j) {
			for _, m := range job.modes {
				if r.runs(m, r.current) {
					lits = append(lits, m.chosen)
				}
			}
			if job.pooled {
				lits = append(lits, job.start.AtMost(r.current[j].Start))
			}
		}
	}
	for _, o := range r.orders {
		switch {
		case free.Has(o.first) || free.Has(o.second):
		case r.keeps(o, r.current):
			lits = append(lits, o.Lit)
		default:
			lits = append(lits, o.Not())
		}
	}
	r.meter.Spend(int64(4*len(r.orders) + 40*len(r.jobs)))
	r.assumptions = lits
	return lits
}
