package model_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

const allShopFeatures = model.SideConstraints - 1

func TestTheCheckerAndTheHorizonAgreeWithEnumerationOnShops(t *testing.T) {
	var seen model.Features
	for seed := range uint64(1500) {
		features := model.Features(rand.New(rand.NewPCG(seed, 1)).Uint64()) & allShopFeatures
		inst := modeltest.Random(seed, modeltest.Shape{Features: features, MaxJobs: 4})
		if err := inst.Validate(); err != nil {
			t.Fatal(err, modeltest.Describe(inst))
		}
		best, optimum := modeltest.OptimalSchedule(inst)
		if relaxed := inst.Relaxation(); relaxed != nil {
			if bound := modeltest.Optimum(relaxed); bound > optimum || (inst.Features() == 0 && bound != optimum) {
				t.Fatalf("the relaxation gives %d, enumeration %d\n%s", bound, optimum, modeltest.Describe(inst))
			}
		}
		if best == nil {
			continue
		}
		seen |= inst.Features()
		if cost, err := model.Check(inst, best); err != nil || cost != optimum || inst.AloneBound() > optimum {
			t.Fatalf("enumeration gives %d for %v, the checker %d, %v\n%s", optimum, best, cost, err, modeltest.Describe(inst))
		}
		horizon := inst.Horizon()
		for j := range inst.Jobs {
			inst.Jobs[j].Deadline = model.Some(min(horizon, inst.Jobs[j].Deadline.Or(horizon)))
		}
		if _, cost := modeltest.OptimalSchedule(inst); cost != optimum {
			t.Fatalf("within the horizon %d the optimum is %d, not %d\n%s", horizon, cost, optimum, modeltest.Describe(inst))
		}
	}
	if seen != allShopFeatures {
		t.Errorf("no feasible instance had %v", allShopFeatures&^seen)
	}
}

// A constraint that always holds makes enumeration try every start, and so tests the starts that it skips otherwise.
func TestEnumerationSkipsNoStartThatMatters(t *testing.T) {
	for seed := range uint64(400) {
		features := model.Resources | model.Setups | model.Features(seed*37)&allShopFeatures&^model.Calendars
		inst := modeltest.Random(seed, modeltest.Shape{Features: features, MaxJobs: 3, MaxProcessing: 2})
		want := modeltest.Optimum(inst)
		classedFields["Instance.Constraints"].set(inst)
		if got := modeltest.Optimum(inst); got != want {
			t.Fatalf("all starts give %d, not %d\n%s", got, want, modeltest.Describe(inst))
		}
	}
}

func TestNoScheduleThatTheCheckerAcceptsBeatsEnumeration(t *testing.T) {
	broken := map[model.Rule]bool{}
	for seed := range uint64(600) {
		inst := modeltest.Random(seed, modeltest.Shape{Features: model.Features(seed*91) & allShopFeatures, MaxJobs: 4})
		best, optimum := modeltest.OptimalSchedule(inst)
		rng, shop := rand.New(rand.NewPCG(seed, 2)), model.NewShop(inst)
		for trial := 0; best != nil && len(best.Tasks) > 0 && trial < 40; trial++ {
			s := best.Clone()
			task := &s.Tasks[rng.IntN(len(s.Tasks))]
			task.Machine, task.Start = rng.IntN(inst.Machines), max(0, task.Start+rng.Int64N(7)-4)
			length, _ := inst.Length(task.Job, task.Machine)
			task.End = shop.Calendar(task.Machine).Finish(task.Start, length) + int64(trial%8/7)
			if trial%10 == 9 {
				s.Rejected, s.Tasks = append(s.Rejected, s.Tasks[0].Job), s.Tasks[1:]
			}
			var refusal *model.CheckError
			if cost, err := shop.Check(s); errors.As(err, &refusal) {
				for _, v := range refusal.Violations {
					broken[v.Rule] = !strings.Contains(err.Error(), "breaks the rule")
				}
			} else if cost < optimum {
				t.Fatalf("%v costs %d, below %d\n%s", s, cost, optimum, modeltest.Describe(inst))
			}
		}
	}
	for _, rule := range []model.Rule{
		model.NotEligible, model.BeforeSetup, model.StartsInBreak, model.EndsInBreak, model.Paused, model.OffPin,
		model.BeforePredecessor, model.PredecessorRejected, model.OverCapacity,
	} {
		if !broken[rule] {
			t.Errorf("no schedule was refused, in words, for %s", rule)
		}
	}
}

