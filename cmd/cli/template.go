package cli

import (
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/template"
	"github.com/takt-solver/takt/model/format"
)

func (a *app) templateCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "template FILE",
		Short: "Write a small filled workbook to start from",
		Long: `Write a workbook with a few jobs for next week, their machines, changeovers, shifts,
downtime and resources, and a sheet that explains them. It solves as it is.`,
		Example: `  takt template shop.xlsx
  takt solve shop.xlsx -o plan.html`,
		Args: needs("FILE"),
		RunE: func(_ *cobra.Command, args []string) error {
			path := args[0]
			if extension(path) != "xlsx" {
				return usagef("the template is a workbook: end the name %s in .xlsx", path)
			}
			if _, err := os.Lstat(path); err == nil {
				return usagef("will not overwrite %s: choose another name", path)
			}
			if err := checkOutput(path); err != nil {
				return err
			}
			if err := format.WriteFile(path, func(w io.Writer) error { return template.Write(w, time.Now()) }); err != nil {
				return err
			}
			return a.wrote(1, "workbook", path)
		},
	}
}
