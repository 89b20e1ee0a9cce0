// This takt has one more formulation, whose rows come on demand.
//
//	go run . solve jobs.csv --objective wU --method branch-cut --formulation on-time
package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/takt-solver/takt/cmd/cli"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

func main() { cli.Main(cli.Extras{Formulations: []formulations.Formulation{onTime}}) }

// onTime minimises the weight of late jobs on one machine, with a binary x[j] that
// is 1 if job j is on time. It lists no rows at all. For each job, the work that
// is on time and due no later must fit before its due date: those rows are lazy.
var onTime = formulations.Formulation{
	Name: "on-time",
	Doc:  "a binary for each job, with lazy knapsack rows and cover cuts",
	Fits: model.Require(model.ObjectiveIn(model.LateJobs, model.WeightedLateJobs), model.OneMachine,
		model.WithoutReleases, model.WithoutDeadlines, model.WithoutRejection, model.IdlingAllowed),
	Build:   build,
	HasCuts: true,
}

type selection struct {
	inst  *model.Instance
	x     *mip.Vars
	order []int // the jobs that can be on time, by due date
}

func build(_ context.Context, inst *model.Instance) (*formulations.Program, error) {
	m := mip.NewModel("on-time")
	s := selection{inst: inst, x: m.Binary("x", formulations.Jobs(inst))}
	for j := range inst.Jobs {
		if first, _ := inst.Ends(j, inst.Horizon()); first <= inst.Jobs[j].Due {
			if s.x.Add(j); s.length(j) > 0 { // a job of length zero needs no machine
				s.order = append(s.order, j)
			}
		}
		weight := float64(inst.Weight(j))
		m.Minimise(mip.Sum().AddConstant(weight).Add(-weight, s.x.At(j)))
	}
	slices.SortStableFunc(s.order, func(i, j int) int { return cmp.Compare(inst.Jobs[i].Due, inst.Jobs[j].Due) })
	return &formulations.Program{Model: m, Decode: s.decode, Hooks: mip.Hooks{
		Lazy: []mip.Separator{{Name: "fits", Separate: s.fits}},
		Cuts: []mip.Separator{{Name: "cover", Separate: s.covers}},
	}}, nil
}

func (s selection) length(j int) float64 { return float64(s.inst.Jobs[j].Processing) }
func (s selection) room(j int) float64   { return float64(s.inst.Jobs[j].Due - s.inst.Ready(0)) }

// fits returns the knapsack rows that the point breaks.
func (s selection) fits(_ context.Context, values mip.Values) (rows []mip.Constraint, _ error) {
	var work float64
	for k, j := range s.order {
		if work += s.length(j) * values.Of(s.x.At(j)); work > s.room(j) {
			sum := mip.Sum()
			for _, i := range s.order[:k+1] {
				sum.Add(s.length(i), s.x.At(i))
			}
			rows = append(rows, sum.AtMost(s.room(j)))
		}
	}
	return rows, nil
}

// covers overfills each knapsack with the jobs that the point favours: not all of
// those can be on time. takt drops the cuts that the point meets.
func (s selection) covers(_ context.Context, values mip.Values) (cuts []mip.Constraint, _ error) {
	doubt := func(j int) float64 { return (1 - values.Of(s.x.At(j))) / s.length(j) }
	for k, j := range s.order {
		sum, work := mip.Sum(), 0.0
		for others, i := range slices.SortedStableFunc(slices.Values(s.order[:k+1]), func(a, b int) int { return cmp.Compare(doubt(a), doubt(b)) }) {
			if sum, work = sum.Add(1, s.x.At(i)), work+s.length(i); work > s.room(j) {
				cuts = append(cuts, sum.AtMost(float64(others)))
				break
			}
		}
	}
	return cuts, nil
}

// decode runs the chosen jobs by due date, and then the others.
func (s selection) decode(values mip.Values) *model.Schedule {
	jobs := slices.DeleteFunc(slices.Clone(s.order), func(j int) bool { return values.Int(s.x.At(j)) == 0 })
	schedule, now := &model.Schedule{}, s.inst.Ready(0)
	for j := range s.inst.Jobs {
		if first, _ := s.inst.Ends(j, s.inst.Horizon()); s.length(j) == 0 {
			schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Start: first, End: first})
		} else if !slices.Contains(jobs, j) {
			jobs = append(jobs, j)
		}
	}
	for _, j := range jobs {
		end := now + s.inst.Jobs[j].Processing
		schedule.Tasks, now = append(schedule.Tasks, model.Task{Job: j, Start: now, End: end}), end
	}
	return schedule
}
