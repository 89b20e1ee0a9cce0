package dispatch

import (
	"slices"
	"sort"

	"github.com/takt-solver/takt/model"
)

// A profile is the spare amount of a resource over time. Each step lasts until the next.
type profile []step

type step struct{ from, spare int64 }

func newProfile(r *model.Resource) profile {
	p := profile{{-model.Infinity, r.Capacity}}
	for _, change := range r.Changes {
		p = append(p, step{change.From, change.Capacity})
	}
	return p
}

// at returns the step that holds time t.
func (p profile) at(t int64) int {
	return sort.Search(len(p), func(i int) bool { return p[i].from > t }) - 1
}

// shortage reports whether less than the amount is spare at some time from start
// up to end, and until when the first such shortage lasts.
func (p profile) shortage(start, end, amount int64) (until int64, short bool) {
	if start >= end || amount == 0 {
		return 0, false
	}
	for i := p.at(start); i < len(p) && (short || p[i].from < end); i++ {
		if p[i].spare < amount {
			short = true
		} else if short {
			return p[i].from, true
		}
	}
	return model.Infinity, short
}

// take lowers the spare amount from start up to end.
func (p *profile) take(start, end, amount int64) {
	if start >= end {
		return
	}
	first := p.split(start)
	for i, last := first, p.split(end); i < last; i++ {
		(*p)[i].spare -= amount
	}
}

// split makes a step begin at time t, and returns it.
func (p *profile) split(t int64) int {
	i := p.at(t)
	if (*p)[i].from == t {
		return i
	}
	*p = slices.Insert(*p, i+1, step{t, (*p)[i].spare})
	return i + 1
}
