package highs

import (
	"fmt"
	"slices"
)

// A BasisStatus says where a basis holds a column or a row.
type BasisStatus int8

// The statuses, numbered as in HiGHS.
const (
	AtLower BasisStatus = iota
	Basic
	AtUpper
	AtZero // free, and not basic
)

// A Basis is a vertex from which the simplex method can start. As many of its
// columns and rows are [Basic] as there are rows.
type Basis struct{ Columns, Rows []BasisStatus }

// Basis returns the basis at which the last solve ended. It reports false if
// that left none, or if the problem has changed since.
func (s *Session) Basis() (basis Basis, found bool) {
	s.inspect(func(h *instance) {
		columns, rows := make([]int32, s.columns), make([]int32, s.rows)
		if found = h.intInfo("basis_validity") == basisValid && h.getBasis(h.handle, columns, rows) != statusError; found {
			basis = Basis{convert[BasisStatus](columns), convert[BasisStatus](rows)}
		}
	})
	return basis, found
}

// SetBasis makes the next solve start from a basis of the problem as it now stands.
func (s *Session) SetBasis(basis Basis) error {
	if len(basis.Columns) != s.columns || len(basis.Rows) != s.rows {
		return fmt.Errorf("the basis has %d columns and %d rows, not %d and %d", len(basis.Columns), len(basis.Rows), s.columns, s.rows)
	}
	basic := 0
	for _, status := range slices.Concat(basis.Columns, basis.Rows) {
		if status < AtLower || status > AtZero {
			return fmt.Errorf("the basis has the unknown status %d", status)
		}
		if status == Basic {
			basic++
		}
	}
	if basic != s.rows {
		return fmt.Errorf("the basis has %d basic columns and rows, not %d", basic, s.rows)
	}
	columns, rows := convert[int32](basis.Columns), convert[int32](basis.Rows)
	s.queue("the basis", func(h *instance) int32 { return h.setBasis(h.handle, columns, rows) })
	return nil
}

// DualRay returns, after a solve that found a linear program infeasible,
// multipliers of the rows that show it: without its costs, the problem's
// DualBound at them is positive. It returns nil if HiGHS has none.
func (s *Session) DualRay() (ray []float64) {
	s.inspect(func(h *instance) {
		if s.rows == 0 || s.columns == 0 || h.getModelStatus(h.handle) != modelInfeasible {
			return
		}
		var found int32
		if ray = make([]float64, s.rows); h.getDualRay(h.handle, &found, ray) == statusError || found == 0 {
			ray = nil
		}
	})
	return ray
}

// inspect runs look on the session's thread, unless HiGHS is still at work or
// does not hold the problem as it now stands.
func (s *Session) inspect(look func(*instance)) {
	select {
	case <-s.idle:
	default:
		return
	}
	if s.work == nil || len(s.pending) > 0 {
		return
	}
	done := make(chan struct{})
	s.work <- func(h *instance) {
		defer close(done)
		if h.broken == nil {
			look(h)
		}
	}
	<-done
}

func convert[To, From ~int8 | ~int32](from []From) []To {
	to := make([]To, len(from))
	for i, x := range from {
		to[i] = To(x)
	}
	return to
}
