package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/cmd/internal/experiment/papers"
	"github.com/takt-solver/takt/cmd/internal/experiment/report"
)

func (a *app) tablesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tables [TABLES]",
		Short: "Rerun the papers' tables and set our figures beside theirs",
		Long: `Rerun the experiments behind the papers' tables, all or those named, as one
campaign, and print the tables with each paper's own figures in brackets. The
size small is meant for a few minutes on two cores; full has larger samples. Each
table has its own limits unless --time-limit is given; --seed draws other instances.`,
		Example: `  takt bench tables --size full -o tables.jsonl > tables.md
  takt bench tables jouglet-1 jouglet-2 -o tables.jsonl --format latex`,
		Args:      cobra.ArbitraryArgs,
		ValidArgs: papers.Names(),
	}
	size, kind := papers.Small, report.Markdown
	addChoiceFlag(cmd, &size, "size", "`SIZE` of the experiments", papers.Tiny, papers.Small, papers.Full)
	addFormatFlag(cmd, &kind)
	campaign := addCampaignFlags(cmd, 0, "")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		tables, err := papers.Find(args)
		if err != nil {
			return usageError{err}
		}
		var trials []experiment.Trial
		for _, table := range tables {
			own, err := table.Trials(size, campaign.settings())
			if err != nil {
				return err
			}
			trials = append(trials, own...)
		}
		records, err := a.runCampaign(cmd.Context(), campaign, trials)
		if err != nil {
			return err
		}
		return errors.Join(a.printTables(kind, withContext(paperTables(records, kind), records)), verdict(records))
	}
	return cmd
}

// paperTables lays out each of the papers' tables for which there are results.
func paperTables(records []experiment.Record, kind report.Format) (laid []report.Table) {
	tables, _ := papers.Find(nil)
	for _, table := range tables {
		laid = slices.Concat(laid, table.Report(records, kind == report.CSV))
	}
	return laid
}
