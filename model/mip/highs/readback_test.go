package highs

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ebitengine/purego"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// awkward has every kind of bound and row, under names that a reader could
// trip on. Each variable counts in the optimum.
func awkward() *mip.Model {
	m := mip.NewModel("an awkward\nmodel")
	labels := mip.Axis{"", " ", "a b", "a_b", "a,b", "订单", "Größe", "x]+1", "-3", "e5", "12", strings.Repeat("long", 90), strings.Repeat("long", 91)}
	rows := m.Rows("subject", nil, labels)
	for i, name := range []string{"inflow", "e1", "2x", "nan", "x y", "x_y", ""} {
		x := m.Integer(name, 0, inf, labels)
		for j := range len(labels) + 1 {
			m.Minimise(mip.Sum(x.Add(j)))
			rows.Add(mip.Sum().Add(2, x.At(j)).AtLeast(float64(j)), -i, j)
		}
	}
	for i, name := range []string{"end", "free", "Bounds", "st", "constant", "objective", "RHS", "MARKER", "gen"} {
		x := m.Continuous(name, -inf, inf).Add()
		m.Minimise(mip.Sum().Add(float64(i%2)-0.5, x))
		m.Rows(name).Add(mip.Sum(x).Between(-float64(i), 2.5))
	}
	y := m.Integer("y", 0, 0, nil)
	m.Minimise(mip.Sum(y.AddBetween(-7, -2, 0), y.AddBetween(4, 4, 1), y.AddBetween(3, inf, 2)).Add(-1, y.AddBetween(-inf, -3, 3)).AddConstant(-0.125))
	y.AddBetween(0, 1, 4) // in no row, at no cost
	m.Rows("empty").Add(mip.Sum().AtMost(1))
	m.Rows("loose").Add(mip.Sum(y.At(0)).Between(-inf, inf))
	return m
}

// scheduling returns each formulation's model of an instance with awkward names.
func scheduling(t *testing.T) (models []*mip.Model) {
	inst := &model.Instance{Objective: model.EarlinessTardiness, Machines: 2, Available: []int64{0, 1}, Jobs: []model.Job{
		{Name: "Order #1", Processing: 3, Due: 3, Weight: 2, EarlinessWeight: 1},
		{Name: "Order (1", Processing: 2, Due: 2, Weight: 3, RejectCost: model.Some(4)},
		{Name: "1e3: <= [x]", Processing: 2, Release: 1, Due: -1, Weight: 1, Deadline: model.Some(4)},
	}}
	for _, f := range formulations.All() {
		if f.Supports(inst) != nil {
			continue
		}
		compiled, err := f.Compile(t.Context(), inst, 0)
		if err != nil {
			t.Fatal(err)
		}
		models = append(models, compiled.Model)
	}
	return models
}

// checkReadBack writes models in each way, and has optimum solve the files.
func checkReadBack(t *testing.T, optimum func(t *testing.T, file string) float64) {
	for _, m := range append(scheduling(t), awkward(), mip.NewModel("empty")) {
		for extension, write := range map[string]func(io.Writer, mip.WriteOptions) error{".mps": m.WriteMPS, ".lp": m.WriteLP} {
			for relax, p := range map[bool]*mip.Problem{false: problem(t, m), true: problem(t, m).Relaxed()} {
				var text strings.Builder
				file := filepath.Join(t.TempDir(), "model"+extension)
				if err := write(&text, mip.WriteOptions{Relax: relax}); err != nil {
					t.Fatal(err)
				}
				if err := os.WriteFile(file, []byte(text.String()), 0o644); err != nil {
					t.Fatal(err)
				}
				if got, want := optimum(t, file), solve(t, p, mip.Settings{}).Objective; !near(got, want) {
					t.Errorf("%s, relaxed %v: read back %v, want %v", extension, relax, got, want)
				}
			}
		}
	}
}

func TestHiGHSReadsBackWhatIsWritten(t *testing.T) {
	api, err := load()
	if err != nil {
		t.Fatal(err)
	}
	library, err := openLibrary(api.Path)
	if err != nil {
		t.Fatal(err)
	}
	var readModel func(h uintptr, file string) int32
	purego.RegisterLibFunc(&readModel, library, "Highs_readModel")
	work := make(chan func(*instance))
	defer close(work)
	go serve(api, work)
	checkReadBack(t, func(_ *testing.T, file string) float64 {
		objective := make(chan float64)
		work <- func(h *instance) {
			value := inf
			if readModel(h.handle, file) != statusError && h.run(h.handle) != statusError && h.getModelStatus(h.handle) == modelOptimal {
				value = h.doubleInfo("objective_function_value", inf)
			}
			objective <- value
		}
		return <-objective
	})
}
