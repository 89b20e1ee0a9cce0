package shoptree

import (
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// An ascent minimises a sum of convex curves over ends that keep least lags and last times.
// From the earliest ends it delays, again and again, the smallest set of tasks that gains most,
// up to the next due date, lag or last time. That set is a closure of least weight, found by a maximum
// flow along the tight lags (Picard 1976). The sum is L♮-convex, so no task ever has to move back.
type ascent struct {
	curves []*problem.Curve
	last   []int64
	lags   []lag

	// gain is what delaying each task saves a unit, less the flow that has left it.
	gain   []int64
	moving []bool
}

type lag struct {
	from, to     int
	length, flow int64
}

func (a *ascent) reset() { a.curves, a.last, a.lags = a.curves[:0], a.last[:0], a.lags[:0] }

func (a *ascent) addTask(curve *problem.Curve, last int64) {
	a.curves, a.last = append(a.curves, curve), append(a.last, last)
}

func (a *ascent) addLag(from, to int, length int64) {
	a.lags = append(a.lags, lag{from: from, to: to, length: length})
}

// minimise turns the earliest feasible ends into the best.
func (a *ascent) minimise(ends []int64) {
	a.gain, a.moving = container.Resize(a.gain, len(ends)), container.Resize(a.moving, len(ends))
	for {
		a.findClosure(ends)
		delay := model.Infinity
		for i, end := range ends {
			if a.moving[i] {
				if delay = min(delay, a.last[i]-end); end < a.curves[i].Due {
					delay = min(delay, a.curves[i].Due-end)
				}
			}
		}
		if delay == model.Infinity {
			return
		}
		for _, l := range a.lags {
			if a.moving[l.from] && !a.moving[l.to] {
				delay = min(delay, ends[l.to]-ends[l.from]-l.length)
			}
		}
		for i := range ends {
			if a.moving[i] {
				ends[i] += delay
			}
		}
	}
}

// findClosure marks as moving what the gains can still reach once no more of them can flow to a loss.
func (a *ascent) findClosure(ends []int64) {
	for i, curve := range a.curves {
		switch {
		case ends[i] >= a.last[i]:
			a.gain[i] = -model.Infinity
		case ends[i] < curve.Due:
			a.gain[i] = curve.Early
		default:
			a.gain[i] = -curve.Late
		}
	}
	for i := range a.lags {
		a.lags[i].flow = 0
	}
	for flowing := true; flowing; {
		flowing = false
		clear(a.moving)
		for i := range ends {
			if a.gain[i] > 0 && !a.moving[i] {
				sent := a.send(ends, i, a.gain[i])
				a.gain[i], flowing = a.gain[i]-sent, flowing || sent > 0
			}
		}
	}
}

// send carries up to an amount from task i along one path to a task that loses by a delay.
func (a *ascent) send(ends []int64, i int, amount int64) (sent int64) {
	if a.moving[i] = true; a.gain[i] < 0 {
		sent = min(amount, -a.gain[i])
		a.gain[i] += sent
		return sent
	}
	for k := 0; k < len(a.lags) && sent == 0; k++ {
		switch l := &a.lags[k]; {
		case l.from == i && !a.moving[l.to] && ends[l.to]-ends[i] == l.length:
			sent = a.send(ends, l.to, amount)
			l.flow += sent
		case l.to == i && !a.moving[l.from] && l.flow > 0:
			sent = a.send(ends, l.from, min(amount, l.flow))
			l.flow -= sent
		}
	}
	return sent
}
