package shoplocal

import (
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/model"
)

// progress holds the readings of the shop's clock by which a search is paced.
type progress struct {
	limit, improvedAt, offeredAt, savedAt int64
	interrupt                             *atomic.Bool
	// until, unless zero, is the moment by which the search must have cooled down.
	until time.Time
	// began and beganAt are the readings of both clocks when the search began.
	began   time.Time
	beganAt int64
	// most is the limit that the budget sets, whatever the moment.
	most int64
	// target is the one that a min-max objective aims at.
	target float64
}

// A stage is a plan with the scale of its temperatures.
type stage struct {
	plan  plan
	scale float64
}

// stagesFor returns the plans that suit a shop, the strongest first.
func stagesFor(s *shop) []*stage {
	var plans []plan
	shared := s.compiled.Features.Has(model.Resources)
	if !s.precedence && !s.custom && (!shared || !s.waits) && slices.Contains(s.compiled.Milestones, false) {
		plans = append(plans, newLines(s))
	}
	if len(plans) == 0 || shared || (s.waits && s.calendars) {
		if len(s.machines) > 1 {
			plans = append(plans, newList(s, true))
		}
		plans = append(plans, newList(s, false))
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
const firstRound, growth, longestRound = 4000, 3, 30_000

// Improve anneals in ever longer rounds, each from the best plan so far, until the budget
// is spent. The last round is fitted to the Work that is left. Without Work or Stall it makes one round.
func (s *Searcher) Improve(budget local.Budget) { s.improve(budget, time.Time{}) }

// ImproveUntil is Improve for some work or until a moment, unless that is zero. If that is the moment, its result does not repeat.
func (s *Searcher) ImproveUntil(until time.Time, work int64) {
	s.improve(local.Budget{Work: work}, until)
}

func (s *Searcher) improve(budget local.Budget, until time.Time) {
	if len(s.best.tasks) == 0 {
		s.Construct()
	}
	if len(s.best.tasks) == 0 {
		return
	}
	if s.stages == nil {
		s.stages = stagesFor(s.shop)
	}
	s.limit, s.interrupt, s.improvedAt, s.until = math.MaxInt64, budget.Interrupt, s.shop.work, until
	if budget.Work > 0 {
		s.limit = s.shop.work + min(budget.Work, math.MaxInt64/2)
	}
	s.began, s.beganAt, s.most = time.Now(), s.shop.work, s.limit
	n := int64(s.shop.count)
	longest := max(firstRound*n, longestRound*n*min(n, 10_000))
	for length := firstRound * n; s.going(); length = min(growth*length, longest) {
		s.cycle(length, length >= longest)
		s.pace()
		s.rounds++
		if (budget.Stall > 0 || budget.Work == 0) && (s.shop.work-s.improvedAt)/workPerKick >= int64(budget.Stall) {
			break
		}
	}
}

// pace sets the limit to the work that will be done by the given moment, if there is one.
func (s *Searcher) pace() {
	if done := s.shop.work - s.beganAt; !s.until.IsZero() && done > 0 {
		now := time.Now()
		left := float64(done) * float64(s.until.Sub(now)) / float64(max(1, now.Sub(s.began)))
		s.limit = min(s.most, s.shop.work+int64(max(0, min(math.MaxInt64/4, left))))
	}
}

// sideShare is the part of a cycle that goes to a stage other than the first.
const sideShare = 6

// cycle gives the first stage a round, and one of the others a shorter one to polish its result.
// Once rounds have stopped growing, they vary in heat and the stages share the work evenly.
func (s *Searcher) cycle(length int64, grown bool) {
	last := s.limit-s.shop.work < (1+growth)*length
	if last {
		length = s.limit - s.shop.work
	}
	first, heat, sideHeat, side := s.stages[0], 1.0, polishHeat, length/sideShare
	if grown {
		heat = math.Pow(polishHeat, float64(s.rounds%3)/2)
		sideHeat, side = heat, length/2
	}
	if s.inherited {
		heat, s.inherited = polishHeat, false
	}
	second := 1 + s.rounds%max(1, len(s.stages)-1)
	// Fillers make lines too stiff to find a guide's outline again, and the loose list mends its details best.
	if s.guided && s.shop.filled && !grown {
		heat, side, second = polishHeat, length/2, 1
	}
	if len(s.stages) == 1 {
		s.round(first, s.lasting(length, last, 0), heat)
		return
	}
	// A timetable cannot hold a job that fits nowhere.
	if slices.ContainsFunc(s.best.tasks, func(t task) bool { return t.start >= never }) {
		first = s.stages[1]
	}
	s.round(first, s.lasting(length-side, last, side), heat)
	s.round(s.stages[second], s.lasting(side, last, 0), sideHeat)
}

// lasting returns when a round of that length ends. The last ones follow the limit, which may move, and leave a reserve.
func (s *Searcher) lasting(length int64, last bool, reserve int64) func() int64 {
	end := s.shop.work + length
	if last {
		return func() int64 { return s.limit - reserve }
	}
	return func() int64 { return end }
}

// polishHeat is the share of the full heat at which a plan keeps its outline.
const polishHeat = 0.1

func (s *Searcher) going() bool {
	return s.shop.work < s.limit && !s.run.Done() && (s.interrupt == nil || !s.interrupt.Load())
}

// A round cools from hot to cold, in units of its stage's scale.
const hot, cold = 0.15, 0.002

// A round with fewer than enoughMoves for each job could not mend what the full heat breaks, so it
// begins cooler, down to leastHeat. It still cools by leastCooling.
const enoughMoves, leastHeat, leastCooling = 100.0, 0.001, 5.0

// A round cools in at least leastSteps steps, of at most stepWork and some work for each job.
const leastSteps, stepWork, stepWorkPerJob = 40, 100_000, 200

// round anneals the best plan until the shop's clock shows the end.
func (s *Searcher) round(st *stage, end func() int64, heat float64) {
	shop, p := s.shop, st.plan
	length := end() - shop.work
	s.aim()
	p.load(&s.best)
	s.record(p)
	for i := range p.wheels() {
		p.wheels()[i].reset()
	}
	moves := float64(length) / s.calibrate(st, length) / float64(shop.count)
	first := hot * st.scale * min(heat, max(leastHeat, moves*moves/(enoughMoves*enoughMoves)))
	last := min(cold*st.scale, first/leastCooling)
	step := max(1, min(length/leastSteps, stepWork+stepWorkPerJob*int64(shop.count)))
	for begin := shop.work; shop.work < end() && s.going(); s.pace() {
		done := float64(shop.work-begin) / float64(end()-begin)
		s.anneal(p, first*math.Pow(last/first, done), min(end(), shop.work+step))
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
			gain := min(-change/temperature, rewardCap)
			for i := range wheels {
				wheels[i].reward(gain * gain)
			}
		}
		// Copying a large plan at each small gain would cost more than finding them.
		if p.score().less(s.best.score) && shop.work-s.savedAt > int64(shop.count)-stepWorkPerJob {
			s.record(p)
		}
	}
}

// rewardCap, in temperatures, keeps one lucky move from taking over a wheel.
const rewardCap = 4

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
	if shop.work-s.offeredAt > offerWork*int64(shop.count) {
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

// aimSlack is how far, in mean jobs, a bold target lies below the best value.
const aimSlack = 0.2

// aim sets the target of a min-max objective a little below the best value so far.
func (s *Searcher) aim() {
	if shop := s.shop; shop.minMax {
		s.target = min(s.best.score.cost, float64(shop.horizon)+float64(model.MaxTime)) - 1
		s.target -= math.Floor(aimSlack * shop.meanLength * shop.random.exponential() * float64(shop.random.below(2)))
		shop.aimAt(int64(s.target))
	}
}

// quantile is low because most random moves are absurd, and say nothing of the useful ones.
const quantile = 0.15

// calibrate sets the stage's scale to a low quantile of the losses that random moves bring. It returns the work of a move.
func (s *Searcher) calibrate(st *stage, length int64) float64 {
	const samples, share = 1000, 16
	var losses []float64
	tries, began := 0, s.shop.work
	for until := began + length/share; tries < 4*samples && len(losses) < samples && s.shop.work < until && !s.run.Done(); tries++ {
		if change := st.plan.propose(math.Inf(1)); change != 0 && !math.IsInf(change, 0) {
			losses = append(losses, math.Abs(change))
		}
		st.plan.reject()
	}
	if st.scale = max(st.scale, 1); len(losses) > 0 {
		slices.Sort(losses)
		st.scale = losses[int(quantile*float64(len(losses)))]
	}
	return float64(s.shop.work-began+1) / float64(tries+1)
}
