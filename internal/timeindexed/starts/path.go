package starts

// A label holds the cost of the cheapest path from (or to) a slot, the job that
// is next to the slot on it, and the cost of the cheapest path with another job there.
type label struct {
	best, second int64
	job          int32
}

const noJob = -1

var unreachable = label{Unreachable, Unreachable, noJob}

// avoiding returns the cost of the cheapest path that may adjoin the job.
func (l *label) avoiding(job int32) int64 {
	cost := l.best
	if l.job == job {
		cost = l.second
	}
	return cost
}

// offer takes in a path whose job next to the slot is the given one.
func (l *label) offer(cost int64, job int32) {
	switch {
	case cost < l.best:
		if job != l.job {
			l.second = l.best
		}
		l.best, l.job = cost, job
	case cost < l.second && job != l.job:
		l.second = cost
	}
}

// Evaluate returns the Lagrangian dual at the multipliers, +Inf if some machine
// has no path, and overwrites subgradient unless that is nil. It takes time
// linear in the size of the table.
func (t *Table) Evaluate(multipliers, subgradient []float64) float64 {
	t.solve(t.Set(multipliers, subgradient))
	if subgradient != nil && t.total < Dead {
		for _, source := range t.Sources {
			t.Walk(source, func(job int, _ int64) { subgradient[job] -= float64(source.Machines) })
		}
	}
	return t.Float(t.total)
}

// Bound returns the integer bound that the last evaluation proves exactly.
func (t *Table) Bound() int64 { return t.Ceil(t.total) }

func (t *Table) solve(constant int64) {
	if t.NoRepeat {
		t.labelWithoutRepeats(0)
	} else {
		t.label()
	}
	t.total = constant
	for _, source := range t.Sources {
		cost := t.back[source.Slot].best
		if cost >= Dead {
			t.total = Unreachable
			return
		}
		t.total += int64(source.Machines) * cost
	}
}

// waiting returns the label of a machine that starts no job in the slot.
func (t *Table) waiting(slot int) label {
	switch {
	case t.Idle && slot < t.Slots():
		return t.back[slot+1]
	case t.Time(slot) >= t.FirstExit:
		return label{0, Unreachable, noJob}
	}
	return unreachable
}

func (t *Table) label() {
	price := t.Price
	for slot := t.Slots(); slot >= 0; slot-- {
		best, later := t.waiting(slot).best, t.back[slot:]
		for _, arc := range t.At(slot) {
			best = min(best, later[arc.Length].best+arc.Cost-price[arc.Job])
		}
		t.back[slot] = label{best, Unreachable, noJob}
	}
}

func (t *Table) labelWithoutRepeats(until int) {
	price := t.Price
	for slot := t.Slots(); slot >= until; slot-- {
		here, later := t.waiting(slot), t.back[slot:]
		for _, arc := range t.At(slot) {
			next := &later[arc.Length]
			step := arc.Cost - price[arc.Job]
			if next.best+step < here.second {
				here.offer(next.avoiding(arc.Job)+step, arc.Job)
			}
		}
		t.back[slot] = here
	}
}

// Walk visits, in order, the jobs on the source's shortest path of the last
// evaluation, which must have been finite, with their ends.
func (t *Table) Walk(source Source, visit func(job int, end int64)) {
	t.walkFrom(source.Slot, noJob-1, visit)
}

// walkFrom follows the shortest path from a slot that does not begin with the job last.
func (t *Table) walkFrom(slot int, last int32, visit func(job int, end int64)) {
	for {
		cost := t.back[slot].avoiding(last)
		if waiting := t.waiting(slot); waiting.avoiding(last) == cost {
			if !t.Idle || slot == t.Slots() {
				return
			}
			slot++
			continue
		}
		for _, arc := range t.At(slot) {
			end := slot + int(arc.Length)
			if (arc.Job != last || !t.NoRepeat) && t.back[end].avoiding(arc.Job)+arc.Cost-t.Price[arc.Job] == cost {
				visit(int(arc.Job), t.Time(end))
				slot, last = end, arc.Job
				break
			}
		}
	}
}
