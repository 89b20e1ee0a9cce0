package format_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/takt-solver/takt/model"
)

const (
	pair     = "Job,Duration\nA,3\nB,4\n"
	pairRead = "wC: A p3; B p4"
)

func pairWith(header, a, b string) string {
	return "Job,Duration," + header + "\nA,3," + a + "\nB,4," + b + "\n"
}

func ignoring(names ...string) options { return options{Ignore: names} }

var machineForms = map[string]form{
	"a list":               {text: pairWith("Allowed machines", "Saw", `"Saw, Mill"`), want: pairRead + " | [Saw] [Mill] | A Saw:3", unused: "-"},
	"operating rooms":      {text: pairWith("OR", "OR 2", "OR 1"), want: pairRead + " | [OR 1] [OR 2] | A OR 2:3 | B OR 1:4"},
	"empty is anywhere":    {text: pairWith("Work center", "Saw", "") + "C,1,Mill\nD,1,any\n", want: pairRead + "; C p1; D p1 | [Saw] [Mill] | A Saw:3 | C Mill:1"},
	"other separators":     {text: pairWith("Line", "L2/L1", "L3 or l1") + "C,1,L1 L2\n", want: pairRead + "; C p1 | [L1] [L2] [L3] | A L1:3 L2:3 | B L1:4 L3:4 | C L1:1 L2:1"},
	"a program's list":     {text: pairWith("eligible_machines", `"['M1', 'M2']"`, "M2-M3"), want: pairRead + " | [M1] [M2] [M3] | A M1:3 M2:3 | B M2:4 M3:4"},
	"more by the flag":     {text: pairWith("Machine", "3", "1"), options: options{Machines: 3}, want: pairRead + " | [1] [M2] [3] | A 3:3 | B 1:4"},
	"fewer by the flag":    {text: pairWith("Machine", "X", "Y"), options: options{Machines: 1}, want: `!gives 2 machines, "X", "Y", but the flags ask for 1; --ignore "Machine"`},
	"ignored":              {text: pairWith("Machine", "X", "Y"), options: ignoring("machine"), want: pairRead, unused: "-"},
	"ignored in vain":      {text: pair, options: ignoring("Colour"), want: `!no sheet or column "Colour"`},
	"basic":                {text: pairWith("Machine", "X", "Y"), options: options{Basic: true}, want: pairRead, unused: `"Machine"`},
	"lines of orders":      {text: pairWith("Line", "10", "20"), want: pairRead, unused: `--column machines="Line"`},
	"a count of machines":  {text: pairWith("Machines", "2", "1"), want: pairRead, unused: `"Machines"`},
	"mapped":               {text: pairWith("Wo", "X", "Y"), options: mapping("machines", "Wo"), want: pairRead + " | [X] [Y] | A X:3 | B Y:4"},
	"mapped in vain":       {text: pair, options: mapping("family", "Farbe"), want: `!no column "Farbe"`},
	"marks":                {text: pairWith("M1,M2", "x,", "yes,yes"), want: pairRead + " | [M1] [M2] | A M1:3"},
	"times and a due date": {text: "Job,M1,M2,Due\nA,5,,6\nB,2,3,4\n", want: "wT: A p5 d6; B p2 d4 | [M1] [M2] | A M1:5 | B M1:2 M2:3", says: "--objective Cmax", unused: "-"},
	"times of a flow shop": {text: "Job,Machine 1,Machine 2\nA,5,1\n", want: "Cmax: A p5 l0 b1"},
	"a flow shop by flag":  {text: "Job,M1,M2,Due\nA,5,1,6\n", options: options{Objective: model.Makespan}, want: "Cmax: A p5 l0 b1", unused: "-"},
	"a flow shop's set-up": {text: "Job,M1,M2,Setup\nA,5,1,6\n", want: "Cmax: A p5 l0 b1", unused: `"Setup"`},
	"a flow shop in words": {text: "Job,Time on M1,Time on M2\nA,5,1\n", want: "Cmax: A p5 l0 b1"},
	"three times":          {text: "Job,Time on M1 (h),M2 (min),M3\nA,1,30,-\n", want: "wC: A p0.5 | [M1] [M2] [M3] | A M1:1 M2:0.5", unused: "just one of the 3"},
	"a time of zero":       {text: "Job,M1,M2,w\nA,0,2,1\n", want: "wC: A p2 | [M1] [M2] | A M2:2", says: "may not run"},
	"unknown headers":      {text: "Part,Oven A,Oven B,Due\nP1,4,6,5\nP2,3,2,4\n", want: "!--column machine_times="},
	"mapped times":         {text: "Job,Oven A,Oven B\nA,4,6\n", options: mapping("machine_times", "Oven A,Oven B"), want: "wC: A p4 | [Oven A] [Oven B] | A Oven A:4 Oven B:6"},
	"times by the table":   {text: "Job,Lathe (h),Mill (h)\nA,4,6\nB,,1\n", with: []string{"m.csv", "Machine\nMill\nLathe\n"}, want: "wC: A p4; B p1 | [Mill] [Lathe] | A Mill:6 Lathe:4 | B Mill:1"},
	"the table": {text: pair, with: []string{"m.csv", "Our machines\n\nMachine;Free from;Speed;Notes\nOld;2;0,5;\nNew;;2;bought in May\n"},
		want: "wC: A p1.5; B p2 | [Old from 2] [New] | A Old:6 New:1.5 | B Old:8 New:2", unused: "-"},
	"efficiency":       {text: pair, with: []string{"lines.csv", "Name,Efficiency (%)\nX,50\n"}, want: "wC: A p6; B p8 | [X]"},
	"groups and count": {text: pairWith("Work center", "Saw", "Turning"), with: []string{"m.csv", "Machine,Type,Count\nSaw,,2\nL1,Turning,\nL2,Turning,1\n"}, want: pairRead + " | [Saw #1] [Saw #2] [L1] [L2] | A Saw #1:3 Saw #2:3 | B L1:4 L2:4"},
	"by its values":    {text: pairWith("Where", "x/y", "Z 1"), with: []string{"m.csv", "Machine\nX/Y\nZ1\n"}, want: pairRead + " | [X/Y] [Z1] | A X/Y:3 | B Z1:4"},
	"unknown machine":  {text: pairWith("Machine", "X", "Q"), with: []string{"m.csv", "Machine\nX\nY\n"}, want: `!row 3, column 3 ("Machine"): there is no machine "Q": choose from "X", "Y"; --ignore "Machine"`},
	"named twice":      {text: pair, with: []string{"m.csv", "Machine\nX\nx\n"}, want: `!m.csv, row 3, column 1 ("Machine"): the machine "x" is named twice; --ignore "m.csv"`},
	"speed zero":       {text: pair, with: []string{"m.csv", "Machine,Speed\nX,0\n"}, want: "!speed zero"},
	"a column unused":  {text: pair, with: []string{"m.csv", "Machine,Speed,Max width\nX,1,900\n"}, want: pairRead + " | [X]", unused: `"Max width"`},
	"a column ignored": {text: pair, with: []string{"m.csv", "Machine,Speed\nX,2\n"}, options: ignoring("m/Speed"), want: pairRead + " | [X]", unused: "-"},
	"a table mapped": {text: pair, with: []string{"a.csv", "Gerät,Tempo\nX,2\n"}, want: "wC: A p1.5; B p2 | [X]",
		options: options{Tables: []string{"machines=a.csv"}, Columns: map[string]string{"machines.machine": "Gerät", "machines.speed": "Tempo"}}},
	"a table not mapped": {text: pair, with: []string{"a.csv", "Gerät,Tempo\nX,2\n"}, want: pairRead, unused: "--table KIND="},
	"a missing file":     {text: pair, options: options{With: []string{"none.csv"}}, want: "!none.csv: "},
	"beside JSON":        {text: `{"jobs": [{"processing": 1}]}`, with: []string{"m.csv", "Machine\nX\n"}, want: "!is no job table"},
}

