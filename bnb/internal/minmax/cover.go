package minmax

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shoptree"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// maxCoverRows bounds the jobs and machines of the covering programme, whose pivots take their square.
const maxCoverRows = 300

// canCover reports whether the machines are independent, and the shop small enough.
func canCover(p *problem.Problem) bool {
	return !p.Shop.Features.Has(model.Precedence|model.Resources) && len(p.Jobs)+len(p.Classes) <= maxCoverRows && len(p.Ready) <= maxCoverRows
}

// A coverer asks whether the jobs can be covered by one sequence for each machine that all meet a
// target, by branch-and-price (van den Akker, Hoogeveen and van Kempen 2012, for the bound).
// Its proof that they cannot is a price for each job, such that all jobs together are worth
// more than the best sequences of all machines.
type coverer struct {
	run    *search.Run
	meter  *portfolio.Meter
	groups []*group
	pricer pricer
	target int64
	// columns are the promising ones of the last root.
	columns []*column
	prices  []int64
	// nodes is how many more the search for this target may solve.
	nodes int
}

// A cover is a subproblem.
type cover struct {
	// allowed holds, for each group, the jobs that it may run.
	allowed []container.BitSet
	// open tells the jobs that are in no fixed column, and machines counts those of each group that have none.
	open     []bool
	machines []int
	fixed    []*column
	columns  []*column
}

// An answer says what is known of a subproblem.
type answer int

const (
	undecided answer = iota
	refuted
	met
)

// firstCoverNodes is enough for one dive on most shops.
const firstCoverNodes = 60

func newCoverer(run *search.Run, meter *portfolio.Meter) *coverer {
	return &coverer{
		run: run, meter: meter, groups: groupsOf(run.Problem), prices: make([]int64, len(run.Problem.Jobs)),
		pricer: pricer{meter: meter, maxLabels: int(min(budget.ShopCover.Of(run.Memory)/labelBytes, 1<<30))},
	}
}

// coverTargets first bisects for the least target that the linear programme allows. From
// there it searches ever higher targets, in passes that may solve more nodes each time.
func coverTargets(run *search.Run, meter *portfolio.Meter) {
	c := newCoverer(run, meter)
	last := func() int64 { return min(run.Cutoff()-1, shoptree.Dearest(run)) }
	for high, target := last(), last(); run.Bound() <= high && meter.Spend(1); target = run.Bound() + (high-run.Bound())*2/3 {
		if c.ask(target, 1) != refuted {
			high = target - 1
		}
		high = min(high, last())
	}
	for nodes := firstCoverNodes; meter.Spend(1) && run.Bound() <= last(); nodes = min(4*nodes, 1<<28) {
		for target, step := run.Bound(), int64(1); target <= last() && meter.Spend(1); step = min(2*step, model.MaxTime) {
			c.ask(target, nodes)
			target = max(run.Bound(), target+1, min(target+step, (target+last()+1)/2))
		}
	}
}

// ask searches one target with at most so many nodes, and tells the run what it finds.
func (c *coverer) ask(target int64, nodes int) answer {
	p := c.run.Problem
	c.target, c.nodes = target, nodes
	root := &cover{columns: c.columns}
	all := container.NewBitSet(len(p.Jobs))
	for j, milestone := range p.Shop.Milestones {
		if root.open = append(root.open, !milestone); !milestone {
			all.Add(j)
		}
	}
	for _, g := range c.groups {
		g.aim(target)
		root.allowed, root.machines = append(root.allowed, all), append(root.machines, len(g.machines))
	}
	result := c.search(root)
	if c.columns = root.columns; result == refuted {
		if target >= shoptree.Dearest(c.run) {
			target = model.Infinity - 1
		}
		c.run.Raise(target + 1)
	}
	return result
}

