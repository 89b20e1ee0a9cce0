// Package featuremix chooses the features of the random instances on which a part is tested.
package featuremix

import (
	"math/rand/v2"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// maxJobs is the most that enumeration settles quickly in a shop.
const maxJobs = 5

// Of returns some of the declared features: all of them for one seed in four, and
// otherwise each by the toss of a coin, but at least one. It leaves out side
// constraints, which no generator can draw.
func Of(declared model.Features, seed uint64) model.Features {
	declared &^= model.SideConstraints
	random := rand.New(rand.NewPCG(seed, uint64(declared)))
	if declared == 0 || random.IntN(4) == 0 {
		return declared
	}
	for {
		if mix := declared & model.Features(random.Uint64()); mix != 0 {
			return mix
		}
	}
}

// Widen gives a shape without features some of those declared, for every other
// seed on average. It leaves a shape alone that asks for more jobs than enumeration can take.
func Widen(shape modeltest.Shape, declared model.Features, seed uint64) modeltest.Shape {
	if shape.Features != 0 || shape.MinJobs > maxJobs || rand.New(rand.NewPCG(seed, 0)).IntN(2) == 0 {
		return shape
	}
	if shape.Features = Of(declared, seed); shape.Features != 0 {
		shape.MaxJobs = min(shape.MaxJobs, maxJobs)
	}
	return shape
}
