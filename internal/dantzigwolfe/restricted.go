package dantzigwolfe

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

// A restricted is the master of a [Lagrangian]. Its last row mixes solutions of
// the subproblem with weights that total 1, and its first columns are the direct ones.
type restricted struct {
	Master
	lagrangian *Lagrangian
	solutions  []*solution // one for each further column
	// known holds the cost of the cheapest column so far with the same entries.
	known map[string]float64
}

func newRestricted(l *Lagrangian, effort rowgen.Effort, memory float64) *restricted {
	p := l.program.Problem
	r := &restricted{lagrangian: l, known: map[string]float64{}}
	r.Master = Master{Linking: len(l.rows), Oracle: r.price, Memory: memory, Effort: effort, Bound: rowgen.Nothing}
	for _, row := range l.rows {
		r.Rows = append(r.Rows, highs.Vector{Lower: row.Lower, Upper: row.Upper})
	}
	r.Rows = append(r.Rows, highs.Vector{Lower: 1, Upper: 1})
	size := math.Abs(p.Offset)
	for _, columns := range [][]int32{l.live, l.direct} {
		for _, j := range columns {
			size = max(size, math.Abs(p.Cost[j]))
		}
	}
	r.Unit = rowgen.CostUnit(size * float64(len(r.Rows)))
	r.Worst = min(math.Abs(l.worst)+size*float64(len(r.Rows))+1e3, 1e12*r.Unit)
	for _, j := range l.direct {
		column := highs.Column{Cost: p.Cost[j], Vector: highs.Vector{Lower: l.node.Lower[j], Upper: l.node.Upper[j]}}
		for _, e := range l.column(j) {
			column.Index, column.Value = append(column.Index, e.row), append(column.Value, e.value)
		}
		r.Add(column)
	}
	return r
}

func (r *restricted) price(ctx context.Context, prices []float64) (rowgen.Bound, []highs.Column, error) {
	bound, err := r.lagrangian.Evaluate(ctx, prices)
	if err != nil || bound.Safe == model.Infinity {
		return bound, nil, err
	}
	return bound, r.columnOf(r.lagrangian.solution), nil
}

// columnOf returns the column of a solution, which the caller must add, or none if the master has one as good.
func (r *restricted) columnOf(s *solution) []highs.Column {
	p, activities := r.lagrangian.program.Problem, make([]float64, len(r.Rows))
	r.lagrangian.activities(s, activities)
	activities[r.Linking] = 1
	column := highs.Column{Cost: p.Offset + s.cost(p.Cost), Vector: highs.Vector{Upper: math.Inf(1)}}
	var key []byte
	for i, activity := range activities {
		if math.Abs(activity) > 1e-8 {
			column.Index, column.Value = append(column.Index, int32(i)), append(column.Value, activity)
			key = binary.BigEndian.AppendUint64(binary.AppendUvarint(key, uint64(i)), math.Float64bits(activity))
		}
	}
	if cost, found := r.known[string(key)]; found && cost <= column.Cost {
		return nil
	}
	r.known[string(key)], r.solutions = column.Cost, append(r.solutions, s)
	return []highs.Column{column}
}

// coldWidth returns half the box for prices of which nothing is known.
func (r *restricted) coldWidth() float64 {
	l := r.lagrangian
	var total float64
	for _, row := range l.rows {
		var greatest float64
		for k, j := range row.Index {
			greatest = max(greatest, math.Abs(l.program.Problem.Cost[j]/row.Value[k]))
		}
		total += greatest
	}
	return 1 + FirstWidth*total/float64(max(1, len(l.rows)))
}

// best returns the solutions that the master uses, and those of least reduced cost.
func (r *restricted) best() (solutions []*solution) {
	direct := len(r.lagrangian.direct)
	reduced, weights := r.ReducedCosts[direct:], r.Weights[direct:]
	order := make([]int, len(reduced))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(reduced[a]-weights[a], reduced[b]-weights[b]) })
	for _, k := range order[:min(len(order), keptColumns*len(r.Rows))] {
		solutions = append(solutions, r.solutions[k])
	}
	return solutions
}

// values returns the master's solution in the model's own variables.
func (r *restricted) values() mip.Values {
	l := r.lagrangian
	values := make(mip.Values, len(l.costs))
	for k, j := range l.direct {
		values[j] = r.Weights[k]
	}
	for k, weight := range r.Weights[len(l.direct):] {
		if s := r.solutions[k]; weight > 0 {
			for e, j := range s.columns {
				values[j] += weight * s.values[e]
			}
		}
	}
	return values
}
