package flowshop

// A timeline is one side as the open jobs see it. Each settled job has only a
// deadline there, and does the others least harm by running as late as it can,
// so that it delays all the open work beyond some amount. Open jobs may be thought
// of as interrupted by it: deadlines that can be met so can be met without.
type timeline struct {
	work int64 // of the open jobs
	// steps rise in both fields. The first is after 0, and all are before work.
	steps []step
}

// A step says that open work beyond the first after units ends delay later than its amount.
type step struct{ after, delay int64 }

// end returns the time by which an amount of open work can be done.
func (t *timeline) end(amount int64) int64 {
	i := len(t.steps) - 1
	for i > 0 && t.steps[i].after >= amount {
		i--
	}
	return amount + t.steps[i].delay
}

// room returns the most open work that can be done by a deadline.
func (t *timeline) room(deadline int64) int64 {
	room := t.work
	for i := len(t.steps) - 1; i >= 0; i-- {
		if amount := deadline - t.steps[i].delay; amount > t.steps[i].after {
			return min(room, amount)
		}
		room = t.steps[i].after
	}
	return 0
}

// settle makes t the timeline of from with one open job, of positive length,
// given a deadline. It returns false if the job cannot meet that.
func (t *timeline) settle(from *timeline, length, deadline int64) bool {
	room := from.room(deadline)
	if room < length {
		return false
	}
	steps, at := t.steps[:0], room-length
	i := 0
	for ; i < len(from.steps) && from.steps[i].after < at; i++ {
		steps = append(steps, from.steps[i])
	}
	if room < from.work || at == 0 {
		for i < len(from.steps) && from.steps[i].after <= room {
			i++
		}
		steps = append(steps, step{at, from.steps[i-1].delay + length})
		for _, s := range from.steps[i:] {
			steps = append(steps, step{s.after - length, s.delay + length})
		}
	}
	t.work, t.steps = from.work-length, steps
	return true
}

// snap moves each step back over amounts at which no open job can end.
func (t *timeline) snap(ends *subsetSums) {
	steps := t.steps[:1]
	for _, s := range t.steps[1:] {
		s.after = ends.floor(s.after, t.work)
		if last := &steps[len(steps)-1]; last.after == s.after {
			last.delay = s.delay
		} else {
			steps = append(steps, s)
		}
	}
	t.steps = steps
}

// lag returns the most by which any amount of work ends later under steps than under others.
func lag(steps, others []step) int64 {
	greatest, k := steps[0].delay-others[0].delay, 0
	for _, s := range steps[1:] {
		for k+1 < len(others) && others[k+1].after <= s.after {
			k++
		}
		greatest = max(greatest, s.delay-others[k].delay)
	}
	return greatest
}
