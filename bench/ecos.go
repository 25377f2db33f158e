package main

import (
	"context"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/cvxgo/cvxgo/cone"
)

//go:embed ecos.R
var ecosScript []byte

// The exit flags with which ECOS returns an optimum.
const (
	ecosOptimal    = 0
	ecosInaccurate = 10
)

func findECOS(ctx context.Context) error {
	if _, err := output(exec.CommandContext(ctx, "Rscript", "-e", "library(Matrix); library(ECOSolveR)")); err != nil {
		return fmt.Errorf("racing ECOS needs R with the packages ECOSolveR and Matrix "+
			"(on Debian: apt install r-cran-ecosolver r-cran-matrix); scaling and threads run without them\n%w", err)
	}
	return nil
}

// ecosJob is a program that lies ready for ECOS.
type ecosJob struct {
	script, program string
	offset          float64
	maximize        bool // whether the program's cost is minus the problem's objective
}

// saveForECOS writes the script, and a builder's program as vectors of
// little-endian doubles, each led by its length.
func saveForECOS(dir string, p *cone.Program, maximize bool) (ecosJob, error) {
	var zero, nonnegative, exponential int
	var secondOrder []int
	for _, k := range p.Cones {
		switch k.Kind {
		case cone.Zero:
			zero = k.Dim
		case cone.Nonnegative:
			nonnegative = k.Dim
		case cone.Exponential:
			exponential++
		default:
			secondOrder = append(secondOrder, k.Dim)
		}
	}
	data := appendVectors(nil, []int{zero}, []int{nonnegative}, secondOrder, []int{exponential})
	data = appendVectors(data, p.Q, p.B)
	data = appendVectors(data, p.A.ColStart, p.A.RowIndex)
	data = appendVectors(data, p.A.Values)
	job := ecosJob{filepath.Join(dir, "ecos.R"), filepath.Join(dir, "program.bin"), p.Offset, maximize}
	return job, errors.Join(os.WriteFile(job.script, ecosScript, 0o600), os.WriteFile(job.program, data, 0o600))
}

func appendVectors[T int | float64](data []byte, vectors ...[]T) []byte {
	for _, vector := range vectors {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(float64(len(vector))))
		for _, value := range vector {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(float64(value)))
		}
	}
	return data
}

func (job ecosJob) solve(ctx context.Context) (sample, error) {
	text, err := output(exec.CommandContext(ctx, "Rscript", job.script, job.program))
	if err != nil {
		return sample{}, err
	}
	var s sample
	var exitFlag int
	if _, err := fmt.Sscan(string(text), &exitFlag, &s.iterations, &s.objective, &s.solver); err != nil {
		return sample{}, fmt.Errorf("reading ECOS's answer %q: %w", text, err)
	}
	if exitFlag != ecosOptimal && exitFlag != ecosInaccurate {
		return sample{}, fmt.Errorf("ECOS found no optimum: exit flag %d after %d iterations", exitFlag, s.iterations)
	}
	s.inaccurate = exitFlag == ecosInaccurate
	s.objective += job.offset
	if job.maximize {
		s.objective = -s.objective
	}
	return s, nil
}
