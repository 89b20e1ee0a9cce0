package format_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbook returns the bytes of a workbook that has the rows from B2 of its
// first sheet, and then the edits.
func workbook(t testing.TB, rows [][]any, edits ...func(*excelize.File) error) string {
	t.Helper()
	book := excelize.NewFile()
	for i, row := range rows {
		must(t, book.SetSheetRow("Sheet1", fmt.Sprint("B", i+2), &row))
	}
	for _, edit := range edits {
		must(t, edit(book))
	}
	data, err := book.WriteToBuffer()
	must(t, err)
	return data.String()
}

func formatted(cell, code string) func(*excelize.File) error {
	return func(book *excelize.File) error {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		if err != nil {
			return err
		}
		return book.SetCellStyle("Sheet1", cell, cell, style)
	}
}

func secondSheet(rows ...[]any) func(*excelize.File) error {
	return func(book *excelize.File) error {
		_, err := book.NewSheet("Week 2")
		for i := 0; i < len(rows) && err == nil; i++ {
			err = book.SetSheetRow("Week 2", fmt.Sprint("A", i+1), &rows[i])
		}
		return err
	}
}

// withSheet returns a workbook that holds nothing but the given rows of XML.
func withSheet(t testing.TB, rows string) string { return withBook(t, "", rows) }

// withBook adds settings of the whole workbook.
func withBook(t testing.TB, settings, rows string) string {
	t.Helper()
	return zipped(t, map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="S" r:id="r"/></sheets>` + settings + "</workbook>",
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="r" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>`,
		"xl/s.xml":                   "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
	})
}

func zipped(t testing.TB, parts map[string]string) string {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range parts {
		part, err := archive.Create(name)
		must(t, err)
		_, err = part.Write([]byte(content))
		must(t, err)
	}
	must(t, archive.Close())
	return data.String()
}

const inlineHeader = `<row><c t="inlineStr"><is><r><t>Dura</t></r><r><t>tion</t></r><rPh><t>x</t></rPh></is></c></row>`

