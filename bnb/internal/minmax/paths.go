package minmax

import "github.com/takt-solver/takt/internal/container"

// A memory says which repeats of a job the paths of a group rule out (ng-paths: Baldacci, Mingozzi and
// Roberti 2011). It grows only as the best paths call for it (Martinelli, Pecin and Poggi 2014).
type memory struct {
	// bit stands for each job in a trace, or is zero. recalls holds the jobs that a path still knows after each.
	bit, recalls []uint64
	used         int
}

func newMemory(jobs int) memory {
	return memory{bit: make([]uint64, jobs), recalls: make([]uint64, jobs)}
}

// forbid rules out a return to the first of the jobs by way of the others, and reports whether that is new.
func (m *memory) forbid(cycle []int) (learnt bool) {
	j := cycle[0]
	if m.bit[j] == 0 && m.used < 64 {
		m.bit[j], m.used = 1<<m.used, m.used+1
	}
	for _, between := range cycle[1:] {
		learnt = learnt || m.bit[j]&^m.recalls[between] != 0
		m.recalls[between] |= m.bit[j]
	}
	return learnt
}

// extendPaths sets labels in order of their ends, and reports whether it finished. A label is dropped if one
// with the same last job has ended no later, earned no less and ruled out no more. If it is to be
// quick it repeats no job and ignores the last condition.
func (p *pricer) extendPaths(threshold int64, quick bool) bool {
	n := len(p.offers)
	p.listSetups()
	p.kept, p.waiting = container.Resize(p.kept, n), container.Resize(p.waiting, n)
	for i := range p.kept {
		p.kept[i], p.waiting[i] = p.kept[i][:0], p.waiting[i][:0]
	}
	// Without set-ups and unbroken jobs, neighbours can swap into the order of their deadlines if the releases allow.
	swaps, used := !p.setups && !p.unbroken, container.NewBitSet(n)
	p.queue = p.queue[:0]
	for p.queue.Push(p.ready, 0, 0); len(p.queue) > 0; {
		entry := p.queue.Pop()
		l, row, start := p.labels[entry.Value], n, entry.Key
		work := 20
		if l.offer >= 0 {
			if p.dominated(int(l.offer), l.trace, &work) {
				continue
			}
			row, start = int(l.offer), start-p.offers[l.offer].length
			if p.keep(row, l.trace); l.profit > threshold {
				p.winners = append(p.winners, entry.Value)
			}
		}
		clear(used)
		for at := &l; at.offer >= 0 && (quick || at == &l); at = &p.labels[at.parent] {
			used.Add(int(at.offer))
		}
		for i, setup := range p.setupTimes[row*n:][:n] {
			o := &p.offers[i]
			if entry.Key+setup+o.length > o.deadline || used.Has(i) || (swaps && i < int(l.offer) && o.release <= start) {
				continue
			}
			end, next := p.end(&o.item, entry.Key+setup), trace{profit: l.profit + o.price}
			if !quick {
				next.seen = l.seen&p.memory.recalls[o.job] | p.memory.bit[o.job]
			}
			if end <= o.deadline && l.seen&p.memory.bit[o.job] == 0 && !p.dominated(i, next, &work) && p.admit(i, arrival{end, next}, entry.Key, &work) {
				p.queue.Push(end, -int(next.profit), int32(len(p.labels)))
				p.labels, work = append(p.labels, label{entry.Value, int32(i), next}), work+30
			}
		}
		if !p.meter.Spend(int64(work+n)) || len(p.labels) > p.maxLabels {
			return false
		}
	}
	return true
}

// dominated compares a trace with those kept for an offer, which all end no later. They are in order of profit.
func (p *pricer) dominated(offer int, t trace, work *int) bool {
	kept := p.kept[offer]
	for i := len(kept) - 1; i >= 0 && kept[i].profit >= t.profit; i-- {
		if *work++; kept[i].seen&^t.seen == 0 {
			return true
		}
	}
	return false
}

// An arrival is a label in the queue.
type arrival struct {
	end int64
	trace
}

func (a *arrival) dominates(b *arrival) bool {
	return a.end <= b.end && a.profit >= b.profit && a.seen&^b.seen == 0
}

// admit keeps most dominated labels out of the queue, where they would cost most of the time.
// It compares one with the latest few of its offer that are still waiting.
func (p *pricer) admit(offer int, a arrival, now int64, work *int) bool {
	const mostWaiting = 32
	waiting := p.waiting[offer]
	for i := len(waiting) - 1; i >= 0; i-- {
		if *work++; waiting[i].dominates(&a) {
			return false
		}
	}
	rest := waiting[:0]
	for i := max(0, len(waiting)+1-mostWaiting); i < len(waiting); i++ {
		if waiting[i].end >= now && !a.dominates(&waiting[i]) {
			rest = append(rest, waiting[i])
		}
	}
	rest = append(rest, a)
	p.waiting[offer] = rest
	return true
}

func (p *pricer) keep(offer int, t trace) {
	p.kept[offer] = append(p.kept[offer], t)
	kept := p.kept[offer]
	i := len(kept) - 1
	for ; i > 0 && kept[i-1].profit > t.profit; i-- {
		kept[i] = kept[i-1]
	}
	kept[i] = t
}

func (p *pricer) listSetups() {
	n := len(p.offers)
	p.setupTimes = container.Resize(p.setupTimes, (n+1)*n)
	clear(p.setupTimes)
	for row := 0; row <= n && p.setups; row++ {
		family := p.family
		if row < n {
			family = p.offers[row].family
		}
		for i := range p.offers {
			p.setupTimes[row*n+i] = p.kind.Setup(family, p.offers[i].job).Time
		}
	}
	p.meter.Spend(int64(n * n))
}
