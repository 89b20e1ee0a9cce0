package model

import "math/bits"

// Check returns the cost of a schedule for a valid instance, or a [*CheckError]
// with every violation. It works in integers and trusts nothing in s.
func Check(inst *Instance, s *Schedule) (int64, error) { return NewShop(inst).Check(s) }

// Check is the function [Check], without the cost of indexing the instance again.
func (s *Shop) Check(schedule *Schedule) (int64, error) {
	c := checker{inst: s.inst, shop: s}
	tasks := c.checkTasks(schedule)
	c.checkMachines(tasks)
	c.checkPrecedence(tasks, schedule.Rejected)
	c.checkResources(tasks)
	if len(c.found) == 0 {
		c.checkConstraints(schedule)
	}
	cost := int64(0)
	if len(c.found) == 0 {
		cost = c.total(schedule)
	}
	if len(c.found) > 0 {
		return 0, &CheckError{Violations: c.found, inst: s.inst}
	}
	return cost, nil
}

type checker struct {
	inst      *Instance
	shop      *Shop
	found     []Violation
	setupCost int64
}

func (c *checker) reportPair(rule Rule, task Task, other int, actual, limit int64) {
	c.found = append(c.found, Violation{Rule: rule, Job: task.Job, Other: other, Machine: task.Machine, Actual: actual, Limit: limit})
}

func (c *checker) report(rule Rule, task Task, actual, limit int64) {
	c.reportPair(rule, task, -1, actual, limit)
}

// checkTasks checks each job by itself and returns the tasks that are on a real
// machine at a real time, sorted.
func (c *checker) checkTasks(s *Schedule) []Task {
	inst, n := c.inst, len(c.inst.Jobs)
	stages := 1
	if inst.Objective == Makespan {
		stages = 2
	}
	count := make([]int, stages*n)
	placed := Schedule{Tasks: make([]Task, 0, len(s.Tasks))}
	for _, task := range s.Tasks {
		if task.Job < 0 || task.Job >= n {
			c.report(UnknownJob, task, 0, 0)
			continue
		}
		stage := 0
		if stages == 2 && task.Machine == 1 {
			stage = 1
		}
		count[stage*n+task.Job]++
		if c.checkTask(task, stage) {
			placed.Tasks = append(placed.Tasks, task)
		}
	}
	for _, j := range s.Rejected {
		task := Task{Job: j, Machine: -1}
		if j < 0 || j >= n {
			c.report(UnknownJob, task, 0, 0)
			continue
		}
		count[j]++
		if !inst.Jobs[j].RejectCost.Set {
			c.report(NotRejectable, task, 0, 0)
		}
	}
	for i, times := range count {
		task := Task{Job: i % n, Machine: -1}
		if stages == 2 {
			task.Machine = i / n
		}
		if times == 0 {
			c.report(MissingJob, task, 0, 0)
		} else if times > 1 {
			c.report(RepeatedJob, task, 0, 0)
		}
	}
	placed.Sort()
	return placed.Tasks
}

func (c *checker) checkTask(task Task, stage int) (placed bool) {
	const farthest = 4 * MaxTime
	job := &c.inst.Jobs[task.Job]
	if min(task.Start, task.End) < -farthest || max(task.Start, task.End) > farthest {
		c.report(OutOfRange, task, task.End, farthest)
		return false
	}
	onMachine := task.Machine >= 0 && task.Machine < c.inst.MachineCount()
	if onMachine && stage == 0 {
		if length, allowed := c.inst.Length(task.Job, task.Machine); allowed {
			c.checkCalendar(task, length)
		} else {
			c.report(NotEligible, task, 0, 0)
		}
	} else if length := [...]int64{job.Processing, job.ProcessingB}[stage]; task.End-task.Start != length && (onMachine || len(job.ProcessingOn) == 0) {
		c.report(WrongLength, task, task.End-task.Start, length)
	}
	if task.Start != job.PinnedStart.Or(task.Start) {
		c.report(OffPin, task, task.Start, job.PinnedStart.Value)
	}
	if task.Start < job.Release {
		c.report(BeforeRelease, task, task.Start, job.Release)
	}
	if task.End > job.Deadline.Or(Infinity) {
		c.report(AfterDeadline, task, task.End, job.Deadline.Value)
	}
	if !onMachine {
		c.report(UnknownMachine, task, 0, 0)
	}
	return onMachine
}

// checkMachines checks the tasks, sorted by machine and start, against each other.
func (c *checker) checkMachines(tasks []Task) {
	inst := c.inst
	var arrival []int64
	if inst.Objective == Makespan {
		arrival = make([]int64, len(inst.Jobs))
	}
	machine, holder, family, free := -1, -1, 0, int64(0)
	for _, task := range tasks {
		if task.Machine != machine {
			machine, holder, family, free = task.Machine, -1, c.shop.InitialFamily(task.Machine), inst.Ready(task.Machine)
		}
		if arrival != nil && machine == 0 {
			arrival[task.Job] = task.End + inst.Jobs[task.Job].Transport
		} else if arrival != nil && task.Start < arrival[task.Job] {
			c.report(BeforeArrival, task, task.Start, arrival[task.Job])
		}
		if task.End <= task.Start {
			continue
		}
		setupTime, setupCost := c.shop.Setup(machine, family, task.Job)
		family, c.setupCost = c.shop.Family(task.Job), c.setupCost+setupCost
		switch setUp := c.shop.Calendar(machine).Finish(free, setupTime); {
		case task.Start < free && holder < 0:
			c.report(BeforeReady, task, task.Start, free)
		case task.Start < free:
			c.reportPair(Overlap, task, holder, task.Start, free)
		case task.Start < setUp:
			c.reportPair(BeforeSetup, task, holder, task.Start, setUp)
		case task.Start > free && inst.NoIdle:
			c.report(IdleTime, task, task.Start, free)
		}
		if task.End > free {
			holder, free = task.Job, task.End
		}
	}
}

// total prices a feasible schedule. Validation covers only ends near the
// horizon, and a schedule from a file may lie far beyond it.
func (c *checker) total(s *Schedule) int64 {
	inst := c.inst
	cost := c.setupCost
	for _, j := range s.Rejected {
		cost += inst.Jobs[j].RejectCost.Value
	}
	for i, task := range s.Tasks {
		price := inst.Cost(task.Job, task.End)
		if inst.Objective == Makespan || inst.Objective.MinMax() {
			if i == 0 || price > cost {
				cost = price
			}
			continue
		}
		if c.overflows(task) || price >= Infinity || cost+price >= Infinity {
			c.report(OutOfRange, task, task.End, MaxTime)
			return 0
		}
		cost += price
	}
	return cost
}

func (c *checker) overflows(task Task) bool {
	late := task.End
	switch c.inst.Objective {
	case WeightedCompletion:
	case WeightedTardiness, EarlinessTardiness:
		late = max(0, task.End-c.inst.Jobs[task.Job].Due)
	default:
		return false
	}
	high, low := bits.Mul64(uint64(late), uint64(c.inst.Weight(task.Job)))
	return high > 0 || low >= uint64(Infinity)
}
