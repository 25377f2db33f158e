# Solves the program that saveForECOS wrote, and prints ECOS's exit flag,
# iterations, objective and its own setup plus solve time in seconds.
suppressMessages({
  library(Matrix)
  library(ECOSolveR)
})
input <- file(commandArgs(trailingOnly = TRUE)[1], "rb")
doubles <- function(n) readBin(input, "double", n, endian = "little")
numbers <- function() doubles(doubles(1))
integers <- function() as.integer(numbers())

zero <- integers()
nonnegative <- integers()
second_order <- integers()
exponential <- integers()
cost <- numbers()
rhs <- numbers()
starts <- integers()
rows <- integers()
values <- numbers()
close(input)

M <- new("dgCMatrix", p = starts, i = rows, x = values, Dim = c(length(rhs), length(cost)))
# ECOS has the last two rows of an exponential cone the other way round.
if (exponential > 0) {
  last <- length(rhs) - 3 * (seq_len(exponential) - 1)
  turned <- replace(seq_along(rhs), c(last, last - 1), c(last - 1, last))
  M <- M[turned, , drop = FALSE]
  rhs <- rhs[turned]
}
equal <- seq_along(rhs) <= zero
result <- ECOS_csolve(
  c = cost,
  G = M[!equal, , drop = FALSE], h = rhs[!equal],
  A = M[equal, , drop = FALSE], b = rhs[equal],
  dims = list(l = nonnegative, q = if (length(second_order) > 0) second_order, e = exponential),
  control = ecos.control(maxit = 500L) # as many as cvxgo allows itself
)
cat(sprintf(
  "%d %d %.17g %.17g\n", result$retcodes[["exitFlag"]], result$retcodes[["iter"]],
  sum(cost * result$x), result$timing[["tsetup"]] + result$timing[["tsolve"]]
))
