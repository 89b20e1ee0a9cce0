package timeindexed

// smoothParts is how many steps of price take the place of one. More gain little, as what
// they leave falls with the square of their width.
const smoothParts = 8

// Smooth tries prices that run linearly between the middles of the intervals. If their bound
// is higher, it takes that, narrows the windows by it and hands [Starts] its multipliers. Under
// a price that is constant over an interval a job gains by moving to the edge, and this takes
// most of that gain away, which would cost the next dual hundreds of iterations.
func (v *Intervals) Smooth() {
	coarse := v.pricing
	if coarse == nil || v.Closed() {
		return
	}
	fine := newIntervalPricing(v.grid, v.windows, smoothParts*len(v.prices))
	prices, last, share := make([]float64, len(fine.capacity)), len(v.prices)-1, float64(fine.width)/float64(coarse.width)
	for k := range prices {
		middle := (float64(k)+0.5)*share - 0.5
		left := max(0, min(int(middle), last-1))
		slope := v.prices[min(left+1, last)] - v.prices[left]
		prices[k] = share * max(0, v.prices[left]+(middle-float64(left))*slope)
	}
	v.tryPrices(fine, prices)
}

// tryPrices takes the bound, multipliers and windows of other prices, if that bound is higher.
func (v *Intervals) tryPrices(fine *intervalPricing, prices []float64) {
	if fine.evaluate(prices, make([]float64, len(prices))); fine.bound() <= v.bound {
		return
	}
	v.raise(intervalsBound, fine.bound())
	copy(v.multipliers, fine.value)
	fine.narrowWindows(v.cutoff)
	v.checkHeld(intervalsFixing, v.lacks)
}
