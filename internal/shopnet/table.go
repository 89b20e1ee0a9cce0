package shopnet

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/budget"
)

// A table is the first form. For each class it has two kinds of rows over the
// slots: a machine that is free in some family, and one that is set up for some
// group of jobs and may wait. Set-ups lead from the first kind to the second, and
// jobs lead back. An evaluation takes O(T·(n + F²)) time for F families.
type table struct {
	classes []classTable
	// threads share the classes.
	threads int
}

type classTable struct {
	*class
	// familyRow and groupRow give the rows of each of the class's lanes, from its first.
	familyRow, groupRow []int32
	// entries holds a lane of each group.
	entries []int32
	// setups are sorted by family row.
	setups   []tableSetup
	shortest int32
	// idles says that a machine may have to wait before some job.
	idles bool
	// The least priced cost from each point on, and to it.
	freeBack, setBack, freeAhead, setAhead [][]float64
	// setRows holds the rows of setBack, each followed by room for the longest set-up.
	setRows []float64
	// longSetups and shortSetups hold, by family row, the set-ups that do and do not lead out of a block.
	longSetups, shortSetups [][]shift
	// width is the end of the last live start.
	width int32
}

type tableSetup struct {
	from, to, slots int32
	cost            float64
}

func newTable(l *layout) *table {
	t := &table{classes: make([]classTable, len(l.classes))}
	for c := range t.classes {
		t.classes[c].build(l, &l.classes[c])
	}
	return t
}

func (t *classTable) build(l *layout, c *class) {
	t.class, t.shortest = c, math.MaxInt32
	var families, members []int32
	for i := c.lanes.lo; i < c.lanes.hi; i++ {
		a := &l.lanes[i]
		f := slices.Index(families, a.family)
		if f < 0 {
			f, families, members = len(families), append(families, a.family), append(members, 0)
		}
		members[f]++
		t.idles = t.idles || l.mayWait[a.job] || (a.noPause && c.stretchEnd != nil) ||
			slices.ContainsFunc(l.sources, func(s source) bool { return s.class == a.class && s.slot < a.release })
		g := slices.IndexFunc(t.entries, func(k int32) bool { return l.Shop.GroupOf[l.lanes[k].job] == l.Shop.GroupOf[a.job] })
		if g < 0 {
			g, t.entries = len(t.entries), append(t.entries, i)
		}
		t.familyRow, t.groupRow, t.shortest = append(t.familyRow, int32(f)), append(t.groupRow, int32(g)), min(t.shortest, max(1, a.length))
	}
	for f, family := range families {
		for g, entry := range t.entries {
			if a := &l.lanes[entry]; a.family != family || members[f] > 1 { // a job cannot follow itself
				slots, cost := l.setup(family, a)
				t.setups = append(t.setups, tableSetup{int32(f), int32(g), min(slots, l.slots(c)+1), float64(cost)})
			}
		}
	}
	rows := func(count int) (rows [][]float64) {
		for range count {
			rows = append(rows, make([]float64, len(c.clock)+1))
		}
		return rows
	}
	t.freeBack, t.freeAhead, t.setAhead = rows(len(families)), rows(len(families)), rows(len(t.entries))
	t.layOutSetups()
}

func (t *classTable) layOutSetups() {
	stride := len(t.clock) + 1
	for _, s := range t.setups {
		stride = max(stride, len(t.clock)+1+int(s.slots))
	}
	t.setRows = make([]float64, stride*len(t.entries))
	t.setBack = slices.Collect(slices.Chunk(t.setRows, stride))
	t.longSetups, t.shortSetups = make([][]shift, len(t.freeBack)), make([][]shift, len(t.freeBack))
	for _, s := range t.setups {
		shifts := &t.shortSetups[s.from]
		if s.slots >= blockSlots && t.shortest < blockSlots {
			shifts = &t.longSetups[s.from]
		}
		*shifts = append(*shifts, shift{int(s.to)*stride + int(s.slots), s.cost})
	}
}

func (t *table) setupSteps(n *Network) (steps float64) {
	for c := range t.classes {
		class := &t.classes[c]
		steps += float64(class.measure(n)) * (float64(len(class.entries)) + float64(len(class.setups))/setupsPerStep)
	}
	return steps
}

