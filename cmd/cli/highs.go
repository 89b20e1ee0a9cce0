package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model/mip/highs"
)

func (a *app) highsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "highs",
		Short: "Show which HiGHS library is used, or install one",
		Long: `Show the version of the HiGHS library and where it was found: by TAKT_HIGHS, in
takt's cache folder, or on the system. The mip method, the LP bounds and column
generation need it; the rest of takt does not.`,
		Args: needs(),
		RunE: func(*cobra.Command, []string) error { return a.showLibrary(highs.Find()) },
	}
	cmd.AddCommand(&cobra.Command{
		Use:   "install",
		Short: "Fetch HiGHS " + highs.PinnedVersion + " into takt's cache folder, with Python's pip",
		Long: `Fetch HiGHS into takt's cache folder, with Python's pip. On Windows the library
needs the Microsoft Visual C++ runtime. There is no build for Windows on arm64:
build HiGHS yourself there, and set TAKT_HIGHS to its library.`,
		Args: needs(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			log := a.stderr
			if a.quiet {
				log = io.Discard
			}
			return a.showLibrary(highs.Install(cmd.Context(), log))
		},
	})
	return cmd
}

func (a *app) showLibrary(library highs.Library, err error) error {
	if err != nil {
		return err
	}
	record := map[string]string{"version": library.Version, "path": library.Path, "origin": library.Origin}
	return a.print(record, func(screen *terminal.Screen) {
		screen.Line(terminal.Plain(fmt.Sprintf("HiGHS %s at %s (%s)", library.Version, library.Path, library.Origin)))
	})
}
