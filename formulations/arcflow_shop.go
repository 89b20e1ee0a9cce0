package formulations

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// shopFlow is [ArcFlow] on a shop: each class c of like machines is a flow over
// its own working time. A machine that is free in family f waits (idle[c,f,t]),
// stops for good, or is set up for a group of jobs (setup[c,f,g,t]). Then it starts
// one of them at once (x[j,c,t]), so each set-up runs as late as it can. The rows
// flow[c,f,t] and ready[c,g,t] conserve the machines. Without set-ups the jobs
// leave from the free nodes. The index t is always the clock time at which the arc begins.
type shopFlow struct {
	*shopGrid
	m      *mip.Model
	layers []flowLayer  // by class
	starts [][]jobStart // by job, in order of time
	setups []setupArc
	// network holds the arcs by node, for the pricer and for the rows.
	network *paths

	x, setup, idle, reject *mip.Vars
	flow, ready            *mip.Rows
}

// A flowLayer is the network of one class. Jobs start in it from the working
// time first to last, and at each such time it has a node for each family and group.
type flowLayer struct {
	first, last int64
	families    []int
	slotOf      map[int]int // by family
	groups      []setupGroup
	groupOf     map[int]int // by job
	firstNode   int
}

// A setupGroup holds the jobs that need the same set-ups and hold the same tools during them.
type setupGroup struct {
	jobs  []int
	tools []model.Need
}

type jobStart struct {
	x          mip.Var
	class      int
	start, end int64
}

// A setupArc ends in clock time where its job starts.
type setupArc struct {
	v                    mip.Var
	class, family, group int
	start, end           int64
}

func (g *shopGrid) layer(c int) flowLayer {
	l, class := flowLayer{first: model.Infinity, last: -1, slotOf: map[int]int{}, groupOf: map[int]int{}}, g.classes[c]
	addFamily := func(family int) {
		if _, known := l.slotOf[family]; !known {
			l.slotOf[family], l.families = len(l.families), append(l.families, family)
		}
	}
	for _, k := range class.machines {
		addFamily(g.initialFamily(k))
	}
	groups := map[string]int{}
	for j := range g.inst.Jobs {
		if g.length(j, c) == 0 || g.countStarts(j, c) == 0 {
			continue
		}
		l.first = min(l.first, max(class.calendar.Worked(g.earliest(j, c))-g.longestSetup[j], class.calendar.Worked(class.ready)))
		l.last = max(l.last, class.calendar.Worked(g.lastStart[j]+1)-1)
		if addFamily(g.family(j)); !g.features.Has(model.Setups) {
			continue
		}
		tools := slices.DeleteFunc(g.needs(j), func(need model.Need) bool { return !g.inst.Resources[need.Resource].Tool })
		key := fmt.Sprint(g.family(j), g.inst.Jobs[j].Setup, tools)
		group, known := groups[key]
		if !known {
			group, groups[key], l.groups = len(l.groups), len(l.groups), append(l.groups, setupGroup{tools: tools})
		}
		l.groupOf[j], l.groups[group].jobs = group, append(l.groups[group].jobs, j)
	}
	l.first = min(l.first, l.last+1)
	return l
}

func (l *flowLayer) width() int { return len(l.families) + len(l.groups) }

// node numbers the nodes so that every arc points forwards. The slots of the groups follow those of the families.
func (l *flowLayer) node(slot int, worked int64) int {
	return l.firstNode + int(worked-l.first)*l.width() + slot
}

func shopFlowSize(inst *model.Instance) mip.Size {
	g, n := newShopGrid(inst), float64(len(inst.Jobs))
	size, starts := mip.Size{Columns: n, Rows: n, Entries: n}, make([]float64, len(inst.Jobs))
	for c := range g.classes {
		l := g.layer(c)
		times, families, groups := float64(l.last-l.first+1), float64(len(l.families)), float64(len(l.groups))
		grow(&size, times*families, mip.Size{Columns: 1 + groups, Entries: 2 + 2*groups})
		grow(&size, times, mip.Size{Rows: families + groups})
		for j := range starts {
			starts[j] += g.countStarts(j, c)
			grow(&size, g.countStarts(j, c), mip.Size{Columns: 1, Entries: 3})
		}
	}
	grow(&size, 1, g.linksSize(starts, size.Columns))
	return size
}

