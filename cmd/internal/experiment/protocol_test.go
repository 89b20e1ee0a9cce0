package experiment

import (
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// fill sets every field that is not a function to a value that is not zero.
func fill(v reflect.Value) {
	switch v.Kind() {
	case reflect.Func:
	case reflect.Struct:
		for _, field := range v.Fields() {
			fill(field)
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(v.Index(1))
	case reflect.Map:
		v.Set(reflect.ValueOf(map[string]string{"colour": "red"}))
	case reflect.String:
		v.SetString("text")
	case reflect.Bool:
		v.SetBool(true)
	default:
		v.SetInt(7)
	}
}

func TestEveryFieldOfAnInstanceReachesTheWorker(t *testing.T) {
	inst := &model.Instance{}
	fill(reflect.ValueOf(inst).Elem())
	inst.Jobs[0].Deadline = model.Some(0)
	data, err := (&request{Version: Version, instance: inst}).encode()
	if err != nil {
		t.Fatal(err)
	}
	got, err := decodeRequest(data)
	if diff := cmp.Diff(inst, got.instance); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestAPeerGetsVersion1WhereThatSuffices(t *testing.T) {
	inst := &model.Instance{Name: "x", Objective: model.Tardiness, Machines: 2, Jobs: []model.Job{
		{Name: "A", Processing: 4, Due: 7, Weight: 3, Family: "red", Deadline: model.Some(9)},
	}}
	ask := func() string {
		r := newRequest(&Trial{Instance: inst}, Entrant{Name: "p", Command: []string{"p"}}, Settings{})
		data, err := r.encode()
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	const want = `{"version":1,"method":"p","time_limit":0,"memory_limit":0,"threads":0,"seed":0,"horizon":4,"objective":"T","available":[0,0],"no_idle":false,` +
		`"jobs":[{"processing":4,"release":0,"due":7,"weight":1,"earliness_weight":0,"deadline":9,"reject_cost":null,"transport":0,"processing_b":0}]}`
	if got := ask(); got != want {
		t.Errorf("got %s", got)
	}
	inst.Setups = []model.Setup{{To: "red", Time: 2}}
	for _, part := range []string{`"version":2`, `"features":["setups"]`, `"family":"red"`, `"setups":[{"from":"","to":"red","machine":null,"time":2,"cost":0}]`} {
		if got := ask(); !strings.Contains(got, part) {
			t.Errorf("want %s in %s", part, got)
		}
	}
}

func TestEveryFeatureHasAKey(t *testing.T) {
	for feature := model.Features(1); feature.String() != model.Features(0).String(); feature <<= 1 {
		if featuresOf(keysOf(feature)) != feature {
			t.Errorf("%s: no key", feature)
		}
	}
}

func TestShopsThatDifferHaveDifferentHashes(t *testing.T) {
	shape := modeltest.Shape{Objectives: model.Objectives()[:2], Features: model.Setups | model.Calendars | model.Precedence}
	for seed := range uint64(50) {
		inst := modeltest.Random(seed, shape)
		if inst.Features() == 0 {
			continue
		}
		other := *inst
		other.Name = "renamed"
		same := (&Trial{Instance: &other}).hash()
		other.SetupWeight = model.Some(inst.SetupWeight.Value + 1)
		if hash := (&Trial{Instance: inst}).hash(); hash != same || hash == (&Trial{Instance: &other}).hash() {
			t.Fatalf("seed %d: the hash must ignore the name, and not the price of set-ups", seed)
		}
		if back, err := decodeInstance(encodeInstance(inst, newMirror())); err != nil || !cmp.Equal(inst.Setups, back.Setups, cmpopts.EquateEmpty()) {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}
