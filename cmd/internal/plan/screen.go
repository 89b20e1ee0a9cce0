package plan

import (
	"math"
	"slices"
	"strings"

	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
)

// What the terminal shows at most, so that the summary stays in view.
const (
	screenLanes = 20
	screenRows  = 25
	// screenLabel is the room for a machine's or a resource's name.
	screenLabel = 16
)

// Show writes the plan for a person at a terminal.
func (p *Plan) Show(screen *terminal.Screen) {
	screen.Say(terminal.Normal, "%s", Describe(p.Problem))
	verdict, style := p.verdict()
	screen.Say(style, "%s", verdict)
	ShowUnused(screen, p.Problem)
	for _, sentence := range p.findings() {
		screen.Say(terminal.Normal, "%s", sentence)
	}
	for _, sentence := range p.effort() {
		screen.Say(terminal.Dim, "%s", sentence)
	}
	if p.Schedule == nil || len(p.Schedule.Tasks) == 0 {
		return
	}
	screen.Line("")
	p.showGantt(screen)
	screen.Line("")
	p.showJobs(screen)
	if changes := p.changeList(); 0 < len(changes.rows) && len(changes.rows) <= screenRows && screen.Fits(*changes.table()) {
		screen.Line("")
		screen.Table(*changes.table())
	}
}

// showJobs lists the jobs if they are few, with as many facts as fit without wrapping.
func (p *Plan) showJobs(screen *terminal.Screen) {
	if len(p.Schedule.Tasks)+len(p.Schedule.Rejected) <= screenRows {
		facts := slices.DeleteFunc(p.facts(), func(f fact) bool { return f.own })
		for _, dispensable := range []string{"", "After", "Needs", "Release", "Deadline", "Transport", "Cost", "Set-up", "Due", "Family", "Early by", "Late by"} {
			facts = slices.DeleteFunc(facts, func(f fact) bool { return f.name == dispensable })
			table := p.table(facts)
			for i := 1; i < len(table.Columns); i++ {
				table.Columns[i].Numeric = true
			}
			if screen.Fits(table) {
				screen.Table(table)
				return
			}
		}
	}
	screen.Say(terminal.Dim, "For the times of every job, use -o with a .html, .xlsx or .csv file.")
}

func (p *Plan) showGantt(screen *terminal.Screen) {
	lanes := p.lanes()
	hidden := max(0, len(lanes)-screenLanes)
	lanes = lanes[:len(lanes)-hidden]
	prefix := "M"
	if p.flowShop() {
		prefix = ""
	}
	var labels []string
	for _, lane := range lanes {
		labels = append(labels, p.laneName(lane[0].Machine, prefix))
	}
	loads := p.loads()
	loads = loads[:min(len(loads), screenLanes-len(lanes))]
	for r := range loads {
		labels = append(labels, p.Problem.Instance.ResourceName(r))
	}
	indent := 0
	for i, label := range labels {
		labels[i] = terminal.Truncate(terminal.Plain(label), min(screenLabel, screen.Width/4))
		indent = max(indent, terminal.Width(labels[i])+1)
	}
	cells, setups := screen.Width-indent, p.setups()
	whole := p.squeezed(newWindow(p.span()), lanes, cells)
	for i, label := range labels {
		line := label + strings.Repeat(" ", indent-terminal.Width(label))
		if i < len(lanes) {
			screen.Line(line + p.laneText(screen, lanes[i], p.background(lanes[i], setups, whole, cells), whole))
		} else {
			screen.Line(strings.TrimRight(line+loadText(loads[i-len(lanes)], whole, cells), " "))
		}
	}
	axis := ""
	for _, m := range whole.marks(p.Problem.Units, cells) {
		if at := cell(whole, m.at, cells); at >= len(axis) && at+1+len(m.label) <= cells {
			axis += strings.Repeat(" ", at-len(axis)) + "|" + m.label
		}
	}
	screen.Line(strings.Repeat(" ", indent) + screen.Paint(terminal.Dim, axis))
	keys := []string{p.unitNote()}
	if len(p.late()) > 0 {
		keys = append(keys, "Late jobs are marked !.")
	}
	if _, time := setupTotals(setups); time > 0 {
		keys = append(keys, "Set-ups are ~.")
	}
	if whole.squeeze != nil {
		keys = append(keys, "Breaks are _, drawn short where all machines stop.")
	} else if p.Problem.Instance.Features().Has(model.Calendars) {
		keys = append(keys, "Breaks are _.")
	}
	if len(loads) > 0 {
		keys = append(keys, "Digits are the most of a resource in use, and + is more than 9.")
	}
	if hidden > 0 {
		keys = append(keys, terminal.Count(hidden, "more machine")+" not shown.")
	}
	if key := strings.TrimSpace(strings.Join(keys, " ")); key != "" {
		screen.Say(terminal.Dim, "%s", key)
	}
}

func cell(w window, t float64, cells int) int { return int(math.Round(w.share(t) * float64(cells))) }

// background returns, cell by cell, what a machine does when it runs no job.
func (p *Plan) background(lane []model.Task, setups map[int]model.Changeover, whole window, cells int) string {
	text := []byte(strings.Repeat(".", cells))
	paint := func(start, end int64, letter byte) {
		for i := cell(whole, float64(start), cells); i < cell(whole, float64(end), cells); i++ {
			text[i] = letter
		}
	}
	for _, task := range lane {
		paint(setups[task.Job].Start, setups[task.Job].End, '~')
	}
	for _, pause := range p.breaks(lane[0].Machine, whole) {
		paint(pause.Start, pause.End, '_')
	}
	return string(text)
}

// loadText gives in each cell the most of a resource that is in use.
func loadText(loads []model.Load, whole window, cells int) string {
	const digits = " 123456789+"
	most := make([]int64, cells)
	for i, load := range loads[:len(loads)-1] {
		from := min(cell(whole, float64(load.From), cells), cells-1)
		for c := from; c < max(from+1, cell(whole, float64(loads[i+1].From), cells)); c++ {
			most[c] = max(most[c], load.Amount)
		}
	}
	text := make([]byte, cells)
	for c, amount := range most {
		text[c] = digits[min(amount, int64(len(digits)-1))]
	}
	return string(text)
}

// laneText draws one machine. A cell shows the job that runs at its middle.
// Where most jobs are too short for brackets, none gets them.
func (p *Plan) laneText(screen *terminal.Screen, lane []model.Task, background string, whole window) string {
	const bracketed = 3
	cells := len(background)
	var text strings.Builder
	drawn, bars, prefix := 0, 0, p.sharedPrefix()
	crowded := bracketed*len(lane) > cells
	for _, task := range lane {
		from, to := cell(whole, float64(task.Start), cells), cell(whole, float64(task.End), cells)
		if from == to {
			continue
		}
		if from > drawn {
			text.WriteString(screen.Paint(terminal.Dim, background[drawn:from]))
		}
		fill, solid, style := " ", "#", [...]terminal.Style{terminal.BlueBar, terminal.CyanBar}[bars%2]
		room := to - from - len("[]")
		nameRoom := room
		if p.lateness(task) > 0 {
			fill, solid, style, nameRoom = "!", "!", terminal.RedBar, room-1
		}
		bar := strings.Repeat(solid, to-from)
		if to-from >= bracketed && !crowded {
			name := barName(p.jobName(task.Job), prefix, func(name string) string { return terminal.Truncate(name, nameRoom) })
			bar = "[" + name + strings.Repeat(fill, room-terminal.Width(name)) + "]"
		}
		text.WriteString(screen.Paint(style, bar))
		drawn, bars = to, bars+1
	}
	return text.String()
}
