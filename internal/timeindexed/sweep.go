package timeindexed

import (
	"context"
	"sync/atomic"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
)

// A Beam configures [Network.Sweep].
type Beam struct {
	Direction Direction
	// Width is how many partial schedules to keep for each number of jobs, as far as memory allows.
	Width int
	// Cutoff is the cost to beat. It may be above the network's own.
	Cutoff int64
	// Threads of zero means one.
	Threads int
	// Rivals is how many other sweeps may need memory at the same time.
	Rivals int
}

// A Sweep is the outcome of [Network.Sweep].
type Sweep struct {
	// Schedule is the best one found below the cutoff, or nil.
	Schedule *model.Schedule
	// Bound is what this sweep alone proved.
	Bound int64
	// States counts the partial schedules that were extended.
	States int64
	// Cramped says that memory did not allow the width asked for.
	Cramped bool
}

// Sweep builds schedules along the paired network from one end, always on the
// machine that is free first. It is a dynamic programme over sets of jobs and
// machine times whose bound is a table look-up. If the beam is wide enough it
// closes the network; otherwise it is a heuristic, and the least bound that it
// dropped still holds.
func (n *Network) Sweep(ctx context.Context, beam Beam) Sweep {
	if n.Closed() || !n.paired() || ctx.Err() != nil {
		return Sweep{Bound: n.Bound()}
	}
	w := borrowWorkspace()
	defer w.giveBack()
	s := &w.sweeper
	s.begin(n, w, beam)
	lead, sweep := s.hands[0], Sweep{Cramped: s.width < beam.Width}
	for count := range lead.layers {
		if l := s.gather(count); l != nil {
			sweep.States += s.expand(ctx, l, count)
			lead.recycle(count)
			if ctx.Err() != nil {
				lead.dropped = -starts.Dead
				break
			}
		}
	}
	if lead.found {
		sweep.Schedule = s.schedule(lead.best)
		n.Cut(lead.cutoff)
	}
	sweep.Bound = min(lead.cutoff, n.duals.Ceil(lead.dropped))
	n.raise(sweep.Bound)
	return sweep
}

// A sweeper holds what the threads of one sweep share, and buffers for the next.
type sweeper struct {
	course
	duals      *starts.Duals
	back       []int64
	after      jobSets
	compulsory jobSet
	width      int
	trails     []trail
	hands      []*hand // the first holds the results
}

func (s *sweeper) begin(n *Network, w *workspace, beam Beam) {
	s.course.begin(n, beam.Direction)
	g := s.graph
	constant := n.duals.Settle(n.multipliers)
	w.back = resize(w.back, len(g.nodes))
	inParts(beam.Threads, 2, func(part int) {
		if part == 0 {
			g.reachable(&s.after, n.words)
		} else {
			g.label(n.duals.Price, w.back)
		}
	})
	s.compulsory = resize(s.compulsory, n.words)
	clear(s.compulsory)
	for j := range int32(n.n) {
		if n.compulsory(j) {
			s.compulsory.add(j)
		}
	}
	threads := max(1, min(beam.Threads, beam.Width/statesPerThread))
	perState := int64(10*n.n + 4*(threads+1)*(48+8*n.words+4*n.inst.MachineCount()))
	if n.inst.HasRejection() { // many layers fill at once
		perState *= 8
	}
	s.duals, s.back, s.trails, s.width = n.duals, w.back, s.trails[:0], max(1, min(beam.Width, int(n.memory/4/int64(1+beam.Rivals)/perState)))
	s.hands = append(s.hands[:cap(s.hands)], make([]*hand, max(0, threads-cap(s.hands)))...)[:threads]
	for i := range s.hands {
		if s.hands[i] == nil {
			s.hands[i] = &hand{}
		}
		s.hands[i].begin(s, beam.Cutoff)
	}
	s.hands[0].start(constant + g.paths(w.back))
}

// statesPerThread is the share of a layer that pays for waking a thread.
const statesPerThread = 256

// gather merges the hands' layers of states with count jobs, and trims the result.
func (s *sweeper) gather(count int) *layer {
	lead := s.hands[0]
	for _, h := range s.hands[1:] {
		if l := h.layers[count]; l != nil {
			for i, state := range l.states {
				if state.bound <= lead.threshold {
					lead.layer(count).add(s.graph, state, l.set(i), l.at(i))
				}
			}
			h.recycle(count)
		}
	}
	l := lead.layers[count]
	if l != nil {
		lead.dropped = min(lead.dropped, l.trim(s.width, &lead.bounds))
	}
	return l
}

// expand extends a layer's states, in batches that the hands take in turn, and returns how many.
func (s *sweeper) expand(ctx context.Context, l *layer, count int) int64 {
	const batch = 64
	first := len(s.trails)
	for i := range l.states {
		s.trails = append(s.trails, l.states[i].trail)
	}
	var taken atomic.Int64
	work := func(part int) {
		h := s.hands[part]
		for ctx.Err() == nil {
			from := int(taken.Add(batch)) - batch
			if from >= len(l.states) {
				return
			}
			for i := from; i < min(from+batch, len(l.states)); i++ {
				h.expand(l, i, int32(first+i), count)
			}
		}
	}
	lead, helpers := s.hands[0], s.hands[1:max(1, min(len(s.hands), len(l.states)/statesPerThread))]
	for _, h := range helpers {
		h.cutoff, h.threshold = lead.cutoff, lead.threshold
	}
	inParts(1+len(helpers), 1+len(helpers), work)
	for _, h := range helpers {
		if lead.dropped = min(lead.dropped, h.dropped); h.cutoff < lead.cutoff {
			lead.improve(h.best, h.cutoff)
		}
	}
	return int64(len(l.states))
}

func (s *sweeper) schedule(t trail) *model.Schedule {
	schedule, placed := &model.Schedule{}, make([]bool, s.n)
	for ; t.parent >= 0; t = s.trails[t.parent] {
		if t.via >= 0 {
			task := s.task(t.via)
			schedule.Tasks, placed[task.Job] = append(schedule.Tasks, task), true
		}
	}
	for j := range placed {
		job := &s.inst.Jobs[j]
		switch {
		case placed[j]:
		case job.RejectCost.Or(model.Infinity) == starts.LeaveCost(s.inst, j):
			schedule.Rejected = append(schedule.Rejected, j)
		default: // its length is zero
			end, _ := s.inst.CheapestEnd(j, job.Release, job.Deadline.Or(model.Infinity))
			schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Start: end, End: end})
		}
	}
	schedule.AssignMachines(s.inst)
	return schedule
}
