package experiment

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model/certificate"
	"github.com/takt-solver/takt/model/format"
)

// A Proof describes the certificate of a run.
type Proof struct {
	File  string `json:"file"`
	Bytes int64  `json:"bytes"`
	// Status is Optimal, Feasible, Infeasible or Unknown as verified, and also Unknown if a limit ended the check.
	Status     Status `json:"status"`
	LowerBound Cost   `json:"lower_bound,omitempty"`
	// Seconds is the time to find and write it, after the method's own, and VerifySeconds that to read and check it.
	Seconds       float64 `json:"seconds"`
	VerifySeconds float64 `json:"verify_seconds"`
}

// A provenReply is a [Proof] as the worker gives it, with the bound in the instance's integers.
type provenReply struct {
	Proof
	Bound *int64 `json:"bound,omitempty"`
}

// certifies reports whether an entrant's runs get certificates: takt's own methods do.
func (c *Campaign) certifies(entrant Entrant) bool {
	return c.Certificates != "" && !entrant.IsBound && entrant.Command == nil
}

var unsafeInNames = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// certificatePath names a run's file for people, with a digest that keeps apart runs of like names.
func (c *Campaign) certificatePath(r *run) string {
	digest := sha256.Sum256(fmt.Append(nil, r.blank.key()))
	name := unsafeInNames.ReplaceAllString(r.blank.Instance+"-"+r.entrant.Name, "_")
	return filepath.Join(c.Certificates, fmt.Sprintf("%.100s-%x.cert", name, digest[:6]))
}

// phases returns how many times the time limit a run may take: solving, certifying and verifying each have it.
func (r *request) phases() time.Duration {
	if r.Certificate == "" {
		return 1
	}
	return 3
}

// certify writes the certificate of a result, and verifies what the file then holds. An answer that
// the search for a proof or the checker contradicts becomes Invalid.
func (r *request) certify(ctx context.Context, result bnb.Result, answer *reply) error {
	began := time.Now()
	proof, err := bnb.Certify(ctx, r.instance, result, bnb.Settings{TimeLimit: r.duration(), MemoryLimit: r.MemoryLimit})
	if err != nil {
		answer.Status, answer.Reason = Invalid, err.Error()
		return nil //nolint:nilerr // it is the run's outcome
	}
	if err := format.WriteFile(r.Certificate, proof.Write); err != nil {
		return err
	}
	found := &provenReply{Proof: Proof{File: filepath.Base(r.Certificate), Status: Unknown, Seconds: micro(time.Since(began).Seconds())}}
	began = time.Now()
	verdict, err := r.verifyFile(ctx, &found.Bytes)
	found.VerifySeconds, answer.Proof = micro(time.Since(began).Seconds()), found
	switch found.Bound = finite(verdict.LowerBound); {
	case errors.Is(err, context.DeadlineExceeded) || errors.Is(err, certificate.ErrMemory):
		found.Bound = nil
	case err != nil:
		answer.Status, answer.Reason = Invalid, "its certificate does not hold: "+err.Error()
	case found.Bound == nil:
		found.Status = Infeasible
	case verdict.Objective.Set && verdict.Objective.Value == verdict.LowerBound:
		found.Status = Optimal
	case verdict.Objective.Set:
		found.Status = Feasible
	}
	return nil
}

func (r *request) verifyFile(ctx context.Context, size *int64) (certificate.Verdict, error) {
	ctx, cancel := context.WithTimeout(ctx, r.duration())
	defer cancel()
	file, err := os.Open(r.Certificate)
	if err != nil {
		return certificate.Verdict{}, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil {
		*size = info.Size()
	}
	proof, err := certificate.Read(ctx, file, r.MemoryLimit)
	if err != nil {
		return certificate.Verdict{}, err
	}
	return certificate.Verify(ctx, r.instance, proof, r.MemoryLimit)
}

// proof returns what a worker says of its certificate in the user's units, or nil.
func (r *run) proof(answer *reply) *Proof {
	if answer.Proof == nil || r.entrant.Command != nil {
		return nil
	}
	proof := answer.Proof.Proof
	if answer.Proof.Bound != nil {
		proof.LowerBound = r.trial.cost(*answer.Proof.Bound)
	}
	return &proof
}
