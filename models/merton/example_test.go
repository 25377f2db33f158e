package merton_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/models"
	"github.com/cvxgo/cvxgo/models/merton"
	"github.com/cvxgo/cvxgo/solver"
)

func ExamplePolicy() {
	ctx := context.Background()
	m, err := model.Load(ctx, []string{"merton/long_only.cvx"}, model.Options{Builtin: models.FS})
	if err != nil {
		log.Fatal(err)
	}
	instance, err := m.Build(ctx, model.Bind("w_init", 800_000), model.Bind("age", 65), model.Bind("T", 30))
	if err != nil {
		log.Fatal(err)
	}
	policy, err := merton.NewPolicy(ctx, instance, solver.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	var decision *merton.Decision
	for period, wealth := range []float64{800_000, 700_000, 820_000} {
		if decision, err = policy.Decide(ctx, period, wealth, decision); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("spend %.0fk, with %.0fk in stocks\n", decision.Consumption/1e3, decision.Holdings[2]/1e3)
	}
	// Output:
	// spend 33k, with 285k in stocks
	// spend 29k, with 250k in stocks
	// spend 35k, with 292k in stocks
}

func ExampleContinuous() {
	p := merton.Continuous{Gamma: -2, Beta: 1, Return: 0.035, T: 40}
	fmt.Printf("%.3f\n", p.YearsOfSpending(0))
	// Output: 26.397
}
