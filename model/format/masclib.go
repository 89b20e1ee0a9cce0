package format

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

const mascSignature = "ILOG_CSV_FORMAT"

func isMaScLib(text string) bool {
	return strings.HasPrefix(strings.TrimLeft(text, "\" \t\n"), mascSignature)
}

// mascColumns are the sections and columns of MaScLib (Nuijten, Bousonville,
// Focacci, Godard and Le Pape 2004) that takt models. Any other is refused
// unless it is empty or zero.
var mascColumns = map[string][]string{
	"MODEL":        {"NAME", "START_MIN"},
	"RESOURCE":     {"RESOURCE_ID", "NAME", "CAPACITY", "START_MIN", "SETUP_MATRIX_ID", "INITIAL_SETUP_STATE"},
	"SETUP_MATRIX": {"SETUP_MATRIX_ID", "FROM_STATE", "TO_STATE", "SETUP_TIME", "SETUP_COST"},
	"ACTIVITY":     {"ACTIVITY_ID", "NAME", "PERFORMED_STATUS", "SETUP_STATE"},
	"DUE_DATE":     {"ACTIVITY_ID", "DUE_TIME", "TYPE", "EARLINESS_VARIABLE_COST", "TARDINESS_VARIABLE_COST"},
	"MODE": {
		"ACTIVITY_ID", "MODE_ID", "RESOURCE_ID", "REQUIRED_CAPACITY", "MODE_COST", "PROCESSING_TIME",
		"START_MIN", "START_MAX", "END_MIN", "END_MAX", "UNPERFORMED_COST",
	},
	"CRITERION_WEIGHT": {"CRITERION", "WEIGHT"},
}

// A mascRow is a line whose columns an earlier line has named.
type mascRow struct {
	grid.Line
	names map[string]int32
}

func (r mascRow) cell(name string) grid.Cell {
	cell := r.Cell(r.names[name])
	cell.Typed = true
	return cell
}

// A mascFile keeps the first fault that its methods meet, so that they chain.
type mascFile struct {
	sections map[string][]mascRow
	err      error
}

func (m *mascFile) fail(row mascRow, name, format string, args ...any) {
	if m.err == nil {
		m.err = errorAt(row.cell(name), name, format, args...)
	}
}

func (m *mascFile) refuse(row mascRow, name, feature string) {
	m.fail(row, name, "takt does not model %s", feature)
}

