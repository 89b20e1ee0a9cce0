package shoplocal

import (
	"slices"

	"github.com/takt-solver/takt/model"
)

// A resource is taken by its jobs in the order of the list, so its load never rises
// after the latest taking. Its state is then short: if it is exclusive, the time from which
// it is free; otherwise the latest taking, and the end and amount of each holding that
// outlasts it, the last to end first, followed by zeros.
type resource struct {
	*model.Resource
	number int
	// offset and size say where its state lies within that of the shop.
	offset, size int
	// exclusive says that its capacity is constant and holds any one job, but no two.
	exclusive bool
}

type need struct {
	*resource
	amount int64
}

// layOutResources returns each job's needs, and the size of a state whose first words are taken.
func (s *shop) layOutResources(offset int) (needs [][]need, size int) {
	resources, amounts := make([]resource, len(s.inst.Resources)), make([][]int64, len(s.inst.Resources))
	needs = make([][]need, s.count)
	for j := range s.count {
		for _, given := range s.inst.Jobs[j].Needs {
			if given.Amount > 0 && !s.jobs[j].milestone {
				needs[j] = append(needs[j], need{&resources[given.Resource], given.Amount})
				amounts[given.Resource] = append(amounts[given.Resource], given.Amount)
			}
		}
	}
	for r := range resources {
		if len(amounts[r]) == 0 {
			continue
		}
		given, least := &s.inst.Resources[r], slices.Min(amounts[r])
		most := given.Capacity
		for _, change := range given.Changes {
			most = max(most, change.Capacity)
		}
		holders := int(max(1, min(int64(len(s.machines)), int64(len(amounts[r])), most/least)))
		made := resource{Resource: given, number: r, offset: offset, size: 1 + 2*holders}
		if len(given.Changes) == 0 && most < 2*least && slices.Max(amounts[r]) <= most {
			made.exclusive, made.size = true, 1
		}
		resources[r], offset = made, offset+made.size
	}
	return needs, offset
}

// changesBy counts the changes of capacity up to and at t.
func (r *resource) changesBy(t int64) int {
	low, high := 0, len(r.Changes)
	for low < high {
		if middle := (low + high) / 2; r.Changes[middle].From <= t {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// roomAt returns the first time from t on at which the amount is free, or never.
func (n need) roomAt(state []int64, t int64) int64 {
	own := state[n.offset:][:n.size]
	if t = max(t, own[0]); n.exclusive {
		return t
	}
	for next := n.changesBy(t); ; next++ {
		room := n.Capacity - n.amount
		if next > 0 {
			room = n.Changes[next-1].Capacity - n.amount
		}
		free := t
		if room < 0 {
			free = never
		}
		for i := 1; i+1 < len(own) && own[i] > free; i += 2 {
			if room -= own[i+1]; room < 0 {
				free = own[i]
			}
		}
		if next == len(n.Changes) || free < n.Changes[next].From {
			return free
		}
		t = n.Changes[next].From
	}
}

// roomFor returns from if the amount is free from then until end, and otherwise
// a later time before which no holding that reaches so far can begin.
func (n need) roomFor(state []int64, from, end int64) int64 {
	if free := n.roomAt(state, from); free > from {
		return free
	}
	for next := n.changesBy(from); next < len(n.Changes) && n.Changes[next].From < end; next++ {
		if free := n.roomAt(state, n.Changes[next].From); free > n.Changes[next].From {
			return free
		}
	}
	return from
}

// take records a holding for which there is room.
func (n need) take(state []int64, from, end int64) {
	own := state[n.offset:][:n.size]
	if n.exclusive {
		own[0] = end
		return
	}
	own[0] = from
	amount := n.amount
	for i := 1; i+1 < len(own); i += 2 {
		if own[i] <= from {
			own[i], own[i+1] = end, amount
			clear(own[i+2:])
			return
		}
		if own[i] < end {
			own[i], own[i+1], end, amount = end, amount, own[i], own[i+1]
		}
	}
}
