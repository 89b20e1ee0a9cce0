package highs_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

// The steps of a search on the LP "maximise 3x + 2y with 2x + 2y ≤ 3 and x, y in
// [0, 1]". Each solve starts from the basis before it.
func ExampleSession() {
	problem := &mip.Problem{Cost: []float64{-3, -2}, Lower: []float64{0, 0}, Upper: []float64{1, 1}}
	both := []int32{0, 1}
	session, err := highs.Open(problem.WithRows([]mip.Row{{Lower: math.Inf(-1), Upper: 3, Index: both, Value: []float64{2, 2}}}))
	if err != nil {
		log.Fatal(err)
	}
	defer session.Close()
	solve := func(step string, changed error) {
		solution, err := session.Solve(context.Background(), mip.Settings{Algorithm: mip.DualSimplex})
		if err = errors.Join(changed, err); err != nil {
			panic(err)
		}
		fmt.Printf("%s: %.1f\n", step, -solution.Objective)
	}

	solve("root", nil)
	root, _ := session.Basis()
	solve("with the cut x + y ≤ 1", session.AddRows(highs.Vector{Lower: math.Inf(-1), Upper: 1, Index: both, Value: []float64{1, 1}}))
	solve("back at the root", errors.Join(session.DeleteRows([]int32{1}), session.SetBasis(root)))
	solve("in the branch y = 1", session.SetBounds([]int32{1}, []float64{1}, []float64{1}))
	// Output:
	// root: 4.0
	// with the cut x + y ≤ 1: 3.0
	// back at the root: 4.0
	// in the branch y = 1: 3.5
}
