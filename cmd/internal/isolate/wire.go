package isolate

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"io"
	"time"

	"github.com/takt-solver/takt/model/mip"
)

// A request asks the child for one solve.
type request struct {
	Problem       mip.Problem
	Algorithm     mip.Algorithm
	Vertex        bool
	MaxIterations int
	Threads       int
	Seed          uint64
	Start         mip.Values
	Observe       bool
	// TimeLimit is zero if there is none.
	TimeLimit time.Duration
}

// A reply is news of a solve in progress or, if Final, its outcome.
type reply struct {
	Solution mip.Solution
	// HasValues tells the solution of a model without columns from none, as gob does not.
	HasValues bool
	Final     bool
	Err       string
}

// marker begins each reply. The child's standard output also carries whatever
// HiGHS, or a user's main before it reaches Serve, chooses to print.
const marker = "\x00takt reply\n"

func writeReply(w io.Writer, r reply) error {
	r.HasValues = r.Solution.Values != nil
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(r); err != nil {
		return err
	}
	frame := binary.BigEndian.AppendUint64([]byte(marker), uint64(body.Len()))
	_, err := w.Write(append(frame, body.Bytes()...))
	return err
}

func readReply(from *bufio.Reader) (r reply, err error) {
	for line := []byte(nil); !bytes.HasSuffix(line, []byte(marker)); {
		if line, err = from.ReadBytes('\n'); err != nil {
			return r, err
		}
	}
	var length int64
	if err := binary.Read(from, binary.BigEndian, &length); err != nil {
		return r, err
	}
	err = gob.NewDecoder(io.LimitReader(from, length)).Decode(&r)
	if r.HasValues && r.Solution.Values == nil {
		r.Solution.Values = mip.Values{}
	}
	return r, err
}
