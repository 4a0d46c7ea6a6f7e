test_that("every form of an array, in any order, gets the same values for its missing cells", {
  runtime <- quiet_runtime()
  for (share in c(0.01, 0.3)) {
    x <- withr::with_seed(1, {
      cells <- tcrossprod(normal(40, 3), normal(30, 3)) + normal(40, 30)
      replace(cells, stats::runif(length(cells)) < share, NA)[c(1:40, 1:5), ]
    })
    filled <- function(form, cells = x) {
      fill_cells(cells, filling_model(measure_cells(form, runtime), runtime), runtime)
    }
    dense <- filled(x)
    expect_false(anyNA(dense))
    expect_equal(filled(as_lazy(x)), dense)
    expect_equal(filled(list_cells(x)), dense)
    expect_equal(filled(list_cells(x[45:1, ]), x[45:1, ]), dense[45:1, ])
  }
})
