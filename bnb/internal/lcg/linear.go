package lcg

// A Term is a positive weight times a variable.
type Term struct {
	Weight int64
	Var    Var
}

type inequality struct {
	terms []Term
	// first holds each variable's lower bound when the inequality was added.
	first []int64
	limit int64
	index int32
}

// AddInequality requires that terms of different variables sum to at most the limit. No such sum may overflow.
func (s *Solver) AddInequality(terms []Term, limit int64) {
	s.backtrack(0)
	q := &inequality{terms: terms, limit: limit, index: int32(len(s.propagators))}
	var reads []Var
	for _, term := range terms {
		q.first, reads = append(q.first, s.lower[term.Var]), append(reads, term.Var)
	}
	s.addPropagator(q, reads...)
}

func (q *inequality) propagate(s *Solver) bool {
	s.Work += 2 * int64(len(q.terms))
	slack := q.limit
	for _, term := range q.terms {
		slack -= term.Weight * s.lower[term.Var]
	}
	if slack < 0 {
		s.conflict = q.explain(s, s.conflict[:0], Lit{}, int32(len(s.trail)))
		return false
	}
	for _, term := range q.terms {
		if lower := s.lower[term.Var]; term.Weight*(s.upper(term.Var)-lower) > slack {
			s.infer(term.Var.AtMost(lower+slack/term.Weight), reason{kind: byInequality, index: q.index})
		}
	}
	return true
}

// explain appends lower bounds from before an event that break the inequality together with the
// given one. What they exceed the limit by goes to dropping some of them, and weakening the rest.
func (q *inequality) explain(s *Solver, lits []Lit, given Lit, at int32) []Lit {
	s.Work += 8 * int64(len(q.terms))
	excess, kept := -q.limit-1, int64(0)
	for _, term := range q.terms {
		if term.Var == given.Var {
			excess += term.Weight * given.Bound
		} else {
			excess += term.Weight * s.lowerBefore(term.Var, at)
		}
	}
	s.weights = s.weights[:0]
	for i, term := range q.terms {
		lower := s.lowerBefore(term.Var, at)
		switch part := term.Weight * (lower - q.first[i]); {
		case term.Var == given.Var:
		case part <= excess:
			excess -= part
		default:
			lits, s.weights, kept = append(lits, term.Var.AtLeast(lower)), append(s.weights, term.Weight), kept+1
		}
	}
	for i, weight := range s.weights {
		less := excess / (kept - int64(i)) / weight
		lits[len(lits)-len(s.weights)+i].Bound -= less
		excess -= less * weight
	}
	return lits
}
