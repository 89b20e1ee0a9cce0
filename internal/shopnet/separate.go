package shopnet

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/model"
)

// Separation limits. The bundle method takes O(k²) time a step for k multipliers.
const (
	maxRows      = 500
	rowsPerRound = 60
	// leastViolation is in units of one job, or of a resource's greatest need.
	leastViolation = 0.03
)

type candidateRow struct {
	row
	violation float64
}

// Separate drops the rows that have no price, adds those of precedence and resources
// that the relaxed solution breaks most, and returns how many it added.
func (n *Network) Separate() int {
	if !n.linked || n.pool != nil {
		return 0
	}
	placements := n.placements()
	var found []candidateRow
	for j := range n.n {
		for _, before := range n.Instance.Jobs[j].After {
			found = n.violated(found, placements, precedenceTerms(j, before), &model.Resource{}, 1)
		}
	}
	for r := range n.Instance.Resources {
		terms, unit := n.resourceTerms(r)
		found = n.violated(found, placements, terms, &n.Instance.Resources[r], unit)
	}
	if len(found) == 0 {
		return 0
	}
	rows, multipliers := []row(nil), n.multipliers[:n.n:n.n]
	for i, mu := range n.multipliers[n.n:] {
		if mu > 1e-6 {
			rows, multipliers = append(rows, n.rows[i]), append(multipliers, mu)
		}
	}
	slices.SortStableFunc(found, func(a, b candidateRow) int { return cmp.Compare(b.violation, a.violation) })
	found = found[:max(0, min(len(found), rowsPerRound, maxRows-len(rows)))]
	for _, c := range found {
		rows, multipliers = append(rows, c.row), append(multipliers, 0)
	}
	n.rows, n.multipliers = rows, multipliers
	return len(found)
}

// violated appends a row for each stretch of time in which the terms exceed the
// capacity, cut to the part around its peak where they do so by half as much.
func (n *Network) violated(found []candidateRow, placements [][]placement, terms []term, resource *model.Resource, unit float64) []candidateRow {
	type level struct {
		from  int64
		value float64
	}
	var events []level
	for _, t := range terms {
		for _, p := range placements[t.job] {
			events = append(events, level{t.time(p.start, p.end), t.weight * p.weight})
		}
	}
	for _, change := range resource.Changes {
		events = append(events, level{from: change.From})
	}
	slices.SortStableFunc(events, func(a, b level) int { return cmp.Compare(a.from, b.from) })
	var excess []level
	var sum float64
	for i, event := range events {
		if sum += event.value; i+1 == len(events) || events[i+1].from > event.from {
			excess = append(excess, level{event.from, sum - float64(resource.CapacityAt(event.from))/unit})
		}
	}
	if len(excess) > 0 { // a job that runs without its predecessor breaks their row for ever
		excess = append(excess, level{from: max(n.horizon, excess[len(excess)-1].from) + 1})
	}
	for i := 0; i < len(excess); i++ {
		peak := i
		for ; excess[i].value > leastViolation; i++ {
			if excess[i].value > excess[peak].value {
				peak = i
			}
		}
		if i == peak {
			continue
		}
		capacity := resource.CapacityAt(excess[peak].from)
		near := func(k int) bool {
			return k >= 0 && excess[k].value > excess[peak].value/2 && resource.CapacityAt(excess[k].from) == capacity
		}
		lo, hi := peak, peak+1
		for near(lo - 1) {
			lo--
		}
		for near(hi) {
			hi++
		}
		r := row{excess[lo].from, excess[hi].from, terms, float64(capacity) / unit}
		found, i = append(found, candidateRow{r, excess[peak].value * float64(r.to-r.from)}), max(i, hi-1)
	}
	return found
}

// propagate narrows the lanes by precedence: a job starts after the earliest end of
// each predecessor, and if it must run, so must they, before its latest start.
func (n *Network) propagate() {
	if n.ancestors == nil {
		return
	}
	for _, j := range n.Shop.Order {
		for _, before := range n.Instance.Jobs[j].After {
			earliest := model.Infinity
			for _, lane := range n.lanesOf[before.Job] {
				if live := n.live[lane]; !live.empty() {
					earliest = min(earliest, n.end(&n.lanes[lane], n.starts.slot[live.lo])+before.Wait)
				}
			}
			for _, lane := range n.lanesOf[j] {
				n.live[lane].lo = n.firstFrom(lane, n.slotFrom(&n.classes[n.lanes[lane].class], earliest))
			}
		}
	}
	for _, j := range slices.Backward(n.Shop.Order) {
		latest := int64(-1)
		for _, lane := range n.lanesOf[j] {
			if live := n.live[lane]; !live.empty() {
				latest = max(latest, n.classes[n.lanes[lane].class].clock[n.starts.slot[live.hi-1]])
			}
		}
		for i := 0; i < len(n.Instance.Jobs[j].After) && n.compulsory(j); i++ {
			before := n.Instance.Jobs[j].After[i]
			n.leave[before.Job] = n.leave[j]
			for _, lane := range n.lanesOf[before.Job] {
				n.live[lane].hi = n.firstEndingAfter(lane, latest-before.Wait)
			}
		}
	}
}