var quantityForms = map[string]form{
	"cycle time":        {text: "Order,Qty,Cycle time (s),Due (min)\nA,120,0.5,2\n", want: "wT: A p60 d120", unused: "-"},
	"in another unit":   {text: "Order,Qty,Cycle time (s)\nA,120,30\n", options: options{Unit: "h"}, want: "wC: A p1"},
	"rate":              {text: "Order,Quantity,Rate (pcs/h),Due (h)\nA,100,40,2\n", want: "wT: A p2.5 d2"},
	"pieces an hour":    {text: "Order,Pieces,Units per hour\nA,100,40\n", options: options{Unit: "min"}, want: "wC: A p150"},
	"time a piece":      {text: "job,Qty,Run time (min/pc),Due (h)\nA,5,30,2\n", want: "wT: A p150 d120"},
	"no quantity":       {text: "job,Run time (min/pc)\nA,30\n", want: "wC: A p30", says: "did not multiply"},
	"a duration wins":   {text: "job,Qty,Cycle time,Duration\nA,5,2,7\nB,5,2,\n", want: "wC: A p7; B p10"},
	"only a quantity":   {text: "job,Qty,Due\nA,5,2\n", want: "!no column for processing"},
	"rate zero":         {text: "job,Qty,Rate (pcs/h)\nA,5,0\n", want: "!row 2, column 3"},
	"a machine's rate":  {text: "job,Qty\nA,100\n", with: []string{"m.csv", "Machine,Speed (pcs/h)\nX,50\nY,200\n"}, want: "wC: A p0.5 | [X] [Y] | A X:2 Y:0.5", unused: "-"},
	"many prime rates":  {text: "job,Qty,Pcs/s\nA,100,97\nB,100,89\nC,100,83\nD,100,79\n", want: "wC: A p2; B p2; C p2; D p2", unused: "whole seconds"},
	"looked up":         {text: "Order,Product,Qty\nA,Bolt,5\nB,nut,2\nC,Bolt,1\n", with: []string{"p.csv", "Product,Cycle time,Price\nNut,3,1\nBolt,2,1\n"}, want: "wC: A p10; B p6; C p2", says: "Looked up"},
	"fault in a lookup": {text: "Order,Product,Qty\nA,Bolt,5\nB,Nut,1\n", with: []string{"p.csv", "Product,Cycle time\nBolt,2\nNut,soon\n"}, want: "!p.csv, row 3, column 2"},
}

var (
	shades     = pairWith("Shade", "red", "Blue")
	shadesRead = pairRead + " | A (red) | B (Blue) | red>Blue 5 | Blue>red 2"
)

func setups(text string) []string { return []string{"setups.csv", text} }

