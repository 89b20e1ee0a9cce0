package experiment

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"strings"
	"time"
)

// An outcome is how a solver's process ended.
type outcome struct {
	reply     reply
	wall, cpu time.Duration
	peak      int64
	// answered says that the reply is the solver's own, and not an account of its end.
	answered bool
	// suspended says that the campaign stood still during the run.
	suspended bool
}

// A campaign looks at its runs ten times a second. A gap of longestGap shows that
// it was suspended, as by Slurm or Ctrl-Z. The run's clock went on meanwhile, so
// neither its times nor its overrun mean anything, and it is made again.
const (
	longestGap   = 3 * time.Second
	mostAttempts = 3
)

// fatalMemory is where a process is killed. The limit itself is for the solver's
// tables: a garbage collector may double them, and a runtime has needs of its own.
func fatalMemory(limit int64) int64 { return 2*limit + 256<<20 }

// ask puts a request to a new process and kills it, with its children, if it
// overruns its limits. The error is for a command that will not start, or for ctx.
func ask(ctx context.Context, command []string, r request, grace time.Duration) (outcome, error) {
	input, err := r.encode()
	if err != nil {
		return outcome{}, err
	}
	for range mostAttempts {
		if result, err := askOnce(ctx, command, r, input, grace); err != nil || !result.suspended {
			return result, err
		}
	}
	return outcome{reply: reply{Status: Failed, Reason: fmt.Sprintf("the campaign was suspended during each of %d attempts", mostAttempts)}}, nil
}

func askOnce(ctx context.Context, command []string, r request, input []byte, grace time.Duration) (outcome, error) {
	const bytesOfATask = 256
	stdout, stderr := &tail{keep: 1<<20 + bytesOfATask*len(r.instance.Jobs)}, &tail{keep: 1 << 16}
	if r.WantMultipliers { // there may be one for each unit of time
		stdout.keep = int(min(max(int64(stdout.keep), r.MemoryLimit), 1<<29))
	}
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(input), stdout, stderr
	cmd.WaitDelay = time.Second // an orphan may hold the pipes open
	detach(cmd)
	runtime.LockOSThread() // Linux ties the child's life to the thread that started it
	defer runtime.UnlockOSThread()
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return outcome{}, err
	}
	result, exit := watch(ctx, cmd, r.phases()*r.duration()+r.duration()/10+grace, fatalMemory(r.MemoryLimit))
	result.wall = time.Since(began)
	result.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	if result.reply.Status == "" {
		result.reply, result.answered = interpret(exit, stdout.data, string(stderr.data))
	}
	result.peak = max(result.peak, peakMemory(cmd.ProcessState), result.reply.PeakMemory)
	if result.reply.Status == Crashed {
		// A scheduler that ends a job signals all its processes, in any order.
		select {
		case <-ctx.Done():
		case <-time.After(500 * time.Millisecond):
		}
	}
	return result, ctx.Err()
}

// watch waits for a started command. The outcome has a reply only if it was killed.
func watch(ctx context.Context, cmd *exec.Cmd, patience time.Duration, memory int64) (result outcome, exit error) {
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	overdue, sample := time.After(patience), time.Tick(100*time.Millisecond)
	for looked := time.Now(); result.reply.Status == ""; looked = time.Now() {
		select {
		case exit = <-ended:
			result.suspended = time.Since(looked) > longestGap
			if exit != nil {
				killAll(cmd.Process)
			}
			return result, exit
		case <-ctx.Done():
			result.reply.Status = Stopped
		case <-overdue:
			result.reply = reply{Status: Hung, Reason: "killed after " + patience.String()}
		case <-sample:
			if result.peak = max(result.peak, residentMemory(cmd.Process)); result.peak > memory {
				result.reply = reply{Status: OutOfMemory, Reason: fmt.Sprintf("killed at %d MiB", result.peak>>20)}
			}
		}
		if result.suspended = time.Since(looked) > longestGap; result.suspended {
			result.reply.Status = Stopped
		}
	}
	killAll(cmd.Process)
	return result, <-ended
}

func interpret(exit error, stdout []byte, stderr string) (answer reply, answered bool) {
	if exit != nil && !errors.Is(exit, exec.ErrWaitDelay) {
		status := Crashed
		for _, sign := range []string{"out of memory", "MemoryError", "bad_alloc"} {
			if strings.Contains(stderr, sign) {
				status = OutOfMemory
			}
		}
		return reply{Status: status, Reason: strings.TrimSuffix(exit.Error()+": "+lastWords(stderr), ": ")}, false
	}
	stdout = bytes.TrimSpace(stdout)
	if err := json.Unmarshal(stdout[bytes.LastIndexByte(stdout, '\n')+1:], &answer); err != nil {
		return reply{Status: Crashed, Reason: "the last line of its output is no answer: " + err.Error()}, false
	}
	return answer, true
}

// lastWords picks the line that names the cause: Go puts it before its stack, Python after.
func lastWords(stderr string) string {
	var cause string
	for line := range strings.Lines(strings.TrimSpace(stderr)) {
		cause = strings.TrimSpace(line)
		if strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ") || strings.HasPrefix(line, "SIG") {
			break
		}
	}
	return fmt.Sprintf("%.300s", cause)
}

// A tail holds the end of a stream, so that a chatty solver cannot fill the memory.
type tail struct {
	keep int
	data []byte
}

func (t *tail) Write(p []byte) (int, error) {
	if t.data = append(t.data, p...); len(t.data) > 2*t.keep {
		t.data = append(t.data[:0], t.data[len(t.data)-t.keep:]...)
	}
	return len(p), nil
}
