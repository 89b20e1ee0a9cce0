package rowgen

import (
	"cmp"
	"context"
	"hash/maphash"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/internal/hooks"
	"github.com/takt-solver/takt/model/mip"
)

const (
	// tolerance is the violation that counts as none. It is above the solver's own.
	tolerance = 1e-6
	// leastCutViolation is the violation below which a cut is not worth its row.
	leastCutViolation = 1e-4
	// cutLifetime is the number of searches of the pool that a cut outlives unused.
	cutLifetime = 100
)

// A Pool holds the rows that separators have found, each once, so that a row
// which has left the LP can return without being separated again. It keeps lazy
// rows for good, and forgets cuts that stay unused.
type Pool struct {
	program  *hooks.Program
	entries  []*entry
	byHash   map[uint64][]*entry
	seed     maphash.Seed
	searches int
}

type entry struct {
	mip.Row
	hash uint64
	norm float64
	lazy bool
	used int // the last search in which it was broken or in the LP
}

// NewPool returns an empty pool.
func NewPool(program *hooks.Program) *Pool {
	return &Pool{program: program, byHash: map[uint64][]*entry{}, seed: maphash.MakeSeed()}
}

// Lazy returns lazy rows that the values break, other than the present ones, the
// most effective first. If there are none, the values meet all lazy rows.
func (p *Pool) Lazy(ctx context.Context, values mip.Values, present []*mip.Row) ([]*mip.Row, error) {
	return p.separate(ctx, values, present, p.program.Hooks.Lazy, true)
}

// Cuts is [Pool.Lazy] for cuts.
func (p *Pool) Cuts(ctx context.Context, values mip.Values, present []*mip.Row) ([]*mip.Row, error) {
	return p.separate(ctx, values, present, p.program.Hooks.Cuts, false)
}

func (p *Pool) separate(ctx context.Context, values mip.Values, present []*mip.Row, separators []mip.Separator, lazy bool) ([]*mip.Row, error) {
	if len(separators) == 0 {
		return nil, nil
	}
	for _, separator := range separators {
		rows, err := p.program.Separate(ctx, separator, values)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			if row.Violation(values) > tolerance {
				p.add(row, lazy)
			}
		}
	}
	return p.broken(values, present, lazy), nil
}

func (p *Pool) add(row mip.Row, lazy bool) {
	var h maphash.Hash
	h.SetSeed(p.seed)
	for k, j := range row.Index {
		maphash.WriteComparable(&h, math.Float64bits(row.Value[k])+uint64(j))
	}
	hash := h.Sum64()
	for _, e := range p.byHash[hash] {
		if e.Lower == row.Lower && e.Upper == row.Upper && slices.Equal(e.Index, row.Index) && slices.Equal(e.Value, row.Value) {
			e.lazy = e.lazy || lazy
			return
		}
	}
	e := &entry{Row: row, hash: hash, norm: floats.Norm(row.Value, 2), lazy: lazy, used: p.searches}
	p.entries, p.byHash[hash] = append(p.entries, e), append(p.byHash[hash], e)
}

// broken returns the rows of one kind that the values break, by falling distance from them.
func (p *Pool) broken(values mip.Values, present []*mip.Row, lazy bool) []*mip.Row {
	least := tolerance
	if !lazy {
		least = leastCutViolation
		p.searches++
	}
	skip := make(map[*mip.Row]bool, len(present))
	for _, row := range present {
		skip[row] = true
	}
	var rows []*mip.Row
	distance := map[*mip.Row]float64{}
	p.entries = slices.DeleteFunc(p.entries, func(e *entry) bool {
		if e.lazy != lazy {
			return false
		}
		if skip[&e.Row] {
			e.used = p.searches
		} else if violation := e.Violation(values); violation > least {
			rows, distance[&e.Row], e.used = append(rows, &e.Row), violation/e.norm, p.searches
		}
		stale := !lazy && p.searches-e.used > cutLifetime
		if stale {
			p.forget(e)
		}
		return stale
	})
	slices.SortStableFunc(rows, func(a, b *mip.Row) int { return cmp.Compare(distance[b], distance[a]) })
	return rows
}

func (p *Pool) forget(e *entry) {
	if p.byHash[e.hash] = slices.DeleteFunc(p.byHash[e.hash], func(other *entry) bool { return other == e }); len(p.byHash[e.hash]) == 0 {
		delete(p.byHash, e.hash)
	}
}
