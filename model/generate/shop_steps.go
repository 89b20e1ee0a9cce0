package generate

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/takt-solver/takt/model"
)

// mostEntries bounds a table that a step draws, such as that of the set-ups.
const mostEntries = model.MaxSetups

// affords reports whether a table is within mostEntries, and otherwise fails the draw.
func (d *drawer) affords(rows, columns int64, what string) bool {
	if rows*columns > mostEntries {
		d.fault = fmt.Errorf("%d %s are more than the limit of %d", rows*columns, what, mostEntries)
	}
	return d.fault == nil
}

func (d *drawer) has(p Parameter) bool {
	_, present := d.values[p.Name]
	return present
}

// chance is true with a probability given in 1/unit.
func (d *drawer) chance(probability int64) bool { return d.between(1, unit) <= probability }

func (d *drawer) index(count int) int { return int(d.between(0, int64(count-1))) }

// unrelatedMachines keeps each job's time on one machine. Each other takes the job
// by chance, for a time in p·[1, 1 + spread].
func (d *drawer) unrelatedMachines(inst *model.Instance) {
	for j := 0; j < len(inst.Jobs) && d.affords(int64(len(inst.Jobs)), int64(inst.Machines), "processing times"); j++ {
		job, home := &inst.Jobs[j], d.index(inst.Machines)
		job.ProcessingOn = make([]model.Optional, inst.Machines)
		for k := range job.ProcessingOn {
			if k == home {
				job.ProcessingOn[k] = model.Some(job.Processing)
			} else if d.chance(d.values[eligibleShare.Name]) {
				job.ProcessingOn[k] = model.Some(job.Processing + d.within(0, d.values[timeSpread.Name]*job.Processing, unit))
			}
		}
	}
}

// setups gives each job a family, or its own if the number is no parameter. Each
// pair of families, and each first set-up, takes from a fifth of the mean to nine
// fifths, so the triangle inequality does not hold. It returns the set-up time to
// expect: a good schedule has one before about half of the jobs, or a short one before each.
func (d *drawer) setups(inst *model.Instance) (expected int64) {
	count := len(inst.Jobs)
	if d.has(familyCount) {
		count = min(count, int(d.whole(familyCount.Name)))
	}
	if !d.affords(int64(count), int64(count), "set-ups") {
		return 0
	}
	names := make([]string, count+1)
	for f := 1; f <= count; f++ {
		names[f] = "F" + strconv.Itoa(f)
	}
	for j := range inst.Jobs {
		if inst.Jobs[j].Family = names[1+j%count]; j >= count {
			inst.Jobs[j].Family = names[1+d.index(count)]
		}
	}
	mean := d.values[setupLength.Name] * meanJob
	for _, from := range names {
		for _, to := range names[1:] {
			if from != to {
				time := d.within(mean, 9*mean, 5*unit)
				inst.Setups = append(inst.Setups, model.Setup{From: from, To: to, Time: time, Cost: d.within(0, d.values[setupPrice.Name]*time, unit)})
			}
		}
	}
	return mean * int64(len(inst.Jobs)) / (2 * unit)
}

// calendars starts at the first shift of a Monday. The day's hours have half an
// hour's break in their middle, unless they are 24. Each machine is also down once, for
// one to four hours. A job that would not fit in half a day may always pause.
func (d *drawer) calendars(inst *model.Instance, load int64) {
	const day, meal = 24 * 60, 30
	if d.whole(dailyHours.Name) > 24 {
		d.fault = fmt.Errorf("%s is %d, above 24", dailyHours.Name, d.whole(dailyHours.Name))
		return
	}
	half := 30 * d.whole(dailyHours.Name)
	gap := min(meal, day-2*half)
	shifts := model.Shifts{Period: 7 * day}
	for morning := int64(0); morning < 5*day; morning += day {
		shifts.Working = append(shifts.Working,
			model.Interval{Start: morning, End: morning + half}, model.Interval{Start: morning + half + gap, End: morning + 2*half + gap})
	}
	inst.MachineDetails = slices.Repeat([]model.Machine{{Shifts: shifts}}, inst.Machines)
	clock := model.NewShop(inst).Calendar(0).Clock
	for k := range inst.MachineDetails {
		down := clock(d.between(0, load))
		inst.MachineDetails[k].Breaks = []model.Interval{{Start: down, End: down + d.between(60, 240)}}
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		job.NoPause = !d.chance(d.values[pausingShare.Name]) && job.Processing <= half
	}
}

