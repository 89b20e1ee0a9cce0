package shopprice

import (
	"math"
	"math/bits"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
)

// A member is a job of the family in hand. Sets of members are bit masks.
type member struct {
	// alone is its cheapest option as a batch of its own, or has no lane if rejection is cheaper.
	alone option
	// leading holds its options with a set-up and following those without, each lane's together.
	leading, following []option
}

// A choice holds a member's options on the class in hand.
type choice struct{ leading, following []option }

// A batchRow holds, for a set of members that ran in one batch, the least cost by the
// interval in which the batch ends, and by that in which it may go on.
type batchRow struct {
	ended, open []float64
	// Only the intervals from first to last are filled in.
	first, last int32
}

type batchBuffers struct {
	members [maxFamily]member
	choices [maxFamily]choice
	rows    [1 << maxFamily]batchRow
	values  []float64
	classes []int
	// For each set: its least cost as one batch and that batch's class, then its least cost in all and one of those batches.
	single, total [1 << maxFamily]float64
	class, part   [1 << maxFamily]int
}

// solveFamily returns the least priced cost of a family. Its jobs run in batches, each of
// which pays for a changeover and for its machine until its last job ends. Every job runs
// exactly once, which a path through the starts of jobs cannot ensure.
func (p *pricer) solveFamily(jobs []int) float64 {
	b, all := &p.batches, 1<<len(jobs)-1
	for set := range all + 1 {
		b.single[set] = math.Inf(1)
	}
	b.classes, p.placed = b.classes[:0], p.placed[:0]
	for i, j := range jobs {
		p.findOptions(j, &b.members[i])
		b.single[1<<i] = b.members[i].alone.value
	}
	slices.Sort(b.classes)
	for _, class := range slices.Compact(b.classes) {
		if present := p.choose(jobs, class); bits.OnesCount(uint(present)) > 1 {
			p.formBatches(class, present)
		}
	}
	for set := 1; set <= all; set++ {
		lowest := set & -set
		b.total[set], b.part[set] = b.single[lowest]+b.total[set^lowest], lowest
		for rest := set ^ lowest; rest > 0; rest = (rest - 1) & (set ^ lowest) {
			if value := b.single[lowest|rest] + b.total[set^lowest^rest]; value < b.total[set] {
				b.total[set], b.part[set] = value, lowest|rest
			}
		}
		p.work += int64(1 + 1<<bits.OnesCount(uint(set))/4)
	}
	for set := all; set > 0 && !math.IsInf(b.total[all], 1); set ^= b.part[set] {
		if part, i := b.part[set], bits.TrailingZeros(uint(set)); part != 1<<i {
			p.choose(jobs, b.class[part])
			p.traceBatch(jobs, b.class[part], part)
		} else if alone := &b.members[i].alone; alone.lane != noLane {
			p.place(jobs[i], alone)
		}
	}
	return b.total[all]
}

// findOptions keeps those that can beat running the job alone. Taken out of a batch, a
// job leaves a gap that the rest can bridge at the price of a changeover or less.
func (p *pricer) findOptions(j int, m *member) {
	lanes := p.jobs[j].lanes
	bridge := func(number, from int32) float64 {
		a := &lanes[number]
		return float64(a.setup.Cost) + float64(a.setup.Time)*p.row(p.peaks, a.class)[from]
	}
	out := sieve{options: m.leading[:0]}
	for number := range lanes {
		out.margin = max(out.margin, bridge(int32(number), 0))
	}
	p.take(j)
	m.alone, out.limit = option{value: p.jobs[j].reject, lane: noLane}, p.jobs[j].reject+out.margin
	for number, a := range lanes {
		p.scan(j, number, a.setup, always, &out)
		p.batches.classes = append(p.batches.classes, a.class)
	}
	for _, o := range out.options {
		if o.value < m.alone.value {
			m.alone = o
		}
	}
	dominated := func(o option) bool { return o.value >= m.alone.value+bridge(o.lane, o.from) }
	// A short job's gap holds no changeover, so that of the rest begins within the job's own.
	m.leading = slices.DeleteFunc(out.options, func(o option) bool {
		a := &lanes[o.lane]
		if a.length < a.setup.Time {
			o.from = 0
		}
		return dominated(o)
	})
	out = sieve{margin: math.Inf(1), options: m.following[:0]}
	for number := range lanes {
		out.limit = m.alone.value + bridge(int32(number), 0)
		p.scan(j, number, problem.Setup{}, always, &out)
	}
	p.work += 2 * int64(len(m.leading)+len(out.options))
	m.following = slices.DeleteFunc(out.options, dominated)
}

// choose makes a class the one in hand, and returns the members that have options on it.
func (p *pricer) choose(jobs []int, class int) (present int) {
	for i, j := range jobs {
		number := int32(slices.IndexFunc(p.jobs[j].lanes, func(a lane) bool { return a.class == class }))
		m, c := &p.batches.members[i], &p.batches.choices[i]
		if *c = (choice{onLane(m.leading, number), onLane(m.following, number)}); len(c.leading)+len(c.following) > 0 {
			present |= 1 << i
		}
	}
	return present
}

func onLane(options []option, number int32) []option {
	byLane := func(o option, number int32) int { return int(o.lane - number) }
	from, _ := slices.BinarySearchFunc(options, number, byLane)
	to, _ := slices.BinarySearchFunc(options, number+1, byLane)
	return options[from:to]
}

