package colgen

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip/highs"
)

// newColumn returns a column from zero up with no entries. An upper bound would
// take a share of the duals from the rows.
func newColumn(cost float64) highs.Column {
	return highs.Column{Cost: cost, Vector: highs.Vector{Upper: math.Inf(1)}}
}

func enter(c *highs.Column, row int, value float64) {
	c.Index, c.Value = append(c.Index, int32(row)), append(c.Value, value)
}

// A pathPricer has a row for each source, which limits its paths to its machines.
type pathPricer struct {
	inst  *model.Instance
	table *starts.Table
	// known holds the cost of the cheapest path so far with the same entries.
	known map[string]float64
}

func newPathPricer(inst *model.Instance, table *starts.Table) pricer {
	return &pathPricer{inst: inst, table: table, known: map[string]float64{}}
}

func (p *pathPricer) size() int { return len(p.table.Sources) }

func (p *pathPricer) frame() (rows []highs.Vector, columns []highs.Column) {
	for _, source := range p.table.Sources {
		rows = append(rows, highs.Vector{Lower: math.Inf(-1), Upper: float64(source.Machines)})
	}
	return rows, nil
}

func (p *pathPricer) columns(source int, path []step) []highs.Column {
	column, visits := newColumn(0), map[int]int{len(p.inst.Jobs) + source: 1}
	for _, s := range path {
		column.Cost += float64(p.inst.Cost(s.job, s.end))
		visits[s.job]++
	}
	var key []byte
	for _, row := range slices.Sorted(maps.Keys(visits)) {
		enter(&column, row, float64(visits[row]))
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(row)), uint64(visits[row]))
	}
	if cost, found := p.known[string(key)]; len(path) == 0 || (found && cost <= column.Cost) {
		return nil
	}
	p.known[string(key)] = column.Cost
	return []highs.Column{column}
}

// A startPricer has a row for each period, which conserves the flow of machines.
type startPricer struct {
	inst  *model.Instance
	table *starts.Table
	known map[step]bool
}

func newStartPricer(inst *model.Instance, table *starts.Table) pricer {
	return &startPricer{inst: inst, table: table, known: map[step]bool{}}
}

func (p *startPricer) size() int { return p.table.Slots() }

func (p *startPricer) frame() (rows []highs.Vector, columns []highs.Column) {
	rows = make([]highs.Vector, p.size())
	for _, source := range p.table.Sources {
		if source.Slot < len(rows) {
			rows[source.Slot] = highs.Vector{Lower: float64(source.Machines), Upper: float64(source.Machines)}
		}
	}
	for slot := range rows {
		next := slot + 1
		if !p.table.Idle {
			next = len(rows) // a machine that stops does so for good
		}
		columns = append(columns, p.arc(0, slot, next))
	}
	return rows, columns
}

// arc returns a column that carries a machine from one slot to another. The horizon has no row.
func (p *startPricer) arc(cost float64, from, to int) highs.Column {
	column, n := newColumn(cost), len(p.inst.Jobs)
	if enter(&column, n+from, 1); to < p.size() {
		enter(&column, n+to, -1)
	}
	return column
}

func (p *startPricer) columns(_ int, path []step) (columns []highs.Column) {
	for _, s := range path {
		if !p.known[s] {
			p.known[s] = true
			column := p.arc(float64(p.inst.Cost(s.job, s.end)), p.table.Slot(s.end-p.inst.Jobs[s.job].Processing), p.table.Slot(s.end))
			enter(&column, s.job, 1)
			columns = append(columns, column)
		}
	}
	return columns
}
