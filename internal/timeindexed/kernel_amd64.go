//go:build !purego

package timeindexed

import "golang.org/x/sys/cpu"

var hasVectorKernel = cpu.X86.HasAVX2

func labelRecords(records []record, labels, change []float32) {
	if !hasVectorKernel {
		labelRecordsPortably(records, labels, change)
		return
	}
	// The scheduler cannot interrupt assembly, so it gets a chance between batches.
	const batch = 1 << 16
	for ; len(records) > 0; records = records[min(batch, len(records)):] {
		labelRecordsAVX2(&records[0], min(batch, len(records)), &labels[0], &change[0])
	}
}

// labelRecordsAVX2 gives the results of [labelRecordsPortably] to the bit. It
// reads all the lanes of each record, whatever its mask.
//
//go:noescape
func labelRecordsAVX2(records *record, count int, labels, change *float32)
