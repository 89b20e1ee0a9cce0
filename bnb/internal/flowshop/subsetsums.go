package flowshop

import (
	"math/bits"

	"github.com/takt-solver/takt/model"
)

const sumBits = 192

// subsetSums are the amounts of open work at which a job can end on one side. They are
// known exactly near zero and near the total, where they are sparse enough to matter.
type subsetSums struct {
	low      [sumBits / 64]uint64
	shortest int64
}

var noSubsetSums = subsetSums{low: [sumBits / 64]uint64{1}, shortest: model.Infinity}

func (s *subsetSums) add(length int64) {
	s.shortest = min(s.shortest, length)
	x, y, z := s.low[0], s.low[1], s.low[2]
	for ; length >= 64 && x|y|z != 0; length -= 64 {
		x, y, z = 0, x, y
	}
	up := uint(length % 64)
	s.low[0] |= x << up
	s.low[1] |= y<<up | x>>(64-up)
	s.low[2] |= z<<up | y>>(64-up)
}

// floor returns at most amount, and at least the greatest sum up to it. The
// amount is below the total, from which the sums mirror those from zero.
func (s *subsetSums) floor(amount, total int64) int64 {
	rest := max(total-amount, s.shortest)
	for rest < sumBits {
		if word := s.low[rest/64] >> (rest % 64); word != 0 {
			rest += int64(bits.TrailingZeros64(word))
			break
		}
		rest += 64 - rest%64
	}
	amount = total - rest
	if amount < s.shortest {
		return 0
	}
	for amount < sumBits {
		if word := s.low[amount/64] << (63 - amount%64); word != 0 {
			return amount - int64(bits.LeadingZeros64(word))
		}
		amount -= amount%64 + 1
	}
	return amount
}
