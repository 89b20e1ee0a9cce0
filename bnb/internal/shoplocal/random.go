package shoplocal

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// random is Wang Yi's wyrand. A move takes several draws, and those of math/rand
// would cost as much as evaluating it.
type random uint64

func newRandom(seed, stream uint64) random { return random(rand.NewPCG(seed, stream).Uint64()) }

func (r *random) next() uint64 {
	*r += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return high ^ low
}

// below returns a number from 0 to n − 1.
func (r *random) below(n int) int {
	high, _ := bits.Mul64(r.next(), uint64(n))
	return int(high)
}

func (r *random) oneIn(n int) bool { return r.below(n) == 0 }

// within returns a number from −reach to reach.
func (r *random) within(reach int) int { return r.below(2*reach+1) - reach }

// anyScale returns a number from 1 to about n, with each power of two as likely as the next.
func (r *random) anyScale(n int) int { return 1 + r.below(min(n, 2<<r.below(bits.Len(uint(n))))) }

// exponentials holds evenly spaced quantiles of the exponential distribution.
var exponentials = func() (table [1024]float64) {
	for i := range table {
		table[i] = -math.Log((float64(i) + 0.5) / float64(len(table)))
	}
	return table
}()

func (r *random) exponential() float64 { return exponentials[r.next()%uint64(len(exponentials))] }

// A wheel draws one of a few options, favouring those whose moves have lately paid.
// That spares us a mix of moves for each kind of shop.
type wheel struct {
	slots       [64]uint8
	options     []uint8
	tries, gain [16]float64
	last        uint8
}

func newWheel(options ...uint8) wheel {
	w := wheel{options: options}
	w.adapt()
	return w
}

func (w *wheel) spin(r *random) uint8 {
	w.last = w.slots[r.next()%uint64(len(w.slots))] % uint8(len(w.tries))
	w.tries[w.last]++
	return w.last
}

// forget takes back the last draw, which was not used.
func (w *wheel) forget() {
	w.tries[w.last]--
	w.last = uint8(len(w.tries) - 1)
}

// reset makes all options equally likely.
func (w *wheel) reset() { *w = newWheel(w.options...) }

// reward credits the option that was drawn last.
func (w *wheel) reward(gain float64) { w.gain[w.last] += gain }

// evenShare of a wheel is divided equally, so that no option starves.
const evenShare = 0.5

// wheelMemory is the weight that the past keeps at each adaptation.
const wheelMemory = 0.9

func (w *wheel) adapt() {
	const tiny = 1e-9
	rate := func(option uint8) float64 { return w.gain[option]/(w.tries[option]+1) + tiny }
	var total, share float64
	for _, option := range w.options {
		total += rate(option)
	}
	slot := 0
	for _, option := range w.options {
		share += evenShare/float64(len(w.options)) + (1-evenShare)*rate(option)/total
		for ; slot < len(w.slots) && float64(slot)+0.5 < share*float64(len(w.slots)); slot++ {
			w.slots[slot] = option
		}
		w.gain[option] *= wheelMemory
		w.tries[option] *= wheelMemory
	}
}
