package experiment

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// record turns a solver's word into a result, trusting only what the checker confirms.
func (r *run) record(result outcome, incumbent *wireSchedule, keep []Detail) Record {
	record, answer := r.blank, r.admitted(result)
	record.Kept = keep
	record.Status, record.Reason, record.Solver = answer.Status, answer.Reason, answer.Solver
	record.Nodes, record.Iterations, record.PeakMemory = answer.Nodes, answer.Iterations, result.peak
	record.WallSeconds, record.CPUSeconds = micro(result.wall.Seconds()), micro(result.cpu.Seconds())
	if record.Seconds = record.WallSeconds; answer.Seconds != nil && *answer.Seconds >= 0 {
		record.Seconds = min(micro(*answer.Seconds), record.WallSeconds)
	}
	record.Finished = time.Now().UTC().Truncate(time.Second)
	if answer.Status.Broken() || answer.Status == Skipped {
		return record
	}
	if r.entrant.IsBound {
		answer.Schedule = incumbent
	}
	if err := r.verify(&answer); err != nil {
		record.Status, record.Reason = Invalid, err.Error()
		return record
	}
	if answer.Objective != nil {
		record.Objective = r.trial.cost(*answer.Objective)
	}
	if answer.LowerBound != nil {
		record.LowerBound = r.trial.cost(*answer.LowerBound)
	}
	if answer.Value != nil {
		record.Value = new(r.trial.Units.CostValue(*answer.Value))
	}
	for _, step := range answer.Rise {
		record.Rise = append(record.Rise, Step{step.Iteration, r.trial.Units.CostValue(step.Value), step.Seconds})
	}
	record.Status, record.Claimant, record.Multipliers = answer.Status, answer.Claimant, answer.Multipliers
	if r.entrant.IsBound {
		return record
	}
	record.Certificate = r.proof(&answer)
	record.Pruned = map[string]int64{}
	maps.Copy(record.Pruned, answer.Pruned)
	if answer.Schedule != nil && slices.Contains(keep, Schedules) {
		problem := format.Problem{Instance: r.trial.Instance, Units: r.trial.Units}
		written := problem.Record(answer.Schedule.schedule())
		record.Schedule, record.Rejected = written.Schedule, written.Rejected
	}
	return record
}

// admitted returns a solver's reply, or a refusal in its place if that is a peer
// which does not say that it handles the instance's features.
func (r *run) admitted(result outcome) reply {
	if r.entrant.Command == nil || !result.answered {
		return result.reply
	}
	if err := featuresOf(result.reply.Handles).Admit(r.trial.Instance); err != nil {
		return reply{Status: Skipped, Reason: err.Error(), Solver: result.reply.Solver}
	}
	return result.reply
}

// verify checks an answer against itself and fills in what follows from it.
// [Audit] checks it against the others.
func (r *run) verify(answer *reply) error {
	allowed := []Status{Optimal, Feasible, Infeasible, Unknown}
	if r.entrant.IsBound {
		allowed = []Status{Converged, Stopped, Infeasible}
	}
	if !slices.Contains(allowed, answer.Status) {
		return fmt.Errorf("the status %q is not one of %v", answer.Status, allowed)
	}
	if answer.Schedule == nil {
		if answer.Objective = nil; answer.Status == Optimal || answer.Status == Feasible {
			return errors.New("claims a schedule but gives none")
		}
		return nil
	}
	cost, err := model.Check(r.trial.Instance, answer.Schedule.schedule())
	if err != nil {
		return err
	}
	if answer.Objective != nil && *answer.Objective != cost {
		return fmt.Errorf("its schedule costs %s, not %s", r.trial.cost(cost), r.trial.cost(*answer.Objective))
	}
	answer.Objective = &cost
	if answer.Status == Optimal && answer.LowerBound == nil {
		answer.LowerBound = &cost
	}
	closed := answer.LowerBound != nil && *answer.LowerBound >= cost
	switch {
	case answer.Status == Optimal && !closed:
		return fmt.Errorf("claims that %s is optimal with a lower bound of %s", r.trial.cost(cost), r.trial.cost(*answer.LowerBound))
	case answer.Status == Feasible && closed:
		answer.Status = Optimal
	}
	return nil
}

func micro(seconds float64) float64 { return math.Round(seconds*1e6) / 1e6 }
