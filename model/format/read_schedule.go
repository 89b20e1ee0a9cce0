package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// A Plan is a schedule as a file gives it, not yet checked.
type Plan struct {
	// Problem is the one to check Schedule against and to speak of it in: the one
	// that it was read for, or a copy in shorter ticks if its times need them.
	Problem  *Problem
	Schedule *model.Schedule
	// Warnings tell of readings that the user may not have meant.
	Warnings []string
	// Former lists the jobs that an earlier schedule ran and the problem no longer has.
	Former []FormerJob

	split int64 // the ticks of Problem in one of the original's
}

// A FormerJob is what an earlier schedule says of a job that has since been done or cancelled.
type FormerJob struct {
	Name, Family string
	// Machine is -1 if the problem no longer has it.
	Machine int
	Start   int64
}

// Start returns the schedule in the ticks of the problem that it was read for,
// with each task moved back to one. A feasible schedule stays feasible, as all
// releases, deadlines and lengths are whole ticks.
func (p *Plan) Start() *model.Schedule {
	s := p.Schedule.Clone()
	back := func(t int64) int64 { return ratio.New(t, max(1, p.split)).Snap(one, false).Num }
	if p.split <= 1 {
		return s
	}
	shop := model.NewShop(p.Problem.Instance)
	for i := range s.Tasks {
		task := &s.Tasks[i]
		end := task.End
		if task.Machine >= 0 && task.Start >= 0 && end > task.Start {
			// A job that starts sooner may be done before the break over which it paused.
			calendar := shop.Calendar(task.Machine)
			end = calendar.Finish(back(task.Start)*p.split, calendar.Worked(end)-calendar.Worked(task.Start))
		}
		task.Start, task.End = back(task.Start), back(end)
	}
	return s
}

// ReadScheduleFile reads the schedule in the named file.
func (p *Problem) ReadScheduleFile(ctx context.Context, path string) (*Plan, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	defer file.Close()
	return p.ReadSchedule(ctx, file, path)
}

// ReadSchedule reads a schedule of the problem from CSV, a workbook or JSON, as
// written here or edited since. It needs the columns job and start; machine and
// end follow from those where they are left out. Any failure is an [*Error];
// whether the schedule is feasible is for [model.Check] to say.
func (p *Problem) ReadSchedule(ctx context.Context, r io.Reader, name string) (*Plan, error) {
	return (&scheduleSource{problem: p}).readNamed(ctx, r, name)
}

// ReadEarlierSchedule is [Problem.ReadSchedule] for a schedule that was made
// before the problem changed. Jobs that the problem no longer has go to
// [Plan.Former], and a task whose machine is gone or not stated is on machine -1.
func (p *Problem) ReadEarlierSchedule(ctx context.Context, r io.Reader, name string) (*Plan, error) {
	return (&scheduleSource{problem: p, earlier: true}).readNamed(ctx, r, name)
}

func (s *scheduleSource) readNamed(ctx context.Context, r io.Reader, name string) (*Plan, error) {
	plan, err := s.read(ctx, r)
	if err != nil {
		return nil, inFile(name, s.inSheet(err))
	}
	return plan, nil
}

type scheduleSource struct {
	source
	problem  *Problem
	earlier  bool        // the problem may have changed since the schedule was made
	rejected []grid.Cell // the names of the rejected jobs
}

func (s *scheduleSource) read(ctx context.Context, r io.Reader) (*Plan, error) {
	given := s.problem.options
	if err := s.configure(Options{DateOrder: given.DateOrder, DecimalMark: given.DecimalMark, Encoding: given.Encoding}); err != nil {
		return nil, err
	}
	s.vocabulary = vocabulary{Words: scheduleWords, Anchors: []field{start}}
	if err := s.load(ctx, r); err != nil {
		return nil, err
	}
	if err := s.checkRivals(); err != nil {
		return nil, err
	}
	// What takt writes has decimal points, whatever the job table had.
	if s.separator == ',' || s.inferMark(",") != 0 {
		s.mark = 0
	}
	inst := s.problem.Instance
	needed := []field{jobName, start}
	if inst.Objective == model.Makespan {
		needed = append(needed, machine)
	}
	for _, f := range needed {
		if s.columns[f] == nil && s.size > 0 {
			return nil, fmt.Errorf("has no column for %s", f)
		}
	}
	schedule, err := s.readJobs()
	if err != nil {
		return nil, err
	}
	plan := &Plan{Schedule: schedule}
	stated, err := s.readMachines(schedule.Tasks)
	if err != nil {
		return nil, err
	}
	if err := s.readTimes(plan); err != nil {
		return nil, err
	}
	s.setAside(plan)
	if !stated {
		schedule.AssignMachines(plan.Problem.Instance)
	}
	plan.Warnings = s.warnings
	return plan, nil
}

