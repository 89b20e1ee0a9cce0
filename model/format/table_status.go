package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// readStatus finds the jobs that are finished or running.
func (s *tableShop) readStatus() error {
	var status *column
	for _, h := range s.candidates(shoptable.Status) {
		// "State" may be part of an address.
		if c := s.peek(h); status == nil && (h.Certainty > layout.Likely || !c.all(func(text string) bool { return shoptable.StateOf(text) == shoptable.Unknown })) {
			status = s.show(s.take(c, shoptable.Status))
		}
	}
	var done []*column
	isDone := func(text string) bool { return isYes(text) || shoptable.IsDate(text) }
	tellsDone := func(text string) bool { return isAnswer(text) || isDone(text) }
	for _, h := range s.candidates(shoptable.Done) {
		// A count of finished pieces is no answer, though it be 1 or 0.
		if c := s.peek(h); c.holdsAnswers(tellsDone) && !strings.Contains(h.Text, "%") {
			done = append(done, s.take(c, shoptable.Done))
			if j := c.stray(tellsDone); j >= 0 {
				s.unusedConstraint("Jobs whose %s is neither yes nor no, as %s in %s, were planned like open ones.", quote(c.Text), quote(c.text(j)), place(c.cells[j]))
			}
		}
	}
	if status == nil && done == nil {
		return nil
	}
	s.states = make([]shoptable.State, s.size)
	var unknown []string
	for j := range s.states {
		if s.states[j] = shoptable.StateOf(status.text(j)); slices.ContainsFunc(done, func(c *column) bool { return isDone(c.text(j)) }) {
			s.states[j] = shoptable.Finished
		}
		if s.states[j] == shoptable.Unknown {
			s.states[j], unknown = shoptable.Open, append(unknown, quote(status.text(j)))
		}
	}
	if unknown != nil {
		s.unusedConstraint("Jobs whose %s is %s were planned like open ones; only those that are done or cancelled are left out.",
			quote(status.Text), some(slices.Compact(slices.Sorted(slices.Values(unknown)))))
	}
	if running := s.indices(shoptable.Running); running != nil && s.options.Now == "" {
		s.unusedConstraint("Running jobs, as in %s, were planned like open ones; --now keeps them where they are.", place(status.cells[running[0]]))
	}
	return nil
}

// indices lists the jobs in a state.
func (s *tableShop) indices(state shoptable.State) (jobs []int) {
	for j, own := range s.states {
		if own == state {
			jobs = append(jobs, j)
		}
	}
	return jobs
}

func (s *tableShop) isFinished(j int) bool {
	return s.states != nil && s.states[j] == shoptable.Finished
}

// unfinished returns the items of the jobs that are still to be planned.
func unfinished[T any](s *tableShop, items []T) []T {
	kept := make([]T, 0, len(items))
	for j, item := range items {
		if !s.isFinished(j) {
			kept = append(kept, item)
		}
	}
	return kept
}

// leaveOutFinished removes the jobs that are done or cancelled. Whatever waited for them is free.
func (s *tableShop) leaveOutFinished() error {
	if finished := s.indices(shoptable.Finished); finished != nil {
		if s.columns[jobName] == nil { // so that no job takes another's name
			c := s.addColumn(jobName, 0)
			for j, row := range s.rows {
				c.cells = append(c.cells, grid.Cell{Text: "J" + strconv.Itoa(j+1), Row: row.Number})
			}
		}
		for _, j := range finished {
			s.leftOut = append(s.leftOut, s.tidyName(s.columns[jobName].cells[j].Text))
		}
		s.tell("Left out what is done or cancelled: %s.", some(mapped(s.leftOut, quote)))
		for _, c := range slices.Concat(s.columns[:], s.further) {
			if c != nil && len(c.cells) == s.size {
				c.cells = unfinished(s, c.cells)
			}
		}
		s.renumberLinks()
		s.rows, s.orders = unfinished(s, s.rows), unfinished(s, s.orders)
		s.states, s.size = unfinished(s, s.states), len(s.rows)
	}
	if s.indices(shoptable.Running) != nil && s.options.Now != "" {
		for _, state := range s.states {
			s.shop.running = append(s.shop.running, state == shoptable.Running)
		}
	}
	s.chainSteps()
	s.later(s.buildLinks)
	return nil
}

