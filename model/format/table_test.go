package format_test

import (
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/takt-solver/takt/model"
)

const (
	clean    = "job,processing,due,weight\nA,3,5,2\nB,4,9,1\n"
	twoJobs  = "wT: A p3 d5 w2; B p4 d9"
	accented = "job,p\nCafé €,3\n"
)

func inUTF16(text string, bigEndian bool) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if bigEndian {
			unit = unit>>8 | unit<<8
		}
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

func cleanWith(old, replacement string) string { return strings.ReplaceAll(clean, old, replacement) }

var textForms = map[string]form{
	"clean":                 {text: clean, want: twoJobs, says: "wT because there are due dates"},
	"semicolons":            {text: cleanWith(",", ";"), want: twoJobs},
	"tabs":                  {text: cleanWith(",", "\t"), want: twoJobs},
	"blanks":                {text: cleanWith(",", "  "), want: twoJobs},
	"comma and space":       {text: cleanWith(",", ", "), want: twoJobs},
	"separator hint":        {text: "sep=;\n" + cleanWith(",", ";"), want: twoJobs},
	"Markdown":              {text: "| job | p |\n|---|--:|\n| A | 3 |\n", want: "wC: A p3"},
	"code fence":            {text: "```csv\n" + clean + "```\n", want: twoJobs},
	"CRLF":                  {text: cleanWith("\n", "\r\n"), want: twoJobs},
	"CR":                    {text: cleanWith("\n", "\r"), want: twoJobs},
	"no last line end":      {text: strings.TrimSpace(clean), want: twoJobs},
	"trailing separators":   {text: cleanWith("\n", ",\n") + ",,,,\n", want: twoJobs},
	"quoted":                {text: "\"job\",\"p\"\n\"a, \"\"b\"\"\nc\" , \"3\"\n", want: "wC: a, \"b\"\nc p3"},
	"blanks in a header":    {text: "Order,Cycle time (s)\nA,3\nB,4\n", want: `!among "Order", "Cycle time (s)": name it with --column`},
	"blanks and commas":     {text: "job p d\nA 2,5 3\nB 1,5 2\n", want: "wT: A p2.5 d3; B p1.5 d2"},
	"inch mark":             {text: "job,p\n5\" pipe,3\n\"Big\" one,4\n", want: `wC: 5" pipe p3; "Big" one p4`},
	"unclosed quote":        {text: "p,job\n3,\"A\n4,B\n", want: "!row 2, column 2: a quotation mark"},
	"byte-order mark":       {text: "\ufeff" + accented, want: "wC: Café € p3"},
	"UTF-16":                {text: inUTF16("\ufeff"+accented, false), want: "wC: Café € p3"},
	"UTF-16 big-endian":     {text: inUTF16("\ufeff"+accented, true), want: "wC: Café € p3"},
	"UTF-16 with no mark":   {text: inUTF16(accented, false), want: "wC: Café € p3"},
	"Windows-1252":          {text: "job,p\nCaf\xe9 \x80,3\n", want: "wC: Café € p3", says: "--encoding"},
	"two encodings":         {text: "job,p\nCaf\xe9 €,3\n", want: "wC: Café € p3"},
	"another code page":     {text: "job,p\n\xc0\xff,3\n", options: options{Encoding: "cp1251"}, want: "wC: Ая p3"},
	"unknown code page":     {text: clean, options: options{Encoding: "runes"}, want: "!--encoding"},
	"decomposed accent":     {text: "job,p\nCafe\u0301,3\n", want: "wC: Café p3"},
	"empty":                 {text: " \n", want: "!is empty"},
	"old workbook":          {text: "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", want: "!save it as plain .xlsx"},
	"web page":              {text: "<table><tr><td>p</td></tr></table>", want: "!web page"},
	"binary":                {text: strings.Repeat("\x01\x02\x03\x04", 20), want: "!neither text nor"},
	"unquoted comma":        {text: "job,p,d\nA,2,5,10\n", want: "!row 2, column 4: \"10\" lies beyond"},
	"words under a header":  {text: "job p d\nbig job 3 5\n", want: "!row 2: has 4 words"},
	"slipped into notes":    {text: "job,p,d,notes\nA,2,5,10,\n", want: "wT: A p2 d5", says: "Row 2 has 5 cells"},
	"short row":             {text: "job,p,r,deadline\nA,3,9\n", want: "wC: A p3 r9", says: "Row 2 has 3 cells"},
	"rows counted as lines": {text: "\n\njob,p\n\"A\nB\",3\nC,x\n", want: `!jobs.csv, row 6, column 2 ("p"): "x" is not a number`},
}

