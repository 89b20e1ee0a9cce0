package certify

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/proofcheck"
	"github.com/takt-solver/takt/model"
)

// A visit is a job's place in one of the relaxed solutions of a mix, with that solution's weight.
type visit struct {
	model.Task
	solution int
	weight   float64
}

// A candidate is a branching. Its spread is the geometric mean of how far the two sides move the job from where the mix has it.
type candidate struct {
	step   proofcheck.Step
	job    int
	spread float64
}

// keep returns the solutions that lie on the first side of the branching, or on the second.
func (c candidate) keep(solutions []solution, first bool) []solution {
	strays := func(task model.Task) bool {
		meets := task.End <= c.step.Args[1]
		if c.step.Rule == proofcheck.Assign {
			meets = int64(task.Machine+1) == c.step.Args[1]
		}
		return task.Job == c.job && meets != first
	}
	return slices.DeleteFunc(slices.Clone(solutions), func(s solution) bool {
		return slices.ContainsFunc(s.Tasks, strays) || (first && slices.Contains(s.Rejected, c.job))
	})
}

type mean struct{ sum, count float64 }

// byJob returns the visits of each job, by their ends.
func (a *attempt) byJob(n *node) [][]visit {
	visits := make([][]visit, len(a.inst.Jobs))
	for _, v := range n.mix {
		visits[v.Job] = append(visits[v.Job], v)
	}
	for j := range visits {
		slices.SortFunc(visits[j], func(x, y visit) int { return cmp.Compare(x.End, y.End) })
	}
	return visits
}

// mostViolated returns the jobs that the mix's solutions most often repeat.
func (a *attempt) mostViolated(n *node) (jobs []int64) {
	repeats, seen := make([]float64, len(a.inst.Jobs)), make([]int, len(a.inst.Jobs))
	for _, v := range n.mix {
		if seen[v.Job] == v.solution+1 {
			repeats[v.Job] += v.weight
		}
		seen[v.Job] = v.solution + 1
	}
	order := container.Identity(len(repeats))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(repeats[j], repeats[i]) })
	for _, j := range order[:min(len(order), a.Tuning.RememberAtOnce)] {
		if repeats[j] > 0 {
			jobs = append(jobs, int64(j+1))
		}
	}
	return jobs
}

const (
	// timeWeight is what a unit of time counts for in a distance, beside a unit of cost.
	timeWeight = 0.01
	// leastWeight is the share of a job that each side of a branching must cut off.
	leastWeight = 0.02
)

// distance is how far a job moves between two ends. One that moves for free rarely moves the bound.
func (a *attempt) distance(job int, from, to int64) float64 {
	distance := timeWeight * math.Abs(float64(to-from))
	if !a.feasibility {
		distance += math.Abs(float64(a.inst.Cost(job, to) - a.inst.Cost(job, from)))
	}
	return distance
}

// candidates returns the best branchings on each job that the mix spreads over time, over classes, or between running and not.
func (a *attempt) candidates(n *node) (all []candidate) {
	for j, visits := range a.byJob(n) {
		best, total, byMachine := candidate{job: j}, 0.0, map[int]float64{}
		consider := func(rule proofcheck.Rule, arg int64, spread float64) {
			if spread > best.spread {
				best.step, best.spread = proofcheck.Step{Rule: rule, Args: []int64{int64(j + 1), arg}}, spread
			}
		}
		for _, v := range visits {
			total, byMachine[v.Machine] = total+v.weight, byMachine[v.Machine]+v.weight
		}
		before := 0.0
		for i, v := range visits {
			if min(before, total-before) > leastWeight && v.End > visits[i-1].End {
				for _, share := range []float64{0, 0.25, 0.5, 0.75, 1} {
					t := visits[i-1].End + int64(share*float64(v.End-1-visits[i-1].End))
					consider(proofcheck.Branch, t, a.spreadAround(visits, t))
				}
			}
			before += v.weight
			if own := byMachine[v.Machine]; min(own, total-own) > leastWeight {
				consider(proofcheck.Assign, int64(v.Machine+1), math.Sqrt(own*(total-own))*a.distance(j, v.Start, v.End))
			}
			if i+1 == len(visits) && n.skipped.Has(j) && min(total, 1-total) > leastWeight {
				consider(proofcheck.Branch, v.End, math.Sqrt(total*(1-total))*a.distance(j, v.Start, v.End))
			}
		}
		if best.spread > 0 {
			all = append(all, best)
		}
	}
	return all
}

