package lcg

import (
	"cmp"
	"slices"
)

type clauses struct {
	all     []clause
	watches [][]watch // by the Var whose rise makes the watched literal false
	// learnt counts the clauses that may be forgotten, and literals theirs.
	learnt, maxLearnt int
	literals, bytes   int64
}

// A clause watches its first two literals. If it is a reason, it has inferred the first.
type clause struct {
	lits []Lit
	// levels counts the decision levels among its literals when it was learnt; zero if it was given.
	levels int32
	// used is the value of the solver's clock when it last explained something.
	used int64
}

type watch struct {
	clause int32
	// The clause is true if blocker is at least blockerBound.
	blocker             Var
	blockerBound, falls int64
}

// AddClause requires that one of the literals holds.
func (s *Solver) AddClause(lits ...Lit) {
	s.backtrack(0)
	if slices.ContainsFunc(lits, s.Holds) {
		return
	}
	switch lits = slices.DeleteFunc(slices.Clone(lits), s.fails); len(lits) {
	case 0:
		s.infeasible = true
	case 1:
		s.infer(lits[0], reason{})
	default:
		s.attach(clause{lits: lits})
	}
}

func (s *Solver) attach(c clause) int32 {
	index := int32(len(s.all))
	s.all = append(s.all, c)
	s.watch(index, c.lits[0], c.lits[1])
	s.watch(index, c.lits[1], c.lits[0])
	if c.levels > 0 {
		s.learnt, s.literals = s.learnt+1, s.literals+int64(len(c.lits))
	}
	return index
}

func (s *Solver) watch(index int32, l, blocker Lit) {
	not := l.Not()
	s.watches[not.Var] = append(s.watches[not.Var], watch{index, blocker.Var, blocker.Bound, not.Bound})
}

// propagateClauses visits those that watch a literal which the rise of v has made false. No clause has a Var twice.
func (s *Solver) propagateClauses(v Var) bool {
	watches, lower := s.watches[v], s.lower
	s.Work += int64(len(watches))
	for i := 0; i < len(watches); i++ {
		w := &watches[i]
		if w.falls > lower[v] || lower[w.blocker] >= w.blockerBound {
			continue
		}
		lits := s.all[w.clause].lits
		if lits[0].Var == v.Neg() {
			lits[0], lits[1] = lits[1], lits[0]
		}
		if w.blocker, w.blockerBound = lits[0].Var, lits[0].Bound; s.Holds(lits[0]) {
			continue
		}
		k := 2
		for k < len(lits) && s.fails(lits[k]) {
			k++
		}
		if s.Work += int64(10 + k); k < len(lits) {
			lits[1], lits[k] = lits[k], lits[1]
			s.watch(w.clause, lits[1], lits[0])
			*w, watches, i = watches[len(watches)-1], watches[:len(watches)-1], i-1
			s.watches[v] = watches
		} else if !s.infer(lits[0], reason{kind: byClause, index: w.clause}) {
			return false
		}
	}
	return true
}

// The solver keeps up to firstMaxLearnt clauses at first, and moreLearnt more after each time that it forgets some.
// Those of at most gluedLevels go last (Audemard and Simon 2009).
const firstMaxLearnt, moreLearnt, gluedLevels = 2000, 100, 3

// literalBytes allows for a literal and its part of a clause's header and watches.
const literalBytes = 32

// forget drops the half of the learnt clauses that has been of least use, once there are too many. No decision may be in force.
func (s *Solver) forget() {
	if s.learnt < s.maxLearnt && s.literals*literalBytes < s.bytes/2 {
		return
	}
	all := s.all
	rank := func(c clause) int32 { return min(c.levels, 1) + min(c.levels/(gluedLevels+1), 1) }
	slices.SortStableFunc(all, func(a, b clause) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(b.used, a.used)) })
	kept := len(all) - (s.learnt+1)/2
	clear(all[kept:])
	s.all, s.learnt, s.literals, s.maxLearnt = all[:0], 0, 0, s.maxLearnt+moreLearnt
	for v := range s.watches {
		s.watches[v] = s.watches[v][:0]
	}
	for _, c := range all[:kept] {
		// After propagation a clause is true or has two open literals.
		if !slices.ContainsFunc(c.lits, s.Holds) {
			c.lits = slices.DeleteFunc(c.lits, s.fails)
			s.attach(c)
		}
	}
	s.Work += 50 * int64(len(all))
}