var setupForms = map[string]form{
	"long":               {text: shades, with: []string{"x.csv", "From,To,Time\nRed,blue,5\nblue,red,2\n"}, want: shadesRead, says: `"Shade" as family`, unused: "-"},
	"other words":        {text: shades, with: setups("Next shade\tPrevious shade\tChangeover\nblue\tred\t5\nred\tblue\t2\n"), want: shadesRead},
	"any word for time":  {text: "Job,Hours,Shade\nA,3,red\nB,4,Blue\n", with: setups("From,To,Rinse (min)\nred,blue,300\nblue,red,120\n"), want: shadesRead},
	"square":             {text: shades, with: []string{"x.csv", "Changeovers\n\n,red,blue\nred,-,5\nblue,2,\n"}, want: shadesRead, says: "from row to column"},
	"square, with more":  {text: "Job,Hours,Shade\nA,3,red\nB,4,Blue\n", with: setups("red,blue,From,Remarks\n(min),(min),,\n0,300,red,seen\n120,0,blue,\n"), want: shadesRead},
	"square, backward":   {text: shades, with: setups("To \\ From,red,blue\nblue,5,0\nred,0,2\n"), want: shadesRead},
	"unit in the corner": {text: "Job,Hours,Shade\nA,3,red\nB,4,Blue\n", with: setups("min,red,blue\nred,0,300\nblue,120,0\n"), want: shadesRead},
	"unit in the name":   {text: "Job,Hours,Shade\nA,3,red\nB,4,Blue\n", with: []string{"cleaning_minutes.csv", "From,To,Time\nred,blue,300\nblue,red,120\n"}, want: shadesRead},
	"no unit in a week":  {text: "Job,Hours,Shade\nA,3,red\nB,4,Blue\n", with: []string{"setups week 12.csv", "From,To,Time\nred,blue,5\nblue,red,2\n"}, want: shadesRead},
	"job to job":         {text: pair, with: setups(",A,B\nA,0,1\nB,2,0\nStart,3,0\n"), want: pairRead + " | A (A) | B (B) | A>B 1 | B>A 2 | >A 3"},
	"numbers as labels":  {text: pairWith("Group", "2", "1"), with: setups(",1,2\n1,0,5\n2,7,0\n"), want: pairRead + " | A (2) | B (1) | 1>2 5 | 2>1 7"},
	"costs":              {text: shades, with: setups("From,To,Time,Cost\nred,blue,5,9\nblue,red,2,\n"), want: pairRead + " | A (red) | B (Blue) | red>Blue 5 €9 | Blue>red 2"},
	"a matrix of costs": {text: shades, with: setups("Times\n,red,blue\nred,0,5\nblue,2,0\n\nSet-up costs\n,red,blue\nred,0,9\nblue,0,0\n"),
		want: pairRead + " | A (red) | B (Blue) | red>Blue 5 €9 | Blue>red 2"},
	"on a machine": {text: shades, with: setups("Machine,From,To,Time\n,red,blue,5\n,blue,red,2\nM2,red,blue,0\n"), options: options{Machines: 2},
		want: pairRead + " | [M1] [M2] | A (red) | B (Blue) | red>Blue 5 | Blue>red 2 | red>Blue 0 @M2"},
	"a file for each": {text: shades, with: []string{"m.csv", "Line,Loaded\nL 1,blue\nL 2,\n", "setups L1.csv", ",red,blue\nred,0,1\nblue,2,0\n", "setups L2.csv", "From,To,Time\n*,*,3\n"},
		want: pairRead + " | [L 1 in Blue] [L 2] | A (red) | B (Blue) | red>red 0 @L 1 | red>Blue 1 @L 1 | Blue>red 2 @L 1 | Blue>Blue 0 @L 1 | red>Blue 3 @L 2 | Blue>red 3 @L 2"},
	"any other":         {text: shades, with: setups("From,To,Time\nred,blue,5\nany,any,2\n"), want: shadesRead},
	"for each family":   {text: shades, with: setups("Shade,Setup time\nred,1\nblue,2\n"), want: pairRead + " | A (red) s1 | B (Blue) s2"},
	"a missing pair":    {text: shades, with: setups("From,To,Time\nred,blue,5\n"), want: `!setups.csv: has no set-up from "Blue" to "red": add it, with 0 if it takes no time; --ignore "setups.csv"`},
	"an empty cell":     {text: shades, with: setups(",red,blue\nred,0,\nblue,1,0\n"), want: `!no set-up from "red" to "Blue"`},
	"a family unlisted": {text: pairWith("Family", "red", "green"), with: setups(",red,blue\nred,0,1\nblue,1,0\n"), want: `!to "green"`},
	"pairs never meet":  {text: pairWith("Shade,Line", "red,X", "blue,Y"), with: setups("From,To,Time\nred,blue,5\n"), want: pairRead + " | [X] [Y] | A X:3 (red) | B Y:4 (blue) | red>blue 5"},
	"a repeated pair":   {text: shades, with: setups("From,To,Time\nred,blue,5\nblue,red,2\nRED,blue,6\n"), want: `!row 4, column 3 ("Time"): the set-up from "red" to "Blue" is listed twice`},
	"a negative time":   {text: shades, with: setups(",red,blue\nred,0,-5\nblue,2,0\n"), want: `!row 2, column 3 ("blue"): "-5" is negative`},
	"no such column":    {text: pair, with: setups("From,To,Time\nred,blue,5\n"), want: pairRead, unused: "--column family="},
	"two such columns":  {text: pairWith("Top,Base", "red,blue", "blue,blue"), with: setups(",red,blue\nred,0,5\nblue,2,0\n"), want: `!choose with --column family="Top"`},
	"ignored":           {text: shades, with: setups("From,To,Time\nred,blue,5\n"), options: ignoring("setups"), want: pairRead, unused: "-"},
	"a column":          {text: pairWith("Set-up time", "1", ""), want: pairRead + " | A s1", unused: "-"},
	"column and family": {text: "Job,Hours,Family,Setup (min)\nA,3,x,30\nB,4,X,60\n", want: pairRead + " | A (x) s0.5 | B (x) s1"},
	"a column of costs": {text: pairWith("Setup cost", "1", "2"), want: pairRead, unused: `"Setup cost"`},
	"never idle":        {text: pairWith("Setup", "1", "2"), options: options{NoIdle: true}, want: "!does not go with set-ups; --basic"},
}

