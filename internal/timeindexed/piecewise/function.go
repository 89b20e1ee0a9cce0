// Package piecewise finds shortest paths through jobs over time, with labels that are
// piecewise-linear functions of time (Ioachim, Gélinas, Soumis and Desrosiers 1998).
// Its work depends on the number of pieces, and not on the unit of time.
//
// Times and values are integers, so nothing is rounded. Where a label is
// simplified it is only ever lowered.
package piecewise

import "math"

// Never is the value of a function where it is not defined.
const Never int64 = math.MaxInt64

// A Piece is a line over the times First to Last. Base may have wrapped around,
// which leaves the values within those times exact.
type Piece struct{ First, Last, Base, Slope int64 }

// At returns the line's value.
func (p Piece) At(t int64) int64 { return p.Base + p.Slope*t }

// On returns the part of the piece from first to last, which may be empty.
func (p Piece) On(first, last int64) Piece {
	return Piece{max(p.First, first), min(p.Last, last), p.Base, p.Slope}
}

// Empty reports whether the piece covers no time.
func (p Piece) Empty() bool { return p.Last < p.First }

// Cheapest returns the first time at which the piece is least.
func (p Piece) Cheapest() int64 {
	if p.Slope < 0 {
		return p.Last
	}
	return p.First
}

// Plus returns the sum of two pieces, where both are defined.
func (p Piece) Plus(q Piece) Piece {
	return Piece{max(p.First, q.First), min(p.Last, q.Last), p.Base + q.Base, p.Slope + q.Slope}
}

// Later returns the piece moved in time.
func (p Piece) Later(by int64) Piece {
	return Piece{p.First + by, p.Last + by, p.Base - p.Slope*by, p.Slope}
}

// AtMost returns the part of a piece, not empty, at which it does not exceed limit.
func (p Piece) AtMost(limit int64) Piece {
	switch first, last := p.At(p.First), p.At(p.Last); {
	case first > limit && last > limit:
		p.Last = p.First - 1
	case last > limit:
		p.Last = p.First + (limit-first)/p.Slope
	case first > limit:
		p.First = p.Last + (limit-last)/p.Slope
	}
	return p
}

func constant(first, last, value int64) Piece { return Piece{First: first, Last: last, Base: value} }

// A Function is a list of pieces in order of time. They do not overlap, and may leave holes.
type Function []Piece