func TestText(t *testing.T) { checkForms(t, textForms) }

var layoutForms = map[string]form{
	"title":                     {text: "Week 12, by line\n\n" + clean, want: twoJobs},
	"comments":                  {text: "# exported\n" + cleanWith("B,", "# a remark, in passing\nB,"), want: twoJobs},
	"names with #":              {text: "job,p\n#1,3\n#2,4\n", want: "wC: #1 p3; #2 p4"},
	"from B2":                   {text: ",,,\n,job,p,d,w\n,A,3,5,2\n,,,,\n,B,4,9,1\n", want: twoJobs},
	"two header rows":           {text: "Details,Times,,Cost\n" + clean, want: twoJobs},
	"units row":                 {text: "job,p,d\n,min,h\nA,30,2\n", want: "wT: A p30 d120"},
	"notes beside":              {text: "job,p,d,w,,\nA,3,5,2,,rush\n,,,,,call first\nB,4,9,1,,7\n", want: twoJobs},
	"figures beside":            {text: "Job,p,d,,Total time,7\nA,3,5,,Weight,3\nB,4,9,,Time,4\n", want: "wT: A p3 d5; B p4 d9"},
	"results beside":            {text: "Job,p,d,w,,Job,Start\nA,3,5,2,,B,0\nB,4,9,1,,A,4\n", want: twoJobs},
	"a column of units":         {text: "Job,Duration,Unit,Due (h)\nA,30,min,1\nB,4,h,5\n", want: "wT: A p30 d60; B p240 d300"},
	"units further off":         {text: "Job,Duration,Customer,Duration UoM\nA,30,X,min\nB,4,Y,h\n", want: "wC: A p30; B p240"},
	"units of an exponent":      {text: "Job,Duration,Unit\nA,7E-2,h\nB,30,min\n", want: "wC: A p0.07; B p0.5"},
	"units in doubt":            {text: "Job,Duration,Unit\nA,30,m\n", want: "wC: A p30", unused: `"Unit"`},
	"units of the product":      {text: "Job,Duration,Unit\nA,30,kg\n", want: "wC: A p30", says: `Ignored "Unit"`},
	"note below":                {text: clean + "\nChecked\n", want: twoJobs, says: `"Checked" in row 5`},
	"setting below":             {text: "job,p\nA,3\n\nMachines:,2\n", want: "wC: A p3", says: "Machines:"},
	"totals":                    {text: clean + "Total,7,14,3\n", want: twoJobs, says: "totals in row 4"},
	"totals and average":        {text: clean + "Sum:,7,,\nAverage,3.5,7,1.5\n", want: twoJobs},
	"subtotals":                 {text: "job,p\nA,3\nSubtotal,3\nB,4\nSubtotal,4\nGrand total,7\n", want: "wC: A p3; B p4"},
	"totals with no name":       {text: clean + ",7,,3\n", want: twoJobs, says: "totals"},
	"totals, no names":          {text: "p,d\n3,5\n4,9\n7,14\n", want: "wT: J1 p3 d5; J2 p4 d9; J3 p7 d14", says: "equals the sum"},
	"totals by their sums":      {text: "p,d\n3,5\n4,9\n1,1\n8,\n", want: "wT: J1 p3 d5; J2 p4 d9; J3 p1 d1", says: "sum of the others"},
	"names like totals":         {text: "job,p\nA,3\n\nMax,1\nTotal refit,9\n", want: "wC: A p3; Max p1; Total refit p9"},
	"stale totals":              {text: clean + "Total,8,14,3\n", want: "!row 4, column 2"},
	"a job named Total":         {text: "job,p\nA,3\nTotal,9\nB,1\n", want: "wC: A p3; Total p9; B p1", says: "for a job"},
	"a spreadsheet's subtotals": {text: "job,p\nA,3\nBakery Total,3\nB,4\nC,1\nMill Total,5\nGrand Total,8\n", want: "wC: A p3; B p4; C p1"},
	"total beside a count":      {text: "Customer,job,p\nx,A,3\ny,B,4\nTotal,2,7\n", want: "wC: A p3; B p4", says: "totals in row 4"},
	"a customer named Total":    {text: "Customer,job,p\nx,A,3\nTotal,B,3\nTotal,C,1\n", want: "wC: A p3; B p3; C p1"},
	"total of rounded times":    {text: "job,p\nA,3.33\nB,3.33\nTotal,6.67\n", want: "wC: A p3.33; B p3.33"},
	"total in Russian":          {text: "job,p\nA,3\nB,4\nИтого,7\n", want: "wC: A p3; B p4"},
	"total in other words":      {text: "job,p\nA,3\nB,4\nC,1\nAll,8\n", want: "wC: A p3; B p4; C p1; All p8", says: `"All" in row 5 for a job`},
	"statistics below":          {text: "job,p\nA,3\nB,4\n\nAverage,3.5\nMax,4\n", want: "wC: A p3; B p4"},
	"machines below":            {text: "job,p\nA,3\n\nMachines,2\n", want: "wC: A p3", says: `"Machines" in row 4`},
	"header on two lines":       {text: "Job,Processing,Due\n,time (min),date (h)\nA,30,2\n", want: "wT: A p30 d120"},
	"remark for a length":       {text: "job,Duration\nA,(ask)\nB,2\n", want: "!row 2, column 2"},
	"units above":               {text: ",min,h\njob,p,d\nA,30,2\n", want: "wT: A p30 d2", says: "units in row 1 were not used"},
	"header on each page":       {text: cleanWith("B,", "job,processing,due,weight\nB,"), want: twoJobs, says: "again in row 3"},
	"results below":             {text: clean + "\nResult\nJob,Start,End\nA,0,3\n", want: twoJobs, says: "second table, from row 5"},
	"words after a gap":         {text: clean + "\nC,tbd,tbd,tbd\nD,1,1,1\n", want: "!row 5, column 2"},
	"smaller table above":       {text: "job,p\nC,1\n\n" + clean, want: twoJobs, says: "table that starts in row 1"},
	"empty result column":       {text: "job,p,d,w,Completion,Tardiness,release\nA,3,5,2,,,\nB,4,9,1,,,\n", want: twoJobs, says: `Ignored "Completion", "Tardiness", "release"`},
	"transposed":                {text: "job,A,B\npi,3,4\ndi,5,9\nwi,2,1\n", want: twoJobs, says: "transposed"},
	"transposed, totals":        {text: "Exercise 4\n,Job,A,B,Total\n,Processing time,3,4,7\n,Due date,5,9,\n,Weight,2,1,3\n", want: twoJobs},
	"transposed, numbers":       {text: "j,1,2\np,3,4\n", want: "wC: 1 p3; 2 p4"},
	"transposed, letters":       {text: "job,D,P,R,X\np,1,2,3,4\nw,1,1,1,5\n", want: "wC: D p1; P p2; R p3; X p4 w5"},
	"transposed fault":          {text: "job,A,B\np,3,4\nd,5,soon\n", want: "!row 3, column 3"},
	"jobs named as keys":        {text: "job,p\np,1\nd,2\nr,3\nw,4\n", want: "wC: p p1; d p2; r p3; w p4"},
	"no jobs":                   {text: "job,processing,due\n", want: "wT: ", says: "no jobs"},
	"missing length":            {text: "job,p\nA,3\nB,\nC,4\n", want: "!row 3, column 2 (\"p\"): the value is missing"},
	"missing last length":       {text: "job,p\nA,3\nB,\n", want: "!row 3, column 2"},
	"missing due date":          {text: cleanWith("4,9", "4,"), want: "wT: A p3 d5 w2; B p4 d7 w0", says: "never late"},
	"missing release":           {text: "p,r\n3,\n4,2\n", want: "wC: J1 p3; J2 p4 r2", says: "no release"},
	"missing name":              {text: cleanWith("A,", ","), want: "wT: J1 p3 d5 w2; B p4 d9", says: "has no name"},
	"repeated name":             {text: cleanWith("B,", "A,"), want: `!row 3, column 1 ("job"): the job "A" is named twice, here and in row 2`},
}

