package highs

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/ebitengine/purego"
)

// The constants of highs_c_api.h.
const (
	statusError      = -1
	solutionFeasible = 2
	solutionNone     = 0
	basisValid       = 1

	modelOptimal               = 7
	modelInfeasible            = 8
	modelUnboundedOrInfeasible = 9
	modelUnbounded             = 10
	modelIterationLimit        = 14
	modelUnknown               = 15
	modelMemoryLimit           = 18 // in HighsModelStatus, though not in the C header

	callbackSimplexInterrupt  = 1
	callbackIPMInterrupt      = 2
	callbackImprovingSolution = 4
	callbackMIPInterrupt      = 6
)

// oldestVersion has every function below.
var oldestVersion = []int32{1, 8, 0}

// capi holds the functions of highs_c_api.h that we call. HighsInt is int32.
// None passes or returns a double by value, which not every platform's foreign
// call can do: options are set as text, and numbers travel in arrays.
type capi struct {
	Library

	create          func() uintptr
	destroy         func(h uintptr)
	run             func(h uintptr) int32
	clearSolver     func(h uintptr) int32
	zeroAllClocks   func(h uintptr) int32
	setOption       func(h uintptr, name, value string) int32
	addCols         func(h uintptr, count int32, cost, lower, upper []float64, entries int32, start, index []int32, value []float64) int32
	addRows         func(h uintptr, count int32, lower, upper []float64, entries int32, start, index []int32, value []float64) int32
	changeIntegers  func(h uintptr, from, to int32, integrality []int32) int32
	changeCosts     func(h uintptr, from, to int32, cost []float64) int32
	changeBounds    func(h uintptr, count int32, set []int32, lower, upper []float64) int32
	deleteRows      func(h uintptr, count int32, set []int32) int32
	getBasis        func(h uintptr, columns, rows []int32) int32
	setBasis        func(h uintptr, columns, rows []int32) int32
	getDualRay      func(h uintptr, found *int32, ray []float64) int32
	setSolution     func(h uintptr, colValue, rowValue, colDual, rowDual *float64) int32
	getSolution     func(h uintptr, colValue, colDual, rowValue, rowDual []float64) int32
	getModelStatus  func(h uintptr) int32
	getIntInfo      func(h uintptr, name string, value *int32) int32
	getInt64Info    func(h uintptr, name string, value *int64) int32
	getDoubleInfo   func(h uintptr, name string, value *float64) int32
	setCallback     func(h, callback, data uintptr) int32
	startCallback   func(h uintptr, kind int32) int32
	getCallbackItem func(out uintptr, name string) unsafe.Pointer
}

// functions maps each name in the header, less "Highs_", to its field.
func (c *capi) functions() map[string]any {
	return map[string]any{
		"create":                       &c.create,
		"destroy":                      &c.destroy,
		"run":                          &c.run,
		"clearSolver":                  &c.clearSolver,
		"zeroAllClocks":                &c.zeroAllClocks,
		"setStringOptionValue":         &c.setOption,
		"addCols":                      &c.addCols,
		"addRows":                      &c.addRows,
		"changeColsIntegralityByRange": &c.changeIntegers,
		"changeColsCostByRange":        &c.changeCosts,
		"changeColsBoundsBySet":        &c.changeBounds,
		"deleteRowsBySet":              &c.deleteRows,
		"getBasis":                     &c.getBasis,
		"setBasis":                     &c.setBasis,
		"getDualRay":                   &c.getDualRay,
		"setSolution":                  &c.setSolution,
		"getSolution":                  &c.getSolution,
		"getModelStatus":               &c.getModelStatus,
		"getIntInfoValue":              &c.getIntInfo,
		"getInt64InfoValue":            &c.getInt64Info,
		"getDoubleInfoValue":           &c.getDoubleInfo,
		"setCallback":                  &c.setCallback,
		"startCallback":                &c.startCallback,
		"getCallbackDataOutItem":       &c.getCallbackItem,
	}
}

// bind loads the library at path and checks that it is a HiGHS that we can use.
func bind(path string) (*capi, error) {
	library, err := openLibrary(path)
	if err != nil {
		return nil, fmt.Errorf("cannot be loaded: %w", err)
	}
	var missing []string
	link := func(function any, name string) {
		if address, err := findSymbol(library, "Highs_"+name); err == nil && address != 0 {
			purego.RegisterFunc(function, address)
		} else {
			missing = append(missing, "Highs_"+name)
		}
	}
	var major, minor, patch func() int32
	link(&major, "versionMajor")
	link(&minor, "versionMinor")
	link(&patch, "versionPatch")
	if len(missing) > 0 {
		return nil, fmt.Errorf("is not HiGHS, or is older than %s: it lacks %s", dotted(oldestVersion), missing[0])
	}
	version := []int32{major(), minor(), patch()}
	if slices.Compare(version, oldestVersion) < 0 {
		return nil, fmt.Errorf("is HiGHS %s, but takt needs %s or later", dotted(version), dotted(oldestVersion))
	}
	c := &capi{Library: Library{Path: path, Version: dotted(version)}}
	for name, function := range c.functions() {
		link(function, name)
	}
	var sizeofInteger func(h uintptr) int32 // it ignores its model
	if link(&sizeofInteger, "getSizeofHighsInt"); sizeofInteger != nil && sizeofInteger(0) != 4 {
		return nil, fmt.Errorf("is built with %d-bit integers, but takt needs the usual 32", 8*sizeofInteger(0))
	}
	if len(missing) > 0 {
		return nil, fmt.Errorf("is HiGHS %s, but lacks %s", c.Version, slices.Min(missing))
	}
	return c, nil
}

func dotted(version []int32) string {
	return fmt.Sprintf("%d.%d.%d", version[0], version[1], version[2])
}
