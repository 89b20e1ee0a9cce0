//go:build !purego

package shopnet

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX

// These give the results of the portable loops to the bit, for at least four values.

//go:noescape
func minOfSumsVector(target, a, b []float64)

//go:noescape
func minOfShiftedVector(target, a []float64, shift float64)

//go:noescape
func minOfShiftsVector(target, rows []float64, shifts []shift)

//go:noescape
func labelNodesVector(back, price []float64, start, first, next []int32, from, to int)
