// Package lcg is a small constraint solver with lazy clause generation (Ohrimenko, Stuckey and
// Codish 2009). Its variables are integers and its literals their bounds. Each inference
// can name the bounds that it rests on, so each failure yields a clause that rules out its cause.
// It knows clauses, conditional lags, linear inequalities and cumulative resources, and nothing of shops.
package lcg

// A Var is an integer variable, or the negative of one.
type Var int32

// Neg returns −v.
func (v Var) Neg() Var { return v ^ 1 }

// AtLeast returns the literal v ≥ bound.
func (v Var) AtLeast(bound int64) Lit { return Lit{v, bound} }

// AtMost returns the literal v ≤ bound.
func (v Var) AtMost(bound int64) Lit { return Lit{v.Neg(), -bound} }

// A Lit says that a variable is at least a bound. The zero Lit is always true.
type Lit struct {
	Var   Var
	Bound int64
}

// Not returns the opposite literal.
func (l Lit) Not() Lit { return l.Var.AtMost(l.Bound - 1) }

// A Solver holds a problem and what it has learnt about it. Constraints may be added
// between searches, and hold from then on. One goroutine uses it at a time.
type Solver struct {
	// Work counts steps of a few nanoseconds, and Conflicts the failures. The caller may reset them.
	Work, Conflicts int64

	lower []int64 // by Var; an upper bound is the lower one of the negative
	// latest is each Var's newest event, or −1.
	latest []int32
	trail  []event
	// levels holds the length of the trail and of the eager reasons before each decision.
	levels []level
	// head is the first event that has not been propagated.
	head int
	// conflict holds true literals that cannot all be, once an inference has failed.
	conflict   []Lit
	infeasible bool

	clauses
	lags
	propagators []propagator
	wakes       [][]int32 // by Var, the propagators that read its lower bound
	awake       []bool
	eager       []Lit
	analysis
	brancher
}

type level struct{ trail, eager int }

// An event raises a lower bound.
type event struct {
	Lit
	old             int64
	previous, level int32
	reason
}

// A reason says what made an inference, well enough to explain it later.
type reason struct {
	kind cause
	// index is that of the clause, lag or inequality, or where the literals begin in eager.
	index int32
	// detail is the bound that a lag read, or where the literals end.
	detail int64
}

type cause uint8

const (
	decided cause = iota
	byClause
	byLag
	byBrokenLag
	byInequality
	byLiterals
)

// A propagator runs once clauses and lags have nothing more to infer. It reports false on failure.
type propagator interface{ propagate(*Solver) bool }

// New returns a solver whose learnt clauses and trail keep to about so many bytes.
func New(bytes int64) *Solver {
	s := &Solver{}
	s.bump, s.maxLearnt, s.bytes = 1, firstMaxLearnt, bytes
	s.NewVar(0, 0)
	return s
}

// NewVar returns a variable with these bounds. The search does not fix it: it
// leaves it at a lower bound that all lags and inequalities agree with.
func (s *Solver) NewVar(lower, upper int64) Var {
	s.lower, s.latest = append(s.lower, lower, -upper), append(s.latest, -1, -1)
	s.watches, s.wakes = append(s.watches, nil, nil), append(s.wakes, nil, nil)
	s.leaving, s.enabled = append(s.leaving, nil, nil), append(s.enabled, nil, nil)
	s.strongest, s.choices = append(s.strongest, -1, -1), append(s.choices, choice{place: -1})
	s.infeasible = s.infeasible || lower > upper
	return Var(len(s.lower) - 2)
}

// NewBool returns a literal that the search decides. Its variable is 1 if it holds, and otherwise 0.
func (s *Solver) NewBool() Lit {
	l := s.NewVar(0, 1).AtLeast(1)
	s.branchOn(l)
	return l
}

// Lower returns the least value that v can still have. After a search that found a solution, that is its value.
func (s *Solver) Lower(v Var) int64 { return s.lower[v] }

func (s *Solver) upper(v Var) int64 { return -s.lower[v.Neg()] }

// Holds reports whether the literal is true.
func (s *Solver) Holds(l Lit) bool { return s.lower[l.Var] >= l.Bound }

func (s *Solver) fails(l Lit) bool { return -s.lower[l.Var.Neg()] < l.Bound }

// infer makes a literal true. If it is false, it records the conflict and returns false.
func (s *Solver) infer(l Lit, why reason) bool {
	if s.Holds(l) {
		return true
	}
	if s.fails(l) {
		limit := l.Var.AtMost(s.upper(l.Var))
		if why.kind == byClause || why.kind == byLiterals { // these cannot explain less, so the limit can be weaker
			limit = l.Not()
		}
		s.conflict = s.explain(append(s.conflict[:0], limit), &event{Lit: l, reason: why}, int32(len(s.trail)), limit.Not().Bound)
		return false
	}
	s.trail = append(s.trail, event{l, s.lower[l.Var], s.latest[l.Var], int32(len(s.levels)), why})
	s.lower[l.Var], s.latest[l.Var] = l.Bound, int32(len(s.trail)-1)
	return true
}

// inferFrom is infer for a literal that follows from those appended to eager since it had the given length.
func (s *Solver) inferFrom(l Lit, from int) bool {
	return s.infer(l, reason{byLiterals, int32(from), int64(len(s.eager))})
}

// propagate infers all it can, or until the trail is full, and reports false on a conflict.
func (s *Solver) propagate() bool {
	for {
		for ; s.head < len(s.trail) && !s.full(); s.head++ {
			l := s.trail[s.head].Lit
			if s.lower[l.Var] > l.Bound { // a later event says more
				continue
			}
			if !s.propagateLags(l.Var) || !s.propagateClauses(l.Var) {
				return false
			}
			for _, p := range s.wakes[l.Var] {
				s.awake[p] = true
			}
		}
		if s.full() {
			return true
		}
		for p := 0; p < len(s.awake) && s.head == len(s.trail); p++ {
			if s.awake[p] {
				if s.awake[p] = false; !s.propagators[p].propagate(s) {
					return false
				}
			}
		}
		if s.head == len(s.trail) {
			return true
		}
	}
}

// eventBytes allows for an event, its place in the analysis and the slack of their lists.
const eventBytes = 160

// full reports whether the trail has taken half the memory, as a cycle of short lags in a long horizon can make it.
func (s *Solver) full() bool { return int64(len(s.trail)+len(s.eager)/4)*eventBytes > s.bytes/2 }

func (s *Solver) addPropagator(p propagator, reads ...Var) {
	for _, v := range reads {
		s.wakes[v] = append(s.wakes[v], int32(len(s.propagators)))
	}
	s.propagators, s.awake = append(s.propagators, p), append(s.awake, true)
}

// backtrack undoes all but so many decisions.
func (s *Solver) backtrack(depth int) {
	if depth >= len(s.levels) {
		return
	}
	to := s.levels[depth]
	for i := len(s.trail) - 1; i >= to.trail; i-- {
		e := &s.trail[i]
		s.lower[e.Var], s.latest[e.Var] = e.old, e.previous
		s.reopen(e.Var)
	}
	s.Work += 6 * int64(len(s.trail)-to.trail)
	s.trail, s.eager, s.levels, s.head = s.trail[:to.trail], s.eager[:to.eager], s.levels[:depth], to.trail
	clear(s.awake)
}
