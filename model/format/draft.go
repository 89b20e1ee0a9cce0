package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// A draft is a problem on its way from a file to integers: load fills the
// table, readValues turns its text into fractions, and scale those into ticks.
type draft struct {
	source
	input *input
	// tables is nil unless the file is a job table, read for more than its basic fields.
	tables *tableShop
	// extended says that something beyond the basic fields was read.
	extended bool
	// rounded says that --resolution has changed a time, here or in the draft that this one repeats without it.
	rounded bool
	name    string
	count   int // of instances in the file
	// headed says that the headers are the user's, who should hear how they were read.
	headed bool
	// verbatim says that names are as a program wrote them, and need no tidying.
	verbatim  bool
	objective model.Objective // as the file states it, until chooseObjective
	machines  int
	// available and setupWeight are as the file or a flag gives them, or nil.
	available, setupWeight *column
	shop                   shopDraft
	attributeNames         []string
	jobRows                []int32 // of version 2 of the JSON
	unused                 []string
	// interim marks the steps of an order that are not its last, and so cost nothing.
	interim []bool
	undated []bool      // by job, or nil
	rows    []grid.Line // of a job table, by job

	now            model.Optional
	runningFromNow []int

	units  Units
	values [fieldCount][]ratio.Ratio // in the user's units; no number where a cell is empty
	ready  []ratio.Ratio
}

func (d *draft) read(ctx context.Context, options Options) (*Problem, error) {
	if err := d.configure(options); err != nil {
		return nil, err
	}
	if err := d.load(ctx); err != nil {
		return nil, d.inSheet(err)
	}
	problem, err := d.finish(ctx)
	return problem, d.inSheet(err)
}

// load tells the kind of file by its content and fills the table.
func (d *draft) load(ctx context.Context) error {
	if grid.IsWorkbook(d.input.data) && d.options.Layout == "" {
		return d.loadWorkbook(ctx)
	}
	sheet, text, err := d.open(ctx, bytes.NewReader(d.input.data))
	switch {
	case err != nil:
		return err
	case d.options.Layout != "":
		return d.loadPlain(ctx, sheet, text)
	case isJSON(text):
		return d.loadJSON(ctx, text)
	case isMaScLib(text):
		return d.loadMaScLib(ctx, text)
	case isCicirello(text):
		return d.loadCicirello(ctx, text)
	case isJobShop(text):
		return d.loadJobShop(text)
	case onlyNumbers(text):
		return d.loadORLibrary(text)
	}
	return d.loadText(ctx, text)
}

func (d *draft) finish(ctx context.Context) (*Problem, error) {
	for _, step := range []func() error{d.checkOptions, d.chooseObjective, d.checkRivals, d.addNow, d.describeColumns, d.readValues} {
		if err := cmp.Or(ctx.Err(), step()); err != nil {
			return nil, err
		}
	}
	inst := &model.Instance{
		Name: d.name, Objective: d.objective, Jobs: make([]model.Job, d.size),
		Machines: cmp.Or(d.options.Machines, d.machines, len(d.ready)), NoIdle: d.options.NoIdle,
	}
	if err := d.nameJobs(inst); err != nil {
		return nil, err
	}
	d.addAttributes(inst)
	if d.shop.build != nil {
		if err := d.shop.build(inst); err != nil {
			return nil, err
		}
	}
	if err := d.applyResolution(); err != nil {
		return nil, err
	}
	if err := d.scale(inst); err != nil {
		return nil, err
	}
	if d.size == 0 {
		d.warn("The table has no jobs.")
	}
	problem := &Problem{
		Instance: inst, Units: d.units, Objective: d.objective, Count: d.count,
		Notes: d.notes, Warnings: d.warnings, Unused: d.unused, AttributeNames: d.attributeNames, options: d.options, undated: d.undated,
		Now: d.now, RunningFromNow: d.runningFromNow, BeyondBasic: d.extended,
	}
	if d.tables != nil {
		problem.LeftOut, problem.HasStatus = d.tables.leftOut, d.tables.states != nil
	}
	return problem, nil
}