func TestAToolIsHeldFromTheLatestStartOfItsSetUp(t *testing.T) {
	mould := []model.Need{{Amount: 1}}
	inst := &model.Instance{
		Objective: model.SetupTime, Machines: 2, Resources: []model.Resource{{Name: "mould", Capacity: 1, Tool: true}},
		MachineDetails: []model.Machine{{}, {Breaks: []model.Interval{{Start: 4, End: 6}}}},
		Jobs:           []model.Job{{Processing: 3, Needs: mould}, {Processing: 1, Setup: 2, Needs: mould}},
	}
	// The set-up works from 3 to 4 and from 6 to 7.
	s := &model.Schedule{Tasks: []model.Task{{Job: 0, Start: 0, End: 3}, {Job: 1, Machine: 1, Start: 7, End: 8}}}
	if cost, err := model.Check(inst, s); cost != 2 || err != nil {
		t.Errorf("got %d, %v", cost, err)
	}
	want := []model.Load{{From: 0, Amount: 1, Capacity: 1}, {From: 8, Capacity: 1}}
	if got := model.NewShop(inst).Loads(s)[0]; !slices.Equal(got, want) {
		t.Errorf("got the load %v", got)
	}
	s.Tasks[1].Start, s.Tasks[1].End = 6, 7
	if _, err := model.Check(inst, s); err == nil || !strings.Contains(err.Error(), `job "J2" holds "mould" at 2 beside job "J1"`) {
		t.Errorf("got %v", err)
	}
}

func TestFaultyShopsAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(*model.Instance){
		`cycle: "J1" after "J2" after "J1"`: func(i *model.Instance) {
			i.Jobs[0].After, i.Jobs[1].After = []model.Predecessor{{Job: 1}}, []model.Predecessor{{Job: 0}}
		},
		`from "a" to "b" is listed twice`:   func(i *model.Instance) { i.Setups = []model.Setup{{From: "a", To: "b"}, {From: "a", To: "b"}} },
		"has a negative time":               func(i *model.Instance) { i.Setups = []model.Setup{{Time: -1}} },
		"machine 3, which does not exist":   func(i *model.Instance) { i.Setups = []model.Setup{{Machine: model.Some(2)}} },
		`"M2" ends before it starts`:        func(i *model.Instance) { i.MachineDetails[1].Breaks = []model.Interval{{Start: 2, End: 1}} },
		"zero on some machines only":        func(i *model.Instance) { i.Jobs[0].ProcessingOn = []model.Optional{model.Some(1), model.Some(0)} },
		"job number 6, which does not":      func(i *model.Instance) { i.Jobs[0].After = []model.Predecessor{{Job: 5}} },
		"changes must follow one another":   func(i *model.Instance) { i.Resources[0].Changes = []model.CapacityChange{{From: 2}, {From: 2}} },
		"flow shop does not go with set-up": func(i *model.Instance) { i.Objective, i.Jobs[0].Setup = model.Makespan, 1 },
		"not supported under the objective": func(i *model.Instance) { i.Objective, i.Jobs[0].RejectCost = model.MaxLateness, model.Some(1) },
		"no-idle does not go with pinned": func(i *model.Instance) {
			i.NoIdle, i.Machines, i.MachineDetails, i.Jobs[0].PinnedStart = true, 1, nil, model.Some(0)
		},
	} {
		inst := twoJobs()
		spoil(inst)
		if err := inst.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
