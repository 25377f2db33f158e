package cbf

import (
	"math"
	"strconv"
	"strings"
)

// cones reads VAR or CON.
func (p *parser) cones() (total int, blocks []block, err error) {
	total, count, err := p.counts(2, "a size and a number of cones")
	if err != nil {
		return 0, nil, err
	}
	declared, covered := p.Number, 0
	for range count {
		if err := p.line(2, "a cone and its size"); err != nil {
			return 0, nil, err
		}
		b := block{name: strings.ToUpper(p.Fields[0]), line: p.Number}
		if b.dim, err = p.count(p.Fields[1]); err == nil {
			err = p.checkCone(&b)
		}
		if err != nil {
			return 0, nil, err
		}
		blocks, covered = append(blocks, b), covered+b.dim
	}
	if covered != total {
		p.Number = declared
		return 0, nil, p.Errorf("%s declares a size of %d, but its cones add up to %d", p.section, total, covered)
	}
	return total, blocks, nil
}

// checkCone also gives a power cone its weights.
func (p *parser) checkCone(b *block) error {
	least := 0
	switch b.name {
	case "F", "L+", "L-", "L=":
	case "Q":
		least = 1
	case "QR":
		least = 2
	case "EXP", "EXP*":
		if b.dim != 3 {
			return p.Errorf("an %s cone has size 3, not %d", b.name, b.dim)
		}
	case "SVECPSD":
		return p.Errorf("the cone SVECPSD of version 4 is not supported; state the matrix under PSDVAR or PSDCON")
	default:
		if err := p.findWeights(b); err != nil {
			return err
		}
		least = len(b.weights)
	}
	if b.dim < least {
		return p.Errorf("this %s cone has size %d but needs at least %d", b.name, b.dim, least)
	}
	return nil
}

func (p *parser) findWeights(b *block) error {
	reference, name, _ := strings.Cut(b.name, ":")
	k, err := strconv.Atoi(strings.TrimPrefix(reference, "@"))
	if err != nil || reference[0] != '@' || name != "POW" && name != "POW*" {
		return p.Errorf("the cone %.40q is not supported; the cones are F, L+, L-, L=, Q, QR, EXP, EXP*, @k:POW and @k:POW*", b.name)
	}
	lists := p.power
	if name == "POW*" {
		lists = p.dualPower
	}
	if k < 0 || k >= len(lists) {
		return p.Errorf("%s needs list %d of %sCONES, but %d stand above it, numbered from 0", b.name, k, name, len(lists))
	}
	b.name, b.weights = name, lists[k]
	return nil
}

// weightLists reads POWCONES or POW*CONES.
func (p *parser) weightLists() ([][]float64, error) {
	count, total, err := p.counts(2, "the numbers of lists and of weights")
	if err != nil {
		return nil, err
	}
	var lists [][]float64
	declared, found := p.Number, 0
	for range count {
		weights, err := p.weights()
		if err != nil {
			return nil, err
		}
		lists, found = append(lists, weights), found+len(weights)
	}
	if found != total {
		p.Number = declared
		return nil, p.Errorf("%s declares %d weights, but its lists have %d", p.section, total, found)
	}
	return lists, nil
}

// weights reads one list and scales it to sum to 1.
func (p *parser) weights() ([]float64, error) {
	length, _, err := p.counts(1, "the length of a list of weights")
	if err != nil {
		return nil, err
	}
	var weights []float64
	sum := 0.0
	for range length {
		if err := p.line(1, "a weight"); err != nil {
			return nil, err
		}
		w, err := p.Finite(p.Fields[0])
		if err != nil {
			return nil, err
		}
		if w <= 0 {
			return nil, p.Errorf("the weight of a power cone is %g but must be positive", w)
		}
		weights, sum = append(weights, w), sum+w
	}
	if length == 0 || math.IsInf(sum, 0) {
		return nil, p.Errorf("the weights of a power cone must have a positive, finite sum")
	}
	for i := range weights {
		if weights[i] /= sum; length > 1 && weights[i] < 1e-15 {
			return nil, p.Errorf("a weight of this power cone is lost in the rounding of the others")
		}
	}
	return weights, nil
}
