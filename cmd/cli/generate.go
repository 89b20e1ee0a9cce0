package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/model/generate"
)

// A familyChoice is some of a family's instances, as flags name them.
type familyChoice struct {
	jobs, machines []int
	settings       generate.Settings
}

func addFamilyFlags(flags *pflag.FlagSet) *familyChoice {
	c := &familyChoice{settings: generate.Settings{Values: map[string][]float64{}}}
	flags.VarP(parsed(&c.jobs, "", listOf(parseCount)), "jobs", "n", "`NUMBERS` of jobs, such as 20,50")
	flags.VarP(parsed(&c.machines, "", listOf(parseCount)), "machines", "m", "`NUMBERS` of machines (default 1; in most shops 3)")
	flags.Var(parsed(&c.settings.Objective, "", model.ParseObjective), "objective", "`NAME` of one of the family's objectives (default: its first)")
	flags.Var(parsed(&c.settings.Values, "", c.addValues), "set", "replace the paper's values of a parameter, by `NAME=VALUES`; may be repeated")
	flags.Var(parsed(&c.settings.Replicates, "", parseCount), "replicates", "`NUMBER` of instances in each cell of the grid (default: the paper's)")
	flags.Uint64Var(&c.settings.Seed, "seed", 0, "`NUMBER` from which the instances are drawn")
	return c
}

func (c *familyChoice) addValues(text string) (map[string][]float64, error) {
	name, list, _ := strings.Cut(text, "=")
	values, err := listOf(func(word string) (float64, error) { return strconv.ParseFloat(word, 64) })(list)
	if err != nil {
		return nil, errors.New("write a parameter and its values, such as alpha=0.5,1")
	}
	c.settings.Values[name] = values
	return c.settings.Values, nil
}

func listOf[T any](parse func(string) (T, error)) func(string) ([]T, error) {
	return func(text string) (values []T, err error) {
		for word := range strings.SplitSeq(text, ",") {
			value, err := parse(strings.TrimSpace(word))
			if err != nil {
				return nil, err
			}
			values = append(values, value)
		}
		return values, nil
	}
}

func (c *familyChoice) draw(families registry[generate.Family], name string) (trials []experiment.Trial, err error) {
	family, err := families.find(name)
	if err != nil {
		return nil, err
	}
	if len(c.jobs) == 0 {
		return nil, usagef("family %s needs a number of jobs: --jobs 20, or in a campaign %[1]s:jobs=20", name)
	}
	machines := c.machines
	if machines == nil {
		machines = []int{0}
	}
	settings := c.settings
	for _, settings.Jobs = range c.jobs {
		for _, settings.Machines = range machines {
			drawn, err := experiment.Draw(family, settings)
			if err != nil {
				return nil, usageError{err}
			}
			trials = append(trials, drawn...)
		}
	}
	return trials, nil
}

func instanceWriters() writers[*model.Instance] {
	return writers[*model.Instance]{
		"json": func(inst *model.Instance, w io.Writer) error { return format.WriteInstanceJSON(w, inst) },
		"csv":  func(inst *model.Instance, w io.Writer) error { return format.WriteInstanceCSV(w, inst) },
	}
}

