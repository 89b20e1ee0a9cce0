package format

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// A join is a lookup table, such as one of products, whose columns follow those of the job table.
type join struct {
	page   *page
	offset int32
}

// supplies reports whether a header is worth looking up: it names something that a plan heeds.
func (s *tableShop) supplies(cell grid.Cell) bool {
	h := s.vocabulary.Read(cell)
	switch shoptable.JobHeading(s.roleWords, cell).Field {
	case shoptable.Allowed, shoptable.Family, shoptable.Setup, shoptable.CycleTime, shoptable.Rate:
		return true
	default:
		return h.Certainty != layout.Unrecognised && h.Field != jobName || s.machineOf(h) != "" ||
			slices.ContainsFunc(s.options.Resources, func(flag string) bool { return keyOf(resourceFlagOf(flag).name) == h.Key() })
	}
}

// lookupIn finds how the jobs look up a page, which must add a column that they lack.
func (s *tableShop) lookupIn(jobs []grid.Line, p *page) (layout.Lookup, bool) {
	if p.tables != nil || p.ignored || p.tab.Hidden {
		return layout.Lookup{}, false
	}
	lookup, found := layout.FindLookup(jobs, p.lines, func(cell grid.Cell) bool { return !s.isNumber(cell) })
	taken := map[any]bool{}
	purpose := func(cell grid.Cell) any {
		if h := s.vocabulary.Read(cell); h.Certainty != layout.Unrecognised {
			return h.Field
		}
		return keyOf(cell.Text)
	}
	for _, cell := range lookup.Header.Cells {
		taken[purpose(cell)] = true
	}
	// A page that repeats a field, as an archive or a plan does, is no table of master data.
	repeats := slices.ContainsFunc(lookup.Added, func(cell grid.Cell) bool { return s.isNumber(cell) && taken[purpose(cell)] })
	lookup.Added = slices.DeleteFunc(lookup.Added, func(cell grid.Cell) bool {
		key := shoptable.JobHeading(s.roleWords, cell).Field
		repeats = repeats || key == shoptable.Started
		return taken[purpose(cell)] || purpose(cell) == any(jobName)
	})
	return lookup, found && !repeats && slices.ContainsFunc(lookup.Added, s.supplies)
}

func (s *tableShop) isNumber(header grid.Cell) bool {
	h := s.vocabulary.Read(header)
	return h.Certainty != layout.Unrecognised && h.Field != jobName
}

func (s *tableShop) isLookup(jobs []grid.Line, p *page) bool {
	_, found := s.lookupIn(jobs, p)
	return found
}

// mostLookups bounds the pages that are compared in pairs.
const mostLookups = 20

// lookingUp returns the sheet that looks up all those with processing times, or nil.
func (s *tableShop) lookingUp(free, withJobs []*page) *page {
	if len(withJobs) == 0 || len(free) > mostLookups {
		return nil
	}
	var found *page
	for _, p := range free {
		looksUp := !slices.ContainsFunc(withJobs, func(other *page) bool { return other != p && !s.isLookup(p.lines, other) })
		// A sheet with no times must call itself one of jobs, lest a list of remarks take their place.
		if named := shoptable.Named(p.name) == shoptable.Jobs; looksUp && (named || found == nil && slices.Contains(withJobs, p) && len(withJobs) > 1) {
			if found != nil && shoptable.Named(found.name) == shoptable.Jobs {
				return nil
			}
			found = p
		}
	}
	return found
}

// joinLookups adds to each job the columns that other sheets hold for it, or for its product.
func (s *tableShop) joinLookups(ctx context.Context, sheet *grid.Sheet) error {
	for _, p := range s.pages[:min(mostLookups, len(s.pages))] {
		if !s.isLookup(sheet.Lines, p) {
			continue
		}
		if _, err := p.complete(ctx); err != nil {
			return err
		}
		lookup, found := s.lookupIn(sheet.Lines, p)
		if !found {
			continue
		}
		offset, missing := lookup.Join(sheet.Lines)
		if missing.Text != "" {
			s.unusedConstraint("%s in %s, like any other that %s does not list, has none of its values.", quote(missing.Text), place(missing), p)
		}
		s.joins, p.used, s.extended = append(s.joins, join{p, offset}), true, true
		s.tell("Looked up each job's %s in %s.", quote(lookup.Key.Text), p)
	}
	return nil
}

// homeOf returns that of a further column of the job table.
func (s *tableShop) homeOf(h heading) *home {
	for _, j := range slices.Backward(s.joins) {
		if h.At > j.offset {
			return &j.page.home
		}
	}
	return &home{ignore: h.Text}
}
