package model_test

import (
	"context"
	"fmt"
	"log"
	"testing/fstest"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/dsl/model"
)

func Example() {
	files := fstest.MapFS{"portfolio.cvx": {Data: []byte(`
set assets
param mu[assets]
param Sigma[assets, assets]
param aversion = 1
var x[assets] nonneg
maximize mu @ x - aversion * quad_form(x, Sigma)
budget: sum(x) == 1
`)}}
	ctx := context.Background()
	m, err := model.Load(ctx, []string{"portfolio.cvx"}, model.Options{FS: files})
	if err != nil {
		log.Fatal(err)
	}
	for _, aversion := range []float64{1, 4} {
		instance, err := m.Build(ctx,
			model.Bind("mu", map[string]float64{"bonds": 0.03, "stocks": 0.07}),
			model.Bind("Sigma", model.Matrix(mat.NewDiagDense(2, []float64{0.01, 0.04}))),
			model.Bind("aversion", aversion))
		if err != nil {
			log.Fatal(err)
		}
		result, err := instance.Solve(ctx)
		if err != nil {
			log.Fatal(err)
		}
		x := result.Variables[0]
		fmt.Printf("%v %v %.2f\n", result.Status, x.Labels[0], x.Numbers)
	}
	// Output:
	// optimal [bonds stocks] [0.40 0.60]
	// optimal [bonds stocks] [0.70 0.30]
}

func ExampleErrors() {
	files := fstest.MapFS{"plan.cvx": {Data: []byte("param budget = 1\nvar x\nx <= budgte\n")}}
	_, err := model.Load(context.Background(), []string{"plan.cvx"}, model.Options{FS: files})
	fmt.Println(err)
	// Output:
	// plan.cvx:3:6: unknown name budgte; did you mean budget?
	//     3 | x <= budgte
	//       |      ^^^^^^
}
