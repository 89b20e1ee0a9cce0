package sumcost

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/timeindexed"
)

// Strong branching tries at least fewestTrials splits, for trialIterations a side.
// Half as much of either about doubled the time on 100 jobs. The less of the gap
// the best split closes, the larger the tree below it, and the more are tried.
const (
	fewestTrials    = 4
	mostTrials      = 32
	trialIterations = 40
	// enoughGain ends the trials once their number times the best share reaches it.
	enoughGain = 0.3
	// futileShare is the share of the gap below which a split only doubles the tree.
	futileShare = 0.02
)

type node = search.Node[*timeindexed.Network]

// A splitter branches on a job's time window. It tries the most promising splits
// briefly before choosing one, and remembers what each job's splits have gained.
type splitter struct {
	*solver
	*crew
	direction timeindexed.Direction
}

// A crew is what the splitters of one tree share.
type crew struct {
	size     int
	history  *history
	plateaus plateaus
	busy     atomic.Int64
}

// spare returns this thread and its share of those that have no node, as in a narrow tree.
func (s *splitter) spare() int { return s.size / int(s.busy.Load()) }

func (s *splitter) Release(*timeindexed.Network) {}

func (s *splitter) Bytes(net *timeindexed.Network) int64 { return net.Bytes() }

func (s *splitter) Expand(parent node, children []node) []node {
	net := parent.State
	s.run.AddNodes(1)
	s.busy.Add(1)
	defer s.busy.Add(-1)
	value := s.tighten(net, timeindexed.Effort{Patience: 30, Gain: 0.03}, nil).Value
	s.sweepNode(net, value)
	s.follow(net, int64(5*net.Size()))
	if net.Cut(s.run.Cutoff()); net.Closed() || s.run.Done() {
		return children
	}
	splits := net.Splits()
	if len(splits) == 0 { // every job has its time, so there are few states
		if s.sweep(net, timeindexed.Forward, math.MaxInt32); !net.Closed() {
			if s.run.Context().Err() == nil {
				s.run.Explain("the memory limit is too low to finish the search")
			}
			s.run.Stop()
		}
		return children
	}
	trial, share := s.choose(net, splits, value)
	if share < futileShare {
		if s.sweepPlateau(net); net.Closed() {
			return children
		}
	}
	for _, child := range trial.Branch(s.spare()) {
		if !child.Closed() {
			children = append(children, node{State: child, Bound: child.Bound()})
		}
	}
	return children
}

// sweepNode spends about as long on a sweep as tightening took, and more while
// sweeps close most of the gap above the dual's value.
func (s *splitter) sweepNode(net *timeindexed.Network, value float64) {
	for width := 200 + int(net.Size())/(20*s.n); !net.Closed() && !s.run.Done(); width *= 4 {
		gap := float64(net.Cutoff()) - value
		s.threads = s.spare()
		sweep := s.sweep(net, s.direction, width)
		if sweep.Schedule != nil {
			s.tighten(net, timeindexed.Effort{MaxIterations: 1}, nil)
		}
		if gain := (float64(sweep.Bound) - value) / gap; sweep.Cramped || !(gain >= 0.6) || float64(sweep.States) > 1e5*gain {
			return
		}
	}
}

// choose returns the trial whose two sides gain most over the dual's value, by
// their geometric mean, and that gain as a share of the gap.
func (s *splitter) choose(net *timeindexed.Network, splits []timeindexed.Split, value float64) (best timeindexed.Trial, share float64) {
	s.history.rank(splits)
	gap, tried := max(1, float64(net.Cutoff())-value), 0
	for split, trial := range net.Try(s.run.Context(), splits[:min(len(splits), mostTrials)], trialIterations, s.spare) {
		least := 1e-3 * min(gap, 1+math.Abs(value))
		gains := [2]float64{max(trial.Values[0]-value, least), max(trial.Values[1]-value, least)}
		s.history.record(split, gains)
		if score := math.Sqrt(gains[0]*gains[1]) / gap; tried == 0 || score > share {
			best, share = trial, score
		}
		if tried++; min(gains[0], gains[1]) >= gap || (tried >= fewestTrials && float64(tried)*share >= enoughGain) {
			break
		}
	}
	return best, share
}

// A history holds pseudo-costs: for each job, the gain in bound per unit of a split's move.
type history struct {
	mu           sync.Mutex
	gains, moves []float64 // by job, and last for all jobs together
}

func newHistory(n int) *history {
	return &history{gains: make([]float64, n+1), moves: make([]float64, n+1)}
}

func (h *history) record(split timeindexed.Split, gains [2]float64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, i := range [...]int{split.Job, len(h.gains) - 1} {
		h.gains[i] += math.Sqrt(gains[0] * gains[1])
		h.moves[i] += math.Sqrt(split.Moves[0] * split.Moves[1])
	}
}

// rank puts the splits that promise most first. Jobs not yet tried count as twice the average.
func (h *history) rank(splits []timeindexed.Split) {
	h.mu.Lock()
	defer h.mu.Unlock()
	all := len(h.gains) - 1
	if h.moves[all] == 0 {
		return
	}
	promise := func(split timeindexed.Split) float64 {
		rate := 2 * h.gains[all] / h.moves[all]
		if h.moves[split.Job] > 0 {
			rate = h.gains[split.Job] / h.moves[split.Job]
		}
		return rate * math.Sqrt(split.Moves[0]*split.Moves[1])
	}
	slices.SortStableFunc(splits, func(a, b timeindexed.Split) int { return cmp.Compare(promise(b), promise(a)) })
}
