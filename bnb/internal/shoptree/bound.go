package shoptree

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A pool is a set of machine classes, with the jobs that must run and can run nowhere else.
type pool struct{ classes, jobs []int }

// maxPools bounds the sets of eligible machines that get a pool, beside single classes and the whole shop.
const maxPools = 32

func (s *shop) listPools() {
	sets, known := [][]int{container.Identity(len(s.Classes))}, map[string]bool{}
	known[fmt.Sprint(sets[0])] = true
	for j, wide := 0, 0; j < len(s.jobs); j++ {
		var set []int
		for _, o := range s.jobs[j].options {
			set = append(set, o.class)
		}
		if len(set) == 1 || (len(set) > 1 && wide < maxPools) {
			if key := fmt.Sprint(set); !known[key] {
				known[key], sets, wide = true, append(sets, set), wide+container.Count(len(set) > 1)
			}
		}
	}
	for _, classes := range sets {
		p := pool{classes: classes}
		outside := func(o option) bool { _, found := slices.BinarySearch(classes, o.class); return !found }
		for j := range s.jobs {
			if job := &s.jobs[j]; job.mustRun() && len(job.options) > 0 && !slices.ContainsFunc(job.options, outside) {
				p.jobs = append(p.jobs, j)
			}
		}
		if len(p.jobs) > 1 && s.countable(int64(len(s.Ready))) {
			s.pools = append(s.pools, p)
		}
	}
}

// countable reports whether so many units of capacity over the whole horizon stay below Infinity.
func (s *shop) countable(units int64) bool { return s.Horizon < model.Infinity/(units+1) }

// A bounder bounds the completions of a partial schedule.
type bounder struct {
	*partial
	// first holds the window of each job not placed: its earliest start and its earliest end.
	first []model.Interval

	demands []demand
	pending container.Heap[int64, int64]
	areas   []int64
	least   []int64 // by job, its work with the least set-up
	entry   []entry // by family
}

// A demand is work that must be done between two readings of a capacity that accumulates over time.
type demand struct{ from, to, work int64 }

// An entry is what the first job of a family takes beyond its least work, and by when one must end.
type entry struct{ extra, by int64 }

func newBounder(s *shop) *bounder {
	n := len(s.jobs)
	return &bounder{partial: newPartial(s), first: make([]model.Interval, n), least: make([]int64, n), entry: make([]entry, len(s.Shop.Families()))}
}

// rest returns a bound on what the jobs not placed add to the cost, each by its earliest
// end alone, or Infinity if one that must run has no room. It takes O(nm) time and fills in first.
func (b *bounder) rest() int64 {
	floor, _ := b.floor()
	cost := b.emptyCost()
	for _, j := range b.Shop.Order {
		if b.placed.Has(j) {
			continue
		}
		t := max(floor, b.readyAt(j))
		for _, before := range b.Instance.Jobs[j].After {
			if !b.placed.Has(before.Job) {
				t = max(t, b.first[before.Job].End+before.Wait)
			}
		}
		setupCost, term := b.findFirst(j, t), b.jobs[j].reject
		if end := b.first[j].End; end < model.Infinity {
			_, own := b.Instance.CheapestEnd(j, end, b.latest[j])
			term = min(term, own+setupCost)
		}
		if cost = b.combine(cost, term); cost == model.Infinity {
			break
		}
	}
	return cost
}

// findFirst sets the window of job j, which cannot start before t, and returns the least cost of its set-up.
func (b *bounder) findFirst(j int, t int64) (setupCost int64) {
	job := &b.jobs[j]
	first := model.Interval{Start: model.Infinity, End: model.Infinity}
	if job.milestone && t <= b.latest[j] {
		b.first[j] = model.Interval{Start: t, End: t}
		return 0
	}
	setupCost = model.Infinity
	for i := range job.options {
		o, free := &job.options[i], model.Infinity
		kind := &b.Shop.Kinds[o.class]
		setupCost = min(setupCost, o.follow.Cost)
		for _, k := range b.Classes[o.class] {
			m := &b.machines[k]
			if b.setups {
				setup := kind.Setup(m.family, j)
				free, setupCost = min(free, kind.Calendar.Finish(m.free, min(setup.Time, o.follow.Time+1))), min(setupCost, setup.Cost)
			} else {
				free = min(free, m.free)
			}
		}
		start, end := b.earliest(j, o, 0, max(t, free))
		first = model.Interval{Start: min(first.Start, start), End: min(first.End, end)}
	}
	b.first[j] = first
	return setupCost
}

