package format_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/model/modeltest"
)

// An answer is a file and its optimum by enumeration, or "!" and a part of its error.
type answer struct {
	text    string
	options options
	want    string
	// says is a part of a note or a warning, and unused a part of one of Problem.Unused, which is otherwise empty.
	says, unused string
}

func checkAnswers(t *testing.T, answers map[string]answer) {
	t.Helper()
	for name, a := range answers {
		t.Run(name, func(t *testing.T) {
			p, err := format.Read(t.Context(), strings.NewReader(a.text), "jobs", a.options)
			if part, refused := strings.CutPrefix(a.want, "!"); refused {
				wantError(t, err, part)
				return
			}
			must(t, err)
			said := fmt.Sprint(p.Notes, p.Warnings)
			if got := p.Units.Cost(modeltest.Optimum(p.Instance)); got != a.want {
				t.Errorf("the optimum is %s, want %s, of\n%s%s", got, a.want, written(t, p.Instance), said)
			}
			if !strings.Contains(said, a.says) {
				t.Errorf("said %s, want %q", said, a.says)
			}
			if !strings.Contains(fmt.Sprint(p.Unused), a.unused) || a.unused == "" && p.Unused != nil {
				t.Errorf("left unused %q, want %q", p.Unused, a.unused)
			}
		})
	}
}

const (
	cicirelloFile = "Problem Instance: 1\nProblem Size: 2\nBegin Problem Specification\nProcess Times:\n3\n4\nWeights:\n2\n1\nDuedates:\n3\n5\n" +
		"Setup Times:\n-1\t0\t1\n-1\t1\t0\n0\t1\t5\n1\t0\t2\nEnd Problem Specification\n"
	jobShopFile   = "# two orders\n2 2\n0 3 1 4\n1 2 0 5\n"
	flexibleFile  = "2 2 1.5\n2 2 1 3 2 5 1 2 4\n1 2 1 6 2 2\n"
	mascSetupFile = "ILOG_CSV_FORMAT,1.0\nRESOURCE|NAMES,RESOURCE_ID,SETUP_MATRIX_ID,INITIAL_SETUP_STATE\nRESOURCE,0,7,1\n" +
		"SETUP_MATRIX|NAMES,SETUP_MATRIX_ID,FROM_STATE,TO_STATE,SETUP_TIME,SETUP_COST\nSETUP_MATRIX,7,1,0,4,0.5\nSETUP_MATRIX,8,1,0,9,9\n" +
		"ACTIVITY|NAMES,ACTIVITY_ID,SETUP_STATE\nACTIVITY,0,0\nDUE_DATE|NAMES,ACTIVITY_ID,DUE_TIME,TARDINESS_VARIABLE_COST\nDUE_DATE,0,5,2\n" +
		"MODE|NAMES,ACTIVITY_ID,PROCESSING_TIME\nMODE,0,3\n"
)

func titled(name, shop string) string {
	return " +++++++++\n\n instance " + name + "\n\n +++++++++\n A 2x2 instance\n" + shop
}

var researchShops = map[string]answer{
	"Cicirello":             {text: cicirelloFile, want: "10"}, // ends 4 and 13: 2·1 + 8
	"Cicirello, cut short":  {text: cicirelloFile[:len(cicirelloFile)-30], want: "!row"},
	"Cicirello, short list": {text: strings.Replace(cicirelloFile, "2\n1\nDue", "2\nDue", 1), want: "!1 values for weight"},
	"Cicirello, no job":     {text: strings.Replace(cicirelloFile, "0\t1\t5", "0\t2\t5", 1), want: `!row 16, column 2 ("Setup Times"): there is no job "2"`},
	"Cicirello, pair twice": {text: strings.Replace(cicirelloFile, "1\t0\t2", "0\t1\t2", 1), want: `!row 17, column 1: setup from "J1" to "J2" is listed twice`},
	"MaScLib":               {text: mascSetupFile, want: "4.5"}, // ends at 4 + 3: 2·2 + 0.5
	"job shop":              {text: jobShopFile, want: "8"},
	"job shop, C":           {text: jobShopFile, options: options{Objective: model.Completion}, want: "15"},
	// Both orders are due at 7 and weigh 2; the second ends at 10.
	"job shop, wT":             {text: "2 2\n0 4 1 2\n0 4 1 2\n", options: options{Objective: model.WeightedTardiness}, want: "6", says: "1.3 times"},
	"job shop, cut short":      {text: "3 2\n0 3 1 4\n1 2 0 5\n", want: "!breaks off 1 orders short"},
	"job shop, bad line":       {text: "2 2\n0 3 1 4\n1 2 0\n", want: "!row 3, column 3: the line has 3 numbers"},
	"job shop, titled":         {text: "instance ft02\nTwo orders, 2x2\n" + jobShopFile, want: "8"},
	"job shop as CSV":          {text: "2,2,,\n0,3,1,4\n1,2,0,5\n", want: "8"},
	"job shop, closed lines":   {text: "2 2\n0 3 1 4 0 2 -1 -1\n1 2 -1 -1\n", want: "9"},
	"job shop with a bound":    {text: "2 2 8\n0 3 1 4\n1 2 0 5\n", want: "8"},
	"job shop, first typo":     {text: "2 2\n0 3 1 4x\n1 2 0 5\n", want: `!row 2, column 4: "4x" is not a whole number`},
	"job shop, a revisit":      {text: "2 2\n0 3 1 4\n1 2 1 5\n", want: "!row 3, column 3: the machine 1 comes twice"},
	"job shop, no machine":     {text: "2 2\n0 3 1 4\n1 2 2 5\n", want: "!row 3, column 3: there is no machine 2"},
	"job shop and more":        {text: jobShopFile + "Due dates: 4 9\n", want: "8", unused: "from row 5 on"},
	"a table below a header":   {text: "p d\n2 1\n1 3\n1 4\n", want: "1"},
	"flexible by a later line": {text: "2 2\n1 1 2 3\n1 1 1 4\n", want: "4"},
	"either form":              {text: "2 2\n1 1 2 3\n1 1 2 4\n", want: "8", unused: "a flexible job shop fits too"},
	"flexible by its counts":   {text: "2 2 1\n1 1 2 3\n1 1 2 4\n", want: "7"},
	"flexible as CSV":          {text: "2;2;1,5\n2;2;1;3;2;5;1;2;4\n1;2;1;6;2;2;;;\n", want: "7"},
	"flexible, no machine":     {text: strings.Replace(flexibleFile, "3 2 5", "3 3 5", 1), want: "!row 2, column 5: there is no machine 3"},
	"flexible, short line":     {text: strings.Replace(flexibleFile, " 1 2 4", "", 1), want: "!row 2, column 1: the order announces 2 operations, and has 1"},
	"collection":               {text: "Some job shops\n" + titled("a", "1 1\n0 4\n") + titled("b", jobShopFile), options: options{Instance: 2}, want: "8"},
	"collection, no pick":      {text: titled("a", "1 1\n0 4\n") + titled("b", jobShopFile), want: "!holds 2 instances"},
	"flexible":                 {text: flexibleFile, want: "7"},
	"flexible, no average":     {text: strings.Replace(flexibleFile, " 1.5", "", 1), want: "7"},
	"plain rows are none":      {text: "2 2\n3 2 5\n4 1 9\n", want: "!--layout"},
}

func TestResearchShops(t *testing.T) { checkAnswers(t, researchShops) }
