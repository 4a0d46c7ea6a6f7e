on_threads <- function(threads) new_runtime(coco_control(threads = threads, progress = FALSE))
