//go:build system

package cli_test

import (
	"context"
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// An observation is what testdata/observe.js sees of a page, and of using it.
type observation struct {
	Scripts, Images, Charts, Rows, FilteredRows, NamedBars, OverlappingLabels, ClippedLabels int
	SmallestLabel                                                                            float64 // pixels
	ScrollsSideways, Ran                                                                     bool
	Lead, Warning, Tip                                                                       string
	Names, SortedLast, Headings, Delays                                                      []string
}

// observe has takt write a page about the jobs, and uses it in headless Chromium.
func observe(t *testing.T, jobs string, args ...string) (seen observation) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute) // only against a hang
	defer cancel()
	page := filepath.Join(t.TempDir(), "page.html")
	takt := exec.CommandContext(ctx, "takt", append(args, "-", "-o", page)...)
	takt.Stdin = strings.NewReader(jobs)
	if out, err := takt.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	written, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	if link := regexp.MustCompile(`<[^>]*\b(src|href)=|url\(|@import`).Find(written); link != nil {
		t.Errorf("the page is not self-contained: %s", link)
	}
	observer, err := os.ReadFile("testdata/observe.js")
	if err == nil {
		err = os.WriteFile(page, []byte(string(written)+"<script>"+string(observer)+"</script>"), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	flags := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--user-data-dir=" + t.TempDir(), "--window-size=1280,900", "--dump-dom",
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // or it does not start
	}
	dom, err := exec.CommandContext(ctx, "chromium", append(flags, "file://"+page)...).Output()
	report := regexp.MustCompile(`<pre id="seen">(.*?)</pre>`).FindSubmatch(dom)
	if err != nil || report == nil {
		t.Fatalf("Chromium made no report: %v", err)
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(string(report[1]))), &seen); err != nil {
		t.Fatal(err)
	}
	if seen.OverlappingLabels > 0 || seen.ClippedLabels > 0 || seen.SmallestLabel < 10 || seen.ScrollsSideways {
		t.Errorf("not legible: %d labels overlap, %d are cut off, the smallest has %.1f pixels; scrolls sideways: %v",
			seen.OverlappingLabels, seen.ClippedLabels, seen.SmallestLabel, seen.ScrollsSideways)
	}
	return seen
}

func TestPageOfFiveHundredJobs(t *testing.T) {
	seen := observe(t, manyJobs(500, 5), "solve", "--machines", "5", "--gap", "99%")
	if seen.Charts != 3 || seen.Rows != 500 || seen.FilteredRows != 10 {
		t.Errorf("%d charts and %d rows, of which %d are orders 1120 to 1129", seen.Charts, seen.Rows, seen.FilteredRows)
	}
	if !regexp.MustCompile(`^Order \d+\nMachine: 1\nRelease: \d+\nStart: \d+\nEnd: \d+\nDue: \d+`).MatchString(seen.Tip) {
		t.Errorf("the tip is %q", seen.Tip)
	}
}

func TestPageOfAShopOverFourWeeks(t *testing.T) {
	shop, err := exec.CommandContext(t.Context(), "takt", "generate", "linked-plant", "-n", "400", "-m", "4", "--set", "hours=8", "--instance", "1").Output()
	if err != nil {
		t.Fatal(err)
	}
	seen := observe(t, string(shop), "solve", "--method", "heuristic", "--time-limit", "2s")
	if got := strings.Join(seen.Headings, ", "); seen.Rows != 400 || !strings.HasPrefix(got, "By machine, Resources, By job, Jobs, Load") {
		t.Errorf("%d rows under the headings %s", seen.Rows, got)
	}
	if seen.NamedBars < 200 {
		t.Errorf("only %d of 400 bars have room for their names", seen.NamedBars)
	}
}

func TestPageWarnsBesideTheVerdictAndSortsDurations(t *testing.T) {
	// In this order the jobs are 50 minutes, 3 hours and 26 hours late.
	const jobs = "job,processing (min),due (min),weight,Max wait,Customer\nA,50,0,900,1,<img>\nB,130,0,90,2,\nC,1380,0,1,3,\n"
	seen := observe(t, jobs, "solve")
	if !strings.Contains(seen.Warning, "Max wait") || seen.Images > 0 || !strings.Contains(seen.Tip, "Customer: <img>") {
		t.Errorf("the warning is %q and the tip %q", seen.Warning, seen.Tip)
	}
	if got := strings.Join(seen.Delays, ", "); got != "50 min, 3 h, 1 d 2 h" {
		t.Errorf("the delays sort as %s", got)
	}
}

func TestPageShowsNamesAsText(t *testing.T) {
	names := []string{"<script>window.ran=true</script>", "</title></svg><img onerror=window.ran=true>", "{{.Title}} &amp; Söhne"}
	seen := observe(t, "job,processing,due,weight\n"+names[0]+",9,0,9\n"+names[1]+",9,0,5\n"+names[2]+",9,0,1\n", "solve")
	if seen.Ran || seen.Scripts != 2 || seen.Images > 0 || strings.Join(seen.Names, "|") != strings.Join(names, "|") || !strings.HasPrefix(seen.Tip, names[0]) {
		t.Errorf("names did not stay text: %+v", seen)
	}
	// The costs are 9·9, 5·18 and 1·27.
	if seen.Lead != "Proven best: weighted tardiness 198." || strings.Join(seen.SortedLast, " ") != "27 81 90" {
		t.Errorf("the lead is %q and the sorted costs are %v", seen.Lead, seen.SortedLast)
	}
}

func TestPageOfAFlowShop(t *testing.T) {
	seen := observe(t, "job,processing_a,transport,processing_b\nfirst,1,2,8\nsecond,7,3,2\n", "solve")
	if seen.Rows != 4 || seen.Tip != "first\nMachine: A\nStart: 0\nEnd: 1\nTransport: 2" {
		t.Errorf("%d rows, and the tip is %q", seen.Rows, seen.Tip)
	}
}

func TestPageOfBounds(t *testing.T) {
	seen := observe(t, manyJobs(8, 2), "bounds", "--machines", "2", "--time-limit", "1s")
	if seen.Charts != 2 || seen.Rows < 15 {
		t.Errorf("%d charts and %d bounds", seen.Charts, seen.Rows)
	}
}
