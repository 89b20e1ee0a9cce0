package shopcost

import (
	"math"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/shopnet"
)

// foresights are taken in turn. Which suits an instance varies, and so each pass gets a fresh chance.
var foresights = []shopnet.Foresight{{Weight: 0.5, Reach: 0.3}, {Weight: 1}, {Weight: 0.3, Reach: 1}, {Weight: 1, Reach: 0.2}, {Weight: 0.3, Reach: 0.5}}

const (
	// A pass is from leastWidening to mostWidening times as wide as the one before.
	leastWidening, mostWidening = 3, 12
	// provingGain is the share of the gap from which a beam is ranked by its bounds alone, to close the rest.
	provingGain = 0.3
	// Such a pass is given up once it cannot close leastProgress of that rest. It has then met a
	// stretch of time in which no order of the jobs costs more than another, and no width would do.
	leastProgress = 0.05
)

// beamSearch widens a beam while a pass takes no more work than so many evaluations. The
// allowance grows steeply with the share of the gap that the last pass closed, since the rest may then be near.
func (s *solver) beamSearch(net *shopnet.Network, evaluations float64) {
	tuning := s.tuning
	if s.settled(net) || tuning.LeastWidth == 0 {
		return
	}
	allowance, cutoff := evaluations*net.Size(), net.Cutoff()
	beam := shopnet.Beam{Width: tuning.LeastWidth, Foresight: foresights[s.beams%len(foresights)]}
	if s.workPerWidth > 0 {
		beam.Width = max(beam.Width, int(allowance/s.workPerWidth))
	}
	net.BeamSearch(s.run.Context(), beam, s.beamBytes(), func(outcome shopnet.Outcome) shopnet.Beam {
		s.take(net, outcome)
		if s.beams++; beam.LeastRise > 0 && outcome.Rise < beam.LeastRise {
			return shopnet.Beam{}
		}
		if !net.Closed() {
			s.workPerWidth = outcome.Work / float64(beam.Width)
		}
		gain := min(1, outcome.Rise/net.Gap())
		widening := min(mostWidening, allowance/math.Pow(1-gain, tuning.BeamEagerness)/outcome.Work)
		if outcome.MemoryLimited || !(widening >= leastWidening) || s.run.Done() {
			return shopnet.Beam{}
		}
		if beam = (shopnet.Beam{Width: int(widening * float64(beam.Width))}); gain < provingGain {
			beam.Foresight = foresights[s.beams%len(foresights)]
		} else {
			beam.LeastRise = outcome.Rise + leastProgress*(net.Gap()-outcome.Rise)
		}
		return beam
	})
	if net.Cutoff() < cutoff {
		net.Fix()
	}
}

// exhaust makes one pass, as wide as memory allows.
func (s *solver) exhaust(net *shopnet.Network) {
	net.BeamSearch(s.run.Context(), shopnet.Beam{Width: math.MaxInt32}, s.beamBytes(), func(outcome shopnet.Outcome) shopnet.Beam {
		s.take(net, outcome)
		return shopnet.Beam{}
	})
}

func (s *solver) beamBytes() int64 { return budget.BeamStates.PerThread(s.run.Memory, s.rivals) }

// take offers what a pass found, polished by local search.
func (s *solver) take(net *shopnet.Network, outcome shopnet.Outcome) {
	s.run.AddNodes(outcome.States)
	if outcome.Schedule != nil && s.run.Offer(outcome.Schedule) && !net.Closed() {
		s.heuristic.polish(workPerBeamState * float64(outcome.States))
	}
	net.Cut(s.run.Cutoff())
}
