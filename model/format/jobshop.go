package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// A jobShop has orders whose operations follow one another, each on one of its machines.
type jobShop struct {
	name     string
	machines int
	orders   [][]operation
	flexible bool
}

// An operation lists the machines that can run it.
type operation []operationMode

type operationMode struct {
	machine int // as the file numbers it
	time    int64
	cell    grid.Cell
}

var (
	jobShopCounts = pattern.New(`^\s*([1-9]\d{0,5})\s+([1-9]\d{0,4})(\s+\d+(?:[.,]\d+)?)?\s*$`)
	instanceTitle = pattern.New(`^\s*instance (\S+)\s*$`)
)

// isJobShop reports whether the text holds job shops: OR-Library's collection with
// its titles, or just the counts of orders and machines and a line for each order.
func isJobShop(text string) bool {
	for line := range strings.Lines(text) {
		if line = withoutComments(line); strings.TrimSpace(line) == "" {
			continue
		}
		if jobShopCounts.MatchString(line) || strings.Contains(text, "++++") && strings.Contains(text, "instance ") {
			shops, _ := findJobShops(text)
			return len(shops) > 0
		}
		break
	}
	return false
}

// findJobShops returns the instances up to the first fault. One that is faulty
// after its first order is the last of them.
func findJobShops(text string) (shops []jobShop, err error) {
	var name string
	row, missing := 0, 0
	for line := range strings.Lines(withoutComments(text)) {
		row++
		switch counts := jobShopCounts.FindStringSubmatch(line[:min(len(line), 100)]); {
		case strings.TrimSpace(line) == "":
		case missing > 0:
			shop := &shops[len(shops)-1]
			if missing--; !shop.addOrder(numbersOf(line, row)) {
				if len(shop.orders) == 0 {
					shops = shops[:len(shops)-1]
				}
				return shops, &Error{Row: row, Cause: fmt.Sprintf("is no order of a job shop with %d machines", shop.machines)}
			}
		case counts != nil && (name != "" || shops == nil):
			missing, _ = strconv.Atoi(counts[1]) // the pattern has checked both
			machines, _ := strconv.Atoi(counts[2])
			shops, name = append(shops, jobShop{name: name, machines: machines, flexible: counts[3] != ""}), ""
		case instanceTitle.MatchString(line):
			name = instanceTitle.FindStringSubmatch(line)[1]
		case len(shops) > 0 && name == "" && onlyNumbers(line) && strings.ContainsAny(line, "0123456789"):
			return shops, &Error{Row: row, Cause: "is one order more than the count before it announces"}
		}
	}
	if missing > 0 {
		if last := len(shops) - 1; len(shops[last].orders) == 0 {
			shops = shops[:last]
		}
		return shops, &Error{Row: row, Cause: fmt.Sprintf("breaks off %d orders short", missing)}
	}
	return shops, nil
}

// addOrder reads a line in OR-Library's form or in Brandimarte's. The first order settles which.
func (s *jobShop) addOrder(cells []grid.Cell) bool {
	numbers := make([]int64, len(cells))
	for i, cell := range cells {
		var err error
		if numbers[i], err = strconv.ParseInt(cell.Text, 10, 40); err != nil || numbers[i] < 0 {
			return false
		}
	}
	var order []operation
	if !s.flexible {
		order = s.fixedRoute(numbers, cells)
	}
	if order == nil && (s.flexible || len(s.orders) == 0) {
		order, s.flexible = s.flexibleRoute(numbers, cells), true
	}
	if order != nil {
		s.orders = append(s.orders, order)
	}
	return order != nil
}

// modes reads pairs of a machine and a time. It returns nil unless the machines exist and differ.
func (s *jobShop) modes(numbers []int64, cells []grid.Cell) (modes operation) {
	seen := map[int64]bool{}
	for i := 0; i+1 < len(numbers); i += 2 {
		if numbers[i] > int64(s.machines) || seen[numbers[i]] {
			return nil
		}
		seen[numbers[i]], modes = true, append(modes, operationMode{int(numbers[i]), numbers[i+1], cells[i+1]})
	}
	return modes
}

// fixedRoute reads a machine and a time for every machine.
func (s *jobShop) fixedRoute(numbers []int64, cells []grid.Cell) (order []operation) {
	if len(numbers) == 2*s.machines {
		for _, mode := range s.modes(numbers, cells) {
			order = append(order, operation{mode})
		}
	}
	return order
}