// readPins takes the fixed starts and machines, and those of the running jobs.
func (s *tableShop) readPins() error {
	m := &s.machines
	starts := s.take(s.find(shoptable.PinnedStart, nil), shoptable.PinnedStart)
	flags, err := s.findAnswers(shoptable.Pinned)
	if err != nil {
		return err
	}
	if starts == nil && flags == nil { // "Fixed" over times
		starts = s.take(s.find(shoptable.Pinned, notation.IsValue), shoptable.PinnedStart)
	}
	if began := s.find(shoptable.Started, notation.IsValue); began != nil && (flags != nil || s.shop.running != nil) {
		s.take(flags, shoptable.Pinned)
		s.take(began, "the start of a running or pinned job")
		for j := range began.cells {
			if counts := s.isRunning(j) || isYes(flags.text(j)); !counts || began.text(j) == "" || !s.isRunning(j) && starts.text(j) != "" {
				began.cells[j] = cmp.Or(starts, began).cells[j]
				began.cells[j].Text = starts.text(j)
			}
			if isYes(flags.text(j)) && began.text(j) == "" && !s.isRunning(j) {
				s.unusedOnce("The job in %s is pinned but has no %s; its start was left free, like that of any other such.", place(flags.cells[j]), quote(began.Text))
			}
		}
		starts = began
	}
	if starts != nil {
		s.joinTimeOfDay(starts)
		s.shop.pins = s.shop.addPoints(starts)
	}
	s.later(func(inst *model.Instance) error {
		for j := range inst.Jobs {
			if starts.text(j) != "" && starts.values[j].Valid() {
				if inst.Jobs[j].PinnedStart = model.Some(s.shop.time(starts.values[j])); starts.values[j].Num < 0 {
					return starts.fault(j, "%s is before time starts: give an earlier --origin", quote(starts.text(j)))
				}
			}
			c := m.pinned
			if s.isRunning(j) && c.text(j) == "" {
				c = cmp.Or(m.current, m.allowed)
			}
			switch machines, err := m.listed(c, j); {
			case err != nil:
				return err
			case len(machines) == 1:
				inst.Jobs[j].PinnedMachine = model.Some(int64(machines[0]))
			case machines != nil && c == m.pinned:
				return c.fault(j, "%s is more than one machine", quote(c.text(j)))
			}
		}
		return nil
	})
	return nil
}

// joinTimeOfDay completes the dates of a column by the times of day in the next.
func (s *tableShop) joinTimeOfDay(c *column) {
	i := slices.IndexFunc(s.ignored, func(h heading) bool { return h.At == c.At+1 && styleOf(h.Example) == asClock })
	if stamp, err := notation.ParseStamp(c.Example); i < 0 || err != nil || stamp.HasTime {
		return
	}
	clock := s.take(s.peek(s.ignored[i]), "its time of day")
	for j := range c.cells {
		if c.text(j) != "" {
			c.cells[j].Text = strings.TrimSpace(c.text(j) + " " + clock.text(j))
		}
	}
}

func (d *draft) isRunning(j int) bool { return d.shop.running != nil && d.shop.running[j] }

// readPriorities turns words, or the ranks that --priority lists, into weights.
func (s *tableShop) readPriorities() error {
	weights := map[string]string{}
	for _, entry := range splitFlag(s.options.Priorities) {
		word, value, _ := strings.Cut(entry, "=")
		if weights[labelKey(word)] = strings.TrimSpace(value); s.options.Priorities != "" && !looseValue(weights[labelKey(word)]).Valid() {
			return fmt.Errorf("--priority has %s: write words and weights, as in high=5,rush=20", quote(entry))
		}
	}
	c := s.columns[weight]
	if c == nil && s.options.Priorities != "" {
		return fmt.Errorf(`has no column of priorities for --priority: name it with --column weight="HEADER"%s`, s.unreadHint())
	}
	if objective := s.options.Objective; c == nil || objective != "" && !objective.UsesWeight() ||
		s.options.Priorities == "" && c.all(func(text string) bool { return shoptable.Priority(text) == "" }) {
		return nil
	}
	cells, met := slices.Clone(c.cells), map[string]bool{}
	var legend []string
	for j := range cells {
		text := cmp.Or(c.text(j), shoptable.NormalPriority)
		value := cmp.Or(weights[labelKey(text)], shoptable.Priority(text))
		switch {
		case value != "":
			cells[j].Text, cells[j].Typed = value, !strings.Contains(value, ",")
		case s.options.Priorities != "" || layout.HasValue(c.cells):
			return s.homeOf(c.heading).locate(errorAt(c.cells[j], c.Text, "%s is neither a weight like the others nor a known priority: give it one, as in --priority %s",
				quote(text), quote(text+"=4")))
		default:
			c.Example = text
			return nil
		}
		if !met[labelKey(text)] {
			met[labelKey(text)], legend = true, append(legend, text+" "+value)
		}
	}
	c.cells, s.ranked, s.extended = cells, true, true
	s.show(c)
	s.tell("The weights of %s are %s; --priority changes them.", quote(c.Text), some(legend))
	return nil
}
