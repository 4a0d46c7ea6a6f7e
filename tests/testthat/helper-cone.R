# The objective and its minimum, computed without the package's solver.

slice_cells <- function(shape, mode, slice) which(slice.index(array(0, shape), mode) == slice)

edge_list <- function(weights) {
  edges <- as.data.frame(weights)
  edges$mode <- match(edges$mode, names(weights$graphs))
  edges
}

objective_at <- function(u, x, gamma, weights, threshold = Inf) {
  error <- abs(x - u)[!is.na(x)]
  inner <- pmin(error, threshold)
  edges <- edge_list(weights)
  lengths <- vapply(seq_len(nrow(edges)), function(e) {
    ends <- lapply(c(edges$i[e], edges$j[e]), slice_cells, shape = dim(x), mode = edges$mode[e])
    sqrt(sum((u[ends[[1]]] - u[ends[[2]]])^2))
  }, numeric(1))
  sum(inner * (error - inner / 2)) + gamma * sum(edges$weight * lengths)
}

# A second-order cone program in u, the positive and negative parts of the outliers (Huber's loss
# only), half the squared error, and the length of each edge. Returns u and the minimum.
cone_solution <- function(x, gamma, weights, threshold = Inf) {
  edges <- edge_list(weights)
  seen <- which(!is.na(x))
  parts <- if (is.finite(threshold)) 2 * length(seen) else 0
  half_squares <- length(x) + parts + 1
  rows <- function(columns, value = 1) {
    Matrix::sparseMatrix(
      i = seq_along(columns), j = columns, x = rep_len(value, length(columns)),
      dims = c(length(columns), half_squares + nrow(edges))
    )
  }
  fit <- rows(seen)
  if (parts > 0) {
    positive <- length(x) + seq_along(seen)
    fit <- fit + rows(positive) - rows(positive + length(seen))
  }
  cones <- lapply(seq_len(nrow(edges)), function(e) {
    ends <- lapply(c(edges$i[e], edges$j[e]), slice_cells, shape = dim(x), mode = edges$mode[e])
    rbind(rows(half_squares + e, -1), rows(ends[[1]]) - rows(ends[[2]]))
  })
  sizes <- vapply(cones, nrow, integer(1))
  # |r|^2 <= 2 s is the same as |(r, s - 1/2)| <= s + 1/2.
  constraints <- c(rows(length(x) + seq_len(parts), -1), rows(rep(half_squares, 2), -1), fit, cones)
  # No edge need carry more than all cells pull together, and far heavier ones cost ECOS its digits.
  costs <- pmin(gamma * edges$weight, 10 * sum(abs(x[seen])))
  result <- ECOSolveR::ECOS_csolve(
    c = c(numeric(length(x)), rep(threshold, parts), 1, costs),
    G = do.call(rbind, constraints),
    h = c(numeric(parts), 0.5, -0.5, x[seen], numeric(sum(sizes))),
    dims = list(l = as.integer(parts), q = c(length(seen) + 2L, sizes), e = 0L),
    control = ECOSolveR::ecos.control(maxit = 200L, feastol = 1e-10, reltol = 1e-10, abstol = 1e-10)
  )
  list(u = array(result$x[seq_along(x)], dim(x)), objective = result$summary[["pcost"]])
}

expect_optimal <- function(solution, x, weights, tolerance) {
  value <- function(u) objective_at(u, x, solution$gamma, weights, solution$threshold)
  cone <- cone_solution(x, solution$gamma, weights, solution$threshold)
  testthat::expect_true(solution$converged)
  testthat::expect_equal(solution$objective, value(solution$u), tolerance = 1e-9)
  testthat::expect_equal(solution$objective, cone$objective, tolerance = tolerance)
  # The certificate must not promise more than another solver can reach.
  testthat::expect_lte(solution$objective * (1 - solution$gap), value(cone$u) * (1 + 1e-10))
}
