package shopnet

import (
	"errors"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// ErrTooLarge says that a shop has too many jobs or too long a horizon for a network.
var ErrTooLarge = errors.New("the time-indexed network would be too large")

// MaxJobs is the most that a network takes.
const MaxJobs = 1 << 11

// Limits bound the first form of a network.
type Limits struct {
	// Steps bounds the work of one evaluation, in starts or their equivalent.
	Steps float64
	Bytes int64
}

// New returns the network of a shop with a sum objective, for the schedules cheaper
// than cutoff, or [ErrTooLarge]. The incumbent, which may be nil, suggests the first multipliers.
func New(p *problem.Problem, incumbent *model.Schedule, cutoff int64, limits Limits) (*Network, error) {
	if len(p.Jobs) > MaxJobs {
		return nil, ErrTooLarge
	}
	l := newLayout(p)
	windows := l.windows(cutoff)
	slots, ok := l.addClasses(windows, limits)
	if !ok {
		return nil, ErrTooLarge
	}
	n := &Network{layout: l, cutoff: cutoff, bound: -model.Infinity, multipliers: make([]float64, l.n), leave: make([]float64, l.n)}
	ceiling := n.addStarts(windows, slots)
	if cutoff == model.Infinity {
		n.cutoff, n.ceiling = ceiling, model.Some(ceiling)
	}
	n.table = newTable(l)
	n.suggestMultipliers(incumbent)
	n.addFirstRows()
	return n, nil
}

// addClasses sets the classes, lanes and sources, and returns the slots at which each lane's job may start.
func (l *layout) addClasses(windows []window, limits Limits) (starts []span, ok bool) {
	shop := l.Shop
	l.lanesOf = make([][]int32, l.n)
	var steps, bytes float64
	add := func(c class, jobs []int, length func(j int) int64) {
		var last int64
		for _, j := range jobs {
			last = max(last, windows[j].last)
		}
		slots := float64(max(0, c.calendar.Worked(last)-c.origin)/l.step + 1)
		groups := map[int]bool{}
		for _, j := range jobs {
			groups[shop.GroupOf[j]] = true
			count := min(slots, max(0, float64(c.calendar.Worked(windows[j].last)-c.calendar.Worked(windows[j].first))/float64(l.step)))
			steps, bytes = steps+count, bytes+count*bytesPerStart
		}
		steps += slots * float64(len(groups)) * (1 + float64(len(groups))/setupsPerStep)
		bytes += slots * (12 + 40*float64(len(groups)))
		if steps > limits.Steps || bytes > float64(limits.Bytes) || last/l.step > math.MaxInt32 {
			steps = math.Inf(1)
			return
		}
		l.layOut(&c, int32(slots))
		c.lanes.lo = int32(len(l.lanes))
		for _, j := range jobs {
			starts = append(starts, l.addLane(&c, j, length(j), windows[j]))
		}
		c.lanes.hi = int32(len(l.lanes))
		l.classes = append(l.classes, c)
	}
	for c := range shop.Kinds {
		kind, first := &shop.Kinds[c], model.Infinity
		for _, k := range l.Classes[c] {
			first = min(first, l.Ready[k])
		}
		var jobs []int
		for j, w := range windows {
			if kind.Lengths[j] > 0 && w.first+kind.Lengths[j] <= w.last {
				jobs = append(jobs, j)
			}
		}
		add(class{kind: kind, calendar: kind.Calendar, origin: kind.Calendar.Worked(first)}, jobs, func(j int) int64 { return kind.Lengths[j] })
	}
	for j, w := range windows {
		if shop.Milestones[j] && w.first <= w.last {
			add(class{calendar: &model.Calendar{}, origin: w.first / l.step * l.step}, []int{j}, func(int) int64 { return 0 })
		}
	}
	if steps > limits.Steps {
		return nil, false
	}
	l.addSources()
	return starts, true
}

// setupsPerStep is how many set-ups, as vector operations, take the time of one start.
const setupsPerStep = 20

// bytesPerStart counts a start's slot, cost and price.
const bytesPerStart = 20

func (l *layout) layOut(c *class, slots int32) {
	c.clock = make([]int64, slots+1)
	ends, stretches := make([]int32, slots+1), 0
	for slot := int32(0); slot <= slots; stretches++ {
		stretch := c.calendar.NextWorking(c.calendar.Clock(c.origin + int64(slot)*l.step))
		end := int32(min(int64(slot)+max(1, (stretch.End-stretch.Start)/l.step), int64(slots)+1))
		for t := stretch.Start; slot < end; slot, t = slot+1, t+l.step {
			c.clock[slot], ends[slot] = t, end
		}
	}
	if stretches > 1 {
		c.stretchEnd = ends
	}
}

func (l *layout) addLane(c *class, j int, length int64, w window) span {
	job := &l.Instance.Jobs[j]
	a := lane{
		job: int32(j), class: int32(len(l.classes)), family: l.family(j), length: int32(min(length/l.step, math.MaxInt32/4)),
		release: l.slotFrom(c, max(job.Release, job.PinnedStart.Or(0))), noPause: job.NoPause && length > 0,
	}
	l.lanesOf[j], l.lanes = append(l.lanesOf[j], int32(len(l.lanes))), append(l.lanes, a)
	starts := span{l.slotFrom(c, w.first), int32(max(-1, c.calendar.Worked(w.last)-c.origin+l.step)/l.step) - a.length}
	if job.PinnedStart.Set {
		starts.hi = min(starts.hi, l.slotFrom(c, job.PinnedStart.Value+1))
	}
	return starts
}

func (l *layout) addSources() {
	add := func(c int, ready int64, family int32, machine int) {
		slot := min(l.slotFrom(&l.classes[c], ready), l.slots(&l.classes[c]))
		i := slices.IndexFunc(l.sources, func(s source) bool { return int(s.class) == c && s.slot == slot && s.family == family })
		if i < 0 {
			i, l.sources = len(l.sources), append(l.sources, source{class: int32(c), slot: slot, family: family})
		}
		l.sources[i].machines = append(l.sources[i].machines, machine)
	}
	for c := range l.classes {
		switch {
		case l.classes[c].kind == nil:
			add(c, 0, 0, 0)
		case l.pool != nil:
			var before int64
			for _, change := range slices.Concat([]model.CapacityChange{{Capacity: l.pool.Capacity}}, l.pool.Changes) {
				for ; before < change.Capacity; before++ {
					add(c, change.From, 0, 0)
				}
				before = change.Capacity
			}
		default:
			for _, k := range l.Classes[c] {
				family := 0
				if l.Shop.Features.Has(model.Setups) {
					family = l.Shop.InitialFamily(k)
				}
				add(c, l.Ready[k], int32(family), k)
			}
		}
	}
	if len(l.sources) > 0 && l.Instance.MachineCount() == 1 && l.pool == nil {
		l.classes[0].earliestStop = l.sources[0].slot + l.compulsoryWork()
	}
}

// compulsoryWork returns the slots that the one machine needs for the jobs that must run.
func (l *layout) compulsoryWork() int32 {
	var work int64
	lanes := l.lanes[:l.classes[0].lanes.hi]
	for i := range lanes {
		if !l.Jobs[lanes[i].job].MustRun() {
			continue
		}
		least, _ := l.setup(l.sources[0].family, &lanes[i])
		for k := 0; k < len(lanes) && least > 0; k++ {
			if slots, _ := l.setup(lanes[k].family, &lanes[i]); k != i {
				least = min(least, slots)
			}
		}
		work += int64(least + lanes[i].length)
	}
	return int32(min(work, math.MaxInt32/4))
}

// addStarts lists the starts, and returns a cost that no schedule within the windows reaches.
func (n *Network) addStarts(windows []window, slots []span) (ceiling int64) {
	count := 1
	for _, s := range slots {
		count += int(max(0, s.hi-s.lo))
	}
	n.starts = starts{slot: make([]int32, 1, count), cost: make([]float64, 1, count)}
	dearest, cheapest := make([]int64, n.n), make([]int64, n.n)
	for i := range n.lanes {
		a, first := &n.lanes[i], int32(len(n.starts.slot))
		var setupCost int64
		for family := 0; family < len(n.Shop.Families()) && n.Shop.Features.Has(model.Setups); family++ {
			_, cost := n.setup(int32(family), a)
			setupCost = max(setupCost, cost)
		}
		for slot := slots[i].lo; slot < slots[i].hi; slot++ {
			price := math.Inf(1)
			if end := n.end(a, slot); n.fit(a, slot) == slot && end <= windows[a.job].last {
				cost := n.Cost(int(a.job), end)
				price, dearest[a.job], cheapest[a.job] = float64(cost), max(dearest[a.job], cost+setupCost), min(cheapest[a.job], cost)
			}
			n.starts.slot, n.starts.cost = append(n.starts.slot, slot), append(n.starts.cost, price)
		}
		n.live = append(n.live, span{first, int32(len(n.starts.slot))})
	}
	for j, job := range n.Jobs {
		if n.leave[j] = math.Inf(1); !job.MustRun() {
			n.leave[j], dearest[j] = float64(job.Reject), max(dearest[j], job.Reject)
		}
		ceiling, n.costMagnitude = ceiling+dearest[j], n.costMagnitude-float64(cheapest[j])
	}
	return ceiling + 1
}

// suggestMultipliers prices each job at what the schedule would save without it:
// its own cost, and the delay that it causes the jobs behind it.
func (n *Network) suggestMultipliers(s *model.Schedule) {
	if s == nil {
		return
	}
	s = s.Clone()
	s.Sort()
	for _, j := range s.Rejected {
		n.multipliers[j] = n.leave[j]
	}
	var slope float64
	for i, task := range slices.Backward(s.Tasks) {
		if i+1 == len(s.Tasks) || s.Tasks[i+1].Machine != task.Machine {
			slope = 0
		}
		family := n.Shop.InitialFamily(task.Machine)
		if i > 0 && s.Tasks[i-1].Machine == task.Machine {
			family = n.Shop.Family(s.Tasks[i-1].Job)
		}
		length, _ := n.Instance.Length(task.Job, task.Machine)
		time, setupCost := n.Shop.Setup(task.Machine, family, task.Job)
		cost := n.Cost(task.Job, task.End)
		n.multipliers[task.Job] = float64(cost+setupCost) + slope*float64(length+time)
		if n.Instance.Objective != model.Custom {
			slope = max(0, slope+float64(n.Cost(task.Job, task.End+1)-cost))
		}
	}
}
