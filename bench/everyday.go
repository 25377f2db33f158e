package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/cvxgo/cvxgo/internal/seq"
)

// An everydayModel is a model of a table A, of m rows and n columns, and a response y.
type everydayModel struct {
	title string
	m, n  int
	text  string
}

var everydayModels = []everydayModel{
	{"Nonnegative least squares", 20_000, 30, "var x[n] nonneg\nminimize sum_squares(A @ x - y) / m"},
	{"Lasso", 150, 1500, "var x[n]\nminimize sum_squares(A @ x - y) / m + 0.3 * norm1(x)"},
	{"Least absolute deviations", 10_000, 12, "var x[n]\nminimize mean(abs(A @ x - y))"},
	{"Logistic regression", 4000, 25, "var x[n]\nminimize sum(logistic(where(y > 0, -1, 1) * (A @ x)))"},
	{"Support vector machine", 4000, 40, "var x[n]\nvar offset\nminimize sum(pos(1 - where(y > 0, 1, -1) * (A @ x + offset))) + sum_squares(x)"},
	{"Least CVaR", 4000, 50, "var x[n] nonneg\nminimize cvar(-(0.05 + A) @ x, 0.95)\nsum(x) == 1"},
}

func (e everydayModel) name() string { return fmt.Sprintf("%s, %d × %d", e.title, e.m, e.n) }

func everydayNames() []string { return seq.Map(everydayModels, everydayModel.name) }

// arguments saves the model and its data in a new folder under dir, and returns the arguments
// of cvxgo solve. A is standard normal, and y depends on its first ten columns, with noise.
func (e everydayModel) arguments(dir string, seed uint64) ([]string, error) {
	dir, err := os.MkdirTemp(dir, "everyday-")
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(seed, uint64(e.n)))
	var a, y []byte
	for range e.m {
		response := 2 * random.NormFloat64()
		for j := range e.n {
			value := random.NormFloat64()
			if j < 10 {
				response += value * float64(j-3) / 4
			}
			a = fmt.Appendf(a, "%.6f,", value)
		}
		a[len(a)-1], y = '\n', fmt.Appendf(y, "%.6f\n", response)
	}
	text := fmt.Appendf(nil, "let m = %d\nlet n = %d\nparam A[m, n]\nparam y[m]\n%s\n", e.m, e.n, e.text)
	model := filepath.Join(dir, "model.cvx")
	data, err := saveData(dir, map[string][]byte{"A": a, "y": y})
	return append([]string{model}, data...), errors.Join(err, os.WriteFile(model, text, 0o600))
}

// prepareEveryday gives ECOS what cvxgo export makes of the model.
func (b *bench) prepareEveryday(ctx context.Context, e everydayModel) (ecosJob, []string, error) {
	args, err := e.arguments(b.dir, b.seed)
	if err != nil {
		return ecosJob{}, nil, err
	}
	path := filepath.Join(b.dir, "everyday.cbf")
	if _, err := output(exec.CommandContext(ctx, b.cvxgo, append([]string{"export", "-o", path}, args...)...)); err != nil {
		return ecosJob{}, nil, err
	}
	job, _, err := b.prepareFile(path)
	return job, args, err
}
