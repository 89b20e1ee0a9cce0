package timeindexed

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/relax/dual"
)

type intervalForm struct {
	*Network
	w *workspace
}

// start gives as valleys the prices of all intervals before some moment, which rise and fall together.
func (f intervalForm) start() (multipliers, scale []float64, valleys [][]float64) {
	count := len(f.prices)
	for k := count; k > 0; k -= max(4, count/40) {
		valleys = append(valleys, append(slices.Repeat([]float64{1}, k), make([]float64, count-k)...))
	}
	return f.prices, slices.Repeat([]float64{1}, count), valleys
}

func (f intervalForm) evaluate(prices, subgradient []float64) float64 {
	value := f.intervals.evaluate(prices, subgradient)
	f.raise(f.intervals.bound())
	for j, end := range f.intervals.end {
		if end >= 0 {
			f.w.paths.visits = append(f.w.paths.visits, visit{end, int32(j), 1})
		}
	}
	return value
}

// fix also sets each job's multiplier to its least priced cost, from which the
// later forms start with a bound at least as high.
func (f intervalForm) fix() {
	f.intervals.evaluate(f.prices, make([]float64, len(f.prices)))
	copy(f.multipliers, f.intervals.value)
	f.intervals.narrow(f.cutoff)
}

func (n *Network) valleys() [][]float64 { return starts.Valleys(n.inst, n.Ends()) }

type tableForm struct {
	*Network
	w *workspace
}

func (f tableForm) start() (multipliers, scale []float64, valleys [][]float64) {
	return f.multipliers, f.scale, f.valleys()
}

func (f tableForm) evaluate(multipliers, subgradient []float64) float64 {
	table, log := f.table, &f.w.paths
	table.Set(multipliers, subgradient)
	value := table.Evaluate(multipliers, nil)
	if f.raise(table.Bound()); math.IsInf(value, 1) {
		return value
	}
	for _, source := range table.Sources {
		table.Walk(source, func(job int, end int64) {
			subgradient[job] -= float64(source.Machines)
			log.visits = append(log.visits, visit{end, int32(job), float32(source.Machines)})
		})
	}
	return value
}

func (f tableForm) fix() { f.fixTable() }

// A graphForm evaluates a sketch of the graph, so only its fixing raises the bound.
type graphForm struct {
	*Network
	w     *workspace
	drawn *graph // what w.sketch shows; nil if nothing yet
}

func (f *graphForm) start() (multipliers, scale []float64, valleys [][]float64) {
	return f.multipliers, f.scale, f.valleys()
}

func (f *graphForm) draw(g *graph) {
	f.duals.Set(f.multipliers, nil)
	f.w.back = resize(f.w.back, len(g.nodes))
	g.label(f.duals.Price, f.w.back)
	f.w.sketch.draw(f.problem, g, f.duals.Price, f.w.back, f.duals.Float(1))
	f.drawn = g
}

func (f *graphForm) evaluate(multipliers, subgradient []float64) float64 {
	if f.drawn == nil {
		f.draw(&f.graph)
	}
	g, sketch, log := f.drawn, &f.w.sketch, &f.w.paths
	total := f.duals.Set(multipliers, subgradient)
	sketch.label(f.duals.Price, f.duals.Float(1))
	nodes := int32(len(g.nodes))
	for _, source := range g.sources {
		if sketch.labels[source.node] == never {
			return math.Inf(1)
		}
		for v := sketch.step(source.node, nodes); v != g.sink(); v = sketch.step(v, nodes) {
			if node := g.nodes[v]; int(node.job) < f.n {
				total += int64(source.machines) * (node.cost - f.duals.Price[node.job])
				subgradient[node.job] -= float64(source.machines)
				log.visits = append(log.visits, visit{f.layout.Time(int(node.end)), node.job, float32(source.machines)})
			}
		}
	}
	return f.duals.Float(total)
}

func (f *graphForm) fix() {
	f.Network.fix(&f.graph, f.w)
	f.drawn = nil
}

// known logs the paths of the last relaxed solution that keep to the spans, and returns their planes.
func (f *graphForm) known() (planes []dual.Plane) {
	if f.support == nil {
		return nil
	}
	empty := make([]float64, f.n)
	constant := f.duals.Set(f.multipliers, empty)
	for i := range f.support.count() {
		visits := f.support.at(i)
		if slices.ContainsFunc(visits, func(v visit) bool {
			return v.end < f.layout.Time(int(f.spans[v.job].first)) || v.end > f.layout.Time(int(f.spans[v.job].last))
		}) {
			continue
		}
		total, slope := constant, slices.Clone(empty)
		for _, v := range visits {
			total += int64(v.weight) * (f.duals.Scale(f.cost(int(v.job), v.end)) - f.duals.Price[v.job])
			slope[v.job] -= float64(v.weight)
		}
		f.w.paths.add(visits)
		planes = append(planes, dual.Plane{Value: f.duals.Float(total), Slope: slope})
	}
	return planes
}
