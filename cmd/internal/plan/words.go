package plan

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// listed is how many jobs a sentence names before it counts the rest.
const listed = 12

// Measure returns what the objective is called in a sentence.
func Measure(p *format.Problem) string {
	measure := map[model.Objective]string{
		model.Completion:         "total completion time",
		model.WeightedCompletion: "weighted completion time",
		model.Tardiness:          "total tardiness",
		model.WeightedTardiness:  "weighted tardiness",
		model.EarlinessTardiness: "earliness and tardiness cost",
		model.LateJobs:           "number of late jobs",
		model.WeightedLateJobs:   "weight of late jobs",
		model.Makespan:           "makespan",
		model.ParallelMakespan:   "makespan",
		model.MaxLateness:        "greatest lateness",
		model.SetupTime:          "set-up time",
	}[p.Objective]
	inst := p.Instance
	listedCosts := slices.ContainsFunc(inst.Setups, func(setup model.Setup) bool { return setup.Cost > 0 })
	var further []string
	switch {
	case inst.Objective == model.SetupTime && (listedCosts || inst.SetupWeight.Set):
		measure = "set-up cost"
	case !inst.Objective.MinMax() && (listedCosts || inst.SetupWeight.Value > 0):
		further = append(further, "set-up")
	}
	if inst.HasRejection() {
		further = append(further, "rejection")
	}
	if len(further) > 0 {
		measure += " plus " + strings.Join(further, " and ") + " cost"
	}
	return measure
}

// Describe says in a sentence what the problem is.
func Describe(p *format.Problem) string {
	inst := p.Instance
	shop := "on " + terminal.Count(inst.MachineCount(), "machine")
	if inst.Objective == model.Makespan {
		shop = "through machines A and B"
	} else if inst.NoIdle {
		shop += " that may not idle"
	}
	return fmt.Sprintf("%s %s, minimising the %s (%s).", terminal.Count(len(inst.Jobs), "job"), shop, Measure(p), p.Objective)
}

// Impossible says in a sentence why the problem, which is infeasible, has no plan.
func Impossible(p *format.Problem) string {
	switch {
	case p.Instance.NoIdle:
		return "No plan keeps every release and deadline without idle time."
	case p.Instance.Features()&^(model.MinMaxObjectives|model.SetupObjective) != 0:
		return "No plan keeps every rule of the shop."
	}
	return "No plan meets every deadline."
}

// verdict says what the run established.
func (p *Plan) verdict() (string, terminal.Style) {
	switch p.Status {
	case bnb.Infeasible:
		return Impossible(p.Problem), terminal.Bad
	case bnb.Unknown:
		return "No plan was found, but one may exist.", terminal.Bad
	}
	units := p.Problem.Units
	cost := Measure(p.Problem) + " " + short(units.Cost(p.Objective))
	switch {
	case p.Method == "":
		return "The plan is feasible: " + cost + ".", terminal.Good
	case p.Status == bnb.Optimal:
		return "Proven best: " + cost + ".", terminal.Good
	}
	excess := p.Objective - p.LowerBound
	return fmt.Sprintf("Best plan found: %s. It is at most %s (%s) from the best possible, which is %s or more.", cost,
		short(units.PartCost(excess)), terminal.Percent(Gap(units, p.Objective, float64(excess))), short(units.Cost(p.LowerBound))), terminal.Warning
}

// findings says what a planner would ask next, a sentence each.
func (p *Plan) findings() (sentences []string) {
	say := func(format string, args ...any) {
		sentences = append(sentences, terminal.Plain(fmt.Sprintf(format, args...)))
	}
	switch n := len(p.Conflict); {
	case p.Status == bnb.Infeasible && p.Reason != "":
		say("%s", sentence(p.Reason))
	case n == 1:
		say("Job %s cannot meet its deadline, even alone.", p.jobName(p.Conflict[0]))
	case n > 1:
		say("These %d jobs cannot all meet their deadlines: %s.", n, enumerate(p.names(p.Conflict)))
	}
	if p.Schedule == nil || len(p.Problem.Instance.Jobs) == 0 {
		return sentences
	}
	var ending []string
	if len(p.Schedule.Tasks) > 0 {
		_, last := p.span()
		ending = append(ending, "The last job ends at "+p.point(last)+".")
	}
	if late := p.late(); len(late) > 0 {
		delays := make([]string, len(late))
		for i, task := range late[:min(listed, len(late))] {
			delays[i] = p.jobName(task.Job) + " by " + p.length(p.lateness(task))
		}
		say("%s late: %s.", jobsAre(len(late)), enumerate(delays))
	} else if p.Problem.Instance.Objective.UsesDue() {
		ending = slices.Insert(ending, 0, "No job is late.")
	}
	if len(p.Schedule.Rejected) > 0 {
		say("%s", p.rejections())
	}
	if len(ending) > 0 {
		say("%s", strings.Join(ending, " "))
	}
	return sentences
}

