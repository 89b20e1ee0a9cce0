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

// isShop reports whether more than releases and deadlines can stand in a job's way.
func isShop(inst *model.Instance) bool {
	return inst.Features()&^(model.MinMaxObjectives|model.SetupObjective) != 0
}

// Impossible says in a sentence why the problem, which is infeasible, has no plan.
func Impossible(p *format.Problem) string {
	switch {
	case p.Instance.NoIdle:
		return "No plan keeps every release and deadline without idle time."
	case isShop(p.Instance):
		return "No plan keeps every rule of the shop."
	}
	return "No plan meets every deadline."
}

// ShowUnused names what looks like a constraint and was not used. It belongs right below any verdict.
func ShowUnused(screen *terminal.Screen, p *format.Problem) {
	for _, warning := range Warnings(p.Unused) {
		screen.Say(terminal.Warning, "%s", warning)
	}
}

// Warnings returns a reader's warnings as they stand beside a verdict.
func Warnings(texts []string) (labelled []string) {
	for _, text := range texts {
		labelled = append(labelled, "Warning: "+terminal.Plain(text))
	}
	return labelled
}

// verdict says what the run established, and of which plans.
func (p *Plan) verdict() (string, terminal.Style) {
	text, style := p.outcome()
	return text + p.condition(), style
}

func (p *Plan) outcome() (string, terminal.Style) {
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
	lead, excess := "Best plan found", p.Objective-p.LowerBound
	if p.tolerated() {
		lead = "Plan within the tolerance"
	}
	return fmt.Sprintf("%s: %s. It is at most %s (%s) from the best possible, which is %s or more.", lead, cost,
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
	case n > 0 && isShop(p.Revision.Posed):
		say("Even with the shop to themselves, these jobs have no plan: %s.", enumerate(p.names(p.Conflict)))
	case n == 1:
		say("Job %s cannot meet its deadline, even alone.", p.jobName(p.Conflict[0]))
	case n > 1:
		say("These %d jobs cannot all meet their deadlines: %s.", n, enumerate(p.names(p.Conflict)))
	}
	if p.Schedule == nil || len(p.Problem.Instance.Jobs) == 0 {
		return sentences
	}
	for _, text := range slices.Concat(p.rushFindings(), p.changeFindings()) {
		say("%s", text)
	}
	var ending []string
	if len(p.Schedule.Tasks) > 0 {
		_, last := p.span()
		ending = append(ending, "The last job ends at "+p.point(last)+".")
	}
	if count, time := setupTotals(p.setups()); time > 0 {
		ending = append(ending, fmt.Sprintf("The plan has %s, with a total time of %s.", terminal.Count(count, "set-up"), p.length(time)))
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
	if saving := p.saving(); saving != "" {
		say("%s", saving)
	}
	return sentences
}

func setupTotals(setups map[int]model.Changeover) (count int, time int64) {
	for _, setup := range setups {
		time += setup.Time
	}
	return len(setups), time
}

// saving compares the plan with running the jobs by due date, if that is feasible.
func (p *Plan) saving() string {
	plain, units := p.baseline(), p.Problem.Units
	switch {
	case plain.schedule == nil:
		return ""
	case plain.cost == p.Objective:
		return "Running the jobs by due date would cost the same."
	}
	other := &Plan{Problem: p.Problem, Result: bnb.Result{Schedule: plain.schedule}, indexed: p.shop()}
	text := fmt.Sprintf("Running the jobs by due date would cost %s, with %s late", short(units.Cost(plain.cost)), terminal.Count(len(other.late()), "job"))
	if _, time := setupTotals(other.setups()); time > 0 {
		text += " and a set-up time of " + p.length(time)
	}
	if saved := plain.cost - p.Objective; saved > 0 {
		text += fmt.Sprintf("; this plan saves %s (%s)", short(units.PartCost(saved)), terminal.Percent(Gap(units, plain.cost, float64(saved))))
	}
	return text + "."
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
		if p.Pruned[rule] > 0 {
			counts = append(counts, fmt.Sprintf("%s %d", rule, p.Pruned[rule]))
		}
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

// length writes a length of time for people, such as "2 d 3 h".
func (p *Plan) length(ticks int64) string {
	units := p.Problem.Units
	number, rest, _ := strings.Cut(units.Duration(ticks), " ")
	return strings.TrimSpace(short(number) + " " + rest)
}

// machineName returns the machine's own name, or else its number or letter.
func (p *Plan) machineName(machine int) string { return p.laneName(machine, "") }

// laneName is machineName with a prefix before a number or letter.
func (p *Plan) laneName(machine int, prefix string) string {
	switch details := p.Problem.Instance.MachineDetails; {
	case machine < len(details) && details[machine].Name != "":
		return details[machine].Name
	case p.flowShop():
		return prefix + string(rune('A'+machine))
	}
	return prefix + strconv.Itoa(machine+1)
}
