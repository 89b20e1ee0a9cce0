package container

import (
	"iter"
	"math/bits"
)

// A BitSet holds numbers below 64 times its length. Where a method takes two
// sets, the other is at least as long.
type BitSet []uint64

// Words returns the length of a BitSet for the numbers below n.
func Words(n int) int { return (n + 63) / 64 }

// NewBitSet returns an empty set for the numbers below n.
func NewBitSet(n int) BitSet { return make(BitSet, Words(n)) }

// Has reports whether i is in the set.
func (s BitSet) Has(i int) bool { return s[i>>6]>>(i&63)&1 != 0 }

// Add puts i in the set.
func (s BitSet) Add(i int) { s[i>>6] |= 1 << (i & 63) }

// Remove takes i out of the set.
func (s BitSet) Remove(i int) { s[i>>6] &^= 1 << (i & 63) }

// Flip adds i if it is absent, and removes it otherwise.
func (s BitSet) Flip(i int) { s[i>>6] ^= 1 << (i & 63) }

// Unite adds the members of other.
func (s BitSet) Unite(other BitSet) {
	for w := range s {
		s[w] |= other[w]
	}
}

// Contains reports whether every member of other is in s. The sets are of one length.
func (s BitSet) Contains(other BitSet) bool {
	for w := range s {
		if other[w]&^s[w] != 0 {
			return false
		}
	}
	return true
}

// Meets reports whether the sets share a member.
func (s BitSet) Meets(other BitSet) bool {
	for w, word := range s {
		if word&other[w] != 0 {
			return true
		}
	}
	return false
}

// All yields the members in ascending order.
func (s BitSet) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
