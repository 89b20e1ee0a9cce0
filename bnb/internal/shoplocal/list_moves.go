package shoplocal

import "slices"

// A move on the list is one of these.
const (
	insertJob uint8 = iota
	swapJobs
	insertBatch // a job with the next ones on its machine
	insertOrder // a job with those linked to it by precedence
	swapOrders
	swapTails
	overtake // a job that another holds up goes before it
	switchRejection
	holdJob
	holdBlock
)

// Its second job is this far away in the order.
const (
	adjacent uint8 = iota
	nearby
	anywhere
	akin
)

// It runs on this machine.
const (
	sameMachine uint8 = iota
	otherMachine
)

// maxOrder bounds the jobs that move as one order, and maxScan the positions, for each
// machine, that are searched for a job on a given one.
const maxOrder, maxScan = 16, 4

func (l *list) newWheels() [3]wheel {
	moves, reaches, machines := []uint8{insertJob, swapJobs, overtake}, []uint8{adjacent, nearby, anywhere}, []uint8{sameMachine}
	if l.setups {
		reaches = append(reaches, akin)
	}
	if l.setups || len(l.machines) == 1 {
		moves = append(moves, insertBatch)
	}
	if l.precedence {
		moves = append(moves, insertOrder, swapOrders)
	}
	if len(l.machines) > 1 && (!l.loose || !l.alike) {
		machines = append(machines, otherMachine)
	}
	if len(l.machines) > 1 && !l.loose {
		moves = append(moves, swapTails)
	}
	if l.rejection {
		moves = append(moves, switchRejection)
	}
	if l.waits {
		moves = append(moves, holdJob, holdBlock)
	}
	return [3]wheel{newWheel(moves...), newWheel(reaches...), newWheel(machines...)}
}

// draw changes the order or the settings, and reports whether that is worth decoding.
func (l *list) draw() bool {
	r := &l.random
	j := int32(r.below(len(l.order)))
	move, reach, where := l.choices[0].spin(r), l.choices[1].spin(r), l.choices[2].spin(r)
	if len(l.eligible[j]) == 0 {
		return false
	}
	if move == overtake {
		return l.overtake(j, where)
	}
	k := l.tasks[j].machine
	if where == otherMachine || k == rejected {
		k = l.eligible[j][r.below(len(l.eligible[j]))]
	}
	to := l.drawPosition(j, k, reach)
	x := l.order[to]
	if reach == akin && l.allowed(j, l.tasks[x].machine) {
		k, where = l.tasks[x].machine, otherMachine
	}
	switch {
	case move == switchRejection && l.tasks[j].machine != rejected:
		return l.leaveOut(j, x)
	case l.tasks[j].machine == rejected:
		l.takeIn(j)
		l.insert(j, k, to, where)
		if move == swapJobs && l.jobs[x].optional() {
			l.set(x, setting{machine: rejected})
		}
	case move == insertJob:
		l.insert(j, k, to, where)
	case move == swapJobs:
		return l.swap(j, x, where)
	case move == insertBatch:
		return l.insertBatch(j, k, to, where)
	case move == insertOrder:
		l.shiftOrder(j, to-int(l.position[j]))
	case move == swapOrders:
		offset := to - int(l.position[j])
		l.shiftOrder(j, offset)
		l.shiftOrder(x, -offset)
	case move == swapTails:
		l.swapTails(j, k)
	case move == holdJob:
		l.holdJob(j)
	case move == holdBlock:
		l.holdBlock(j, to, where)
	}
	return true
}

func (l *list) allowed(j, k int32) bool { return k >= 0 && l.machines[k].lengths[j] >= 0 }

// drawPosition returns a position for job j, if possible that of a job on machine k.
func (l *list) drawPosition(j, k int32, reach uint8) int {
	r, n, m := &l.random, len(l.order), len(l.machines)
	distance, step := 1, 2*r.below(2)-1
	switch {
	case reach == akin:
		return int(l.position[l.drawKin(j)])
	case reach == nearby:
		distance += r.below(3 * m)
	case reach == anywhere:
		distance += m * r.anyScale(n/m+1)
		distance -= r.below(m)
	case l.loose:
		distance += r.below(m)
	}
	to := max(0, min(n-1, int(l.position[j])+step*distance))
	if l.loose && l.alike {
		return to
	}
	for i, left := to, maxScan*m; i >= 0 && i < n && left > 0; i, left = i+step, left-1 {
		if l.tasks[l.order[i]].machine == k {
			l.work += int64((i-to)*step) / 2
			return i
		}
	}
	return to
}