// monday is a job released at 06:00 on Monday 2 March 2026.
const (
	monday     = "Job,Duration (h),Release\nA,3,2026-03-02 06:00\n"
	mondayRead = "wC: A p3 | "
	weekdays   = mondayRead + "[M1 on 0-8 on 24-32 of 5]"
)

func shifts(text string) []string   { return []string{"shifts.csv", text} }
func downtime(text string) []string { return []string{"downtime.csv", text} }

var calendarForms = map[string]form{
	"a flag":            {text: monday, options: options{Shifts: "Mon-Fri 06:00-14:00"}, want: weekdays, unused: "-"},
	"dates as numbers":  {text: "Job,Hours,Release\nA,3,46083.25\n", options: options{Shifts: "Mon-Fri 6-14"}, want: weekdays},
	"a longer flag":     {text: monday, options: options{Shifts: "mon 6-10, 11-14; Sat & Sun 8am to 2pm"}, want: mondayRead + "[M1 on 0-4 on 5-8 of 4]"},
	"a faulty flag":     {text: monday, options: options{Shifts: "early"}, want: "!write days and hours"},
	"a flag, no dates":  {text: pair, options: options{Shifts: "6-14"}, want: "!--origin"},
	"a table":           {text: monday, with: []string{"x.csv", "Days,From,To\nMonday to Friday,6:00,14:00\n"}, want: weekdays, unused: "-"},
	"a length":          {text: monday, with: shifts("Shift,Days,Start,Hours\nEarly,weekdays,06:00,8\n"), want: weekdays},
	"a span":            {text: monday, with: shifts("Day,Working hours\nMo-Fr,06:00 – 14:00\nSa,closed\n"), want: weekdays},
	"marks by day":      {text: monday, with: shifts("Shift,Start,End,Mon,Tue,Wed,Thu,Fri,Sat\nEarly,6,14,x,x,x,x,x,\n"), want: weekdays},
	"hours by day":      {text: monday, with: shifts("Line,Mon,Tue,Wed\nX,6-14,off,6-8\nY,,7-9,\n"), want: mondayRead + "[X on 0-8 on 48-50] [Y on 25-27]"},
	"days once":         {text: monday, with: shifts("Days,From,To\nMon,6,8\n,9,10\n"), want: mondayRead + "[M1 on 0-2 on 3-4]"},
	"past midnight":     {text: monday, with: shifts("Days,From,To\nSun,22:00,07:00\n"), want: mondayRead + "[M1 on 0-1 on 160-168]"},
	"lunch":             {text: monday, with: shifts("Days,From,To,Break\nMon,22:00,06:00,02:00-02:30\n"), want: mondayRead + "[M1 on 16-20 on 20.5-24]"},
	"lunch, but when":   {text: monday, with: shifts("Days,From,To,Break (min)\nMon-Fri,6,14,30\n"), want: weekdays, unused: `"Break (min)"`},
	"daily breaks":      {text: monday, with: []string{"breaks.csv", "From,To\n12:00,13:00\n"}, options: options{Shifts: "Mon 6-14"}, want: mondayRead + "[M1 on 0-6 on 7-8]"},
	"a machine's hours": {text: monday, with: []string{"machines.csv", "Machine,Days,Available from,Available to\nX,Mon,08:00,10:00\nX,Tue,06:00,07:00\n"}, want: mondayRead + "[X on 2-4 on 24-25]", unused: "-"},
	"a machine's shifts": {text: monday, with: []string{"m.csv", "Machine,Shifts\nX,Early\nY,Early + Late\n", "s.csv", "Shift,Days,From,To\nEarly,Mon,6,14\nLate,Mon,14,22\n"},
		want: mondayRead + "[X on 0-8] [Y on 0-16]", unused: "-"},
	"one without":       {text: monday, with: []string{"m.csv", "Machine\nX\nY\n", "s.csv", "Machine,Days,From,To\nX,Mon,6,14\n"}, want: mondayRead + "[X on 0-8] [Y on 0-168]", unused: `"Y" has no shifts`},
	"times of day":      {text: "Job,Hours,Ready\nA,3,07:00\n", options: options{Shifts: "8-16"}, want: mondayRead + "[M1 on 1-9 on 25-33 of 7]"},
	"no dates":          {text: pair, with: shifts("Days,From,To\nMon,6,14\n"), want: pairRead, unused: "--origin"},
	"unknown days":      {text: monday, with: shifts("Days,From,To\nMon,6,14\nSomeday,6,14\n"), want: `!shifts.csv, row 3, column 1 ("Days"): "Someday" names no days`},
	"dates of work":     {text: monday, with: shifts("Date,From,To\n2026-03-02,06:00,14:00\n"), want: "wC: A p3", unused: "shifts.csv"},
	"holidays":          {text: monday, with: []string{"x.csv", "Date,Holiday\n3 Mar 2026,Fair\n1 Jan 2026,New Year\n"}, want: mondayRead + "[M1 off 18-42]", unused: "-"},
	"bare dates":        {text: monday, with: downtime("2026-03-03\n2026-03-04\n"), want: mondayRead + "[M1 off 18-42 off 42-66]"},
	"a count of days":   {text: monday, with: downtime("Date,Days\n2026-03-03,2\n"), want: mondayRead + "[M1 off 18-66]"},
	"some hours":        {text: monday, with: downtime("Date,Hours\n2026-03-03,2\n"), want: mondayRead + "[M1 off 18-42]", unused: `"Hours"`},
	"of people":         {text: monday, with: []string{"holidays.csv", "Employee,From,To\nE1,2026-03-03,2026-03-04\n"}, want: "wC: A p3", unused: "holidays.csv"},
	"windows of work":   {text: monday, with: []string{"availability.csv", "Machine,From,To\nX,2026-03-03,2026-03-04\n"}, want: mondayRead + "[X]", unused: `"From"`},
	"where, by name":    {text: monday, with: []string{"m.csv", "Machine\nSaw\nMill\n", "repairs and downtime.csv", "Date,Where\n2026-03-03,Mill\n"}, want: mondayRead + "[Saw] [Mill off 18-42]"},
	"from day to day":   {text: monday, with: downtime("From,To\n2026-03-03,2026-03-04\n2026-03-06,\n"), want: mondayRead + "[M1 off 18-66 off 90-114]"},
	"on a machine":      {text: monday, with: downtime("Machine,Start,End,Reason\n2,2026-03-01 08:00,2026-03-02 09:30,Oil\n"), options: options{Machines: 2}, want: mondayRead + "[M1] [2 off 0-3.5]"},
	"hours on a day":    {text: monday, with: downtime("Date,From,To\n2026-03-02,22:00,02:00\n"), want: mondayRead + "[M1 off 16-20]"},
	"start and length":  {text: monday, with: downtime("Start,Duration (min)\n2026-03-02 08:00,90\n"), want: mondayRead + "[M1 off 2-3.5]"},
	"numbers":           {text: pair, with: downtime("From,To\n4,6\n"), want: pairRead + " | [M1 off 4-6]"},
	"backwards":         {text: pair, with: downtime("From,To\n6,4\n"), want: `!downtime.csv, row 2, column 2 ("To"): the break from "6" to "4" ends before it starts`},
	"holidays, no date": {text: pair, with: downtime("Date\n2026-03-03\n"), want: pairRead, unused: "--origin"},
	"may not pause":     {text: pairWith("Can pause", "no", ""), want: pairRead + " | A unbroken"},
	"none may pause":    {text: monday, options: options{NoPause: true, Shifts: "Mon-Fri 6-14"}, want: weekdays + " | A unbroken"},
	"a due time":        {text: "Job,Hours,Release,Due\nA,3,2026-03-02,2026-03-03\n", options: options{DueTime: "5 pm"}, want: "wT: A p3 d2026-03-03 17:00"},
}

