package starts

// Fix evaluates the dual and deletes every start that no schedule cheaper than
// cutoff can use, because the best path through it costs too much more than its
// machine's shortest. It also forbids rejections that cost too much. Bounds from
// the table then hold only for such schedules.
func (t *Table) Fix(multipliers []float64, cutoff int64) {
	t.solve(t.Settle(multipliers))
	slack := t.Threshold(cutoff) - t.total
	if slack < 0 {
		return // the bound has reached the cutoff: there is nothing left to look for
	}
	t.ForbidLeaving(slack)
	if t.ahead == nil {
		t.ahead = make([]label, len(t.back))
	}
	for slot := range t.ahead {
		t.ahead[slot] = unreachable
	}
	for _, source := range t.Sources {
		t.ahead[source.Slot].best = -t.back[source.Slot].best
	}
	kept, from := int32(0), int32(0)
	for slot := range t.ahead {
		here := &t.ahead[slot]
		if t.Idle && slot > 0 {
			before := &t.ahead[slot-1]
			here.offer(before.best, before.job)
			here.second = min(here.second, before.avoiding(here.job))
		}
		to := t.first[slot+1]
		for _, arc := range t.arcs[from:to] {
			end := slot + int(arc.Length)
			cost := here.avoiding(arc.Job) + arc.Cost - t.Price[arc.Job]
			if cost+t.back[end].avoiding(arc.Job) > slack {
				continue
			}
			if t.NoRepeat {
				t.ahead[end].offer(cost, arc.Job)
			} else {
				t.ahead[end].best = min(t.ahead[end].best, cost)
			}
			t.arcs[kept] = arc
			kept++
		}
		from, t.first[slot+1] = to, kept
	}
	t.arcs = t.arcs[:kept]
}

// Reach returns, after Fix, how much the best path that arrives at the slot with
// a job other than the given one costs, less its machine's shortest path.
func (t *Table) Reach(slot int, job int32) int64 { return t.ahead[slot].avoiding(job) }

// Rest returns, after Fix, the cost of the best path from the slot that does not begin with the job.
func (t *Table) Rest(slot int, job int32) int64 { return t.back[slot].avoiding(job) }

// Total returns the last dual value, scaled.
func (t *Table) Total() int64 { return t.total }

// ForbidLeaving makes a job compulsory if leaving it out adds more than slack to the settled dual.
func (d *Duals) ForbidLeaving(slack int64) {
	for j, leave := range d.Leave {
		if leave-d.Price[j] > slack {
			d.Leave[j] = Unreachable
		}
	}
}