func (t *classTable) measure(n *Network) (width int32) {
	for i := t.lanes.lo; i < t.lanes.hi; i++ {
		if live := n.live[i]; !live.empty() {
			width = max(width, n.starts.slot[live.hi-1]+max(1, n.lanes[i].length))
		}
	}
	return width
}

// A laneView shows a lane's prices and rows from its first live slot.
type laneView struct {
	first, length int32
	price         []float64
	free, set     []float64
}

func (t *classTable) views(n *Network, price []float64, free, set [][]float64) (views []laneView) {
	for i := t.lanes.lo; i < t.lanes.hi; i++ {
		if live, k := n.live[i], i-t.lanes.lo; !live.empty() {
			views = append(views, laneView{n.starts.slot[live.lo], n.lanes[i].length, price[live.lo:live.hi], free[t.familyRow[k]], set[t.groupRow[k]]})
		}
	}
	return views
}

// within returns the slots from lo up to hi at which the lane has starts.
func (v *laneView) within(lo, hi int32) (int32, int32) {
	return max(lo, v.first), min(hi, v.first+int32(len(v.price)))
}

// blockSlots is how many slots are labelled at once. Jobs and set-ups at least as long
// lead out of the block, and so are vector operations; the others go in smaller steps.
const blockSlots = 32

// labelBack computes the least priced cost from each point on.
func (t *classTable) labelBack(n *Network, price []float64) {
	t.width = t.measure(n)
	for _, row := range t.setBack {
		fill(row[:int(t.width)+len(row)-len(t.clock)], math.Inf(1))
	}
	for _, row := range t.freeBack {
		stop := min(t.earliestStop, t.width+1)
		fill(row[:stop], math.Inf(1))
		clear(row[stop : t.width+1])
	}
	block := max(blockSlots, t.shortest)
	var longJobs, shortJobs []laneView
	for _, view := range t.views(n, price, t.freeBack, t.setBack) {
		if view.length >= block {
			longJobs = append(longJobs, view)
		} else {
			shortJobs = append(shortJobs, view)
		}
	}
	step := min(block, t.shortest)
	for hi := t.width; hi > 0; hi -= block {
		lo := max(0, hi-block)
		startJobs(longJobs, lo, hi)
		t.setUp(t.longSetups, lo, hi)
		for top := hi; top > lo; top -= step {
			bottom := max(lo, top-step)
			startJobs(shortJobs, bottom, top)
			for _, row := range t.waitingRows(t.setBack) {
				least := row[top]
				for slot := top - 1; slot >= bottom; slot-- {
					least = min(least, row[slot])
					row[slot] = least
				}
			}
			t.setUp(t.shortSetups, bottom, top)
		}
	}
}

// waitingRows returns those along which a machine may wait.
func (t *classTable) waitingRows(set [][]float64) [][]float64 {
	if !t.idles {
		return nil
	}
	return set
}

func startJobs(views []laneView, lo, hi int32) {
	for i := range views {
		v := &views[i]
		if lo, hi := v.within(lo, hi); lo < hi {
			minOfSums(v.set[lo:hi], v.price[lo-v.first:], v.free[lo+v.length:])
		}
	}
}

func (t *classTable) setUp(setups [][]shift, lo, hi int32) {
	for family, shifts := range setups {
		minOfShifts(t.freeBack[family][lo:hi], t.setRows[lo:], shifts)
	}
}

// leave returns the best way on from a machine that is free: the group to set up
// for and the slot at which that is done, or -1 to stop, and the priced cost.
func (t *classTable) leave(n *Network, family, slot int32) (group, ready int32, setupCost int64, value float64) {
	if group = -1; slot < t.earliestStop {
		value = math.Inf(1)
	}
	for g, entry := range t.entries {
		if slots, cost := n.setup(family, &n.lanes[entry]); slot+slots < t.width && t.setBack[g][slot+slots]+float64(cost) < value {
			group, ready, setupCost, value = int32(g), slot+slots, cost, t.setBack[g][slot+slots]+float64(cost)
		}
	}
	return group, ready, setupCost, value
}

func (t *table) label(n *Network, w *workspace) {
	budget.Fork(t.threads, len(t.classes), func(c int) {
		n.priceLanes(w, t.classes[c].lanes)
		t.classes[c].labelBack(n, w.price)
	})
	for s, source := range n.sources {
		_, _, _, w.sourceValues[s] = t.classes[source.class].leave(n, source.family, source.slot)
	}
}