const routed = "wT: X/20 p4 d9 w2; X/10 p3 d8 w0; Y/10 p1 d5 | [Mill] [Saw] | X/20 Mill:4 <X/10 | X/10 Saw:3 | Y/10 Saw:1"

var linkForms = map[string]form{
	"a list":            {text: pairWith("Depends on", "", "a") + "C,1,\"A, B\"\n", want: pairRead + "; C p1 | B <A | C <A <B", unused: "-"},
	"blanks":            {text: pairWith("Predecessors", "-", "0") + "C,1,A B\n", want: pairRead + "; C p1 | C <A <B"},
	"an unknown header": {text: pairWith("Erst nach", "", "A"), want: pairRead, unused: `--column predecessors="Erst nach"`},
	"successors":        {text: pairWith("Blocks", "B", ""), want: pairRead + " | B <A"},
	"by number":         {text: "ID,Task Name,Hours,Predecessors\n1,Dig,3,\n2,Pour,4,1FS+1 d\n", want: "wC: Dig p3; Pour p4 | Pour <Dig+24"},
	"start to start":    {text: pairWith("Predecessors", "", "ASS"), want: pairRead, unused: `"ASS"`},
	"a wait":            {text: pairWith("After,Lag,Cooling time", ",,2", "A,1,"), want: pairRead + " | B <A+3", unused: "-"},
	"after a time":      {text: pairWith("After", "5", "7"), want: pairRead, unused: `"After"`},
	"pairs":             {text: pair, with: []string{"x.csv", "Predecessor,Successor,Lag\nB,A,2\n"}, want: pairRead + " | A <B+2"},
	"before, after":     {text: pair, with: []string{"x.csv", "Before,After\nB,A\n"}, want: pairRead + " | A <B"},
	"job, after":        {text: pair, with: []string{"x.csv", "Job,After\nB,A\n"}, want: pairRead + " | B <A"},
	"from, to":          {text: pair, with: []string{"dependencies.csv", "From,To,Time\nB,A,1\n"}, want: pairRead + " | A <B+1"},
	"unknown":           {text: pairWith("Blocked by", "", "A-2"), want: `!row 3, column 3 ("Blocked by"): there is no job "A-2"; --ignore "Blocked by"`},
	"a cycle":           {text: pairWith("Depends on", "B", "A"), want: `!makes a cycle: "A" after "B" after "A"; --ignore "Depends on"`},
	"a cycle ignored":   {text: pairWith("Depends on", "B", "A"), options: ignoring("Depends on"), want: pairRead},
	"one is done":       {text: pairWith("Status,Depends on", "done,Z", "open,A") + "C,1,,B\n", want: "wC: B p4; C p1 | C <B"},
	"a routing":         {text: "Order,Op,Work center,Hours,Due,Weight\nX,20,Mill,4,9,2\nX,10,Saw,3,9,2\nY,10,Saw,1,5,1\n", want: routed, unused: "-"},
	"on resources":      {text: "Order,Op,Resource,Hours,Due,Weight\nX,20,Mill,4,9,2\nX,10,Saw,3,9,2\nY,10,Saw,1,5,1\n", want: routed, unused: "-"},
	"said once":         {text: "Order,Step,Operation,Machine,Hours,Due,Weight\nX,20,b,Mill,4,9,2\n,10,a,Saw,3,,\nY,10,a,Saw,1,5,1\n", want: routed, unused: "-"},
	"steps in words":    {text: "Job,Operation,Hours\nX,cut,1\nX,bend,2\n", want: "wC: X/cut p1 w0; X/bend p2 | X/bend <X/cut", says: "as their rows do"},
	"own names":         {text: "Job,Order,Seq,Hours\nb,X,2,1\na,X,1,2\n", want: "wC: b p1; a p2 w0 | b <a"},
	"a step is done":    {text: "Order,Step,Hours,Due,Status\nX,1,1,9,done\nX,2,2,,\nX,3,3,,cancelled\nX,4,4,,\n", want: "wT: X/2 p2 d6 w0; X/4 p4 d9 | X/4 <X/2"},
	"after an order":    {text: "Order,Step,Hours,After\nX,1,1,\nX,2,2,\nY,1,3,X\n", want: "wC: X/1 p1 w0; X/2 p2; Y/1 p3 | X/2 <X/1 | Y/1 <X/2"},
	"orders unknown":    {text: "Job,Auftrag,Step,Hours\nA,X,1,3\nB,X,2,4\n", want: pairRead, unused: "--column order="},
	"orders mapped":     {text: "Job,Auftrag,Step,Hours\nA,X,1,3\nB,X,2,4\n", options: mapping("order", "Auftrag"), want: "wC: X/1 p3 w0; X/2 p4 | X/2 <X/1"},
	"a step twice":      {text: "Order,Step,Hours\nX,1,1\nX,1,2\n", want: `!the step "1" twice`},
	"orders apart":      {text: "Order,Step,Hours\nX,1,1\nX,2,2\n", with: []string{"orders.csv", "Order,Due,Priority\nX,9,High\n"}, want: "wT: X/1 p1 d3 w0; X/2 p2 d9 w4 | X/2 <X/1", unused: "-"},
}

