package starts

import (
	"slices"

	"github.com/takt-solver/takt/internal/budget"
)

// Evaluate is [Table.Evaluate], but for the subgradient. With more than one thread
// it labels the two ends of the table at once.
func (c *Chains) Evaluate(multipliers []float64, threads int) float64 {
	middle := 0
	if threads > 1 {
		middle = c.meetingSlot(c.longest)
	}
	c.solve(c.Set(multipliers, nil), middle)
	return c.Float(c.total)
}

// solve labels the slots before middle forwards, and the others backwards.
func (c *Chains) solve(constant int64, middle int) {
	budget.Fork(min(2, 1+middle), 2, func(part int) {
		if part == 0 {
			c.labelBackwards(middle)
		} else {
			c.labelForwards(middle, Dead)
		}
	})
	best := Unreachable
	for slot := middle; slot <= min(middle+c.longest, c.Slots()); slot++ {
		c.collect(slot)
		for a := c.first[slot]; a < c.first[slot+1]; a++ {
			if in := c.pushed[a&c.mask]; in.cost < Dead && in.cost+c.rest[a] < best {
				best, c.meeting, c.from[a] = in.cost+c.rest[a], a, in.from
			}
		}
	}
	if c.total = constant + best; best >= Dead {
		c.total = Unreachable
	}
}

// labelBackwards sets rest for the starts from a slot on.
func (c *Chains) labelBackwards(until int) {
	arcs, rest, least, mask, price, last := c.arcs, c.rest, c.least, c.mask, c.Price, c.Slots()
	for slot := last; slot >= until; slot-- {
		running, loose := Unreachable, c.loose[slot]
		for a := c.first[slot+1] - 1; a >= c.first[slot]; a-- {
			arc, best := &arcs[a], Unreachable
			end := slot + int(arc.Length)
			suffix, tested := c.successors(c.links[a], end)
			if suffix < c.loose[end] {
				best = least[suffix&mask]
			} else if end == last {
				best = 0
			}
			job, middle := &c.jobs[arc.Job], c.Time(end)
			for b := c.first[end+1] - 1; b >= tested; b-- {
				if rest[b] < best && job.precedes(&c.jobs[arcs[b].Job], middle) {
					best = rest[b]
				}
			}
			rest[a] = best + arc.Cost - price[arc.Job]
			if a < loose {
				running = min(running, rest[a])
				least[a&mask] = running
			}
		}
	}
}

// deleted marks in from a start that labelForwards has ruled out.
const deleted = -2

// labelForwards sets from for the starts before a slot, and leaves in pushed the ways into the
// later ones. Given a limit below [Dead] it needs rest, and marks the starts on no path within it.
func (c *Chains) labelForwards(until int, limit int64) {
	pushed, mask := c.pushed, c.mask
	for i := range pushed {
		pushed[i], c.direct[i] = noEntry, noEntry
	}
	for a := range c.first[1] {
		pushed[a&mask].cost = 0
	}
	for slot := range until {
		c.collect(slot)
		for a := c.first[slot]; a < c.first[slot+1]; a++ {
			arc, in := &c.arcs[a], pushed[a&mask]
			pushed[a&mask], c.from[a] = noEntry, in.from
			if in.cost >= Dead || (limit < Dead && in.cost+c.rest[a] > limit) {
				c.from[a] = deleted
				continue
			}
			end, out := slot+int(arc.Length), entry{in.cost + arc.Cost - c.Price[arc.Job], a}
			suffix, tested := c.successors(c.links[a], end)
			if suffix < c.loose[end] && out.cost < pushed[suffix&mask].cost {
				pushed[suffix&mask] = out
			}
			job, middle := &c.jobs[arc.Job], c.Time(end)
			for b := tested; b < c.first[end+1]; b++ {
				if direct := &c.direct[b&mask]; out.cost < direct.cost && job.precedes(&c.jobs[c.arcs[b].Job], middle) {
					*direct = out
				}
			}
		}
	}
}

// collect turns a slot's ways into suffixes, and those that were tested, into the best way into each start.
func (c *Chains) collect(slot int) {
	running := noEntry
	for a := c.first[slot]; a < c.first[slot+1]; a++ {
		in, direct := &c.pushed[a&c.mask], &c.direct[a&c.mask]
		if a < c.loose[slot] {
			if in.cost < running.cost {
				running = *in
			}
			*in = running
		}
		if direct.cost < in.cost {
			*in = *direct
		}
		*direct = noEntry
	}
}

// Walk is [Table.Walk] for the one machine.
func (c *Chains) Walk(visit func(job int, end int64)) {
	var head []int32
	for a := c.from[c.meeting]; a != noStart; a = c.from[a] {
		head = append(head, a)
	}
	slices.Reverse(head)
	slot := 0
	run := func(a int32) {
		slot += int(c.arcs[a].Length)
		visit(int(c.arcs[a].Job), c.Time(slot))
	}
	for _, a := range head {
		run(a)
	}
	for a := c.meeting; ; a = c.next(a, slot) {
		if run(a); slot == c.Slots() {
			return
		}
	}
}

// next returns the successor on the shortest path from a start that ends at the slot.
func (c *Chains) next(a int32, end int) int32 {
	arc := &c.arcs[a]
	want := c.rest[a] - arc.Cost + c.Price[arc.Job]
	suffix, b := c.successors(c.links[a], end)
	if i := slices.Index(c.rest[suffix:c.loose[end]], want); i >= 0 {
		return suffix + int32(i)
	}
	for c.rest[b] != want || !c.jobs[arc.Job].precedes(&c.jobs[c.arcs[b].Job], c.Time(end)) {
		b++
	}
	return b
}

// Fix is [Table.Fix] on these paths. It leaves Reach and Rest undefined.
func (c *Chains) Fix(multipliers []float64, cutoff int64) {
	constant := c.Settle(multipliers)
	if c.solve(constant, 0); c.total > c.Threshold(cutoff) {
		return
	}
	c.labelForwards(c.Slots()+1, c.Threshold(cutoff)-constant)
	number, kept := c.from, int32(0) // for each start, how many before it are kept
	for a, arc := range c.arcs {
		keep := c.from[a] != deleted
		if number[a] = kept; keep {
			c.arcs[kept], c.links[kept] = arc, c.links[a]
			kept++
		}
	}
	number[len(c.arcs)] = kept
	c.arcs, c.links = c.arcs[:kept], c.links[:kept]
	for a, l := range c.links {
		c.links[a] = link(number[l.start()])<<kindBits | l.kind()
	}
	for slot := range c.loose {
		c.loose[slot], c.first[slot+1] = number[c.loose[slot]], number[c.first[slot+1]]
	}
}
