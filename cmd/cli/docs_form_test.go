package cli_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The manual stays short enough to be read. Words are counted as by wc -w.
const (
	maxGuideWords  = 6_000
	maxManualWords = 28_000
)

func TestTheManualIsShort(t *testing.T) {
	var guide, all int
	for _, path := range manualPaths(t) {
		words := len(strings.Fields(readText(t, path)))
		all += words
		if filepath.Base(filepath.Dir(path)) == "guide" {
			guide += words
		}
	}
	if guide == 0 || guide > maxGuideWords {
		t.Errorf("the guide has %d words, and may have %d", guide, maxGuideWords)
	}
	if all > maxManualWords {
		t.Errorf("the manual has %d words, and may have %d", all, maxManualWords)
	}
}

var (
	fenced      = regexp.MustCompile("(?ms)^ *```.*?^ *```$")
	link        = regexp.MustCompile(`\]\(([^)\s:]+)\)`) // without a scheme
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func prose(t *testing.T, path string) string {
	t.Helper()
	return fenced.ReplaceAllString(readText(t, path), "")
}

// anchors returns those that GitHub gives the headings of a page.
func anchors(t *testing.T, path string) (all []string) {
	t.Helper()
	for _, match := range heading.FindAllStringSubmatch(prose(t, path), -1) {
		all = append(all, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return all
}

func TestTheManualsLinksResolve(t *testing.T) {
	readme, listed := filepath.FromSlash("../../README.md"), map[string]bool{}
	for _, path := range manualPaths(t) {
		for _, match := range link.FindAllStringSubmatch(prose(t, path), -1) {
			file, anchor, _ := strings.Cut(match[1], "#")
			target := path
			if file != "" {
				target = filepath.Join(filepath.Dir(path), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s: %v", path, match[1], err)
			} else if anchor != "" && !slices.Contains(anchors(t, target), anchor) {
				t.Errorf("%s links to %s, but that page has no such heading", path, match[1])
			}
			listed[target] = listed[target] || path == readme
		}
	}
	for _, path := range manualPaths(t) {
		if path != readme && !listed[path] {
			t.Errorf("the README does not link to %s", path)
		}
	}
}

// The guide's program is ExampleSolve_shop, whose output go test checks.
func TestTheManualsProgramIsAnExample(t *testing.T) {
	example := strings.NewReplacer("package bnb_test", "package main", "func ExampleSolve_shop", "func main").
		Replace(readText(t, "../../bnb/shop_example_test.go"))
	program, output, _ := strings.Cut(example, "\t// Output:\n")
	output = strings.ReplaceAll(strings.TrimSuffix(output, "}\n"), "\t// ", "")
	if want := "```go\n" + program + "}\n```\n\n```text\n" + output + "```"; !strings.Contains(manual(t)["guide/embed.md"], want) {
		t.Errorf("guide/embed.md lacks\n%s", want)
	}
}
