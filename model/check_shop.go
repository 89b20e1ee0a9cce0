package model

import (
	"cmp"
	"slices"
)

// checkCalendar checks a task's length and start against its machine's working time.
func (c *checker) checkCalendar(task Task, length int64) {
	calendar := c.shop.Calendar(task.Machine)
	if length == 0 || calendar.alwaysWorks() || task.Start < 0 {
		if task.End-task.Start != length {
			c.report(WrongLength, task, task.End-task.Start, length)
		}
		return
	}
	span := calendar.NextWorking(task.Start)
	switch worked := calendar.Worked(task.End) - calendar.Worked(task.Start); {
	case span.Start != task.Start:
		c.report(StartsInBreak, task, task.Start, span.Start)
	case c.inst.Jobs[task.Job].NoPause && task.Start+length > span.End:
		c.report(Paused, task, task.Start, span.End)
	case worked != length:
		c.report(WrongLength, task, worked, length)
	case task.End != calendar.Finish(task.Start, length):
		c.report(EndsInBreak, task, task.End, calendar.Finish(task.Start, length))
	}
}

func (c *checker) checkPrecedence(tasks []Task, rejected []int) {
	inst := c.inst
	if !slices.ContainsFunc(tasks, func(task Task) bool { return len(inst.Jobs[task.Job].After) > 0 }) {
		return
	}
	ends := make([]Optional, len(inst.Jobs))
	for _, task := range tasks {
		ends[task.Job] = Some(task.End)
	}
	left := map[int]bool{}
	for _, j := range rejected {
		left[j] = true
	}
	for _, task := range tasks {
		for _, before := range inst.Jobs[task.Job].After {
			if end := ends[before.Job]; end.Set && task.Start < end.Value+before.Wait {
				c.reportPair(BeforePredecessor, task, before.Job, task.Start, end.Value+before.Wait)
			} else if left[before.Job] {
				c.reportPair(PredecessorRejected, task, before.Job, 0, 0)
			}
		}
	}
}

// A loadEvent is a task taking or returning an amount of a resource or, with no amount, a change of capacity.
type loadEvent struct {
	time, amount int64
	task         Task
}

// loadEvents lists each resource's events in order of time, returns before takings.
func (s *Shop) loadEvents(sorted []Task) [][]loadEvent {
	inst := s.inst
	setupStart := map[int]int64{}
	if slices.ContainsFunc(inst.Resources, func(r Resource) bool { return r.Tool }) {
		for _, changeover := range s.changeovers(sorted) {
			setupStart[changeover.Job] = changeover.Start
		}
	}
	events := make([][]loadEvent, len(inst.Resources))
	for _, task := range sorted {
		for _, need := range inst.Jobs[task.Job].Needs {
			from := task.Start
			if start, set := setupStart[task.Job]; set && inst.Resources[need.Resource].Tool {
				from = start
			}
			if need.Amount > 0 && task.End > task.Start {
				events[need.Resource] = append(events[need.Resource], loadEvent{from, need.Amount, task}, loadEvent{task.End, -need.Amount, task})
			}
		}
	}
	for r := range events {
		for _, change := range inst.Resources[r].Changes {
			events[r] = append(events[r], loadEvent{time: change.From})
		}
		slices.SortStableFunc(events[r], func(a, b loadEvent) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.amount, b.amount)) })
	}
	return events
}

// A Load is the amount of a resource that is held from a time until the next Load, and the capacity then.
type Load struct{ From, Amount, Capacity int64 }

// Loads returns, for each resource, its load over time in a feasible schedule, from time 0 on.
func (s *Shop) Loads(schedule *Schedule) [][]Load {
	sorted := schedule.Clone()
	sorted.Sort()
	loads := make([][]Load, len(s.inst.Resources))
	for r, events := range s.loadEvents(sorted.Tasks) {
		resource := &s.inst.Resources[r]
		steps := []Load{{0, 0, resource.CapacityAt(0)}}
		for _, event := range events {
			last := steps[len(steps)-1]
			if last.From == event.time {
				steps = steps[:len(steps)-1]
			}
			steps = append(steps, Load{event.time, last.Amount + event.amount, resource.CapacityAt(event.time)})
		}
		loads[r] = slices.CompactFunc(steps, func(a, b Load) bool { return a.Amount == b.Amount && a.Capacity == b.Capacity })
	}
	return loads
}

// checkResources reports the moment at which each overload begins, with the holder that came last.
func (c *checker) checkResources(tasks []Task) {
	if len(c.inst.Resources) == 0 {
		return
	}
	for r, events := range c.shop.loadEvents(tasks) {
		var held int64
		var holders []Task
		overloaded := false
		for i, event := range events {
			if held += event.amount; event.amount > 0 {
				holders = append(holders, event.task)
			}
			if i+1 < len(events) && events[i+1].time == event.time {
				continue
			}
			capacity := c.inst.Resources[r].CapacityAt(event.time)
			if held > capacity && !overloaded {
				holders = slices.DeleteFunc(holders, func(task Task) bool { return task.End <= event.time })
				other := -1
				if len(holders) > 1 {
					other = holders[len(holders)-2].Job
				}
				c.reportPair(OverCapacity, holders[len(holders)-1], other, held, capacity)
				c.found[len(c.found)-1].Resource, c.found[len(c.found)-1].Time = r, event.time
			}
			overloaded = held > capacity
		}
	}
}

func (c *checker) checkConstraints(s *Schedule) {
	for _, constraint := range c.inst.Constraints {
		if err := constraint.Check(c.inst, s); err != nil {
			c.found = append(c.found, Violation{Rule: BreaksConstraint, Job: -1, Other: -1, Machine: -1, Cause: constraint.Name + ": " + err.Error()})
		}
	}
}
