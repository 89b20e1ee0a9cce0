package proofcheck

// maxRemembered is the most jobs that one step adds to the state: the bits of a tag.
const maxRemembered = 64

// A memory keeps in a tag which of some jobs a machine has run.
type memory struct {
	bit []uint64 // by job, with a 0 for the job none
	// required holds those that it must have run before it stops, as it is the only machine.
	required uint64
}

func (c *Case) newMemory(jobs []int64) memory {
	m := memory{bit: make([]uint64, len(c.skip)+1)}
	for i, number := range jobs {
		j := c.problem.jobOf(number)
		if m.bit[j] != 0 {
			refuse("job %d is listed twice", number)
		}
		if m.bit[j] = 1 << i; len(c.problem.classOf) == 1 && c.skip[j] == never {
			m.required |= m.bit[j]
		}
	}
	return m
}

func (m memory) after(tag uint64, j int32) (next uint64, fresh bool) {
	return tag | m.bit[j], tag&m.bit[j] == 0
}

func (m memory) mayStop(tag uint64) bool { return tag&m.required == m.required }

func (c *Case) remember(work *meter, jobs []int64) {
	g, m := c.network, c.newMemory(jobs)
	c.refine(work, 0, nil, func(_ int32, tag uint64, e edge) (uint64, bool) {
		if e.to == g.sink() {
			return 0, m.mayStop(tag)
		}
		return m.after(tag, e.job)
	})
}

// pair is the lemma "neighbours". Its tags are the values of [vertex.last].
func (c *Case) pair(work *meter) {
	p, g := c.problem, c.network
	if g.paired {
		refuse("the network is paired already")
	}
	waited := p.none + 1
	tagAfter := func(e edge) uint64 {
		if e.job == p.none {
			return uint64(waited)
		}
		return uint64(e.job)
	}
	c.refine(work, uint64(p.none), tagAfter, func(v int32, tag uint64, e edge) (uint64, bool) {
		last, from, end := int32(tag), g.vertices[v].place, g.vertices[e.to].time
		switch {
		case e.to == g.sink():
			return 0, last != waited && !p.gainsByDelay(last, from.time)
		case e.job == p.none:
			return uint64(waited), !p.gainsByDelay(last, from.time)
		case last == waited:
			return uint64(e.job), p.worthWaitingFor(e.job, from, end)
		}
		return uint64(e.job), last == p.none || (last != e.job && !p.betterSwapped(last, e.job, from, end))
	})
}

// gainsByDelay reports whether job i, after which its machine is idle, could end one unit later for less.
func (p *problem) gainsByDelay(i int32, end int64) bool {
	if i >= p.none || !p.plain || !p.waits {
		return false
	}
	job := &p.jobs[i]
	return !job.pinned && end < job.deadline && job.cost(end+1) < job.cost(end)
}

// worthWaitingFor reports whether job j, ending then, can be the reason why a machine waited until it got to a place.
func (p *problem) worthWaitingFor(j int32, from place, end int64) bool {
	job := &p.jobs[j]
	return !p.plain || (from.time > job.release && job.cost(end-1) > job.cost(end))
}

// betterSwapped reports whether job i, which brought its machine to a place, and
// then job j, ending at end, would be cheaper or earlier in the order the other way round.
func (p *problem) betterSwapped(i, j int32, at place, end int64) bool {
	if p.sequencing != nil && p.sequencing.before[i].has(j) {
		return true
	}
	c, first, second := &p.classes[at.class], &p.jobs[i], &p.jobs[j]
	if middle := end - c.lengths[i]; p.plain && second.release <= at.time-c.lengths[i] && !second.pinned && !first.pinned && first.custom == nil {
		// The usual case of what follows, in which neither order waits.
		gain := first.standard(at.time) + second.standard(end) - second.standard(middle) - first.standard(end)
		return end <= first.deadline && (gain > 0 || (gain == 0 && second.rank < first.rank))
	}
	if p.setups && (p.shop.Family(int(i)) != p.shop.Family(int(j)) || p.inst.Jobs[i].Setup != p.inst.Jobs[j].Setup) {
		return false
	}
	begin := at.time - c.lengths[i]
	if p.calendars {
		begin = c.calendar.LatestStart(at.time, c.lengths[i])
	}
	middle, ok := p.place(c, j, begin)
	if !ok {
		return false
	}
	setUp, _ := p.setUp(c, at.family, i, middle)
	finish, ok := p.place(c, i, setUp)
	if !ok || finish > end {
		return false
	}
	gain := first.cost(at.time) + second.cost(end) - second.cost(middle) - first.cost(finish)
	return gain > 0 || (gain == 0 && (finish < end || second.rank < first.rank))
}