// time reads a whole number that may be absent.
func (m *mascFile) time(row mascRow, name string) model.Optional {
	text := row.cell(name).Text
	if text == "" {
		return model.Optional{}
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < -model.MaxTime || n > model.MaxTime {
		m.fail(row, name, "%s is not a whole number within %d", quote(text), model.MaxTime)
		return model.Optional{}
	}
	return model.Some(n)
}

// expect refuses a feature unless its column is absent or holds one of the harmless values.
func (m *mascFile) expect(row mascRow, name, feature string, harmless ...string) {
	if text := row.cell(name).Text; text != "" && !slices.Contains(harmless, text) {
		m.refuse(row, name, feature)
	}
}

func mascFeature(name string) string {
	if strings.Contains(name, "PRECEDENCE") {
		return "precedence constraints (" + quote(name) + ")"
	}
	return "MaScLib's " + quote(name)
}

func readSections(lines []grid.Line) *mascFile {
	m := &mascFile{sections: map[string][]mascRow{}}
	names := map[string]map[string]int32{}
	titles := map[string]grid.Line{}
	for _, line := range lines {
		section, role, _ := strings.Cut(line.Cells[0].Text, "|")
		switch {
		case role == "NAMES":
			names[section], titles[section] = map[string]int32{}, line
			for _, cell := range line.Cells[1:] {
				names[section][cell.Text] = cell.At
			}
		case role != "" || strings.HasPrefix(section, "ILOG_") || strings.HasPrefix(section, "#"):
		case mascColumns[section] == nil:
			m.err = errorAt(line.Cells[0], "", "takt does not model %s", mascFeature(section))
		case names[section] == nil:
			m.err = errorAt(line.Cells[0], "", "no line %s|NAMES comes before this one", section)
		default:
			row := mascRow{line, names[section]}
			for _, cell := range line.Cells[1:] {
				if name := titles[section].Cell(cell.At).Text; !slices.Contains(mascColumns[section], name) && looseValue(cell.Text) != ratio.Int(0) {
					m.refuse(row, name, mascFeature(name))
				}
			}
			m.sections[section] = append(m.sections[section], row)
		}
		if m.err != nil {
			break
		}
	}
	return m
}

// byActivity indexes a section that may speak of each activity once.
func (m *mascFile) byActivity(section, feature string) map[string]mascRow {
	rows := map[string]mascRow{}
	for _, row := range m.sections[section] {
		id := row.cell("ACTIVITY_ID").Text
		if _, repeated := rows[id]; repeated {
			m.refuse(row, "ACTIVITY_ID", feature)
		}
		rows[id] = row
	}
	return rows
}

// loadMaScLib reads the library's one-machine files, NCOS and STC_NCOS.
func (d *draft) loadMaScLib(ctx context.Context, text string) error {
	sheet, err := grid.Split(ctx, text, func(lines []grid.Line) int {
		if len(lines) > 0 && lines[0].Cells[0].Text == mascSignature {
			return 1
		}
		return 0
	})
	if err != nil {
		return err
	}
	m := readSections(sheet.Lines)
	d.readMaScShop(m)
	for i, f := range []field{jobName, processing, release, due, weight, earlinessWeight, deadline, rejectCost} {
		d.addColumn(f, i)
	}
	activities := m.byActivity("ACTIVITY", "two activities with one number")
	modes := m.byActivity("MODE", "alternative modes of one activity")
	dues := m.byActivity("DUE_DATE", "several due dates for one activity")
	for _, row := range slices.Concat(m.sections["MODE"], m.sections["DUE_DATE"]) {
		if id := row.cell("ACTIVITY_ID").Text; activities[id].names == nil {
			m.fail(row, "ACTIVITY_ID", "there is no activity %s", quote(id))
		}
	}
	offset := ratio.Int(0)
	for _, activity := range m.sections["ACTIVITY"] {
		id := activity.cell("ACTIVITY_ID").Text
		if modes[id].names == nil {
			m.fail(activity, "ACTIVITY_ID", "the activity has no MODE")
			break
		}
		d.addActivity(m, activity, modes[id], dues[id])
		if offset = offset.Add(looseValue(cmp.Or(modes[id].cell("MODE_COST").Text, "0"))); !offset.Valid() {
			m.fail(modes[id], "MODE_COST", "is not a number within range")
		}
	}
	if m.err == nil && d.size == 0 {
		return errors.New("is a MaScLib file with no ACTIVITY")
	}
	if len(m.sections["SETUP_MATRIX"]) > 0 {
		d.shop.build = func(inst *model.Instance) error { return d.addMaScSetups(m, inst) }
	}
	d.objective, d.verbatim = model.EarlinessTardiness, true
	if cmp.Or(d.options.Objective, d.objective) == d.objective {
		d.units.offset = offset
		d.note("Costs include the jobs' processing costs (MODE_COST), %s in all.", d.units.Cost(0))
	}
	if !d.options.Reject {
		d.note("Every job of this MaScLib file must run; --reject lets one go for its UNPERFORMED_COST.")
	}
	d.options.Reject = false
	return m.err
}

func (d *draft) readMaScShop(m *mascFile) {
	var ready int64
	for _, row := range slices.Concat(m.sections["MODEL"], m.sections["RESOURCE"]) {
		ready = max(ready, m.time(row, "START_MIN").Value)
	}
	if ready > 0 {
		d.available = flagColumn("START_MIN", strconv.FormatInt(ready, 10))
	}
	for i, row := range m.sections["RESOURCE"] {
		m.expect(row, "CAPACITY", "a resource of capacity other than 1", "1")
		if i > 0 {
			m.refuse(row, "RESOURCE_ID", "several resources")
		}
	}
	for _, row := range m.sections["CRITERION_WEIGHT"] {
		m.expect(row, "WEIGHT", "a CRITERION_WEIGHT other than 1", "1", "1.0")
	}
}

// addMaScSetups reads the matrix that the resource names. A state is a family.
func (d *draft) addMaScSetups(m *mascFile, inst *model.Instance) error {
	if len(m.sections["RESOURCE"]) == 0 {
		return errors.New("has a SETUP_MATRIX but no RESOURCE that uses it")
	}
	resource := m.sections["RESOURCE"][0]
	machine := model.Machine{Family: resource.cell("INITIAL_SETUP_STATE").Text}
	inst.MachineDetails = slices.Repeat([]model.Machine{machine}, min(inst.MachineCount(), model.MaxMachines))
	for j, activity := range m.sections["ACTIVITY"] {
		inst.Jobs[j].Family = activity.cell("SETUP_STATE").Text
	}
	amount := func(row mascRow, name string) ratio.Ratio {
		c := &column{heading: heading{Cell: grid.Cell{Text: name}}, cells: []grid.Cell{row.cell(name)}}
		c.cells[0].Text = cmp.Or(c.cells[0].Text, "0")
		value, err := d.number(c, 0)
		m.err = cmp.Or(m.err, err)
		return value
	}
	for _, row := range m.sections["SETUP_MATRIX"] {
		if row.cell("SETUP_MATRIX_ID").Text == resource.cell("SETUP_MATRIX_ID").Text {
			setup := model.Setup{
				From: row.cell("FROM_STATE").Text, To: row.cell("TO_STATE").Text,
				Time: d.shop.time(amount(row, "SETUP_TIME")), Cost: d.shop.cost(amount(row, "SETUP_COST")),
			}
			m.err = cmp.Or(m.err, d.shop.addSetup(inst, setup, nil, row.cell("TO_STATE")))
		}
	}
	if id := resource.cell("SETUP_MATRIX_ID").Text; id != "" && len(inst.Setups) == 0 {
		m.fail(resource, "SETUP_MATRIX_ID", "there is no SETUP_MATRIX %s", quote(id))
	}
	return m.err
}

func (d *draft) addActivity(m *mascFile, activity, mode, dueDate mascRow) {
	m.expect(activity, "PERFORMED_STATUS", "an activity that may not be performed", "Performed", "PerformedOrUnperformed")
	m.expect(mode, "REQUIRED_CAPACITY", "a required capacity other than 1", "1")
	m.expect(dueDate, "TYPE", "a due date for other than start or end", "Start", "End")
	add := func(f field, row mascRow, name, text string) {
		cell := row.cell(name)
		cell.Text = text
		d.columns[f].cells = append(d.columns[f].cells, cell)
	}
	number := func(n int64) string { return strconv.FormatInt(n, 10) }
	length := m.time(mode, "PROCESSING_TIME").Value
	add(jobName, activity, "ACTIVITY_ID", activity.cell("ACTIVITY_ID").Text)
	add(processing, mode, "PROCESSING_TIME", mode.cell("PROCESSING_TIME").Text)
	add(release, mode, "START_MIN", number(max(0, m.time(mode, "START_MIN").Value, m.time(mode, "END_MIN").Value-length)))

	dueTime := m.time(dueDate, "DUE_TIME").Value
	if dueDate.cell("TYPE").Text == "Start" {
		dueTime += length
	}
	add(due, dueDate, "DUE_TIME", number(dueTime))
	for f, name := range map[field]string{weight: "TARDINESS_VARIABLE_COST", earlinessWeight: "EARLINESS_VARIABLE_COST"} {
		add(f, dueDate, name, cmp.Or(dueDate.cell(name).Text, "0"))
	}

	var latest, price string
	if last := min(m.time(mode, "END_MAX").Or(model.Infinity), m.time(mode, "START_MAX").Or(model.Infinity)+length); last <= 2*model.MaxTime {
		latest = number(last)
	}
	if d.options.Reject && activity.cell("PERFORMED_STATUS").Text == "PerformedOrUnperformed" {
		price = cmp.Or(mode.cell("UNPERFORMED_COST").Text, "0")
	}
	add(deadline, mode, "END_MAX", latest)
	add(rejectCost, mode, "UNPERFORMED_COST", price)
	d.size++
}
