package replan

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/dispatch"
	"github.com/takt-solver/takt/model"
)

// A Rush is one job that must end as early as it can, whatever that costs.
type Rush struct {
	Job int
	// Posed is the instance in which the job must run, and end by End.
	Posed *model.Instance
	// Start is a schedule of Posed, or nil if none was found; End is then unknown.
	Start *model.Schedule
	// End is the earliest end found, and NoSooner a time before which there is none.
	End, NoSooner int64
	// Without is the best schedule found that lacks the order, or nil, and CostWithout its cost.
	Without     *model.Schedule
	CostWithout int64

	// rest is the instance without the order, and others holds its jobs' numbers.
	rest   *model.Instance
	others []int
}

// Hurry finds the earliest end of job j, and the best schedule without its order.
// Each of the two searches has the settings' time limit. The earlier schedule may be nil.
// The instance is no flow shop.
func Hurry(ctx context.Context, inst *model.Instance, j int, earlier *model.Schedule, settings bnb.Settings) (*Rush, error) {
	if earlier == nil {
		earlier = &model.Schedule{}
	}
	settings.Observe = nil
	r := &Rush{Job: j, Posed: copyOf(inst)}
	r.Posed.Jobs[j].RejectCost = model.Optional{}
	if err := r.solveWithout(ctx, inst, earlier, settings); err != nil {
		return nil, err
	}
	race := onlyEndOf(r.Posed, j)
	wishes := dispatch.Follow(race, earlier)
	if r.Without != nil {
		wishes = dispatch.Follow(race, r.Without)
	}
	wishes[j] = dispatch.Wish{Machine: dispatch.AnyMachine, Rank: -1}
	for _, i := range slices.Backward(inst.TopologicalOrder()) {
		for _, before := range inst.Jobs[i].After {
			if wishes[i].Rank < 0 {
				wishes[before.Job] = wishes[j]
			}
		}
	}
	dispatcher := dispatch.New(race)
	dispatched, end := dispatcher.Feasible(wishes)
	settings.Method, settings.Gap, settings.Start = bnb.Auto, 0, dispatched
	result, err := Solve(ctx, race, settings)
	if err != nil || result.Schedule == nil {
		return r, err
	}
	r.Start, r.End, r.NoSooner = result.Schedule, result.Objective, result.LowerBound
	// That search cared for no other job, so they are put in a sensible order again.
	if end > r.End {
		for i, slot := range Slots(race, result.Schedule) {
			if wishes[i].Rank < 0 {
				wishes[i] = fixedAt(slot)
			}
		}
		dispatched, end = dispatcher.Feasible(wishes)
	}
	if end == r.End {
		r.Start = dispatched
	}
	r.Posed.Jobs[j].Deadline = model.Some(r.End)
	return r, nil
}

// onlyEndOf returns the instance whose cost is the end of job j.
func onlyEndOf(inst *model.Instance, j int) *model.Instance {
	race := copyOf(inst)
	race.Objective, race.SetupWeight, race.Setups = model.WeightedCompletion, model.Optional{}, slices.Clone(inst.Setups)
	for i := range race.Setups {
		race.Setups[i].Cost = 0
	}
	for i := range race.Jobs {
		race.Jobs[i].Weight, race.Jobs[i].RejectCost.Value, race.Jobs[i].Cost = 0, 0, nil
	}
	race.Jobs[j].Weight = 1
	return race
}

func (r *Rush) solveWithout(ctx context.Context, inst *model.Instance, earlier *model.Schedule, settings bnb.Settings) error {
	if len(inst.Constraints) > 0 { // they are written for all the jobs
		return nil
	}
	r.others = marked(orderOf(inst, r.Job), false)
	r.rest = inst.Subset(r.others)
	settings.Start, _ = dispatch.Repair(r.rest, renumbered(earlier, r.others))
	result, err := Solve(ctx, r.rest, settings)
	if err == nil {
		r.offerWithout(result.Schedule, result.Objective)
	}
	return err
}

func (r *Rush) offerWithout(schedule *model.Schedule, cost int64) {
	if schedule != nil && (r.Without == nil || cost < r.CostWithout) {
		r.Without, r.CostWithout = restored(schedule, r.others), cost
	}
}

// takeOrderOut offers the final schedule less the order, with the other jobs in
// place and moved up. Where searches are cut short, the longer one would otherwise
// be compared with a worse schedule, and the order blamed for their differences.
func (r *Rush) takeOrderOut(schedule *model.Schedule) {
	if r.rest == nil {
		return
	}
	dispatcher, wishes := dispatch.New(r.rest), dispatch.Follow(r.rest, renumbered(schedule, r.others))
	inPlace, cost := dispatcher.Feasible(wishes)
	for j := range wishes {
		wishes[j].From = 0
	}
	r.offerWithout(dispatcher.Feasible(wishes))
	r.offerWithout(inPlace, cost)
}

// orderOf marks job j, the jobs that wait for it, and the steps that only they
// wait for, unless those are pinned.
func orderOf(inst *model.Instance, j int) []bool {
	part, order := make([]bool, len(inst.Jobs)), inst.TopologicalOrder()
	for _, i := range order {
		part[i] = i == j || slices.ContainsFunc(inst.Jobs[i].After, func(before model.Predecessor) bool { return part[before.Job] })
	}
	forOrder, forOthers := make([]bool, len(part)), make([]bool, len(part))
	for _, i := range slices.Backward(order) {
		part[i] = part[i] || forOrder[i] && !forOthers[i] && !inst.Jobs[i].PinnedStart.Set
		for _, before := range inst.Jobs[i].After {
			forOrder[before.Job], forOthers[before.Job] = forOrder[before.Job] || part[i], forOthers[before.Job] || !part[i]
		}
	}
	return part
}

// MakesLate returns the jobs that end by their due dates without the order, and
// in the given schedule end after them or are rejected.
func (r *Rush) MakesLate(schedule *model.Schedule) (jobs []int) {
	if r.Without == nil || !r.Posed.Objective.UsesDue() {
		return nil
	}
	with := Slots(r.Posed, schedule)
	for j, without := range Slots(r.Posed, r.Without) {
		if due := r.Posed.Jobs[j].Due; without.Runs && without.End <= due && (!with[j].Runs || with[j].End > due) {
			jobs = append(jobs, j)
		}
	}
	return jobs
}
