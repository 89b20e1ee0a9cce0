package shoplocal

import (
	"math/bits"

	"github.com/takt-solver/takt/model"
)

// maxStretches bounds the stretches of work that are listed for all machines together, and
// maxListed those of one. Past the list, and for jobs that span more than maxSpanned
// stretches, the model's binary searches answer.
const maxStretches, maxListed, maxSpanned = 1 << 19, 1 << 13, 32

// A calendar lists a machine's first stretches of work, and finds that of a time in O(1).
type calendar struct {
	*model.Calendar
	stretches []model.Interval
	// first[t>>shift] is the first stretch that may end after t.
	first []int32
	shift uint8
}

// newCalendar returns nil for a machine that always works.
func newCalendar(given *model.Calendar, horizon, longestJob int64, limit int) *calendar {
	stretch := given.NextWorking(0)
	if stretch == (model.Interval{End: model.Infinity}) {
		return nil
	}
	c := &calendar{Calendar: given}
	for ; len(c.stretches) < min(limit, maxListed) && stretch.Start <= 2*horizon; stretch = given.NextWorking(stretch.End) {
		if c.stretches = append(c.stretches, stretch); stretch.End >= never {
			break
		}
	}
	if len(c.stretches) == 0 {
		return c
	}
	last := c.stretches[len(c.stretches)-1].Start
	if last/int64(len(c.stretches)) < longestJob/maxSpanned && len(c.stretches) > maxSpanned {
		return &calendar{Calendar: given}
	}
	c.shift = uint8(bits.Len64(uint64(last / int64(8*len(c.stretches)))))
	for bucket, i := int64(0), 0; bucket <= last>>c.shift; bucket++ {
		for c.stretches[i].End <= bucket<<c.shift {
			i++
		}
		c.first = append(c.first, int32(i))
	}
	return c
}

// near returns a stretch before which none ends after t.
func (c *calendar) near(t int64) int {
	if bucket := t >> (c.shift & 63); bucket < int64(len(c.first)) {
		return int(c.first[bucket])
	}
	return max(0, len(c.stretches)-1)
}

// run is [machine.run]. A job that fits nowhere starts at never.
func (c *calendar) run(free, setup, ready, length int64, whole bool) (start, end int64) {
	if setup > 0 {
		free = c.finish(c.near(free), free, setup)
	}
	start = max(free, ready)
	for i := c.near(start); i < len(c.stretches); i++ {
		stretch := c.stretches[i]
		if start = max(start, stretch.Start); start+length <= stretch.End {
			return min(start, never), min(start, never) + length
		}
		if !whole && start < stretch.End {
			return start, c.finish(i+1, stretch.End, start+length-stretch.End)
		}
	}
	if whole {
		start = min(c.Fit(start, length), never)
		return start, start + length
	}
	start = min(c.Fit(start, 1), never)
	return start, max(start+length, min(c.Finish(start, length), never))
}

// finish returns when work that begins at t is done. No stretch before the i-th ends after t.
func (c *calendar) finish(i int, t, work int64) int64 {
	for ; i < len(c.stretches); i++ {
		stretch := c.stretches[i]
		if t = max(t, stretch.Start); t+work <= stretch.End {
			return t + work
		}
		work, t = work-max(0, stretch.End-t), max(t, stretch.End)
	}
	return min(c.Finish(t, work), never)
}
