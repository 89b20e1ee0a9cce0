package shopnet

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/model"
)

// Pair returns the second form of a network in the first, for the schedules cheaper
// than cutoff; nil if it would have more than maxArcs arcs, or if ctx ends first. A
// cutoff below that of n is a guess that buys a smaller graph.
//
// A job that may not wait has one arc from each start before it. One that may is
// reached along a chain of waiting nodes for its group.
func (n *Network) Pair(ctx context.Context, cutoff int64, maxArcs int) *Network {
	w := borrowWorkspace()
	defer w.giveBack()
	w.ramps.build(n)
	n.settle(w)
	paired := n.clone()
	if paired.Cut(cutoff); paired.Closed() {
		return paired
	}
	p := &pairer{Network: n, w: w, slack: n.threshold(paired.cutoff) - n.value}
	for c := range n.table.classes {
		p.tolled = p.tolled || slices.ContainsFunc(n.table.classes[c].setups, func(s tableSetup) bool { return s.cost > 0 })
	}
	for _, source := range n.sources {
		for _, entry := range n.table.classes[source.class].entries {
			_, cost := n.setup(source.family, &n.lanes[entry])
			p.tolled = p.tolled || cost > 0
		}
	}
	p.ahead = slices.Repeat([]float64{math.Inf(1)}, len(n.starts.slot)+len(n.sources))
	var sources []int32
	for s := range n.sources {
		sources = append(sources, int32(len(n.starts.slot)+s))
	}
	for c := range n.classes {
		if !p.addClass(ctx, int32(c), maxArcs) {
			return nil
		}
	}
	paired.adopt(w, p.finish(len(p.ahead), sources))
	paired.fix(w)
	paired.stale = true
	return paired
}

// A pairer names a start's node by the start's number. The sources follow, and then the waiting nodes.
type pairer struct {
	*Network
	builder
	w     *workspace
	slack float64
	// ahead holds, by name, the least priced cost of reaching a node, less that of the source's best path.
	ahead []float64

	// Of the class in hand:
	table *classTable
	// direct lists the lanes that are reached by arcs of their own, and waiting those reached along each group's chain.
	direct  []directLane
	waiting [][]int32
	chains  []int32 // the name of each group's waiting node in slot 0
	// setups holds, by family row, the set-up before each of the direct lanes.
	setups [][]tableSetup
}

type directLane struct {
	*lane
	// starts holds the live slots, and offset turns one into its start.
	starts span
	offset int32
	back   []float64 // by the slot of the start
	waits  bool
}

func (p *pairer) addClass(ctx context.Context, class int32, maxArcs int) bool {
	p.beginClass(class)
	t := p.table
	for s, source := range p.sources {
		if source.class == class {
			p.open(int32(len(p.starts.slot)+s), 0)
			p.leaveMachine(nil, 0, source.slot, p.setupsFrom(source.family), source.family, -p.w.sourceValues[s])
		}
	}
	for slot := range t.width {
		if len(p.next) > maxArcs || (slot%64 == 0 && ctx.Err() != nil) {
			return false
		}
		for g, lanes := range p.waiting {
			if len(lanes) > 0 && !math.IsInf(p.ahead[p.chains[g]+slot], 1) {
				p.addWaiting(g, slot)
			}
		}
		for lane := t.lanes.lo; lane < t.lanes.hi; lane++ {
			if i := p.startAt(lane, slot); i != 0 && !math.IsInf(p.ahead[i], 1) {
				a := &p.lanes[lane]
				p.open(i, i)
				p.leaveMachine(a, slot, slot+a.length, p.setups[t.familyRow[lane-t.lanes.lo]], a.family, p.ahead[i]+p.w.price[i])
			}
		}
	}
	return true
}

func (p *pairer) beginClass(class int32) {
	t := &p.Network.table.classes[class]
	p.table, p.direct, p.waiting, p.chains = t, nil, make([][]int32, len(t.entries)), make([]int32, len(t.entries))
	for lane := t.lanes.lo; lane < t.lanes.hi; lane++ {
		live, a, k := p.live[lane], &p.lanes[lane], lane-t.lanes.lo
		if live.empty() {
			continue
		}
		if p.mayWait[a.job] {
			p.waiting[t.groupRow[k]] = append(p.waiting[t.groupRow[k]], lane)
		}
		if first := p.starts.slot[live.lo]; !p.mayWait[a.job] || !p.linked {
			p.direct = append(p.direct, directLane{
				a, span{first, first + live.hi - live.lo}, live.lo - first, t.freeBack[t.familyRow[k]][a.length:], p.mayWait[a.job],
			})
		}
	}
	for g, lanes := range p.waiting {
		if p.chains[g] = int32(len(p.ahead)); len(lanes) > 0 {
			p.ahead = append(p.ahead, slices.Repeat([]float64{math.Inf(1)}, int(t.width))...)
		}
	}
	p.setups = make([][]tableSetup, len(t.freeBack))
	for k, row := range t.familyRow {
		if p.setups[row] == nil {
			p.setups[row] = p.setupsFrom(p.lanes[int(t.lanes.lo)+k].family)
		}
	}
}

func (p *pairer) setupsFrom(family int32) []tableSetup {
	setups := make([]tableSetup, len(p.direct))
	for k, d := range p.direct {
		slots, cost := p.setup(family, d.lane)
		setups[k] = tableSetup{slots: slots, cost: float64(cost)}
	}
	return setups
}

