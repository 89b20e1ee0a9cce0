package generate

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
)

func TestEachShopFamilyHasItsFeaturesAndNeverChanges(t *testing.T) {
	const plant = model.UnlikeMachines | model.Setups | model.Calendars
	want := map[string]struct {
		features model.Features
		digest   string
	}{
		"unrelated":      {model.UnlikeMachines, "4ff3afff"},
		"setup-families": {model.Setups, "e202f662"},
		"setup-matrix":   {model.Setups, "cc7b4826"},
		"calendars":      {model.Calendars, "653414fb"},
		"min-max":        {model.MinMaxObjectives, "306cb718"},
		"plant":          {plant, "04259f89"},
		"precedence":     {model.Precedence, "2aa27b55"},
		"routings":       {model.Precedence | model.UnlikeMachines, "547f4a5f"},
		"resources":      {model.Resources, "69dfb98f"},
		"tools":          {model.Setups | model.Resources, "4cc933fe"},
		"pins":           {model.UnlikeMachines | model.PinnedStarts, "84934be7"},
		"linked-plant":   {plant | model.Precedence | model.Resources | model.PinnedStarts, "de0976ad"},
	}
	for _, family := range shopFamilies() {
		instances, err := family.Instances(Settings{Jobs: 40})
		if err != nil {
			t.Fatal(err)
		}
		var features model.Features
		digest := sha256.New()
		for _, inst := range instances {
			features |= inst.Features()
			fmt.Fprintln(digest, inst.MachineDetails, inst.Setups, inst.Resources)
			for _, j := range inst.Jobs {
				fmt.Fprintln(digest, j.Processing, j.ProcessingOn, j.Release, j.Due, j.Weight, j.EarlinessWeight, j.Family, j.NoPause, j.After, j.Needs, j.PinnedStart, j.PinnedMachine)
			}
		}
		if got := fmt.Sprintf("%x", digest.Sum(nil)[:4]); features != want[family.Name].features || got != want[family.Name].digest {
			t.Errorf("%s has %s and the digest %s", family.Name, features, got)
		}
	}
}

// serially runs the pinned starts, and then the other jobs one at a time.
func serially(inst *model.Instance) *model.Schedule {
	shop, s := model.NewShop(inst), &model.Schedule{}
	var now int64
	for _, r := range inst.Resources {
		for _, change := range r.Changes {
			now = max(now, change.From)
		}
	}
	order, family := make([]int, len(inst.Jobs)), make([]int, inst.Machines)
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(inst.Jobs[a].PinnedStart.Or(model.Infinity), inst.Jobs[b].PinnedStart.Or(model.Infinity))
	})
	for _, j := range order {
		for k := range family {
			const longestWait = 60
			setup, _ := shop.Setup(k, family[k], j)
			from := max(shop.Calendar(k).Finish(now+longestWait, setup), inst.Jobs[j].Release)
			if start, end := shop.Place(j, k, inst.Jobs[j].PinnedStart.Or(from)); end < model.Infinity {
				s.Tasks, now, family[k] = append(s.Tasks, model.Task{Job: j, Machine: k, Start: start, End: end}), max(now, end), shop.Family(j)
				break
			}
		}
	}
	return s
}

func TestEveryShopHasASchedule(t *testing.T) {
	harsh := map[string][]float64{"pinned": {0.1, 1}, "hours": {1, 24}, "pause": {0}, "spread": {9}, "eligible": {0.4}, "capacity": {0}, "TF": {2}}
	for _, family := range shopFamilies() {
		values := map[string][]float64{}
		for _, parameter := range family.Parameters {
			values[parameter.Name] = harsh[parameter.Name]
		}
		for _, settings := range []Settings{{Jobs: 1, Machines: 1}, {Jobs: 2, Machines: 5}, {Jobs: 60}, {Jobs: 30, Machines: 2, Values: values}} {
			instances, err := family.Instances(settings)
			if err != nil {
				t.Fatal(err)
			}
			for _, inst := range instances {
				if _, err := model.Check(inst, serially(inst)); err != nil {
					t.Errorf("%s: %v", inst.Name, err)
				}
			}
		}
	}
}

func TestAShopTooLargeToHoldIsRefused(t *testing.T) {
	matrix := shopFamilies()[2]
	if _, err := matrix.Instances(Settings{Jobs: 100_000}); err == nil || !strings.Contains(err.Error(), "set-ups are more than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestCmaxMeansTheParallelMakespanInAShop(t *testing.T) {
	instances, err := shopFamilies()[0].Instances(Settings{Jobs: 3, Objective: model.Makespan})
	if err != nil || instances[0].Objective != model.ParallelMakespan {
		t.Errorf("got %v", err)
	}
}
