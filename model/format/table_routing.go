package format

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// A routing makes the rows of an order follow one another.
type routing struct {
	step *column
	// orders holds each row's place.
	orders []orderStep
	// stepsOf lists, by [labelKey], the rows of each order from first to last, finished ones too.
	stepsOf               map[string][]int
	rowOfStep             map[[2]string]int // by the keys of its order and of itself
	waitBefore, waitAfter *column
}

type orderStep struct {
	order string
	rank  int
}

// orderColumn returns the one whose values come again, or only over each order's first step.
func (s *tableShop) orderColumn() *column {
	repeats := func(c *column) bool {
		return !differ(c.At, s.rows) || slices.ContainsFunc(c.cells, func(cell grid.Cell) bool { return cell.Text == "" })
	}
	if c := s.columns[jobName]; c != nil && repeats(c) {
		return c
	}
	for _, h := range s.candidates(shoptable.Order) {
		// Jobs that have names of their own and make the same product are no routing.
		if c := s.peek(h); repeats(c) && (h.Certainty > layout.Possibly || s.columns[jobName] == nil) {
			return c
		}
	}
	return nil
}

// readRouting names the steps of orders, and gives each step what is said of its order.
func (s *tableShop) readRouting() error {
	s.step = cmp.Or(s.find(shoptable.Step, isStepNumber), s.find(shoptable.Step, nil))
	order := s.orderColumn()
	if c := s.columns[jobName]; s.step == nil && order != nil && c != nil && c != order && shoptable.JobHeading(s.roleWords, c.Cell).Field == shoptable.Step &&
		(s.find(shoptable.Allowed, nil) != nil || s.onMachine != nil) && len(s.candidates(shoptable.Predecessor)) == 0 && c.Key() != "task" {
		s.step = s.peek(c.heading)
	}
	if s.step == nil || order == nil || s.size == 0 || order.cells[0].Text == "" {
		if c := s.columns[jobName]; s.step != nil && c != nil && s.step.all(func(text string) bool { return text == s.step.Example }) {
			s.show(s.take(s.step, shoptable.Step)) // each order has one step
		}
		s.step = nil
		return nil
	}
	s.show(s.take(s.step, shoptable.Step))
	s.stepsOf, s.rowOfStep, s.orders = map[string][]int{}, map[[2]string]int{}, make([]orderStep, s.size)
	var keys []string
	for j := range order.cells {
		order.cells[j].Text = cmp.Or(order.cells[j].Text, order.cells[max(0, j-1)].Text)
		key := labelKey(order.cells[j].Text)
		if s.stepsOf[key] == nil {
			keys = append(keys, key)
		}
		s.stepsOf[key], s.rowOfStep[[2]string{key, labelKey(s.step.text(j))}] = append(s.stepsOf[key], j), j
	}
	numbered := s.step.all(isStepNumber)
	for _, key := range keys {
		if err := s.sortSteps(key, numbered); err != nil {
			return err
		}
	}
	s.nameSteps(order)
	how := "by " + quote(s.step.Text)
	if !numbered {
		how = "as their rows do"
	}
	s.tell("The steps of each %s follow one another %s. Its due date and weight count once, at the last.", quote(order.Text), how)
	return nil
}

// stepNumber returns the number in "20" or "Op 20".
func stepNumber(text string) string {
	if parts := trailingNumber.FindStringSubmatch(text); parts != nil && slices.Contains([]string{"op", "o", "step", "s", "operation", "stage"}, keyOf(parts[1])) {
		return parts[2]
	}
	return text
}

func isStepNumber(text string) bool { return notation.IsValue(stepNumber(text)) }

