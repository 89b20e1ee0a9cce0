package generate

import (
	"crypto/sha256"
	"math/rand/v2"

	"github.com/takt-solver/takt/model"
)

// unit is the denominator of every parameter value.
const unit = 1000

// A drawer is the stream of random numbers of one instance.
type drawer struct {
	source *rand.ChaCha8
	values map[string]int64 // by parameter, in 1/unit
	fault  error            // why the draw was given up
}

func newDrawer(key string, values map[string]int64) *drawer {
	return &drawer{source: rand.NewChaCha8(sha256.Sum256([]byte(key))), values: values}
}

// between draws uniformly from low to high inclusive. It does not use
// [rand.Rand], whose mapping of bits to ranges a later Go may change.
func (d *drawer) between(low, high int64) int64 {
	size := uint64(high-low) + 1
	for {
		if bits := d.source.Uint64(); bits >= -size%size {
			return low + int64(bits%size)
		}
	}
}

// within draws an integer from the real interval [low/scale, high/scale], and
// takes the next integer above if the interval holds none.
func (d *drawer) within(low, high, scale int64) int64 {
	first := -floorDiv(-low, scale)
	return d.between(first, max(first, floorDiv(high, scale)))
}

// whole returns the value of a parameter that has no decimals.
func (d *drawer) whole(name string) int64 { return d.values[name] / unit }

// lengths draws each job's processing time and its weight, from 1, and returns the work.
func (d *drawer) lengths(jobs []model.Job, shortest, longest, heaviest int64) (work int64) {
	for j := range jobs {
		jobs[j].Processing = d.between(shortest, longest)
		jobs[j].Weight = d.between(1, heaviest)
		work += jobs[j].Processing
	}
	return work
}

func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}
