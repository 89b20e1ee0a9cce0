package catalogue_test

import (
	"flag"
	"math"
	"testing"

	"github.com/takt-solver/takt/internal/featuremix"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/colgen"
	"github.com/takt-solver/takt/relax/combinatorial"
	"github.com/takt-solver/takt/relax/lagrangian"
	"github.com/takt-solver/takt/relax/lp"
)

var dualityCount = flag.Uint64("shops", 0, "the `number` of random shops on which to compare the bounds that equal ti-lp")

// The LP lists the rows of precedence and resources, and the other two separate them.
func TestLagrangianAndColumnsMeetTheLPOnShops(t *testing.T) {
	count, fractional, stronger := uint64(40), 0, 0
	if testing.Short() {
		count = 8
	}
	bounds := []relax.Relaxation{lp.TimeIndexed, lagrangian.Occurrence(nil), colgen.Paths, relax.OnShops(combinatorial.Flow)}
	for seed := range max(count, *dualityCount) {
		inst := modeltest.Random(seed, modeltest.Shape{MinJobs: 4, MaxJobs: 6, MaxProcessing: 4, Features: featuremix.Of(shops, seed)})
		rows, err := relax.Compare(t.Context(), inst, bounds, relax.CompareSettings{})
		if err != nil {
			t.Fatal(err)
		}
		want := rows[0].Bound
		for i, tolerance := range []float64{0, 1e-3, 1e-6} {
			got := rows[i].Bound
			if slack := max(100, math.Abs(want.Value)); got.Status != want.Status || got.Value < want.Value-tolerance*slack || got.Value > want.Value+1e-6*slack {
				t.Errorf("%s is %s at %v (%s), and the LP %s at %v\n%s", rows[i].Info.Name, got.Status, got.Value, got.Reason, want.Status, want.Value, modeltest.Describe(inst))
			}
		}
		if want.Safe < model.Infinity && math.Abs(want.Value-math.Round(want.Value)) > 0.01 {
			fractional++
		}
		if want.Safe > rows[3].Bound.Safe {
			stronger++
		}
	}
	if fractional == 0 || stronger < int(count/2) {
		t.Errorf("the LP was fractional on %d shops, and above an older bound on %d", fractional, stronger)
	}
}
