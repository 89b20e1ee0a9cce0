package isolate

import (
	"context"
	"encoding/gob"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

// childVariable is set in the environment of a child.
const childVariable = "TAKT_SOLVER_CHILD"

// Serve must be called before a program reads its arguments or standard input.
// In a child that a [Solver] started it serves that solver and exits; in any
// other process it returns at once.
func Serve() {
	if os.Getenv(childVariable) == "" {
		return
	}
	// These reach the whole process group, and it is for the parent to act on them.
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	serve(os.Stdin, os.Stdout)
	os.Exit(0)
}

// serve answers requests until its input ends. That is how the parent asks for
// a stop, and what happens when the parent dies, however it dies.
func serve(in io.Reader, out io.Writer) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	requests := make(chan *request)
	go func() {
		defer close(requests)
		defer cancel()
		for decoder := gob.NewDecoder(in); ; {
			r := &request{}
			if decoder.Decode(r) != nil {
				return
			}
			requests <- r
		}
	}()
	for r := range requests {
		if writeReply(out, r.solve(ctx, out)) != nil {
			return
		}
	}
}

func (r *request) solve(ctx context.Context, out io.Writer) reply {
	if r.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, r.TimeLimit)
		defer cancel()
	}
	settings := mip.Settings{Algorithm: r.Algorithm, Vertex: r.Vertex, MaxIterations: r.MaxIterations, Threads: r.Threads, Seed: r.Seed, Start: r.Start}
	if r.Observe {
		// If the parent has gone, the end of the input stops the solve.
		settings.Observe = func(news mip.Solution) { _ = writeReply(out, reply{Solution: news}) }
	}
	solution, err := highs.Solver{}.Solve(ctx, &r.Problem, settings)
	if err != nil {
		return reply{Final: true, Err: err.Error()}
	}
	return reply{Final: true, Solution: solution}
}
