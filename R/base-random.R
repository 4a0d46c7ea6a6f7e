# Random numbers that leave the user's state alone.

# Evaluates `code` and puts the caller's random number generator back.
preserve_rng <- function(code) {
  if (is.null(get_rng())) {
    kind <- RNGkind()
    on.exit({
      RNGkind(kind[1], kind[2], kind[3])
      rm(".Random.seed", envir = globalenv())
    })
  } else {
    state <- get_rng()
    on.exit(set_rng(state))
  }
  code
}

get_rng <- function() globalenv()$.Random.seed

set_rng <- function(state) list2env(list(.Random.seed = state), globalenv())

with_fixed_seed <- function(code, seed = 1) {
  preserve_rng({
    set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
    code
  })
}

# They depend on `n` alone, and so not on the order of the modes.
random_axes <- function(n, width, seed = 1) {
  with_fixed_seed(matrix(stats::rnorm(n * width), n), seed)
}
