package formulations

import (
	"cmp"
	"context"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// shopDisjunctive is [Disjunctive] on a shop. Its on[j,k,t] chooses a machine and
// the [span] of starts that begins at t. Within a span, the job's end and the
// machine's working time are linear in start[j], and jobs on one machine are
// ordered in that working time. Set-ups obey no triangle inequality, so they are
// charged on first[j,k] and next[i,j,k], which chain each machine's jobs.
type shopDisjunctive struct {
	disjunctive
	grid  *shopGrid
	stays []stay // by job
	// twins holds, by machine, the machines that nothing tells from it, itself among them.
	twins [][]int

	start, first, next, worst *mip.Vars
	resources                 *resourceOrders
}

// A quantity is an expression with the least and the most that it can be.
type quantity struct {
	expr        *mip.Expr
	least, most int64
}

func constant(value int64) quantity {
	return quantity{mip.Sum().AddConstant(float64(value)), value, value}
}

// emptyQuantity has a range that any other replaces.
func emptyQuantity() quantity {
	return quantity{mip.Sum(), model.Infinity, -model.Infinity}
}

func (q *quantity) widen(least, most int64) { q.least, q.most = min(q.least, least), max(q.most, most) }

// atMost returns the constraint q + gap ≤ other, if the 0-1 expression is 1.
func (q quantity) atMost(other quantity, gap int64, condition *mip.Expr) mip.Constraint {
	bigM := float64(max(0, q.most+gap-other.least))
	return mip.Sum().AddExpr(1, q.expr).AddExpr(-1, other.expr).AddExpr(bigM, condition).AtMost(bigM - float64(gap))
}

// A stay is a job's place in the model.
type stay struct {
	choices []choice
	// resting is where a rejected job sits: at its first end, in the way of nothing.
	resting choice
	// on holds, by machine, whether the job runs there; nil where it cannot.
	on   []*mip.Expr
	runs *mip.Expr
	// start and end are in clock time. From seize to release, in working time, the job and its set-up have the machine.
	start, end, seize, release quantity
	// startVar is start[j].
	startVar mip.Var
}

// A choice is a machine and a span, or rejection.
type choice struct {
	span
	machine int
	length  int64
	chosen  mip.Var
}

func buildShopDisjunctive(ctx context.Context, inst *model.Instance) (*Program, error) {
	m, jobs, machines := mip.NewModel("disjunctive"), Jobs(inst), machineNames(inst)
	d := &shopDisjunctive{
		disjunctive: disjunctive{
			inst: inst, m: m, on: m.Binary("on", jobs, machines, nil), before: m.Binary("before", jobs, jobs),
			reject: m.Binary("reject", jobs), early: m.Integer("early", 0, 0, jobs), tardy: m.Integer("tardy", 0, 0, jobs),
		},
		grid: newShopGrid(inst), start: m.Integer("start", 0, 0, jobs), worst: m.Integer("worst", 0, 0),
		first: m.Binary("first", jobs, machines), next: m.Binary("next", jobs, jobs, machines),
	}
	d.findTwins()
	if d.addStays(ctx, jobs); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	setups := d.addSetups(ctx, jobs, machines)
	d.addMachineOrders(ctx, jobs, machines)
	d.addPrecedence(jobs)
	d.resources = addResourceOrders(ctx, d)
	switch {
	case inst.Objective.MinMax():
		d.addWorst(jobs, machines, setups)
	case inst.Objective != model.SetupTime:
		d.addCosts(jobs)
	}
	return &Program{Model: m, Decode: d.decode, Encode: d.encode}, ctx.Err()
}

func (d *shopDisjunctive) findTwins() {
	kind := func(k int) [3]int64 {
		if d.constrained() {
			return [3]int64{int64(k)}
		}
		return [3]int64{int64(d.grid.classOf[k]), d.inst.Ready(k), int64(d.grid.initialFamily(k))}
	}
	twins := map[[3]int64][]int{}
	for k := range d.inst.MachineCount() {
		twins[kind(k)] = append(twins[kind(k)], k)
	}
	for k := range d.inst.MachineCount() {
		d.twins = append(d.twins, twins[kind(k)])
	}
}

// choicesOf breaks symmetry: among twins, job j needs only the first j+1.
func (d *shopDisjunctive) choicesOf(ctx context.Context, j int) (choices []choice) {
	for k, twins := range d.twins {
		if (len(twins) > j+1 && k > twins[j]) || (k > 0 && d.inst.Milestone(j)) {
			continue
		}
		c := d.grid.classOf[k]
		for s := range d.grid.spans(j, c) {
			if ctx.Err() != nil {
				return nil
			}
			choices = append(choices, choice{s, k, d.grid.length(j, c), d.on.Add(j, k, int(s.first))})
		}
	}
	return choices
}

func (d *shopDisjunctive) addStays(ctx context.Context, jobs mip.Axis) {
	m := d.m
	completion, once, lasts := m.Integer("completion", 0, 0, jobs), m.Rows("once", jobs), m.Rows("lasts", jobs)
	opens, closes := m.Rows("opens", jobs), m.Rows("closes", jobs)
	for j := 0; j < len(jobs) && ctx.Err() == nil; j++ {
		s := stay{choices: d.choicesOf(ctx, j), on: make([]*mip.Expr, len(d.twins)), runs: mip.Sum()}
		s.resting.first = d.inst.Jobs[j].Release
		for i, c := range s.choices {
			if i == 0 || c.first+c.duration < s.resting.first+s.resting.duration {
				s.resting = c
			}
			if s.runs.Add(1, c.chosen); c.length > 0 {
				s.on[c.machine] = cmp.Or(s.on[c.machine], mip.Sum()).Add(1, c.chosen)
			}
		}
		s.resting.last, s.resting.chosen = s.resting.first, addRejection(m, d.reject, d.inst, j)
		s.start, s.end, s.seize, s.release = emptyQuantity(), emptyQuantity(), emptyQuantity(), emptyQuantity()
		earliest, latest, duration, origin := mip.Sum(), mip.Sum(), mip.Sum(), s.resting.first
		for _, c := range append(slices.Clip(s.choices), s.resting) {
			earliest.Add(float64(c.first-origin), c.chosen)
			latest.Add(float64(c.last-origin), c.chosen)
			duration.Add(float64(c.duration), c.chosen)
			s.seize.expr.Add(-float64(c.lost), c.chosen)
			s.release.expr.Add(float64(c.length-c.lost), c.chosen)
			s.start.widen(c.first, c.last)
			s.end.widen(c.first+c.duration, c.last+c.duration)
			s.seize.widen(c.first-c.lost-d.grid.longestSetup[j], c.last-c.lost)
			s.release.widen(c.first-c.lost+c.length, c.last-c.lost+c.length)
		}
		s.startVar = d.start.AddBetween(float64(s.start.least), float64(s.start.most), j)
		end := completion.AddBetween(float64(s.end.least), float64(s.end.most), j)
		for _, q := range []quantity{s.start, s.seize, s.release} {
			q.expr.Add(1, s.startVar)
		}
		s.end.expr.Add(1, end)
		once.Add(mip.Sum(s.resting.chosen).AddExpr(1, s.runs).Equal(1), j)
		opens.Add(mip.Sum(s.startVar).AddExpr(-1, earliest).AtLeast(float64(origin)), j)
		closes.Add(mip.Sum(s.startVar).AddExpr(-1, latest).AtMost(float64(origin)), j)
		lasts.Add(duration.Add(1, s.startVar).Add(-1, end).Equal(0), j)
		d.stays, d.jobs = append(d.stays, s), append(d.jobs, operation{end: end, first: s.end.least, last: s.end.most})
	}
}

// addSetups gives each job one job before it on its machine, or none, and moves
// its seize forward by the set-up. It returns each machine's set-up time.
func (d *shopDisjunctive) addSetups(ctx context.Context, jobs, machines mip.Axis) []mip.Expr {
	total := make([]mip.Expr, len(machines))
	if !d.grid.features.Has(model.Setups) {
		return total
	}
	entered, left, opened := d.m.Rows("entered", jobs, machines), d.m.Rows("left", jobs, machines), d.m.Rows("opened", machines)
	for k := range machines {
		setUp := func(family, j int, v mip.Var) mip.Var {
			time, cost := d.grid.shop.Setup(k, family, j)
			d.stays[j].seize.expr.Add(-float64(time), v)
			total[k].Add(float64(time), v)
			charge(d.m, cost, v)
			return v
		}
		firsts, followers := mip.Sum(), make([]mip.Expr, len(jobs))
		for j, b := range d.stays {
			if b.on[k] == nil || ctx.Err() != nil {
				continue
			}
			leaders := mip.Sum(setUp(d.grid.initialFamily(k), j, d.first.Add(j, k)))
			firsts.AddExpr(1, leaders)
			for i, a := range d.stays {
				if i != j && a.on[k] != nil {
					leaders.Add(1, setUp(d.grid.family(i), j, d.next.Add(i, j, k)))
					followers[i].Add(1, d.next.At(i, j, k))
				}
			}
			entered.Add(leaders.AddExpr(-1, b.on[k]).Equal(0), j, k)
		}
		for i, a := range d.stays {
			if a.on[k] != nil {
				left.Add(followers[i].AddExpr(-1, a.on[k]).AtMost(0), i, k)
			}
		}
		opened.Add(firsts.AtMost(1), k)
	}
	return total
}

// origin returns a working time before which no job or set-up has any machine.
func (d *shopDisjunctive) origin() int64 {
	origin := model.Infinity
	for _, s := range d.stays {
		origin = min(origin, max(0, s.seize.least))
	}
	return origin
}

func (d *shopDisjunctive) addMachineOrders(ctx context.Context, jobs, machines mip.Axis) {
	order, pair, chain := d.m.Rows("order", jobs, jobs), d.m.Rows("pair", jobs, jobs, machines), d.m.Rows("chain", jobs, jobs)
	precede := func(i, j int) {
		before, adjacent := d.before.Add(i, j), mip.Sum()
		order.Add(d.stays[i].release.atMost(d.stays[j].seize, 0, mip.Sum(before)), i, j)
		if d.grid.features.Has(model.Setups) {
			for k := range machines {
				adjacent.Add(1, d.next.At(i, j, k))
			}
			chain.Add(adjacent.Add(-1, before).AtMost(0), i, j)
		}
	}
	for j, b := range d.stays {
		for i, a := range d.stays[:j] {
			for k := 0; k < len(machines) && ctx.Err() == nil; k++ {
				if a.on[k] == nil || b.on[k] == nil {
					continue
				}
				if !d.before.At(i, j).Exists() {
					precede(i, j)
					precede(j, i)
				}
				pair.Add(mip.Sum().AddExpr(1, a.on[k]).AddExpr(1, b.on[k]).Add(-1, d.before.At(i, j)).Add(-1, d.before.At(j, i)).AtMost(1), i, j, k)
			}
		}
	}
	d.addMachineQueues(ctx, jobs)
}

// addMachineQueues makes each job wait for its machine to be free, and then for the work of all those before it.
func (d *shopDisjunctive) addMachineQueues(ctx context.Context, jobs mip.Axis) {
	queue, origin, shortest := d.m.Rows("queue", jobs), d.origin(), make([]float64, len(jobs))
	for j := range jobs {
		shortest[j] = float64(d.grid.shortest(j))
	}
	for j, s := range d.stays {
		if d.inst.Milestone(j) || ctx.Err() != nil {
			continue
		}
		wait := mip.Sum().AddExpr(1, s.seize.expr)
		for _, c := range s.choices {
			ready := d.grid.shop.Calendar(c.machine).Worked(d.inst.Ready(c.machine))
			wait.Add(-float64(max(0, ready-origin)), c.chosen)
		}
		for i := range jobs {
			wait.Add(-shortest[i], d.before.At(i, j))
		}
		queue.Add(wait.AtLeast(float64(origin)), j)
	}
}

func (d *shopDisjunctive) addPrecedence(jobs mip.Axis) {
	after, inherits := d.m.Rows("after", jobs, jobs), d.m.Rows("inherits", jobs, jobs)
	for j, s := range d.stays {
		for _, before := range predecessors(d.inst, j) {
			i := before.Job
			after.Add(d.stays[i].end.atMost(s.start, before.Wait, mip.Sum().AddConstant(1).Add(-1, d.reject.At(j))), i, j)
			if d.reject.At(i).Exists() {
				inherits.Add(mip.Sum(d.reject.At(i)).Add(-1, d.reject.At(j)).AtMost(0), i, j)
			}
		}
	}
}

// predecessors returns those of job j, each once and with its longest wait.
func predecessors(inst *model.Instance, j int) []model.Predecessor {
	sorted := slices.SortedFunc(slices.Values(inst.Jobs[j].After), func(a, b model.Predecessor) int {
		return cmp.Or(cmp.Compare(a.Job, b.Job), cmp.Compare(b.Wait, a.Wait))
	})
	return slices.CompactFunc(sorted, func(a, b model.Predecessor) bool { return a.Job == b.Job })
}

// addWorst minimises the greatest end or lateness. The rows load[k] only
// strengthen the LP: a machine's last job ends after all its work, set-ups and breaks.
func (d *shopDisjunctive) addWorst(jobs, machines mip.Axis, loads []mip.Expr) {
	if len(jobs) == 0 {
		return
	}
	least, most, lastDue := -model.Infinity, -model.Infinity, -model.Infinity
	for j, s := range d.stays {
		least, most, lastDue = max(least, s.end.least-d.due(j)), max(most, s.end.most-d.due(j)), max(lastDue, d.due(j))
		for _, c := range s.choices {
			loads[c.machine].Add(float64(c.length), c.chosen)
		}
	}
	worst, lateness, load := d.worst.AddBetween(float64(least), float64(most)), d.m.Rows("lateness", jobs), d.m.Rows("load", machines)
	charge(d.m, 1, worst)
	for j, job := range d.jobs {
		lateness.Add(mip.Sum(job.end).Add(-1, worst).AtMost(float64(d.due(j))), j)
	}
	origin := d.origin()
	for k := range machines {
		load.Add(loads[k].Add(-1, worst).AtMost(float64(lastDue-origin-d.breaksBeforeEnd(k, origin))), k)
	}
}

// breaksBeforeEnd returns the break time that passes on machine k before it can have done the
// jobs that no other may run, with their least set-ups, from the working time origin on.
func (d *shopDisjunctive) breaksBeforeEnd(k int, origin int64) int64 {
	work := origin
	for j, s := range d.stays {
		if s.on[k] == nil || slices.ContainsFunc(s.choices, func(c choice) bool { return c.machine != k }) {
			continue
		}
		shop := d.grid.shop
		least, _ := shop.Setup(k, shop.InitialFamily(k), j)
		for i := range d.stays {
			if time, _ := shop.Setup(k, shop.Family(i), j); i != j {
				least = min(least, time)
			}
		}
		work += least + s.choices[0].length
	}
	if work == origin {
		return 0
	}
	return min(d.grid.shop.Calendar(k).Clock(work-1)+1-work, model.MaxTime)
}
