package shoplocal

import (
	"cmp"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
)

// A list is the plan for any shop: one order of all jobs, which a decoder turns into a
// schedule. It keeps the decoder's state before each block of the order, so that a
// move is priced from the block where it begins, and only until the states agree again.
type list struct {
	decoder
	// loose lets jobs choose their machines as they are placed. That moves work between
	// machines freely, at the price of longer and rougher consequences.
	loose bool

	order, position []int32
	// settled is the order before the move in hand.
	settled  []int32
	settings []setting
	// ideal is the end at which each job costs least, if waiting can pay.
	ideal []int64

	blockSize           int
	states, trialStates []int64
	scores, trialScores []score
	total               score

	// The move in hand changed positions low to high, and was decoded in the blocks from first up to last.
	low, high, first, last int
	oldSettings            []oldSetting
	oldTasks               []task // by position

	// margin is how far above its limit a move may stand, on the way, before it is given up.
	margin, peak float64
	probing      bool
	accepted     int

	choices             [3]wheel
	marked              []bool
	jobsBuffer, dragged []int32
	keys                []int64
}

// A setting is what the plan prescribes for a job: a machine, and a time before which it does not start.
type setting struct {
	machine int32
	hold    int64
}

type oldSetting struct {
	job int32
	setting
}

func newList(s *shop, loose bool) *list {
	n := s.count
	l := &list{
		decoder: newDecoder(s), loose: loose, order: make([]int32, n), position: make([]int32, n), settled: make([]int32, n),
		settings: make([]setting, n), oldTasks: make([]task, n), marked: make([]bool, n), keys: make([]int64, n),
	}
	l.blockSize = max(4, l.size/8, int(math.Sqrt(float64(n)))/3)
	blocks := (n + l.blockSize - 1) / l.blockSize
	l.states, l.trialStates = make([]int64, (blocks+1)*l.size), make([]int64, (blocks+1)*l.size)
	l.scores, l.trialScores = make([]score, blocks), make([]score, blocks)
	l.reset(l.states[:l.size])
	for j := 0; j < n && s.waits; j++ {
		l.ideal = append(l.ideal, s.idealEnd(j))
	}
	l.choices = l.newWheels()
	return l
}

func (l *list) score() score    { return l.total }
func (l *list) wheels() []wheel { return l.choices[:] }

func (l *list) save(d *draft) {
	d.tasks, d.score = append(d.tasks[:0], l.tasks...), l.total
	l.work += int64(len(d.tasks)) / 2
}

func (l *list) load(d *draft) {
	for i, j := range l.compiled.Order {
		t := d.tasks[j]
		l.order[i], l.settings[j], l.keys[j] = int32(j), setting{machine: t.machine}, t.start
		if t.machine == rejected {
			l.keys[j] = l.jobs[j].release
		} else if l.waits {
			l.settings[j].hold = min(t.start, l.horizon)
		}
	}
	l.sortByKeys()
	if l.loose {
		l.loosen()
	}
	l.reprice()
}

// sortByKeys sorts the order, which must keep the precedence, and still does afterwards.
func (l *list) sortByKeys() {
	for _, j := range l.order {
		for _, before := range l.after[j] {
			l.keys[j] = max(l.keys[j], l.keys[before.Job])
		}
	}
	slices.SortStableFunc(l.order, func(a, b int32) int { return cmp.Compare(l.keys[a], l.keys[b]) })
	for i, j := range l.order {
		l.position[j] = int32(i)
	}
	copy(l.settled, l.order)
	l.work += 20 * int64(len(l.order))
}

// loosen leaves the choice of a machine to every job for which that changes nothing.
func (l *list) loosen() {
	state := l.trialStates[:l.size]
	l.reset(state)
	for _, j := range l.order {
		own := &l.settings[j]
		ready := max(l.readyAt(int(j)), own.hold)
		b := l.book(state, int(j), own.machine, ready)
		if own.machine >= 0 {
			if free := l.book(state, int(j), anyMachine, ready); free == b || l.alike {
				own.machine, b = anyMachine, free
			}
		}
		l.commit(state, int(j), &b)
	}
}

// tidy sorts the jobs by their starts, so that neighbours in the order are neighbours in time.
func (l *list) tidy() {
	if l.accepted < len(l.order)/4 {
		return
	}
	l.accepted = 0
	var key int64
	for _, j := range l.order {
		if t := l.tasks[j]; t.machine != rejected {
			if key = t.start; l.loose && !l.alike && l.settings[j].machine != rejected {
				l.settings[j].machine = t.machine
			}
		}
		l.keys[j] = key
	}
	if l.sortByKeys(); l.loose && !l.alike {
		l.loosen()
	}
	l.reprice()
}

func (l *list) reprice() {
	l.low, l.high, l.oldSettings = 0, len(l.order)-1, l.oldSettings[:0]
	l.decode(math.Inf(1))
	l.keep()
}

// One move in probeOneIn is followed to the end. The margin tracks the quantile of the
// peaks of those accepted below which all but missedShare lie, in steps of marginStep.
const probeOneIn, missedShare, marginStep = 24, 0.15, 0.1

