// Package format reads and writes instances and schedules in their users' own
// names, units and dates.
//
// [Read] tells by content whether it has a job table (CSV, TSV or a workbook),
// takt's JSON, an OR-Library or MaScLib file, or a plain list of numbers. It
// scales decimals and dates exactly to the integers of [model.Instance], and the
// [Units] of the resulting [Problem] scale them back. What could be read in two
// ways is an [*Error] that names the option which settles it.
package format

import (
	"context"
	"io"
	"os"

	"github.com/takt-solver/takt/model"
)

// MaxFileSize is the most bytes that a file may have. A workbook may unpack to
// twice as many, and any table may fill ten million cells.
const MaxFileSize = 128 << 20

// Options say what a file leaves open, or override what it says. The zero
// Options read any file that is unambiguous. Values are text as a user types it,
// and messages call each option by the flag named in its comment.
type Options struct {
	// Objective (--objective) defaults to what the file states or its columns suggest.
	// [model.Makespan] means [model.ParallelMakespan] if there are no flow-shop columns.
	Objective model.Objective
	// Machines (--machines) of zero means what the file states, else as many
	// as Available has times, else one.
	Machines int
	// Available (--available) lists when each machine is free, as numbers or
	// dates between commas or semicolons: "0,2,5".
	Available string
	// NoIdle (--no-idle) forbids the one machine to idle.
	NoIdle bool
	// SetupWeight (--setup-weight) is the price of each unit of set-up time under a sum objective.
	SetupWeight string

	// Instance (--instance) picks from a file that holds several, counting from 1.
	Instance int
	// DueFactor (--due-factor) is h in the common due date ⌊h·Σp⌋ of OR-Library's sch files.
	DueFactor string
	// Reject (--reject) lets the jobs of a MaScLib file go unperformed at their cost.
	Reject bool
	// Layout (--layout) gives the column order of a file with no header, such
	// as "p,w,d"; "-" skips a column.
	Layout string

	// Sheet (--sheet) is the name or number of a workbook's sheet.
	Sheet string
	// Columns (--column FIELD=HEADER) maps fields such as "processing" to
	// headers, and those of other tables as "machines.speed". An empty header
	// leaves the field unread.
	Columns map[string]string
	// Encoding (--encoding) names the code page of text that is not Unicode;
	// the default is Windows-1252.
	Encoding string
	// DecimalMark (--decimal) is "point" or "comma".
	DecimalMark string
	// DateOrder (--date-order) is "dmy", "mdy" or "ymd" for dates such as 03/04/2026,
	// "serial" if plain numbers are a workbook's day numbers, or "none" if
	// they only look so.
	DateOrder string
	// Unit (--unit) is that of the processing times: s, min, h, d or weeks.
	Unit string
	// Origin (--origin) is the date at which time starts; the default is the earliest release.
	Origin string
	// Resolution (--resolution) rounds all times to multiples of itself, such as
	// "0.25" or "15min": due dates and deadlines down, all others up.
	Resolution string
	// DueTime (--due-time) is the time of day of a due date or deadline that has
	// none, such as "17:00"; the default is the end of the day.
	DueTime string

	// With (--with) holds the paths of files with further tables of the shop, which [Read] opens.
	With []string
	// Tables (--table KIND=SHEET) says what sheets or files hold, as in "setups=Sheet2".
	Tables []string
	// Ignore (--ignore) names the sheets, files and columns of the job table to
	// leave unread. A column of another table is named as in "Lines/Speed".
	Ignore []string
	// Basic (--basic) reads only the job table's basic fields, by their usual headers.
	Basic bool
	// Resources (--resource) names the columns of what jobs share, each perhaps
	// with a capacity: "Surgeon", "gpus=8".
	Resources []string
	// Shifts (--shifts) are the working hours of every machine, such as "Mon-Fri 06:00-22:00; Sat 6-14".
	Shifts string
	// NoPause (--no-pause) makes every job fit between two breaks.
	NoPause bool
	// Priorities (--priority) gives priorities their weights, as in "high=5,rush=20".
	Priorities string
	// Now (--now) is the time before which only running jobs start.
	Now string
}

