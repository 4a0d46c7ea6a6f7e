# R's handle on the solver. Gammas here are in the standard units of the data.

# What the solver is given: the `target` of some `cells`, the `graphs`, and the modes to `tie`. The
# labels `fine`, if any, contract the array first.
new_problem <- function(cells, graphs, settings, runtime, fine = NULL) {
  given <- list(target = cells$target, evidence = if (!cells$fits_evidence) cells$evidence)
  if (all(lengths(fine) == cluster_counts(fine))) fine <- NULL
  # The solver takes weights as the counts of blocks, which may be single cells.
  if (is.null(fine) && is_weighted(cells$x)) fine <- lapply(dim(cells$x), seq_len)
  if (is.null(fine)) {
    check_solver_size(dim(cells$target), vapply(graphs, NROW, numeric(1)))
  } else {
    # A base array can be its own target, which Huber's loss needs.
    if (!storage(cells$x)$at_hand || is_weighted(cells$x)) {
      given$target <- contract_cells(given$target, fine, runtime)
    }
    if (!is.null(given$evidence)) given$evidence <- contract_cells(given$evidence, fine, runtime)
  }
  c(given, list(
    graphs = graphs, fine = fine, tie = settings$tie, control = settings$control,
    threshold = if (solves_tamed(cells$x, cells$preparation)) Inf else cells$preparation$threshold
  ))
}

# The `means` and `counts` of the blocks, and the sum of `squares` about those means.
contract_cells <- function(x, labels, runtime) {
  runtime$tick("Contracting the array")
  blocks <- block_means(x, labels, runtime)
  between <- sum(blocks$counts * blocks$means^2, na.rm = TRUE)
  c(blocks, squares = max(total_squares(x, runtime) - between, 0))
}

# Calls `action` with a list of functions on one `problem`, and frees the solver's memory after.
# Each solve returns a step: `gamma`, `labels`, `counts`, `rss`, `objective`, `gap`, `iterations`
# and `converged`. An attempt may ask for a looser `tol` than the control's, and is then `rough`.
with_solver <- function(problem, runtime, action) {
  fine <- problem$fine
  control <- problem$control
  evidence <- problem$evidence
  path <- cpp_path_open(problem$target, problem$graphs, problem$threshold, fine, control, runtime)
  on.exit(cpp_path_close(path))
  as_step <- function(gamma, step) {
    if (!is.null(fine)) step$labels <- Map(`[`, step$labels, fine)
    step <- tie_step(step, problem$tie)
    c(step, list(gamma = gamma, counts = cluster_counts(step$labels)))
  }
  solver <- list(
    fits_exactly = function(step) {
      if (!is.null(fine)) {
        return(FALSE)
      }
      x <- if (is.null(evidence)) problem$target else evidence
      means <- block_means(x, step$labels, runtime)$means
      max(block_squares(x, step$labels, means, runtime)) < 1e-20
    },
    scale = function() cpp_path_scale(path, runtime),
    attempt = function(gamma, tol = 0) {
      tol <- max(if (control$contract) tol, control$tol)
      step <- as_step(gamma, cpp_path_attempt(path, gamma, tol, evidence, runtime))
      c(step, rough = tol > control$tol)
    },
    accept = function() {
      runtime$tick()
      cpp_path_accept(path, runtime)
    },
    certify = function(gamma, guess) {
      runtime$tick("Certifying the solution")
      if (!is.null(fine)) {
        guess <- Map(function(own, f) renumber(own[!duplicated(f)]), guess, fine)
      }
      as_step(gamma, cpp_path_certify(path, gamma, guess, evidence, runtime))
    }
  )
  tryCatch(action(solver), `std::bad_alloc` = function(error) {
    abort("The solver ran out of memory.", fewer_edges)
  })
}

# Each edge has a dual variable as large as a slice, and some bookkeeping.
check_solver_size <- function(shape, edges) {
  check_size(
    sum(edges * (prod(shape) / shape + 16)),
    paste("Solving with", format_count(ceiling(sum(edges))), "edges"),
    fewer_edges
  )
}

standard_gamma <- function(gamma, preparation) pmin(gamma / preparation$scale, 1e300)

# A certified step in the units of `x`, its centres still one per block.
as_convex <- function(step, x, preparation, contracted = FALSE) {
  list(
    clusters = label_slices(step$labels, x),
    centres = unstandardise(step$centres, preparation),
    objective = step$objective * preparation$scale * preparation$scale,
    gap = step$gap,
    iterations = step$iterations,
    converged = step$converged,
    scope = if (solves_tamed(x, preparation)) "tamed" else if (contracted) "contracted" else "whole"
  )
}

warn_unconverged <- function(gamma, gap, control) {
  if (length(gamma) == 0) {
    return(invisible())
  }
  warn(
    "The solver did not converge at gamma = {format_some(signif(gamma, 4))}: the relative
     gap is up to {signif(max(gap), 2)}, and {.arg tol} is {control$tol}.",
    "Raise {.arg max_iter} (now {control$max_iter}) or {.arg tol} in {.fn coco_control}."
  )
}

check_gamma <- function(gamma) {
  gamma <- as_plain(gamma)
  if (!is.numeric(gamma) || length(gamma) == 0 || !all(is.finite(gamma) & gamma >= 0)) {
    seen <- if (is.numeric(gamma)) utils::head(gamma[!is.finite(gamma) | gamma < 0], 3) else gamma
    abort("{.arg gamma} must be finite and not negative, not {describe(seen)}. Use 0 or more.")
  }
  sort(unique(as.double(gamma)))
}
