package format

import (
	"errors"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// addNow has --now read with the other points in time, and scaled with them.
func (d *draft) addNow() error {
	if d.options.Now == "" {
		return nil
	}
	d.shop.now = d.shop.addPoints(flagColumn("--now", d.options.Now))
	build := d.shop.build
	d.shop.build = func(inst *model.Instance) error {
		if now := d.shop.now.values[0]; now.Num > 0 {
			d.now.Value = d.shop.time(now)
		}
		if build == nil {
			return nil
		}
		return build(inst)
	}
	return nil
}

// applyNow keeps the running jobs of a valid instance where they are, and holds
// back all else. Without a status, a job is running if it is pinned before now.
func (d *draft) applyNow(inst *model.Instance) error {
	if d.shop.now == nil {
		return nil
	}
	now := ratio.Int(0)
	if d.now.Value > 0 {
		now = d.shop.times[d.now.Value-1].Div(d.units.tick)
	}
	if !now.Valid() || now.Num > model.MaxTime {
		return d.shop.now.fault(0, "%s is beyond the limit of %d", quote(d.options.Now), model.MaxTime)
	}
	switch runs := slices.Contains(d.shop.running, true); {
	case inst.Objective == model.Makespan && (now.Num > 0 || runs):
		return errors.New("is a flow shop, which starts at 0 with no job running, and so does not go with --now")
	case inst.NoIdle && runs:
		return errors.New("has running jobs, which --now pins, and pins do not go with --no-idle")
	}
	d.now = model.Some(now.Num)
	hasStatus, shop := d.tables != nil && d.tables.states != nil, model.NewShop(inst)
	running := make([]bool, len(inst.Jobs))
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		past := job.PinnedStart.Set && job.PinnedStart.Value < now.Num
		if running[j] = d.isRunning(j) || past && !hasStatus; running[j] {
			continue
		}
		if job.Release = max(job.Release, now.Num); past {
			job.PinnedStart = model.Optional{}
			d.unusedOnce("The pinned start of %s has passed, but the job is not running; it was planned anew, like any other such.", quote(inst.JobName(j)))
		}
	}
	d.keepRunning(inst, shop, running)
	return inst.Validate()
}

// keepRunning pins the running jobs, whose set-ups are behind them, and frees the other machines now.
func (d *draft) keepRunning(inst *model.Instance, shop *model.Shop, running []bool) {
	now := d.now.Value
	ready := make([]int64, inst.MachineCount())
	for k := range ready {
		ready[k] = max(inst.Ready(k), now)
	}
	toItself := map[string]bool{} // the families that need a set-up even after themselves
	for _, setup := range inst.Setups {
		if setup.From == setup.To && setup.Time > 0 {
			toItself[setup.To] = true
		}
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		if !running[j] {
			continue
		}
		k := onlyMachine(inst, j)
		if !job.PinnedStart.Set {
			job.PinnedStart, d.runningFromNow = model.Some(now), append(d.runningFromNow, j)
			if start, _ := shop.Place(j, max(k, 0), now); k != noMachine && start < model.Infinity {
				job.PinnedStart.Value = start // it goes on when its machine does
			}
		}
		start := job.PinnedStart.Value
		job.Release, job.RejectCost, job.Setup = min(job.Release, start), model.Optional{}, 0
		for _, before := range job.After {
			d.unusedOnce("%s is running, and so waits no longer for %s.", quote(inst.JobName(j)), quote(inst.JobName(before.Job)))
		}
		job.After = nil
		for other := range ready {
			if _, allowed := inst.Length(j, other); allowed && (other == k || k == noMachine) {
				ready[other] = min(ready[other], start)
			}
		}
		if k == noMachine || k >= len(inst.MachineDetails) || ready[k] != start {
			continue
		}
		machine := &inst.MachineDetails[k]
		if machine.Family = job.Family; toItself[job.Family] {
			machine.Family = ""
		}
		if _, end := shop.Place(j, k, start); end < inst.Ready(k) {
			machine.Breaks = append(machine.Breaks, model.Interval{Start: end, End: inst.Ready(k)})
		}
	}
	if slices.Max(ready) > 0 || inst.Available != nil {
		inst.Available = ready
	}
}
