package highs_test

import (
	"math"
	"testing"

	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

func TestASessionReturnsToABasisAndProvesInfeasibility(t *testing.T) {
	problem := (&mip.Problem{Cost: []float64{3, 2, 4}, Lower: make([]float64, 3), Upper: []float64{1, 1, 1}}).WithRows([]mip.Row{
		{Lower: 1, Upper: math.Inf(1), Index: []int32{0, 1}, Value: []float64{1, 1}},
		{Lower: 1, Upper: math.Inf(1), Index: []int32{1, 2}, Value: []float64{1, 1}},
		{Lower: 1, Upper: math.Inf(1), Index: []int32{0, 2}, Value: []float64{1, 1}},
	})
	session, err := highs.Open(problem)
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	solve := func(changes ...error) mip.Solution {
		t.Helper()
		solution, err := session.Solve(t.Context(), mip.Settings{Algorithm: mip.DualSimplex})
		for _, err := range append(changes, err) {
			if err != nil {
				t.Fatal(err)
			}
		}
		return solution
	}
	pair, zeros := []int32{0, 1}, []float64{0, 0}
	first := solve()
	basis, found := session.Basis()
	if !found || first.Objective != 4.5 { // a half of each
		t.Fatalf("objective %v, and a basis %v", first.Objective, found)
	}

	closed := *problem
	closed.Cost, closed.Upper = make([]float64, 3), []float64{0, 0, 1}
	status := solve(session.SetBounds(pair, zeros, zeros)).Status
	if proof, _ := closed.DualBound(session.DualRay()); status != mip.Infeasible || proof <= 0 {
		t.Errorf("without two columns it is %s, by a ray of value %v", status, proof)
	}
	if again := solve(session.SetBounds(pair, zeros, []float64{1, 1}), session.SetBasis(basis)); again.Objective != 4.5 || again.Iterations != 0 {
		t.Errorf("from the first basis: objective %v after %d iterations", again.Objective, again.Iterations)
	}

	for what, err := range map[string]error{
		"columns out of order": session.SetBounds([]int32{1, 0}, zeros, zeros),
		"a bound that is NaN":  session.SetBounds(pair, zeros, []float64{1, math.NaN()}),
		"an unknown row":       session.DeleteRows([]int32{3}),
		"a short basis":        session.SetBasis(highs.Basis{Columns: basis.Columns}),
		"nothing basic":        session.SetBasis(highs.Basis{Columns: make([]highs.BasisStatus, 3), Rows: make([]highs.BasisStatus, 3)}),
	} {
		if err == nil {
			t.Errorf("the session took %s", what)
		}
	}
}
