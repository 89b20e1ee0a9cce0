package flowshop

// dominantMove looks for an open job that can be settled without lengthening the path
// of any other in a best completion, and returns its place and deadlines.
//
// One that can be last on both sides is in nobody's way. One can also be first on
// a side and last on the other, as in Johnson's rule, if none that preceded it
// could have arrived after it, and each of those gains on the other side what it
// loses on this one.
func (o *partial) dominantMove(jobs []job, target int64) (place int, deadlines [2]int64, ok bool) {
	a, b := &o.sides[sideA], &o.sides[sideB]
	last := [2]int64{a.end(a.work), b.end(b.work)}
	place = len(o.open) - 1
	if last[sideA]+last[sideB]+jobs[o.open[place].job].transport <= target {
		return place, last, true
	}
	longest := jobs[o.open[0].job].transport
	for side := range o.sides {
		here := &o.sides[side]
		first := here.steps[0].delay
		crossed := here.steps[len(here.steps)-1].delay - first // at most, by work that is put back
		room := target - last[1-side] - first
		if longest > room {
			continue
		}
		for place, open := range o.open {
			job := &jobs[open.job]
			length := job.length[side]
			if length+crossed > job.length[1-side] || length+job.transport < longest {
				continue
			}
			deadlines[side], deadlines[1-side] = here.end(length), last[1-side]
			if deadlines[sideA]+deadlines[sideB]+job.transport <= target {
				return place, deadlines, true
			}
		}
	}
	return 0, deadlines, false
}
