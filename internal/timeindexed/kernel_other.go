//go:build !amd64 || purego

package timeindexed

const hasVectorKernel = false

func labelRecords(records []record, labels, change []float32) {
	labelRecordsPortably(records, labels, change)
}