func resources(flags ...string) options { return options{Resources: flags} }

var resourceForms = map[string]form{
	"names":          {text: pairWith("Surgeon", "Dr A", "dr a; Dr B"), options: resources("surgeon"), want: pairRead + " | A 1×Dr A | B 1×Dr A 1×Dr B | Dr A=1 | Dr B=1", unused: "-"},
	"not asked for":  {text: pairWith("Surgeon", "X", "Y"), want: pairRead, unused: `--resource "Surgeon"`},
	"amounts":        {text: pairWith("GPUs", "4", "0"), options: resources("gpus=8"), want: pairRead + " | A 4×GPUs | GPUs=8"},
	"no capacity":    {text: pairWith("GPUs", "4", "2"), options: resources("gpus"), want: `!--resource "gpus=8"`},
	"half a one":     {text: pairWith("GPUs", "4", "0.5"), options: resources("gpus=8"), want: "!row 3, column 3"},
	"no such column": {text: pair, options: resources("gpus=8"), want: "!--resource names"},
	"a table":        {text: pairWith("Operators needed,Crane", "2,yes", "1,"), with: []string{"x.csv", "Resource,Capacity\nOperator,3\nCrane,1\n"}, want: pairRead + " | A 2×Operator 1×Crane | B 1×Operator | Operator=3 | Crane=1", unused: "-"},
	"listed":         {text: pairWith("Resources", `"Crew x2, Jig"`, "jig"), with: []string{"x.csv", "Resource,Capacity\nCrew,3\nJig,1\n"}, want: pairRead + " | A 2×Crew 1×Jig | B 1×Jig | Crew=3 | Jig=1"},
	"unlisted":       {text: pairWith("Resource", "Crew", "Crow"), with: []string{"x.csv", "Resource,Capacity\nCrew,3\n"}, want: `!there is no resource "Crow"`},
	"changes":        {text: pairWith("Crew", "1", ""), with: []string{"x.csv", "Resource,Capacity,From,To\nCrew,3,,\nCrew,1,4,6\nCrew,2,6,\n"}, want: pairRead + " | A 1×Crew | Crew=3 4:1 6:2"},
	"table unused":   {text: pair, with: []string{"x.csv", "Resource,Capacity\nCrew,3\n"}, want: pairRead, unused: "--resource"},
	"a tool":         {text: shades, with: setups(",red,blue\nred,0,5\nblue,2,0\n"), options: resources("Shade"), want: pairRead + " | A (red) 1×red | B (Blue) 1×Blue | red>Blue 5 | Blue>red 2 | red=1 tool | Blue=1 tool"},
	"tools listed":   {text: pairWith("Family", "7", "7"), with: []string{"moulds.csv", "Mould,Copies\n7,2\n"}, want: pairRead + " | A (7) 1×7 | B (7) 1×7 | 7=2 tool"},
}