// overloaded reports whether the jobs that must still run need more of some pool or
// resource, between a first start and a last end, than it has. It follows rest.
func (b *bounder) overloaded() bool {
	for i := range b.pools {
		if pool := &b.pools[i]; b.poolOverloaded(pool) || (b.setups && b.setupsOverload(pool)) {
			return true
		}
	}
	for r := range b.resources {
		if b.resourceOverloaded(r) {
			return true
		}
	}
	return false
}

// capacity returns the working time that a pool's machines have left before t.
func (b *bounder) capacity(pool *pool, t int64) (total int64) {
	for _, class := range pool.classes {
		calendar := b.calendar(class)
		worked := calendar.Worked(t)
		for _, k := range b.Classes[class] {
			if free := b.machines[k].free; free < t {
				total += worked - calendar.Worked(free)
			}
		}
	}
	return total
}

func (b *bounder) poolOverloaded(pool *pool) bool {
	b.demands = b.demands[:0]
	for _, j := range pool.jobs {
		if !b.placed.Has(j) {
			b.demands = append(b.demands, demand{b.capacity(pool, b.first[j].Start), b.capacity(pool, b.latest[j]), b.jobs[j].shortest})
		}
	}
	return b.demandsOverload()
}

// setupsOverload counts set-ups as work: the least after any job for each, and one change into
// each family. The next job of each machine may need less, which counts as further capacity.
// A set-up may run before its job's first start, so only the last ends matter.
func (b *bounder) setupsOverload(pool *pool) bool {
	for f := range b.entry {
		b.entry[f] = entry{model.Infinity, model.Infinity}
	}
	for j := range b.jobs {
		if job := &b.jobs[j]; !b.placed.Has(j) && len(job.options) > 0 {
			following, entering := model.Infinity, model.Infinity
			for i := range job.options {
				o := &job.options[i]
				following, entering = min(following, o.length+o.follow.Time), min(entering, o.length+o.enter)
			}
			e := &b.entry[b.Shop.Family(j)]
			b.least[j], e.extra = following, min(e.extra, entering-following)
		}
	}
	saved := b.savedByNextJobs(pool)
	b.demands = b.demands[:0]
	for _, j := range pool.jobs {
		if !b.placed.Has(j) {
			e, to := &b.entry[b.Shop.Family(j)], b.capacity(pool, b.latest[j])+saved
			b.demands, e.by = append(b.demands, demand{0, to, b.least[j]}), min(e.by, to)
		}
	}
	for _, e := range b.entry {
		if e.by < model.Infinity && e.extra > 0 {
			b.demands = append(b.demands, demand{0, e.by, e.extra})
		}
	}
	return b.demandsOverload()
}

func (b *bounder) savedByNextJobs(pool *pool) (saved int64) {
	for _, class := range pool.classes {
		kind := &b.Shop.Kinds[class]
		for _, k := range b.Classes[class] {
			var most int64
			for j, length := range kind.Lengths {
				if length > 0 && !b.placed.Has(j) {
					most = max(most, b.least[j]+b.entry[b.Shop.Family(j)].extra-length-kind.Setup(b.machines[k].family, j).Time)
				}
			}
			saved += most
		}
	}
	return saved
}

func (b *bounder) resourceOverloaded(r int) bool {
	res, free := &b.resources[r], b.free[r]
	if !b.countable(res.capacity.peak()) {
		return false
	}
	b.demands, b.areas = b.demands[:0], free.areas(b.areas, b.Horizon)
	for _, j := range res.users {
		if job := &b.jobs[j]; job.mustRun() && !b.placed.Has(j) {
			d := demand{b.first[j].Start, b.latest[j], job.shortest}
			if !res.exclusive {
				d = demand{free.area(b.areas, d.from), free.area(b.areas, d.to), d.work * job.amount(r)}
			}
			b.demands = append(b.demands, d)
		}
	}
	return b.demandsOverload()
}

func (j *job) amount(resource int) int64 {
	for _, need := range j.needs {
		if need.Resource == resource {
			return need.Amount
		}
	}
	return 0
}

// demandsOverload runs Jackson's preemptive schedule, which meets all demands unless those
// within some two readings exceed their distance (Horn 1974). It takes O(n log n) time.
func (b *bounder) demandsOverload() bool {
	slices.SortFunc(b.demands, func(x, y demand) int { return cmp.Compare(x.from, y.from) })
	b.pending = b.pending[:0]
	for i, d := range b.demands {
		b.pending.Push(d.to, 0, d.work)
		now, next := d.from, model.Infinity
		if i+1 < len(b.demands) {
			next = b.demands[i+1].from
		}
		for len(b.pending) > 0 && now < next {
			top := &b.pending[0]
			if now+top.Value > top.Key {
				return true
			}
			done := min(top.Value, next-now)
			if now, top.Value = now+done, top.Value-done; top.Value == 0 {
				b.pending.Pop()
			}
		}
	}
	return false
}