func buildShopFlow(ctx context.Context, inst *model.Instance) (*Program, error) {
	m, g := mip.NewModel("arc-flow"), newShopGrid(inst)
	jobs, classes, families := Jobs(inst), make(mip.Axis, len(g.classes)), slices.Clone(g.shop.Families())
	families[0] = "none"
	f := &shopFlow{shopGrid: g, m: m, starts: make([][]jobStart, len(jobs))}
	nodes := 0
	for c, class := range g.classes {
		l := g.layer(c)
		if classes[c] = inst.MachineName(class.machines[0]); len(class.machines) > 1 {
			classes[c] += "_and_" + strconv.Itoa(len(class.machines)-1)
		}
		l.firstNode = nodes
		f.layers, nodes = append(f.layers, l), l.node(0, l.last+1)
	}
	// A group goes by the name of its first job.
	f.x, f.reject, f.setup = m.Binary("x", jobs, classes, nil), m.Binary("reject", jobs), m.Integer("setup", 0, 0, classes, families, jobs, nil)
	f.idle, f.flow, f.ready = m.Continuous("idle", 0, 0, classes, families, nil), m.Rows("flow", classes, families, nil), m.Rows("ready", classes, jobs, nil)
	f.network = &paths{
		leaving: make([][]arc, nodes), idle: make([]mip.Var, nodes), noIdle: true, passing: make([]bool, nodes),
		toEnd: make([]float64, nodes+1), next: make([]int, nodes),
	}
	f.addStarts(ctx, jobs)
	for c := range f.layers {
		f.addMachines(ctx, c)
	}
	f.conserveMachines(ctx)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	hooks := mip.Hooks{Lazy: f.addLinks(ctx), Branch: f.branching(), Pricer: pricerOf(func() *paths { return f.network }, "flow", "ready")}
	return &Program{Model: m, Decode: f.decode, Encode: f.encode, Hooks: hooks}, ctx.Err()
}

// connect adds an arc to a slot at a working time. Past the last start, the machine is done.
func (f *shopFlow) connect(v mip.Var, l *flowLayer, from, slot int, worked int64) {
	to := len(f.network.leaving)
	if worked <= l.last {
		to = l.node(slot, worked)
	}
	f.network.leaving[from] = append(f.network.leaving[from], arc{v, int32(v.Column()), int32(to)})
}

func (f *shopFlow) addStarts(ctx context.Context, jobs mip.Axis) {
	once := f.m.Rows("once", jobs)
	for j := range jobs {
		chosen := mip.Sum(addRejection(f.m, f.reject, f.inst, j))
		for c := range f.layers {
			l, length := &f.layers[c], f.length(j, c)
			from, to := 0, l.slotOf[f.family(j)]
			if len(l.groups) > 0 {
				from = len(l.families) + l.groupOf[j]
			}
			for s := range f.spans(j, c) {
				if ctx.Err() != nil {
					return
				}
				for t := range times(ctx, s.first, s.last) {
					x := f.x.Add(j, c, int(t))
					chosen.Add(1, x)
					charge(f.m, f.inst.Cost(j, t+s.duration), x)
					if f.starts[j] = append(f.starts[j], jobStart{x, c, t, t + s.duration}); length > 0 {
						f.connect(x, l, l.node(from, t-s.lost), to, t-s.lost+length)
					}
				}
			}
		}
		slices.SortStableFunc(f.starts[j], func(a, b jobStart) int { return cmp.Compare(a.start, b.start) })
		once.Add(chosen.Equal(1), j)
	}
}

