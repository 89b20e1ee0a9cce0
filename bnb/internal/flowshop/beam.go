package flowshop

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/internal/budget"
)

// beamPolicies take turns from one round to the next.
var beamPolicies = [...]policy{anyEnd, atStart, atFinish}

// descend runs beam searches at targets below the incumbent, further below after
// each success, until one fails just below it.
func (s *shop) descend(ends policy, width int) {
	for drop := int64(1); drop > 0 && !s.run.Done(); {
		target := max(s.run.Bound(), s.run.Cutoff()-drop*s.stepSize())
		s.beam(target, ends, width)
		if s.run.Cutoff() <= target {
			drop *= 2
		} else {
			drop /= 4
		}
	}
}

// stepsPerLength makes the heuristics indifferent to the unit of time.
const stepsPerLength = 256

// stepSize is the least change of the makespan that a heuristic goes after.
func (s *shop) stepSize() int64 { return int64(max(1, s.meanLength/stepsPerLength)) }

// beam looks for a schedule within the target, keeping at each depth only the
// given number of nodes with the most slack.
func (s *shop) beam(target int64, ends policy, width int) {
	root := s.begin(target)
	if root == nil {
		return
	}
	space := s.newEndsSpace(target, ends, newDominanceTable(len(s.jobs), budget.FlowShopBeamDominance.PerThread(s.run.Memory, s.run.Threads)))
	defer space.report()
	var next []move
	for level := []move{{from: root, place: -1}}; len(level) > 0; level, next = next, level[:0] {
		for i, m := range level {
			if s.run.Cutoff() <= target || s.run.Done() {
				return
			}
			if i < width {
				next = append(next, space.visit(m)...)
			}
			space.Release(m)
		}
		slices.SortFunc(next, func(x, y move) int { return cmp.Compare(y.slack, x.slack) })
	}
}

// widestBeam keeps the moves and partial schedules of one depth, on every thread, within their share of the memory.
func (s *shop) widestBeam() int {
	const widest, bytesPerJob = 1 << 16, 400
	return int(max(1, min(widest, budget.FlowShopBeam.PerThread(s.run.Memory, s.run.Threads)/int64(bytesPerJob*len(s.jobs)))))
}
