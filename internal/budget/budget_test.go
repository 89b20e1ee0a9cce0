package budget

import (
	"math/big"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestSharesThatAreAliveTogetherFitTheLimit(t *testing.T) {
	var listed [shareCount]bool
	for name, shares := range phases {
		sum := new(big.Rat)
		for _, share := range shares {
			listed[share] = true
			sum.Add(sum, big.NewRat(fractions[share].numerator, fractions[share].denominator))
		}
		if sum.Cmp(big.NewRat(1, 1)) > 0 {
			t.Errorf("%s takes %v of the memory limit", name, sum)
		}
	}
	for share := range shareCount {
		if !listed[share] {
			t.Errorf("share %d is in no phase", share)
		}
		if limit := share.Needs(1001); share.Of(limit) < 1001 || share.Of(limit-1) >= 1001 {
			t.Errorf("share %d needs a limit of %d for 1001 bytes", share, limit)
		}
	}
}

func TestForkDoesEachPartOnceOnNoMoreThreadsThanGiven(t *testing.T) {
	for threads := range 5 {
		for parts := range 12 {
			calls := make([]int, parts)
			var busy atomic.Int64
			Fork(threads, parts, func(part int) {
				if now := busy.Add(1); now > int64(max(1, threads)) {
					t.Errorf("%d parts run at once on %d threads", now, threads)
				}
				runtime.Gosched()
				calls[part]++
				busy.Add(-1)
			})
			if !slices.Equal(calls, slices.Repeat([]int{1}, parts)) {
				t.Errorf("on %d threads the parts ran %v times", threads, calls)
			}
		}
	}
}

func TestThreadsAreCapped(t *testing.T) {
	cores := runtime.GOMAXPROCS(0)
	for asked, want := range map[int]int{0: cores, 1: 1, 3: 3, 100_000: max(cores, spareThreads)} {
		if got := Threads(asked); got != want {
			t.Errorf("Threads(%d) = %d, want %d", asked, got, want)
		}
	}
}
