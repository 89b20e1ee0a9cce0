package budget

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// spareThreads is how many threads a run may have even on fewer cores, so that a
// small machine can try a larger one's settings.
const spareThreads = 16

// Threads returns how many threads to use for the number asked for; zero asks
// for every core. Far more threads than cores would only share out the memory
// and delay the stop, so the number is capped.
func Threads(asked int) int {
	cores := runtime.GOMAXPROCS(0)
	if asked <= 0 {
		return cores
	}
	return min(asked, max(cores, spareThreads))
}

// Fork calls work for each part below parts, on at most the given number of
// threads, and returns when all are done. Thread i begins with part i, and thread
// 0 is the caller's, so one thread takes the parts in order.
func Fork(threads, parts int, work func(part int)) {
	threads = min(threads, parts)
	if threads < 2 {
		for part := range parts {
			work(part)
		}
		return
	}
	var taken atomic.Int64
	taken.Store(int64(threads))
	from := func(part int) {
		for ; part < parts; part = int(taken.Add(1)) - 1 {
			work(part)
		}
	}
	var group sync.WaitGroup
	for thread := 1; thread < threads; thread++ {
		group.Go(func() { from(thread) })
	}
	from(0)
	group.Wait()
}

// OnEach calls work once on each of so many threads, and returns when all are done.
func OnEach(threads int, work func(thread int)) { Fork(threads, threads, work) }
