package latejobs

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// paths is the Lagrangian relaxation of "each job once" over a domain. A slot
// earns its job's multiplier, and each machine runs the subsequence that earns
// most, found by a recursion over slots and times.
//
// Times are counted in ticks from an origin. A tick is one unit unless that
// would make too many cells; rounding starts and lengths down keeps every
// schedule feasible, so the bound holds for any tick.
type paths struct {
	jobs  []job
	ready []int64
	*domain
	origin, tick int64
	grid         []gridSlot
	cells        int

	multipliers []float64
	// earn[t] is the most that a machine earns from tick t on. Below floor it
	// is not kept, since it equals earn[floor].
	earn  []float64
	floor int
	taken []bool    // for each cell, whether its slot is best then
	saved []float64 // what the slots overwrote in earn
	reach []float64 // the forward counterpart of earn

	value, margin float64 // the bound, and the most that rounding may have added
}

// A gridSlot is a slot in ticks, with what the last recursion did at it.
type gridSlot struct {
	first, last, length int
	cell                int // of its first start
	waitFrom            int // the first tick from which waiting for the slot is best
	floor               int // before the slot was added
	saved               int // the length of saved then
}

// use lays the grid for a domain, with ticks long enough for about maxCells cells.
func (p *paths) use(d *domain, maxCells int64) {
	p.domain, p.origin = d, model.Infinity
	var end, unit int64
	var span float64 // of all the slots, with the times at which one may wait for each
	for _, s := range slices.Backward(d.slots) {
		p.origin, end = min(p.origin, s.first), max(end, s.last+p.jobs[s.job].Length)
		span += float64(s.last - p.origin + 1)
		unit = gcd(gcd(unit, p.jobs[s.job].Length), p.jobs[s.job].Release)
	}
	p.origin, unit = min(p.origin, end), max(1, unit)
	p.origin -= p.origin % unit
	p.tick = unit * int64(math.Ceil((span+float64(end-p.origin+1))/float64(unit)/float64(maxCells)))
	p.grid, p.cells = p.grid[:0], 0
	for _, s := range d.slots {
		g := gridSlot{first: p.ticks(s.first), last: p.ticks(s.last), length: int(p.jobs[s.job].Length / p.tick), cell: p.cells}
		p.grid, p.cells = append(p.grid, g), p.cells+g.last-g.first+1
	}
	p.earn, p.reach, p.taken = container.Resize(p.earn, p.ticks(end)+2), container.Resize(p.reach, p.ticks(end)+2), container.Resize(p.taken, p.cells)
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (p *paths) ticks(t int64) int { return int(max(0, t-p.origin) / p.tick) }

// earnFrom returns the most that a machine earns if it is free at the given time.
func (p *paths) earnFrom(t int64) float64 {
	return p.earn[min(max(p.ticks(t), p.floor), len(p.earn)-1)]
}

func (p *paths) gain(position int) float64 {
	return p.multipliers[p.slots[position].job] - float64(p.slots[position].cost)
}

// share is what a job adds to the bound until it is run or left out.
func (p *paths) share(i int) float64 { return min(p.multipliers[i], float64(p.skip[i])) }

// safe rounds a value that was computed from the last recursion to a bound.
func (p *paths) safe(value float64) int64 {
	return relax.Rounded(relax.Converged, value-p.margin, 0).Safe
}

// solve runs the recursion backwards and sets value. If undoable, it records
// what each slot overwrites, so that undo can step forwards through the slots.
func (p *paths) solve(multipliers []float64, undoable bool) {
	p.multipliers, p.floor, p.saved = multipliers, len(p.earn)-1, p.saved[:0]
	earn := p.earn
	earn[p.floor] = 0
	for position := len(p.grid) - 1; position >= 0; position-- {
		g, gain := &p.grid[position], p.gain(position)
		g.floor, g.saved = p.floor, len(p.saved)
		if gain <= 0 {
			continue
		}
		for ; p.floor > g.first; p.floor-- {
			earn[p.floor-1] = earn[p.floor]
		}
		waiting := earn[g.first+g.length] + gain
		for g.waitFrom = g.first; g.waitFrom > p.floor && earn[g.waitFrom-1] < waiting; {
			g.waitFrom--
		}
		if undoable {
			p.saved = append(p.saved, earn[g.waitFrom:g.last+1]...)
		}
		for t := g.waitFrom; t < g.first; t++ {
			earn[t] = waiting
		}
		now := earn[g.first : g.last+1]
		after, taken := earn[g.first+g.length:][:len(now)], p.taken[g.cell:][:len(now)]
		for t, without := range now {
			with := after[t] + gain
			taken[t] = with > without
			if with > without {
				now[t] = with
			}
		}
	}
	p.sum()
}

func (p *paths) sum() {
	var shares, earned, magnitude float64
	for i := range p.jobs {
		shares += p.share(i)
		magnitude += math.Abs(p.share(i))
	}
	for _, ready := range p.ready {
		earned += p.earnFrom(ready)
	}
	// A value passes through fewer roundings than this, each within 2⁻⁵³ of the magnitude.
	roundings := float64(2*len(p.slots) + 2*len(p.jobs) + len(p.ready) + 16)
	for position := range p.slots {
		magnitude = max(magnitude, float64(p.slots[position].cost), math.Abs(p.gain(position)))
	}
	p.value, p.margin = shares-earned, roundings*0x1p-50*(magnitude+earned)
}

// undo takes the first slot that is still in the recursion out of it.
func (p *paths) undo(position int) {
	g := &p.grid[position]
	if g.saved < len(p.saved) {
		copy(p.earn[g.waitFrom:], p.saved[g.saved:])
	}
	p.floor, p.saved = g.floor, p.saved[:g.saved]
}

// A use is a job on the best path of some machines.
type use struct {
	job      int
	start    int64
	machines float64
}

// uses returns the solution of the last recursion.
func (p *paths) uses() []use {
	var uses []use
	for first, next := 0, 0; first < len(p.ready); first = next {
		for next < len(p.ready) && p.ticks(p.ready[next]) == p.ticks(p.ready[first]) {
			next++
		}
		p.follow(p.ready[first], func(position int, start int64) {
			uses = append(uses, use{p.slots[position].job, start, float64(next - first)})
		})
	}
	return uses
}

// follow calls visit with the slots and starts of the best path of a machine.
func (p *paths) follow(ready int64, visit func(position int, start int64)) {
	t, floor := p.ticks(ready), p.floor
	for position := range p.grid {
		g := &p.grid[position]
		now := max(t, floor)
		floor = g.floor
		if now > g.last || now < g.waitFrom || p.gain(position) <= 0 {
			continue
		}
		if start := max(now, g.first); p.taken[g.cell+start-g.first] {
			visit(position, p.origin+int64(start)*p.tick)
			t = start + g.length
		}
	}
}

// fix removes the starts, and the leaving out of jobs, that would lift the bound
// to the cutoff. The grid must be laid anew afterwards.
func (p *paths) fix(multipliers []float64, cutoff int64) {
	p.solve(multipliers, true)
	room := float64(cutoff-1)*(1+0x1p-50) + 1e-6 + p.margin - p.value
	// reach[t] is the most that a machine earns up to tick t, less the most that it could in all.
	reach, ceiling := p.reach, 0
	for t := range reach {
		reach[t] = math.Inf(-1)
	}
	for _, ready := range p.ready {
		t := min(p.ticks(ready), len(reach)-1)
		reach[t] = max(reach[t], -p.earnFrom(ready))
	}
	p.narrow(func(position int, s *slot) {
		g, gain := &p.grid[position], p.gain(position)
		p.undo(position)
		for ; ceiling < g.last+g.length; ceiling++ {
			reach[ceiling+1] = max(reach[ceiling+1], reach[ceiling])
		}
		least := p.multipliers[s.job] - p.share(s.job) - room - gain
		hopeless := func(t int) bool { return reach[t]+p.earn[max(t+g.length, p.floor)] < least }
		first, last := g.first, g.last
		for first <= last && hopeless(first) {
			first++
		}
		if first > last {
			s.close()
			return
		}
		for hopeless(last) {
			last--
		}
		s.first, s.last = max(s.first, p.origin+int64(first)*p.tick), min(s.last, p.origin+int64(last+1)*p.tick-1)
		for t := last; t >= first; t-- {
			reach[t+g.length] = max(reach[t+g.length], reach[t]+gain)
		}
		for t := last + g.length; t < ceiling && reach[t+1] < reach[t]; t++ {
			reach[t+1] = reach[t]
		}
	})
	for i, skip := range p.skip {
		if float64(skip)*(1-0x1p-50)-p.share(i) > room {
			p.skip[i] = model.Infinity
		}
	}
}

// size measures the domain by its starts, whatever the tick.
func (p *paths) size() float64 { return float64(p.cells+1) * float64(p.tick) }