// unusedConstraint warns of something that looks like a constraint and has no part in the problem.
func (d *draft) unusedConstraint(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(d.unused, text) {
		d.unused, d.warnings = append(d.unused, text), append(d.warnings, text)
	}
}

// unusedOnce is [draft.unusedConstraint] for what may hold of many jobs. It names only the first.
func (d *draft) unusedOnce(format string, args ...any) {
	said := len(d.warnings)
	d.warn(format, args...)
	d.unused = append(d.unused, d.warnings[said:]...)
}

// checkOptions speaks of those that found nothing in this file to act on. A
// reader clears the ones that it uses.
func (d *draft) checkOptions() error {
	if d.count == 1 && d.options.Instance != 0 && d.options.Instance != 1 {
		return fmt.Errorf("holds one instance, so --instance cannot be %d", d.options.Instance)
	}
	if d.options.DueFactor != "" {
		d.warn("--due-factor has no effect: it is for OR-Library's common due date files.")
	}
	if d.options.Reject {
		d.warn("--reject has no effect: it is for MaScLib files. In a table, a reject_cost lets a job be rejected.")
	}
	if err := d.checkShopOptions(); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(d.options.Columns)) {
		f, basic := jobField(name)
		if header := d.options.Columns[name]; basic && d.headed && layout.KeyOf(header) != "" && d.columns[f] == nil {
			return fmt.Errorf("has no column %s, which --column gives for %s%s", quote(header), f, d.unreadHint())
		}
	}
	return nil
}

// pick returns the position of the instance to read among count.
func (d *draft) pick(count int) (int, error) {
	d.count = count
	k := d.options.Instance
	switch {
	case count == 1:
		return 0, nil
	case k == 0:
		return 0, fmt.Errorf("holds %d instances: choose one with --instance", count)
	case k < 0 || k > count:
		return 0, fmt.Errorf("holds instances 1 to %d, so --instance cannot be %d", count, k)
	}
	d.name += "-" + strconv.Itoa(k)
	return k - 1, nil
}

// chooseObjective settles it, and drops the columns that it does not use.
func (d *draft) chooseObjective() error {
	// A priority may be a rank or a word, and then it is no weight.
	if c := d.columns[weight]; c != nil && c.Certainty <= layout.Possibly && d.size > 0 && !layout.HasValue(c.cells) &&
		(d.options.Objective == "" || d.options.Objective.UsesWeight()) {
		d.unusedConstraint("The plan takes no account of %s, which holds words such as %s; give their weights as in --priority %s.",
			quote(c.Text), quote(c.Example), quote(c.Example+"=4"))
		d.drop(weight)
	}
	if d.objective = cmp.Or(d.options.Objective, d.objective); d.objective == "" {
		var reason string
		d.objective, reason = d.suggestObjective()
		d.note("The objective is %s because %s; --objective chooses another.", d.objective, reason)
	}
	if known, err := model.ParseObjective(string(d.objective)); known != d.objective {
		return cmp.Or(err, fmt.Errorf("the objective %q is in the wrong case", d.objective))
	}
	if d.objective == model.Makespan && d.columns[processing] != nil && (d.columns[processingA] == nil || d.columns[processingB] == nil) {
		d.objective = model.ParallelMakespan
	}
	for _, f := range []field{processing, processingA, processingB, due} {
		if d.columns[f] == nil && f.usedBy(d.objective) && d.size > 0 {
			return fmt.Errorf(`has no column for %s, which the objective %s needs: name it with --column %s="HEADER"%s`,
				f, d.objective, f, d.unreadHint())
		}
	}
	for _, f := range numberFields {
		if !f.usedBy(d.objective) {
			d.drop(f)
		}
	}
	return nil
}

