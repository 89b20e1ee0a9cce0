// Package isolate runs HiGHS in child processes of this program. HiGHS can
// overrun a limit by many seconds, and a run abandoned in this process would
// hold a core and its memory and spoil the next timing; a child is killed.
package isolate

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

// grace is how long a child gets to hand in what it knows before it is killed.
const grace = 200 * time.Millisecond

// A Solver is a [mip.Solver] that works in children, for a program that calls
// [Serve]. The zero Solver works. A child that finished its solve is kept for
// the next, and exits when the Solver is closed or this process ends.
type Solver struct {
	mu   sync.Mutex
	idle []*child
}

// Solve implements [mip.Solver].
func (s *Solver) Solve(ctx context.Context, p *mip.Problem, settings mip.Settings) (mip.Solution, error) {
	if _, err := highs.Find(); err != nil {
		return mip.Solution{}, err
	}
	if ctx.Err() != nil {
		return mip.Unsolved(), nil //nolint:nilerr // an ended context is a status
	}
	c, err := s.take()
	if err != nil {
		return mip.Solution{}, fmt.Errorf("starting a process for HiGHS: %w", err)
	}
	solution, err := c.solve(ctx, p, settings)
	if err != nil || solution.Status == mip.Stopped || ctx.Err() != nil {
		c.kill()
		return solution, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.idle = append(s.idle, c)
	return solution, nil
}

// Close ends the children that are not at work. The Solver stays usable.
func (s *Solver) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, c := range s.idle {
		c.kill()
	}
	s.idle = nil
}

func (s *Solver) take() (*child, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.idle) - 1; last >= 0 {
		c := s.idle[last]
		s.idle = s.idle[:last]
		return c, nil
	}
	return start()
}

type child struct {
	command  *exec.Cmd
	input    io.Closer
	requests *gob.Encoder
	replies  *bufio.Reader
	stderr   bytes.Buffer
	kill     func() // also waits; it may be called again
}

func start() (*child, error) {
	if os.Getenv(childVariable) != "" {
		return nil, errors.New("this is itself such a process, which should have called Serve")
	}
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	c := &child{command: exec.Command(program)}
	c.command.Env, c.command.Stderr = append(os.Environ(), childVariable+"=1"), &c.stderr
	input, inputErr := c.command.StdinPipe()
	output, outputErr := c.command.StdoutPipe()
	if err := errors.Join(inputErr, outputErr); err != nil {
		return nil, err
	}
	c.input, c.requests, c.replies = input, gob.NewEncoder(input), bufio.NewReader(output)
	c.kill = sync.OnceFunc(func() {
		_ = c.command.Process.Kill() // it may have exited
		_ = c.command.Wait()
	})
	return c, c.command.Start()
}

func (c *child) solve(ctx context.Context, p *mip.Problem, settings mip.Settings) (mip.Solution, error) {
	r := &request{
		Problem: *p, Algorithm: settings.Algorithm, Vertex: settings.Vertex, MaxIterations: settings.MaxIterations, Threads: settings.Threads, Seed: settings.Seed,
		Start: settings.Start, Observe: settings.Observe != nil || ctx.Done() != nil,
	}
	if deadline, ok := ctx.Deadline(); ok {
		r.TimeLimit = max(1, time.Until(deadline))
	}
	defer context.AfterFunc(ctx, func() {
		c.input.Close()
		time.AfterFunc(grace, c.kill)
	})()
	known := mip.Unsolved()
	err := c.requests.Encode(r)
	for err == nil {
		var news reply
		switch news, err = readReply(c.replies); {
		case err != nil:
		case news.Err != "":
			return mip.Solution{}, errors.New(news.Err)
		case news.Final:
			return news.Solution, nil
		default:
			if known.Update(news.Solution); settings.Observe != nil {
				settings.Observe(news.Solution)
			}
		}
	}
	if ctx.Err() != nil {
		return known, nil //nolint:nilerr // the child was stopped on purpose
	}
	c.kill()
	said, _, _ := strings.Cut(strings.TrimSpace(c.stderr.String()), "\n")
	return mip.Solution{}, fmt.Errorf("the process that ran HiGHS ended early (%v): %s", c.command.ProcessState, cmp.Or(said, "it may have run out of memory"))
}
