# What fits the memory budget, and the errors for what does not.

# Each edge has a dual variable as large as a slice, in 8 bytes a cell, and some bookkeeping.
solver_bytes <- function(shape, edges) {
  40 * prod(shape) + sum(edges * (8 * prod(shape) / shape + 130))
}

# With the edges that the paper's weights usually have.
usual_solver_bytes <- function(shape) solver_bytes(shape, 3.5 * shape)

huber_option <- "loss = \"huber\""

# The options in use that only a base array serves. Huber's loss alone has a stand-in for others.
dense_options <- function(criterion, refine, loss = "squared", layout = NULL) {
  c(
    if (!is.null(layout)) "coco_bind()",
    if (identical(loss, "huber")) huber_option,
    if (identical(criterion, "holdout")) "criterion = \"holdout\"",
    if (identical(refine, "blocks")) "refine = \"blocks\""
  )
}

refuse_lazy <- function(option, x, bytes, control) {
  abort(
    "{.code {option}} needs the whole {format_shape(dim(x))} array in memory. That takes about
     {format_bytes(bytes)}, and the budget is {format_bytes(control$memory)}.",
    "Leave that option out, or fit with {.code control = coco_control(memory =
     {round_up(bytes)})}."
  )
}

# Refuses what does not fit even when contracted. The modes `whole` are not clustered.
check_memory <- function(x, whole, control) {
  shape <- dim(x)
  held <- 2000 * sum(shape) + storage(x)$listed * (32 + 4 * length(shape))
  least <- replace(pmin(shape, 2), whole, shape[whole])
  solved <- solver_bytes(least, replace(least - 1, whole, 0))
  budget <- control$memory
  if (solved > budget || (held + solved > budget && held > 64 * small_array)) {
    abort(
      "Even contracted, this {format_shape(shape)} array needs about
       {format_bytes(held + solved)}, and the budget is {format_bytes(budget)}.",
      if (length(whole) > 0 && solved > held) "Modes that are not clustered cannot be contracted.",
      "Use {.code control = coco_control(memory = {round_up(held + solved)})}, or keep fewer
       slices."
    )
  }
}
