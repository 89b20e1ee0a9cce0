package cli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model/format"
)

// writers maps a file's extension, without its dot, to what writes a result in that format.
type writers[R any] map[string]func(R, io.Writer) error

func (w writers[R]) list() string {
	return "." + strings.Join(slices.Sorted(maps.Keys(w)), ", .")
}

// outputs are the files that -o names.
type outputs[R any] struct {
	paths   []string
	writers writers[R]
}

func addOutputFlag[R any](cmd *cobra.Command, writers writers[R]) *outputs[R] {
	o := &outputs[R]{writers: writers}
	cmd.Flags().StringArrayVarP(&o.paths, "output", "o", nil, "write a `FILE`: "+writers.list()+"; may be repeated")
	return o
}

func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// check refuses, before any work, a file that could not or should not be written.
func (o *outputs[R]) check(inputs ...string) error {
	for _, path := range o.paths {
		if o.writers[extension(path)] == nil {
			return usagef("cannot tell the format of %s: end its name in one of %s", path, o.writers.list())
		}
		if err := checkOutput(path, inputs...); err != nil {
			return err
		}
	}
	return nil
}

// checkOutput refuses a path that has no folder, or is one of the inputs under any name.
func checkOutput(path string, inputs ...string) error { return checkOutputOf("-o", path, inputs...) }

func checkOutputOf(flag, path string, inputs ...string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return usagef("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	if existing, err := os.Stat(path); err == nil {
		if existing.IsDir() {
			return usagef("cannot write %s: it is a folder", path)
		}
		if slices.ContainsFunc(inputs, func(input string) bool { return isFile(input, existing) }) {
			return usagef("will not overwrite the input %s: choose another name after %s", path, flag)
		}
	}
	return nil
}

// samePath reports whether two files, which need not exist yet, have one name in one folder.
func samePath(a, b string) bool {
	folder, err := os.Stat(filepath.Dir(a))
	return err == nil && filepath.Base(a) == filepath.Base(b) && isFile(filepath.Dir(b), folder)
}

func isFile(input string, file os.FileInfo) bool {
	info, err := os.Stat(input)
	if input == standardInput {
		info, err = os.Stdin.Stat()
	}
	return err == nil && os.SameFile(info, file)
}

// write writes every file that it can, so that one failure does not lose a long
// run's result. What it says of them shows when the command ends.
func (o *outputs[R]) write(a *app, result R) (failure error) {
	for _, path := range o.paths {
		err := format.WriteFile(path, func(w io.Writer) error { return o.writers[extension(path)](result, w) })
		if err == nil && !a.quiet {
			a.aside.Line(terminal.Plain("Wrote " + path))
		}
		failure = errors.Join(failure, err)
	}
	return failure
}

// wrote ends a command whose whole result is in a file or folder by saying how many things that holds.
func (a *app) wrote(count int, thing, path string) error {
	if !a.quiet {
		a.aside.Line(terminal.Plain(fmt.Sprintf("Wrote %s to %s", terminal.Count(count, thing), path)))
	}
	if !a.json {
		return nil
	}
	return writeJSON(a.stdout, map[string]int{thing + "s": count})
}