// startAt returns a lane's live start in the slot, or 0.
func (p *pairer) startAt(lane, slot int32) int32 {
	if i := p.firstFrom(lane, slot); i < p.live[lane].hi && p.starts.slot[i] == slot {
		return i
	}
	return 0
}

func (p *pairer) reach(name int32, ahead, toll float64) {
	p.link(name, toll)
	p.ahead[name] = min(p.ahead[name], ahead+toll)
}

// leaveMachine adds the arcs of a machine that is free from a slot, after a job that started in another or, with no lane, at first.
func (p *pairer) leaveMachine(last *lane, started, free int32, setups []tableSetup, family int32, ahead float64) {
	t := p.table
	if free >= t.earliestStop && ahead <= p.slack {
		p.link(sinkName, 0)
	}
	if last != nil && last.length == 0 {
		return
	}
	for k := range p.direct {
		d := &p.direct[k]
		if slot, cost := p.directArc(d, free, setups[k]); ahead+cost <= p.slack && (last == nil || p.mayFollow(last, started, d.lane, slot)) {
			p.reach(slot+d.offset, ahead, setups[k].cost)
		}
	}
	for g, lanes := range p.waiting {
		if len(lanes) == 0 {
			continue
		}
		slots, cost := p.setup(family, &p.lanes[lanes[0]])
		if !p.linked { // a start without waiting has an arc of its own
			slots++
		}
		if slot := free + slots; slot < t.width && ahead+float64(cost)+t.setBack[g][slot] <= p.slack {
			p.reach(p.chains[g]+slot, ahead, float64(cost))
		}
	}
}

// directArc returns where a lane's job starts on a machine that is free from a slot, and the least priced cost of going on so.
func (p *pairer) directArc(d *directLane, free int32, setup tableSetup) (slot int32, cost float64) {
	if slot = free + setup.slots; !d.waits && p.table.idles {
		slot = p.fit(d.lane, slot)
	}
	if slot < d.starts.lo || slot >= d.starts.hi {
		return slot, math.Inf(1)
	}
	return slot, setup.cost + p.w.price[slot+d.offset] + d.back[slot]
}

func (p *pairer) addWaiting(g int, slot int32) {
	t, name := p.table, p.chains[g]+slot
	ahead := p.ahead[name]
	p.open(name, 0)
	for _, lane := range p.waiting[g] {
		i, a := p.startAt(lane, slot), &p.lanes[lane]
		if i != 0 && ahead+p.w.price[i]+t.freeBack[t.familyRow[lane-t.lanes.lo]][slot+a.length] <= p.slack && p.mayFollowIdle(a, slot) {
			p.reach(i, ahead, 0)
		}
	}
	if slot+1 < t.width && ahead+t.setBack[g][slot+1] <= p.slack {
		p.reach(name+1, ahead, 0)
	}
}

// mayFollowIdle is false for a start that is no cheaper than the slot before, unless links may force it.
func (l *layout) mayFollowIdle(a *lane, slot int32) bool {
	return l.linked || slot == 0 || l.fit(a, slot-1) != slot-1 || l.Cost(int(a.job), l.end(a, slot-1)) > l.Cost(int(a.job), l.end(a, slot))
}

// mayFollow reports whether a canonical optimum can run two jobs one after the other from the given slots.
//
// The rule of adjacent pairs holds if both jobs take the same set-ups, and if putting
// the second first can break no link and no pin. The swap must end no later.
func (l *layout) mayFollow(a *lane, first int32, b *lane, second int32) bool {
	i, j := int(a.job), int(b.job)
	switch {
	case i == j || l.precedes(b.job, a.job):
		return false
	case l.precedes(a.job, b.job):
		return !slices.ContainsFunc(l.Instance.Jobs[j].After, func(k model.Predecessor) bool { return l.precedes(a.job, int32(k.Job)) && l.sequenced })
	case l.Shop.GroupOf[i] != l.Shop.GroupOf[j] || !l.swappable(i, j):
		return true
	}
	between, _ := l.setup(b.family, a)
	early := l.fit(b, first)
	late := l.fit(a, early+b.length+between)
	if late+a.length > second+b.length {
		return true
	}
	endA, endB, swappedA, swappedB := l.end(a, first), l.end(b, second), l.end(a, late), l.end(b, early)
	if swappedA > l.Jobs[i].Deadline {
		return true
	}
	if gain := l.Cost(i, endA) + l.Cost(j, endB) - l.Cost(i, swappedA) - l.Cost(j, swappedB); gain != 0 {
		return gain < 0
	}
	return l.tie(a.job, endA)+l.tie(b.job, endB) <= l.tie(a.job, swappedA)+l.tie(b.job, swappedB)
}

// swappable reports whether nothing but their machine and their own times keeps job i from running later and j sooner.
func (l *layout) swappable(i, j int) bool {
	if l.Shop.Features.Has(model.PinnedStarts) && (l.Instance.Jobs[i].PinnedStart.Set || l.Instance.Jobs[j].PinnedStart.Set) {
		return false
	}
	if !l.linked || l.pool != nil {
		return true
	}
	return !l.holdsResources(i) && !l.holdsResources(j) && (l.sequenced || len(l.Shop.Successors[i])+len(l.Instance.Jobs[j].After) == 0)
}
