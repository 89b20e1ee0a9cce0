package bnb_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
)

// A paint booth that takes an hour to change from red to white, and stops from hour 4 to hour 5.
func ExampleSolve_shop() {
	inst := &model.Instance{
		Objective: model.WeightedTardiness,
		Jobs: []model.Job{
			{Name: "hood", Processing: 2, Due: 2, Weight: 3, Family: "red"},
			{Name: "door", Processing: 2, Due: 5, Weight: 2, Family: "white"},
			{Name: "lid", Processing: 1, Due: 6, Weight: 1, Family: "red"},
		},
		Setups:         []model.Setup{{From: "red", To: "white", Time: 1}},
		MachineDetails: []model.Machine{{Breaks: []model.Interval{{Start: 4, End: 5}}}},
	}
	result, err := bnb.Solve(context.Background(), inst, bnb.Settings{TimeLimit: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Objective)
	if result.Schedule != nil {
		for _, task := range result.Schedule.Tasks {
			fmt.Println(inst.JobName(task.Job), task.Start, task.End)
		}
	}
	// Output:
	// optimal 3
	// hood 0 2
	// door 3 6
	// lid 6 7
}
