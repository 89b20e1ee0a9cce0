package lcg

import "slices"

// analysis holds the state of learning one clause.
type analysis struct {
	marks  []mark // by event
	marked []int32
	// earlier lists the needed events from before the conflict's level, and strongest gives the last of them for each Var, or −1.
	earlier, strongest []int32
	reasons            []Lit
	weights            []int64
	// clock counts the clauses learnt.
	clock int64
}

// A mark says what the analysis knows of an event, and what bound it needs of it.
type mark struct {
	state  state
	needed int64
}

type state uint8

const (
	unseen state = iota
	needed
	implied
	notImplied
)

// eventOf returns the event that made a true literal so, or −1 if no decision was in force then.
func (s *Solver) eventOf(l Lit) int32 {
	at := s.latest[l.Var]
	for at >= 0 && s.trail[at].old >= l.Bound {
		at = s.trail[at].previous
	}
	if at >= 0 && s.trail[at].level == 0 {
		return -1
	}
	return at
}

// lowerBefore returns the lower bound that v had before an event.
func (s *Solver) lowerBefore(v Var, at int32) int64 {
	lower := s.lower[v]
	for i := s.latest[v]; i >= at; i = s.trail[i].previous {
		lower = s.trail[i].old
	}
	return lower
}

// explain appends literals that held before an event, which lies at that place of the trail, and imply the bound needed of it.
func (s *Solver) explain(lits []Lit, e *event, at int32, needed int64) []Lit {
	s.Work += 12
	switch e.kind {
	case byClause:
		c := &s.all[e.index]
		c.used, s.Work = s.clock, s.Work+3*int64(len(c.lits))
		for _, l := range c.lits {
			if l.Var != e.Var {
				lits = append(lits, l.Not())
			}
		}
		return lits
	case byLag:
		return s.explainLag(lits, e, needed)
	case byBrokenLag:
		return s.explainBrokenLag(lits, e, at)
	case byInequality:
		return s.propagators[e.index].(*inequality).explain(s, lits, e.Var.AtLeast(needed).Not(), at)
	default:
		return append(lits, s.eager[e.index:e.detail]...)
	}
}

// conflictLevel returns the last decision on which the conflict depends, or 0.
func (s *Solver) conflictLevel() (top int32) {
	for _, l := range s.conflict {
		if at := s.eventOf(l); at >= 0 {
			top = max(top, s.trail[at].level)
		}
	}
	return top
}

// learn resolves the conflict back to the first unique implication point of its level, jumps
// back to where the resulting clause infers something, and infers it.
func (s *Solver) learn(top int32) {
	s.clock++
	s.marks = append(s.marks, make([]mark, max(0, len(s.trail)-len(s.marks)))...)
	open, at := s.need(s.conflict, top), int32(len(s.trail)-1)
	for ; ; at-- {
		if s.marks[at].state != needed {
			continue
		}
		if open == 1 {
			break
		}
		s.reasons = s.explain(s.reasons[:0], &s.trail[at], at, s.marks[at].needed)
		open += s.need(s.reasons, top) - 1
	}
	c, depth := s.clauseAt(at)
	for _, i := range s.marked {
		s.marks[i].state, s.strongest[s.trail[i].Var] = unseen, -1
	}
	s.marked, s.earlier = s.marked[:0], s.earlier[:0]
	s.backtrack(int(depth))
	if len(c.lits) == 1 {
		s.infer(c.lits[0], reason{})
	} else {
		s.infer(c.lits[0], reason{kind: byClause, index: s.attach(c)})
	}
	s.decay()
}

// need marks the events behind true literals, and returns how many of them are new and of the top level.
func (s *Solver) need(lits []Lit, top int32) (added int) {
	for _, l := range lits {
		at := s.eventOf(l)
		if at < 0 {
			continue
		}
		m := &s.marks[at]
		if m.state == needed {
			m.needed = max(m.needed, l.Bound)
			continue
		}
		*m, s.marked = mark{needed, l.Bound}, append(s.marked, at)
		if s.reward(l); s.trail[at].level == top {
			added++
		} else {
			s.earlier, s.strongest[l.Var] = append(s.earlier, at), max(s.strongest[l.Var], at)
		}
	}
	return added
}

// clauseAt returns the clause that denies the implication point, first, and the earlier events that
// no others imply, the latest of them second; and the level of that one.
func (s *Solver) clauseAt(point int32) (c clause, depth int32) {
	denial := func(at int32) Lit { return s.trail[at].Var.AtLeast(s.marks[at].needed).Not() }
	kept := slices.DeleteFunc(s.earlier, func(at int32) bool {
		v := s.trail[at].Var
		return v == s.trail[point].Var || s.strongest[v] != at || s.follows(at, s.marks[at].needed, 0)
	})
	slices.Sort(kept)
	c = clause{lits: append(make([]Lit, 0, len(kept)+1), denial(point)), levels: 1, used: s.clock}
	last := int32(-1)
	for _, at := range slices.Backward(kept) {
		if level := s.trail[at].level; level != last {
			c.levels, depth, last = c.levels+1, max(depth, level), level
		}
		c.lits = append(c.lits, denial(at))
	}
	return c, depth
}

// follows reports whether a bound of an event follows from the clause's events before it, through a few inferences.
func (s *Solver) follows(at int32, bound int64, depth int) bool {
	const maxDepth = 12
	if s.trail[at].kind == decided || depth > maxDepth {
		return false
	}
	from := len(s.reasons)
	s.reasons = s.explain(s.reasons, &s.trail[at], at, bound)
	all := true
	for i := from; all && i < len(s.reasons); i++ {
		l := s.reasons[i]
		cause := s.eventOf(l)
		if cause < 0 {
			continue
		}
		m := &s.marks[cause]
		if m.state == unseen {
			m.state, s.marked = notImplied, append(s.marked, cause)
			if s.follows(cause, s.trail[cause].Bound, depth+1) {
				m.state = implied
			}
		}
		// A needed event is in the clause or follows from it only if it is the strongest of its Var.
		all = m.state == implied || (m.state == needed && m.needed >= l.Bound && s.strongest[l.Var] == cause)
	}
	s.reasons = s.reasons[:from]
	return all
}