// flexibleRoute reads a count of operations, and for each a count of machines and as many pairs.
func (s *jobShop) flexibleRoute(numbers []int64, cells []grid.Cell) (order []operation) {
	at := 1
	for at < len(numbers) && numbers[at] <= int64(len(numbers)-at-1)/2 {
		end := at + 1 + 2*int(numbers[at])
		modes := s.modes(numbers[at+1:end], cells[at+1:end])
		if modes == nil {
			return nil
		}
		order, at = append(order, modes), end
	}
	if at != len(numbers) || numbers[0] != int64(len(order)) {
		return nil
	}
	return order
}

// loadJobShop reads OR-Library's job shops and the flexible ones of Brandimarte
// 1993. Operation k of order i is the job Ji/k.
func (d *draft) loadJobShop(text string) error {
	shops, err := findJobShops(text)
	if err != nil {
		return err
	}
	k, err := d.pick(len(shops))
	if err != nil {
		return err
	}
	shop := shops[k]
	if d.options.Machines != 0 && d.options.Machines != shop.machines {
		return fmt.Errorf("is a job shop of %d machines, so --machines cannot be %d", shop.machines, d.options.Machines)
	}
	d.name, d.machines, d.objective, d.verbatim = cmp.Or(shop.name, d.name), shop.machines, model.Makespan, true
	for i, f := range []field{jobName, processing, due, weight} {
		d.addColumn(f, i)
	}
	for i, order := range shop.orders {
		if d.addOrder(order, i, len(shop.orders)); d.size > model.MaxJobs {
			return errTooManyJobs
		}
	}
	d.note("Read a job shop of %d orders on %d machines; J2/3 is the third operation of the second order.", len(shop.orders), shop.machines)
	if objective := d.options.Objective; objective.UsesDue() || objective.UsesWeight() {
		d.note("Each order is due at 1.3 times its work, rounded down. The first fifth of them weigh 4, the last fifth 1, and the others 2.")
	}
	d.shop.build = func(inst *model.Instance) error { return d.addOperations(inst, shop) }
	return nil
}

// addOrder gives the last operation the due date and the weight of Singer and
// Pinedo 1998. An order's work takes each operation where it is shortest.
func (d *draft) addOrder(order []operation, i, orders int) {
	var work int64
	for k, modes := range order {
		shortest := slices.MinFunc(modes, func(a, b operationMode) int { return cmp.Compare(a.time, b.time) })
		work += shortest.time
		texts := map[field]string{jobName: fmt.Sprintf("J%d/%d", i+1, k+1), processing: shortest.cell.Text, weight: "0"}
		if d.interim = append(d.interim, k < len(order)-1); k == len(order)-1 {
			texts[due], texts[weight] = strconv.FormatInt(work*13/10, 10), "2"
			if fifth := (orders + 2) / 5; i < fifth {
				texts[weight] = "4"
			} else if i >= orders-fifth {
				texts[weight] = "1"
			}
		}
		for _, c := range d.present([]field{jobName, processing, due, weight}) {
			cell := shortest.cell
			cell.Text = texts[c.Field]
			c.cells = append(c.cells, cell)
		}
		d.size++
	}
}

func (d *draft) addOperations(inst *model.Instance, shop jobShop) error {
	operations, first := slices.Concat(shop.orders...), 1
	for _, modes := range operations {
		for _, mode := range modes {
			first = min(first, mode.machine)
		}
	}
	if !shop.flexible && !slices.ContainsFunc(operations, func(modes operation) bool { return modes[0].machine == shop.machines }) {
		first = 0
	}
	for j, modes := range operations {
		lengths, err := onNoMachine(inst, j)
		if err != nil {
			return err
		}
		for _, mode := range modes {
			if mode.machine-first >= shop.machines {
				return errorAt(mode.cell, "", "there is no machine %d, since the file counts its %d from 0", mode.machine, shop.machines)
			}
			// An operation that takes no time somewhere is run there, and so needs no machine.
			if mode.time == 0 || d.values[processing][j].Num > 0 {
				lengths[mode.machine-first] = model.Some(d.shop.time(ratio.Int(mode.time)))
			}
		}
		if j > 0 && d.interim[j-1] {
			inst.Jobs[j].After = []model.Predecessor{{Job: j - 1}}
		}
	}
	return nil
}