const midShift = "Job,Hours,Status,Machine,Actual start\nA,3,Done,X,0\nB,4,In progress,Y,1\nC,2,Open,,\n"

var statusForms = map[string]form{
	"finished":         {text: pairWith("Status", "CANCELLED", "3 - Released") + "C,,Shipped\n", want: "wC: B p4", says: `"A", "C"`, unused: "-"},
	"a tick":           {text: "Hours,Done?\n3,x\n4,\n", want: "wC: J2 p4"},
	"on hold":          {text: pairWith("Status", "On hold", ""), want: pairRead, unused: `"On hold"`},
	"an address":       {text: pairWith("State", "Ohio", "Utah"), want: pairRead, unused: "-"},
	"now":              {text: midShift, options: options{Now: "2"}, want: "wC: B p4; C p2 r2 | [X from 2] [Y from 1] | B Y:4 @1 @Y", unused: "-"},
	"without now":      {text: midShift, want: "wC: B p4; C p2 | [X] [Y] | B Y:4", unused: "--now"},
	"running from now": {text: pairWith("Status,Setup", "running,1", "open,1"), options: options{Now: "5"}, want: "wC: A p3; B p4 r5 | A @5 | B s1"},
	"busy for longer": {text: pairWith("Status,Family", "running,red", ","), with: []string{"m.csv", "Machine,Free from\nX,9\n"}, options: options{Now: "1"},
		want: "wC: A p3; B p4 r1 | [X from 1 in red off 4-9] | A (red) @1"},
	"now as the origin": {text: "Job,Hours,Due\nA,3,2026-03-03 10:00\n", options: options{Now: "2026-03-03 08:00"}, want: "wT: A p3 d2026-03-03 10:00", says: "from 2026-03-03 08:00"},
	"now in JSON":       {text: `{"jobs": [{"processing": 1}]}`, options: options{Now: "2.5"}, want: "wC: J1 p1 r2.5"},
	"pins":              {text: pairWith("Fixed start,Pinned machine", "4,", ",M2"), options: options{Machines: 2}, want: pairRead + " | [M1] [M2] | A @4 | B @M2"},
	"locked":            {text: pairWith("Start,Locked", "4,yes", "9,no"), want: pairRead + " | A @4"},
	"a stale pin":       {text: pairWith("Status,Pinned start", "open,1", "open,"), options: options{Now: "2"}, want: "wC: A p3 r2; B p4 r2", unused: "has passed"},
	"priorities":        {text: pairWith("Priority", "Urgent", "") + "C,1,3 - low\n", want: "wC: A p3 w8; B p4 w2; C p1", says: "Urgent 8, normal 2", unused: "-"},
	"by the flag":       {text: pairWith("Priority", "High", "B"), options: options{Priorities: "high=5,b=0.5"}, want: "wC: A p3 w5; B p4 w0.5"},
	"ranks":             {text: pairWith("Prio", "1", "2"), options: options{Priorities: "1=4,2=1"}, want: "wC: A p3 w4; B p4"},
	"unknown words":     {text: pairWith("Priority", "High", "Gold"), want: pairRead, unused: `--priority "Gold=4"`},
	"beside a weight":   {text: pairWith("Weight,Priority", "1,High", "1,Low"), want: pairRead, unused: `"Priority"`},
}

var guessForms = map[string]form{
	"a code":            {text: "Job Code,Duration\nJ2,3\nJ1,4\n", want: "wC: J2 p3; J1 p4"},
	"as released":       {text: "Job Code,Duration\nJ2,3\nJ1,4\n", options: options{Basic: true}, want: "wC: J1 p3; J2 p4"},
	"number and name":   {text: "Job No,Job Name,Duration\n1,A,3\n2,B,4\n", want: pairRead},
	"names repeat":      {text: "Job Name,Job No,Duration\nA,1,3\nA,2,4\n", want: "wC: 1 p3; 2 p4"},
	"a guess repeats":   {text: "SKU,Duration\nA,3\nA,4\n", want: "wC: J1 p3; J2 p4"},
	"slots and costs":   {text: pairWith("Release slot,Due slot,Penalty cost", "0,5,2", "0,9,1"), want: twoJobs, unused: "-"},
	"a planner's words": {text: "Ticket,Total hours,Material ready,Customer due date,Lateness cost per hour\nA,3,0,5,2\nB,4,0,9,1\n", want: twoJobs},
	"two guesses":       {text: pairWith("Due slot,Promised slot", "1,2", "3,4"), want: pairRead, unused: `--column due="Due slot"`},
	"a guess of no use": {text: pairWith("Customer due date", "2026-03-03", "2026-03-04"), want: pairRead, unused: `--column due="Customer due date"`},
	"cost of a day":     {text: pairWith("Target finish,Cost per day late", "5,2", "9,1"), want: twoJobs},
	"words for a date":  {text: pairWith("Delivery", "by van", "by rail"), want: pairRead},
	"no weight":         {text: pairWith("Gross weight,Customer,Notes", "9,X,a", "8,Y,b"), want: pairRead, unused: "-"},
	"products":          {text: "Article,Kiln hours wanted,Slot\nP1,4,5\nP2,3,4\n", want: "!no column for processing"},
}

