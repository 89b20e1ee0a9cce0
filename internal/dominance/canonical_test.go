package dominance_test

import (
	"flag"
	"slices"
	"testing"

	"github.com/takt-solver/takt/internal/dominance"
	"github.com/takt-solver/takt/internal/dominance/dominancetest"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var long = flag.Int("long", 1, "multiplies the number of random instances")

var shapes = []modeltest.Shape{
	{MaxJobs: 6},
	{MinJobs: 4, MaxJobs: 8, MaxMachines: 1, NoReleases: true, Plain: true, Objectives: []model.Objective{model.Tardiness, model.WeightedTardiness, model.WeightedCompletion}},
	{MinJobs: 4, MaxJobs: 6, NoReleases: true},
}

// verdicts returns, by rule, whether it allows what the schedule does with each job.
func verdicts(c *dominance.Canonical, inst *model.Instance, s *model.Schedule) map[string]bool {
	allowed := map[string]bool{}
	ask := func(rule string, verdict bool) {
		before, asked := allowed[rule]
		allowed[rule] = verdict && (before || !asked)
	}
	start := map[int]int64{}
	for k := range inst.MachineCount() {
		free, last := inst.Ready(k), -1
		for _, task := range s.Tasks {
			if task.Machine != k || task.Start == task.End {
				continue
			}
			j := task.Job
			start[j] = task.Start
			ask("window", c.Windows[j].First <= task.End && task.End <= min(c.Windows[j].Last, c.Horizon))
			ask("end", c.MayEnd(j, task.End))
			if task.Start > free {
				ask("idling", c.Idles)
				ask("after idle time", c.MayFollowIdle(j, task.End))
				ask("before idle time", last < 0 || c.MayPrecedeIdle(last, free))
			} else if last >= 0 {
				ask("neighbours", c.MayAdjoin(last, j, free, task.End))
			}
			free, last = task.End, j
		}
		ask("exit", free >= c.FirstExit)
	}
	for j, at := range start {
		for i := range c.Precedence.Before[j].All() {
			earlier, runs := start[i]
			ask("precedence", runs && earlier <= at)
		}
	}
	return allowed
}

func TestEveryRuleSparesTheCanonicalScheduleAndExcludesOthers(t *testing.T) {
	excludes, count := map[string]int{}, 900**long
	for seed := range uint64(count) {
		inst := modeltest.Random(seed, shapes[seed%3])
		optimum, c := modeltest.Optimum(inst), dominance.New(problem.Compile(inst))
		if optimum == model.Infinity {
			continue
		}
		canonical := dominancetest.First(inst, optimum)
		if cost, err := model.Check(inst, canonical); err != nil || cost != optimum {
			t.Fatalf("enumeration gives %d, not %d: %v\n%s", cost, optimum, err, modeltest.Describe(inst))
		}
		for rule, allowed := range verdicts(c, inst, canonical) {
			if !allowed {
				t.Fatalf("the rule on %s excludes %v\n%s", rule, canonical.Tasks, modeltest.Describe(inst))
			}
		}
		for rule, allowed := range verdicts(c, inst, spoil(inst, canonical, int64(seed%2))) {
			if !allowed {
				excludes[rule]++
			}
		}
	}
	for _, rule := range []string{"window", "end", "idling", "after idle time", "before idle time", "neighbours", "exit", "precedence"} {
		if excludes[rule] == 0 {
			t.Errorf("the rule on %s excluded nothing", rule)
		}
	}
}

// spoil runs a schedule's jobs in reverse on the first machine, with a gap before each.
func spoil(inst *model.Instance, s *model.Schedule, gap int64) *model.Schedule {
	spoilt, free := &model.Schedule{}, inst.Ready(0)
	for _, task := range slices.Backward(s.Tasks) {
		start := free + gap
		free = start + task.End - task.Start
		spoilt.Tasks = append(spoilt.Tasks, model.Task{Job: task.Job, Start: start, End: free})
	}
	return spoilt
}

func TestRulesExcludeNothingWithoutTheirFacts(t *testing.T) {
	for seed := range uint64(60) {
		inst := modeltest.Random(seed, modeltest.Shape{MinJobs: 3, Plain: true, NoReleases: true})
		p := problem.Compile(inst)
		p.Facts = problem.SumOfCosts
		c := dominance.New(p)
		if !c.Idles || c.FirstExit > 0 || c.BackToFront || len(c.Precedence.Pairs) > 0 {
			t.Fatalf("%+v\n%s", c, modeltest.Describe(inst))
		}
		for j := range inst.Jobs {
			i, end := (j+1)%len(inst.Jobs), p.Work
			if c.Windows[j] != p.Window(j) || !c.MayEnd(j, end) || !c.MayFollowIdle(j, end) || !c.MayPrecedeIdle(j, 1) ||
				!c.MayAdjoin(i, j, end-p.Jobs[j].Length, end) {
				t.Fatalf("a rule acts on job %d\n%s", j, modeltest.Describe(inst))
			}
		}
	}
}
