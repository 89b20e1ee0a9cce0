package shopprice

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
)

// A state is a partial schedule of a pool, whose jobs were placed in order of start.
type state struct {
	// spent is the reduced cost of those jobs, less the price of their time.
	spent float64
	// now is the last start, ends holds those after it in order, and left the other jobs.
	now        int32
	ends, left []int32
	// set is a hash of the jobs that were placed.
	set uint64
}

// A move places a job after a state of the layer before.
type move struct{ parent, job, start int32 }

type candidate struct {
	// estimate is the dual's value under the move, up to a constant.
	estimate float64
	move
}

type beam struct {
	*pool
	width      int
	candidates []candidate
	// worst is the estimate that a candidate has to beat.
	worst float64
	seen  map[uint64]bool
}

// A Beam configures [Relaxation.BeamSearch].
type Beam struct {
	// Guide holds the starts from [Relaxation.Guide], and Pull, a small share, how strongly
	// they attract the jobs. Optimal prices leave ties, which the beam would break blindly.
	Guide []float64
	Pull  float64
	// Work and Bytes bound the width.
	Work, Bytes int64
}

// BeamSearch returns the starts of a schedule of a pool, or nil if it finds none. It ranks partial
// schedules by the bound under the best prices. In a pool that bound is nearly exact, and local
// search is weak because a good schedule has no slack. Several may run at once, but nothing else.
func (r *Relaxation) BeamSearch(ctx context.Context, options Beam) []float64 {
	const bytesPerJob, bytesPerMachine, stateBytes = 20, 16, 400
	pool := r.newPool(&options, options.Bytes/2)
	if pool == nil {
		return nil
	}
	n, m := int64(len(r.jobs)), int64(len(r.Ready))
	width := max(1, min(options.Work/(n*(n/4+m+stateWork)), options.Bytes/2/(bytesPerJob*n+bytesPerMachine*m+stateBytes)))
	b := &beam{pool: pool, width: int(width), seen: map[uint64]bool{}}
	layer, next := []state{{}}, []state(nil)
	for j := range int32(n) {
		layer[0].left = append(layer[0].left, j)
	}
	moves := make([][]move, n)
	for depth := range moves {
		b.candidates, b.worst = b.candidates[:0], math.Inf(1)
		for i := range layer {
			b.expand(int32(i), &layer[i])
		}
		if next, moves[depth] = b.advance(layer, next); len(next) == 0 || ctx.Err() != nil {
			return nil
		}
		layer, next = next, layer
	}
	starts, i := make([]float64, n), int32(0)
	for _, all := range slices.Backward(moves) {
		starts[all[i].job], i = float64(all[i].start), all[i].parent
	}
	return starts
}

// stateWork is what selecting and building a state takes.
const stateWork = 200

// expand tries each job at the first time at which there is room for it.
func (b *beam) expand(parent int32, s *state) {
	n := int32(len(b.lengths))
	for t, tried := b.roomFrom(s.now, s.ends, 0), int32(0); tried < b.longest && t < b.starts(); {
		room := b.roomFor(t, s.ends)
		if room > tried {
			// No other job can start before then, and this one has not ended.
			then := min(b.roomFrom(t, s.ends, 1), t+b.shortest, b.starts()-1)
			own, ahead := b.own[t*n:][:n], b.ahead[then*n:][:n]
			base := s.spent - b.worth[then] - b.paid[then] + b.paid[t]
			for _, end := range s.ends {
				base += b.paid[max(end, then)] - b.paid[then]
			}
			// A job that would miss its deadline after this move must be the one to go.
			var waiting, urgent float64
			for _, j := range s.left {
				if cost := ahead[j]; cost <= math.MaxFloat32 {
					waiting += float64(cost)
				} else {
					urgent++
				}
			}
			b.offerJobs(move{parent: parent, start: t}, s.left, own, ahead, base+waiting, urgent, tried, room)
			tried = room
		}
		t = b.roomFrom(t+room, s.ends, 0)
	}
}

// offerJobs makes candidates of the jobs that are longer than tried and fit the room.
func (b *beam) offerJobs(m move, jobs []int32, own, ahead []float32, base, urgent float64, tried, room int32) {
	slack := float32(b.worst - base)
	for _, j := range jobs {
		change := own[j] - ahead[j]
		if urgent > 0 {
			if change = own[j]; urgent > 1 || ahead[j] <= math.MaxFloat32 {
				continue
			}
		}
		if change < slack && b.lengths[j] > tried && b.lengths[j] <= room {
			m.job = j
			if b.candidates = append(b.candidates, candidate{base + float64(change), m}); len(b.candidates) == 2*surplus*b.width {
				b.sort()
				b.candidates = b.candidates[:surplus*b.width]
				b.worst = b.candidates[len(b.candidates)-1].estimate
				slack = float32(b.worst - base)
			}
		}
	}
}

// surplus is how many candidates are kept for each state, since many turn out to be the same.
const surplus = 2

func (b *beam) sort() {
	slices.SortFunc(b.candidates, func(x, y candidate) int { return cmp.Compare(x.estimate, y.estimate) })
}

// advance builds the states of the best distinct candidates, in the storage of an earlier layer.
func (b *beam) advance(layer, next []state) ([]state, []move) {
	b.sort()
	clear(b.seen)
	moves := make([]move, 0, min(b.width, len(b.candidates)))
	next = container.Resize(next, b.width)
	for _, c := range b.candidates {
		parent, child, end := &layer[c.parent], &next[len(moves)], c.start+b.lengths[c.job]
		ended, _ := slices.BinarySearch(parent.ends, c.start+1)
		child.set, child.ends = parent.set+scramble(-1-c.job), append(child.ends[:0], parent.ends[ended:]...)
		place, _ := slices.BinarySearch(child.ends, end)
		child.ends = slices.Insert(child.ends, place, end)
		key := child.set
		for _, end := range child.ends {
			key += scramble(end)
		}
		if b.seen[key] {
			continue
		}
		b.seen[key] = true
		i, _ := slices.BinarySearch(parent.left, c.job)
		child.left = append(append(child.left[:0], parent.left[:i]...), parent.left[i+1:]...)
		child.now = c.start
		child.spent = parent.spent + float64(b.own[int(c.start)*len(b.lengths)+int(c.job)]) - b.paid[end] + b.paid[c.start]
		if moves = append(moves, c.move); len(moves) == b.width {
			break
		}
	}
	return next[:len(moves)], moves
}

// scramble is the mixing step of SplitMix64, shortened.
func scramble(v int32) uint64 {
	x := uint64(v) * 0x9e3779b97f4a7c15
	return (x ^ x>>29) * 0xbf58476d1ce4e5b9
}
