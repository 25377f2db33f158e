// Package foreign says how to write what users know from NumPy, CVXPY and MATLAB.
package foreign

// A Translation is a call as it is written elsewhere, and the same in the language.
// Both are empty for a function that has no counterpart, so that no near name is suggested for it.
type Translation struct{ From, To string }

// Hint returns the way out, after a semicolon.
func (t Translation) Hint() string {
	if t.To == "" {
		return "; `cvxgo doc` lists the built-in functions"
	}
	return "; write " + t.From + " as " + t.To
}

// Functions has the translations by the name of the function.
var Functions = map[string]Translation{
	"dot":         {"dot(a, b)", "a @ b"},
	"matmul":      {"matmul(A, b)", "A @ b"},
	"inner":       {"inner(a, b)", "a @ b"},
	"sumproduct":  {"sumproduct(a, b)", "sum(a * b)"},
	"mul":         {"mul(a, b)", "a * b"},
	"divide":      {"divide(a, b)", "a / b"},
	"ln":          {"ln(a)", "log(a)"},
	"log10":       {"log10(a)", "log(a) / log(10)"},
	"log2":        {"log2(a)", "log(a) / log(2)"},
	"exp2":        {"exp2(a)", "2^a"},
	"expm1":       {"expm1(a)", "exp(a) - 1"},
	"pow":         {"pow(a, p)", "a^p"},
	"pow_p":       {"pow_p(a, p)", "a^p"},
	"pow_pos":     {"pow_pos(a, p)", "pos(a)^p"},
	"pow_abs":     {"pow_abs(a, p)", "abs(a)^p"},
	"square_pos":  {"square_pos(a)", "pos(a)^2"},
	"cbrt":        {"cbrt(a)", "a^(1 / 3)"},
	"hypot":       {"hypot(a, b)", "sqrt(a^2 + b^2)"},
	"absolute":    {"absolute(a)", "abs(a)"},
	"relu":        {"relu(a)", "pos(a)"},
	"softplus":    {"softplus(a)", "logistic(a)"},
	"sigmoid":     {"sigmoid(a)", "1 / (1 + exp(-a))"},
	"expit":       {"expit(a)", "1 / (1 + exp(-a))"},
	"logit":       {"logit(q)", "log(q) - log(1 - q)"},
	"logsumexp":   {"logsumexp(a)", "log_sum_exp(a)"},
	"logaddexp":   {"logaddexp(a, b)", "log(exp(a) + exp(b))"},
	"entropy":     {"entropy(a)", "sum(entr(a / sum(a)))"},
	"sinh":        {"sinh(a)", "(exp(a) - exp(-a)) / 2"},
	"cosh":        {"cosh(a)", "(exp(a) + exp(-a)) / 2"},
	"tanh":        {"tanh(a)", "1 - 2 / (exp(2 * a) + 1)"},
	"tan":         {"tan(a)", "sin(a) / cos(a)"},
	"fmax":        {"fmax(a, b)", "maximum(a, b)"},
	"fmin":        {"fmin(a, b)", "minimum(a, b)"},
	"cummin":      {"cummin(a)", "-cummax(-a)"},
	"sum_entries": {"sum_entries(A)", "sum(A)"},
	"sumsq":       {"sumsq(a)", "sum_squares(a)"},
	"norms":       {"norms(A)", "norm2(A, axis=0)"},
	"average":     {"average(a, weights=b)", "a @ b / sum(b)"},
	"avg":         {"avg(a)", "mean(a)"},
	"variance":    {"variance(a)", "var(a, ddof=1)"},
	"stdev":       {"stdev(a)", "std(a, ddof=1)"},
	"det":         {"log(det(P))", "log_det(P)"},
	"logdet":      {"logdet(P)", "log_det(P)"},
	"trace_inv":   {"trace_inv(P)", "tr_inv(P)"},
	"norm_nuc":    {"norm_nuc(A)", `norm(A, "nuc")`},
	"normNuc":     {"normNuc(A)", `norm(A, "nuc")`},
	"conv":        {"conv(a, b)", "convolve(a, b)"},
	"chol":        {"chol(P)", "cholesky(P).T"},
	"array":       {"array([1, 2])", "[1, 2]"},
	"list":        {"list(range(n))", "range(n)"},
	"concatenate": {"concatenate([a, b])", "hstack([a, b])"},
	"append":      {"append(a, b)", "hstack([a, b])"},
	"stack":       {"stack([a, b])", "[a, b]"},
	"block":       {"block([[A, B], [B, A]])", "bmat([[A, B], [B, A]])"},
	"vec":         {"vec(A)", `flatten(A, order="F")`},
	"ravel":       {"ravel(A)", "flatten(A)"},
	"identity":    {"identity(n)", "eye(n)"},
	"size":        {"size(A)", "len(flatten(A))"},
	"numel":       {"numel(A)", "len(flatten(A))"},
	"ndim":        {"ndim(A)", "len(shape(A))"},
	"length":      {"length(a)", "len(a)"},
	"int":         {"int(p)", "where(p < 0, ceil(p), floor(p))"},
	"enumerate":   {"[f for i, f in enumerate(a)]", "[a[i] for i in range(len(a))]"},
	"zip":         {"[f * g for f, g in zip(a, b)]", "[a[i] * b[i] for i in range(len(a))]"},
	"sorted":      {"sorted(a)", "sort(a)"},
	"median":      {"median(a)", "quantile(a, 0.5)"},
	"percentile":  {"percentile(a, 25)", "quantile(a, 25%)"},
	"rand":        {"rand(n)", "random_uniform(n, seed=1)"},
	"random":      {"random(n)", "random_uniform(n, seed=1)"},
	"randn":       {"randn(n)", "random_normal(n, seed=1)"},
	"uniform":     {"uniform(p, q, n)", "p + (q - p) * random_uniform(n, seed=1)"},
	"normal":      {"normal(p, q, n)", "p + q * random_normal(n, seed=1)"},
	"all":         {"all(a > b)", "min(a > b)"},
	"any":         {"any(a > b)", "max(a > b)"},
	"isnan":       {"isnan(a)", "a != a"},
	"isinf":       {"isinf(a)", "abs(a) == inf"},

	"asin": {}, "acos": {}, "arcsin": {}, "arccos": {}, "atan": {}, "erf": {}, "pinv": {},
	"norm0": {}, "eig": {}, "eigvalsh": {}, "svd": {}, "rank": {}, "sqrtm": {}, "expm": {}, "logm": {}, "mode": {},
}

// Statements has the statements that stand for CVXPY's constructors.
var Statements = map[string]string{
	"Variable": "var x[3]", "Parameter": "param a[3] = 0", "Minimize": "minimize sum(x)", "Maximize": "maximize sum(x)",
}

// Methods lists the methods of an array that are functions of the same name and meaning.
var Methods = []string{
	"clip", "cumprod", "cumsum", "flatten", "max", "mean", "min", "prod", "reshape", "round", "shape", "std", "sum", "trace", "transpose", "var",
}
