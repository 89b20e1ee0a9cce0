package shopprice

import (
	"cmp"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A layout is what the relaxation knows of a shop, whatever the grid.
type layout struct {
	*problem.Problem
	jobs       []job
	classes    []class
	resources  []resource
	components []component
	// refund is the most by which the set-up costs charged to the machines' first jobs exceed the true ones.
	refund float64
	// work is the sum of the jobs' shortest lengths.
	work float64
	// linked says that the jobs of some component follow one another.
	linked bool
}

type job struct {
	lanes []lane
	needs []need
	// firstEnd is the earliest end that the job's predecessors allow, or [model.Infinity].
	firstEnd, lastEnd int64
	// reject is +Inf if the job must run.
	reject float64
	// gain is twice the most by which a custom cost falls below zero, which bounds what sums may cancel.
	gain float64
	// before lists the predecessors that the job's tree keeps.
	before []model.Predecessor
	// batched says that the job belongs to the component of its family.
	batched bool
}

// A lane holds the starts of a job on a class, from first to last in its working time.
type lane struct {
	class                         int
	first, last, length, firstEnd int64
	// setup is charged before the job, or before its batch.
	setup problem.Setup
}

// A need refers to a row of prices.
type need struct {
	row    int
	amount float64
}

// A class is a row of prices, and so is a resource.
type class struct {
	calendar *model.Calendar
	// open holds the working time from which each machine counts as capacity. That is
	// before it is ready if its first job may need less set-up than is charged.
	open []int64
}

type resource struct {
	*model.Resource
	meanAmount float64
}

// A component is a set of jobs that is solved as one: an in-tree with its root last, or a family.
type component struct {
	jobs   []int
	family bool
}

const (
	// maxTree bounds a tree's jobs. The master mixes whole trees, and learns little from few large ones.
	maxTree = 128
	// maxFamily bounds the jobs of a family that is split into batches, which takes k·2ᵏ steps for each interval.
	maxFamily = 10
	// maxResources bounds the resources that get prices. The others are relaxed.
	maxResources = 1024
)

func newLayout(p *problem.Problem) *layout {
	l := &layout{Problem: p, jobs: make([]job, len(p.Jobs))}
	setups := findLeastSetups(p)
	l.findFamilies(setups, l.keepArcs())
	for c := range p.Classes {
		l.addClass(c, setups[c])
	}
	for _, j := range p.Shop.Order {
		l.addLanes(j, setups)
	}
	l.addResources()
	return l
}

// keepArcs keeps at most one successor of each job, and returns the in-trees that this leaves.
// It prefers the successor whose delay costs most, with all that waits for it.
func (l *layout) keepArcs() (trees [][]int) {
	urgency, root := make([]float64, len(l.jobs)), make([]int, len(l.jobs))
	for _, j := range slices.Backward(l.Shop.Order) {
		kept := model.Predecessor{Job: -1}
		for _, next := range l.Shop.Successors[j] {
			if len(trees[root[next.Job]]) < maxTree && (kept.Job < 0 || urgency[next.Job] > urgency[kept.Job]) {
				kept = next
			}
		}
		urgency[j] = float64(l.Jobs[j].Late + l.Jobs[j].Jump)
		if kept.Job < 0 {
			root[j], trees = len(trees), append(trees, []int{j})
			continue
		}
		root[j], l.linked = root[kept.Job], true
		urgency[j] += urgency[kept.Job]
		trees[root[j]] = append(trees[root[j]], j)
		l.jobs[kept.Job].before = append(l.jobs[kept.Job].before, model.Predecessor{Job: j, Wait: kept.Wait})
	}
	for _, tree := range trees {
		slices.Reverse(tree)
	}
	return trees
}

// findFamilies makes the components: each small family that is in no tree and gains by batching, and the other trees.
func (l *layout) findFamilies(setups [][]leastSetup, trees [][]int) {
	members, inTree := make([][]int, len(l.Shop.Families())), make([]bool, len(l.Shop.Families()))
	for _, tree := range trees {
		for _, j := range tree {
			if family := l.Shop.Family(j); !l.Shop.Milestones[j] {
				members[family], inTree[family] = append(members[family], j), inTree[family] || len(tree) > 1
			}
		}
	}
	for family, jobs := range members {
		if family == 0 || inTree[family] || len(jobs) < 2 || len(jobs) > maxFamily || !l.shareSetups(jobs, setups) {
			continue
		}
		l.components, l.linked = append(l.components, component{jobs, true}), true
		for _, j := range jobs {
			l.jobs[j].batched = true
		}
	}
	for _, tree := range trees {
		if !l.jobs[tree[0]].batched {
			l.components = append(l.components, component{jobs: tree})
		}
	}
}

// shareSetups gives the groups of a family one least changeover on each class, and
// reports whether that is anywhere more than its jobs could be charged singly.
func (l *layout) shareSetups(jobs []int, setups [][]leastSetup) (gains bool) {
	for c := range setups {
		least := noSetup
		for _, j := range jobs {
			least = lesser(least, setups[c][l.Shop.GroupOf[j]].changeover)
		}
		for _, j := range jobs {
			own := &setups[c][l.Shop.GroupOf[j]]
			own.changeover = least
			gains = gains || (l.Shop.Kinds[c].Lengths[j] > 0 && (least.Time > own.later.Time || least.Cost > own.later.Cost))
		}
	}
	return gains
}

func (l *layout) charged(j int, least *leastSetup) problem.Setup {
	if l.jobs[j].batched {
		return least.changeover
	}
	return least.later
}

func (l *layout) addClass(c int, setups []leastSetup) {
	var excess problem.Setup
	for j, length := range l.Shop.Kinds[c].Lengths {
		if least := &setups[l.Shop.GroupOf[j]]; length > 0 {
			charged := l.charged(j, least)
			excess = problem.Setup{Time: max(excess.Time, charged.Time-least.initial.Time), Cost: max(excess.Cost, charged.Cost-least.initial.Cost)}
		}
	}
	made := class{calendar: l.Shop.Kinds[c].Calendar}
	for _, k := range l.Classes[c] {
		made.open = append(made.open, made.calendar.Worked(l.Ready[k])-excess.Time)
		l.refund += float64(excess.Cost)
	}
	l.classes = append(l.classes, made)
}

// addLanes needs those of the job's predecessors.
func (l *layout) addLanes(j int, setups [][]leastSetup) {
	given, made := &l.Instance.Jobs[j], &l.jobs[j]
	made.firstEnd, made.lastEnd, made.reject = model.Infinity, min(l.Horizon, l.Jobs[j].Deadline), math.Inf(1)
	if !l.Jobs[j].MustRun() {
		made.reject = float64(l.Jobs[j].Reject)
	}
	head, lastStart := max(given.Release, given.PinnedStart.Or(0)), given.PinnedStart.Or(made.lastEnd)
	for _, before := range given.After {
		head = max(head, l.jobs[before.Job].firstEnd+before.Wait)
	}
	if head > min(lastStart, made.lastEnd) {
		return
	}
	if l.Instance.Objective == model.Custom {
		_, least := l.Instance.CheapestEnd(j, head, made.lastEnd)
		made.gain = 2 * max(0, -float64(least))
	}
	if l.Shop.Milestones[j] {
		made.firstEnd, made.lastEnd = head, min(made.lastEnd, lastStart)
		return
	}
	shortest := model.Infinity
	for c := range l.classes {
		length, calendar, least := l.Shop.Kinds[c].Lengths[j], l.classes[c].calendar, &setups[c][l.Shop.GroupOf[j]]
		if length == problem.NotAllowed {
			continue
		}
		start, end := l.Shop.Place(j, l.Classes[c][0], max(head, calendar.Finish(least.ready, min(least.initial.Time, least.later.Time))))
		if start > lastStart || end > made.lastEnd {
			continue
		}
		made.firstEnd, shortest = min(made.firstEnd, end), min(shortest, length)
		made.lanes = append(made.lanes, lane{
			class: c, first: calendar.Worked(start), last: min(calendar.Worked(made.lastEnd)-length, calendar.Worked(lastStart)),
			length: length, firstEnd: end, setup: l.charged(j, least),
		})
	}
	if len(made.lanes) > 0 {
		l.work += float64(shortest)
	}
	// The fastest lanes tend to be the cheapest, and what they find cuts the others short.
	slices.SortStableFunc(made.lanes, func(a, b lane) int { return cmp.Compare(a.length, b.length) })
}

// addResources gives rows to the resources that are needed longest for their size.
func (l *layout) addResources() {
	all := l.Instance.Resources
	demand, length := make([]float64, len(all)), make([]float64, len(all))
	l.eachNeed(func(j int, n model.Need) {
		demand[n.Resource] += float64(n.Amount) * float64(l.jobs[j].lanes[0].length)
		length[n.Resource] += float64(l.jobs[j].lanes[0].length)
	})
	var needed []int
	for r := range all {
		if demand[r] > 0 {
			needed = append(needed, r)
		}
	}
	load := func(r int) float64 { return demand[r] / float64(max(1, all[r].Capacity)) }
	slices.SortStableFunc(needed, func(a, b int) int { return cmp.Compare(load(b), load(a)) })
	rows := make([]int, len(all))
	for _, r := range needed[:min(len(needed), maxResources)] {
		rows[r] = l.rows()
		l.resources = append(l.resources, resource{&all[r], demand[r] / length[r]})
	}
	l.eachNeed(func(j int, n model.Need) {
		if rows[n.Resource] > 0 {
			l.jobs[j].needs = append(l.jobs[j].needs, need{rows[n.Resource], float64(n.Amount)})
		}
	})
}

func (l *layout) eachNeed(visit func(j int, n model.Need)) {
	for j := range l.jobs {
		for _, n := range l.Instance.Jobs[j].Needs {
			if n.Amount > 0 && len(l.jobs[j].lanes) > 0 {
				visit(j, n)
			}
		}
	}
}

// rows counts the rows of prices: first the classes, then the resources.
func (l *layout) rows() int { return len(l.classes) + len(l.resources) }
