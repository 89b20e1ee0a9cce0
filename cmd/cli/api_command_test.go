package cli

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/takt-solver/takt/model/generate"
)

// commandAPI describes the commands, their flags and the names that the flags take.
func commandAPI(t *testing.T) (lines []string) {
	c, err := newCatalogue(Extras{})
	if err != nil {
		t.Fatal(err)
	}
	for kind, names := range map[string][]string{
		"method": c.methods.names(), "formulation": c.formulations.names(), "bound": c.bounds.names(),
		"rule": c.rules.names(), "optimiser": c.optimisers.names(),
	} {
		for _, name := range names {
			lines = append(lines, "name of "+kind+": "+name)
		}
	}
	for _, family := range generate.Families() {
		lines = append(lines, "name of family: "+family.Name)
	}
	root := (&app{catalogue: c}).rootCommand()
	root.InitDefaultCompletionCmd()
	return append(lines, describeCommand(root)...)
}

func describeCommand(cmd *cobra.Command) []string {
	if cmd.Hidden {
		return nil
	}
	command := "command " + cmd.CommandPath()
	lines := []string{command}
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Hidden {
			return
		}
		value := ""
		if flag.NoOptDefVal == "" {
			value = " VALUE"
		}
		lines = append(lines, command+" --"+flag.Name+value)
		if flag.Shorthand != "" {
			lines = append(lines, command+" -"+flag.Shorthand+" for --"+flag.Name)
		}
	})
	for _, child := range cmd.Commands() {
		lines = append(lines, describeCommand(child)...)
	}
	return lines
}

// jsonFiles and jsonRuns between them bring out every field, the optional ones too.
var (
	jsonFiles = map[string]string{
		"jobs.csv":    "job,processing (h),due,weight,colour\nA,3.5,4,2,red\nB,2,3,1,red\nC,4,6,3,red\n",
		"clash.csv":   "job,processing,deadline\nA,2,2\nB,2,2\n",
		"costly.csv":  "job,processing,weight\nA,1,100000000003\nB,2,100000000001\n",
		"overlap.csv": "job,machine,start\nA,1,0\nB,1,1\nC,1,9\n",
		"first.csv":   "job,start\nJ1,0\n",
		"shop.json": `{"format": "takt-instance", "version": 2, "objective": "wT", "machines": [{"machine": "X"}, {"machine": "Y"}],
			"resources": [{"resource": "crew", "capacity": 1}], "jobs": [
			{"job": "A", "processing": 2, "due": 3, "weight": 1, "family": "red", "setup": 1, "needs": {"crew": 1}, "attributes": {"Customer": "Mill"}},
			{"job": "B", "processing": 2, "due": 9, "weight": 1, "needs": {"crew": 1}}]}`,
		"shop.csv":     "job,machine,start\nA,1,1\nB,2,2\n",
		"dear.csv":     "job,start\nB,0\nA,2\nC,9\n",
		"unknown.json": `{"colour": "red", "jobs": [{"processing": 1}]}`,
	}
	jsonRuns = []string{
		"solve jobs.csv --method tree --bound no-release", "solve clash.csv", "solve unknown.json", "solve costly.csv --method mip",
		"bounds jobs.csv --only ti-lp,shop-a", "bounds clash.csv --only ti-lp", "bounds unknown.json --only flow",
		"check jobs.csv overlap.csv", "check unknown.json first.csv",
		"solve shop.json --start shop.csv --rush B", "check shop.json shop.csv", "solve jobs.csv --start dear.csv --freeze 1 --tolerance 99",
		"export jobs.csv -o model.lp", "list", "generate", "highs", "version",
		"solve jobs.csv --certificate proof.cert", "verify jobs.csv proof.cert",
		"solve unknown.json --certificate other.cert", "verify unknown.json other.cert", "template shop.xlsx",
		"bench jobs.csv --methods auto -o results.jsonl", "report results.jsonl",
	}
	// The keys of these objects are data.
	jsonMaps = []string{"pruned", "parameters", "rows", "attributes"}
)

// jsonAPI describes what the commands print under --json, and the fields of
// bench's results and of its protocol for other solvers.
func jsonAPI(t *testing.T) (lines []string) {
	folder := t.TempDir()
	for name, text := range jsonFiles {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, run := range jsonRuns {
		arguments := strings.Fields(run + " --json")
		cmd := exec.CommandContext(t.Context(), "takt", arguments...)
		cmd.Dir = folder
		out, exit := cmd.Output() // an infeasible instance prints JSON too
		var record any
		if err := json.Unmarshal(out, &record); err != nil {
			t.Fatalf("takt %s: %v, %v", run, exit, err)
		}
		lines = append(lines, fields("json "+arguments[0]+": ", record)...)
	}
	const tag, featureKey = `json:"(\w+)`, `model\.\w+: "(\w+)"`
	for _, kind := range []struct{ name, pattern, files string }{
		{"json results file", tag, "record.go plan.go reference.go certificate.go"},
		{"json peer protocol", tag, "protocol.go"},
		{"name of feature", featureKey, "features.go"},
	} {
		for file := range strings.FieldsSeq(kind.files) {
			source, err := os.ReadFile(filepath.Join("../internal/experiment", file))
			if err != nil {
				t.Fatal(err)
			}
			for _, match := range regexp.MustCompile(kind.pattern).FindAllStringSubmatch(string(source), -1) {
				lines = append(lines, kind.name+": "+match[1])
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(lines)))
}

// fields returns the path of each field in a JSON value.
func fields(path string, value any) (paths []string) {
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			if paths = append(paths, path+"."+key); !slices.Contains(jsonMaps, key) {
				paths = append(paths, fields(path+"."+key, member)...)
			}
		}
	case []any:
		for _, element := range value {
			paths = append(paths, fields(path+"[]", element)...)
		}
	}
	return paths
}
