package cli

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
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

// An inputChoice is a campaign's instances, as flags name them.
type inputChoice struct {
	families, references []string
	every                int
	divideDue            bool
	options              *format.Options
}

func (a *app) addInputFlags(cmd *cobra.Command) *inputChoice {
	c := &inputChoice{every: 1}
	flags := newFlagGroup("Instance")
	flags.StringArrayVar(&c.families, "family", nil, "a random `FAMILY` with the flags of takt generate; may be repeated")
	flags.Var(parsed(&c.every, "", parseCount), "every", "take one instance in this `NUMBER` from each family and each file that holds several, starting at --instance")
	flags.BoolVar(&c.divideDue, "divide-due", false, "divide each file's due dates by the number of machines, rounding down")
	flags.StringArrayVar(&c.references, "reference", nil, "a `FILE` of known values to check against; may be repeated")
	flags.addTo(cmd)
	suggest(cmd, "family", a.catalogue.families.names()...)
	c.options = addProblemFlags(cmd)
	return c
}

// numbers lists the instances to take out of so many, counting from 1.
func (c *inputChoice) numbers(count int) (numbers []int) {
	if c.options.Instance > 0 && c.every == 1 {
		count = min(count, c.options.Instance)
	}
	for k := max(1, c.options.Instance); k <= count; k += min(c.every, count) {
		numbers = append(numbers, k)
	}
	return numbers
}

// trials reads and draws every instance before any run, so that bad input shows at once.
func (a *app) trials(cmd *cobra.Command, c *inputChoice, args []string, output string) (trials []experiment.Trial, err error) {
	paths, err := instanceFiles(args, append([]string{output}, c.references...))
	if err != nil {
		return nil, err
	}
	if err := checkOutput(output, slices.Concat(paths, c.references)...); err != nil {
		return nil, err
	}
	namesakes := map[string]int{}
	for _, path := range paths {
		namesakes[filepath.Base(path)]++
	}
	for _, path := range paths {
		name := filepath.Base(path)
		if namesakes[name] > 1 {
			name = filepath.ToSlash(path)
		}
		read, err := a.fileTrials(cmd.Context(), c, path, name)
		if err != nil {
			return nil, err
		}
		trials = append(trials, read...)
	}
	for _, text := range c.families {
		drawn, err := c.familyTrials(a.catalogue.families, text)
		if err != nil {
			return nil, err
		}
		trials = append(trials, drawn...)
	}
	if len(trials) == 0 {
		return nil, usagef("there are no instances: name files, folders or a --family")
	}
	for _, trial := range trials {
		if inst := trial.Instance; inst.Objective == model.Custom || len(inst.Constraints) > 0 {
			return nil, usagef("%s: a campaign cannot send functions to its runs: leave out custom costs, and add side constraints by Extras.Constraints", inst.Name)
		}
		if err := a.catalogue.constrain(trial.Instance, trial.Units.LengthValue(1)); err != nil {
			return nil, fmt.Errorf("%s: %w", trial.Instance.Name, err)
		}
	}
	for _, path := range c.references {
		count, err := experiment.AttachReferences(path, trials)
		if err != nil {
			return nil, usageError{err}
		}
		if a.showsProgress() {
			a.aside.Line(terminal.Plain(fmt.Sprintf("%s has values for %d of %s.", path, count, terminal.Count(len(trials), "instance"))))
		}
	}
	return trials, nil
}

// instanceFiles replaces each folder by the tables below it, except some.
func instanceFiles(args, except []string) (paths []string, err error) {
	extensions := []string{"csv", "tsv", "txt", "dat", "json", "xlsx"}
	for _, arg := range args {
		if info, err := os.Stat(arg); err != nil || !info.IsDir() {
			paths = append(paths, filepath.Clean(arg)) // the reader explains what is wrong
			continue
		}
		before := len(paths)
		err := fs.WalkDir(os.DirFS(arg), ".", func(path string, entry fs.DirEntry, err error) error {
			hidden := err == nil && path != "." && strings.HasPrefix(entry.Name(), ".")
			if hidden && entry.IsDir() {
				return fs.SkipDir
			}
			if err != nil || hidden || entry.IsDir() || !slices.Contains(extensions, extension(path)) {
				return err
			}
			path = filepath.Join(arg, path)
			info, err := os.Stat(path)
			if err == nil && !slices.ContainsFunc(except, func(other string) bool { return isFile(other, info) }) {
				paths = append(paths, path)
			}
			return err
		})
		if err != nil {
			return nil, usageError{err}
		}
		if len(paths) == before {
			return nil, usagef("the folder %s has no file that ends in .%s", arg, strings.Join(extensions, ", ."))
		}
	}
	return paths, nil
}

func (a *app) fileTrials(ctx context.Context, c *inputChoice, path, name string) (trials []experiment.Trial, err error) {
	options := *c.options
	options.Instance = max(1, options.Instance)
	problem, err := a.readFile(ctx, path, &options)
	if err != nil {
		return nil, err
	}
	for i, number := range c.numbers(problem.Count) {
		if options.Instance = number; i > 0 {
			if problem, err = format.ReadFile(ctx, path, options); err != nil {
				return nil, err
			}
		}
		inst, labels := problem.Instance, map[string]string{}
		for _, drawnAs := range []string{name, inst.Name} {
			maps.Copy(labels, experiment.DrawnLabels(drawnAs, a.catalogue.families.entries))
		}
		delete(labels, "set") // stored results are known by it, and report adds it
		if inst.Name = name; problem.Count > 1 {
			labels["set"], labels["number"] = strings.TrimSuffix(name, filepath.Ext(name)), strconv.Itoa(number)
			inst.Name += "#" + labels["number"]
			if inst.MachineCount() > 1 {
				inst.Name += " m=" + strconv.Itoa(inst.MachineCount())
			}
		}
		if options.DueFactor != "" {
			labels["h"] = options.DueFactor
			inst.Name += " h=" + options.DueFactor
		}
		if machines := int64(inst.MachineCount()); c.divideDue {
			for j := range inst.Jobs {
				due := inst.Jobs[j].Due
				inst.Jobs[j].Due = (due - (due%machines+machines)%machines) / machines
			}
		}
		trials = append(trials, experiment.Trial{Instance: inst, Labels: labels, Units: problem.Units})
	}
	return trials, nil
}

// familyTrials draws a family, for which --machines and --objective are defaults.
func (c *inputChoice) familyTrials(families registry[generate.Family], text string) (trials []experiment.Trial, err error) {
	if c.options.Available != "" || c.options.NoIdle {
		return nil, usagef("--available and --no-idle are for files, not for --family")
	}
	flags := pflag.NewFlagSet("family", pflag.ContinueOnError)
	choice := addFamilyFlags(flags)
	name, err := setFlags(text, flags, "set")
	if err != nil {
		return nil, err
	}
	choice.settings.Objective = cmp.Or(choice.settings.Objective, c.options.Objective)
	if choice.machines == nil {
		choice.machines = []int{c.options.Machines}
	}
	drawn, err := choice.draw(families, name)
	for _, number := range c.numbers(len(drawn)) {
		trials = append(trials, drawn[number-1])
	}
	return trials, err
}
