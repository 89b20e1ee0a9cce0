package shopprice

import "github.com/takt-solver/takt/internal/safe"

// coveredRoundings is how many roundings in a row [safe.Ceil] allows for.
const coveredRoundings = 90_000

// provenBy returns the bound that the dual's value under the present prices proves.
// The magnitude is the sum of the absolute values of its terms, with [pricer.magnitude] for each job.
func (p *pricer) provenBy(value, magnitude float64) int64 {
	return safe.Ceil(value, magnitude*max(1, float64(p.roundings())/coveredRoundings))
}

// roundings bounds the error of the dual's value under the present prices, in units of 2⁻⁵³ of its magnitude.
// Taking a minimum is exact, so only the errors along one optimal solution count.
//
// A scan carries its price from run to run. Let P be the highest price of a unit of time, L the
// length with the set-up, and M ≥ P·L the job's magnitude. A run is at most L long, unless it lies
// within one interval, and then its slope is exactly 0. So the slope and its product lose at most
// 4 units of M, and the four additions one each. The first price loses one for each interval and
// each resource. In a tree the steps of up to [maxTree] predecessors cut the runs, which may then
// number millions. In a family a job's error counts three times: for the option that is dropped
// as dominated, for the one that dominates it, and for that one again in the sum.
//
// A batch's idle time loses two units for each interval. Capacities and the refund are sums over the
// machines, or over a resource's changes. The dual's own sum is compensated.
func (p *pricer) roundings() int {
	const perRun, inFamily, inTreeSums, others = 8, 3, 4 * maxTree, 100
	changes := 0
	for _, r := range p.resources {
		changes = max(changes, len(r.Changes))
	}
	inScan := perRun*p.mostRuns + p.count() + len(p.resources)
	return inFamily*inScan + 2*p.count() + len(p.Ready) + changes + inTreeSums + others
}