// A Problem is an instance together with what it takes to speak of it in the
// terms of its file. A Problem with only Instance set speaks in plain integers.
type Problem struct {
	// Instance is valid, and in the integer ticks and costs of Units.
	Instance *model.Instance
	Units    Units
	// Objective is the one to show. Instance.Objective is its weighted form,
	// with equal weights, where other costs are finer than one unit of it or only
	// the last steps of orders count.
	Objective model.Objective
	// Count is the number of instances in the file.
	Count int
	// Notes tell the user how the file was read, a sentence each: which column
	// as what, which not at all, and how the objective was chosen.
	Notes []string
	// Warnings tell of readings that the user may not have meant. Show them always.
	Warnings []string
	// Unused holds those of the Warnings that name a column, sheet or key which
	// looks like a constraint and was not used. They belong beside any verdict.
	Unused []string
	// BeyondBasic says that a table or column was read which [Options.Basic] leaves unread.
	BeyondBasic bool

	// AttributeNames are the keys of [model.Job.Attributes], in the file's order.
	AttributeNames []string
	// LeftOut names the jobs that are done or cancelled, and so not in Instance.
	LeftOut []string
	// HasStatus says that the table tells which jobs are done or running, so any other has not begun.
	HasStatus bool
	// RunningFromNow lists, by position in Instance, the running jobs that are pinned to Now only
	// because the table gives them no start. An earlier plan may tell when they began.
	RunningFromNow []int
	// Now is [Options.Now] in ticks, if that was given.
	Now model.Optional
	// Unrounded is the problem with its true times if [Options.Resolution] changed
	// any. It is nil otherwise, or if those are too precise to calculate with.
	Unrounded *Problem

	options Options
	undated []bool // by job, or nil
}

// HasDue reports whether job j has a due date. One without is never late: its
// [model.Job.Due] lies beyond the horizon.
func (p *Problem) HasDue(j int) bool {
	return p.Instance.Objective.UsesDue() && (j >= len(p.undated) || !p.undated[j])
}

// ReadFile reads the instance in the named file.
func ReadFile(ctx context.Context, path string, options Options) (*Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	defer file.Close()
	return Read(ctx, file, path, options)
}

// Read reads an instance; name is what messages call its source. Any failure
// is an [*Error], which wraps the context's error if that was the cause.
func Read(ctx context.Context, r io.Reader, name string, options Options) (*Problem, error) {
	problem, err := read(ctx, r, name, options)
	if err != nil {
		return nil, inFile(name, err)
	}
	return problem, nil
}

func read(ctx context.Context, r io.Reader, name string, options Options) (*Problem, error) {
	in := &input{name: name}
	if err := (&source{}).configure(options); err != nil { // before any wait for a pipe
		return nil, err
	}
	if err := in.readFiles(ctx, r, options.With); err != nil {
		return nil, err
	}
	d := in.newDraft()
	problem, err := d.read(ctx, options)
	if err != nil && d.hasGuessed() { // a guess that cannot be used earns a warning, and no refusal
		wary := in.newDraft()
		wary.shunsGuesses = true
		if without, failed := wary.read(ctx, options); failed == nil {
			d, problem, err = wary, without, nil
		}
	}
	if err != nil {
		return nil, d.offerBasic(ctx, err)
	}
	if d.rounded {
		exact := in.newDraft()
		options.Resolution, exact.rounded, exact.shunsGuesses = "", true, d.shunsGuesses
		problem.Unrounded, _ = exact.read(ctx, options) // nil if too precise
	}
	return problem, ctx.Err()
}

// inFile makes any error an [*Error] in the named file.
func inFile(name string, err error) error {
	located := asError(err)
	if !located.elsewhere || located.File == "" {
		located.File = name
	}
	return located
}