func (s *scheduleSource) load(ctx context.Context, r io.Reader) error {
	data, err := readAll(ctx, r)
	if err != nil {
		return err
	}
	// The other sheets of a plan's workbook repeat parts of this one.
	if book, err := grid.OpenWorkbook(ctx, data); err == nil && slices.ContainsFunc(book.Tabs, func(tab grid.Tab) bool { return tab.Name == scheduleSheet }) {
		s.options.Sheet = scheduleSheet
	}
	sheet, text, err := s.open(ctx, bytes.NewReader(data))
	if err == nil && isJSON(text) {
		return s.loadJSON(ctx, text)
	}
	if err == nil && sheet == nil {
		sheet, err = grid.Split(ctx, text, s.vocabulary.Rate)
	}
	if err != nil {
		return err
	}
	top, body, err := s.findTable(sheet)
	if err != nil {
		return err
	}
	cellOf := func(line grid.Line, f field) grid.Cell {
		if c := s.columns[f]; c != nil {
			return line.Cell(c.At)
		}
		return grid.Cell{}
	}
	if s.columns[jobName] == nil && len(body) > 0 {
		return &Error{Row: int(top.Cells[0].Row), Cause: "has no column for job"}
	}
	names := jobIndex(s.problem.Instance)
	for _, line := range body {
		name, begins := cellOf(line, jobName), cellOf(line, start)
		rejected := slices.ContainsFunc([]field{status, machine, start}, func(f field) bool {
			return strings.EqualFold(cellOf(line, f).Text, rejectedStatus)
		})
		_, isJob := names.find(s.tidyName(name.Text))
		switch {
		case rejected && !isBlank(begins.Text) && !strings.EqualFold(begins.Text, rejectedStatus):
			return errorAt(begins, s.columns[start].Text, "the job is marked rejected but has a start: clear one of the two")
		case rejected:
			s.rejected = append(s.rejected, name)
		case !isJob && (begins.Text == "" || layout.IsComment(line) || totalLabel.MatchString(cmp.Or(name.Text, line.Cells[0].Text))):
			// A note or a total. Were it a job, the checker would miss it and say so.
		default:
			s.addEntry(line)
		}
	}
	return nil
}

func (s *scheduleSource) loadJSON(ctx context.Context, text string) error {
	r := newJSONReader(ctx, text)
	found := false
	err := r.document("schedule", func(key string) (err error) {
		switch key {
		case "version":
			err = r.version(scheduleVersion)
		case "schedule":
			found, err = true, r.records(&s.source)
		case "rejected":
			s.rejected, err = r.texts()
		default:
			_, err = r.value()
		}
		return err
	})
	if err == nil && !found {
		return errors.New(`is JSON with no "schedule"`)
	}
	return err
}

// readJobs returns the schedule without its machines and times. A job that the
// instance lacks is job -1 if it is done or the schedule is an earlier one.
func (s *scheduleSource) readJobs() (*model.Schedule, error) {
	names := jobIndex(s.problem.Instance)
	leftOut := newNameIndex(len(s.problem.LeftOut), func(i int) string { return s.problem.LeftOut[i] })
	find := func(cell grid.Cell) (int, error) {
		j, found := names.find(s.text(cell))
		switch {
		case found:
			return j, nil
		case s.earlier:
			return -1, nil
		}
		if _, left := leftOut.find(s.text(cell)); left {
			s.warn("The rows of jobs that are done or cancelled, such as %s, were left out.", quote(s.text(cell)))
			return -1, nil
		}
		remedy := ""
		if s.problem.BeyondBasic {
			remedy = "; if the schedule was made without the shop's rules, give --basic"
		}
		return 0, errorAt(cell, "", "there is no job %s in the instance%s", quote(s.text(cell)), remedy)
	}
	schedule := &model.Schedule{Tasks: make([]model.Task, s.size), Rejected: make([]int, len(s.rejected))}
	var err error
	for i, cell := range s.rejected {
		if schedule.Rejected[i], err = find(cell); err != nil {
			return nil, err
		}
	}
	for i := range schedule.Tasks {
		if schedule.Tasks[i].Job, err = find(s.columns[jobName].cells[i]); err != nil {
			return nil, err
		}
	}
	return schedule, nil
}

// text returns what a cell said before a CSV file kept it from being a formula.
func (s *scheduleSource) text(cell grid.Cell) string {
	if s.separator != 0 {
		return unguardFormula(cell.Text)
	}
	return cell.Text
}

// setAside moves the jobs that the instance lacks out of the schedule.
func (s *scheduleSource) setAside(plan *Plan) {
	for i, task := range plan.Schedule.Tasks {
		if task.Job < 0 {
			former := FormerJob{Name: s.text(s.columns[jobName].cells[i]), Machine: task.Machine, Start: task.Start}
			if c := s.columns[plannedFamily]; c != nil {
				former.Family = s.text(c.cells[i])
			}
			plan.Former = append(plan.Former, former)
		}
	}
	plan.Schedule.Tasks = slices.DeleteFunc(plan.Schedule.Tasks, func(task model.Task) bool { return task.Job < 0 })
	plan.Schedule.Rejected = slices.DeleteFunc(plan.Schedule.Rejected, func(j int) bool { return j < 0 })
}
