package timeindexed

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
)

// BeamOptions configure [Arcs.BeamSearch].
type BeamOptions struct {
	Direction Direction
	// Width is how many states to keep at each stage, as far as memory allows.
	Width int
	// Cutoff is the cost to beat. It may be above the network's own.
	Cutoff int64
	// Threads of zero means one.
	Threads int
	// StatesPerThread is the part of a stage that pays for waking a thread; zero means 256.
	StatesPerThread int
	// Searches is how many beam searches may need memory at once; zero means one.
	Searches int
}

// A BeamResult is the outcome of [Arcs.BeamSearch].
type BeamResult struct {
	// Schedule is the best one found below the cutoff, or nil.
	Schedule *model.Schedule
	// Bound is what this search alone proved.
	Bound int64
	// States counts the states that were extended.
	States int64
	// MemoryLimited says that memory did not allow the width asked for.
	MemoryLimited bool
}

// BeamSearch is dynamic programming over the network, with the constraint "each job once"
// restored. A state is a set S of settled jobs and a node for each machine; its stage is |S|.
// It is extended on the machine that is free first. Its Lagrangian bound,
//
//	the cost of S + Σ of λⱼ over j ∉ S + the shortest path from each machine's node,
//
// is a look-up in the labels. Each stage keeps the Width states of least bound, and the least
// bound dropped holds for the network. So a search that drops nothing closes it, like the last
// stage of successive sublimation (Tanaka, Fujikuma and Araki 2009); a narrow one is a heuristic.
func (a *Arcs) BeamSearch(ctx context.Context, options BeamOptions) BeamResult {
	if a.Closed() || ctx.Err() != nil {
		return BeamResult{Bound: a.Bound()}
	}
	w := borrowWorkspace()
	defer w.giveBack()
	s := &w.beam
	s.begin(a, w, options)
	lead, result := s.workers[0], BeamResult{MemoryLimited: s.width < options.Width}
	for stage := range lead.tables {
		table := s.gather(stage)
		if table == nil {
			continue
		}
		result.States += s.expand(ctx, table, stage)
		lead.recycle(stage)
		if ctx.Err() != nil {
			lead.dropped = -starts.Dead
			break
		}
	}
	if lead.found {
		result.Schedule = s.schedule(lead.best)
		a.SetCutoff(lead.cutoff)
	}
	result.Bound = min(lead.cutoff, a.duals.Ceil(lead.dropped))
	a.raise(beamSearchBound, result.Bound)
	return result
}

// A beamSearch holds what the threads of one search share, and buffers for the next.
type beamSearch struct {
	view      orientedGraph
	duals     *starts.Duals
	back      []int64  // by node: the shortest path from it
	reachable []uint64 // by node: the set of jobs on the paths from it
	mustRun   container.BitSet
	width     int
	perThread int           // see [BeamOptions.StatesPerThread]
	links     []link        // of every state that was extended
	workers   []*beamWorker // the first holds the results
}

func (s *beamSearch) begin(a *Arcs, w *workspace, options BeamOptions) {
	s.view.orient(a, options.Direction)
	g := s.view.graph
	constant := a.duals.Settle(a.multipliers)
	w.back = container.Resize(w.back, len(g.nodes))
	budget.Fork(options.Threads, 2, func(part int) {
		if part == 0 {
			s.reachable = g.reachableJobs(s.reachable, a.words)
		} else {
			g.label(a.duals.Price, w.back)
		}
	})
	s.mustRun = container.Resize(s.mustRun, a.words)
	clear(s.mustRun)
	for j := range a.n {
		if a.mustRun(j) {
			s.mustRun.Add(j)
		}
	}
	s.duals, s.back, s.links, s.perThread = a.duals, w.back, s.links[:0], cmp.Or(options.StatesPerThread, 256)
	threads := max(1, min(options.Threads, options.Width/s.perThread))
	widest := budget.BeamStates.PerThread(a.memory, options.Searches) / a.bytesPerWidth(threads)
	s.width = max(1, min(options.Width, int(widest)))
	s.workers = append(s.workers[:cap(s.workers)], make([]*beamWorker, max(0, threads-cap(s.workers)))...)[:threads]
	for i := range s.workers {
		if s.workers[i] == nil {
			s.workers[i] = &beamWorker{}
		}
		s.workers[i].begin(s, options.Cutoff)
	}
	s.workers[0].addRoot(constant + g.paths(w.back))
}

