package shoptree_test

import (
	"errors"
	"flag"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shoptest"
	"github.com/takt-solver/takt/bnb/internal/shoptree"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var shops = flag.Uint64("shops", 1500, "the number of random shops")

func solve(run *search.Run) {
	shoptree.RaiseBound(run)
	searchAlone(run)
}

var searchAlone = shoptest.Alone(shoptree.Search)

func TestSearchFindsTheOptimum(t *testing.T) {
	pruned := map[string]int64{}
	for seed := range shoptest.Count(*shops) {
		inst := shoptest.Random(seed, shoptree.Handles, modeltest.Shape{MinJobs: 3})
		optimum := modeltest.Optimum(inst)
		shoptest.Prove(t, inst, optimum, solve)
		for rule, count := range shoptest.Prove(t, inst, optimum, searchAlone) {
			pruned[rule] += count
		}
	}
	for _, rule := range []shoptree.Rule{shoptree.Dominance, shoptree.Overload, shoptree.LeftShift} {
		if pruned[string(rule)] == 0 {
			t.Errorf("no shop reached the rule %s", rule)
		}
	}
}

// Some optimal schedule keeps to the common divisor of all times, so scaling them scales the optimum.
func TestSearchDoesNotDependOnTheUnit(t *testing.T) {
	const unit = 10_000_019
	objectives := []model.Objective{model.WeightedTardiness, model.EarlinessTardiness, model.ParallelMakespan, model.MaxLateness}
	for seed := range shoptest.Count(*shops / 3) {
		// With breaks a finer unit allows more: a job can begin just before one.
		inst := shoptest.Random(seed, shoptree.Handles&^model.Calendars, modeltest.Shape{MinJobs: 3, Objectives: objectives})
		optimum := modeltest.Optimum(inst)
		if optimum < model.Infinity {
			optimum *= unit
		}
		shoptest.Scale(inst, unit)
		shoptest.Prove(t, inst, optimum, solve)
	}
}

func TestSearchKeepsSideConstraints(t *testing.T) {
	// The first two jobs start at least 2 apart, and the last avoids the first machine or odd starts.
	constraint := model.Constraint{Name: "apart", Delay: 3, Check: func(inst *model.Instance, s *model.Schedule) error {
		var starts []int64
		for _, task := range s.Tasks {
			if task.Job < 2 {
				starts = append(starts, task.Start)
			} else if task.Job == len(inst.Jobs)-1 && task.Machine == 0 && task.Start%2 == 1 && task.Start < 4 {
				return errors.New("odd")
			}
		}
		if len(starts) == 2 && max(starts[0]-starts[1], starts[1]-starts[0]) < 2 {
			return errors.New("too close")
		}
		return nil
	}}
	binding := 0
	for seed := range shoptest.Count(*shops / 8) {
		shape := modeltest.Shape{MinJobs: 2, MaxJobs: 3, MaxMachines: 2, MaxProcessing: 3}
		inst := modeltest.Random(seed, shape)
		if seed%3 > 0 {
			inst = shoptest.Random(seed, shoptree.Handles, shape)
		}
		without := modeltest.Optimum(inst)
		inst.Constraints = []model.Constraint{constraint}
		optimum := modeltest.Optimum(inst)
		if shoptest.Prove(t, inst, optimum, solve); optimum > without {
			binding++
		}
	}
	if binding == 0 {
		t.Error("the constraint never changed an optimum")
	}
}