// From returns the pieces that end at t or later.
func (f Function) From(t int64) Function {
	low, high := 0, len(f)
	for low < high {
		if middle := int(uint(low+high) >> 1); f[middle].Last < t {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return f[low:]
}

// At returns the value at t, or [Never].
func (f Function) At(t int64) int64 {
	if f = f.From(t); len(f) == 0 || f[0].First > t {
		return Never
	}
	return f[0].At(t)
}

// Least returns the least of f + line, or [Never], and the first time at which it is reached.
func (f Function) Least(line Piece) (least, at int64) {
	least = Never
	for _, p := range f.From(line.First) {
		if p = p.Plus(line); p.Empty() {
			break
		}
		if t := p.Cheapest(); p.At(t) < least {
			least, at = p.At(t), t
		}
	}
	return least, at
}

// Within narrows a line to the first and last time at which f + line is at most limit.
// It also returns the least such sum, or [Never] if there is none.
func (f Function) Within(line Piece, limit int64) (narrowed Piece, least int64) {
	narrowed, least = line, Never
	for _, p := range f.From(line.First) {
		if p = p.Plus(line); p.Empty() {
			break
		}
		if p = p.AtMost(limit); !p.Empty() {
			if least == Never {
				narrowed.First = p.First
			}
			narrowed.Last, least = p.Last, min(least, p.At(p.Cheapest()))
		}
	}
	return narrowed, least
}

// add appends a piece that is not empty, as part of the last if it continues that.
func (f Function) add(p Piece) Function {
	if len(f) > 0 {
		if last := &f[len(f)-1]; last.Base == p.Base && last.Slope == p.Slope && last.Last+1 == p.First {
			last.Last = p.Last
			return f
		}
	}
	return append(f, p)
}

// undercuts reports whether f, from first to last, is anywhere below g. No piece of f ends before first.
func (f Function) undercuts(g Function, first, last int64) bool {
	k := 0
	for i := 0; i < len(f) && f[i].First <= last; i++ {
		p := &f[i]
		for t, end := max(p.First, first), min(p.Last, last); t <= end; {
			for k < len(g) && g[k].Last < t {
				k++
			}
			if k == len(g) || g[k].First > t {
				return true
			}
			to, base, slope := min(end, g[k].Last), p.Base-g[k].Base, p.Slope-g[k].Slope
			if base+slope*t < 0 || base+slope*to < 0 {
				return true
			}
			t = to + 1
		}
	}
	return false
}

// appendMin appends to out the lower envelope of g and of f from first to last.
// It spoils g. No piece of f ends before first.
func appendMin(out, g, f Function, first, last int64) Function {
	for i := 0; i < len(f) && f[i].First <= last; i++ {
		for p := f[i].On(first, last); !p.Empty(); {
			for ; len(g) > 0 && g[0].Last < p.First; g = g[1:] {
				if !g[0].Empty() {
					out = out.add(g[0])
				}
			}
			if len(g) == 0 || g[0].First > p.Last {
				out = out.add(p)
				break
			}
			from, to := max(p.First, g[0].First), min(p.Last, g[0].Last)
			if g[0].First < from {
				out = out.add(g[0].On(g[0].First, from-1))
			} else if p.First < from {
				out = out.add(p.On(p.First, from-1))
			}
			out = out.addLower(g[0].On(from, to), p.On(from, to))
			p.First, g[0].First = to+1, to+1
		}
	}
	for _, p := range g {
		if !p.Empty() {
			out = out.add(p)
		}
	}
	return out
}

// addLower appends the lower envelope of two pieces over the same times.
func (f Function) addLower(p, q Piece) Function {
	first, last := q.At(p.First)-p.At(p.First), q.At(p.Last)-p.At(p.Last)
	switch {
	case first >= 0 && last >= 0:
		return f.add(p)
	case first <= 0 && last <= 0:
		return f.add(q)
	case first < 0:
		p, q, first = q, p, -first
	}
	p.Last = p.First + first/(p.Slope-q.Slope)
	q.First = p.Last + 1
	return f.add(p).add(q)
}

// appendRunningMin appends, from first to last, the least value that f has had, or the given one
// if that is less. It returns the least at the end.
func appendRunningMin(out, f Function, first, last, least int64) (Function, int64) {
	for _, p := range f {
		if p.Slope >= 0 {
			p = constant(p.First, p.Last, p.At(p.First))
		}
		if p = p.AtMost(least - 1); p.Empty() {
			continue
		}
		if least < Never && first < p.First {
			out = out.add(constant(first, p.First-1, least))
		}
		out, first, least = out.add(p), p.Last+1, p.At(p.Last)
	}
	if least < Never && first <= last {
		out = out.add(constant(first, last, least))
	}
	return out, least
}

// join returns one line under two adjacent pieces, and how far it lies below each at the most.
// Its slope is that of their chord.
func join(p, q Piece) (line Piece, belowP, belowQ int64) {
	line = Piece{First: p.First, Last: q.Last, Slope: int64(float64(q.At(q.Last)-p.At(p.First)) / float64(q.Last-p.First))}
	line.Base = p.At(p.First) - line.Slope*p.First
	b, c, d := p.At(p.Last)-line.At(p.Last), q.At(q.First)-line.At(q.First), q.At(q.Last)-line.At(q.Last)
	lowest := min(0, b, c, d)
	line.Base += lowest
	return line, max(0, b) - lowest, max(c, d) - lowest
}