// sortSteps puts the rows of an order in sequence, and fills in what only some of them say.
func (s *tableShop) sortSteps(key string, numbered bool) error {
	steps := s.stepsOf[key]
	number := func(j int) float64 { return looseValue(stepNumber(s.step.text(j))).Float() }
	byNumber := func(a, b int) int { return cmp.Compare(number(a), number(b)) }
	if numbered {
		slices.SortStableFunc(steps, byNumber)
	}
	// Steps such as "20A" follow their rows, unless the numbers beside them speak against that.
	known := slices.DeleteFunc(slices.Clone(steps), func(j int) bool { return !isStepNumber(s.step.text(j)) })
	if !numbered && !slices.IsSortedFunc(known, byNumber) {
		j := s.step.stray(isStepNumber)
		return s.step.fault(j, "%s is no number, so the steps would follow their rows, but the numbered ones are not in order", quote(s.step.text(j)))
	}
	for rank, j := range steps {
		switch s.orders[j] = (orderStep{key, rank}); {
		case s.step.text(j) == "" && len(steps) > 1:
			return s.step.fault(j, "the step is missing")
		case numbered && rank > 0 && number(j) == number(steps[rank-1]):
			return s.step.fault(j, "the order has the step %s twice, here and in %s", quote(s.step.text(j)), place(s.step.cells[steps[rank-1]]))
		}
	}
	for _, c := range append(s.present([]field{release, due, weight, earlinessWeight, rejectCost, deadline}), s.pieceCount) {
		var given []grid.Cell
		for _, j := range steps {
			if c.text(j) != "" {
				given = append(given, c.cells[j])
			}
		}
		if given == nil {
			continue
		}
		shared, ownToStep := given[len(given)-1], c.Field == release || c.Field == deadline || c == s.pieceCount
		if c.Field == release || c == s.pieceCount {
			shared = given[0]
		}
		if !ownToStep && slices.ContainsFunc(given, func(cell grid.Cell) bool { return cell.Text != shared.Text && cell.Text != "0" }) {
			s.unusedConstraint("The steps of an order differ in %s; only the last counts.", quote(c.Text))
		}
		for _, j := range steps {
			if !ownToStep || c.text(j) == "" {
				c.cells[j] = shared
			}
		}
	}
	return nil
}

// nameSteps calls each step after its order, unless it has a name of its own.
func (s *tableShop) nameSteps(order *column) {
	names := s.columns[jobName]
	if s.rivals[jobName] = nil; order != names {
		s.show(s.take(order, shoptable.Order))
	}
	if names != nil && names != order && names.At != s.step.At && differ(names.At, s.rows) {
		return
	}
	if names != nil && names != order {
		s.shown = append(s.shown, names.heading)
	}
	names = &column{heading: order.heading, cells: slices.Clone(order.cells)}
	names.Field = jobName
	for j := range names.cells {
		if step := s.step.text(j); step != "" {
			names.cells[j].Text += "/" + step
		}
	}
	s.columns[jobName] = names
}

// withinOrder lets the step in row j name another of its order by the step alone.
func (s *tableShop) withinOrder(f jobFinder, j int) jobFinder {
	if s.stepsOf != nil {
		f.sibling = func(name string) int {
			if row, found := s.rowOfStep[[2]string{s.orders[j].order, labelKey(name)}]; found {
				return row
			}
			return -1
		}
	}
	return f
}

// chainSteps links the steps that are still to be planned. All but the last of an order cost nothing.
func (s *tableShop) chainSteps() {
	if s.stepsOf == nil {
		return
	}
	places, rows := s.orders, make([]int, s.size)
	for j := range rows {
		rows[j] = j
	}
	slices.SortFunc(rows, func(a, b int) int {
		return cmp.Or(cmp.Compare(places[a].order, places[b].order), cmp.Compare(places[a].rank, places[b].rank))
	})
	stated := map[[2]int]bool{}
	for _, l := range s.links {
		stated[[2]int{l.before, l.after}] = true
	}
	s.interim = make([]bool, s.size)
	for i := 1; i < len(rows); i++ {
		before, after := rows[i-1], rows[i]
		if s.interim[before] = places[before].order == places[after].order; !s.interim[before] {
			continue
		}
		if !stated[[2]int{before, after}] {
			s.links = append(s.links, link{before: before, after: after, source: s.step, cell: s.step.cells[after]})
		}
		if c := s.columns[due]; c != nil {
			c.cells[before].Text = ""
		}
		if c := s.columns[rejectCost]; c.text(before) != "" {
			c.cells[before].Text = "0"
		}
	}
}