func (p *Plan) rejections() string {
	return jobsAre(len(p.Schedule.Rejected)) + " rejected: " + enumerate(p.names(p.Schedule.Rejected)) + "."
}

// unitNote gives the unit of an axis whose labels are bare numbers, if the file names one.
func (p *Plan) unitNote() string {
	if units := p.Problem.Units; units.TimeUnit() != "" && !byCalendar(units) {
		return "Times are in " + units.TimeUnit() + "."
	}
	return ""
}

// effort says how the run went, a sentence each.
func (p *Plan) effort() []string {
	if p.Method == "" {
		return nil
	}
	text := fmt.Sprintf("Method %s took %s s and %s.", p.Method, Seconds(p.Elapsed.Seconds()), terminal.Count(int(p.Nodes), "node"))
	switch {
	case p.Status == bnb.Optimal || p.Status == bnb.Infeasible:
	case p.Reason != "":
		text += " It stopped early: " + strings.TrimSuffix(p.Reason, ".") + "."
	case p.Interrupted:
		text += " It was interrupted."
	case p.OutOfTime:
		text += " A longer --time-limit may do better."
	}
	var counts []string
	byCount := func(a, b string) int { return cmp.Or(cmp.Compare(p.Pruned[b], p.Pruned[a]), cmp.Compare(a, b)) }
	for _, rule := range slices.SortedFunc(maps.Keys(p.Pruned), byCount) {
		counts = append(counts, fmt.Sprintf("%s %d", rule, p.Pruned[rule]))
	}
	if len(counts) == 0 {
		return []string{text}
	}
	return []string{text, "Nodes pruned: " + strings.Join(counts, ", ") + "."}
}

// sentence gives a clause its capital and its full stop.
func sentence(clause string) string {
	first, size := utf8.DecodeRuneInString(clause)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(clause[size:], ".") + "."
}

func jobsAre(n int) string {
	if n == 1 {
		return "1 job is"
	}
	return strconv.Itoa(n) + " jobs are"
}

// enumerate joins the first few items and counts the rest.
func enumerate(items []string) string {
	if len(items) > listed {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:listed], ", "), len(items)-listed)
	}
	return strings.Join(items, ", ")
}

// Seconds writes a running time to a millisecond, or to two digits if it is shorter.
func Seconds(seconds float64) string {
	places := 3
	if 0 < seconds && seconds < 0.01 {
		places = min(6, 1-int(math.Floor(math.Log10(seconds))))
	}
	return strconv.FormatFloat(seconds, 'f', places, 64)
}

// short rounds a decimal that does not end, such as 20 minutes in hours, for reading.
func short(decimal string) string {
	const exactPlaces = 8
	_, fraction, _ := strings.Cut(decimal, ".")
	value, err := strconv.ParseFloat(decimal, 64)
	if err != nil || len(fraction) <= exactPlaces {
		return decimal
	}
	zeros := len(fraction) - len(strings.TrimLeft(fraction, "0"))
	return strconv.FormatFloat(value, 'f', zeros+3, 64)
}

func (p *Plan) point(t int64) string { return short(p.Problem.Units.Point(t)) }

// length writes a length of time with its unit.
func (p *Plan) length(ticks int64) string {
	units := p.Problem.Units
	return strings.TrimSpace(short(units.Length(ticks)) + " " + units.TimeUnit())
}

func (p *Plan) machineName(machine int) string {
	if p.flowShop() {
		return string(rune('A' + machine))
	}
	return strconv.Itoa(machine + 1)
}
