package timeindexed

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A gang shares loops that last only microseconds, too short to wake a thread for.
// Its helpers spin between loops. The caller never waits for one that has taken
// no work, so on a busy machine it loses little.
type gang struct {
	loop    atomic.Pointer[loop] // nil once disbanded
	helpers sync.WaitGroup
	hands   int
}

type loop struct {
	next, left atomic.Int32
	to         int32
	body       func(hand int, i int32)
}

// newGang counts the caller as hand 0.
func newGang(hands int) *gang {
	g := &gang{hands: hands}
	g.loop.Store(&loop{})
	for hand := 1; hand < hands; hand++ {
		g.helpers.Go(func() {
			for l := g.loop.Load(); l != nil; l = g.loop.Load() {
				l.join(hand)
				runtime.Gosched()
			}
		})
	}
	return g
}

func (g *gang) disband() {
	g.loop.Store(nil)
	g.helpers.Wait()
}

// loopBatch is how many turns of a loop a hand takes at once.
const loopBatch = 4

// each calls body for every i from one number up to another, in any order.
func (g *gang) each(from, to int32, body func(hand int, i int32)) {
	if g.hands == 1 || to-from <= loopBatch {
		for i := from; i < to; i++ {
			body(0, i)
		}
		return
	}
	l := &loop{to: to, body: body}
	l.next.Store(from)
	l.left.Store(to - from)
	g.loop.Store(l)
	for l.join(0); l.left.Load() > 0; {
		runtime.Gosched()
	}
}

func (l *loop) join(hand int) {
	var done int32
	for l.next.Load() < l.to {
		from := l.next.Add(loopBatch) - loopBatch
		for i := from; i < min(from+loopBatch, l.to); i++ {
			l.body(hand, i)
			done++
		}
	}
	if done > 0 {
		l.left.Add(-done)
	}
}

// inParts calls work for each part and waits for all: at once if there is more than
// one thread, with part 0 on the caller's, and otherwise in order. Unlike a gang it
// wakes threads, so it suits longer work.
func inParts(threads, parts int, work func(part int)) {
	if threads < 2 {
		for part := range parts {
			work(part)
		}
		return
	}
	var group sync.WaitGroup
	for part := 1; part < parts; part++ {
		group.Go(func() { work(part) })
	}
	work(0)
	group.Wait()
}
