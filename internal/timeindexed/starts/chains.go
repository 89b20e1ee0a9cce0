package starts

import (
	"cmp"
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
)

// A neighbour is what decides whether a job may run next to another.
type neighbour struct {
	length, due, weight int64
	// byDue and byRatio are its places in the order of two neighbours that are on
	// time either way, and in that of two that are late either way.
	byDue, byRatio int32
}

func neighbours(jobs []problem.Job, rank []int32) []neighbour {
	all := make([]neighbour, len(jobs))
	order := slices.DeleteFunc(container.Identity(len(jobs)), func(j int) bool { return jobs[j].Length == 0 })
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(classic.CompareRatios(&jobs[i], &jobs[j]), cmp.Compare(rank[i], rank[j]))
	})
	for place, j := range order {
		all[j] = neighbour{jobs[j].Length, jobs[j].Due, jobs[j].Late, rank[j], int32(place)}
	}
	return all
}

// precedes is the adjacent interchange of package dominance on 1‖ΣwT, short enough
// to be inlined: ending at middle, i would lose more by a swap than j would gain.
func (i *neighbour) precedes(j *neighbour, middle int64) bool {
	end := middle + j.length
	loss, gain := i.weight*min(j.length, max(0, end-i.due)), j.weight*min(i.length, max(0, end-j.due))
	return loss > gain || (loss == gain && i.byDue < j.byDue)
}

// Chains finds shortest paths over a [Table] without the pairs of neighbours that are better
// swapped. That is the arc-time-indexed relaxation, in about the time and memory of the table.
//
// Away from its due date a job is plainly late or plainly early. A late job may be followed
// by the late jobs of lower w/p and by all the early ones, and an early job by the early
// jobs that are due later. So with a slot's starts in that order, its chain, each job's
// successors are a suffix, and one running minimum serves them all. Only the jobs within
// one job's length of their due date are tested pair by pair; their starts follow the chain.
type Chains struct {
	*Table
	jobs    []neighbour
	longest int // of the jobs, in slots

	loose []int32 // by slot: its first start that is not in the chain
	links []link  // by start
	rest  []int64 // by start: the shortest path from it, with its own cost
	from  []int32 // by start: the one before it on the shortest path to it
	// The rings hold a value for each start within one job's length of the current slot.
	mask   int32
	least  []int64 // the minimum of rest over a suffix
	pushed []entry // the best way into a suffix
	direct []entry // the best way into one start, by a tested pair

	meeting int32 // a start on the shortest path: from leads there, and rest leads on
}

// A link holds the first start of a job's suffix, and in its low bits how to use that.
type link int32

const (
	suffixOnly     link = iota // an early job
	suffixAndLoose             // a late job
	everyPair                  // one that is near its due date
	kindBits       = 2
)

func (l link) start() int32 { return int32(l >> kindBits) }
func (l link) kind() link   { return l & (1<<kindBits - 1) }

type entry struct {
	cost int64
	from int32
}

const noStart = -1

var noEntry = entry{Unreachable, noStart}

// NewChains reorders the starts of a table with one machine that works without a pause until
// the horizon. The jobs' ranks break ties, and must follow their due dates. Until the chains
// are dropped, only they may change the table. It returns nil
// for any other table, if they need more than memory bytes, or if ctx ends first.
func NewChains(ctx context.Context, t *Table, jobs []problem.Job, rank []int32, memory int64) *Chains {
	const bytesPerStart, bytesPerSlot, bytesPerRing, maxStarts = 16, 4, 40, 1 << (31 - kindBits)
	if t.Idle || t.FirstExit < t.Horizon || len(t.Sources) != 1 || t.Sources[0] != (Source{0, 1}) || t.Len() >= maxStarts {
		return nil
	}
	c := &Chains{Table: t, jobs: neighbours(jobs, rank)}
	for _, arc := range t.arcs {
		c.longest = max(c.longest, int(arc.Length))
	}
	for slot := range t.Slots() + 1 {
		for t.first[min(slot+c.longest, t.Slots())+1]-t.first[slot] > c.mask {
			c.mask = 2*c.mask + 1
		}
	}
	if bytesPerStart*int64(t.Len())+bytesPerSlot*int64(t.Slots())+bytesPerRing*int64(c.mask) > memory {
		return nil
	}
	c.loose, c.links, c.rest, c.from = make([]int32, t.Slots()+1), make([]link, t.Len()), make([]int64, t.Len()), make([]int32, t.Len()+1)
	c.least, c.pushed, c.direct = make([]int64, c.mask+1), make([]entry, c.mask+1), make([]entry, c.mask+1)
	if !c.arrange(ctx) {
		return nil
	}
	return c
}

// key returns a start's place in the order of its slot: below n if the job is late even
// before the longest other, below 2n if it is on time, and otherwise from there on.
func (c *Chains) key(slot int, arc Arc) int32 {
	n, end := int32(len(c.jobs)), slot+int(arc.Length)
	switch due := c.jobs[arc.Job].due; {
	case due >= c.Time(end):
		return n + c.jobs[arc.Job].byDue
	case due <= c.Time(end-c.longest):
		return c.jobs[arc.Job].byRatio
	}
	return 2*n + arc.Job
}

// arrange sorts each slot, from the last, and links its starts to the later slots.
func (c *Chains) arrange(ctx context.Context) bool {
	n, keys := int32(len(c.jobs)), c.from
	present, byKey := container.NewBitSet(3*int(n)), make([]Arc, 3*n)
	for slot := c.Slots(); slot >= 0; slot-- {
		if slot%slotsPerPoll == 0 && ctx.Err() != nil {
			return false
		}
		for _, arc := range c.At(slot) {
			key := c.key(slot, arc)
			present.Add(int(key))
			byKey[key] = arc
		}
		a := c.first[slot]
		c.loose[slot] = a
		for key := range present.All() {
			c.arcs[a], keys[a], c.links[a] = byKey[key], int32(key), c.link(slot, byKey[key], keys)
			if a++; int32(key) < 2*n {
				c.loose[slot] = a
			}
		}
		clear(present)
	}
	return true
}

const slotsPerPoll = 256

func (c *Chains) link(slot int, arc Arc, keys []int32) link {
	end := slot + int(arc.Length)
	after, kind := c.jobs[arc.Job].byRatio, suffixAndLoose
	switch due := c.jobs[arc.Job].due; {
	case due >= c.Time(end+c.longest):
		after, kind = int32(len(c.jobs))+c.jobs[arc.Job].byDue, suffixOnly
	case due > c.Time(end):
		return everyPair
	}
	skipped, _ := slices.BinarySearch(keys[c.first[end]:c.loose[end]], after+1)
	return link(c.first[end]+int32(skipped))<<kindBits | kind
}

// successors returns where the suffix of a start that ends at a slot begins, which is
// at loose if it is empty, and the first of the slot's starts that need a test.
func (c *Chains) successors(l link, end int) (suffix, tested int32) {
	switch l.kind() {
	case suffixOnly:
		return l.start(), c.first[end+1]
	case suffixAndLoose:
		return l.start(), c.loose[end]
	default:
		return c.loose[end], c.first[end]
	}
}
