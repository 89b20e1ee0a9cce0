package format_test

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

func TestLimits(t *testing.T) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 40})
	must(t, errors.Join(err, archive.Close()))
	checkForms(t, map[string]form{
		"unpacked size": {text: packed.String(), want: "!unpacks to more than the limit of 256 MB"},
		"jobs":          {text: "p\n" + strings.Repeat("1\n", model.MaxJobs+1), want: "!limit of 1000000 jobs"},
	})

	path := filepath.Join(t.TempDir(), "jobs.csv")
	if _, err = format.ReadFile(t.Context(), path, options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	must(t, errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, format.MaxFileSize+1)))
	_, err = format.ReadFile(t.Context(), path, options{})
	wantError(t, err, "larger than the limit of 128 MB")
}

func TestReadHonoursItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := format.Read(ctx, strings.NewReader(clean), "jobs.csv", options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkRead shows linear growth as a steady time per job.
func BenchmarkRead(b *testing.B) {
	for _, kind := range []string{"csv", "dates", "json", "xlsx"} {
		for _, n := range []int{100, 10_000, 100_000, 400_000} {
			b.Run(fmt.Sprintf("%s/%d", kind, n), func(b *testing.B) {
				text := largeFile(b, kind, n)
				for b.Loop() {
					if p := read(b, text, options{}); len(p.Instance.Jobs) != n {
						b.Fatalf("read %d jobs", len(p.Instance.Jobs))
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/job")
			})
		}
	}
}

// BenchmarkReadShop reads workbooks: a routing of 100,000 steps in one chain, and a matrix of 1,000 families.
func BenchmarkReadShop(b *testing.B) {
	const steps, families = 100_000, 1000
	stream := func(sheet string, rows int, row func(i int) []any) func(*excelize.File) error {
		return func(book *excelize.File) error {
			_, err := book.NewSheet(sheet)
			must(b, err)
			writer, err := book.NewStreamWriter(sheet)
			must(b, err)
			for i := range rows + 1 {
				must(b, writer.SetRow(fmt.Sprint("A", i+1), row(i)))
			}
			return writer.Flush()
		}
	}
	job := func(i int) []any {
		if i == 0 {
			return []any{"Order", "Step", "Hours", "Due", "Priority", "Work center", "Family", "Depends on", "Customer"}
		}
		order := (i - 1) / 4
		row := []any{fmt.Sprint("O-", order), 10 * i, 1 + i%7, 9 * order, "High", fmt.Sprint("Line ", i%10), fmt.Sprint("F", 1+i%families), nil, "Bakery"}
		if order > 0 && i%4 == 1 {
			row[7] = fmt.Sprint("O-", order-1)
		}
		return row
	}
	setups := func(i int) []any {
		row := []any{fmt.Sprint("F", i)}
		for k := 1; k <= families; k++ {
			if row = append(row, (i+k)%9); i == 0 {
				row[0], row[k] = nil, fmt.Sprint("F", k)
			}
		}
		return row
	}
	for name, edits := range map[string][]func(*excelize.File) error{
		"steps": {stream("Jobs", steps, job)}, "matrix": {stream("Jobs", families, job), stream("Setups", families, setups)},
	} {
		b.Run(name, func(b *testing.B) {
			text := workbook(b, nil, edits...)
			for b.Loop() {
				if p := read(b, text, options{}); p.Unused != nil || !p.Instance.Features().Has(model.Precedence) {
					b.Fatalf("read %v, and not %q", p.Instance.Features(), p.Unused)
				}
			}
		})
	}
}

func largeFile(b *testing.B, kind string, n int) string {
	inst := &model.Instance{Objective: model.WeightedTardiness}
	for j := range int64(n) {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 1 + j%97, Release: 7 * j, Due: 9*j + 50, Weight: 1 + j%9})
	}
	var file strings.Builder
	switch kind {
	case "csv":
		must(b, format.WriteInstanceCSV(&file, inst))
	case "json":
		must(b, format.WriteInstanceJSON(&file, inst))
	case "dates":
		date := func(minutes int64) string { return time.Unix(1.8e9+60*minutes, 0).UTC().Format("02/01/2006 15:04") }
		file.WriteString("Order;Duration (h);Release;Due date;Weight\n")
		for j, job := range inst.Jobs {
			fmt.Fprintf(&file, "O-%d;%d,5;%s;%s;%d\n", j, job.Processing, date(job.Release), date(job.Due), job.Weight)
		}
	case "xlsx":
		return workbook(b, nil, func(book *excelize.File) error {
			stream, err := book.NewStreamWriter("Sheet1")
			must(b, err)
			must(b, stream.SetRow("A1", []any{"job", "processing", "release", "due", "weight"}))
			for j, job := range inst.Jobs {
				must(b, stream.SetRow(fmt.Sprint("A", j+2), []any{inst.JobName(j), job.Processing, job.Release, job.Due, job.Weight}))
			}
			return stream.Flush()
		})
	}
	return file.String()
}