// assign puts job j on machine k. In a loose plan the job chooses for itself unless the move is about its machine.
func (l *list) assign(j, k int32, where uint8) {
	own := l.settings[j]
	if own.machine = k; l.loose && (where == sameMachine || l.alike) {
		own.machine = anyMachine
	}
	l.set(j, own)
}

// holdNear lets a job that has moved wait until about the given start, or its ideal one, or not at all.
func (l *list) holdNear(j int32, start int64) {
	if l.waits {
		holds := [...]int64{0, start, l.ideal[j] - l.jobs[j].shortest, start - l.jobs[j].shortest}
		l.set(j, setting{l.settings[j].machine, min(holds[l.random.below(len(holds))], l.horizon)})
	}
}

func (l *list) insert(j, k int32, to int, where uint8) {
	if k != l.tasks[j].machine && l.random.oneIn(2) { // to the other side of the job that is there
		if to > int(l.position[j]) {
			to--
		} else if to < int(l.position[j]) {
			to++
		}
	}
	l.assign(j, k, where)
	l.holdNear(j, l.tasks[l.order[to]].start)
	l.shift(j, to)
}

func (l *list) swap(j, x int32, where uint8) bool {
	a, b := l.tasks[j], l.tasks[x]
	if j == x || b.machine == rejected {
		return false
	}
	if l.allowed(j, b.machine) && l.allowed(x, a.machine) && !l.jobs[j].milestone && !l.jobs[x].milestone {
		l.assign(j, b.machine, where)
		l.assign(x, a.machine, where)
	}
	l.holdNear(j, b.start)
	l.holdNear(x, a.start)
	from, to := int(l.position[j]), int(l.position[x])
	l.shift(j, to)
	l.shift(x, from)
	return true
}

func (l *list) insertBatch(j, k int32, to int, where uint8) bool {
	own, from := l.tasks[j].machine, int(l.position[j])
	size, step := 1+l.random.anyScale(manyLimit), 2*l.random.below(2)-1
	byFamily := l.batches && !l.random.oneIn(4)
	batch := l.jobsBuffer[:0]
	for i := from; i >= 0 && i < len(l.order) && (byFamily || len(batch) < size); i += step {
		if x := l.order[i]; l.tasks[x].machine == own {
			if (byFamily && l.jobs[x].row != l.jobs[j].row) || !l.allowed(x, k) {
				break
			}
			batch = append(batch, x)
		}
		l.work++
	}
	// The job nearest to the target goes last, which keeps the batch in its order.
	if l.jobsBuffer = batch; (step > 0) != (to > from) {
		slices.Reverse(batch)
	}
	for _, x := range batch {
		l.assign(x, k, where)
		l.shift(x, to)
	}
	return len(batch) > 1
}

// shiftOrder moves job j, and the nearest jobs that are linked to it, by an offset.
func (l *list) shiftOrder(j int32, offset int) {
	order := l.jobsBuffer[:0]
	order = append(order, j)
	add := func(x int) {
		if len(order) < maxOrder && !slices.Contains(order, int32(x)) {
			order = append(order, int32(x))
		}
	}
	links := l.random.below(4) // sometimes only those before it, or only those after it
	for i := 0; i < len(order) && len(order) < maxOrder; i++ {
		if before := l.after[order[i]]; links != 0 {
			for _, link := range before[:min(len(before), maxOrder)] {
				add(link.Job)
			}
		}
		if next := l.compiled.Successors[order[i]]; links != 1 {
			for _, link := range next[:min(len(next), maxOrder)] {
				add(link.Job)
			}
		}
	}
	slices.SortFunc(order, func(a, b int32) int { return int(l.position[b]-l.position[a]) * offset })
	for _, x := range order {
		if l.loose && l.settings[x].machine != rejected {
			l.assign(x, anyMachine, sameMachine)
		}
		l.shift(x, int(l.position[x])+offset)
	}
	l.jobsBuffer, l.work = order, l.work+8*int64(len(order))
}

// swapTails exchanges the jobs of two machines from job j on, until one cannot run on the other.
func (l *list) swapTails(j, k int32) {
	own := l.tasks[j].machine
	left := len(l.order)
	if l.random.oneIn(2) {
		left = 1 + l.random.anyScale(manyLimit)
	}
	for i := int(l.position[j]); i < len(l.order) && left > 0 && own != k; i++ {
		x := l.order[i]
		if on := l.tasks[x].machine; (on == own || on == k) && !l.jobs[x].milestone {
			if !l.allowed(x, own+k-on) {
				return
			}
			l.assign(x, own+k-on, otherMachine)
			left--
		}
		l.work++
	}
}