func TestLayouts(t *testing.T) { checkForms(t, layoutForms) }

func headed(header string) string { return header + "\nA,3,5,2\nB,4,9,1\n" }

func mapping(pairs ...string) options {
	o := options{Columns: map[string]string{}}
	for i := 0; i < len(pairs); i += 2 {
		o.Columns[pairs[i]] = pairs[i+1]
	}
	return o
}

func TestHeaders(t *testing.T) {
	checkForms(t, map[string]form{
		"case and spacing":         {text: headed(" JOB ,Processing  Time,DUE_DATE,weight"), want: twoJobs, says: `"DUE_DATE" as due`},
		"units":                    {text: headed("Order No.,processing time (hours),dueDate [h],Job weight"), want: twoJobs},
		"units as words":           {text: headed("Task,duration_in_min,due min,Penalty"), want: twoJobs},
		"letters":                  {text: headed("i,pi,di,wi"), want: twoJobs},
		"subscripts":               {text: headed("j,p_j,d_{j},wⱼ"), want: twoJobs},
		"words and letters":        {text: headed("Job j,Processing time p_j,Due date (d),Gewicht (wj)"), want: twoJobs},
		"only a unit":              {text: "job,Hours,due (days)\nA,3,1\n", want: "wT: A p3 d24"},
		"another language":         {text: headed("Auftrag,Dauer (h),Fällig,Gewicht"), options: mapping("job", "auftrag", "p", "Dauer", "due", "FÄLLIG", "weight", "Gewicht"), want: twoJobs},
		"due dates not mapped":     {text: "job,p,Termin\nA,3,16.03.2026\n", want: "wC: A p3", says: `give --column due="Termin"`},
		"a planner's words":        {text: headed("Order #,Est. Hours,Ship by,Late Fee ($/h)"), want: twoJobs},
		"a unit for time":          {text: "job,Run minutes,Due (h)\nA,30,2\n", want: "wT: A p30 d120"},
		"names not mapped":         {text: "Auftrag,p\nA,3\n", want: "wC: J1 p3", says: `--column job="Auftrag"`},
		"units among words":        {text: "job;Duration (pj, machine hours);Due (days from now)\nA;3;1\n", want: "wT: A p3 d24"},
		"no unit in a date's form": {text: "job,p,Due (day/month/year)\nA,3,16/03/2026\n", want: "!give --unit"},
		"no unit in a time of day": {text: "job,p,Due (time of day)\nA,3,9:00\n", want: "!give --unit"},
		"dimensions":               {text: "Part,L,W,Duration\nA,9,2,3\n", want: "wC: A p3 w2", says: "if it is a width"},
		"not mapped":               {text: headed("Auftrag,Dauer,Fällig,Gewicht"), want: `!"Dauer", "Fällig", "Gewicht": name it with --column processing=`},
		"mapped to nothing":        {text: clean, options: mapping("due", "Termin"), want: `!no column "Termin"`},
		"unknown field":            {text: clean, options: mapping("colour", "due"), want: "!choose from job, processing"},
		"left out":                 {text: clean, options: mapping("weight", ""), want: "wT: A p3 d5; B p4 d9", says: `Ignored "weight"`},
		"two candidates":           {text: headed("job,p,Duration,w"), want: `!both "p" and "Duration" could be the column processing: choose with --column`},
		"one of two chosen":        {text: headed("job,p,Duration,w"), options: mapping("processing", "Duration"), want: "wC: A p5 w2; B p9"},
		"chosen whole":             {text: headed("job,Zeit,Zeit (min),w"), options: mapping("p", "Zeit"), want: "wC: A p3 w2; B p4"},
		"symbol or unit":           {text: headed("job,Processing time (p),Due date (d),w"), options: options{Unit: "h"}, want: twoJobs},
		"same header twice":        {text: headed("job,p,due,due"), want: "!rename or remove"},
		"unused candidates":        {text: headed("job,p,w,weight"), options: options{Objective: model.Completion}, want: "C: A p3; B p4"},
		"mass":                     {text: headed("job,p,d,Weight (kg)"), want: "wT: A p3 d5; B p4 d9"},
		"priority":                 {text: headed("job,p,d,Priority"), want: twoJobs, says: "a larger number counts for more"},
		"deadline alone":           {text: "job,p,Deadline\nA,3,5\nB,4,\nC,1,inf\n", want: "wC: A p3 D5; B p4; C p1", says: "--column due="},
		"objective needs it":       {text: "job,p,Deadline\nA,3,5\n", options: options{Objective: model.Tardiness}, want: `!--column due="HEADER" (there is "Deadline")`},
		"unused is unread":         {text: "p,due,weight\n3,soon,heavy\n", options: options{Objective: model.Completion}, want: "C: J1 p3"},
		"every field":              {text: "processing,release,due,weight,earliness_weight,deadline,reject_cost\n3,1,-2,0,4,9,0\n", want: "ET: J1 p3 r1 d-2 w0 h4 D9 x0"},
		"flow shop":                {text: headed("job,processing_a,transport,processing_b"), want: "Cmax: A p3 l5 b2; B p4 l9 b1"},
		"three machines":           {text: headed("job,p1,p2,p3"), want: "!a third machine"},
		"shop with releases":       {text: headed("job,processing_a,release,processing_b"), want: `!row 2, column 3 ("release"): job "A": release is not supported`},
		"unknown objective":        {text: clean, options: options{Objective: "speed"}, want: "!unknown objective"},
		"second instance":          {text: clean, options: options{Instance: 2}, want: "!holds one instance"},
		"too few machines":         {text: clean, options: options{Machines: 3, Available: "0,1"}, want: "!available has 2 times for 3 machines"},
	})
}
