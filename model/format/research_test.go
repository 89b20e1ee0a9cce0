package format_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// tardinessFile has OR-Library's layout: instance k has the jobs (k, 3, 5) and (2, 4, 6) as (p, w, d).
func tardinessFile() string {
	var text strings.Builder
	for k := 1; k <= 125; k++ {
		fmt.Fprintf(&text, "%6d 2 3 4\n  5 6\n", k)
	}
	return text.String()
}

const commonDueDateFile = " 2\n 1\n 9 1 1\n 2\n 20 4 5\n 9 1 15\n"

var researchForms = map[string]form{
	"tardiness":            {text: tardinessFile(), options: options{Instance: 7}, want: "wT: J1 p7 d5 w3; J2 p2 d6 w4"},
	"which instance":       {text: tardinessFile(), want: "!holds 125 instances: choose one with --instance"},
	"no such instance":     {text: tardinessFile(), options: options{Instance: 126}, want: "!1 to 125"},
	"cut short":            {text: tardinessFile()[:900], options: options{Instance: 1}, want: "!no whole OR-Library file"},
	"common due date":      {text: commonDueDateFile, options: options{Instance: 2, DueFactor: "0.4"}, want: "ET: J1 p20 d11 w5 h4; J2 p9 d11 w15 h1"},
	"factor taken exactly": {text: "1\n1\n100 1 1\n", options: options{DueFactor: "0.29"}, want: "ET: J1 p100 d29 h1"},
	"no factor":            {text: commonDueDateFile, options: options{Instance: 1}, want: "!--due-factor"},
	"no layout":            {text: "# p w d\n2\n3 2 5\n4 1 9\n", want: "!--layout"},
	"count and rows":       {text: "# a set\n2 # jobs\n3 2 5\n\n4\t1  9 # last\n", options: options{Layout: "p,w,d"}, want: "wT: J1 p3 d5 w2; J2 p4 d9"},
	"no count":             {text: "A,3,x,5,2\nB,4,y,9,1\n", options: options{Layout: "job,p,-,due,w"}, want: twoJobs},
	"one column":           {text: "2\n3\n4.5\n", options: options{Layout: "p"}, want: "wC: J1 p3; J2 p4.5", says: "count of jobs"},
	"with machines":        {text: "1 3\n3 2 5\n", options: options{Layout: "p,w,d"}, want: "wT: J1 p3 d5 w2", says: "3 after the count"},
	"machines or a job":    {text: "1 3\n3 2\n", options: options{Layout: "p,w"}, want: "!may be a job"},
	"several instances":    {text: commonDueDateFile, options: options{Layout: "p,r,d", Instance: 2}, want: "wT: J1 p20 r4 d5; J2 p9 r1 d15"},
	"too few rows":         {text: "3\n3 2 5\n4 1 9\n", options: options{Layout: "p,w,d"}, want: "!row 1: announces 3 jobs, but 2 rows follow"},
	"too many rows":        {text: "1\n3 2 5\n4 1 9\n", options: options{Layout: "p,w,d"}, want: "!row 3: is one row more"},
	"short row":            {text: "2\n3 2 5\n4 1\n", options: options{Layout: "p,w,d"}, want: "!row 3: has 2 values"},
	"layout too short":     {text: "2\n3 2 5\n4 1 9\n", options: options{Layout: "p,w"}, want: "!row 2: has 3 values"},
	"unknown field":        {text: "3 2\n", options: options{Layout: "p,q"}, want: `!--layout names the field "q"`},
}

func TestResearchLayouts(t *testing.T) { checkForms(t, researchForms) }

const mascFile = `ILOG_CSV_FORMAT,1.0
RESOURCE|NAMES,RESOURCE_ID,CAPACITY,START_MIN
RESOURCE,0,1,0
ACTIVITY|NAMES,ACTIVITY_ID,PERFORMED_STATUS
ACTIVITY|TYPES,int,string
ACTIVITY,0,Performed
ACTIVITY,1,PerformedOrUnperformed
DUE_DATE|NAMES,ACTIVITY_ID,DUE_TIME,TYPE,EARLINESS_VARIABLE_COST,TARDINESS_VARIABLE_COST
DUE_DATE,1,2,Start,0.1,0.8
DUE_DATE,0,10,End,0.2,2
MODE|NAMES,ACTIVITY_ID,REQUIRED_CAPACITY,MODE_COST,PROCESSING_TIME,START_MIN,START_MAX,END_MIN,END_MAX,UNPERFORMED_COST,UNPERFORMED_SETUP_TIME
MODE,0,1,100,10,0,40,10,50,1,0
MODE,1,1,30,4,1,30,6,50,5,0
CRITERION_WEIGHT|NAMES,CRITERION,WEIGHT
`

func TestMaScLib(t *testing.T) {
	with := func(old, replacement string) string { return strings.Replace(mascFile, old, replacement, 1) }
	checkForms(t, map[string]form{
		"all run":      {text: mascFile, want: "ET: 0 p10 d10 w2 h0.2 D50; 1 p4 r2 d6 w0.8 h0.1 D34", says: "130 in all"},
		"rejection":    {text: mascFile, options: options{Reject: true}, want: "ET: 0 p10 d10 w2 h0.2 D50; 1 p4 r2 d6 w0.8 h0.1 D34 x5"},
		"set-up time":  {text: with("50,5,0", "50,5,3"), want: "!UNPERFORMED_SETUP_TIME"},
		"precedence":   {text: mascFile + "PRECEDENCE,0,1\n", want: "!precedence constraints"},
		"capacity":     {text: with("RESOURCE,0,1", "RESOURCE,0,2"), want: "!capacity other than 1"},
		"resources":    {text: mascFile + "RESOURCE,1,1,0\n", want: "!several resources"},
		"modes":        {text: mascFile + "MODE,1,1,30,4,1,30,6,50,5,0\n", want: "!alternative modes"},
		"criteria":     {text: mascFile + "CRITERION_WEIGHT,Tardiness,2\n", want: "!CRITERION_WEIGHT"},
		"no mode":      {text: mascFile + "ACTIVITY,2,Performed\n", want: "!has no MODE"},
		"not a number": {text: with("100,10", "100,ten"), want: `!row 12, column 5 ("PROCESSING_TIME")`},
	})
	// Job 0 ends on time and job 1 eight late, for 0.8·8, or it is rejected for 5; both cost 130 to process.
	for reject, want := range map[bool]string{false: "136.4", true: "135"} {
		p := read(t, mascFile, options{Reject: reject})
		if got := p.Units.Cost(modeltest.Optimum(p.Instance)); got != want {
			t.Errorf("with rejection %v the optimum is %s, want %s", reject, got, want)
		}
	}
	if p := read(t, mascFile, options{Objective: model.Tardiness}); p.Units.Cost(0) != "0" {
		t.Errorf("another objective keeps the processing costs of %s", p.Units.Cost(0))
	}
}
