package replan

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/dispatch"
	"github.com/takt-solver/takt/model"
)

const (
	// mostBranched is the most jobs among which every set is tried.
	mostBranched = 14
	// mostSolves bounds the searches with pins, so that a run whose searches all end repeats exactly.
	mostSolves = 1500
	// solvesPerLimit is how many searches with pins may run out of time before the whole has.
	solvesPerLimit = 8
)

// A Tolerance is how much more than the cheapest a schedule may cost if it moves fewer jobs.
type Tolerance func(cheapest int64) int64

// Steadied is the outcome of [Steady].
type Steadied struct {
	// Result has the schedule that was chosen, and is optimal only if that one is.
	bnb.Result
	// Cheapest is the least cost of any schedule found.
	Cheapest int64
	// Fewest says that no schedule within the tolerance moves fewer jobs.
	Fewest bool
}

// Steady returns, among the schedules that cost at most the tolerance more than
// the one solved, one that moves few jobs from their places in an earlier schedule.
//
// It first puts jobs back and dispatches the others around them, then pins them
// and solves for the others. If the jobs are few, it does so for every set that
// could do better, which is exact. The time limit is for all of that.
func Steady(ctx context.Context, inst *model.Instance, earlier *model.Schedule, solved bnb.Result, tolerance Tolerance, settings bnb.Settings) Steadied {
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, settings.TimeLimit)
		defer cancel()
	}
	began := time.Now()
	settings.Method, settings.Gap, settings.TimeLimit = bnb.Auto, 0, settings.TimeLimit/solvesPerLimit
	s := &steadier{inst: inst, before: Slots(inst, earlier), tolerance: tolerance, settings: settings, cheapest: model.Infinity}
	s.offer(solved.Schedule, solved.Objective)
	s.offer(dispatch.Repair(inst, earlier))
	if admitsPins(inst) && len(inst.Constraints) == 0 {
		s.dispatcher, s.regular, s.returnable = dispatch.New(inst), inst.Regular(), s.findReturnable()
		s.offer(s.relabelled())
		s.offer(s.withNewJobsAsSolved(earlier, solved.Schedule))
		s.putBack(ctx, s.dispatchAround)
		if len(s.returnable) <= mostBranched {
			s.exact = true
			s.branch(ctx, nil, s.returnable, s.slots)
		} else {
			s.putBack(ctx, s.solveAround)
		}
	}
	solved.Schedule, solved.Objective, solved.Elapsed = s.best, s.cost, solved.Elapsed+time.Since(began)
	return Steadied{Result: graded(solved), Cheapest: s.cheapest, Fewest: s.exact || s.moved == 0}
}

type steadier struct {
	inst       *model.Instance
	before     []Slot
	tolerance  Tolerance
	settings   bnb.Settings
	dispatcher *dispatch.Dispatcher
	regular    bool
	returnable []int

	cheapest int64
	// best moves the fewest jobs of the schedules within the tolerance; slots, cost and moved are its own.
	best  *model.Schedule
	slots []Slot
	cost  int64
	moved int

	solves int
	// exact says that every search with pins has ended with an answer.
	exact bool
}

func (s *steadier) limit() int64 { return s.cheapest + s.tolerance(s.cheapest) }

// offer keeps a feasible schedule if it is the best, and returns its slots if it is within the tolerance.
func (s *steadier) offer(schedule *model.Schedule, cost int64) []Slot {
	if s.cheapest = min(s.cheapest, cost); schedule == nil || cost > s.limit() {
		return nil
	}
	slots := Slots(s.inst, schedule)
	outdone := s.best != nil && s.cost > s.limit()
	if moved := countMoved(s.inst, s.before, slots); s.best == nil || outdone || cmp.Or(cmp.Compare(moved, s.moved), cmp.Compare(cost, s.cost)) < 0 {
		s.best, s.slots, s.cost, s.moved = schedule, slots, cost, moved
	}
	s.exact = s.exact && !outdone // sets were passed over for a schedule that no longer counts
	return slots
}

func (s *steadier) keeps(slots []Slot, j int) bool {
	return s.before[j].planned() && !moved(s.inst, j, s.before[j], slots[j])
}

// inPlace returns the returnable jobs that the best schedule keeps, or those that it moves.
func (s *steadier) inPlace(kept bool) []int {
	return slices.DeleteFunc(slices.Clone(s.returnable), func(j int) bool { return s.keeps(s.slots, j) != kept })
}

// findReturnable lists, by their earlier starts, the jobs that could be in their earlier places and need not be.
func (s *steadier) findReturnable() (jobs []int) {
	shop := model.NewShop(s.inst)
	for j, slot := range s.before {
		job := &s.inst.Jobs[j]
		if slot.Runs && s.inst.Milestone(j) {
			slot.Machine = 0
		}
		switch {
		case slot.Rejected && job.RejectCost.Set:
		case !slot.Runs || !mayRun(s.inst, j, slot) || slot.Start < job.Release || slot.Start != job.PinnedStart.Or(slot.Start):
			continue
		case job.PinnedStart.Set && job.PinnedMachine.Set && !job.RejectCost.Set:
			continue
		default:
			start, end := shop.Place(j, slot.Machine, slot.Start)
			if start != slot.Start || end > job.Deadline.Or(end) || end > start && start < s.inst.Ready(slot.Machine) {
				continue
			}
		}
		jobs = append(jobs, j)
	}
	slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Compare(s.before[a].Start, s.before[b].Start) })
	return jobs
}

