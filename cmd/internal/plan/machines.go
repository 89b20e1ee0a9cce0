package plan

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/takt-solver/takt/cmd/internal/chart"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
)

const (
	// A band of the machines' chart holds about so many jobs of a machine, which leaves room for names.
	jobsPerBand = 15
	// mostLanes bounds the lanes of all bands together, and with them the chart's height.
	mostLanes = 80
	// gapsPerBand squeezed nights would fill a band.
	gapsPerBand = 100
)

var (
	setupColour = chart.Ink
	// breakColour is laid over the bars too, which shows where a job pauses.
	breakColour = color.NRGBA{R: 0xdd, G: 0xe1, B: 0xe6, A: 0xd0}
	nowLine     = draw.LineStyle{Color: chart.Ink, Width: 1.2}
	frozenLine  = draw.LineStyle{Color: chart.Ink, Width: 1.2, Dashes: []vg.Length{3, 2}}
)

// bands cuts a long plan into stretches that are drawn one below the other, like lines of music.
func (p *Plan) bands(whole window, lanes [][]model.Task) []window {
	busiest := 0
	for _, lane := range lanes {
		busiest = max(busiest, len(lane))
	}
	bands := make([]window, max(1, min((busiest+jobsPerBand/2)/jobsPerBand, mostLanes/len(lanes))))
	whole = p.squeezed(whole, lanes, gapsPerBand*len(bands))
	for i := range bands {
		bands[i] = window{whole.at(float64(i) / float64(len(bands))), whole.at(float64(i+1) / float64(len(bands))), whole.squeeze}
	}
	bands[0].from, bands[len(bands)-1].to = whole.from, whole.to
	return bands
}

// machineChart has a lane for each machine in each band.
func (p *Plan) machineChart(l layout, bands []window) chart.Figure {
	l.rowHeight = 26
	lanes, facts, prefix, setups, colours := p.lanes(), p.facts(), p.sharedPrefix(), p.setups(), p.colours()
	parts, labels := []chart.Figure{legend(p.machineKeys(colours, len(setups) > 0, bands[0].squeeze != nil))}, p.laneLabels(lanes)
	for _, w := range bands {
		parts = append(parts, p.panel(l, w, labels, func(on panel, row int, y vg.Length) {
			areas := map[int]vg.Rectangle{}
			for i, task := range lanes[row] {
				if setup := setups[task.Job]; w.meets(setup.Start, setup.End) {
					area := on.strip(setup.Start, setup.End, y, 0.14*on.rowHeight, setupColour)
					on.Tip(area, terminal.Plain(p.setupName(setup))+"\nTakes: "+p.length(setup.Time)+"\nStart: "+p.point(setup.Start))
				}
				if w.meets(task.Start, task.End) || task.Start == task.End && w.holds(task.Start) {
					areas[i] = on.bar(task.Start, task.End, y, colours.of(task))
					on.Tip(areas[i], p.tip(facts, task))
					if colours.byFamily && p.lateness(task) > 0 {
						on.strip(task.Start, task.End, y-0.44*on.rowHeight, 0.05*on.rowHeight, lateColour)
					}
				}
			}
			breaks := p.breaks(lanes[row][0].Machine, w)
			for _, pause := range breaks {
				on.Box(chart.Rect(on.x(float64(pause.Start)), y-on.rowHeight/2, on.x(float64(pause.End)), y+on.rowHeight/2), breakColour)
			}
			for i, task := range lanes[row] {
				if area, drawn := areas[i]; drawn {
					on.name(on.longestRun(area, task, breaks), p.jobName(task.Job), prefix, colours.of(task))
				}
			}
			p.drawMoments(on, y)
		}))
	}
	return chart.Stack("Gantt chart by machine", parts...)
}

// longestRun returns the widest part of a task's bar that no break covers.
func (on panel) longestRun(area vg.Rectangle, task model.Task, breaks []model.Interval) vg.Rectangle {
	longest, left := chart.Rect(area.Min.X, area.Min.Y, area.Min.X, area.Max.Y), area.Min.X
	consider := func(right vg.Length) {
		if right-left > longest.Size().X {
			longest.Min.X, longest.Max.X = left, right
		}
	}
	for _, pause := range intersection(breaks, []model.Interval{{Start: task.Start, End: task.End}}) {
		consider(on.x(float64(pause.Start)))
		left = on.x(float64(pause.End))
	}
	consider(area.Max.X)
	return longest
}

func (p *Plan) drawMoments(on panel, y vg.Length) {
	upright := func(t model.Optional, style draw.LineStyle) {
		if x := on.x(float64(t.Value)); t.Set && on.holds(t.Value) {
			on.StrokeLine2(style, x, y-on.rowHeight/2, x, y+on.rowHeight/2)
		}
	}
	now, frozenUntil := p.moments()
	upright(now, nowLine)
	upright(frozenUntil, frozenLine)
}

func (p *Plan) laneLabels(lanes [][]model.Task) (labels []string) {
	for _, lane := range lanes {
		labels = append(labels, terminal.Plain(p.laneName(lane[0].Machine, "Machine ")))
	}
	return labels
}

