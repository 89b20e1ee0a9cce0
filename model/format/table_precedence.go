package format

import (
	"cmp"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/ratio"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// A link makes one job wait for another.
type link struct {
	before, after int
	// source has the cell that says so, and wait the one with its wait, if any.
	source, wait *column
	cell         grid.Cell
	waitCell     grid.Cell
}

// A jobFinder finds the rows that a reference means: a job, or the first and last steps of an order.
type jobFinder struct {
	names  *nameIndex
	orders map[string][]int
	// sibling, if set, finds a step of the order at hand, or returns -1.
	sibling func(name string) int
}

func (f jobFinder) knows(name string) bool {
	_, _, found := f.find(name)
	return found
}

func (f jobFinder) find(name string) (first, last int, found bool) {
	if j, isJob := f.names.exact[name]; isJob || name == "" {
		return j, j, isJob && name != ""
	}
	if f.sibling != nil {
		if j := f.sibling(name); j >= 0 {
			return j, j, true
		}
	}
	if steps := f.orders[labelKey(name)]; steps != nil {
		return steps[0], steps[len(steps)-1], true
	}
	j, found := f.names.find(name)
	return j, j, found
}

// finderFor returns the finder by the jobs' names, or by another column of
// identifiers if that knows more of the references.
func (s *tableShop) finderFor(references ...*column) jobFinder {
	byColumn := func(c *column) jobFinder {
		name := (&model.Instance{Jobs: make([]model.Job, s.size)}).JobName
		if c != nil {
			name = func(j int) string { return s.tidyName(c.cells[j].Text) }
		}
		return jobFinder{names: newNameIndex(s.size, name), orders: s.stepsOf}
	}
	misses := func(f jobFinder) (count int) {
		for _, c := range references {
			for i := range c.cells[:min(layout.Reach, len(c.cells))] {
				names := notation.SplitList(c.text(i), f.knows)
				count += len(slices.DeleteFunc(names, func(name string) bool { return f.knows(name) || f.knows(withLag.ReplaceAllString(name, "$1")) }))
			}
		}
		return count
	}
	best := byColumn(s.columns[jobName])
	fewest := misses(best)
	for _, h := range s.ignored {
		if fewest > 0 && h.Field == jobName && (s.vocabulary.Read(h.Cell).Certainty != layout.Unrecognised || h.Text == "#") && differ(h.At, s.rows) {
			if f := byColumn(s.peek(h)); misses(f) < fewest {
				best, fewest = f, misses(f)
			}
		}
	}
	return best
}

// withLag matches a reference such as "A+2h" or "12FS+1 d", as project planners write it.
var withLag = pattern.New(`^(.*?\S) ?(?:(FS|SS|FF|SF)|(?:(FS|SS|FF|SF) ?)?([+-] ?\d[^+]*))$`)

func (f jobFinder) knowsWithLag(name string) bool {
	return f.knows(name) || withLag.MatchString(name) && f.knows(withLag.ReplaceAllString(name, "$1"))
}

// readLinks takes the lists of predecessors and successors, and the tables of pairs.
func (s *tableShop) readLinks() error {
	for _, role := range []shoptable.Role{shoptable.Predecessor, shoptable.Successor} {
		for _, h := range s.candidates(role) {
			c := s.peek(h)
			f := s.finderFor(c)
			// "After" and "Before" may as well head times, and "Requires" things.
			vague := h.Certainty < layout.Surely || h.Certainty == layout.Surely && (h.Key() == "after" || h.Key() == "startafter")
			names := func(name string) bool {
				return f.knows(name) || strings.Contains(name, "+") && !notation.IsValue(name) && f.knowsWithLag(name)
			}
			if vague && c.all(func(text string) bool { return !slices.ContainsFunc(notation.SplitList(text, names), names) }) {
				continue
			}
			if err := s.readLists(s.take(c, role), f, role == shoptable.Successor); err != nil {
				return err
			}
		}
	}
	s.warnOfReferences()
	for _, t := range s.tablesOf(shoptable.Precedence) {
		if err := s.readPairs(t); err != nil {
			return err
		}
	}
	if s.links != nil || s.stepsOf != nil {
		s.drop(transport) // outside the flow shop it is a wait
		s.waitBefore = s.take(s.find(shoptable.Wait, notation.IsValue), shoptable.Wait)
		s.waitAfter = s.take(s.find(shoptable.WaitAfter, notation.IsValue), shoptable.WaitAfter)
	}
	if s.waitBefore != nil {
		s.tell("A job waits its %s after each predecessor's end; if it is the next job that waits, give --column wait_after=%[1]s.", quote(s.waitBefore.Text))
	}
	return nil
}

// warnOfReferences speaks of an unread column that names other jobs, whatever its header.
func (s *tableShop) warnOfReferences() {
	names := s.columns[jobName]
	for _, h := range s.ignored {
		if names == nil || h.Example == "" || notation.IsValue(h.Example) || h.Field == jobName && h.Certainty != layout.Unrecognised || s.vocabulary.Ignores(h) {
			continue
		}
		if _, looks := shoptable.Constrains(h.Text); looks || shoptable.JobHeading(s.roleWords, h.Cell).Field != "" {
			continue
		}
		j := slices.IndexFunc(names.cells, func(cell grid.Cell) bool { return cell.Text == h.Example })
		if j >= 0 && s.rows[j].Cell(h.At).Text != h.Example {
			s.unusedConstraint("The plan takes no account of %s, which names other jobs; if they must end first, give --column predecessors=%[1]s.", quote(h.Text))
		}
	}
}

// A reference is a job or an order that a cell names, perhaps with a wait.
type reference struct {
	first, last int
	lag         string
}

// references reads the i-th cell of a column.
func (s *tableShop) references(c *column, i int, f jobFinder) (found []reference, err error) {
	text := c.text(i)
	if text == "" && !f.knows(c.cells[i].Text) || text == "0" && !f.knows(text) {
		return nil, nil
	}
	for _, name := range notation.SplitList(c.cells[i].Text, f.knowsWithLag) {
		var r reference
		if parts := withLag.FindStringSubmatch(name); !f.knows(name) && parts != nil && f.knows(parts[1]) {
			kind := parts[2] + parts[3]
			if parts[4] != "" && parts[4][0] == '-' && kind == "" {
				parts[1] = name // as likely a name such as "A-2"
			} else if kind != "" && kind != "FS" || strings.HasPrefix(parts[4], "-") {
				s.unusedOnce("The plan takes no account of links such as %s in %s: a job can wait only for another's end.", quote(name), quote(c.Text))
				continue
			}
			name, r.lag = parts[1], strings.TrimLeft(parts[4], "+ ")
		}
		var isJob bool
		if r.first, r.last, isJob = f.find(name); !isJob {
			return nil, c.fault(i, "there is no job %s", quote(name))
		}
		found = append(found, r)
	}
	return found, nil
}

// mostLinks keeps a few cells with long lists from making billions of pairs.
const mostLinks = 5 * model.MaxJobs

func (s *tableShop) addLink(l link, lag string) error {
	if lag != "" {
		l.wait, l.waitCell = l.source, l.cell
		l.waitCell.Text = lag
	}
	if s.links = append(s.links, l); len(s.links) > mostLinks {
		return l.source.home.locate(errorAt(l.cell, l.source.Text, "has more than the limit of %d links", mostLinks))
	}
	return nil
}

func (s *tableShop) readLists(c *column, f jobFinder, forward bool) error {
	for j := range c.cells {
		if s.isFinished(j) {
			continue
		}
		found, err := s.references(c, j, s.withinOrder(f, j))
		for i := 0; i < len(found) && err == nil; i++ {
			l := link{before: found[i].last, after: j, source: c, cell: c.cells[j]}
			if forward {
				l.before, l.after = j, found[i].first
			}
			err = s.addLink(l, found[i].lag)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *tableShop) readPairs(t *sideTable) error {
	before, after, wait := t.column(shoptable.Predecessor), t.column(shoptable.Successor), t.column(shoptable.Wait)
	f := s.finderFor(before, after)
	for i := range t.Rows {
		earlier, err := s.references(before, i, f)
		if err != nil {
			return err
		}
		later, err := s.references(after, i, f)
		if err != nil {
			return err
		}
		for _, a := range earlier {
			for _, b := range later {
				l := link{before: a.last, after: b.first, source: before, cell: before.cells[i]}
				if wait.text(i) != "" {
					l.wait, l.waitCell = wait, wait.cells[i]
				}
				if err := s.addLink(l, cmp.Or(a.lag, b.lag)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// renumberLinks keeps those between jobs that are still to be planned.
func (s *tableShop) renumberLinks() {
	number, next := make([]int, s.size), 0
	for j := range number {
		if number[j] = next; !s.isFinished(j) {
			next++
		}
	}
	s.links = slices.DeleteFunc(s.links, func(l link) bool { return s.isFinished(l.before) || s.isFinished(l.after) })
	for i, l := range s.links {
		s.links[i].before, s.links[i].after = number[l.before], number[l.after]
	}
}

func (s *tableShop) buildLinks(inst *model.Instance) error {
	for _, l := range s.links {
		waits := []*column{{cells: []grid.Cell{{}}}}
		if l.wait != nil {
			waits[0] = &column{heading: l.wait.heading, home: l.wait.home, cells: []grid.Cell{l.waitCell}}
		}
		total, at := ratio.Int(0), []int{0, l.before, l.after}
		for i, c := range append(waits, s.waitAfter, s.waitBefore) {
			if c.text(at[i]) != "" {
				wait, err := s.length(c, at[i])
				if total = total.Add(wait); err != nil {
					return err
				} else if !total.Valid() {
					return c.fault(at[i], "%s %v", quote(c.text(at[i])), notation.ErrRange)
				}
			}
		}
		job := &inst.Jobs[l.after]
		job.After = append(job.After, model.Predecessor{Job: l.before, Wait: s.shop.time(total)})
	}
	return nil
}

// blameLink puts a cycle at a cell that makes its first job wait.
func (s *tableShop) blameLink(invalid *model.InvalidError) error {
	i := slices.IndexFunc(s.links, func(l link) bool { return l.after == invalid.Job })
	located := s.links[i].source.home.locate(errorAt(s.links[i].cell, s.links[i].source.Text, "%v", invalid))
	located.Err = invalid
	return located
}