// trace logs a shortest path from a source, and returns the cost of its set-ups.
func (t *table) trace(n *Network, w *workspace, s int) (setupCost float64) {
	source := &n.sources[s]
	c := &t.classes[source.class]
	group, slot, cost, _ := c.leave(n, source.family, source.slot)
	for setupCost = float64(cost); group >= 0; {
		row := c.setBack[group]
		for c.idles && row[slot+1] == row[slot] {
			slot++
		}
		lane := c.starter(n, w.price, group, slot)
		w.visits = append(w.visits, visit{lane: lane, slot: slot, source: int32(s)})
		from := c.familyRow[lane-c.lanes.lo]
		free, value := slot+n.lanes[lane].length, c.freeBack[from][slot+n.lanes[lane].length]
		if group = -1; value == 0 && free >= c.earliestStop {
			break
		}
		first, _ := slices.BinarySearchFunc(c.setups, from, func(s tableSetup, from int32) int { return int(s.from - from) })
		for _, setup := range c.setups[first:] {
			if free+setup.slots < c.width && c.setBack[setup.to][free+setup.slots]+setup.cost == value {
				group, slot, setupCost = setup.to, free+setup.slots, setupCost+setup.cost
				break
			}
		}
	}
	return setupCost
}

// starter returns the lane of a group whose start in the slot is best.
func (t *classTable) starter(n *Network, price []float64, group, slot int32) (best int32) {
	least := math.Inf(1)
	for k, g := range t.groupRow {
		lane := t.lanes.lo + int32(k)
		if i := n.firstFrom(lane, slot); g == group && i < n.live[lane].hi && n.starts.slot[i] == slot {
			if value := price[i] + t.freeBack[t.familyRow[k]][slot+n.lanes[lane].length]; value < least {
				best, least = lane, value
			}
		}
	}
	return best
}

// labelAhead computes the least priced cost of reaching each point, less that of the source's best path.
func (t *classTable) labelAhead(n *Network, w *workspace, class int) {
	for _, row := range slices.Concat(t.freeAhead, t.setAhead) {
		fill(row[:t.width+1], math.Inf(1))
	}
	for s, source := range n.sources {
		for g := 0; g < len(t.entries) && int(source.class) == class; g++ {
			if slots, cost := n.setup(source.family, &n.lanes[t.entries[g]]); source.slot+slots < t.width {
				t.setAhead[g][source.slot+slots] = min(t.setAhead[g][source.slot+slots], float64(cost)-w.sourceValues[s])
			}
		}
	}
	views := t.views(n, w.price, t.freeAhead, t.setAhead)
	for lo := int32(0); lo < t.width; lo += t.shortest {
		hi := min(t.width, lo+t.shortest)
		for _, s := range t.setups {
			if hi := min(hi, t.width-s.slots); lo < hi {
				minOfShifted(t.setAhead[s.to][lo+s.slots:hi+s.slots], t.freeAhead[s.from][lo:], s.cost)
			}
		}
		for _, row := range t.waitingRows(t.setAhead) {
			for slot := max(1, lo); slot < hi; slot++ {
				row[slot] = min(row[slot], row[slot-1])
			}
		}
		for i := range views {
			v := &views[i]
			if lo, hi := v.within(lo, hi); lo < hi {
				minOfSums(v.free[lo+v.length:hi+v.length], v.price[lo-v.first:], v.set[lo:])
			}
		}
	}
}

// fix rules out the starts whose reduced cost exceeds the slack.
func (t *table) fix(n *Network, w *workspace, slack float64) {
	budget.Fork(t.threads, len(t.classes), func(class int) {
		c := &t.classes[class]
		c.labelAhead(n, w, class)
		for lane := c.lanes.lo; lane < c.lanes.hi; lane++ {
			ahead, back := c.setAhead[c.groupRow[lane-c.lanes.lo]], c.freeBack[c.familyRow[lane-c.lanes.lo]][min(n.lanes[lane].length, c.width):]
			live := n.live[lane]
			kept := span{live.hi, live.lo}
			for i := live.lo; i < live.hi; i++ {
				if slot := n.starts.slot[i]; ahead[slot]+w.price[i]+back[slot] <= slack {
					kept = span{min(kept.lo, i), i + 1}
				} else {
					n.starts.cost[i] = math.Inf(1)
				}
			}
			n.live[lane] = kept
		}
	})
}

func fill[T any](values []T, value T) {
	for i := range values {
		values[i] = value
	}
}
