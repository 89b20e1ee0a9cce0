package dispatch

import (
	"slices"
	"sort"

	"github.com/takt-solver/takt/model"
)

// A board holds the tasks placed so far, and what they leave of the resources.
type board struct {
	inst  *model.Instance
	shop  *model.Shop
	lanes [][]model.Task // by machine, in order of time, without milestones
	// queueEnd is the end of the last queued job on each machine.
	queueEnd []int64
	spare    []profile // by resource
	// setupStart is, for each placed job, the time from which it holds its tools.
	setupStart []int64
	// trials counts the gaps and the starts that were tried.
	trials int
}

func newBoard(inst *model.Instance, shop *model.Shop) *board {
	machines := inst.MachineCount()
	b := &board{inst: inst, shop: shop, lanes: make([][]model.Task, machines), queueEnd: make([]int64, machines), setupStart: make([]int64, len(inst.Jobs))}
	for r := range inst.Resources {
		b.spare = append(b.spare, newProfile(&inst.Resources[r]))
	}
	return b
}

// position counts the tasks of machine k that start before t.
func (b *board) position(k int, t int64) int {
	return sort.Search(len(b.lanes[k]), func(i int) bool { return b.lanes[k][i].Start >= t })
}

// before returns when machine k is free for the gap at a position, and in which family.
func (b *board) before(k, position int) (free int64, family int) {
	if position == 0 {
		return b.inst.Ready(k), b.shop.InitialFamily(k)
	}
	last := b.lanes[k][position-1]
	return last.End, b.shop.Family(last.Job)
}

// fit returns the first place of job j on machine k with a start from first to last.
func (b *board) fit(j, k int, first, last int64) (model.Task, bool) {
	if b.inst.Milestone(j) {
		return model.Task{Job: j, Machine: k, Start: first, End: first}, true
	}
	for position := b.position(k, first); position <= len(b.lanes[k]); position++ {
		if free, _ := b.before(k, position); free > last {
			break
		}
		if task, ok := b.fitInGap(j, k, position, first); ok {
			return task, task.Start <= last
		}
	}
	return model.Task{}, false
}

func (b *board) fitInGap(j, k, position int, first int64) (model.Task, bool) {
	calendar, latestEnd := b.shop.Calendar(k), model.Infinity-1
	b.trials++
	if position < len(b.lanes[k]) {
		next := b.lanes[k][position]
		// The next job gets another set-up, and so holds its tools from another time.
		b.holdTools(next, b.setupStart[next.Job], -1)
		defer b.holdTools(next, b.setupStart[next.Job], 1)
		setup, _ := b.shop.Setup(k, b.shop.Family(j), next.Job)
		if latestEnd = calendar.LatestStart(next.Start, setup); latestEnd < first || !b.toolsAreFree(next, latestEnd) {
			return model.Task{}, false
		}
	}
	free, family := b.before(k, position)
	setup, _ := b.shop.Setup(k, family, j)
	for t := max(first, calendar.Finish(free, setup)); t < latestEnd; {
		b.trials++
		start, end := b.shop.Place(j, k, t)
		if end > latestEnd {
			break
		}
		task := model.Task{Job: j, Machine: k, Start: start, End: end}
		if t = b.resourcesAllow(task, setup); t == start {
			return task, true
		}
	}
	return model.Task{}, false
}

// resourcesAllow returns the task's start if its needs are met, and otherwise a later time before which they are not.
func (b *board) resourcesAllow(task model.Task, setup int64) int64 {
	calendar := b.shop.Calendar(task.Machine)
	for _, need := range b.inst.Jobs[task.Job].Needs {
		lead := int64(0)
		if b.inst.Resources[need.Resource].Tool {
			lead = setup
		}
		until, short := b.spare[need.Resource].shortage(calendar.LatestStart(task.Start, lead), task.End, need.Amount)
		switch {
		case short && until >= model.Infinity:
			return model.Infinity
		case short:
			return calendar.Finish(until, lead)
		}
	}
	return task.Start
}

func (b *board) toolsAreFree(task model.Task, from int64) bool {
	return !slices.ContainsFunc(b.inst.Jobs[task.Job].Needs, func(need model.Need) bool {
		_, short := b.spare[need.Resource].shortage(from, task.Start, need.Amount)
		return short && b.inst.Resources[need.Resource].Tool
	})
}

// holdTools takes a task's tools from the given time until its start, or with sign -1 returns them.
func (b *board) holdTools(task model.Task, from, sign int64) {
	for _, need := range b.inst.Jobs[task.Job].Needs {
		if b.inst.Resources[need.Resource].Tool {
			b.spare[need.Resource].take(from, task.Start, sign*need.Amount)
		}
	}
}

// put adds a task, whether or not it fits.
func (b *board) put(task model.Task) {
	if b.inst.Milestone(task.Job) {
		return
	}
	k := task.Machine
	position := b.position(k, task.Start)
	b.lanes[k] = slices.Insert(b.lanes[k], position, task)
	for _, need := range b.inst.Jobs[task.Job].Needs {
		b.spare[need.Resource].take(task.Start, task.End, need.Amount)
	}
	b.setUp(k, position)
	if position+1 < len(b.lanes[k]) {
		next := b.lanes[k][position+1]
		b.holdTools(next, b.setupStart[next.Job], -1)
		b.setUp(k, position+1)
	}
}

// setUp takes the tools for the set-up before the task at a position.
func (b *board) setUp(k, position int) {
	task := b.lanes[k][position]
	_, family := b.before(k, position)
	setup, _ := b.shop.Setup(k, family, task.Job)
	b.setupStart[task.Job] = b.shop.Calendar(k).LatestStart(task.Start, setup)
	b.holdTools(task, b.setupStart[task.Job], 1)
}