func (p *Plan) machineKeys(colours colouring, setups, squeezed bool) []key {
	keys := slices.Clone(colours.keys)
	add := func(applies bool, symbol symbol, meaning string) {
		if applies {
			keys = append(keys, key{symbol, meaning})
		}
	}
	upright := func(style draw.LineStyle) symbol {
		return func(c chart.Canvas, at vg.Point) { c.StrokeLine2(style, at.X+4, at.Y-6, at.X+4, at.Y+6) }
	}
	now, frozenUntil := p.moments()
	add(colours.byFamily && len(p.late()) > 0, block(lateColour, 7, 1.3), "late")
	add(setups, block(setupColour, 7, 3), "set-up")
	add(squeezed, block(breakColour, 7, 5), "break (drawn short where all machines stop)")
	add(!squeezed && p.Problem.Instance.Features().Has(model.Calendars), block(breakColour, 7, 5), "break")
	add(now.Set, upright(nowLine), "now")
	add(frozenUntil.Set, upright(frozenLine), "frozen until")
	return keys
}

// A colouring gives the bars their colours.
type colouring struct {
	byJob    []color.Color
	byFamily bool
	keys     []key
}

func (c colouring) of(task model.Task) color.Color { return c.byJob[task.Job] }

// colours goes by family if jobs share any. Otherwise it goes by lateness or, so
// that the eye can follow a job through the flow shop, by job.
func (p *Plan) colours() colouring {
	inst, families := p.Problem.Instance, p.shop().Families()
	c := colouring{byJob: make([]color.Color, len(inst.Jobs))}
	c.byFamily = p.hasFamilies() && (len(families) <= chart.Fills || len(families) <= len(inst.Jobs))
	used, fills := map[int]bool{}, familyColours(families)
	for i, route := range p.routes() {
		switch task, family := route[0], p.shop().Family(route[0].Job); {
		case p.flowShop():
			c.byJob[task.Job] = chart.Colour([...]int{0, 2, 3, 6}[i%4])
		case c.byFamily:
			c.byJob[task.Job], used[family] = fills[family], true
		case p.lateness(task) > 0:
			c.byJob[task.Job] = lateColour
		default:
			c.byJob[task.Job] = onTimeColour
		}
	}
	const mostKeys = 3 * chart.Fills
	for family, name := range families {
		switch {
		case !used[family]:
		case family == 0:
			c.keys = append(c.keys, key{block(fills[0], 7, 4), "no family"})
		case len(c.keys) < mostKeys:
			c.keys = append(c.keys, key{block(fills[family], 7, 4), terminal.Plain(name)})
		}
	}
	if rest := len(used) - len(c.keys); rest > 0 {
		c.keys = append(c.keys, key{block(color.White, 0, 0), fmt.Sprintf("and %d more", rest)})
	}
	if !c.byFamily && inst.Objective.UsesDue() {
		c.keys = []key{{block(onTimeColour, 7, 4), "on time"}, {block(lateColour, 7, 4), "late"}}
	}
	return c
}

// familyColours draws families that are all named after colours, as a paint line's are, in those.
func familyColours(families []string) []color.Color {
	own, dealt := []color.Color{chart.Muted}, []color.Color{chart.Muted}
	for i, name := range families[1:] {
		if fill, known := chart.NamedFill(name); known {
			own = append(own, fill)
		}
		dealt = append(dealt, chart.Fill(i))
	}
	if len(own) == len(dealt) {
		return own
	}
	return dealt
}

// resourceLabels gives each resource's name with the top of its scale, which it also returns.
func (p *Plan) resourceLabels(loads [][]model.Load) (labels []string, tops []int64) {
	for r, steps := range loads {
		top := int64(1)
		for _, step := range steps {
			top = max(top, step.Capacity)
		}
		label := terminal.Plain(p.Problem.Instance.ResourceName(r))
		if top > 1 {
			label += " (" + strconv.FormatInt(top, 10) + ")"
		}
		labels, tops = append(labels, label), append(tops, top)
	}
	return labels, tops
}

// resourceChart draws each resource's load inside its capacity, in the bands of the machines' chart.
func (p *Plan) resourceChart(l layout, bands []window) chart.Figure {
	l.rowHeight = 26
	loads := p.loads()
	loads = loads[:min(len(loads), 2*mostLanes)]
	if len(loads)*len(bands) > 2*mostLanes {
		bands = []window{{bands[0].from, bands[len(bands)-1].to, bands[0].squeeze}}
	}
	labels, tops := p.resourceLabels(loads)
	parts := []chart.Figure{legend([]key{{block(chart.Muted, 7, 4), "resource in use"}, {block(chart.Faint, 7, 4), "spare, up to the capacity in brackets"}})}
	for _, w := range bands {
		parts = append(parts, p.panel(l, w, labels, func(on panel, r int, y vg.Length) {
			bottom, unit := y-0.42*on.rowHeight, 0.84*on.rowHeight/vg.Length(tops[r])
			for i, load := range loads[r] {
				end := model.Infinity
				if i+1 < len(loads[r]) {
					end = loads[r][i+1].From
				}
				if !w.meets(load.From, end) {
					continue
				}
				left, right := on.x(float64(load.From)), on.x(float64(end))
				whole := chart.Rect(left, bottom, right, bottom+unit*vg.Length(load.Capacity))
				if on.Box(whole, chart.Faint); load.Amount > 0 {
					on.Box(chart.Rect(left, bottom, right, bottom+unit*vg.Length(load.Amount)), chart.Muted)
					name := terminal.Plain(p.Problem.Instance.ResourceName(r))
					on.Tip(whole, fmt.Sprintf("%s\nIn use: %d of %d\nFrom: %s\nTo: %s", name, load.Amount, load.Capacity, p.point(load.From), p.point(end)))
				}
			}
			p.drawMoments(on, y)
		}))
	}
	return chart.Stack("Load of each resource", parts...)
}
