package lcg

import "slices"

// A brancher decides the variable that took part in most recent conflicts (Moskewicz and others 2001),
// towards its value in the best solution (Demirović, Chu and Stuckey 2018).
type brancher struct {
	choices []choice // by variable
	// heap holds variables, the most active first. It lacks none whose split is open.
	heap []int32
	bump float64
	// starts are fixed in order of time once no split is open.
	starts []Var
}

type choice struct {
	activity float64
	// split is what to decide: for a start, its bound in the latest conflict. It is the zero Lit if the search leaves the variable alone.
	split   Lit
	hint    int64
	place   int32 // in the heap, or −1
	isStart bool
}

// An Outcome says how a search ended.
type Outcome int

// The outcomes.
const (
	Paused      Outcome = iota // it met its number of conflicts or its work
	Solved                     // the lower bounds are a solution, until the solver is next changed
	Refuted                    // no solution keeps the assumptions
	Infeasible                 // the constraints have no solution
	OutOfMemory                // the trail does not fit
)

// Hint says which value of a variable to try first.
func (s *Solver) Hint(v Var, value int64) { s.choices[v/2].hint = value }

// Restart undoes all decisions, so that the bounds are those that hold for every solution.
func (s *Solver) Restart() { s.backtrack(0) }

// Search looks for a solution in which the assumptions hold, until Conflicts or Work reach the given
// values. It goes on from where it paused, so the assumptions may change only after a restart.
// A single assumption that is refuted stays false.
func (s *Solver) Search(assumptions []Lit, conflicts, work int64) Outcome {
	// Several assumptions are one decision, about which no clause can be learnt.
	var fixed int32
	if len(assumptions) > 1 {
		fixed = 1
	}
	for !s.infeasible {
		if !s.propagate() {
			s.Conflicts++
			if top := s.conflictLevel(); top > fixed {
				s.learn(top)
			} else if s.infeasible = top == 0; !s.infeasible {
				s.backtrack(0)
				return Refuted
			}
			continue
		}
		if s.full() {
			return OutOfMemory
		}
		if len(s.levels) == 0 {
			if s.forget(); slices.ContainsFunc(assumptions, s.fails) {
				return Refuted
			}
		}
		if s.Conflicts >= conflicts || s.Work >= work {
			return Paused
		}
		if len(s.levels) == 0 && len(assumptions) > 0 {
			s.decide(assumptions...)
		} else if next, open := s.choose(); open {
			s.decide(next)
		} else {
			return Solved
		}
	}
	return Infeasible
}

// decide takes literals that do not contradict the bounds or one another.
func (s *Solver) decide(lits ...Lit) {
	s.levels = append(s.levels, level{len(s.trail), len(s.eager)})
	for _, l := range lits {
		s.infer(l, reason{})
	}
}

func (s *Solver) choose() (next Lit, open bool) {
	for len(s.heap) > 0 {
		switch c := &s.choices[s.heap[0]]; {
		case s.Holds(c.split) || s.fails(c.split):
			s.pop()
		case c.hint >= c.split.Bound:
			return c.split, true
		default:
			return c.split.Not(), true
		}
	}
	s.Work += int64(len(s.starts))
	for _, v := range s.starts {
		if s.lower[v] < s.upper(v) && (!open || s.lower[v] < -next.Bound) {
			next, open = v.AtMost(s.lower[v]), true
		}
	}
	return next, open
}

func (s *Solver) branchOn(l Lit) {
	s.choices[l.Var/2].split = l
	s.reopen(l.Var)
}

func (s *Solver) branchOnStart(v Var) {
	if c := &s.choices[v/2]; !c.isStart {
		c.isStart, s.starts = true, append(s.starts, v)
	}
}

// reopen puts a variable back into the heap.
func (s *Solver) reopen(v Var) {
	if c := &s.choices[v/2]; c.place < 0 && c.split.Var != 0 {
		s.heap = append(s.heap, int32(v/2))
		s.raise(int32(len(s.heap) - 1))
	}
}

// reward notes that a literal took part in a conflict.
func (s *Solver) reward(l Lit) {
	c := &s.choices[l.Var/2]
	if c.isStart {
		if c.split = l; l.Var%2 == 1 {
			c.split = l.Not()
		}
	}
	if c.activity += s.bump; c.place >= 0 {
		s.raise(c.place)
	}
}

// decay lets earlier conflicts count for less.
func (s *Solver) decay() {
	const retention, ceiling = 0.95, 1e100
	if s.bump /= retention; s.bump > ceiling {
		for i := range s.choices {
			s.choices[i].activity /= ceiling
		}
		s.bump /= ceiling
	}
}

func (s *Solver) put(place, variable int32) {
	s.heap[place], s.choices[variable].place = variable, place
}

func (s *Solver) raise(place int32) {
	variable := s.heap[place]
	for ; place > 0 && s.choices[s.heap[(place-1)/2]].activity < s.choices[variable].activity; place = (place - 1) / 2 {
		s.put(place, s.heap[(place-1)/2])
	}
	s.put(place, variable)
}

func (s *Solver) pop() {
	size := int32(len(s.heap) - 1)
	top, last, place := s.heap[0], s.heap[size], int32(0)
	for child := int32(1); child < size; place, child = child, 2*child+1 {
		if child+1 < size && s.choices[s.heap[child+1]].activity > s.choices[s.heap[child]].activity {
			child++
		}
		if s.choices[s.heap[child]].activity <= s.choices[last].activity {
			break
		}
		s.put(place, s.heap[child])
	}
	s.put(place, last)
	s.heap, s.choices[top].place, s.Work = s.heap[:size], -1, s.Work+10
}
