package highs

import (
	"errors"
	"fmt"
	"slices"

	"github.com/takt-solver/takt/model/mip"
)

// A Vector is a sparse column or row with its bounds.
type Vector struct {
	Lower, Upper float64
	// Index lists distinct rows of a column, or columns of a row.
	Index []int32
	Value []float64
}

// A Column is a continuous variable to add to a session.
type Column struct {
	Cost float64
	Vector
}

// pack lays vectors out as the rows of a problem with the given number of columns.
func pack(vectors []Vector, width int) (*mip.Problem, error) {
	zeros := make([]float64, width)
	p := &mip.Problem{Cost: zeros, Lower: zeros, Upper: zeros, RowStart: []int32{0}}
	for _, v := range vectors {
		if len(v.Index) != len(v.Value) {
			return nil, fmt.Errorf("a vector has %d indices and %d values", len(v.Index), len(v.Value))
		}
		p.RowLower, p.RowUpper = append(p.RowLower, v.Lower), append(p.RowUpper, v.Upper)
		p.Column, p.Coefficient = append(p.Column, v.Index...), append(p.Coefficient, v.Value...)
		p.RowStart = append(p.RowStart, int32(len(p.Column)))
	}
	return p, check(p)
}

// AddColumns appends columns to the problem.
func (s *Session) AddColumns(columns ...Column) error {
	cost, vectors := make([]float64, len(columns)), make([]Vector, len(columns))
	for j, column := range columns {
		cost[j], vectors[j] = column.Cost, column.Vector
	}
	p, err := pack(vectors, s.rows)
	if err = errors.Join(err, below(hugeValue, "cost", cost)); err != nil {
		return fmt.Errorf("adding columns, read as the rows of the transpose: %w", err)
	}
	s.queueColumns(cost, p.RowLower, p.RowUpper, p.RowStart, p.Column, p.Coefficient)
	return nil
}

// AddRows appends rows to the problem.
func (s *Session) AddRows(rows ...Vector) error {
	p, err := pack(rows, s.columns)
	if err != nil {
		return fmt.Errorf("adding rows: %w", err)
	}
	s.queueRows(p.RowLower, p.RowUpper, p.RowStart, p.Column, p.Coefficient)
	return nil
}

// SetCosts replaces the costs of the columns from first on.
func (s *Session) SetCosts(first int, costs []float64) error {
	if first < 0 || first+len(costs) > s.columns {
		return fmt.Errorf("setting %d costs from column %d of %d", len(costs), first, s.columns)
	}
	if err := below(hugeValue, "cost", costs); err != nil || len(costs) == 0 {
		return err
	}
	costs = slices.Clone(costs)
	s.queue("the costs", func(h *instance) int32 {
		copy(h.cost[first:], costs)
		return h.changeCosts(h.handle, int32(first), int32(first+len(costs)-1), costs)
	})
	return nil
}

// SetBounds gives each of the columns, listed in ascending order, new bounds.
func (s *Session) SetBounds(columns []int32, lower, upper []float64) error {
	bounds := &mip.Problem{Cost: make([]float64, len(columns)), Lower: lower, Upper: upper}
	if err := errors.Join(ascending(columns, s.columns), check(bounds)); err != nil {
		return fmt.Errorf("setting bounds: %w", err)
	}
	if len(columns) == 0 {
		return nil
	}
	columns, lower, upper = slices.Clone(columns), slices.Clone(lower), slices.Clone(upper)
	s.queue("the bounds", func(h *instance) int32 {
		for k, j := range columns {
			h.lower[j], h.upper[j] = lower[k], upper[k]
		}
		return h.changeBounds(h.handle, int32(len(columns)), columns, lower, upper)
	})
	return nil
}

// DeleteRows removes the rows, listed in ascending order. Later rows move up.
// The basis survives if every one of them was [Basic].
func (s *Session) DeleteRows(rows []int32) error {
	if err := ascending(rows, s.rows); err != nil {
		return fmt.Errorf("deleting rows: %w", err)
	}
	if len(rows) == 0 {
		return nil
	}
	rows, s.rows = slices.Clone(rows), s.rows-len(rows)
	s.queue("to delete the rows", func(h *instance) int32 {
		for _, i := range slices.Backward(rows) {
			h.excludesZero = slices.Delete(h.excludesZero, int(i), int(i)+1)
		}
		return h.deleteRows(h.handle, int32(len(rows)), rows)
	})
	return nil
}

func ascending(indices []int32, count int) error {
	last := int32(-1)
	for _, i := range indices {
		if i <= last || int(i) >= count {
			return fmt.Errorf("the index %d is out of order, or not among the %d that exist", i, count)
		}
		last = i
	}
	return nil
}
