# Random numbers that leave the user's state alone.

get_rng <- function() globalenv()$.Random.seed

set_rng <- function(state) list2env(list(.Random.seed = state), globalenv())

with_fixed_seed <- function(code, seed = 1) {
  withr::with_seed(seed, code, "Mersenne-Twister", "Inversion", "Rejection")
}

# For `code` that changes the kind of generator. withr puts the kind back only if there is a seed.
preserve_rng <- function(code) with_fixed_seed(withr::with_preserve_seed(code))

# Normal draws that are the same for any mode of length `n`, wherever it stands among the modes.
random_axes <- function(n, width, seed = 1) {
  with_fixed_seed(matrix(stats::rnorm(n * width), n), seed)
}