// overtake follows the critical path back from a job that costs something, and
// lets a job on it go before the one that holds it up, or to another machine.
func (l *list) overtake(j int32, where uint8) bool {
	r := &l.random
	for range 2 * maxOrder {
		if t, job := l.tasks[j], &l.jobs[j]; t.machine != rejected && (t.end > job.lastEnd || t.start > job.lastStart || (t.end > job.due && job.late+job.jump > 0)) {
			break
		}
		j, l.work = int32(r.below(len(l.order))), l.work+1
	}
	if l.tasks[j].machine == rejected {
		return false
	}
	var job, blocker int32 = -1, -1
	for steps := r.anyScale(len(l.order)/len(l.machines) + 1); steps > 0; {
		x, linked := l.blockerOf(j)
		if x < 0 {
			break
		}
		if !linked {
			job, blocker, steps = j, x, steps-1
		}
		j = x
	}
	switch {
	case job < 0:
		return false
	case where == otherMachine:
		if r.oneIn(2) {
			job = blocker
		}
		k := l.eligible[job][r.below(len(l.eligible[job]))]
		l.insert(job, k, l.drawPosition(job, k, adjacent), where)
	case r.oneIn(2):
		l.shift(job, int(l.position[blocker]))
	default:
		l.shift(blocker, int(l.position[job]))
	}
	return true
}

// blockerOf returns the job that ends last among those that job j must follow, or −1,
// and whether that is a predecessor.
func (l *list) blockerOf(j int32) (blocker int32, linked bool) {
	blocker, until := -1, l.jobs[j].release
	for _, before := range l.after[j] {
		if end := l.tasks[before.Job].end + before.Wait; end > until {
			blocker, until, linked = int32(before.Job), end, true
		}
	}
	own := l.tasks[j]
	for i, left := int(l.position[j])-1, maxScan*len(l.machines); i >= 0 && left > 0 && until < own.start; i, left = i-1, left-1 {
		x := l.order[i]
		t := &l.tasks[x]
		if l.work++; t.end > until && t.end <= own.start && !l.jobs[x].milestone && (t.machine == own.machine || l.share(j, x)) {
			blocker, until, linked = x, t.end, false
		}
	}
	return blocker, linked
}

// share reports whether two jobs need the same resource.
func (l *list) share(a, b int32) bool {
	for _, one := range l.needs[a] {
		for _, other := range l.needs[b] {
			if one.resource == other.resource {
				return true
			}
		}
	}
	return false
}

// leaveOut rejects job j, and perhaps takes job x in instead.
func (l *list) leaveOut(j, x int32) bool {
	if !l.jobs[j].optional() {
		return false
	}
	if l.tasks[x].machine == rejected {
		l.takeIn(x)
	}
	l.set(j, setting{machine: rejected})
	return true
}

// takeIn undoes the rejection of job j and of the jobs that it waits for.
func (l *list) takeIn(j int32) {
	jobs := l.jobsBuffer[:0]
	jobs = append(jobs, j)
	for i := 0; i < len(jobs); i++ {
		x := jobs[i]
		if machines := l.eligible[x]; len(machines) > 0 && l.settings[x].machine == rejected {
			l.assign(x, machines[l.random.below(len(machines))], sameMachine)
		}
		for _, before := range l.after[x] {
			if l.tasks[before.Job].machine == rejected && len(jobs) < maxOrder && !slices.Contains(jobs, int32(before.Job)) {
				jobs = append(jobs, int32(before.Job))
			}
		}
	}
	l.jobsBuffer = jobs
}

// drawDelay returns a time by which to move job j, often the one that would make it cheapest.
func (l *list) drawDelay(j int32) int64 {
	r := &l.random
	if r.oneIn(3) {
		return l.ideal[j] - l.tasks[j].end
	}
	return int64((2*r.below(2) - 1) * r.anyScale(int(min(l.horizon+1, 8*int64(l.meanLength)))))
}

func (l *list) holdJob(j int32) {
	own := l.settings[j]
	if own.hold = min(l.tasks[j].start+l.drawDelay(j), l.horizon); l.random.oneIn(4) {
		own.hold = 0
	}
	l.set(j, own)
}

// holdBlock moves the jobs between job j and a position by the same time: all, or those on its machine.
func (l *list) holdBlock(j int32, to int, where uint8) {
	delay, from := l.drawDelay(j), int(l.position[j])
	for _, x := range l.order[min(from, to) : max(from, to)+1] {
		if t := l.tasks[x]; t.machine == l.tasks[j].machine || (t.machine != rejected && (where == otherMachine || l.loose) && to%2 == 0) {
			l.set(x, setting{l.settings[x].machine, min(t.start+delay, l.horizon)})
		}
		l.work++
	}
}
