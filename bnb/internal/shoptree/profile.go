package shoptree

import (
	"slices"

	"github.com/takt-solver/takt/model"
)

// A profile is the amount of a resource that is free over time. Its first step begins before all times.
type profile []step

type step struct{ from, free int64 }

// at returns the index of the step that holds time t.
func (p profile) at(t int64) int {
	low, high := 0, len(p)
	for high-low > 1 {
		if middle := (low + high) / 2; p[middle].from <= t {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// until returns the end of step i.
func (p profile) until(i int) int64 {
	if i+1 < len(p) {
		return p[i+1].from
	}
	return model.Infinity
}

func (p profile) peak() (most int64) {
	for _, s := range p {
		most = max(most, s.free)
	}
	return most
}

// shortUntil returns the end of the last step between from and to that lacks the amount, or from if none does.
func (p profile) shortUntil(from, to, amount int64) int64 {
	until := from
	for i := p.at(from); i < len(p) && p[i].from < to; i++ {
		if p[i].free < amount {
			until = p.until(i)
		}
	}
	return until
}

// add changes the free amount between two times.
func (p *profile) add(from, to, amount int64) {
	first := p.split(from)
	last := p.split(to)
	for i := first; i < last; i++ {
		(*p)[i].free += amount
	}
	for _, i := range [...]int{last, first} {
		if (*p)[i].free == (*p)[i-1].free {
			*p = slices.Delete(*p, i, i+1)
		}
	}
}

// split returns the index of a step that begins at t.
func (p *profile) split(t int64) int {
	i := p.at(t)
	if (*p)[i].from < t {
		i++
		*p = slices.Insert(*p, i, step{t, (*p)[i-1].free})
	}
	return i
}

// areas returns what is free from time 0 up to the beginning of each step.
func (p profile) areas(areas []int64, horizon int64) []int64 {
	areas = append(areas[:0], 0)
	for i := range len(p) - 1 {
		areas = append(areas, areas[i]+p[i].free*max(0, min(p[i+1].from, horizon)-max(p[i].from, 0)))
	}
	return areas
}

// area returns what is free from time 0 up to t, which lies within the horizon of areas.
func (p profile) area(areas []int64, t int64) int64 {
	i := p.at(t)
	return areas[i] + p[i].free*(t-max(p[i].from, 0))
}
