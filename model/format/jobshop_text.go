package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// A jobShop has orders whose operations follow one another, each on one of its machines.
type jobShop struct {
	name     string
	machines int
	orders   [][]operation
	flexible bool
	// twofold says that the lines are orders in both forms.
	twofold bool
	// remark is the first row after the orders that has numbers among its words, or 0.
	remark int
}

// An operation lists the machines that can run it.
type operation []operationMode

type operationMode struct {
	machine int // as the file numbers it
	time    int64
	cell    grid.Cell
}

// machineCell returns the place of the machine's number, which stands before the time.
func (m operationMode) machineCell() grid.Cell {
	return grid.Cell{Row: m.cell.Row, Column: m.cell.Column - 1}
}

var (
	jobShopCounts   = pattern.New(`^\s*([1-9]\d{0,5})\s+([1-9]\d{0,4})(\s+\d+(?:[.,]\d+)?)?\s*$`)
	separatedCounts = pattern.New(`^\s*[1-9]\d* ?([,;]) ?[1-9]`)
	instanceTitle   = pattern.New(`^\s*instance (\S+)\s*$`)
)

// jobShopTitles is how many lines of words may stand above the counts of a lone job shop.
const jobShopTitles = 5

// isJobShop reports whether the text holds job shops: OR-Library's collection with
// its titles, or just the counts of orders and machines and a line for each order.
func isJobShop(text string) bool {
	collection, titles := strings.Contains(text, "++++") && strings.Contains(text, "instance "), 0
	for line := range strings.Lines(text) {
		if line = withoutComments(line); strings.TrimSpace(line) == "" {
			continue
		}
		spaced := jobShopCounts.MatchString(line)
		if spaced || collection || titles == 0 && separatedCounts.MatchString(line) {
			shops, err := findJobShops(text)
			if len(shops) == 0 || collection {
				return len(shops) > 0
			}
			if shops[0].machines == 1 { // a table of two columns looks the same
				return err == nil && spaced && titles == 0
			}
			return err == nil || titles == 0
		}
		if titles++; titles > jobShopTitles || onlyNumbers(line) {
			break
		}
	}
	return false
}

// findJobShops returns the instances up to the first fault. One that is faulty, but
// has a sound order in its first two lines, is the last of them.
func findJobShops(text string) (shops []jobShop, err error) {
	text = withoutComments(text)
	if separator := separatedCounts.FindStringSubmatch(text[:min(len(text), 1000)]); separator != nil {
		text = strings.ReplaceAll(text, separator[1], " ")
	}
	var name string
	var reader *orderReader
	row := 0
	for line := range strings.Lines(text) {
		row++
		switch counts := jobShopCounts.FindStringSubmatch(line[:min(len(line), 100)]); {
		case strings.TrimSpace(line) == "":
		case reader != nil:
			if reader.add(numbersOf(line, row)) {
				if shops, err = reader.finish(shops, row); err != nil {
					return shops, err
				}
				reader = nil
			}
		case counts != nil && (name != "" || shops == nil):
			reader, name = newOrderReader(name, counts), ""
		case instanceTitle.MatchString(line):
			name = instanceTitle.FindStringSubmatch(line)[1]
		case len(shops) == 0 || name != "" || !strings.ContainsAny(line, "0123456789"):
		case onlyNumbers(line):
			return shops, &Error{Row: row, Cause: "is one order more than the count before it announces"}
		case shops[len(shops)-1].remark == 0:
			shops[len(shops)-1].remark = row
		}
	}
	if reader != nil {
		return reader.finish(shops, row)
	}
	return shops, nil
}

// An orderReader reads the lines of one shop in OR-Library's form and in Brandimarte's, since a line may fit both.
type orderReader struct {
	shop            jobShop
	announced, read int
	fixed, flexible orderForm
}

// An orderForm holds the sound orders in one form, and the first fault.
type orderForm struct {
	orders [][]operation
	fault  *Error
}

func newOrderReader(name string, counts []string) *orderReader {
	r := &orderReader{shop: jobShop{name: name, flexible: counts[3] != ""}}
	r.announced, _ = strconv.Atoi(counts[1]) // the pattern has checked both
	r.shop.machines, _ = strconv.Atoi(counts[2])
	return r
}

