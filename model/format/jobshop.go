package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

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
	if shop.twofold {
		d.unusedConstraint("Read each line as pairs of a machine and a time, though a flexible job shop fits too; a third number in the line of counts reads that.")
	}
	if shop.remark > 0 {
		d.unusedConstraint("The plan takes no account of what follows the orders, from row %d on.", shop.remark)
	}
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
				return errorAt(mode.machineCell(), "", "there is no machine %d, since the file counts its %d from 0", mode.machine, shop.machines)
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