var shopForms = map[string]map[string]form{
	"machines": machineForms, "quantities": quantityForms, "set-ups": setupForms, "calendars": calendarForms,
	"precedence": linkForms, "resources": resourceForms, "status": statusForms, "guesses": guessForms, "typos": typoForms,
}

func TestShopTables(t *testing.T) {
	for name, forms := range shopForms {
		t.Run(name, func(t *testing.T) { checkForms(t, forms) })
	}
}

func TestShopSheets(t *testing.T) {
	const matrix = ",red,blue\nred,0,5\nblue,2,0"
	shop := sheets(t, "Sheet2", matrix, "Sheet3", shades, "Read me", "Column,Meaning\nJob,Its name\nDuration,How long\nDue,When")
	checkForms(t, map[string]form{
		"in any order": {text: shop, want: shadesRead, says: `Did not read "Read me"`, unused: "-"},
		"one ignored":  {text: shop, options: ignoring("Sheet2"), want: pairRead, unused: "-"},
		"basic":        {text: sheets(t, "Jobs", shades, "Changeovers", matrix), options: options{Basic: true}, want: pairRead, unused: `"Changeovers"`},
		"a fault":      {text: sheets(t, "Jobs", shades, "Wash", ",red,blue\nred,0,long\nblue,2,0"), want: `!jobs.csv, sheet "Wash", row 2, column 3 ("blue"): "long" is not a number; --ignore "Wash"`},
		"as a file":    {text: shades, with: []string{"x.xlsx", sheets(t, "Sheet1", matrix)}, want: shadesRead},
		"not known":    {text: sheets(t, "Jobs", pair, "Operator skills", "Name,Can run\nX,Saw"), want: pairRead, unused: `"Operator skills"`},
		"a glossary":   {text: sheets(t, "Sheet2", "Field,Description,Example\nDuration,How long,4\nDue,When,6", "Sheet3", pair), want: pairRead, unused: "-"},
		"figures":      {text: sheets(t, "Sheet2", "Total time,7\nJobs,2", "Sheet3", pair), want: pairRead},
		"a log":        {text: sheets(t, "Jobs", monday, "Versions", "Date,Author\n2026-03-03,X"), want: "wC: A p3", unused: "-"},
		"a plan":       {text: sheets(t, "Jobs", monday, "Sheet2", "Job,Machine,Start,End\nA,1,2026-03-03 06:00,2026-03-03 09:00"), want: "wC: A p3"},
		"an archive":   {text: sheets(t, "Last week", "Job,Duration\nZ,1\nY,1", "Orders", pair), want: pairRead, says: `jobs on the sheet "Last week" too`},
		"a summary":    {text: sheets(t, "Summary", "Total time,7", "Orders", "Auftrag,Dauer\nA,3"), want: `!sheet "Orders", row 1: no column for processing`},
		"products":     {text: sheets(t, "Products", "Product,Duration\nNut,4\nBolt,3", "Orders", "Order,Product,Due\nA,Bolt,5\nB,Nut,9"), want: "wT: A p3 d5; B p4 d9"},
		"times apart":  {text: sheets(t, "Jobs", "Job,Due\nA,5\nB,9", "Times", "Job,M1,M2,M3\nB,4,,\nA,3,3,3"), want: "wT: A p3 d5; B p4 d9 | [M1] [M2] [M3] | B M1:4"},
		"a routing":    {text: sheets(t, "Orders", "Order,Due\nX,9", "Routing", "Order,Step,Hours\nX,1,1\nX,2,2"), want: "wT: X/1 p1 d3 w0; X/2 p2 d9 | X/2 <X/1", unused: "-"},
		"tables below": {text: sheets(t, "Jobs", monday, "Settings", "Machine,Speed\nX,3\n\nHolidays\nDate\n2026-03-03"), want: "wC: A p1 | [X off 18-42]"},
	})
}

func TestFurtherColumnsAndFinishedJobs(t *testing.T) {
	p := read(t, "Job,Customer,Hours,Status,Note,Note\nA,X,1,done,,\nB,=Y,2,running,a,b\n", options{Now: "3"})
	want := map[string]string{"Customer": "=Y", "Status": "running", "Note": "a", "Note (2)": "b"}
	if got := p.Instance.Jobs[0].Attributes; !maps.Equal(got, want) || !slices.Equal(p.AttributeNames, []string{"Customer", "Status", "Note", "Note (2)"}) {
		t.Errorf("got the attributes %v in the order %v", got, p.AttributeNames)
	}
	if !slices.Equal(p.LeftOut, []string{"A"}) || !p.HasStatus || !slices.Equal(p.RunningFromNow, []int{0}) || p.Now != model.Some(3) || !p.BeyondBasic {
		t.Errorf("got %+v", p)
	}
}

func TestResolutionKeepsTheTrueTimes(t *testing.T) {
	p := read(t, "Job,Duration (min),Due (min)\nA,50,55\n", options{Resolution: "1h"})
	if rounded, exact := describe(p), describe(p.Unrounded); rounded != "wT: A p60 d0" || exact != "wT: A p50 d55" {
		t.Errorf("got %s, and unrounded %s", rounded, exact)
	}
	if p := read(t, pair, options{Resolution: "1"}); p.Unrounded != nil {
		t.Error("nothing was rounded, but there is an unrounded problem")
	}
}
