// Package proofcheck reads, writes and checks proofs of lower bounds. Users reach it through
// model/certificate, and the search for a proof also takes its steps one at a time, on a [Case].
//
// [Verify] takes nothing in a certificate on trust: it recomputes each step from
// the instance, in exact integers. The package imports only model and the standard
// library. docs/reference/certificates.md defines the format and proves the lemmas
// that the comments here cite by name.
package proofcheck

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/takt-solver/takt/model"
)

const (
	magic   = "takt-certificate"
	version = 1
)

// A Certificate claims that no schedule costs less than Bound, and outlines the proof.
type Certificate struct {
	// Bound is [model.Infinity] if the claim is that there is no schedule.
	Bound int64
	// Scale is the common denominator of the prices and multipliers.
	Scale int64
	// Order lists every job once, numbered from 0, and breaks ties. Nil is the instance's order.
	Order []int
	// Schedule is nil if there is none.
	Schedule *model.Schedule
	// Steps holds the tree of the proof in preorder.
	Steps []Step
}

// A Step is one line of a proof. Its arguments are as in the file, which numbers jobs and machines from 1.
type Step struct {
	Rule Rule
	Args []int64
}

// A Rule says what a step does to the current case of the proof.
type Rule string

// The rules of version 1, with their arguments.
const (
	Prices    Rule = "prices"    // WIDTH PRICE…: bound by pricing the machines' time
	Emmons    Rule = "emmons"    // order the jobs of one machine by Emmons's rules
	Expand    Rule = "expand"    // JOB…: build the network, with these jobs in its state
	Fix       Rule = "fix"       // MULTIPLIER…: bound by shortest paths, and fix by reduced cost
	Pair      Rule = "pair"      // add the last job to the state, and drop dominated neighbours
	Remember  Rule = "remember"  // JOB…: add these jobs to the state
	Branch    Rule = "branch"    // JOB TIME: the job ends by then, or it does not
	Assign    Rule = "assign"    // JOB MACHINE: the job runs in that machine's class, or it does not
	Enumerate Rule = "enumerate" // [1]: refute the case by dynamic programming over sets of jobs, backwards with 1
	Close     Rule = "close"     // the case is refuted; go on to the next
)

// arity holds the fewest and the most numbers after each word that may begin a line.
var arity = map[Rule][2]int{
	magic: {1, 1}, "bound": {1, 1}, "infeasible": {0, 0}, "scale": {1, 1}, "order": {0, math.MaxInt},
	"schedule": {0, 0}, "run": {4, 4}, "reject": {1, 1},
	Emmons: {0, 0}, Prices: {1, math.MaxInt}, Expand: {0, maxRemembered}, Fix: {0, math.MaxInt}, Pair: {0, 0}, Remember: {1, maxRemembered},
	Branch: {2, 2}, Assign: {2, 2}, Enumerate: {0, 1}, Close: {0, 0},
}

func (s Step) wellFormed() error {
	count, known := arity[s.Rule]
	switch {
	case !known:
		return fmt.Errorf("unknown word %.40q", string(s.Rule))
	case len(s.Args) < count[0] || len(s.Args) > count[1]:
		return fmt.Errorf("%s cannot have %d numbers", s.Rule, len(s.Args))
	}
	for _, number := range s.Args {
		if number < -largest || number > largest {
			return fmt.Errorf("%d is beyond ±2^60", number)
		}
	}
	return nil
}

// A FormatError says why a file is no certificate.
type FormatError struct {
	Line  int // from 1
	Cause string
}