func TestWorkbooks(t *testing.T) {
	jobs := [][]any{{"job", "p", "d", "w"}, {"A", 3, 5, 2}, {"B", 4, 9, 1}}
	other := secondSheet([]any{"p"}, []any{8})
	dates := func(release, due any) [][]any { return [][]any{{"job", "p (h)", "r", "d"}, {"A", 2, release, due}} }
	yes := true
	checkForms(t, map[string]form{
		"whatever its name":      {text: workbook(t, jobs), want: twoJobs},
		"transposed":             {text: workbook(t, [][]any{{"job", "A", "B"}, {"p", 3, 4}, {"d", 5, 9}, {"w", 2, 1}}), want: twoJobs},
		"after notes":            {text: workbook(t, [][]any{{"Read me"}}, secondSheet(jobs...)), want: twoJobs, says: `"Week 2"`},
		"two tables":             {text: workbook(t, jobs, other), want: `!"Sheet1", "Week 2": choose one with --sheet`},
		"sheet by name":          {text: workbook(t, jobs, other), options: options{Sheet: "week 2"}, want: "wC: J1 p8"},
		"sheet by number":        {text: workbook(t, jobs, other), options: options{Sheet: "1"}, want: twoJobs},
		"no such sheet":          {text: workbook(t, jobs), options: options{Sheet: "May"}, want: `!no sheet "May"`},
		"hidden sheet":           {text: workbook(t, jobs, other, func(b *excelize.File) error { return b.SetSheetVisible("Week 2", false) }), want: twoJobs},
		"hidden row":             {text: workbook(t, jobs, func(b *excelize.File) error { return b.SetRowVisible("Sheet1", 3, false) }), want: twoJobs, says: "Hidden"},
		"fault":                  {text: workbook(t, [][]any{{"p"}, {true}}), want: `!jobs.csv, sheet "Sheet1", row 3, column 2 ("p"): "TRUE" is not a number`},
		"shown rounded":          {text: workbook(t, [][]any{{"p"}, {1.125}}, formatted("B3", `0.0 "days"`)), want: "wC: J1 p1.125"},
		"units in formats":       {text: workbook(t, [][]any{{"p", "d"}, {90, 2.5}}, formatted("B3", `0 "min"`), formatted("C3", `#,##0.0\ \h`)), want: "wT: J1 p90 d150"},
		"minutes typed as hours": {text: workbook(t, [][]any{{"p (mm:ss)"}, {0.0625}}, formatted("B3", "h:mm")), want: "wC: J1 p90", says: "a typed mm:ss"},
		"padded names":           {text: workbook(t, [][]any{{"job", "p"}, {7, 3}}, formatted("B3", "0000"), formatted("C3", "00")), want: "wC: 0007 p3"},
		"dates half converted": {text: workbook(t, append(dates(46085, 46115), []any{"B", 1, "04/03/2026", "16/03/2026"}), formatted("D3", "d/m/yy"), formatted("E3", "d/m/yy")),
			want: "wT: A p2 d2026-04-04 00:00; B p1 d2026-03-17 00:00", says: "swapped"},
		"never calculated":   {text: withBook(t, `<calcPr fullCalcOnLoad="1"/>`, inlineHeader+`<row><c><f>1.1*2</f><v>0</v></c></row>`), want: "!no stored value"},
		"calculated to zero": {text: withSheet(t, inlineHeader+`<row><c><f>1-1</f><v>0</v></c></row>`), want: "wC: J1 p0"},
		"stored noise":       {text: withSheet(t, inlineHeader+`<row><c><f>1.1*2</f><v>2.2000000000000002</v></c></row>`), want: "wC: J1 p2.2"},
		"no stored value":    {text: withSheet(t, inlineHeader+`<row><c><f>1.1*2</f><v/></c></row>`), want: "!no stored value"},
		"far corner":         {text: withSheet(t, inlineHeader+`<row><c><v>3</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`), want: "wC: J1 p3"},
		"rows out of order":  {text: withSheet(t, `<row r="2"/><row r="1"/>`), want: "!damaged"},
		"cut short":          {text: workbook(t, jobs)[:500], want: "!damaged"},
		"date and time":      {text: workbook(t, dates(time.Date(2026, 3, 16, 8, 0, 0, 0, time.UTC), 46097.604166666664), formatted("E3", "d/m/yy h:mm AM/PM")), want: dueAt1430, says: "from 2026-03-16 08:00"},
		"date alone":         {text: workbook(t, dates(46097, 46097), formatted("D3", "mm-dd-yy"), formatted("E3", `[$-409]d\ mmm\ yyyy;@`)), want: dueNextDawn},
		"dates from 1904": {text: workbook(t, dates(44635, 44635), formatted("D3", "yyyy-mm-dd"), formatted("E3", "yyyy-mm-dd"),
			func(b *excelize.File) error {
				return b.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &yes})
			}), want: dueNextDawn},
		"length as a time": {text: workbook(t, [][]any{{"p (min)"}, {1.0625}}, formatted("B3", "[h]:mm")), want: "wC: J1 p1530"},
		"merged deadline": {text: workbook(t, [][]any{{"p", "deadline"}, {3, 9}, {4}, {1}}, func(b *excelize.File) error { return b.MergeCell("Sheet1", "C3", "C4") }),
			want: "wC: J1 p3 D9; J2 p4 D9; J3 p1"},
		"a value under a merged cell": {text: withSheet(t, inlineHeader+`<row><c><v>3</v></c></row><row><c><v>9</v></c></row><mergeCell ref="A2:A3"/>`), want: "wC: J1 p3; J2 p3"},
		"tenths of a second":          {text: workbook(t, [][]any{{"p (s)"}, {1.4 / 86400}}, formatted("B3", "mm:ss.0")), want: "wC: J1 p1.4"},
		"days and hours":              {text: workbook(t, [][]any{{"p (h)"}, {1.25}}, formatted("B3", "d:hh:mm")), want: "wC: J1 p30"},
		"a Strict duration":           {text: withSheet(t, inlineHeader+`<row><c t="d"><v>P1DT3H30M0.000S</v></c></row>`), want: "wC: J1 p27.5"},
		"Strict dates": {text: withSheet(t, `<row><c t="str"><v>Hours</v></c><c t="str"><v>r</v></c><c t="str"><v>d</v></c></row>`+
			`<row><c><v>1</v></c><c t="d"><v>2026-03-16T08:00:00.000</v></c><c t="d"><v>2026-03-16</v></c></row>`), want: "wT: J1 p1 d2026-03-17 00:00"},
		"another main part": {text: zipped(t, map[string]string{
			"_rels/.rels":              `<Relationships><Relationship Type="x/officeDocument" Target="book/main.xml"/></Relationships>`,
			"book/main.xml":            `<workbook><sheets><sheet name="S" r:id="r"/></sheets></workbook>`,
			"book/_rels/main.xml.rels": `<Relationships><Relationship Id="r" Type="x/worksheet" Target="s.xml"/></Relationships>`,
			"book/s.xml":               "<worksheet>" + inlineHeader + "<row><c><v>3</v></c></row></worksheet>",
		}), want: "wC: J1 p3"},
		"total as a formula": {text: workbook(t, append(jobs, []any{"Total"}), func(b *excelize.File) error { return b.SetCellFormula("Sheet1", "C5", "SUM(C3:C4)") }), want: twoJobs},
		"long name":          {text: workbook(t, [][]any{{"job", "p"}, {strings.Repeat("x", 1001), 1}}), want: "!longer than the limit"},
	})
}
