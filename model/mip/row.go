package mip

// A Row is one constraint on the columns of a [Problem]: Lower ≤ Σ Value[k]·x[Index[k]] ≤ Upper.
//
// It serves programs that change a matrix or run a [Separator] themselves: [Model.RowOf] makes a
// Row, and [Problem.WithRows] a problem. A formulation needs only [Constraint] and [Rows].
type Row struct {
	Lower, Upper float64
	// Index lists distinct columns.
	Index []int32
	Value []float64
}

// Activity returns the value of the row at x.
func (r Row) Activity(x Values) float64 {
	var sum float64
	for k, column := range r.Index {
		sum += r.Value[k] * x[column]
	}
	return sum
}

// Violation returns how far x is outside the row's limits; inside them it is not positive.
func (r Row) Violation(x Values) float64 {
	activity := r.Activity(x)
	return max(r.Lower-activity, activity-r.Upper)
}

// RowAt returns row i with its limits. It shares memory with the problem.
func (p *Problem) RowAt(i int) Row {
	columns, coefficients := p.Row(i)
	return Row{Lower: p.RowLower[i], Upper: p.RowUpper[i], Index: columns, Value: coefficients}
}

// WithRows returns the problem with the given rows in place of its own. The two
// share the memory of their columns.
func (p *Problem) WithRows(rows []Row) *Problem {
	entries := 0
	for _, row := range rows {
		entries += len(row.Index)
	}
	q := &Problem{
		Offset: p.Offset, Cost: p.Cost, Lower: p.Lower, Upper: p.Upper, Integer: p.Integer,
		RowLower: make([]float64, len(rows)), RowUpper: make([]float64, len(rows)), RowStart: make([]int32, len(rows)+1),
		Column: make([]int32, 0, entries), Coefficient: make([]float64, 0, entries),
	}
	for i, row := range rows {
		q.Column, q.Coefficient = append(q.Column, row.Index...), append(q.Coefficient, row.Value...)
		q.RowLower[i], q.RowUpper[i], q.RowStart[i+1] = row.Lower, row.Upper, int32(len(q.Column))
	}
	return q
}

// Rows returns all the rows, which share memory with the problem.
func (p *Problem) Rows() []Row {
	rows := make([]Row, len(p.RowLower))
	for i := range rows {
		rows[i] = p.RowAt(i)
	}
	return rows
}
