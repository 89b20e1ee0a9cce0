package cli

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/cmd/internal/experiment/report"
)

// experimentCommands lists the commands that make instances, run campaigns and report on them.
func (a *app) experimentCommands() []*cobra.Command {
	return []*cobra.Command{a.generateCommand(), a.benchCommand(), a.reportCommand()}
}

func (a *app) benchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bench [FILES AND FOLDERS]",
		Short: "Run methods, bounds and other solvers on many instances, resumably",
		Long: `Run each method, bound and peer on each instance, every run in a process of its
own, and append each result to a file as a line of JSON. The same command resumes
a campaign that was stopped or killed. A run that crashes, hangs or exhausts its
memory is recorded as such. Results that contradict each other or a reference
value are reported, and the exit code is then 1.

A method, bound or family takes its flags after colons, with + between the items
of a list: tree:bound=rank-combo:rules=active+lows, chu-akturk:jobs=20+50:alpha=0.5.`,
		Example: `  takt bench instances --methods auto,jouglet -o results.jsonl
  takt bench --family chu-akturk:jobs=20:machines=2+4 --bounds flow,ti-lp -o bounds.jsonl
  takt bench wt40.txt --every 5 --reference wtopt40.txt --shard 3/8 -o shard-3.jsonl`,
		Args: cobra.ArbitraryArgs,
	}
	campaign := addCampaignFlags(cmd, time.Minute, "60s")
	entrants := a.addEntrantFlags(cmd)
	inputs := a.addInputFlags(cmd)
	cmd.AddCommand(a.tablesCommand(), a.mergeCommand(), a.workerCommand())

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		field, err := a.entrants(entrants)
		if err != nil {
			return err
		}
		trials, err := a.trials(cmd, inputs, args, campaign.output)
		if err != nil {
			return err
		}
		for i := range trials {
			trials[i].Entrants, trials[i].Settings = field, campaign.settings()
		}
		records, err := a.runCampaign(cmd.Context(), campaign, trials)
		if err != nil {
			return err
		}
		tables := append(report.NewSample(records).Summary(nil), report.Troubles(records)...)
		return errors.Join(a.printTables(report.Text, tables), verdict(records))
	}
	return cmd
}

// workerCommand makes one run of a campaign.
func (a *app) workerCommand() *cobra.Command {
	return &cobra.Command{
		Use: "worker", Hidden: true, Args: needs(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			solver := experiment.Solver{Method: a.methodByName, Bound: a.catalogue.boundByName, LimitMemory: limitMemory, Constrain: a.catalogue.constrain}
			return solver.Serve(cmd.Context(), a.stdin, a.stdout)
		},
	}
}
