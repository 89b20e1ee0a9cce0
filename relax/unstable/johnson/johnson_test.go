package johnson_test

import (
	"slices"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/unstable/johnson"
)

func TestAProgramOfTheReleaseStillGetsJohnsonsOrder(t *testing.T) {
	inst := &model.Instance{Objective: model.Makespan, Machines: 2, Jobs: []model.Job{
		{Processing: 5, ProcessingB: 1}, {Processing: 1, Transport: 3, ProcessingB: 4}, {Processing: 2, ProcessingB: 2}, {Processing: 4, ProcessingB: 3},
	}}
	if got := johnson.Sequence(inst); !slices.Equal(got, []int{2, 1, 3, 0}) {
		t.Errorf("the order is %v", got)
	}
	if johnson.Key(1, 3, 4) != 1+3 || johnson.Key(5, 2, 1) != model.Infinity-1-2 {
		t.Error("the keys have changed")
	}
}
