package formulations

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/hooks"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

const (
	// listedEntries is the most entries for which the rows of precedence, or those of resources, are listed and not separated.
	listedEntries = 1 << 20
	// negligible is the value of a variable, or the excess of a row, that counts as none.
	negligible = 1e-7
)

// A link is a limit, at every time, on a sum of terms that each count for an
// interval. A resource is one: its terms are the arcs that hold it. So is a
// precedence: by any time, the job has started no more than its predecessor has
// ended a wait before (Christofides, Alvarez-Valdes and Tamarit 1987).
type link struct {
	index []int
	terms []timedTerm
	// changes, in order of time, give the limit, which is 0 before the first.
	changes []model.CapacityChange
	// times holds those at which the row is not implied by its neighbours'.
	times []int64
}

// A timedTerm counts from one time up to another.
type timedTerm struct {
	v           mip.Var
	coefficient float64
	from, to    int64
}

func (l *link) limit(t int64) float64 {
	return float64((&model.Resource{Changes: l.changes}).CapacityAt(t))
}

// findTimes keeps the last time before each easing of the row, if that has tightened since the one before.
func (l *link) findTimes() {
	tightens, eases := map[int64]bool{}, map[int64]bool{model.Infinity: true}
	for _, term := range l.terms {
		if term.coefficient > 0 {
			tightens[term.from], eases[term.to] = true, true
		} else {
			eases[term.from] = true
		}
	}
	for _, change := range l.changes {
		tightens[change.From], eases[change.From] = true, true
	}
	var events []int64
	for _, set := range []map[int64]bool{tightens, eases} {
		for t := range set {
			events = append(events, t)
		}
	}
	slices.Sort(events)
	tightened := model.Optional{}
	for _, t := range slices.Compact(events) {
		if eases[t] && tightened.Set {
			l.times, tightened = append(l.times, tightened.Value), model.Optional{}
		}
		if tightens[t] {
			tightened = model.Some(t)
		}
	}
}

// rowsOf returns the positions in times, from first up to end, of the rows that hold a term.
func (l *link) rowsOf(term timedTerm) (first, end int) {
	first, _ = slices.BinarySearch(l.times, term.from)
	end, _ = slices.BinarySearch(l.times, term.to)
	return first, end
}

func (l *link) entries() (count int) {
	for _, term := range l.terms {
		first, end := l.rowsOf(term)
		count += end - first
	}
	return count
}

func (l *link) row(t int64) mip.Constraint {
	sum := mip.Sum()
	for _, term := range l.terms {
		if term.from <= t && t < term.to {
			sum.Add(term.coefficient, term.v)
		}
	}
	return sum.AtMost(l.limit(t))
}

func (l *link) list(rows *mip.Rows) {
	sums := make([]mip.Expr, len(l.times))
	for _, term := range l.terms {
		for i, end := l.rowsOf(term); i < end; i++ {
			sums[i].Add(term.coefficient, term.v)
		}
	}
	for i, t := range l.times {
		rows.Add(sums[i].AtMost(l.limit(t)), append(l.index, int(t))...)
	}
}

// broken returns, for each peak of the excess over the limit, the row in its middle.
func (l *link) broken(values mip.Values) (rows []mip.Constraint) {
	excess := make([]float64, len(l.times)+1) // first the changes in the sum
	for _, term := range l.terms {
		if value := values.Of(term.v); value != 0 {
			first, end := l.rowsOf(term)
			excess[first] += term.coefficient * value
			excess[end] -= term.coefficient * value
		}
	}
	var sum float64
	for i, t := range l.times {
		sum += excess[i]
		excess[i] = sum - l.limit(t)
	}
	excess[len(l.times)] = math.Inf(-1)
	for i, peak := 0, 0; i < len(l.times); i++ {
		switch rise := excess[i+1] - excess[i]; {
		case rise > negligible:
			peak = i + 1
		case rise < -negligible && peak >= 0:
			if excess[i] > negligible {
				rows = append(rows, l.row(l.times[(peak+i)/2]))
			}
			peak = -1
		}
	}
	return rows
}