// add reads a line, and reports whether it is the last that matters.
func (r *orderReader) add(cells []grid.Cell) (done bool) {
	r.fixed.add(r.shop.fixedRoute(cells))
	r.flexible.add(r.shop.flexibleRoute(cells))
	r.read++
	return r.read == r.announced || r.read > 1 && r.fixed.fault != nil && r.flexible.fault != nil
}

func (f *orderForm) add(order []operation, fault *Error) {
	if fault == nil {
		f.orders = append(f.orders, order)
	} else if f.fault == nil {
		f.fault = fault
	}
}

// finish appends the shop in the form that fits more lines, if any fits. A third count speaks for the flexible form.
func (r *orderReader) finish(shops []jobShop, row int) ([]jobShop, error) {
	shop, form := r.shop, r.fixed
	lead := len(r.flexible.orders) - len(r.fixed.orders)
	shop.twofold = lead == 0 && !shop.flexible
	if shop.flexible = lead > 0 || lead == 0 && shop.flexible; shop.flexible {
		form = r.flexible
	}
	if shop.orders = form.orders; shop.orders != nil {
		shops = append(shops, shop)
	}
	switch {
	case form.fault != nil:
		return shops, form.fault
	case r.read < r.announced:
		return shops, &Error{Row: row, Cause: fmt.Sprintf("breaks off %d orders short", r.announced-r.read)}
	}
	return shops, nil
}

func wholeNumber(cell grid.Cell) (int64, *Error) {
	number, err := strconv.ParseInt(cell.Text, 10, 40)
	if err != nil || number < 0 {
		return 0, errorAt(cell, "", "%s is not a whole number from 0 to %d, as those of a job shop are", quote(cell.Text), int64(1<<39-1))
	}
	return number, nil
}

// modes reads pairs of a machine and a time. Unless they may repeat, the machines must differ.
func (s *jobShop) modes(cells []grid.Cell, repeat bool) (modes operation, fault *Error) {
	seen := map[int64]bool{}
	for i := 0; i+1 < len(cells); i += 2 {
		machine, fault := wholeNumber(cells[i])
		if fault != nil {
			return nil, fault
		}
		time, fault := wholeNumber(cells[i+1])
		switch {
		case fault != nil:
			return nil, fault
		case machine > int64(s.machines):
			return nil, errorAt(cells[i], "", "there is no machine %d in a job shop of %d", machine, s.machines)
		case seen[machine] && !repeat:
			return nil, errorAt(cells[i], "", "the machine %d comes twice", machine)
		}
		seen[machine], modes = true, append(modes, operationMode{int(machine), time, cells[i+1]})
	}
	return modes, nil
}

// fixedRoute reads a machine and a time for every machine, or any such pairs up to "-1 -1".
func (s *jobShop) fixedRoute(cells []grid.Cell) (order []operation, fault *Error) {
	pairs := len(cells) - 2
	closed := pairs > 0 && pairs%2 == 0 && !slices.ContainsFunc(cells[pairs:], func(cell grid.Cell) bool { return cell.Text != "-1" })
	if closed {
		cells = cells[:pairs]
	} else if len(cells) != 2*s.machines {
		return nil, errorAt(cells[min(len(cells)-1, 2*s.machines)], "", "the line has %d numbers, but an order of a job shop with %d machines has %d",
			len(cells), s.machines, 2*s.machines)
	}
	modes, fault := s.modes(cells, closed)
	for _, mode := range modes {
		order = append(order, operation{mode})
	}
	return order, fault
}

// flexibleRoute reads a count of operations, and for each a count of machines and as many pairs.
func (s *jobShop) flexibleRoute(cells []grid.Cell) (order []operation, fault *Error) {
	announced, fault := wholeNumber(cells[0])
	if fault != nil {
		return nil, fault
	}
	for rest := cells[1:]; len(rest) > 0; {
		count, fault := wholeNumber(rest[0])
		switch {
		case fault != nil:
			return nil, fault
		case count == 0:
			return nil, errorAt(rest[0], "", "operation %d has no machine", len(order)+1)
		case count > int64(len(rest)-1)/2:
			return nil, errorAt(rest[0], "", "operation %d has %d machines, but the line ends before their times", len(order)+1, count)
		}
		modes, fault := s.modes(rest[1:1+2*count], false)
		if fault != nil {
			return nil, fault
		}
		order, rest = append(order, modes), rest[1+2*count:]
	}
	if order == nil || announced != int64(len(order)) {
		return nil, errorAt(cells[0], "", "the order announces %d operations, and has %d", announced, len(order))
	}
	return order, nil
}