// relabelled gives each machine's whole list of jobs to the machine that had most
// of them. Among machines that are alike, a search picks the numbers at random.
func (s *steadier) relabelled() (*model.Schedule, int64) {
	type pair struct{ from, to int }
	votes := map[pair]int{}
	var pairs []pair
	for j, slot := range s.slots {
		if before := s.before[j]; slot.Runs && before.Runs && before.Machine >= 0 {
			p := pair{slot.Machine, before.Machine}
			if votes[p]++; votes[p] == 1 {
				pairs = append(pairs, p)
			}
			if slot.Start == before.Start {
				votes[p] += len(s.slots)
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(votes[b], votes[a]) })
	machines := s.inst.MachineCount()
	label, taken := slices.Repeat([]int{-1}, machines), make([]bool, machines)
	for _, p := range pairs {
		if label[p.from] < 0 && !taken[p.to] {
			label[p.from], taken[p.to] = p.to, true
		}
	}
	spare := marked(taken, false)
	for k := range label {
		if label[k] < 0 {
			label[k], spare = spare[0], spare[1:]
		}
	}
	schedule := s.best.Clone()
	for i := range schedule.Tasks {
		schedule.Tasks[i].Machine = label[schedule.Tasks[i].Machine]
	}
	if cost, err := model.Check(s.inst, schedule); err == nil {
		return schedule, cost
	}
	return nil, model.Infinity
}

// withNewJobsAsSolved repairs the earlier schedule, with the jobs that it lacks where the search put them.
func (s *steadier) withNewJobsAsSolved(earlier, solved *model.Schedule) (*model.Schedule, int64) {
	wishes := dispatch.Follow(s.inst, earlier)
	for j, wish := range dispatch.Follow(s.inst, solved) {
		if !s.before[j].planned() {
			wishes[j] = wish
			wishes[j].Rank--
		}
	}
	return s.dispatcher.Feasible(wishes)
}

// A trial looks for a schedule within the tolerance that keeps the given jobs in
// their earlier places, offers it, and returns its slots or nil.
type trial func(ctx context.Context, kept []int) []Slot

// putBack tries to add runs of moved jobs to those that the best schedule keeps:
// all of them, then ever shorter runs, and again for as long as that helps.
func (s *steadier) putBack(ctx context.Context, try trial) {
	for moved := len(s.before) + 1; s.moved < moved; {
		moved = s.moved
		for length := len(s.inPlace(false)); length > 0; length /= 2 {
			for run := range slices.Chunk(s.inPlace(false), length) {
				if ctx.Err() != nil {
					return
				}
				if run = slices.DeleteFunc(run, func(j int) bool { return s.keeps(s.slots, j) }); len(run) > 0 {
					try(ctx, append(s.inPlace(true), run...))
				}
			}
		}
	}
}

// dispatchAround lets the other jobs follow the best schedule, first on their machines and then on any.
func (s *steadier) dispatchAround(_ context.Context, kept []int) []Slot {
	for _, anywhere := range []bool{false, true} {
		wishes := dispatch.Follow(s.inst, s.best)
		for j := range wishes {
			if s.regular {
				wishes[j].From = 0
			}
			if anywhere && wishes[j].Way == dispatch.Queued {
				wishes[j].Way, wishes[j].Machine = dispatch.InGap, dispatch.AnyMachine
			}
		}
		for _, j := range kept {
			wishes[j] = fixedAt(s.before[j])
		}
		if slots := s.offer(s.dispatcher.Feasible(wishes)); slots != nil {
			return slots
		}
	}
	return nil
}

// solveAround searches until it has a schedule within the tolerance, or a bound above it.
func (s *steadier) solveAround(ctx context.Context, kept []int) []Slot {
	if s.solves++; s.solves > mostSolves || ctx.Err() != nil {
		s.exact = false
		return nil
	}
	pinned := copyOf(s.inst)
	for _, j := range kept {
		if job, slot := &pinned.Jobs[j], s.before[j]; slot.Runs {
			pin(job, max(slot.Machine, 0), slot.Start)
		} else { // it can end nowhere in time, and so stays rejected
			job.Release, job.Deadline, job.PinnedStart = 1, model.Some(0), model.Optional{}
		}
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	settings, limit := s.settings, s.limit()
	settings.Start = nil
	settings.Observe = func(p bnb.Progress) {
		if p.Objective <= limit || p.LowerBound > limit {
			stop()
		}
	}
	result, err := Solve(ctx, pinned, settings)
	if err == nil && result.Schedule != nil && result.Objective <= limit {
		return s.offer(result.Schedule, result.Objective)
	}
	s.exact = s.exact && err == nil && result.LowerBound > limit
	return nil
}

// branch finds the most jobs of open that can be kept together with those kept,
// which the witness shows to be possible. If a set cannot be kept, nor can one that holds it.
func (s *steadier) branch(ctx context.Context, kept, open []int, witness []Slot) {
	if len(open) == 0 || len(kept)+len(open) <= len(s.inPlace(true)) {
		return
	}
	more, slots := append(slices.Clip(kept), open[0]), witness
	if !s.keeps(witness, open[0]) {
		if slots = s.dispatchAround(ctx, more); slices.ContainsFunc(more, func(j int) bool { return slots == nil || !s.keeps(slots, j) }) {
			slots = s.solveAround(ctx, more)
		}
	}
	if slots != nil {
		s.branch(ctx, more, open[1:], slots)
	}
	s.branch(ctx, kept, open[1:], witness)
}
