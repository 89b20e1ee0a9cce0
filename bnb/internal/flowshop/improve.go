package flowshop

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	bounds "github.com/takt-solver/takt/relax/flowshop"
)

// Improve runs the heuristics of [Solve] alone, until they stall or meet the root bounds.
func Improve(run *search.Run) {
	s := newShop(run)
	s.start()
	s.improveUntilStalled()
}

// start finds the first schedules and bounds, the quick ones first.
func (s *shop) start() {
	order := classic.Johnson(s.run.Instance)
	s.offer(sideA, order)
	s.raise(bounds.MachineA, bounds.Johnson)
	s.alternate(sideA, order)
	for side := 0; side < 2 && !s.run.Done(); side++ {
		tail := func(j int) int64 { return s.jobs[j].transport + s.jobs[j].length[1-side] }
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(tail(j), tail(i)) })
		s.alternate(side, order)
	}
	s.improve(s.stream(), 0, 0)
	s.raise(bounds.Lagrange)
}

func (s *shop) raise(relaxations ...relax.Relaxation) {
	for _, r := range relaxations {
		if s.run.Done() {
			return
		}
		bound, err := r.Bound(s.run.Context(), s.run.Instance, relax.Hint{Cutoff: model.Some(s.run.Cutoff()), Prune: true})
		if err != nil {
			s.run.Fail(err)
			return
		}
		s.run.Raise(bound.Safe)
	}
}

// stream returns the run's next source of random numbers.
func (s *shop) stream() *rand.Rand { return rand.New(rand.NewPCG(s.run.Seed, s.streams.Add(1))) }

// Annealing makes movesPerNode moves in about the time of a node of the search.
const movesPerNode, leastMoves, mostMoves = 16, 500, 1 << 28

// improve makes one round of the heuristics, for about as long as effort nodes of the search take.
func (s *shop) improve(random *rand.Rand, round int, effort int64) {
	n := int64(len(s.jobs))
	if n < 2 || s.run.Done() {
		return
	}
	s.alternate(round%2, random.Perm(len(s.jobs)))
	s.anneal(random, int(min(movesPerNode*effort+leastMoves, mostMoves)))
	if width := effort / (2 * n * s.nodeCost()); width > 0 && s.searchable() {
		s.descend(beamPolicies[round%len(beamPolicies)], int(min(width, int64(s.widestBeam()))))
	}
}

func (s *shop) improveUntilStalled() {
	// The effort doubles from round to round. Beyond manyJobs its ceiling falls, as each unit takes longer.
	const patience, firstEffort, lastEffort, manyJobs = 5, 1 << 7, 1 << 14, 128
	for round, stalled := 0, 0; stalled < patience && !s.run.Done(); round++ {
		before := s.run.Cutoff()
		effort := min(int64(firstEffort)<<min(round, 32), lastEffort, max(firstEffort, lastEffort*manyJobs/int64(len(s.jobs))))
		budget.OnEach(s.run.Threads, func(thread int) { s.improve(s.stream(), round+thread, effort) })
		stalled++
		if s.run.Cutoff() <= before-s.stepSize() {
			stalled = 0
		}
	}
}
