package timeindexed

// A jobSet has one bit for each job.
type jobSet []uint64

func (s jobSet) has(j int32) bool { return s[j>>6]>>(j&63)&1 != 0 }
func (s jobSet) add(j int32)      { s[j>>6] |= 1 << (j & 63) }

func (s jobSet) unite(other jobSet) {
	for w := range s {
		s[w] |= other[w]
	}
}

func (s jobSet) contains(other jobSet) bool {
	for w := range s {
		if other[w]&^s[w] != 0 {
			return false
		}
	}
	return true
}

// jobSets holds many sets in one array.
type jobSets struct {
	words, stride int
	bits          []uint64
}

// reset makes room for count empty sets.
func (s *jobSets) reset(count, words int) {
	s.words, s.stride, s.bits = words, words, resize(s.bits, count*words)
	clear(s.bits)
}

// emptySets returns any number of sets that stay empty, in the room of one.
func emptySets(words int) jobSets { return jobSets{words: words, bits: make([]uint64, words)} }

func (s *jobSets) at(i int32) jobSet { return s.bits[int(i)*s.stride:][:s.words] }

// resize returns a slice of the given length and any content, reusing s if it can.
func resize[T any](s []T, length int) []T {
	if cap(s) < length {
		return make([]T, length)
	}
	return s[:length]
}
