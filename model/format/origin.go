package format

import (
	"errors"
	"math"
	"slices"

	"github.com/takt-solver/takt/model/format/internal/grid"
)

// earliest returns the first date or time of day in a column, which may be nil.
func (t *timeline) earliest(c *column) int64 {
	earliest := int64(math.MaxInt64)
	if k := slices.Index(t.columns, c); k >= 0 {
		for _, m := range t.moments[k] {
			if m.style != asNumbers {
				earliest = min(earliest, m.value.Snap(one, false).Num)
			}
		}
	}
	return earliest
}

// chooseOrigin takes the stated origin, or else the earliest release, ready time
// or --now. Unless it is stated, it also comes before every pinned start.
func (t *timeline) chooseOrigin() error {
	if t.units.style == asNumbers {
		return nil
	}
	stated, releases := t.columns[t.inTable+1], t.table.columns[release]
	for _, c := range []*column{stated, releases, t.columns[t.inTable], t.shop.now} {
		origin := t.earliest(c)
		if origin == math.MaxInt64 {
			continue
		}
		if c != stated {
			origin = min(origin, t.earliest(t.shop.pins))
			if c != releases || t.shop.running != nil || slices.ContainsFunc(c.cells, func(cell grid.Cell) bool { return isBlank(cell.Text) }) {
				origin = min(origin, t.earliest(t.shop.now))
			}
		}
		t.units.origin = origin
		t.note("Time counts from %s, in %s.", t.units.Point(0), t.units.unit.Name)
		return nil
	}
	remedy := `such as --origin "2026-01-31 08:00"`
	if t.units.style == asClock {
		remedy = "such as --origin 08:00, or 0:00 if the times count from the start"
	}
	if dated := t.ignoredDates(); dated != nil {
		remedy += ", or --column release=" + quote(dated.Text)
	}
	return errors.New("has no release to say when work can begin: give --origin, " + remedy)
}
