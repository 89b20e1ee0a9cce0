package format_test

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// sampleShops are the folders of testdata, with the flags that they need and their features.
var sampleShops = map[string]struct {
	options  options
	features model.Features
}{
	"paint-line": {options{}, model.UnlikeMachines | model.Setups},
	"press-shop": {options{}, model.UnlikeMachines | model.Setups | model.Calendars | model.Resources},
	"theatre": {options{Resources: []string{"Surgeon"}, NoPause: true},
		model.UnlikeMachines | model.Setups | model.Calendars | model.Resources | model.PinnedStarts},
	"gpu-queue": {options{Resources: []string{"gpus=8"}, Machines: 4}, model.Precedence | model.Resources},
}

// sampleTables returns the text of each table of a shop, by its name.
func sampleTables(t *testing.T, shop string) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("..", "..", "testdata", shop, "*.csv"))
	must(t, err)
	tables := map[string]string{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		must(t, err)
		tables[strings.TrimSuffix(filepath.Base(path), ".csv")] = string(data)
	}
	return tables
}

// readSample reads a shop whose tables are saved again, as files or as the sheets of a workbook.
func readSample(t *testing.T, shop string, save func(string) string, asWorkbook bool) *format.Problem {
	t.Helper()
	tables := sampleTables(t, shop)
	f := form{text: save(tables["jobs"]), options: sampleShops[shop].options}
	var all []string
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		if all = append(all, name, save(tables[name])); name != "jobs" && !asWorkbook {
			f.with = append(f.with, name+".csv", save(tables[name]))
		}
	}
	if asWorkbook {
		f.text = sheets(t, all...)
	}
	return read(t, f.text, f.withFiles(t))
}

func unchanged(text string) string { return text }

func TestSampleShopsAreReadWhole(t *testing.T) {
	for name, shop := range sampleShops {
		t.Run(name, func(t *testing.T) {
			p := readSample(t, name, unchanged, false)
			if features := p.Instance.Features(); features != shop.features || p.Warnings != nil {
				t.Errorf("read %v with the warnings %q, want %v", features, p.Warnings, shop.features)
			}
		})
	}
}

func TestSampleShopsSavedAgain(t *testing.T) {
	isoDate, comma := regexp.MustCompile(`2026-03-(\d\d)T?`), regexp.MustCompile(`"[^"]*"|,`)
	separated := func(by string) func(string) string {
		return func(text string) string {
			return comma.ReplaceAllStringFunc(strings.ReplaceAll(text, ";", "|"), func(match string) string { return cmp.Or(strings.TrimPrefix(match, ","), by) })
		}
	}
	dated := func(form string) func(string) string {
		return func(text string) string {
			return strings.ReplaceAll(isoDate.ReplaceAllString(text, form+" "), "  ", " ")
		}
	}
	ways := map[string]func(string) string{
		"as they are": unchanged, "upper case": strings.ToUpper, "lower case": strings.ToLower,
		"day first": dated("$1.03.2026"), "month first": dated("3/$1/26"), "month by name": dated("$1-Mar-2026"),
		"empty rows": func(text string) string { return strings.ReplaceAll(text, "\n", "\n\n") },
		"a title":    func(text string) string { return "Example Works\nWeek 12,exported on Friday\n\n" + text },
		"from B2":    func(text string) string { return "\n," + strings.ReplaceAll(text, "\n", "\n,") },
	}
	onlyText := map[string]func(string) string{"semicolons": separated(";"), "tabs": separated("\t")}
	for name := range sampleShops {
		original := readSample(t, name, unchanged, false)
		check := func(way string, save func(string) string, asWorkbook bool) {
			t.Run(name+"/"+way, func(t *testing.T) {
				p := readSample(t, name, save, asWorkbook)
				if got, want := describe(p)+describeShop(p), describe(original)+describeShop(original); !strings.EqualFold(got, want) || p.Unused != nil {
					t.Errorf("got  %s\nwant %s\nunused: %q", got, want, p.Unused)
				}
			})
		}
		for way, save := range ways {
			if !testing.Short() || way == "a title" {
				check(way, save, false)
				check(way+" in a workbook", save, true)
			}
		}
		for way, save := range onlyText {
			check(way, save, false)
		}
	}
}