func (d *draft) suggestObjective() (objective model.Objective, reason string) {
	second := d.columns[processingB]
	switch {
	case second != nil && (d.columns[processing] == nil || second.Certainty >= layout.Surely):
		return model.Makespan, "there are times on two machines"
	case d.columns[earlinessWeight] != nil && (d.columns[due] != nil || d.columns[earlinessWeight].Certainty >= layout.Surely):
		return model.EarlinessTardiness, "there are earliness weights"
	case d.columns[due] != nil:
		return model.WeightedTardiness, "there are due dates"
	}
	return model.WeightedCompletion, "no due dates were found"
}

func (d *draft) drop(f field) {
	if c := d.columns[f]; c != nil {
		d.ignored, d.columns[f] = append(d.ignored, c.heading), nil
	}
}

func (d *draft) ignoredHeaders() []string {
	slices.SortFunc(d.ignored, func(a, b heading) int { return cmp.Compare(a.At, b.At) })
	var headers []string
	for _, h := range d.ignored {
		headers = append(headers, quote(h.Text))
	}
	return headers
}

// unreadHint lists the headers that the user may have meant.
func (d *draft) unreadHint() string {
	headers := d.ignoredHeaders()
	if c := d.columns[deadline]; c != nil {
		headers = append(headers, quote(c.Text))
	}
	if len(headers) == 0 || !d.headed {
		return ""
	}
	return " (there is " + some(headers) + ")"
}

// longestName is in bytes.
const longestName = 1000

func (d *draft) nameJobs(inst *model.Instance) error {
	c := d.columns[jobName]
	if c == nil {
		return nil
	}
	first := make(map[string]int, d.size)
	for j, cell := range c.cells {
		if len(cell.Text) > longestName {
			return c.fault(j, "the name is longer than the limit of %d bytes", longestName)
		}
		if inst.Jobs[j].Name = strings.Clone(cell.Text); !d.verbatim {
			inst.Jobs[j].Name = d.tidyName(inst.Jobs[j].Name)
		}
		name := inst.JobName(j)
		if cell.Text == "" && d.jobRows == nil {
			d.warn("The job in %s has no name and is called %s, after its position.", place(cell), name)
		}
		if other, taken := first[name]; taken {
			return c.fault(j, "the job %s is named twice, here and in %s", quote(name), place(c.cells[other]))
		}
		first[name] = j
	}
	return nil
}

// tidyName makes names equal that look equal, and undoes [guardFormula].
func (s *source) tidyName(name string) string {
	if s.separator != 0 {
		name = unguardFormula(name)
	}
	return strings.ReplaceAll(norm.NFC.String(name), "\u00a0", " ")
}

// locate puts the model's complaint at the cell that caused it.
func (d *draft) locate(inst *model.Instance, err error) error {
	var invalid *model.InvalidError
	if !errors.As(err, &invalid) {
		return err
	}
	located := &Error{Cause: invalid.Error(), Err: invalid}
	byFlag := map[string]bool{"available": d.options.Available != "", "machines": d.options.Machines != 0, "no-idle": d.options.NoIdle}
	if invalid.Job < 0 && byFlag[invalid.Field] {
		located.Cause = "--" + located.Cause
	}
	if invalid.Job >= 0 && d.jobRows != nil {
		located.Row = int(d.jobRows[invalid.Job])
	}
	if invalid.Field == "setup" && invalid.Job < 0 {
		if at, found := d.shop.repeatedSetup(inst); found {
			located.Row, located.Column = int(at.row), int(at.column)
		}
	}
	if d.tables != nil && invalid.Field == "after" && invalid.Job >= 0 {
		return d.tables.blameLink(invalid)
	}
	if f := slices.Index(fieldNames[:], invalid.Field); f >= 0 && invalid.Job >= 0 {
		if c := cmp.Or(d.columns[f], d.columns[processing], d.columns[processingA]); c != nil {
			located = c.fault(invalid.Job, "%v", invalid)
			located.Err = invalid
		}
	}
	return located
}