// bytesPerWidth estimates the memory that each unit of a beam's width takes: a link at
// every stage, and a state in each thread's table, which grows to four times the width.
func (g *grid) bytesPerWidth(threads int) int64 {
	const linkBytes, stateBytes, stagesFilledByRejection = 10, 48, 8
	bytes := int64(linkBytes*g.n + 4*(threads+1)*(stateBytes+8*g.words+4*g.machines()))
	if !g.problem.Has(problem.NoRejection) {
		bytes *= stagesFilledByRejection
	}
	return bytes
}

// forget lets go of the network, so that a workspace in the pool does not keep it alive.
func (s *beamSearch) forget() {
	s.view.grid, s.view.graph, s.duals = nil, nil, nil
	for _, worker := range s.workers[:cap(s.workers)] {
		if worker != nil {
			worker.grid, worker.graph, worker.duals = nil, nil, nil
		}
	}
}

// gather merges the workers' tables of a stage, and trims the result to the width.
func (s *beamSearch) gather(stage int) *dominanceTable {
	lead := s.workers[0]
	for _, worker := range s.workers[1:] {
		if table := worker.tables[stage]; table != nil {
			for i, state := range table.states {
				if state.bound <= lead.threshold {
					lead.table(stage).add(s.view.graph, state, table.set(i), table.at(i))
				}
			}
			worker.recycle(stage)
		}
	}
	table := lead.tables[stage]
	if table != nil {
		lead.dropped = min(lead.dropped, table.trim(s.width, &lead.bounds))
	}
	return table
}

// expand extends the states of a stage, in batches that the workers take in turn, and returns how many.
func (s *beamSearch) expand(ctx context.Context, table *dominanceTable, stage int) int64 {
	first, count, batch := len(s.links), len(table.states), max(1, s.perThread/4)
	for i := range table.states {
		s.links = append(s.links, table.states[i].link)
	}
	lead, helpers := s.workers[0], s.workers[1:max(1, min(len(s.workers), count/s.perThread))]
	for _, helper := range helpers {
		helper.cutoff, helper.threshold = lead.cutoff, lead.threshold
	}
	var taken atomic.Int64
	budget.OnEach(1+len(helpers), func(thread int) {
		for ctx.Err() == nil {
			from := int(taken.Add(int64(batch))) - batch
			if from >= count {
				return
			}
			for i := from; i < min(from+batch, count); i++ {
				s.workers[thread].expand(table, i, int32(first+i), stage)
			}
		}
	})
	for _, helper := range helpers {
		lead.dropped = min(lead.dropped, helper.dropped)
		if helper.cutoff < lead.cutoff {
			lead.improve(helper.best, helper.cutoff)
		}
	}
	return int64(count)
}

// schedule follows the links back from a complete state.
func (s *beamSearch) schedule(last link) *model.Schedule {
	p := s.view.problem
	schedule, placed := &model.Schedule{}, make([]bool, len(p.Jobs))
	for l := last; l.parent >= 0; l = s.links[l.parent] {
		if l.via >= 0 {
			task := s.view.task(l.via)
			schedule.Tasks, placed[task.Job] = append(schedule.Tasks, task), true
		}
	}
	for j := range placed {
		job := &p.Jobs[j]
		switch {
		case placed[j]:
		case job.Reject == s.view.leaveCost(j):
			schedule.Rejected = append(schedule.Rejected, j)
		default: // its length is zero
			end, _ := p.Instance.CheapestEnd(j, job.Release, job.Deadline)
			schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Start: end, End: end})
		}
	}
	schedule.AssignMachines(p.Instance)
	return schedule
}