func (l *list) propose(limit float64) float64 {
	l.low, l.high, l.first, l.last, l.oldSettings = len(l.order), -1, 0, 0, l.oldSettings[:0]
	if l.work += 25; !l.draw() || l.high < 0 {
		return math.Inf(1)
	}
	if l.probing = l.random.oneIn(probeOneIn); !l.probing {
		return l.decode(limit + l.margin)
	}
	change := l.decode(math.Inf(1))
	if change <= limit && change != 0 && !math.IsInf(limit, 1) {
		if l.peak-limit > l.margin {
			l.margin = max(l.margin*(1+marginStep*(1-missedShare)), marginStep*(l.peak-limit))
		} else {
			l.margin *= 1 - marginStep*missedShare
		}
	}
	return change
}

// decode places the jobs from the first changed block on, and returns the change in energy.
// Past the last changed position it gives up, with infinity, if the change so far is above giveUp.
func (l *list) decode(giveUp float64) (change float64) {
	l.first, l.peak = l.low/l.blockSize, math.Inf(-1)
	before := l.states[l.first*l.size:][:l.size]
	awaited := l.high // the last position that a change is known to reach
	for l.last = l.first; l.last < len(l.scores); {
		block := l.last
		state := l.trialStates[(block+1)*l.size:][:l.size]
		copy(state, before)
		from, to := block*l.blockSize, min(len(l.order), (block+1)*l.blockSize)
		var sum score
		for i := from; i < to; i++ {
			j := int(l.order[i])
			own := l.settings[j]
			b := l.book(state, j, own.machine, max(l.readyAt(j), own.hold))
			if l.oldTasks[i] = l.tasks[j]; l.precedence && b.end != l.tasks[j].end {
				for _, next := range l.compiled.Successors[j] {
					awaited = max(awaited, int(l.position[next.Job]))
				}
			}
			l.commit(state, j, &b)
			added := l.scoreOf(j, &b)
			sum.excess, sum.cost = sum.excess+added.excess, sum.cost+added.cost
		}
		l.work += int64(8*(to-from) + l.size/8 + 4)
		l.trialScores[block], before = sum, state
		change += sum.cost - l.scores[block].cost + l.penalty*(sum.excess-l.scores[block].excess)
		if l.last++; to <= l.high {
			continue
		}
		if l.peak = max(l.peak, change); change > giveUp {
			return math.Inf(1)
		}
		if to > awaited && slices.Equal(state, l.states[l.last*l.size:][:l.size]) {
			break
		}
	}
	return change
}

func (l *list) accept() {
	l.accepted++
	l.keep()
}

// keep makes what was decoded the plan.
func (l *list) keep() {
	copy(l.states[(l.first+1)*l.size:], l.trialStates[(l.first+1)*l.size:(l.last+1)*l.size])
	copy(l.scores[l.first:], l.trialScores[l.first:l.last])
	copy(l.settled[l.low:], l.order[l.low:l.high+1])
	l.total = score{}
	for _, own := range l.scores {
		l.total.excess, l.total.cost = l.total.excess+own.excess, l.total.cost+own.cost
	}
	if l.minMax {
		l.total.cost = l.greatestTerm()
	}
	l.work += int64(len(l.scores)/2 + (l.last-l.first)*l.size/8)
}

func (l *list) reject() {
	for i := l.first * l.blockSize; i < min(len(l.order), l.last*l.blockSize); i++ {
		l.tasks[l.order[i]] = l.oldTasks[i]
	}
	for i := l.low; i <= l.high; i++ {
		l.order[i], l.position[l.settled[i]] = l.settled[i], int32(i)
	}
	for _, old := range slices.Backward(l.oldSettings) {
		l.settings[old.job] = old.setting
	}
}

// set changes a job's setting as part of the move in hand.
func (l *list) set(j int32, to setting) {
	if l.settings[j] != to {
		l.oldSettings, l.settings[j] = append(l.oldSettings, oldSetting{j, l.settings[j]}), to
		l.touch(int(l.position[j]))
	}
}

func (l *list) touch(position int) { l.low, l.high = min(l.low, position), max(l.high, position) }

// shift moves job j to a position. The jobs on its way that must stay before
// it, or behind it, go with it.
func (l *list) shift(j int32, to int) {
	from := int(l.position[j])
	if to = max(0, min(to, len(l.order)-1)); to == from {
		return
	}
	l.touch(from)
	l.touch(to)
	step, links := 1, l.compiled.Successors
	if to < from {
		step, links = -1, l.after
	}
	l.marked[j], l.dragged = true, l.dragged[:0]
	free := from
	for i := from; i != to+step; i += step {
		x := l.order[i]
		if !l.marked[x] {
			l.order[free], l.position[x], free = x, int32(free), free+step
			continue
		}
		l.marked[x], l.dragged = false, append(l.dragged, x)
		for _, link := range links[x] {
			if (to-int(l.position[link.Job]))*step >= 0 {
				l.marked[link.Job] = true
			}
		}
	}
	for _, x := range l.dragged {
		l.order[free], l.position[x], free = x, int32(free), free+step
	}
	l.work += int64((to-from)*step + container.Count(l.precedence)*4*len(l.dragged))
}
