package shopnet

import (
	"context"
	"math"
	"slices"
	"sort"
)

// A Candidate is a way to branch. Its first side makes Job run, and end by a time
// or on one class of machines; its second side has all other schedules.
type Candidate struct {
	Job int
	// ByClass tells the two kinds apart.
	ByClass bool
	// Moves holds how far each side forces the job from where the relaxed solution
	// has it: the share that must move, times the distance if it moves in time.
	Moves [2]float64

	end  int64
	lane int32
}

// leastShare is the part of a job that must lie on each side of a candidate.
const leastShare = 0.02

// Candidates returns the best of each kind for each job that the relaxed solution
// spreads. If there is none it halves the most starts that any job has, and it
// returns nil only if every job is settled.
func (n *Network) Candidates() (candidates []Candidate) {
	for j, placements := range n.placements() {
		placements = slices.DeleteFunc(placements, func(p placement) bool {
			i := n.firstEndingAfter(p.lane, p.end-1)
			return i >= n.live[p.lane].hi || n.end(&n.lanes[p.lane], n.starts.slot[i]) != p.end
		})
		if candidate, ok := n.splitInTime(j, placements); ok {
			candidates = append(candidates, candidate)
		}
		if candidate, ok := n.splitByClass(j, placements); ok {
			candidates = append(candidates, candidate)
		}
	}
	if len(candidates) > 0 {
		return candidates
	}
	most := int32(1)
	for j := range n.n {
		var count int32
		if !n.compulsory(j) {
			count++
		}
		var widest int32
		for k, lane := range n.lanesOf[j] {
			live := n.live[lane]
			if count += max(0, live.hi-live.lo); k == 0 || live.hi-live.lo > n.live[widest].hi-n.live[widest].lo {
				widest = lane
			}
		}
		if count > most {
			live := n.live[widest]
			end := n.end(&n.lanes[widest], n.starts.slot[(live.lo+live.hi-1)/2])
			most, candidates = count, []Candidate{{Job: j, ByClass: live.hi-live.lo == 1, Moves: [2]float64{1, 1}, end: end, lane: widest}}
		}
	}
	return candidates
}

func totalWeight(placements []placement) (total float64) {
	for _, p := range placements {
		total += p.weight
	}
	return total
}

func (n *Network) splitByClass(j int, placements []placement) (best Candidate, ok bool) {
	total := totalWeight(placements)
	if !n.compulsory(j) {
		total = max(1, total)
	}
	for _, lane := range n.lanesOf[j] {
		var share float64
		for _, p := range placements {
			if p.lane == lane {
				share += p.weight / total
			}
		}
		if min(share, 1-share) > leastShare && share*(1-share) > best.Moves[0]*best.Moves[1] {
			best, ok = Candidate{Job: j, ByClass: true, Moves: [2]float64{1 - share, share}, lane: lane}, true
		}
	}
	return best, ok
}

// timeWeight is what a unit of time counts for, beside a unit of cost, in the distance that a job moves.
const timeWeight = 0.02

// splitInTime cuts a job's distribution where both sides move it most. Distance is the change
// in the job's own cost, plus a little for the time: a job that moves for free rarely moves the bound.
func (n *Network) splitInTime(j int, placements []placement) (best Candidate, ok bool) {
	distance := func(from, to int64) float64 {
		return math.Abs(float64(n.Cost(j, to)-n.Cost(j, from))) + timeWeight*float64(to-from)
	}
	total := totalWeight(placements)
	var late, early, before float64 // the moves of the shares after and before the cut
	for i, after := len(placements)-1, 0.0; i > 0; i-- {
		after += placements[i].weight
		late += after * distance(placements[i-1].end, placements[i].end)
	}
	for i := 1; i < len(placements); i++ {
		from, to := placements[i-1].end, placements[i].end
		if before += placements[i-1].weight; from == to {
			continue
		}
		after, gap := total-before, distance(from, to)
		late -= after * gap
		share := max(0, min(1, (late+after*gap)/(2*after*gap)-early/(2*before*gap)))
		moves := [2]float64{late + after*gap*(1-share), early + before*gap*share}
		if min(before, after) > leastShare && moves[0]*moves[1] > best.Moves[0]*best.Moves[1] {
			end := from + int64(sort.Search(int(to-1-from), func(k int) bool { return distance(from, from+int64(k)+1) > share*gap }))
			best, ok = Candidate{Job: j, Moves: moves, end: end}, true
		}
		early += before * gap
	}
	return best, ok
}

// Side returns one side of a branching, which shares the graph of n until it is fixed.
func (n *Network) Side(c Candidate, side int) *Network {
	child := n.clone()
	if side == 0 {
		child.leave[c.Job] = math.Inf(1)
	}
	for _, lane := range n.lanesOf[c.Job] {
		switch live := &child.live[lane]; {
		case c.ByClass && (lane == c.lane) == (side == 1):
			live.hi = live.lo
		case c.ByClass:
		case side == 0:
			live.hi = n.firstEndingAfter(lane, c.end)
		default:
			live.lo = n.firstEndingAfter(lane, c.end)
		}
	}
	child.propagate()
	return child
}

// Probe improves the multipliers for a few iterations, deleting nothing, and returns
// the dual's value, at most the cutoff. That is the estimate of strong branching.
func (n *Network) Probe(ctx context.Context, iterations int) float64 {
	w := borrowWorkspace()
	defer w.giveBack()
	if n.maximise(ctx, w, iterations, func(int, float64) bool { return true }); n.Closed() {
		return float64(n.cutoff)
	}
	return min(n.value, float64(n.cutoff))
}
