package shopclause

import (
	"slices"

	"github.com/takt-solver/takt/bnb/internal/lcg"
	"github.com/takt-solver/takt/model"
)

// addMaximum makes the cost at least each job's. Where jobs have a choice, it also bounds each
// station's load by the time between the first start and the last end that its jobs can have.
func (e *encoding) addMaximum(bound int64) {
	s, tails := e.solver, make([]int64, len(e.jobs))
	dearest := -model.Infinity
	for _, j := range slices.Backward(e.Shop.Order) {
		tails[j], dearest = e.Instance.Cost(j, 0), max(dearest, e.Instance.Cost(j, e.Horizon))
		for _, next := range e.Shop.Successors[j] {
			tails[j] = max(tails[j], next.Wait+e.jobs[next.Job].shortest+tails[next.Job])
		}
	}
	e.cost = s.NewVar(bound, dearest)
	for j, job := range e.jobs {
		s.AddLag(lcg.Lit{}, job.end, e.cost, job.offset+e.Instance.Cost(j, 0))
	}
	for _, at := range e.stations {
		machines := int64(len(at.machines))
		terms, head, tail, load := []lcg.Term{{Weight: machines, Var: e.cost.Neg()}}, model.Infinity, model.Infinity, int64(0)
		for _, m := range at.modes {
			if head, tail = min(head, s.Lower(e.jobs[m.job].start)), min(tail, tails[m.job]); m.chosen == (lcg.Lit{}) {
				load += m.length
			} else {
				terms = append(terms, lcg.Term{Weight: m.length, Var: m.chosen.Var})
			}
		}
		if len(terms) > 1 && machines < model.Infinity/(4*model.MaxTime+e.Horizon) {
			s.AddInequality(terms, -load-machines*(head+tail))
		}
	}
}

// addSum makes the cost at least the sum of the jobs' curves, which never fall.
func (e *encoding) addSum() {
	s := e.solver
	var terms []lcg.Term
	var dearest int64
	e.late = map[int]lcg.Lit{}
	for j, job := range e.jobs {
		curve := &e.Jobs[j].Curve
		if dearest += curve.At(e.Horizon); curve.Late > 0 && curve.Due < e.Horizon {
			tardiness := s.NewVar(0, e.Horizon-curve.Due)
			s.AddLag(lcg.Lit{}, job.end, tardiness, job.offset-curve.Due)
			terms = append(terms, lcg.Term{Weight: curve.Late, Var: tardiness})
		}
		if curve.Jump > 0 {
			e.late[j] = s.NewBool()
			s.AddClause(e.late[j], job.end.AtMost(curve.Due-job.offset))
			terms = append(terms, lcg.Term{Weight: curve.Jump, Var: e.late[j].Var})
		}
	}
	e.cost = s.NewVar(0, dearest)
	s.AddInequality(append(terms, lcg.Term{Weight: 1, Var: e.cost.Neg()}), 0)
}