func (c *coverer) search(v *cover) answer {
	if c.nodes--; c.nodes < 0 || c.run.Cutoff() <= c.target || c.run.Bound() > c.target {
		return undecided
	}
	c.run.AddNodes(1)
	if !slices.Contains(v.open, true) {
		return c.offer(v.fixed)
	}
	shares, result := c.solve(v)
	if result == refuted || len(shares) == 0 {
		return result
	}
	slices.SortStableFunc(shares, func(a, b share) int { return cmp.Compare(b.value, a.value) })
	if c.offer(v.rounded(shares)) == met {
		return met
	}
	job, g := c.splitJob(v, shares)
	if job < 0 {
		return c.dive(v, shares)
	}
	first := c.search(v.assign(job, g, true))
	if first == met {
		return met
	}
	if second := c.search(v.assign(job, g, false)); second != refuted {
		return second
	}
	return first
}

// splitJob returns a job that several groups share, and the one that runs most of it; or −1.
// It prefers jobs that are long and evenly split, as both branches then cost much.
func (c *coverer) splitJob(v *cover, shares []share) (job, group int) {
	groups := len(c.groups)
	parts, totals := make([]float64, len(v.open)*groups), make([]float64, len(v.open))
	for _, s := range shares {
		for _, j := range s.jobs {
			parts[j*groups+s.group] += s.value
			totals[j] += s.value
		}
	}
	job, best := -1, 0.0
	for j, total := range totals {
		own := parts[j*groups:][:groups]
		most := slices.Max(own)
		if score := (total - most) * float64(c.prices[j]+1); most < total && score > best {
			job, group, best = j, slices.Index(own, most), score
		}
	}
	return job, group
}

// assign returns the subproblem in which the group runs the job, or does not.
func (v *cover) assign(job, group int, runs bool) *cover {
	child := *v
	child.allowed = slices.Clone(v.allowed)
	for g := range child.allowed {
		if (g == group) != runs {
			child.allowed[g] = slices.Clone(v.allowed[g])
			child.allowed[g].Remove(job)
		}
	}
	return &child
}

// dive fixes one of the columns most in use, where like machines leave nothing else to branch on. It proves nothing.
func (c *coverer) dive(v *cover, shares []share) answer {
	const width = 3
	for _, s := range shares[:min(width, len(shares))] {
		if c.search(v.fix(s.column)) == met {
			return met
		}
	}
	return undecided
}

func (v *cover) fix(c *column) *cover {
	child := &cover{open: slices.Clone(v.open), machines: slices.Clone(v.machines), fixed: append(slices.Clip(v.fixed), c), columns: v.columns}
	child.machines[c.group]--
	for _, j := range c.jobs {
		child.open[j] = false
	}
	for _, allowed := range v.allowed {
		allowed = slices.Clone(allowed)
		for _, j := range c.jobs {
			allowed.Remove(j)
		}
		child.allowed = append(child.allowed, allowed)
	}
	return child
}

// rounded returns the fixed columns and, while machines last, those most in use.
func (v *cover) rounded(shares []share) []*column {
	columns, left := slices.Clone(v.fixed), slices.Clone(v.machines)
	for _, s := range shares {
		if left[s.group]--; left[s.group] >= 0 {
			columns = append(columns, s.column)
		}
	}
	return columns
}

// offer makes a schedule of columns, each job in the first that has it, if they cover all.
func (c *coverer) offer(columns []*column) answer {
	p, schedule := c.run.Problem, &model.Schedule{}
	placed, used := slices.Clone(p.Shop.Milestones), make([]int, len(c.groups))
	for j, milestone := range placed {
		if job := &p.Instance.Jobs[j]; milestone {
			at := job.PinnedStart.Or(job.Release)
			schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Start: at, End: at})
		}
	}
	for _, column := range columns {
		g, jobs := c.groups[column.group], slices.DeleteFunc(slices.Clone(column.jobs), func(j int) bool { return placed[j] })
		for _, j := range jobs {
			placed[j] = true
		}
		schedule.Tasks = g.place(schedule.Tasks, g.machines[used[column.group]], jobs)
		used[column.group]++
	}
	if len(schedule.Tasks) < len(placed) {
		return undecided
	}
	// Leaving a job out can lengthen a set-up.
	if cost, err := p.Shop.Check(schedule); err == nil {
		if c.run.Offer(schedule); cost <= c.target {
			return met
		}
	}
	return undecided
}
