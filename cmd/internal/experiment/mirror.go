package experiment

import (
	"encoding/json"
	"reflect"
	"regexp"
	"strings"

	"github.com/takt-solver/takt/model"
)

// mirrorType is [model.Instance] as version 2 of the protocol writes it. It is
// derived from that type, so that a field which the model gains cannot be lost on
// the way to a solver. Names are in snake case, an Optional is a number or null,
// and functions are left out.
var mirrorType = mirror(reflect.TypeFor[model.Instance]())

var (
	optionalType = reflect.TypeFor[model.Optional]()
	wordStart    = regexp.MustCompile(`([a-z0-9])([A-Z])`)
)

func mirror(t reflect.Type) reflect.Type {
	switch {
	case t == optionalType:
		return reflect.TypeFor[*int64]()
	case t.Kind() == reflect.Slice:
		return reflect.SliceOf(mirror(t.Elem()))
	case t.Kind() != reflect.Struct:
		return t
	}
	var fields []reflect.StructField
	for field := range t.Fields() {
		if field.Type.Kind() == reflect.Func {
			continue
		}
		name := strings.ToLower(wordStart.ReplaceAllString(field.Name, "${1}_$2"))
		if t == reflect.TypeFor[model.Instance]() || t == reflect.TypeFor[model.Job]() {
			name += ",omitzero" // these two gain fields, and the hash of a stored result must not notice
		}
		fields = append(fields, reflect.StructField{Name: field.Name, Type: mirror(field.Type), Tag: reflect.StructTag(`json:"` + name + `"`)})
	}
	return reflect.StructOf(fields)
}

// transfer copies the fields that two values share by name, from a type of the
// model to its form on the wire or back. An empty slice is not copied.
func transfer(to, from reflect.Value) {
	switch {
	case from.Type() == optionalType:
		if o := from.Interface().(model.Optional); o.Set {
			to.Set(reflect.ValueOf(&o.Value))
		}
	case from.IsZero():
	case to.Type() == optionalType:
		to.Set(reflect.ValueOf(model.Some(from.Elem().Int())))
	case to.Kind() == reflect.Slice:
		if from.Len() > 0 {
			to.Set(reflect.MakeSlice(to.Type(), from.Len(), from.Len()))
		}
		for i := range from.Len() {
			transfer(to.Index(i), from.Index(i))
		}
	case to.Kind() == reflect.Struct:
		for i := range to.NumField() {
			if field := from.FieldByName(to.Type().Field(i).Name); field.IsValid() {
				transfer(to.Field(i), field)
			}
		}
	default:
		to.Set(from)
	}
}

func newMirror() any { return reflect.New(mirrorType).Interface() }

// encodeInstance writes an instance as JSON, by way of the struct that wire points to.
func encodeInstance(inst *model.Instance, wire any) []byte {
	transfer(reflect.ValueOf(wire).Elem(), reflect.ValueOf(inst).Elem())
	data, err := json.Marshal(wire)
	if err != nil {
		panic(err) // it holds only integers, strings and lists of them
	}
	return data
}

// decodeInstance reads an instance in either version. Its constraints lack their functions.
func decodeInstance(data []byte) (*model.Instance, error) {
	wire, inst := reflect.New(mirrorType), &model.Instance{}
	if err := json.Unmarshal(data, wire.Interface()); err != nil {
		return nil, err
	}
	transfer(reflect.ValueOf(inst).Elem(), wire.Elem())
	return inst, nil
}
