// Package ratio is exact arithmetic on fractions that fit two int64s. Unlike
// big.Rat it never allocates, which is what reads a million values in time.
package ratio

import (
	"math"
	"math/big"
	"math/bits"
)

// A Ratio is a fraction in lowest terms. The zero Ratio is no number: it stands
// for an absent value or an overflow, and any operation on it yields it again.
type Ratio struct{ Num, Den int64 }

// Int returns n as a Ratio.
func Int(n int64) Ratio { return Ratio{n, 1} }

// New returns num/den in lowest terms, or no number unless den is positive.
func New(num, den int64) Ratio {
	if den <= 0 || num == math.MinInt64 {
		return Ratio{}
	}
	g := gcd(num, den)
	return Ratio{num / g, den / g}
}

// FromBig returns r, or no number if it does not fit.
func FromBig(r *big.Rat) Ratio {
	if !r.Num().IsInt64() || !r.Denom().IsInt64() {
		return Ratio{}
	}
	return New(r.Num().Int64(), r.Denom().Int64())
}

// Valid reports whether r is a number.
func (r Ratio) Valid() bool { return r.Den > 0 }

// Whole reports whether r is an integer.
func (r Ratio) Whole() bool { return r.Den == 1 }

// Or returns r, or fallback if r is no number.
func (r Ratio) Or(fallback Ratio) Ratio {
	if r.Valid() {
		return r
	}
	return fallback
}

// Big returns a valid r as a big.Rat.
func (r Ratio) Big() *big.Rat { return big.NewRat(r.Num, r.Den) }

// Float returns r to within rounding.
func (r Ratio) Float() float64 { return float64(r.Num) / float64(r.Den) }

// Mul returns r·s.
func (r Ratio) Mul(s Ratio) Ratio {
	if !r.Valid() || !s.Valid() {
		return Ratio{}
	}
	a, b := gcd(r.Num, s.Den), gcd(s.Num, r.Den)
	num, numFits := product(r.Num/a, s.Num/b)
	den, denFits := product(r.Den/b, s.Den/a)
	if !numFits || !denFits {
		return Ratio{}
	}
	return Ratio{num, den}
}

// Div returns r/s for a positive s.
func (r Ratio) Div(s Ratio) Ratio { return r.Mul(Ratio{s.Den, s.Num}) }

// Add returns r+s.
func (r Ratio) Add(s Ratio) Ratio {
	if !r.Valid() || !s.Valid() {
		return Ratio{}
	}
	const roomy = math.MaxInt64 / 2
	if r.Den == s.Den && max(abs(r.Num), abs(s.Num)) < roomy {
		return New(r.Num+s.Num, r.Den)
	}
	return FromBig(new(big.Rat).Add(r.Big(), s.Big()))
}

// Sub returns r−s.
func (r Ratio) Sub(s Ratio) Ratio { return r.Add(Ratio{-s.Num, s.Den}) }

// Less reports whether r is below s; never if either is no number.
func (r Ratio) Less(s Ratio) bool {
	if r.Den == s.Den {
		return r.Valid() && r.Num < s.Num
	}
	return r.Valid() && s.Valid() && r.Big().Cmp(s.Big()) < 0
}

// GCD returns the greatest fraction of which both r and s are whole multiples.
func (r Ratio) GCD(s Ratio) Ratio {
	if !r.Valid() || !s.Valid() {
		return Ratio{}
	}
	den, fits := product(r.Den/gcd(r.Den, s.Den), s.Den)
	if !fits {
		return Ratio{}
	}
	return Ratio{gcd(r.Num, s.Num), den}
}

// Snap returns the multiple of the positive step that is nearest to r from
// above, or else from below.
func (r Ratio) Snap(step Ratio, up bool) Ratio {
	if !r.Valid() || r.Div(step).Whole() {
		return r
	}
	steps := new(big.Rat).Quo(r.Big(), step.Big())
	floor := new(big.Int).Div(steps.Num(), steps.Denom())
	if up && !steps.IsInt() {
		floor.Add(floor, big.NewInt(1))
	}
	return FromBig(steps.Mul(steps.SetInt(floor), step.Big()))
}

func abs(n int64) int64 { return max(n, -n) }

func gcd(a, b int64) int64 {
	if a == 1 || b == 1 {
		return 1
	}
	for a, b = abs(a), abs(b); b != 0; {
		a, b = b, a%b
	}
	return a
}

func product(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(abs(a)), uint64(abs(b)))
	return a * b, high == 0 && low <= math.MaxInt64
}
