package history

import (
	"errors"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/seq"
)

const kinds = "say what the table holds with --returns-as net (0.05 or 5%), gross (1.05), percent (5) or prices"

// toGross turns the entries into gross returns.
func (s *sheet) toGross(kind string) (err error) {
	if kind == "" {
		if kind, err = s.plainKind(); err != nil {
			return err
		}
	}
	if kind == "prices" {
		return s.fromPrices()
	}
	for _, r := range s.rows {
		for j := range r.values {
			switch kind {
			case "net":
				r.values[j]++
			case "percent":
				r.values[j] = 1 + r.values[j]/100
			}
		}
	}
	return s.refuse(func(gross float64) bool { return gross < 0 || math.IsInf(gross, 1) }, "this would lose more than everything, or is infinite: "+kinds)
}

// plainKind goes by each column's median, which is near 0 for net returns and near 1 for gross ones.
func (s *sheet) plainKind() (string, error) {
	net, gross := true, true
	for j := range s.assets {
		column := seq.Map(s.rows, func(r row) float64 { return r.values[j] })
		slices.Sort(column)
		median := column[len(column)/2]
		net, gross = net && median < 0.5, gross && median >= 0.5 && median < 2 && column[0] >= 0
	}
	switch {
	case net:
		return "net", nil
	case gross:
		s.note("the numbers are near 1, so they are read as gross returns (1.05 for 5%%); --returns-as says otherwise")
		return "gross", nil
	}
	return "", errors.New("the numbers do not look like returns: " + kinds)
}

func (s *sheet) fromPrices() error {
	if err := s.refuse(func(price float64) bool { return price <= 0 || math.IsInf(price, 1) }, "a price must be positive"); err != nil {
		return err
	}
	if len(s.rows) < 2 {
		return errors.New("it takes two rows of prices to make a return")
	}
	for i := len(s.rows) - 1; i > 0; i-- {
		for j, before := range s.rows[i-1].values {
			s.rows[i].values[j] /= before
		}
	}
	s.rows = s.rows[1:]
	return nil
}