// precedence draws each job's predecessors from the ten jobs before it, and gives a quarter of them a wait of up to an hour.
func (d *drawer) precedence(inst *model.Instance) {
	const reach = 10
	for j := range inst.Jobs {
		for before := max(0, j-reach); before < j; before++ {
			if d.between(1, reach*unit) > d.values[predecessorCount.Name] {
				continue
			}
			predecessor := model.Predecessor{Job: before}
			if d.chance(unit / 4) {
				predecessor.Wait = d.between(1, 60)
			}
			inst.Jobs[j].After = append(inst.Jobs[j].After, predecessor)
		}
	}
}

// routings chains the jobs into orders, of which only the last step has weights.
// A step has one machine, not that of the step before, and in one case of three a second.
func (d *drawer) routings(inst *model.Instance) {
	steps, machine := int(d.whole(stepCount.Name)), 0
	for j := 0; j < len(inst.Jobs) && d.affords(int64(len(inst.Jobs)), int64(inst.Machines), "processing times"); j++ {
		job := &inst.Jobs[j]
		job.Name = fmt.Sprintf("O%d.%d", 1+j/steps, 1+j%steps)
		if j%steps == 0 {
			machine = d.index(inst.Machines)
		} else {
			machine = (machine + 1 + d.index(max(1, inst.Machines-1))) % inst.Machines
			job.After = []model.Predecessor{{Job: j - 1}}
			inst.Jobs[j-1].Weight, inst.Jobs[j-1].EarlinessWeight = 0, 0
		}
		job.ProcessingOn = make([]model.Optional, inst.Machines)
		job.ProcessingOn[machine] = model.Some(job.Processing)
		if d.between(1, 3) == 1 {
			job.ProcessingOn[d.index(inst.Machines)] = model.Some(job.Processing)
		}
	}
}

// resources makes a job need 0 to 4 of each, so that the busy machines need twice
// their number. A capacity is at least 4, and halves for a tenth of the span.
func (d *drawer) resources(inst *model.Instance, span int64) {
	const greatestNeed = 4
	count := d.whole(resourceCount.Name)
	for r := 0; r < int(count) && d.affords(int64(len(inst.Jobs)), count, "needs"); r++ {
		capacity, from := max(greatestNeed, d.values[capacityShare.Name]*2*int64(inst.Machines)/unit), d.between(1, max(1, span))
		inst.Resources = append(inst.Resources, model.Resource{Name: "R" + strconv.Itoa(r+1), Capacity: capacity, Changes: []model.CapacityChange{
			{From: from, Capacity: capacity / 2}, {From: from + 1 + span/10, Capacity: capacity},
		}})
		for j := range inst.Jobs {
			if amount := d.between(0, greatestNeed); amount > 0 {
				inst.Jobs[j].Needs = append(inst.Jobs[j].Needs, model.Need{Resource: r, Amount: amount})
			}
		}
	}
}

func (d *drawer) tools(inst *model.Instance) {
	numbers := map[string]int{}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		if _, known := numbers[job.Family]; !known {
			numbers[job.Family] = len(inst.Resources)
			inst.Resources = append(inst.Resources, model.Resource{Name: "Tool " + job.Family, Capacity: d.whole(toolCopies.Name), Tool: true})
		}
		job.Needs = append(job.Needs, model.Need{Resource: numbers[job.Family], Amount: 1})
	}
}

// pins fixes a job's machine, and in half of the cases its start too. The pinned
// starts alone form a schedule, after which the other jobs can follow: those of a
// machine leave room for their set-ups, and lose their predecessors and needs.
func (d *drawer) pins(inst *model.Instance, load int64) {
	shop, share := model.NewShop(inst), d.values[pinnedShare.Name]
	free, family := make([]int64, inst.Machines), make([]int, inst.Machines)
	spacing := 2 * unit * load * int64(inst.Machines) / max(1, min(share, unit)*int64(len(inst.Jobs)))
	for j := range inst.Jobs {
		job, k := &inst.Jobs[j], d.index(inst.Machines)
		if !d.chance(share) {
			continue
		}
		for start, _ := shop.Place(j, k, 0); start == model.Infinity; start, _ = shop.Place(j, k, 0) {
			k = (k + 1) % inst.Machines
		}
		if job.PinnedMachine = model.Some(int64(k)); d.chance(unit / 2) {
			continue
		}
		setup, _ := shop.Setup(k, family[k], j)
		ready := shop.Calendar(k).Finish(free[k], setup+d.between(0, min(spacing, load)))
		start, end := shop.Place(j, k, max(ready, job.Release))
		job.PinnedStart, job.After, job.Needs = model.Some(start), nil, nil
		free[k], family[k] = end, shop.Family(j)
	}
}
