package shoplocal

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/model"
)

// progress holds the readings of the shop's clock by which a search is paced.
type progress struct {
	limit, improvedAt, offeredAt, savedAt int64
	interrupt                             *atomic.Bool
	// target is the one that a min-max objective aims at.
	target float64
}

// A stage is a plan with the scale of its temperatures.
type stage struct {
	plan  plan
	scale float64
}

// stagesFor returns the plans that suit a shop. Rounds take them in turn.
func stagesFor(s *shop) []*stage {
	var plans []plan
	independent := !s.compiled.Features.Has(model.Precedence|model.Resources) && s.inst.Objective != model.Custom &&
		slices.Contains(s.compiled.Milestones, false)
	switch {
	case independent && s.waits && s.calendars:
		plans = []plan{newLines(s), newList(s, false)}
	case independent:
		plans = []plan{newLines(s)}
	case len(s.machines) == 1:
		plans = []plan{newList(s, false)}
	default:
		plans = []plan{newList(s, true), newList(s, false)}
	}
	if only := int(knob("stage", -1)); only >= 0 {
		plans = plans[only%len(plans):][:1]
	}
	stages := make([]*stage, len(plans))
	for i, p := range plans {
		stages[i] = &stage{plan: p}
	}
	return stages
}

// workPerKick converts a budget's Stall, which counts the kicks of the basic search, into work.
const workPerKick = 10_000

// The first round takes firstRound steps a job, and each is growth times as long as the one
// before, up to longestRound steps for each pair of jobs.
var (
	firstRound   = int64(knob("first", 4000))
	growth       = int64(knob("growth", 3))
	longestRound = int64(knob("longest", 30_000))
)

// Improve anneals in ever longer rounds, each from the best plan so far, until the budget
// is spent. The last round is fitted to the Work that is left. Without Work or Stall it makes one round.
func (s *Searcher) Improve(budget local.Budget) {
	if len(s.best.tasks) == 0 {
		s.Construct()
	}
	if len(s.best.tasks) == 0 {
		return
	}
	if s.stages == nil {
		s.stages = stagesFor(s.shop)
	}
	s.limit, s.interrupt, s.improvedAt = math.MaxInt64, budget.Interrupt, s.shop.work
	if budget.Work > 0 {
		s.limit = s.shop.work + min(budget.Work, math.MaxInt64/2)
	}
	n := int64(len(s.shop.jobs))
	longest := max(firstRound*n, longestRound*n*min(n, 10_000))
	for length := firstRound * n; s.going(); length = min(growth*length, longest) {
		if left := s.limit - s.shop.work; left < (1+growth)*length {
			length = left
		}
		s.round(s.stages[s.rounds%len(s.stages)], length)
		s.rounds++
		if (budget.Stall > 0 || budget.Work == 0) && (s.shop.work-s.improvedAt)/workPerKick >= int64(budget.Stall) {
			break
		}
	}
}

func (s *Searcher) going() bool {
	return s.shop.work < s.limit && !s.run.Done() && (s.interrupt == nil || !s.interrupt.Load())
}

var (
	hot  = knob("hot", 0.5)
	cold = knob("cold", 0.01)
)

// A round cools in at least leastSteps steps, of at most stepWork and some work for each job.
const leastSteps, stepWork, stepWorkPerJob = 40, 100_000, 200

// round anneals the best plan for the given work.
func (s *Searcher) round(st *stage, length int64) {
	shop, p := s.shop, st.plan
	end := shop.work + length
	s.aim()
	p.load(&s.best)
	s.record(p)
	s.calibrate(st, length)
	first, last := hot*st.scale, cold*st.scale
	if s.inherited {
		first, s.inherited = math.Sqrt(first*last), false
	}
	step := max(1, min(length/leastSteps, stepWork+stepWorkPerJob*int64(len(shop.jobs))))
	for begin := shop.work; shop.work < end && s.going(); {
		done := float64(shop.work-begin) / float64(end-begin)
		s.anneal(p, first*math.Pow(last/first, done), min(end, shop.work+step))
		s.adapt(p)
	}
	s.record(p)
	s.offer()
}

// anneal makes moves at one temperature until the clock shows the given work.
func (s *Searcher) anneal(p plan, temperature float64, until int64) {
	shop, wheels := s.shop, p.wheels()
	for shop.work < until {
		limit := temperature * shop.random.exponential()
		change := p.propose(limit)
		if !(change <= limit) {
			p.reject()
			continue
		}
		p.accept()
		if change < 0 {
			for i := range wheels {
				wheels[i].reward(min(-change/temperature, rewardCap))
			}
		}
		// Copying a large plan at each small gain would cost more than finding them.
		if p.score().less(s.best.score) && shop.work-s.savedAt > int64(len(shop.jobs))-stepWorkPerJob {
			s.record(p)
		}
	}
}

var rewardCap = knob("reward", 4)

// record keeps the plan if it is the best so far.
func (s *Searcher) record(p plan) {
	if p.score().less(s.best.score) {
		p.save(&s.best)
		s.unoffered, s.savedAt, s.improvedAt = true, s.shop.work, s.shop.work
	}
}

// The penalty changes by penaltyStep after each step of cooling, up while the plan is
// infeasible and down while it is not. It stays whole, so that energies add up exactly.
const penaltyStep, maxPenalty = 1.3, 1e9

// offerWork is the least work for each job between two offers within a round.
const offerWork = 30 * checkWork

// adapt does all that is due between two temperatures.
func (s *Searcher) adapt(p plan) {
	shop := s.shop
	s.record(p)
	if shop.work-s.offeredAt > offerWork*int64(len(shop.jobs)) {
		s.offer()
	}
	wheels := p.wheels()
	for i := range wheels {
		wheels[i].adapt()
	}
	penalty := max(1, math.Floor(shop.penalty/penaltyStep))
	if p.score().excess > 0 {
		penalty = min(maxPenalty, math.Ceil(shop.penalty*penaltyStep*penaltyStep))
	}
	reached := shop.minMax && s.best.score.excess == 0 && s.best.score.cost <= s.target
	if reached {
		s.aim()
	}
	if reached || penalty != shop.penalty {
		shop.penalty = penalty
		p.reprice()
	}
	p.tidy()
	s.record(p)
}

var aimSlack = knob("aim", 0.2)

// aim sets the target of a min-max objective a little below the best value so far.
func (s *Searcher) aim() {
	if shop := s.shop; shop.minMax {
		s.target = min(s.best.score.cost, float64(shop.horizon)+float64(model.MaxTime)) - 1
		s.target -= math.Floor(aimSlack * shop.meanLength * shop.random.exponential() * float64(shop.random.below(2)))
		shop.aimAt(int64(s.target))
	}
}

var quantile = knob("quantile", 0.15)

// calibrate sets the stage's scale to a low quantile of the losses that random moves bring.
func (s *Searcher) calibrate(st *stage, length int64) {
	const samples, share = 1000, 16
	var losses []float64
	for tries, until := 0, s.shop.work+length/share; tries < 4*samples && len(losses) < samples && s.shop.work < until && !s.run.Done(); tries++ {
		if change := st.plan.propose(math.Inf(1)); change != 0 && !math.IsInf(change, 0) {
			losses = append(losses, math.Abs(change))
		}
		st.plan.reject()
	}
	if st.scale = max(st.scale, 1); len(losses) > 0 {
		slices.Sort(losses)
		st.scale = losses[int(quantile*float64(len(losses)))]
	}
}
