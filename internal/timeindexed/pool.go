package timeindexed

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A spinPool shares loops that last only microseconds, too short to wake a thread for.
// Its helpers spin between loops. The caller never waits for one that has taken
// no work, so on a busy machine it loses little.
type spinPool struct {
	loop    atomic.Pointer[loop] // nil once closed
	helpers sync.WaitGroup
	workers int
}

type loop struct {
	next, left atomic.Int32
	to         int32
	body       func(worker int, i int32)
}

// newSpinPool counts the caller as worker 0.
func newSpinPool(workers int) *spinPool {
	p := &spinPool{workers: workers}
	p.loop.Store(&loop{})
	for worker := 1; worker < workers; worker++ {
		p.helpers.Go(func() {
			for l := p.loop.Load(); l != nil; l = p.loop.Load() {
				l.join(worker)
				runtime.Gosched()
			}
		})
	}
	return p
}

func (p *spinPool) close() {
	p.loop.Store(nil)
	p.helpers.Wait()
}

// loopBatch is how many turns of a loop a worker takes at once.
const loopBatch = 4

// each calls body for every i from one number up to another, in any order.
func (p *spinPool) each(from, to int32, body func(worker int, i int32)) {
	if p.workers == 1 || to-from <= loopBatch {
		for i := from; i < to; i++ {
			body(0, i)
		}
		return
	}
	l := &loop{to: to, body: body}
	l.next.Store(from)
	l.left.Store(to - from)
	p.loop.Store(l)
	l.join(0)
	for l.left.Load() > 0 {
		runtime.Gosched()
	}
}

func (l *loop) join(worker int) {
	var done int32
	for l.next.Load() < l.to {
		from := l.next.Add(loopBatch) - loopBatch
		for i := from; i < min(from+loopBatch, l.to); i++ {
			l.body(worker, i)
			done++
		}
	}
	if done > 0 {
		l.left.Add(-done)
	}
}
