//go:build !amd64 || purego

package shopnet

const hasVectors = false

func minOfSumsVector(_, _, _ []float64) {}

func minOfShiftedVector(_, _ []float64, _ float64) {}

func minOfShiftsVector(_, _ []float64, _ []shift) {}

func labelNodesVector(_, _ []float64, _, _, _ []int32, _, _ int) {}