func (a *attempt) spreadAround(visits []visit, t int64) float64 {
	var early, late float64
	for _, v := range visits {
		if v.End <= t {
			early += v.weight * a.distance(v.Job, v.End, t+1)
		} else {
			late += v.weight * a.distance(v.Job, t, v.End)
		}
	}
	return math.Sqrt(early * late)
}

// sortByPayoff puts first the candidates from which earlier probes let one expect the most.
func (a *attempt) sortByPayoff(candidates []candidate) {
	var all mean
	for _, payoff := range a.payoff {
		all.sum, all.count = all.sum+payoff.sum, all.count+payoff.count
	}
	usual := 1.0
	if all.sum > 0 {
		usual = all.sum / all.count
	}
	expected := func(c candidate) float64 {
		return c.spread * (a.payoff[c.job].sum + usual) / (a.payoff[c.job].count + 1)
	}
	slices.SortStableFunc(candidates, func(x, y candidate) int { return cmp.Compare(expected(y), expected(x)) })
}

// edgesPerByte is about how many edges a shortest path relaxes while the dynamic programme fills a byte.
const edgesPerByte = 1

// branch refutes a node by the branching whose sides gain most in a few iterations, by the product rule.
func (a *attempt) branch(n *node) error {
	a.branched = true
	candidates := a.candidates(n)
	a.sortByPayoff(candidates)
	var best []*ascent
	var step proofcheck.Step
	gap, score, probes := a.target-1-n.value, -1.0, 0
	for _, c := range candidates {
		sides, err := n.Apply(a.ctx, c.step, a.free(n))
		if err != nil {
			return err
		}
		if sides[1].Size() == n.Size() || (sides[0].Size() == n.Size() && !n.skipped.Has(c.job)) { // the mix is older than the last fixing
			continue
		}
		probed, product := make([]*ascent, len(sides)), 1.0
		for i, side := range sides {
			probed[i] = a.climb(&node{Case: side, known: c.keep(n.known, i == 0)}, a.Tuning.Probe, false)
			const leastGain = 1e-3 // so that the other side still tells candidates apart
			product *= max(min(probed[i].node.value-n.value, gap), leastGain*gap)
		}
		gain := math.Sqrt(product)
		a.payoff[c.job].sum += gain / c.spread
		a.payoff[c.job].count++
		if gain > score {
			best, step, score = probed, c.step, gain
		}
		if probes++; probes >= a.Tuning.MostProbes || gain >= gap/2 || (probes >= a.Tuning.FewestProbes && float64(probes)*score >= a.Tuning.EnoughGain*gap) {
			break
		}
	}
	if best != nil && score < a.Tuning.PlateauShare*gap && a.spent >= a.plateauBytes*edgesPerByte {
		// The node is on a plateau of equally good orders, which branching doubles and the dynamic programme merges.
		switch err := a.enumerate(n, a.plateauBytes); {
		case err == nil:
			return a.refute(n, a.Tuning.Node)
		case !errors.Is(err, proofcheck.ErrMemory):
			return err
		}
		a.spent, a.plateauBytes = 0, min(2*a.plateauBytes, a.Memory)
	}
	if best == nil {
		if err := a.enumerate(n, math.MaxInt64); err != nil {
			return err
		}
		return a.refute(n, a.Tuning.Node)
	}
	a.proof.Steps = append(append(a.proof.Steps, n.steps...), step)
	*n = node{}
	for i, side := range best {
		var waiting int64
		if i == 0 {
			waiting = best[1].node.Bytes()
		}
		a.held += waiting
		if side.commit(); side.err != nil {
			return side.err
		}
		if err := a.refute(side.node, a.Tuning.Node); err != nil {
			return err
		}
		a.held, best[i] = a.held-waiting, nil
	}
	return nil
}
