package generate

import (
	"slices"

	"github.com/takt-solver/takt/model"
)

// shopFamilies are takt's own, one for each feature of a shop. Times are minutes.
// Every job has p in [10, 100], w in [1, 10] and an earliness weight in [1, 5]. With
// L a machine's expected load, set-ups included, due dates are working times in
// L·[0.7 − TF, 1.3 − TF], and never before the job could end. No job has a deadline,
// and every instance has a schedule.
func shopFamilies() []Family {
	minMax := shopFamily("min-max", "the last end or the greatest lateness, with releases", releaseRange)
	minMax.Objectives = []model.Objective{model.ParallelMakespan, model.MaxLateness}
	matrix := shopFamily("setup-matrix", "a set-up from each job to each other", setupLength)
	matrix.usualMachines = 1
	routings := shopFamily("routings", "orders that pass through work centres, and count at their last step", stepCount)
	routings.Objectives = slices.DeleteFunc(routings.Objectives, func(o model.Objective) bool { return !o.UsesWeight() && !o.MinMax() })
	return []Family{
		shopFamily("unrelated", "machines with their own times, not all open to each job", timeSpread, eligibleShare),
		shopFamily("setup-families", "set-ups between families of jobs", familyCount, setupLength),
		matrix,
		shopFamily("calendars", "weekly shifts and downtime, with jobs that may not pause", dailyHours, pausingShare),
		minMax,
		shopFamily("plant", "unrelated machines, set-ups with costs, calendars and releases together", plant()...),
		shopFamily("precedence", "jobs that wait for others", predecessorCount),
		routings,
		shopFamily("resources", "shared resources, whose capacity drops for a while", resourceCount, capacityShare),
		shopFamily("tools", "a tool for each family, held during its set-ups too", familyCount, setupLength.at(0.5), toolCopies),
		shopFamily("pins", "jobs pinned to a machine, half of them to a start too", pinnedShare),
		shopFamily("linked-plant", "the plant with precedence, resources, tools and pins", append(plant(),
			predecessorCount.at(0.5), resourceCount.at(1), capacityShare.at(0.8), toolCopies.at(1), pinnedShare.at(0.1))...),
	}
}

func plant() []Parameter {
	return []Parameter{
		timeSpread.at(0.5), eligibleShare.at(0.6), familyCount.at(5), setupLength.at(0.5), setupPrice,
		dailyHours.at(16), pausingShare.at(0.8), releaseRange.at(0.4),
	}
}

// Each parameter switches on one step of [drawer.shop].
var (
	tardinessFactor  = Parameter{Name: "TF", Doc: "average tardiness factor", Values: []float64{0.3, 0.6}}
	releaseRange     = Parameter{Name: "R", Doc: "range of the releases, as a share of a machine's load", Values: []float64{0, 0.5}}
	timeSpread       = Parameter{Name: "spread", Doc: "the most that a machine adds to a job's time, as a share of it", Values: []float64{0.5, 2}}
	eligibleShare    = Parameter{Name: "eligible", Doc: "chance that a job may run on each machine beyond one", Values: []float64{0.5, 1}}
	familyCount      = Parameter{Name: "families", Doc: "number of families", Values: []float64{3, 8}, Whole: true}
	setupLength      = Parameter{Name: "setup", Doc: "mean set-up time, as a share of the mean processing time", Values: []float64{0.25, 1}}
	setupPrice       = Parameter{Name: "price", Doc: "highest cost of a minute of set-up", Values: []float64{3}}
	dailyHours       = Parameter{Name: "hours", Doc: "working hours from Monday to Friday, at most 24", Values: []float64{8, 16}, Whole: true}
	pausingShare     = Parameter{Name: "pause", Doc: "chance that a job may pause over a break", Values: []float64{0.5, 1}}
	predecessorCount = Parameter{Name: "density", Doc: "mean number of a job's predecessors", Values: []float64{0.5, 1.5}}
	stepCount        = Parameter{Name: "steps", Doc: "steps of an order", Values: []float64{2, 4}, Whole: true}
	resourceCount    = Parameter{Name: "resources", Doc: "number of resources", Values: []float64{1, 3}, Whole: true}
	capacityShare    = Parameter{Name: "capacity", Doc: "capacity, as a share of what all machines need on average", Values: []float64{0.7, 1}}
	toolCopies       = Parameter{Name: "copies", Doc: "copies of each family's tool", Values: []float64{1}, Whole: true}
	pinnedShare      = Parameter{Name: "pinned", Doc: "chance that a job is pinned", Values: []float64{0.1, 0.3}}
)

func (p Parameter) at(value float64) Parameter {
	p.Values = []float64{value}
	return p
}

func shopFamily(name, doc string, parameters ...Parameter) Family {
	objectives := []model.Objective{
		model.WeightedTardiness, model.Tardiness, model.Completion, model.WeightedCompletion, model.EarlinessTardiness,
		model.LateJobs, model.WeightedLateJobs, model.ParallelMakespan, model.MaxLateness,
	}
	if slices.ContainsFunc(parameters, func(p Parameter) bool { return p.Name == setupLength.Name }) {
		objectives = append(objectives, model.SetupTime)
	}
	return Family{
		Name: name, Doc: doc, Source: "takt's own", Objectives: objectives, Parameters: append(slices.Clone(parameters), tardinessFactor),
		Replicates: 2, usualMachines: 3, draw: (*drawer).shop,
	}
}

const (
	shortestJob, longestJob = 10, 100
	meanJob                 = (shortestJob + longestJob) / 2
)

// shop takes the steps for which the family has a parameter. Their order is part
// of every instance, so a new one goes last.
func (d *drawer) shop(inst *model.Instance) {
	load := d.lengths(inst.Jobs, shortestJob, longestJob, 10) / int64(inst.Machines)
	for j := range inst.Jobs {
		inst.Jobs[j].EarlinessWeight = d.between(1, 5)
	}
	if d.has(timeSpread) {
		d.unrelatedMachines(inst)
	}
	if d.has(setupLength) {
		load += d.setups(inst) / int64(inst.Machines)
	}
	if d.has(dailyHours) {
		d.calendars(inst, load)
	}
	if d.has(predecessorCount) {
		d.precedence(inst)
	}
	if d.has(stepCount) {
		d.routings(inst)
	}
	if d.fault != nil {
		return
	}
	clock := model.NewShop(inst).Calendar(0).Clock
	d.dates(inst, load, clock)
	if d.has(resourceCount) {
		d.resources(inst, clock(load))
	}
	if d.has(toolCopies) {
		d.tools(inst)
	}
	if d.has(pinnedShare) && d.fault == nil {
		d.pins(inst, load)
	}
}

// dates draws releases and due dates in working time. A job's predecessors come before it in the list.
func (d *drawer) dates(inst *model.Instance, load int64, clock func(worked int64) int64) {
	ends, centre := make([]int64, len(inst.Jobs)), unit-d.values[tardinessFactor.Name]
	const halfRange = 3 * unit / 10
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		start := d.within(0, d.values[releaseRange.Name]*load, unit)
		if start > 0 {
			job.Release = clock(start)
		}
		for _, before := range job.After {
			start = max(start, ends[before.Job]+before.Wait)
		}
		ends[j] = start + job.Processing
		job.Due = clock(max(ends[j], d.within((centre-halfRange)*load, (centre+halfRange)*load, unit))-1) + 1
	}
	for j := len(inst.Jobs) - 2; j >= 0 && d.has(stepCount); j-- {
		if next := inst.Jobs[j+1]; len(next.After) > 0 { // every step is due with its order
			inst.Jobs[j].Due = next.Due
		}
	}
}