// addLinks lists the rows precedence[i,j,t] and capacity[r,t], or returns
// separators for them where they are many or the caller prices each.
func (f *shopFlow) addLinks(ctx context.Context) (lazy []mip.Separator) {
	jobs := Jobs(f.inst)
	for _, kind := range []struct {
		name  string
		axes  []mip.Axis
		links []link
	}{
		{"precedence", []mip.Axis{jobs, jobs, nil}, f.precedenceLinks(ctx, jobs)},
		{"capacity", []mip.Axis{resourceNames(f.inst), nil}, f.resourceLinks()},
	} {
		rows, entries := f.m.Rows(kind.name, kind.axes...), 0
		for i := 0; i < len(kind.links) && ctx.Err() == nil; i++ {
			kind.links[i].findTimes()
			entries += kind.links[i].entries()
		}
		if entries == 0 || (entries <= listedEntries && !hooks.PricesRows(ctx)) {
			for i := range kind.links {
				kind.links[i].list(rows)
			}
			continue
		}
		lazy = append(lazy, mip.Separator{Name: kind.name, Separate: func(ctx context.Context, values mip.Values) (rows []mip.Constraint, _ error) {
			for i := 0; i < len(kind.links) && ctx.Err() == nil; i++ {
				rows = append(rows, kind.links[i].broken(values)...)
			}
			return rows, nil
		}})
	}
	return lazy
}

// precedenceLinks also lists the rows after[i,j] and inherits[i,j], which the
// links imply. They state precedence for integer points with a row or two for each pair.
func (f *shopFlow) precedenceLinks(ctx context.Context, jobs mip.Axis) (links []link) {
	after, inherits := f.m.Rows("after", jobs, jobs), f.m.Rows("inherits", jobs, jobs)
	for j, starts := range f.starts {
		for _, before := range predecessors(f.inst, j) {
			if len(starts) == 0 || ctx.Err() != nil {
				continue
			}
			i, origin := before.Job, starts[0].start
			l, lead, latest := link{index: []int{i, j}}, mip.Sum(), int64(0)
			for _, s := range starts {
				l.terms = append(l.terms, timedTerm{s.x, 1, s.start, model.Infinity})
				lead.Add(float64(s.start-origin), s.x)
			}
			for _, s := range f.starts[i] {
				l.terms = append(l.terms, timedTerm{s.x, -1, s.end + before.Wait, model.Infinity})
				delay := max(0, s.end+before.Wait-origin)
				lead.Add(-float64(delay), s.x)
				latest = max(latest, delay)
			}
			if links = append(links, l); hooks.PricesRows(ctx) {
				continue
			}
			after.Add(lead.Add(float64(latest), f.reject.At(j)).AtLeast(0), i, j)
			if f.reject.At(i).Exists() {
				inherits.Add(mip.Sum(f.reject.At(i)).Add(-1, f.reject.At(j)).AtMost(0), i, j)
			}
		}
	}
	return links
}

func (f *shopFlow) resourceLinks() []link {
	links := make([]link, len(f.inst.Resources))
	hold := func(needs []model.Need, v mip.Var, from, to int64) {
		for _, need := range needs {
			if l := &links[need.Resource]; from < to {
				l.terms = append(l.terms, timedTerm{v, float64(need.Amount), from, to})
			}
		}
	}
	for j, starts := range f.starts {
		needs := f.needs(j)
		for _, s := range starts {
			hold(needs, s.x, s.start, s.end)
		}
	}
	for _, s := range f.setups {
		hold(f.layers[s.class].groups[s.group].tools, s.v, s.start, s.end)
	}
	for r, resource := range f.inst.Resources {
		links[r].index, links[r].changes = []int{r}, slices.Concat([]model.CapacityChange{{From: -1, Capacity: resource.Capacity}}, resource.Changes)
	}
	return slices.DeleteFunc(links, func(l link) bool { return len(l.terms) == 0 })
}

// linksSize bounds the rows of the links, given the starts of each job and all columns.
// Separated rows have no entries at first, but their terms take as much room.
func (g *shopGrid) linksSize(starts []float64, columns float64) (size mip.Size) {
	var precedence, capacity mip.Size
	held := make([]float64, len(g.inst.Resources))
	for j := range starts {
		for _, before := range g.inst.Jobs[j].After {
			terms := starts[j] + starts[before.Job]
			grow(&size, 1, mip.Size{Rows: 2, Entries: 2*terms + 3})
			grow(&precedence, starts[j], mip.Size{Rows: 1, Entries: terms})
		}
		for _, need := range g.needs(j) {
			if held[need.Resource] += starts[j]; g.holdsTool(j) {
				held[need.Resource] = columns
			}
		}
	}
	for r, terms := range held {
		terms = min(terms, columns)
		size.Entries += terms
		grow(&capacity, terms+float64(len(g.inst.Resources[r].Changes)+1), mip.Size{Rows: 1, Entries: terms})
	}
	for _, listed := range []mip.Size{precedence, capacity} {
		grow(&size, 1, mip.Size{Rows: min(listed.Rows, listedEntries), Entries: min(listed.Entries, listedEntries)})
	}
	return size
}
