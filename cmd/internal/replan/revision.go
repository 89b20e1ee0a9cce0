package replan

import (
	"context"
	"time"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/dispatch"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

const (
	// rushShare divides the time limit for each of a rush's two searches, which
	// leaves most of it to the plan itself.
	rushShare = 5
	// steadyShare divides the time limit for what is kept back to move fewer jobs.
	steadyShare = 6
	// Moving fewer jobs may take as long as all before it did, or else this long: a plan
	// that was proven at once should not keep its user waiting, unless a tolerance asks for it.
	steadyPatience, tolerantPatience = 2 * time.Second, 10 * time.Second
)

// A Request says how to plan again. The zero Request asks for a first plan.
type Request struct {
	// Earlier is the plan so far, or nil.
	Earlier *format.Plan
	// Freeze, if set, is for how long the earlier plan stands.
	Freeze model.Optional
	// Steady asks for the plan that moves the fewest jobs, and Tolerance, unless nil, what that may cost.
	Steady    bool
	Tolerance Tolerance
	// Rush, if set, is the job to end as early as possible.
	Rush model.Optional
}

// A Revision is a request while it is served, and afterwards what came of it.
type Revision struct {
	Request Request
	Held
	// Rush is nil unless one was asked for.
	Rush *Rush
	// Repaired says that the earlier plan was not feasible as it stood.
	Repaired bool
	// Cheapest is the least cost of any schedule found, and Fewest says that none
	// within the tolerance moves fewer jobs than the one chosen.
	Cheapest int64
	Fewest   bool
	// OutOfTime says that the time limit ended the search for the cheapest schedule.
	OutOfTime bool
}

// First returns the revision that changes nothing: it solves the problem as it is.
func First(problem *format.Problem) *Revision {
	return &Revision{Held: Held{Problem: problem, Posed: problem.Instance}}
}

// Revise holds what must stay. With an earlier plan, that plan's problem takes the place of the given one.
func Revise(problem *format.Problem, request Request) (*Revision, error) {
	if request.Earlier == nil {
		first := First(problem)
		first.Request = request
		return first, nil
	}
	held, err := Hold(request.Earlier)
	if err == nil && request.Freeze.Set {
		err = held.Freeze(request.Freeze.Value)
	}
	if err != nil {
		return nil, err
	}
	return &Revision{Request: request, Held: *held}, nil
}

// Solve solves the posed instance, once. The time limit is for all its searches together.
func (r *Revision) Solve(ctx context.Context, settings bnb.Settings) (result bnb.Result, err error) {
	began, limit := time.Now(), settings.TimeLimit
	// within returns the settings for a search that leaves the given time to those after it.
	within := func(reserve time.Duration) bnb.Settings {
		part := settings
		if limit > 0 {
			part.TimeLimit = max(limit-reserve-time.Since(began), time.Nanosecond)
		}
		return part
	}
	if err := r.findStart(ctx, &settings); err != nil {
		return result, err
	}
	solve, main := bnb.Solve, within(0)
	if r.Problem.Now.Set || r.Request.Freeze.Set {
		solve = Solve
	}
	if r.Request.Steady {
		main = within(limit / steadyShare)
	}
	if result, err = solve(ctx, r.Posed, main); err != nil {
		return result, err
	}
	r.Cheapest, r.OutOfTime = result.Objective, 0 < limit && main.TimeLimit <= result.Elapsed
	if r.Request.Steady && result.Schedule != nil {
		result = r.steady(ctx, result, within(0), time.Since(began))
	}
	if r.Rush != nil && result.Schedule != nil {
		r.Rush.takeOrderOut(result.Schedule)
	}
	if r.Request.Earlier != nil || r.Rush != nil {
		result.Elapsed = time.Since(began)
	}
	return result, nil
}

// findStart rushes the job, if any, and puts the cheapest schedule at hand into the settings.
func (r *Revision) findStart(ctx context.Context, settings *bnb.Settings) (err error) {
	var earlier *model.Schedule
	if r.Request.Earlier != nil {
		earlier = r.Request.Earlier.Schedule
		_, broken := model.Check(r.Problem.Instance, earlier)
		r.Repaired = broken != nil
	}
	cost := model.Infinity
	if r.Request.Rush.Set {
		part := *settings
		part.TimeLimit = (part.TimeLimit + rushShare - 1) / rushShare
		if r.Rush, err = Hurry(ctx, r.Posed, int(r.Request.Rush.Value), earlier, part); err != nil {
			return err
		}
		if r.Posed, settings.Start = r.Rush.Posed, r.Rush.Start; settings.Start != nil {
			if cost, err = model.Check(r.Posed, settings.Start); err != nil {
				return err
			}
		}
	}
	if earlier != nil {
		if repaired, repairedCost := dispatch.Repair(r.Posed, earlier); repaired != nil && repairedCost <= cost {
			settings.Start = repaired
		}
	}
	return nil
}

func (r *Revision) steady(ctx context.Context, solved bnb.Result, settings bnb.Settings, spent time.Duration) bnb.Result {
	tolerance, patience := r.Request.Tolerance, max(spent, tolerantPatience)
	if tolerance == nil {
		tolerance, patience = func(int64) int64 { return 0 }, max(spent, steadyPatience)
	}
	if settings.TimeLimit == 0 || settings.TimeLimit > patience {
		settings.TimeLimit = patience
	}
	steadied := Steady(ctx, r.Posed, r.Request.Earlier.Schedule, solved, tolerance, settings)
	r.Cheapest, r.Fewest = steadied.Cheapest, steadied.Fewest
	return steadied.Result
}