func (e *FormatError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// Read parses a certificate, within memory bytes; zero means 2 GB. It returns
// a [*FormatError], [ErrMemory], or the error of ctx or r.
func Read(ctx context.Context, r io.Reader, memory int64) (_ *Certificate, err error) {
	defer catch(&err)
	const bytesPerLine, bytesPerByte = 160, 8 // with room for slices to grow
	work, parser := newMeter(ctx, memory), parser{}
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, int(min(work.memory/bytesPerByte, math.MaxInt32)))
	line := 1
	for ; lines.Scan(); line++ {
		work.spend(1 + len(lines.Bytes()))
		work.hold(bytesPerLine + bytesPerByte*len(lines.Bytes()))
		if err := parser.parse(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff"))); err != nil {
			return nil, &FormatError{line, err.Error()}
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, ErrMemory
	case err != nil:
		return nil, err
	case parser.section < afterScale:
		return nil, &FormatError{line, "the file ends before its first three lines do"}
	}
	return &parser.Certificate, nil
}

type parser struct {
	Certificate
	section int
}

// The sections of a file, in their order.
const (
	atStart = iota
	afterVersion
	afterClaim
	afterScale
	afterOrder
	inSchedule
	inSteps
)

func (p *parser) parse(line []byte) error {
	var s Step
	for word := range bytes.FieldsSeq(line) {
		if s.Rule == "" {
			if s.Rule = Rule(word); p.section == atStart && s.Rule != magic {
				return errors.New("this is no certificate: it does not begin with " + magic)
			}
			continue
		}
		number, err := strconv.ParseInt(string(word), 10, 64)
		if err != nil {
			return fmt.Errorf("%.40q is no whole number within ±2^60", word)
		}
		s.Args = append(s.Args, number)
	}
	if s.Rule == "" {
		return nil
	}
	if err := s.wellFormed(); err != nil {
		return err
	}
	return p.take(s)
}

// take files a line, which may follow only the sections from first to last.
func (p *parser) take(s Step) error {
	index := func(i int) int { return int(max(-1, min(s.Args[i]-1, math.MaxInt32))) }
	first, last, next := afterScale, inSteps, inSteps
	switch string(s.Rule) {
	case magic:
		if first, last, next = atStart, atStart, afterVersion; s.Args[0] != version {
			return fmt.Errorf("the certificate has version %d, and this takt reads only version %d", s.Args[0], version)
		}
	case "bound":
		first, last, next, p.Bound = afterVersion, afterVersion, afterClaim, s.Args[0]
	case "infeasible":
		first, last, next, p.Bound = afterVersion, afterVersion, afterClaim, model.Infinity
	case "scale":
		if first, last, next, p.Scale = afterClaim, afterClaim, afterScale, s.Args[0]; p.Scale < 1 {
			return errors.New("the scale must be positive")
		}
	case "order":
		last, next = afterScale, afterOrder
		for i := range s.Args {
			p.Order = append(p.Order, index(i))
		}
	case "schedule":
		last, next, p.Schedule = afterOrder, inSchedule, &model.Schedule{}
	case "run", "reject":
		first, last, next = inSchedule, inSchedule, inSchedule
		if p.Schedule != nil && s.Rule == "run" {
			p.Schedule.Tasks = append(p.Schedule.Tasks, model.Task{Job: index(0), Machine: index(1), Start: s.Args[2], End: s.Args[3]})
		} else if p.Schedule != nil {
			p.Schedule.Rejected = append(p.Schedule.Rejected, index(0))
		}
	default:
		p.Steps = append(p.Steps, s)
	}
	if p.section < first || p.section > last {
		return fmt.Errorf("%s is out of place", s.Rule)
	}
	p.section = next
	return nil
}

// Write writes the certificate in the format that [Read] parses.
func (c *Certificate) Write(w io.Writer) error {
	var text []byte
	line := func(word Rule, numbers ...int64) {
		text = append(text, word...)
		for _, number := range numbers {
			text = strconv.AppendInt(append(text, ' '), number, 10)
		}
		text = append(text, '\n')
	}
	line(magic, version)
	if c.Bound == model.Infinity {
		line("infeasible")
	} else {
		line("bound", c.Bound)
	}
	line("scale", c.Scale)
	if len(c.Order) > 0 {
		order := make([]int64, len(c.Order))
		for i, j := range c.Order {
			order[i] = int64(j) + 1
		}
		line("order", order...)
	}
	if c.Schedule != nil {
		line("schedule")
		for _, task := range c.Schedule.Tasks {
			line("run", int64(task.Job)+1, int64(task.Machine)+1, task.Start, task.End)
		}
		for _, j := range c.Schedule.Rejected {
			line("reject", int64(j)+1)
		}
	}
	for _, step := range c.Steps {
		line(step.Rule, step.Args...)
	}
	_, err := w.Write(text)
	return err
}
