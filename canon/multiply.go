package canon

// Multiply sets out[i] to Σ m[i·n+k]·x[k], where n is len(x). Zeros in m are
// skipped unless keepDomains, for then they must still mention what they multiply.
func (b *Builder) Multiply(out []Affine, m []float64, x []Affine, keepDomains bool) {
	n := len(x)
	if terms, ok := distinctTerms(x); ok && !keepDomains {
		for i := range out {
			out[i] = b.scaleTerms(m[i*n:(i+1)*n], terms)
		}
		return
	}
	for i := range out {
		for k, weight := range m[i*n : (i+1)*n] {
			if weight != 0 || keepDomains {
				b.Add(weight, x[k])
			}
		}
		out[i] = b.Take()
	}
}

// distinctTerms recognizes a slice of a variable, in which nothing can merge.
func distinctTerms(x []Affine) ([]Term, bool) {
	terms := make([]Term, len(x))
	for k, a := range x {
		if len(a.Terms) != 1 || a.Const != 0 || k > 0 && a.Terms[0].Col <= terms[k-1].Col {
			return nil, false
		}
		terms[k] = a.Terms[0]
	}
	return terms, true
}

func (b *Builder) scaleTerms(weights []float64, terms []Term) Affine {
	count := 0
	for _, weight := range weights {
		if weight != 0 {
			count++
		}
	}
	scaled := b.allocateForm(count)[:0]
	for k, weight := range weights {
		if weight != 0 {
			scaled = append(scaled, Term{terms[k].Col, weight * terms[k].Value})
		}
	}
	return Affine{Terms: scaled}
}
