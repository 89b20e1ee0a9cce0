package latejobs

import (
	"cmp"
	"slices"
	"sync"

	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// Solve proves an optimum for any instance that [Fits].
//
// It splits the jobs into parts whose windows do not meet and works on the open
// parts in rounds of growing effort, so that no part or technique starves the
// others. Effort is counted in steps, not seconds, so a run repeats exactly.
func Solve(run *search.Run) error {
	w := decompose(run)
	open := w.parts
	for effort := int64(0); len(open) > 0 && !run.Done(); effort = min(max(1, effortGrowth*effort), maxEffort) {
		threads := max(1, run.Threads/len(open))
		errs := make([]error, len(open))
		budget.Fork(run.Threads, len(open), func(i int) {
			if !run.Done() {
				errs[i] = w.advance(open[i], effort, threads)
			}
		})
		if err := cmp.Or(errs...); err != nil {
			return err
		}
		w.publish()
		open = slices.DeleteFunc(slices.Clone(open), func(p *part) bool { return p.bound == p.cost })
	}
	return nil
}

// effortGrowth is the factor between the efforts of two rounds.
const effortGrowth = 4

// maxEffort would take years, and leaves room to multiply.
const maxEffort = 1 << 32

// A part is a set of jobs whose windows meet those of no other part.
type part struct {
	jobs   []job   // by due date and numbered from 0
	origin []int   // the number of each in the whole instance
	ready  []int64 // in order
	rounds uint64

	best        plan
	multipliers []float64
	cost, bound int64
}

// A decomposition joins the schedules and bounds of the parts and reports them to the run.
type decomposition struct {
	run      *search.Run
	parts    []*part
	machines []int // by ready time

	mu          sync.Mutex
	bound       int64
	unplanned   int // parts with no schedule
	unpublished int // jobs in the parts that improved since the last report
}

func decompose(run *search.Run) *decomposition {
	inst := run.Instance
	w := &decomposition{run: run, machines: container.OrderBy(inst.MachineCount(), inst.Ready), bound: inst.AloneBound()}
	ready := slices.Sorted(slices.Values(run.Problem.Ready))
	jobs := selection.Contenders(run.Problem)
	var reach int64
	partOf := make([]*part, len(jobs))
	for _, i := range container.OrderBy(len(jobs), func(i int) int64 { return jobs[i].Release }) {
		if jobs[i].Release >= reach {
			w.parts = append(w.parts, &part{cost: model.Infinity})
		}
		partOf[i], reach = w.parts[len(w.parts)-1], max(reach, jobs[i].Deadline)
	}
	for i, j := range jobs {
		p := partOf[i]
		p.origin, j.ID = append(p.origin, j.ID), len(p.jobs)
		p.jobs = append(p.jobs, j)
		p.ready = ready[:min(len(ready), len(p.jobs))]
	}
	w.unplanned = len(w.parts)
	if start := run.Best(); start != nil {
		w.adopt(start)
	} else if first := dispatch(jobs, run.Problem.Ready, nil); price(jobs, run.Problem.Ready, first).missing == 0 {
		run.Offer(first.Renumbered(selection.IDs(jobs)).Schedule(run.Problem))
	}
	return w
}

// adopt gives each part its share of a schedule.
func (w *decomposition) adopt(s *model.Schedule) {
	tasks := make([]model.Task, len(w.run.Instance.Jobs))
	for _, task := range s.Tasks {
		tasks[task.Job] = task
	}
	for _, p := range w.parts {
		var share []model.Task
		for i, id := range p.origin {
			if task := tasks[id]; task.End > 0 && task.End <= p.jobs[i].Deadline {
				task.Job = i
				share = append(share, task)
			}
		}
		p.best = planOfStarts(share, p.ready)
		p.cost = price(p.jobs, p.ready, p.best).cost
	}
	w.unplanned = 0
	w.publish()
}

// advance gives a part one round, in a run of its own.
func (w *decomposition) advance(p *part, effort int64, threads int) error {
	limits := w.run.Limits
	limits.Threads, limits.Memory = threads, budget.Split(limits.Memory, threads, limits.Threads)
	var counted int64
	run := search.NewRun(w.run.Context(), selection.Instance(p.jobs, p.ready), limits, func(run *search.Run) { w.notice(p, run, &counted) })
	defer run.Stop()
	p.rounds++
	a := &attempt{Run: run, jobs: p.jobs, ready: p.ready, effort: effort, round: p.rounds, multipliers: p.multipliers}
	best, bound := p.best, p.bound
	if best != nil {
		a.offer(best)
	}
	run.Raise(bound)
	a.perform()
	p.multipliers = a.multipliers
	w.notice(p, run, &counted)
	pruned, _, err := run.Outcome()
	for rule, count := range pruned {
		w.run.AddPruned(rule, count)
	}
	return err
}

// notice takes in the state of a part's run, of whose nodes some are counted already.
func (w *decomposition) notice(p *part, run *search.Run, counted *int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	nodes := run.Nodes()
	w.run.AddNodes(nodes - *counted)
	*counted = nodes
	if cost := run.Cutoff(); cost < p.cost {
		if p.best == nil {
			w.unplanned--
		}
		p.best, p.cost = planOf(run.Best(), len(p.ready)), cost
		// A report takes time for every job, so many small parts share one.
		w.unpublished += len(p.jobs)
		if 8*w.unpublished >= min(len(w.run.Instance.Jobs), 8*len(w.parts)*len(p.jobs)) {
			w.publish()
		}
	}
	if bound := min(run.Bound(), p.cost); bound > p.bound {
		w.bound, p.bound = min(w.bound+bound-p.bound, model.Infinity), bound
		w.run.Raise(w.bound)
	}
}

// publish needs the lock while parts are at work.
func (w *decomposition) publish() {
	if w.unplanned > 0 {
		return
	}
	joined := make(plan, len(w.machines))
	for _, p := range w.parts {
		for i, sequence := range p.best.Renumbered(p.origin) {
			joined[w.machines[i]] = append(joined[w.machines[i]], sequence...)
		}
	}
	w.unpublished = 0
	w.run.Offer(joined.Schedule(w.run.Problem))
}
