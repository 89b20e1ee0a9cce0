package experiment

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/takt-solver/takt/bnb"
)

// A Campaign is a list of trials and the way to run them.
type Campaign struct {
	Trials []Trial
	// Shard is the part to run; the zero Shard is the whole.
	Shard Shard
	// Worker is the command that calls [Solver.Serve].
	Worker []string
	// Takt is the version to record.
	Takt string
	// Parallel is the number of runs at a time; zero means one.
	Parallel int
	// Grace is how long a run may go on after 110% of its time limit.
	Grace time.Duration
	// Retry repeats the runs that are recorded as broken or skipped.
	Retry bool
	// Keep lists the details to record. A run that was recorded without them is repeated.
	Keep []Detail
	// Certificates, if set, is the folder for a certificate of each run of takt's methods. A run that was recorded without one is repeated.
	Certificates string
	// Observe, if set, hears of the start and of each result. Calls do not overlap.
	Observe func(Progress)
}

// Progress is the state of a campaign.
type Progress struct {
	// Done counts the shard's runs that have a result, Resumed those that had one at the start.
	Done, Resumed, Total int
	// Left estimates the time to go; it is zero until there is a result.
	Left time.Duration
	// Latest is the new result, or nil at the start.
	Latest *Record
}

// Run makes the runs that the store lacks and returns the results of the shard,
// old and new, in the order of the trials. A run that ctx cuts short leaves no
// line, so the next call makes it again.
func (c *Campaign) Run(ctx context.Context, store *Store) ([]Record, error) {
	runs := plan(c.Trials, cmp.Or(c.Shard, Shard{Index: 1, Count: 1}))
	stored := byKey(store.records)
	waiting := slices.DeleteFunc(slices.Clone(runs), func(r run) bool {
		record, found := stored[r.blank.key()]
		if record.Status.Broken() || record.Status == Skipped {
			return !c.Retry
		}
		return found && (record.Certificate != nil || !c.certifies(r.entrant)) && slices.Equal(c.kept(r.entrant, record.Kept), c.kept(r.entrant, c.Keep))
	})
	err := c.work(ctx, store, waiting, len(runs))
	stored = byKey(store.records)
	var results []Record
	for _, r := range runs {
		if record, found := stored[r.blank.key()]; found {
			record.Reference = cmp.Or(r.blank.Reference, record.Reference)
			results = append(results, record)
		}
	}
	return results, err
}

// kept returns those of the details that the campaign keeps and that an entrant can have.
func (c *Campaign) kept(entrant Entrant, details []Detail) []Detail {
	own := Schedules
	if entrant.IsBound {
		own = Multipliers
	}
	if slices.Contains(c.Keep, own) && slices.Contains(details, own) {
		return []Detail{own}
	}
	return nil
}

func byKey(records []Record) map[key]Record {
	index := make(map[key]Record, len(records))
	for _, record := range records {
		index[record.key()] = record
	}
	return index
}

func (c *Campaign) work(ctx context.Context, store *Store, waiting []run, total int) error {
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(max(1, c.Parallel))
	var mu sync.Mutex // guards the store, the forecast and progress
	future, machine := newForecast(waiting), hardware()
	progress := Progress{Done: total - len(waiting), Resumed: total - len(waiting), Total: total}
	c.observe(progress)
	var trial *Trial
	var incumbent func() (outcome, error)
	for _, r := range waiting {
		if groupCtx.Err() != nil {
			break
		}
		if r.trial != trial {
			trial, incumbent = r.trial, sync.OnceValues(func() (outcome, error) { return c.incumbent(groupCtx, r.trial) })
		}
		shared := incumbent
		group.Go(func() error {
			record, err := c.attempt(groupCtx, &r, shared)
			if err != nil {
				return err
			}
			record.Takt, record.Hardware = c.Takt, machine
			mu.Lock()
			defer mu.Unlock()
			if err := store.add(record); err != nil {
				return err
			}
			progress.Done++
			progress.Latest, progress.Left = &record, future.after(&record)/time.Duration(max(1, c.Parallel))
			c.observe(progress)
			return nil
		})
	}
	if err := group.Wait(); err != nil || progress.Done == total {
		return err
	}
	return ctx.Err()
}

func (c *Campaign) observe(progress Progress) {
	if c.Observe != nil {
		c.Observe(progress)
	}
}

func (c *Campaign) attempt(ctx context.Context, r *run, incumbent func() (outcome, error)) (Record, error) {
	question := newRequest(r.trial, r.entrant, r.trial.Settings)
	keep := c.kept(r.entrant, c.Keep)
	question.WantMultipliers = slices.Contains(keep, Multipliers)
	if c.certifies(r.entrant) {
		question.Certificate = c.certificatePath(r)
	}
	if r.entrant.IsBound {
		found, err := incumbent()
		if err != nil {
			return Record{}, err
		}
		question.Incumbent = found.reply.Schedule
	}
	command := r.entrant.Command
	if command == nil {
		command = c.Worker
	}
	result, err := ask(ctx, command, question, c.Grace)
	if err != nil {
		return Record{}, fmt.Errorf("%s: %w", r.entrant.Name, err)
	}
	return r.record(result, question.Incumbent, keep), nil
}

// incumbent finds the schedule at whose cost all the bounds of a trial aim. Its
// time counts for none of them, and is short because they all wait for it.
func (c *Campaign) incumbent(ctx context.Context, trial *Trial) (outcome, error) {
	brief := trial.Settings
	brief.TimeLimit /= 10
	return ask(ctx, c.Worker, newRequest(trial, Entrant{Name: bnb.Heuristic.Name}, brief), c.Grace)
}

func hardware() string {
	return strings.TrimPrefix(fmt.Sprintf("%s, %d logical cores, %s/%s", processor(), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH), ", ")
}

// A forecast expects each entrant to go on at its own recent pace, since
// entrants differ a thousandfold and instances tend to come in order of size.
type forecast map[string]*pace

type pace struct {
	waiting, done int
	seconds       float64
}

func newForecast(waiting []run) forecast {
	f := forecast{}
	for _, r := range waiting {
		f[r.entrant.Name] = cmp.Or(f[r.entrant.Name], &pace{})
		f[r.entrant.Name].waiting++
	}
	return f
}

// after returns the time that the runs still waiting would take one by one.
func (f forecast) after(record *Record) time.Duration {
	const remembered = 20
	own := f[record.Entrant()]
	own.waiting, own.done = own.waiting-1, own.done+1
	own.seconds += (record.WallSeconds - own.seconds) / float64(min(own.done, remembered))
	var seconds float64
	var known, unknown int
	for _, p := range f {
		if p.done == 0 {
			unknown += p.waiting
		} else {
			known += p.waiting
			seconds += float64(p.waiting) * p.seconds
		}
	}
	seconds += float64(unknown) * (seconds + own.seconds) / float64(known+1)
	return time.Duration(seconds * float64(time.Second))
}
