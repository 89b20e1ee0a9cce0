// This takt has one more formulation, which brings a dynamic programme for its subproblem.
//
//	go run . solve jobs.csv --objective wU --machines 3 --method branch-price --formulation knapsacks
package main

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/takt-solver/takt/cmd/cli"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

func main() { cli.Main(cli.Extras{Formulations: []formulations.Formulation{knapsacks}}) }

// knapsacks minimises the weight of late jobs with a binary x[j,k] that is 1 if
// job j is on time on machine k. Without the rows once[j] the machines fall apart.
var knapsacks = formulations.Formulation{
	Name: "knapsacks",
	Doc:  "a binary for each job and machine, priced by Lawler and Moore's recursion",
	Fits: model.Require(model.ObjectiveIn(model.LateJobs, model.WeightedLateJobs), modestTimes,
		model.WithoutReleases, model.WithoutDeadlines, model.WithoutRejection, model.IdlingAllowed),
	Build:   build,
	Relaxed: []string{"once"},
}

func modestTimes(inst *model.Instance) error {
	if inst.Work() > 100_000 || slices.ContainsFunc(inst.Jobs, func(job model.Job) bool { return job.Processing == 0 }) {
		return errors.New("needs every job to take time, and all of them at most 100,000 steps")
	}
	return nil
}

func build(_ context.Context, inst *model.Instance) (*formulations.Program, error) {
	m, jobs := mip.NewModel("knapsacks"), formulations.Jobs(inst)
	x, late := m.Binary("x", jobs, nil), m.Binary("late", jobs)
	once, fits := m.Rows("once", jobs), m.Rows("fits", jobs, nil)
	var order []int // by due date
	for j := range inst.Jobs {
		order = append(order, j)
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(inst.Jobs[i].Due, inst.Jobs[j].Due) })
	room := func(j, k int) int64 { return max(0, min(inst.Jobs[j].Due-inst.Ready(k), inst.Work())) }
	for position, j := range order {
		m.Minimise(mip.Sum().Add(float64(inst.Weight(j)), late.Add(j)))
		places := mip.Sum(late.At(j))
		for k := range inst.MachineCount() {
			places.Add(1, x.Add(j, k))
			work := mip.Sum()
			for _, i := range order[:position+1] {
				work.Add(float64(inst.Jobs[i].Processing), x.At(i, k))
			}
			fits.Add(work.AtMost(float64(room(j, k))), j, k)
		}
		once.Add(places.Equal(1), j)
	}

	// price fills each machine with the cheapest set of jobs that all end on time
	// (Lawler and Moore 1969). A cost of +Inf needs no care: it is never the cheapest.
	price := func(_ context.Context, costs mip.Values) (solution []mip.Term, _ error) {
		for k := range inst.MachineCount() {
			// least[t] is the cost of the best set with at most t of work.
			least, taken := []float64{0}, make([][]bool, len(order))
			for position, j := range order {
				length, cost := inst.Jobs[j].Processing, costs.Of(x.At(j, k))
				for int64(len(least)) <= room(j, k) {
					least = append(least, least[len(least)-1])
				}
				taken[position] = make([]bool, len(least))
				for t := room(j, k); t >= length; t-- {
					if with := least[t-length] + cost; with < least[t] {
						least[t], taken[position][t] = with, true
					}
				}
			}
			t := inst.Work()
			for position, j := range slices.Backward(order) {
				if t = min(t, room(j, k)); taken[position][t] {
					solution, t = append(solution, mip.Term{Var: x.At(j, k), Value: 1}), t-inst.Jobs[j].Processing
				}
			}
		}
		return solution, nil
	}

	// decode runs each machine's jobs by due date, and the late ones last on the first machine.
	decode := func(values mip.Values) *model.Schedule {
		schedule := &model.Schedule{}
		for k := range inst.MachineCount() {
			queue := slices.DeleteFunc(slices.Clone(order), func(j int) bool { return values.Int(x.At(j, k)) == 0 })
			if k == 0 {
				queue = append(queue, slices.DeleteFunc(slices.Clone(order), func(j int) bool { return values.Int(late.At(j)) == 0 })...)
			}
			now := inst.Ready(k)
			for _, j := range queue {
				end := now + inst.Jobs[j].Processing
				schedule.Tasks, now = append(schedule.Tasks, model.Task{Job: j, Machine: k, Start: now, End: end}), end
			}
		}
		return schedule
	}
	return &formulations.Program{Model: m, Decode: decode, Hooks: mip.Hooks{Pricer: &mip.Pricer{Solve: price}}}, nil
}
