package format_test

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// describeShop writes what a job table adds to the basic problem, a bar before each part:
//
//	| [Saw from 2 in red off 4-6 on 0-8]   a machine: ready, family, breaks, the week's first shifts and their count
//	| A Saw:3 (red) s2 <B+1 2×crew @5 @Saw   a job: times, family, set-up, predecessors, needs, pins
//	| red>blue 5 €2 @Saw                     a set-up
//	| crew=3 8:1 tool                        a resource
func describeShop(p *format.Problem) string {
	if !p.BeyondBasic && !p.Now.Set && p.Instance.MachineDetails == nil {
		return ""
	}
	inst, u := p.Instance, p.Units
	var parts []string
	add := func(head string, words ...string) {
		if words = slices.DeleteFunc(words, func(word string) bool { return word == "" }); len(words) > 0 {
			parts = append(parts, strings.TrimSpace(head+" "+strings.Join(words, " ")))
		}
	}
	var machines []string
	for k := range inst.MachineDetails {
		machines = append(machines, describeMachine(p, k))
	}
	add("", machines...)
	for j := range inst.Jobs {
		add(inst.JobName(j), describeJob(p, &inst.Jobs[j])...)
	}
	for _, s := range inst.Setups {
		add(s.From+">"+s.To, u.Length(s.Time), when(s.Cost != 0, "€"+u.PartCost(s.Cost)), when(s.Machine.Set, "@"+inst.MachineName(int(s.Machine.Value))))
	}
	for _, r := range inst.Resources {
		words := []string{fmt.Sprint(r.Name, "=", r.Capacity)}
		for _, change := range r.Changes {
			words = append(words, fmt.Sprint(u.Length(change.From), ":", change.Capacity))
		}
		add("", append(words, when(r.Tool, "tool"))...)
	}
	return strings.Join(append([]string{""}, parts...), " | ")
}

func when(wanted bool, text string) string {
	if wanted {
		return text
	}
	return ""
}

func describeMachine(p *format.Problem, k int) string {
	inst, u := p.Instance, p.Units
	m := inst.MachineDetails[k]
	text := inst.MachineName(k) + when(inst.Ready(k) > 0, " from "+u.Length(inst.Ready(k))) + when(m.Family != "", " in "+m.Family)
	for _, b := range m.Breaks {
		text += " off " + u.Length(b.Start) + "-" + u.Length(b.End)
	}
	const shown = 2
	for _, shift := range m.Shifts.Working[:min(shown, len(m.Shifts.Working))] {
		text += " on " + u.Length(shift.Start) + "-" + u.Length(shift.End)
	}
	return "[" + text + when(len(m.Shifts.Working) > shown, fmt.Sprint(" of ", len(m.Shifts.Working))) + "]"
}

func describeJob(p *format.Problem, job *model.Job) (words []string) {
	inst, u := p.Instance, p.Units
	for k, length := range job.ProcessingOn {
		words = append(words, when(length.Set, inst.MachineName(k)+":"+u.Length(length.Value)))
	}
	words = append(words, when(job.Family != "", "("+job.Family+")"), when(job.Setup > 0, "s"+u.Length(job.Setup)), when(job.NoPause, "unbroken"))
	for _, before := range job.After {
		words = append(words, "<"+inst.JobName(before.Job)+when(before.Wait > 0, "+"+u.Length(before.Wait)))
	}
	for _, need := range job.Needs {
		words = append(words, fmt.Sprint(need.Amount, "×", inst.ResourceName(need.Resource)))
	}
	return append(words, when(job.PinnedStart.Set, "@"+u.Length(job.PinnedStart.Value)), when(job.PinnedMachine.Set, "@"+inst.MachineName(int(job.PinnedMachine.Value))))
}

// sheets returns a workbook of the given sheets, each a name and then its CSV text.
func sheets(t testing.TB, namesAndTexts ...string) string {
	t.Helper()
	book := excelize.NewFile()
	must(t, book.SetSheetName("Sheet1", namesAndTexts[0]))
	for i := 0; i < len(namesAndTexts); i += 2 {
		_, err := book.NewSheet(namesAndTexts[i])
		must(t, err)
		for row, line := range strings.Split(namesAndTexts[i+1], "\n") {
			record, err := csv.NewReader(strings.NewReader(cmp.Or(line, ","))).Read()
			must(t, err)
			cells := make([]any, len(record))
			for k, text := range record {
				if cells[k] = text; !strings.ContainsAny(text, "eEx") {
					if number, err := strconv.ParseFloat(text, 64); err == nil {
						cells[k] = number
					}
				}
			}
			must(t, book.SetSheetRow(namesAndTexts[i], fmt.Sprint("A", row+1), &cells))
		}
	}
	data, err := book.WriteToBuffer()
	must(t, err)
	return data.String()
}