func (a *app) generateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate [FAMILY]",
		Short: "Draw instances from the papers' random families, or random shops",
		Long: `Draw a family's grid of instances, the same for a seed on every platform. Without
FAMILY, list the families and their parameters.

JSON holds the objective and the machines too; CSV holds only the jobs, and no shop.`,
		Example: `  takt generate chu-akturk --jobs 20,50 --machines 2,4 -o instances
  takt generate hariri-potts --jobs 30 --set R=0.6 --replicates 1 -o jobs.csv
  takt generate flow-shop --jobs 15 --instance 7 | takt solve -`,
		Args:      needs("[FAMILY]"),
		ValidArgs: a.catalogue.families.names(),
	}
	var output, kind string
	var only int
	flags := cmd.Flags()
	flags.SortFlags = false
	choice := addFamilyFlags(flags)
	flags.Var(parsed(&only, "", parseCount), "instance", "keep only the instance with this `NUMBER`, from 1")
	flags.StringVarP(&output, "output", "o", "", "`FOLDER` to fill, or for one instance a .json or .csv file (default: standard output)")
	flags.StringVar(&kind, "format", "", "`KIND` of file, json or csv (default json)")
	suggest(cmd, "format", "json", "csv")

	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return a.listFamilies()
		}
		trials, err := choice.draw(a.catalogue.families, args[0])
		if err != nil {
			return err
		}
		if only > len(trials) {
			return usagef("there is no instance %d: these flags make %d", only, len(trials))
		} else if only > 0 {
			trials = trials[only-1 : only]
		}
		return a.writeInstances(trials, output, kind)
	}
	return cmd
}

func (a *app) writeInstances(trials []experiment.Trial, output, kind string) error {
	files := outputs[*model.Instance]{paths: []string{output}, writers: instanceWriters()}
	toFile := files.writers[extension(output)] != nil
	if toFile && kind != "" && kind != extension(output) {
		return usagef("--format %s does not agree with %s", kind, output)
	}
	kind = cmp.Or(kind, "json")
	write := files.writers[kind]
	switch {
	case write == nil:
		return usagef("unknown format %q: choose from json, csv", kind)
	case slices.Contains([]string{"xlsx", "xls", "tsv", "txt"}, extension(output)):
		return usagef("cannot write %s: name a .json or .csv file, or a folder", output)
	case len(trials) > 1 && (output == "" || toFile):
		return usagef("these flags make %d instances: name a folder after -o, or pick one with --instance", len(trials))
	case output == "":
		return write(trials[0].Instance, a.stdout)
	case toFile:
		if err := files.check(); err != nil {
			return err
		}
		if err := format.WriteFile(output, func(w io.Writer) error { return files.writers[extension(output)](trials[0].Instance, w) }); err != nil {
			return err
		}
		return a.wrote(1, "instance", output)
	}
	if err := os.MkdirAll(output, 0o777); err != nil {
		return usageError{err}
	}
	for _, trial := range trials {
		path := filepath.Join(output, trial.Instance.Name+"."+kind)
		if err := format.WriteFile(path, func(w io.Writer) error { return write(trial.Instance, w) }); err != nil {
			return err
		}
	}
	return a.wrote(len(trials), "instance", output)
}

func (a *app) listFamilies() error {
	type entry struct {
		Name       string               `json:"name"`
		Doc        string               `json:"description"`
		Source     string               `json:"source"`
		Objectives []model.Objective    `json:"objectives"`
		Parameters map[string][]float64 `json:"parameters"`
		Replicates int                  `json:"replicates"`
	}
	var entries []entry
	for _, f := range a.catalogue.families.entries {
		e := entry{f.Name, f.Doc, f.Source, f.Objectives, map[string][]float64{}, max(1, f.Replicates)}
		for _, parameter := range f.Parameters {
			e.Parameters[parameter.Name] = parameter.Values
		}
		entries = append(entries, e)
	}
	return a.print(map[string][]entry{"families": entries}, func(screen *terminal.Screen) {
		for _, f := range a.catalogue.families.entries {
			screen.Say(terminal.Bold, "%s: %s", f.Name, f.Doc)
			screen.Say(terminal.Dim, "  %s. Objectives %s; %s in each cell.", cmp.Or(f.Source, "No source"), commaList(f.Objectives), terminal.Count(max(1, f.Replicates), "instance"))
			for _, parameter := range f.Parameters {
				screen.Say(terminal.Normal, "  %s=%s: %s", parameter.Name, commaList(parameter.Values), parameter.Doc)
			}
		}
	})
}

// commaList writes values as a flag takes them.
func commaList[T any](values []T) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",")
}
