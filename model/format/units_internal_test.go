package format

import (
	"testing"

	"github.com/takt-solver/takt/model/format/internal/ratio"
)

func TestATightBoundEqualsItsCostInTheUsersUnits(t *testing.T) {
	units := Units{cost: ratio.Ratio{Num: 1, Den: 10}, offset: ratio.Ratio{Num: 1, Den: 5}}
	if got := units.CostValue(1); got != 0.3 || units.Cost(1) != "0.3" { // 0.1 + 0.2 is more in floating point
		t.Errorf("the bound is %v and the cost %s", got, units.Cost(1))
	}
}
