package expr

// Curvature is what the rules of disciplined convex programming (DCP) prove
// about an expression. It is a set of bits, so the curvature of a sum is the
// union of its terms'.
type Curvature uint8

// The curvatures. Constants are affine.
const (
	Affine Curvature = iota
	Convex
	Concave
	Unknown
)

func (c Curvature) String() string {
	return [...]string{"affine", "convex", "concave", "neither convex nor concave"}[c]
}

// Meets reports whether an expression of this curvature will do where want is needed.
func (c Curvature) Meets(want Curvature) bool { return c|want == want }

func (c Curvature) flipped() Curvature { return c&Convex<<1 | c&Concave>>1 }

// times returns the curvature of a product with a constant of the given sign.
func (c Curvature) times(s Sign) Curvature {
	if c == Unknown {
		return Unknown
	}
	var product Curvature
	if s&Nonpos == 0 {
		product |= c
	}
	if s&Nonneg == 0 {
		product |= c.flipped()
	}
	return product
}

// Sign is what is known of the sign of all entries. It is a set of bits, so the
// sign of a sum is the intersection of its terms'.
type Sign uint8

// The signs.
const (
	AnySign Sign = iota
	Nonneg
	Nonpos
	Zero
)

func (s Sign) String() string {
	return [...]string{"any sign", "nonnegative", "nonpositive", "zero"}[s]
}

// Flipped returns the sign of the negation.
func (s Sign) Flipped() Sign { return s&Nonneg<<1 | s&Nonpos>>1 }

// Times returns the sign of a product.
func (s Sign) Times(t Sign) Sign {
	switch {
	case s == Zero || t == Zero:
		return Zero
	case s == AnySign || t == AnySign:
		return AnySign
	case s == t:
		return Nonneg
	}
	return Nonpos
}

// SignOf returns the sign that all the numbers share. NaN counts for neither
// side, so that it is reported as itself and not as a fault of curvature.
func SignOf(values ...float64) Sign {
	s := Zero
	for _, v := range values {
		if v > 0 {
			s &^= Nonpos
		} else if v < 0 {
			s &^= Nonneg
		}
	}
	return s
}

// Monotonicity is the monotonicity of a function in one argument.
type Monotonicity uint8

// The monotonicities. The last two depend on the argument's sign.
const (
	NotMonotone Monotonicity = iota
	Increasing
	Decreasing
	// AwayFromZero increases for nonnegative arguments and decreases for nonpositive ones.
	AwayFromZero
	// IncreasingIfNonneg says nothing about other arguments.
	IncreasingIfNonneg
)

func (s Monotonicity) String() string {
	return [...]string{
		"not monotone", "increasing", "decreasing",
		"increasing where nonnegative and decreasing where nonpositive", "increasing where nonnegative",
	}[s]
}

// For resolves the monotonicity for an argument of known sign.
func (s Monotonicity) For(sign Sign) Monotonicity {
	switch {
	case s < AwayFromZero:
		return s
	case sign&Nonneg != 0:
		return Increasing
	case sign == Nonpos && s == AwayFromZero:
		return Decreasing
	}
	return NotMonotone
}

// passes returns the curvature that an argument lends to a function with this resolved monotonicity.
func (s Monotonicity) passes(c Curvature) Curvature {
	switch s {
	case Increasing:
		return c
	case Decreasing:
		return c.flipped()
	default:
		return c.times(AnySign)
	}
}
