package shoplocal

import (
	"math"

	"github.com/takt-solver/takt/model"
)

// A plan is one way to represent and change a schedule. Its energy is its cost plus
// the shop's penalty for each unit of excess.
type plan interface {
	// load takes up the order and machines of a draft, and save writes the plan to one.
	load(*draft)
	save(*draft)
	// propose draws a move and returns by how much it changes the energy. It may return
	// infinity for any change above the limit. Either accept or reject must follow.
	propose(limit float64) float64
	accept()
	reject()
	// reprice follows a change of the penalty or of the jobs' due dates.
	reprice()
	// tidy is called between batches of moves.
	tidy()
	// score returns the excess and the true objective.
	score() score
	// wheels returns those from which each move is drawn.
	wheels() []wheel
}

// A score ranks plans: first by the time by which they miss deadlines and pins, then by cost.
type score struct{ excess, cost float64 }

var worst = score{math.Inf(1), math.Inf(1)}

func (s score) less(other score) bool {
	return s.excess < other.excess || (s.excess == other.excess && s.cost < other.cost)
}

// These stand in the place of a machine.
const (
	anyMachine = -1
	rejected   = -2
)

// A task says where and when a job runs.
type task struct {
	start, end int64
	machine    int32
}

// A draft is a schedule, by job, that may miss deadlines and pins.
type draft struct {
	tasks []task
	score score
}

func (d *draft) copy(from *draft) {
	d.tasks, d.score = append(d.tasks[:0], from.tasks...), from.score
}

func (d *draft) schedule() *model.Schedule {
	schedule := &model.Schedule{Tasks: make([]model.Task, 0, len(d.tasks))}
	for j, t := range d.tasks {
		if t.machine == rejected {
			schedule.Rejected = append(schedule.Rejected, j)
		} else {
			schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Machine: int(t.machine), Start: t.start, End: t.end})
		}
	}
	return schedule
}
