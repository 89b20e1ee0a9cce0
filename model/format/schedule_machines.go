package format

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// noMachine stands for one that a row does not state, or that the problem no longer has.
const noMachine = -1

var numberedMachine = pattern.New(`(?i)^(?:m|machine)? ?(?:(\d{1,9})(?:[.,]0+)?|([ab]))$`)

// machineByNumber reads "2", "M2" and the flow shop's "B" as machine 1.
func machineByNumber(text string) (k int, ok bool) {
	parts := numberedMachine.FindStringSubmatch(text)
	switch {
	case parts == nil:
		if value := looseValue(text); value.Valid() && value.Whole() && 0 < value.Num && value.Num <= math.MaxInt32 { // such as 2E+00
			return int(value.Num) - 1, true
		}
		return noMachine, false
	case parts[1] == "":
		return strings.Index("ab", strings.ToLower(parts[2])), true
	}
	number, _ := strconv.Atoi(parts[1]) // the pattern has checked it
	return number - 1, true
}

// readMachines gives the tasks their machines. It reports false if the file
// states none and they are all alike, so that the times decide.
func (s *scheduleSource) readMachines(tasks []model.Task) (stated bool, err error) {
	inst := s.problem.Instance
	numbers, labels := s.columns[machine], s.columns[machineLabel]
	if numbers == nil && labels == nil && !inst.Features().Has(model.UnlikeMachines|model.Setups|model.Calendars) {
		return inst.Objective == model.Makespan, nil
	}
	r := machineReader{scheduleSource: s, names: newNameIndex(inst.MachineCount(), inst.MachineName)}
	// Machines may be called 2 and 3, or B and A. A column that holds only names is read as names.
	r.namesFirst = labels == nil && numbers != nil && namesMachines(inst) && !slices.ContainsFunc(numbers.cells, func(cell grid.Cell) bool {
		_, named := r.names.find(s.text(cell))
		return cell.Text != "" && !named
	})
	for i := range tasks {
		if tasks[i].Machine, err = r.machineOf(i, tasks[i].Job); err != nil {
			return false, err
		}
		if s.earlier && tasks[i].Machine >= inst.MachineCount() {
			tasks[i].Machine = noMachine
		}
	}
	return true, nil
}

type machineReader struct {
	*scheduleSource
	names      *nameIndex
	namesFirst bool
}

// machineOf returns the machine in row i, which is that of job j.
func (r *machineReader) machineOf(i, j int) (int, error) {
	inst := r.problem.Instance
	numbers, labels := r.columns[machine], r.columns[machineLabel]
	hasNumber := numbers != nil && numbers.cells[i].Text != ""
	hasLabel := labels != nil && labels.cells[i].Text != "" && (namesMachines(inst) || !hasNumber)
	switch {
	case hasLabel:
		return r.labelled(i, hasNumber)
	case hasNumber:
		return r.numbered(i)
	}
	k := onlyMachine(inst, j)
	switch {
	case k != noMachine || r.earlier:
		return k, nil
	case numbers != nil:
		return 0, numbers.fault(i, "the machine is missing")
	case labels != nil:
		return 0, labels.fault(i, "the machine is missing")
	}
	return 0, errors.New("has no column for machine, and it matters which one runs " + quote(inst.JobName(j)))
}

func (r *machineReader) numbered(i int) (int, error) {
	c := r.columns[machine]
	text := r.text(c.cells[i])
	k, isNumber := machineByNumber(text)
	if named, found := r.names.find(text); found && (r.namesFirst || !isNumber || k >= len(r.names.names)) {
		return named, nil
	}
	switch {
	case isNumber, r.earlier && namesMachines(r.problem.Instance):
		return k, nil
	case namesMachines(r.problem.Instance):
		return 0, r.unknownName(c, i)
	}
	return 0, c.fault(i, "%s is not the number of a machine", quote(text))
}

// labelled reads a machine's name. A number beside it must agree, unless the
// schedule is an earlier one, when the machines may have had other numbers.
func (r *machineReader) labelled(i int, hasNumber bool) (int, error) {
	c := r.columns[machineLabel]
	k, found := r.names.find(r.text(c.cells[i]))
	switch {
	case !found && r.earlier:
		return noMachine, nil
	case !found:
		return 0, r.unknownName(c, i)
	case !hasNumber:
		return k, nil
	}
	other, err := r.numbered(i)
	if err != nil || other == k {
		return k, err
	}
	name, number := quote(r.names.names[k]), quote(r.columns[machine].cells[i].Text)
	if r.earlier {
		r.warn("The schedule calls %s machine %s, but it is machine %d; the names were followed.", name, number, k+1)
		return k, nil
	}
	return 0, c.fault(i, "%s is machine %d, but the row says machine %s: change both, or clear one", name, k+1, number)
}

func (r *machineReader) unknownName(c *column, i int) error {
	quoted := make([]string, len(r.names.names))
	for k, name := range r.names.names {
		quoted[k] = quote(name)
	}
	return c.fault(i, "there is no machine %s: choose from %s", quote(c.cells[i].Text), some(quoted))
}

// onlyMachine returns the one machine that job j may run on, or any for a milestone.
func onlyMachine(inst *model.Instance, j int) int {
	if j < 0 || inst.Objective == model.Makespan {
		return noMachine
	}
	only := noMachine
	for k := range inst.MachineCount() {
		switch _, allowed := inst.Length(j, k); {
		case !allowed:
		case inst.Milestone(j):
			return k
		case only != noMachine:
			return noMachine
		default:
			only = k
		}
	}
	return only
}