// formBatches fills in the rows of all subsets of some members. A job may start in the
// interval in which the one before it ends, and only whole intervals between them are charged.
func (p *pricer) formBatches(class, members int) {
	b, count := &p.batches, p.count()
	b.values = container.Resize(b.values, 2*count<<bits.OnesCount(uint(members)))
	var lastStart int32
	for rest := members; rest > 0; rest &= rest - 1 {
		if following := b.choices[bits.TrailingZeros(uint(rest))].following; len(following) > 0 {
			lastStart = max(lastStart, following[len(following)-1].from)
		}
	}
	values := b.values
	for set := members & -members; set != 0; set = (set - members) & members {
		row := &b.rows[set]
		row.ended, row.open, values = values[:count], values[count:2*count], values[2*count:]
		p.endBatch(set)
		if least := p.openBatch(row, class, lastStart); least < b.single[set] && set&(set-1) != 0 {
			b.single[set], b.class[set] = least, class
		}
	}
}

// lastOptions returns the options with which member i may end a set, and the row before them, which is nil for the first job.
func (b *batchBuffers) lastOptions(set, i int) ([]option, *batchRow) {
	if set == 1<<i {
		return b.choices[i].leading, nil
	}
	before, options := &b.rows[set^1<<i], b.choices[i].following
	if before.last < before.first {
		return nil, before
	}
	byStart := func(o option, from int32) int { return int(o.from - from) }
	from, _ := slices.BinarySearchFunc(options, before.first, byStart)
	to, _ := slices.BinarySearchFunc(options, before.last+1, byStart)
	return options[from:to], before
}

// endBatch fills in the costs by which a set ends.
func (p *pricer) endBatch(set int) {
	b := &p.batches
	row := &b.rows[set]
	var options [maxFamily][]option
	var before [maxFamily]*batchRow
	row.first, row.last = math.MaxInt32, -1
	for rest := set; rest > 0; rest &= rest - 1 {
		i := bits.TrailingZeros(uint(rest))
		if options[i], before[i] = b.lastOptions(set, i); len(options[i]) > 0 {
			row.first, row.last = min(row.first, options[i][0].to), max(row.last, options[i][len(options[i])-1].to)
		}
		p.work += int64(6 + len(options[i])/3)
	}
	ended := row.ended
	for k := row.first; k <= row.last; k++ {
		ended[k] = math.Inf(1)
	}
	for rest := set; rest > 0; rest &= rest - 1 {
		i := bits.TrailingZeros(uint(rest))
		open := p.free
		if before[i] != nil {
			open = before[i].open
		}
		for k := range options[i] {
			if o := &options[i][k]; open[o.from]+o.value < ended[o.to] {
				ended[o.to] = open[o.from] + o.value
			}
		}
	}
}

// openBatch fills in the costs by which a row may go on, up to the last interval in which a job starts. It returns the least cost.
func (p *pricer) openBatch(row *batchRow, class int, lastStart int32) float64 {
	least, idle := math.Inf(1), math.Inf(1)
	if row.last < row.first {
		return least
	}
	spans, prices := p.spans[class], p.row(p.prices, class)
	for k := row.last + 1; k <= lastStart; k++ {
		row.ended[k] = math.Inf(1)
	}
	row.last = max(row.last, lastStart)
	for k := row.first; k <= row.last; k++ {
		ended := row.ended[k]
		if row.open[k] = idle; ended < idle {
			row.open[k] = ended
		}
		if idle += prices[k] * float64(spans[k+1].worked-spans[k].worked); ended < idle {
			idle = ended
		}
		if ended < least {
			least = ended
		}
	}
	p.work += int64(row.last-row.first) / 2
	return least
}

// traceBatch places the jobs of a set that is cheapest as one batch, from the last to the first.
func (p *pricer) traceBatch(jobs []int, class, set int) {
	b, spans, prices := &p.batches, p.spans[class], p.row(p.prices, class)
	p.formBatches(class, set)
	row := &b.rows[set]
	end := row.first + int32(slices.Index(row.ended[row.first:row.last+1], slices.Min(row.ended[row.first:row.last+1])))
	for {
		i, o := b.cheapestLast(set, end)
		if set ^= 1 << i; set == 0 {
			p.place(jobs[i], o)
			return
		}
		row, end = &b.rows[set], o.from
		least, idle := row.ended[end], 0.0
		for k := o.from - 1; k >= row.first; k-- {
			if row.ended[k]+idle < least {
				least, end = row.ended[k]+idle, k
			}
			idle += prices[k] * float64(spans[k+1].worked-spans[k].worked)
		}
		p.placed = append(p.placed, placement{int32(jobs[i]), o.lane, o.start, o.start})
		if end+1 < o.from {
			p.placed = append(p.placed, placement{idleMachine, int32(class), spans[end+1].worked, spans[o.from].worked})
		}
	}
}

// idleMachine stands for the job of a placement that only holds a machine. Its lane is then the class.
const idleMachine = -1

// cheapestLast returns the member and option with which a set ends in an interval.
func (b *batchBuffers) cheapestLast(set int, end int32) (last int, best *option) {
	least := math.Inf(1)
	for rest := set; rest > 0; rest &= rest - 1 {
		i := bits.TrailingZeros(uint(rest))
		options, before := b.lastOptions(set, i)
		for k := range options {
			o := &options[k]
			value := o.value
			if before != nil {
				value += before.open[o.from]
			}
			if o.to == end && value < least {
				least, last, best = value, i, o
			}
		}
	}
	return last, best
}
