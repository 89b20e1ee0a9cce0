package lcg

type lags struct {
	// list holds every lag, leaving copies by the Var that each reads, and enabled indices by the Var of its condition.
	list    []lag
	leaving [][]lag
	enabled [][]int32
	curves  []func(int64) int64
}

// A lag says that to ≥ from + length, or to ≥ curve(from), if its condition holds.
type lag struct {
	when     Lit
	length   int64
	from, to Var
	index    int32
	curve    int32 // counted from 1; zero if there is none
}

// AddLag requires to ≥ from + length if the literal holds, which must be the zero Lit or come from [Solver.NewBool].
func (s *Solver) AddLag(when Lit, from, to Var, length int64) {
	s.addLag(lag{when: when, from: from, to: to, length: length})
	s.addLag(lag{when: when, from: to.Neg(), to: from.Neg(), length: length})
}

// AddCurve is [Solver.AddLag] for to ≥ curve(from), where the curve never falls. It only raises
// the lower bound of to: the caller adds the converse, on the negatives, if it has one.
func (s *Solver) AddCurve(when Lit, from, to Var, curve func(int64) int64) {
	s.curves = append(s.curves, curve)
	s.addLag(lag{when: when, from: from, to: to, curve: int32(len(s.curves))})
}

func (s *Solver) addLag(l lag) {
	s.backtrack(0)
	l.index = int32(len(s.list))
	s.list, s.leaving[l.from] = append(s.list, l), append(s.leaving[l.from], l)
	if l.when != (Lit{}) {
		s.enabled[l.when.Var] = append(s.enabled[l.when.Var], l.index)
	}
	s.infeasible = s.infeasible || (!s.fails(l.when) && !s.applyLag(&l))
}

func (s *Solver) reach(l *lag, from int64) int64 {
	if l.curve == 0 {
		return from + l.length
	}
	s.Work += 10
	return s.curves[l.curve-1](from)
}

func (s *Solver) propagateLags(v Var) bool {
	leaving, lower := s.leaving[v], s.lower
	s.Work += int64(4 + len(leaving))
	for i := range leaving {
		l := &leaving[i]
		if (l.curve != 0 || lower[v]+l.length > lower[l.to]) && !s.fails(l.when) && !s.applyLag(l) {
			return false
		}
	}
	for _, index := range s.enabled[v] {
		if !s.applyLag(&s.list[index]) {
			return false
		}
	}
	return true
}

// applyLag takes one whose condition is not false.
func (s *Solver) applyLag(l *lag) bool {
	from := s.lower[l.from]
	switch to := l.to.AtLeast(s.reach(l, from)); {
	case s.Holds(l.when):
		return s.infer(to, reason{byLag, l.index, from})
	case s.fails(to):
		return s.infer(l.when.Not(), reason{byBrokenLag, l.index, from})
	}
	return true
}

// explainLag asks no more of the bound that was read than the needed one takes.
func (s *Solver) explainLag(lits []Lit, e *event, needed int64) []Lit {
	l := &s.list[e.index]
	from := e.detail - (e.Bound - needed)
	if l.curve != 0 && s.reach(l, from) < needed {
		from = e.detail
	}
	return append(lits, l.when, l.from.AtLeast(from))
}

// explainBrokenLag shares the slack between the lag's two ends.
func (s *Solver) explainBrokenLag(lits []Lit, e *event, at int32) []Lit {
	l, from := &s.list[e.index], e.detail
	if l.curve == 0 {
		from -= (from + l.length - 1 + s.lowerBefore(l.to.Neg(), at)) / 2
	}
	return append(lits, l.from.AtLeast(from), l.to.AtMost(s.reach(l, from)-1))
}