// addMachines adds the sources of class c, and its arcs for waiting and for set-ups.
func (f *shopFlow) addMachines(ctx context.Context, c int) {
	l, class := &f.layers[c], f.classes[c]
	firstFree := slices.Repeat([]int64{model.Infinity}, len(l.families)) // in working time, by slot
	entering := make([]int, len(l.families))                             // the machines and jobs that lead to each family
	for _, k := range class.machines {
		slot, ready := l.slotOf[f.initialFamily(k)], max(l.first, class.calendar.Worked(f.inst.Ready(k)))
		if firstFree[slot], entering[slot] = min(firstFree[slot], ready), entering[slot]+1; ready <= l.last {
			f.addSource(l.node(slot, ready))
		}
	}
	for j, starts := range f.starts {
		if i := slices.IndexFunc(starts, func(s jobStart) bool { return s.class == c }); i >= 0 && f.length(j, c) > 0 {
			slot := l.slotOf[f.family(j)]
			firstFree[slot], entering[slot] = min(firstFree[slot], class.calendar.Worked(starts[i].end)), entering[slot]+1
		}
	}
	machines := float64(len(class.machines))
	for slot, family := range l.families {
		for w := range times(ctx, firstFree[slot], l.last-1) {
			f.connect(f.idle.AddBetween(0, machines, c, family, int(class.calendar.Clock(w))), l, l.node(slot, w), slot, w+1)
		}
		for g, group := range l.groups {
			j, ready := group.jobs[0], len(l.families)+g
			if f.family(j) == family && entering[slot] == 1 && len(group.jobs) == 1 {
				continue // the job would follow itself
			}
			time, cost := f.shop.Setup(class.machines[0], family, j)
			for w := range times(ctx, firstFree[slot], l.last-time) {
				if len(f.network.leaving[l.node(ready, w+time)]) == 0 {
					continue
				}
				start := class.calendar.Clock(w)
				v := f.setup.AddBetween(0, machines, c, family, j, int(start))
				charge(f.m, cost, v)
				f.connect(v, l, l.node(slot, w), ready, w+time)
				f.setups = append(f.setups, setupArc{v, c, family, g, start, class.calendar.Clock(w + time)})
			}
		}
	}
}

func (f *shopFlow) addSource(node int) {
	sources := &f.network.sources
	if i := slices.IndexFunc(*sources, func(s source) bool { return s.period == node }); i >= 0 {
		(*sources)[i].machines++
	} else {
		*sources = append(*sources, source{node, 1})
	}
}

// conserveMachines adds a row for each node that an arc leaves.
func (f *shopFlow) conserveMachines(ctx context.Context) {
	leaving := f.network.leaving
	net := make([]mip.Expr, len(leaving)+1) // what leaves each node, less what arrives
	for _, s := range f.network.sources {
		net[s.period].AddConstant(-s.machines)
	}
	for c := range f.layers {
		l := &f.layers[c]
		for w := range times(ctx, l.first, l.last) {
			t := int(f.classes[c].calendar.Clock(w))
			for slot := range l.width() {
				node := l.node(slot, w)
				for _, a := range leaving[node] {
					net[node].Add(1, a.x)
					net[a.to].Add(-1, a.x)
				}
				switch g := slot - len(l.families); {
				case len(leaving[node]) == 0:
				case g < 0:
					f.flow.Add(net[node].AtMost(0), c, l.families[slot], t)
				default:
					f.ready.Add(net[node].Equal(0), c, l.groups[g].jobs[0], t)
					f.network.passing[node] = true
				}
				net[node] = mip.Expr{}
			}
		}
	}
}

// branching proposes whether a job starts by some time, and whether it runs in some class.
func (f *shopFlow) branching() func(context.Context, mip.Values) ([]*mip.Expr, error) {
	line := &timeline{inst: f.inst, jobs: make([][]startVar, len(f.starts))}
	for j, starts := range f.starts {
		for _, s := range starts {
			line.jobs[j] = append(line.jobs[j], startVar{s.start, s.x})
		}
	}
	return func(ctx context.Context, values mip.Values) ([]*mip.Expr, error) {
		proposals, err := line.halveWindows(ctx, values)
		for j := 0; len(f.layers) > 1 && j < len(f.starts); j++ {
			inClass := make([]mip.Expr, len(f.layers))
			for _, s := range f.starts[j] {
				inClass[s.class].Add(1, s.x)
			}
			for c := range inClass {
				if share := inClass[c].Value(values); share > negligible && share < 1-negligible {
					proposals = append(proposals, &inClass[c])
				}
			}
		}
		return proposals, err
	}
}
