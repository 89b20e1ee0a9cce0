package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/cmd/internal/terminal"
)

// A campaignChoice is how to run a campaign, as flags say.
type campaignChoice struct {
	experiment.Campaign
	output    string
	timeLimit time.Duration
	limits    experiment.Settings
}

func addCampaignFlags(cmd *cobra.Command, timeLimit time.Duration, shown string) *campaignChoice {
	c := &campaignChoice{timeLimit: timeLimit, limits: experiment.Settings{Threads: 1}}
	c.Grace = 5 * time.Second
	flags := newFlagGroup("Campaign")
	flags.StringVarP(&c.output, "output", "o", "", "`FILE` of results to create or resume, such as results.jsonl")
	flags.Var(parsed(&c.timeLimit, shown, parseRunLimit), "time-limit", "`TIME` for each run")
	flags.Var(parsed(&c.limits.Threads, "1", parseCount), "threads", "`NUMBER` of threads for each run")
	addMemoryFlag(flags.FlagSet, &c.limits.MemoryLimit)
	flags.Uint64Var(&c.limits.Seed, "seed", 0, "`NUMBER` that drives the random choices")
	flags.VarP(parsed(&c.Parallel, "", parseCount), "parallel", "j", "`NUMBER` of runs at a time (default: as many as fill the cores)")
	flags.Var(parsed(&c.Shard, "", experiment.ParseShard), "shard", "run only part `I/N` of the instances, such as 3/8")
	flags.Var(parsed(&c.Grace, "5s", parseDuration), "grace", "`TIME` beyond 110% of its limit after which a run is killed")
	flags.BoolVar(&c.Retry, "retry", false, "repeat the runs that are recorded without an answer")
	flags.Var(parsed(&c.Keep, "", listOf(parseDetail)), "keep", "`DETAILS` to keep in the results: schedules, multipliers or both")
	flags.StringVar(&c.Certificates, "certificates", "", "write to this `FOLDER` a proof for each run of takt's methods, and verify it")
	flags.addTo(cmd)
	suggest(cmd, "keep", string(experiment.Schedules), string(experiment.Multipliers))
	if err := cmd.MarkFlagRequired("output"); err != nil {
		panic(err) // the flag is just above
	}
	return c
}

func parseDetail(text string) (experiment.Detail, error) {
	if detail := experiment.Detail(text); detail == experiment.Schedules || detail == experiment.Multipliers {
		return detail, nil
	}
	return "", errors.New("write schedules, multipliers or schedules,multipliers")
}

func parseRunLimit(text string) (time.Duration, error) {
	const year = 365 * 24 * time.Hour
	limit, err := parseDuration(text)
	if err == nil && (limit == 0 || limit > year) {
		err = errors.New("write a time above 0 and within a year: a campaign needs one to tell that a run hangs")
	}
	return limit, err
}

func (c *campaignChoice) settings() experiment.Settings {
	settings := c.limits
	settings.TimeLimit = c.timeLimit.Seconds()
	return settings
}

// runCampaign makes the runs that the results file lacks, and returns old and new.
func (a *app) runCampaign(ctx context.Context, c *campaignChoice, trials []experiment.Trial) ([]experiment.Record, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	if c.Certificates != "" {
		if err := os.MkdirAll(c.Certificates, 0o777); err != nil {
			return nil, usageError{err}
		}
	}
	store, err := experiment.Open(c.output)
	if err != nil {
		return nil, usageError{err}
	}
	if store.Repaired && !a.quiet {
		a.warn(c.output + " ended in half a line; that run will be made again")
	}
	campaign := c.Campaign
	campaign.Trials, campaign.Worker, campaign.Takt = trials, []string{self, "bench", "worker"}, version()
	campaign.Parallel = cmp.Or(c.Parallel, runtime.GOMAXPROCS(0)/c.limits.Threads)
	campaign.Observe = (&campaignMeter{app: a, byHash: map[string][]experiment.Record{}, told: map[string]bool{}}).show
	records, err := campaign.Run(ctx, store)
	a.aside.Status("")
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf("stopped with %s in %s; the same command resumes: %w", terminal.Count(len(records), "result"), c.output, ctx.Err())
	}
	return records, errors.Join(err, store.Close())
}

// A campaignMeter shows a bar on a terminal, and a line now and then in a log.
// It tells of each broken run and each contradiction at once.
type campaignMeter struct {
	*app
	lastLine time.Time
	byHash   map[string][]experiment.Record
	told     map[string]bool
}

func (m *campaignMeter) show(p experiment.Progress) {
	const barWidth, linePause = 24, 30 * time.Second
	defer m.aside.Flush()
	if p.Latest != nil {
		m.notice(p.Latest)
	}
	if !m.showsProgress() {
		return
	}
	text := fmt.Sprintf("%d of %s", p.Done, terminal.Count(p.Total, "run"))
	if p.Resumed > 0 {
		text += fmt.Sprintf(", %d from before", p.Resumed)
	}
	if p.Left >= time.Second {
		text += fmt.Sprintf(", about %s left", p.Left.Round(time.Second))
	}
	if filled := barWidth * p.Done / max(1, p.Total); m.aside.Live {
		m.aside.Status("[" + strings.Repeat("#", filled) + strings.Repeat(".", barWidth-filled) + "] " + text)
	} else if p.Done == p.Total || time.Since(m.lastLine) > linePause {
		m.lastLine = time.Now()
		m.aside.Line(text)
	}
}

func (m *campaignMeter) notice(r *experiment.Record) {
	m.log.Info().Str("instance", r.Instance).Str("entrant", r.Entrant()).Str("status", string(r.Status)).Float64("seconds", r.Seconds).Msg("ran")
	m.aside.Status("")
	if r.Status.Broken() && !m.quiet {
		m.warn(fmt.Sprintf("%s on %s: %s: %s", r.Entrant(), r.Instance, r.Status, r.Reason))
	}
	m.byHash[r.Hash] = append(m.byHash[r.Hash], *r)
	for _, sentence := range experiment.Audit(m.byHash[r.Hash]) {
		if !m.told[sentence] {
			m.told[sentence] = true
			m.aside.Line(m.aside.Paint(terminal.Bad, "CONTRADICTION: "+sentence))
		}
	}
}

// verdict fails the command if the results contradict each other, so that a script notices.
func verdict(records []experiment.Record) error {
	if found := experiment.Audit(records); len(found) > 0 {
		return fmt.Errorf("%s among the results; the first: %s", terminal.Count(len(found), "CONTRADICTION"), found[0])
	}
	return nil
}
