package flowshop

// windows hold, for each side and each open job by place, the least amount of
// open work with which the job can end.
type windows struct {
	least [2][]int64
	queue []deadlined
}

type deadlined struct {
	room, length int64
	place        int
}

// maxPasses ends the rare long exchanges of small pushes.
const maxPasses = 8

// narrow lets each side's deadlines push jobs later there, which brings their
// deadlines on the other side forward. It returns false if some cannot be met.
func (w *windows) narrow(jobs []job, node *partial, target int64) bool {
	for side := range w.least {
		w.least[side] = w.least[side][:0]
		for _, o := range node.open {
			w.least[side] = append(w.least[side], jobs[o.job].length[side])
		}
	}
	for pass, moved := 0, true; pass < 2 || (moved && pass < maxPasses); pass++ {
		var feasible bool
		feasible, moved = w.push(jobs, node, pass%2, target)
		if !feasible {
			return false
		}
	}
	return true
}

// push is Jackson's rule with edge finding: a job that does not fit beside those
// due by some time must follow them all.
func (w *windows) push(jobs []job, node *partial, side int, target int64) (feasible, moved bool) {
	here, there := &node.sides[side], &node.sides[1-side]
	queue, longest := w.queue[:0], int64(0)
	for place, o := range node.open {
		job := &jobs[o.job]
		entry := deadlined{here.room(target - job.transport - there.end(w.least[1-side][place])), job.length[side], place}
		if entry.room < w.least[side][place] {
			return false, false
		}
		longest = max(longest, entry.length)
		queue = append(queue, entry)
		i := place
		for ; i > 0 && queue[i-1].room > entry.room; i-- {
			queue[i] = queue[i-1]
		}
		queue[i] = entry
	}
	w.queue = queue
	var due int64
	for i, entry := range queue {
		due += entry.length
		if due > entry.room {
			return false, false
		}
		if slack := entry.room - due; slack < longest {
			for _, later := range queue[i+1:] {
				if least := &w.least[side][later.place]; later.length > slack && due+later.length > *least {
					*least, moved = due+later.length, true
				}
			}
		}
	}
	return true, moved
}
