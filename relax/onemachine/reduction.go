package onemachine

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// Linear is the bound of Potts and Van Wassenhove (1985). It replaces each job's
// tardiness by a line below it, with the best slopes for which a given good
// sequence obeys Smith's rule. That sequence is the incumbent's, the parent's or
// a heuristic's; given it, the bound takes O(n log n) time.
var Linear relax.Relaxation = relax.Func{
	Name:    "linear",
	Doc:     "tardiness reduced to weighted completion time, solved by Smith's rule",
	Source:  "Abdul-Razaq 1987, 6.4.1",
	Fits:    hasTardiness,
	Compute: linear,
}

// Exponential is like [Linear], with curves v·(e^(α(C−d)) − 1) for the lines and
// Rothkopf's rule for Smith's. It searches for α at the root, and at a node tries
// the parent's value and its two neighbours.
var Exponential relax.Relaxation = relax.Func{
	Name:    "exponential",
	Doc:     "tardiness reduced to an exponential of completion time, solved by Rothkopf's rule",
	Source:  "Abdul-Razaq 1987, 6.4.2",
	Fits:    hasTardiness,
	Compute: exponential,
}

// A chainLP is Algorithm LP of section 6.4.3. Fed one term at a time, it
// maximises Σ gain·z subject to z falling along the chain and 0 ≤ z ≤ limit.
type chainLP struct {
	level            float64 // the least limit so far
	pending, spread  float64 // the sum, and the sum of absolute values, of the gains not yet taken
	value, magnitude float64
	terms            int
}

func newChainLP(fixed int64) chainLP {
	return chainLP{level: math.Inf(1), value: float64(fixed), magnitude: float64(fixed)}
}

func (lp *chainLP) add(gain, limit float64) {
	if limit < lp.level {
		lp.level = limit
	}
	lp.terms++
	lp.pending += gain
	lp.spread += math.Abs(gain)
	if lp.pending > 0 {
		lp.value += lp.pending * lp.level
		lp.magnitude += lp.spread * lp.level
		lp.pending, lp.spread = 0, 0
	}
}

// bound counts as cut short if ctx has ended, as the sequence behind it may be a hurried one.
func (lp *chainLP) bound(ctx context.Context, warm any) relax.Bound {
	bound := relax.Rounded(status(ctx.Err() == nil), lp.value, lp.magnitude*(1+float64(lp.terms)/50_000))
	bound.Warm = warm
	return bound
}

// contenders drops from a sequence the jobs that cost nothing when they are
// last (Elmaghraby's lemma). It returns the rest and a time after all their ends
// and due dates. A few passes find nearly all such jobs, and any may stay.
func (t *relaxed) contenders(sequence []int) (rest []int, horizon int64) {
	work := t.Work
	for pass, shrunk := 0, true; shrunk && pass < 8; pass++ {
		kept := len(sequence)
		horizon = 0
		for i := len(sequence) - 1; i >= 0; i-- {
			if job := t.Jobs[sequence[i]]; job.Weight == 0 || job.Due >= work {
				work -= job.Length
			} else {
				kept--
				sequence[kept], horizon = sequence[i], max(horizon, job.Due+1)
			}
		}
		sequence, shrunk = sequence[kept:], kept > 0
	}
	return sequence, max(horizon, work)
}

func linear(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
	t := relaxed{tardiness.Relax(inst)}
	parent, _ := hint.Warm.(ranking)
	sequence, ranks := t.guide(ctx, hint, parent)
	sequence, _ = t.contenders(sequence)
	lp := newChainLP(t.Fixed)
	var end int64
	for _, j := range sequence {
		job := t.Jobs[j]
		end += job.Length
		lp.add(float64(end-job.Due)*float64(job.Length), float64(job.Weight)/float64(job.Length))
	}
	return lp.bound(ctx, ranks), nil
}

// A curvature is the warm start of [Exponential].
type curvature struct {
	ranks ranking
	// exponent is log₂(α·horizon), which carries over between sizes of problem as α does not.
	exponent float64
}

// Outside these exponents the curves are as good as lines, or as good as zero.
const leastExponent, greatestExponent = -10, 10

func exponential(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
	t := relaxed{tardiness.Relax(inst)}
	parent, warm := hint.Warm.(curvature)
	sequence, ranks := t.guide(ctx, hint, parent.ranks)
	sequence, horizon := t.contenders(sequence)
	best, bestExponent := chainLP{value: -1}, 0.0
	try := func(exponent float64) {
		if best.value >= 0 && (prunes(hint, best.value) || ctx.Err() != nil) {
			return
		}
		exponent = max(leastExponent, min(exponent, greatestExponent))
		if lp := t.exponentialLP(sequence, horizon, math.Exp2(exponent)/float64(horizon)); lp.value > best.value {
			best, bestExponent = lp, exponent
		}
	}
	refine := func(step float64) {
		centre := bestExponent
		try(centre - step)
		try(centre + step)
	}
	try(parent.exponent)
	if warm && hint.Prune {
		refine(1)
	} else { // the bound has flat stretches and several peaks, which mislead a golden section search
		for exponent := leastExponent; exponent <= greatestExponent; exponent++ {
			try(float64(exponent))
		}
		for step := 0.5; step > 0.001; step /= 2 {
			refine(step)
		}
	}
	return best.bound(ctx, curvature{ranks, bestExponent}), nil
}

// exponentialLP measures every exponent back from the horizon, so that none is
// positive: the printed form overflows once α·horizon nears 710.
func (t *relaxed) exponentialLP(sequence []int, horizon int64, alpha float64) chainLP {
	rise := func(span int64) float64 { return -math.Expm1(-alpha * float64(span)) }
	lp := newChainLP(t.Fixed)
	var end int64
	for _, j := range sequence {
		job := t.Jobs[j]
		end += job.Length
		share := rise(job.Length)
		early, late := min(end, job.Due), max(end, job.Due)
		gain := math.Exp(alpha*float64(late-horizon)) * rise(late-early) * share
		if end < job.Due {
			gain = -gain
		}
		lp.add(gain, float64(job.Weight)*float64(horizon-job.Due)/(rise(horizon-job.Due)*share))
	}
	return lp
}
