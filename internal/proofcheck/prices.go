package proofcheck

// prices put a price on a machine's time, which is constant within intervals of one width from time 0, and then 0.
type prices struct {
	width int64
	// price holds that of each interval, and before that of all time before it. Both end with an entry for the rest of time.
	price, before []int64
	bound         int64
}

func newPrices(args []int64) *prices {
	q := &prices{width: args[0], price: append(args[1:len(args):len(args)], 0), before: make([]int64, len(args))}
	if q.width < 1 {
		refuse("the width must be positive")
	}
	times(q.width, int64(len(args)))
	for i, price := range args[1:] {
		if price < 0 {
			refuse("price %d is negative", i+1)
		}
		q.before[i+1] = bounded(q.before[i] + times(price, q.width))
	}
	return q
}

// upTo returns the price of the time from 0 to t ≥ 0.
func (q *prices) upTo(t int64) int64 {
	i := min(t/q.width, int64(len(q.price)-1))
	return q.before[i] + q.price[i]*(t-i*q.width)
}

// charge returns the price of the time that a job surely holds a machine if it ends then.
func (q *prices) charge(job *job, end int64) int64 { return q.upTo(end) - q.upTo(end-job.shortest) }

// cheapest returns the least cost plus charge of a job over the ends from first to last, or
// never, and such an end. Unless costs are custom the sum is linear between the ends that it tries.
func (q *prices) cheapest(work *meter, job *job, first, last int64) (least, at int64) {
	if last < first {
		return never, first
	}
	intervals := int64(len(q.price) - 1)
	last = min(last, max(first, job.rises, intervals*q.width+job.shortest)) // from there on the sum does not fall
	least = never
	try := func(end int64) {
		if first <= end && end <= last {
			if sum := job.cost(end) + q.charge(job, end); sum < least {
				least, at = sum, end
			}
		}
	}
	for _, end := range [...]int64{first, job.due, job.due + 1, last} {
		try(end)
	}
	work.spend(len(q.price))
	for i := (first - job.shortest) / q.width; i <= min(intervals, last/q.width); i++ {
		try(i * q.width)
		try(i*q.width + job.shortest)
	}
	for end := first; job.custom != nil && end <= last; end++ {
		work.spend(1)
		try(end)
	}
	return bounded(least), at
}

// price is the lemma "prices". It leaves each job's least priced cost as its multiplier,
// and returns the ends at which the jobs have those, or -1 where skipping is no dearer.
func (c *Case) price(work *meter, args []int64) (ends []int64) {
	work.hold(16 * (len(args) + len(c.skip)))
	p, q := c.problem, newPrices(args)
	c.prices, c.multipliers, ends = q, make([]int64, len(p.jobs)), make([]int64, len(p.jobs))
	for k := range p.classOf {
		q.bound = bounded(q.bound - (q.before[len(q.before)-1] - q.upTo(p.inst.Ready(k))))
	}
	ready := p.inst.FirstReady()
	for j := range p.jobs {
		job := &p.jobs[j]
		first, last := max(ready, job.release)+job.shortest, job.deadline
		if p.plain && len(p.classes) == 1 {
			last = min(last, p.lastEnd(&p.classes[0], int32(j)))
		}
		if s := p.sequencing; s != nil {
			first, last = max(first, s.first[j]), min(last, s.last[j])
		}
		least, end := q.cheapest(work, job, first, last)
		if job.skip <= least {
			least, end = job.skip, -1
		}
		if least == never {
			q.bound = never
			break
		}
		q.bound, c.multipliers[j], ends[j] = bounded(q.bound+least), least, end
	}
	c.refuted = q.bound > p.limit
	return ends
}
