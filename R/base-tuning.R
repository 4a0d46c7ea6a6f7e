# The numbers that can change a result, stage by stage, each with its reason. Those that decide the
# default clusters lie on plateaus: nearby values do as well on real data, planted blocks and noise.
# Left where they are used: allowances for rounding error, limits on memory, and the rounds after
# which an iteration is taken to have settled. The core reads its numbers from here too.
tuning <- list(
  # Input.
  identifier_share = 0.5, # Labels with more distinct values than this share of rows name the rows.

  # Cells.
  scaling_rounds = c(50, 4), # Turns of several modes' centring, in a small and in a large array.
  centred = 0.01, # A slice whose mean is within this share of the cells' spread is centred.
  copy_distance = 3e-5, # Slices this close, for their spread, differ only in the sixth digit.
  few_missing = 0.25, # Below this share, a quick model fills cells as well as the best one.
  sketch_rank = 8, # The rank of that model.
  most_weight = 1000, # No cell weighs more than so many of the average precision.
  cp_ranks = c(1:6, seq(8, 20, by = 2)), # Those that the best model is chosen from.
  huber_constant = 1.345, # In SD of the noise. Keeps 95% of the mean's efficiency if it is normal.
  taming_width = 2, # Residuals are tamed beyond so many thresholds, so ordinary cells stay.
  location_tolerance = 1e-3, # Huber's centres are sought to this share of it. Each round is a pass.
  flip_links = 6, # A slice may take its sign from so many of its nearest,
  flip_cosine = 0.5, # if they lie within 60 degrees of it or of its reverse.
  additive = 1.5, # Clusters and batches add up if they leave at most so many times the residual.
  shifted = 1.05, # Effects are found anew if the batches still hold this much within clusters.

  # Tables.
  agreeing = 3, # A variable agrees with the others from so many standard deviations beyond chance.
  least_variable = 0.1, # The weight of one that does not: too little to make a cluster.
  least_table = c(0.05, 0.3), # The same for a table of noise, and for one too narrow to test.

  # Coordinates.
  most_axes = 20, # Later axes add more noise than signal.
  least_axis = 0.05, # The gain of the first two axes, even of noise, so that slices have places.
  tucker_rounds = 4, # Before and after the slices' noise levels are known.
  spare_axes = c(10, 4), # Beyond those kept, to converge faster: in a matrix, and at higher orders.
  most_products = c(dense = 600, listed = 150), # Of the other modes' widths, which each cell costs.
  fewest_rounds = 3, # They stop once the axes have settled, but a faint one needs so many to show.
  settled_turn = 0.02, # An axis has settled if less than this share of it is still to change.
  even_noise = 2.5, # Axes of noise lie within so many roots of their share above the weakest,
  uneven_noise = 1.2, # or, where slices differ in their noise, within so many times its edge.
  noise_floor = 0.3, # Of the median slice's variance, lest a slice that fits by luck take over.
  # The spread of each axis is raised to a power. Early axes of measurements are often a matter of
  # size, and hide the groups on later ones. Late axes of counts and of factors are mostly noise.
  stretch = c(measurements = 0.5, counts = 1.5, tables = 1),
  unround = 0.7, # A rounding error counts for at most this share of the spread.
  chance_copies = 0.05, # Where rounding is expected to make so many copies, they count one by one.

  # Graphs.
  most_neighbours = 20, # A slice has the root of their number, up to this, so the cost is linear.
  fewest_neighbours = 3, # Fewer would make chains.
  sharpness = 3, # The last neighbour weighs exp(-3) of one at no distance.
  most_nodes = 4000, # In a longer mode so many slices make the graph,
  voters = 7, # and the others go by a vote of so many of the nearest.
  far_reach = 2, # A slice is a node too if its voters are this much farther than 99% of all are.
  bridge_weight = 1e-4, # The least weight of an edge, and that of one that only connects the graph.
  most_connecting = 128, # The paper's rule for neighbours stops here, lest it be quadratic.

  # Paths.
  tree_strides = c(1.6, 1.12), # Between a tree's gammas, with many clusters and with few.
  tree_iterations = 5000, # The most for one of those gammas.
  path_stride = 1.4, # Between those of the joint path.
  head_start = 0.4, # A path starts at this share of the scale of the first fusions.
  path_tol = 1e-3, # The gap of a step that only leads on to the next.
  rough_tol = 3e-4, # Trees and trial penalties need the fusions, and not the digits of the centres.

  # Levels.
  shape_weight = 0.5, # In the score, the weight of the clusters' shape against the edges inside,
  balance_weight = 0.65, # and that of their imbalance.
  near_tie = 0.04, # Scores within about this are tied, and the simpler choice wins.
  stray_shares = c(0.6, 0.2, 0), # Cuts pass over clusters under these shares of the average size.
  minority_share = 0.02, # The same for the few cuts that look for a minority with clear gaps.
  move_sweeps = 20, # Moves between neighbouring clusters have settled by then.
  most_clusters = 200, # Levels are scored one by one.
  most_cuts = 12, # Cuts of a continuum are a summary, and more would be no use.
  clear_share = 0.5, # A level may be chosen with this share of the clearest level's gaps.
  island_weight = 0.5, # An island is linked to the rest by less than half of one slice's weight.
  winding = 0.1, # Islands wind round each other if so much of each lies level with the other.
  finer_count = 1.2, # A second level from the tree has at least so many times the clusters.
  most_replicates = 4, # Clusters this small may be repeated measurements of one sample.

  # Tests.
  differ = 4, # Slices differ if their pattern lies so many standard deviations above the flips'.
  flips = c(3, 12, 60), # Sign flips are added in these steps while the verdict is in doubt.
  clear_differ = 1.5, # A pattern so many times the flips' needs no larger part of the array.
  probe_cells = c(2e4, 2.5e5), # The parts that are tried before a million cells.
  enough_fibres = 12500, # Beyond so many, the least spread decides for a short mode.
  farthest = 3, # Cells are pulled in to so many standard deviations, for heavy tails' sake.
  least_spread = 0.01, # The flips' spread counts as at least this share, for inexact noise.
  count_bias = c(0.5, 0.07), # For uneven cells: the first over the shorter side, up to the second.
  band_cells = 200, # Residuals of counts are calibrated in bands of so many cells,
  most_bands = 30, # and in no more bands than this.
  rate_level = 1e-4, # The level at which rates in a small table differ beyond sampling.
  rate_scatter = 5, # Rates with over so many times the variance of sampling give their own noise.
  gaps = 4.3, # The deviate that counts as gaps, allowing for the best of all levels.
  gap_blur = 3, # Any cloud has chance gaps of so many spacings, over its number of axes.
  margin_weight = 3, # Times the log of a margin's chance is its squared deviate, as measured.
  margin_slices = 20, # An empty margin is compared with the spread of so many slices beside it.
  doubt = 0.65, # From this share of either threshold on, a test that fails is undecided.
  fewest_slices = 20, # With fewer slices a test can miss plain structure,
  fewest_fibres = 10, # and so it can with fewer fibres of like variance.

  # Block models.
  nearly_noise = 1.15, # They are tried if a fine level leaves at most this ratio in the test.
  block_starts = c(2, 4, 8), # The cuts that the search starts from.
  block_sweeps = c(30, 3), # Its sweeps in memory and on disk. Blocks settle in a few, noise never.
  clamped = 0.005, # It sees this share of the cells at either end pulled in.
  mean_cost = 3, # Blocks must gain this for each mean, where noise gains 1, beside their labels.
  merges_tried = 6, # The nearest pairs that may be one cluster with a spread.
  count_starts = 30, # Mixtures of counts start from so many levels,
  count_edge = 1.5, # and must lie so many times beyond the edge of noise, unless the slices differ.
  exact_copies = 3, # Blocks are exact if slices typically occur so often. Twice is a doubled list.
  overlap = 0.02, # Blocks are plain if the model would misplace less than this share of the slices.
  dispersion = 1.15, # Counts are multinomial if Pearson's dispersion is within this factor of 1.

  # Leaders, modules and runs.
  lead_share = 0.6, # Leaders have at least this share of the clearest mode's gaps.
  profile_axes = 30, # More than modules can use.
  lent_cells = 2, # A slice's variance is pooled with so many cells' worth of the usual one.
  discoveries = 0.1, # A slice leaves the background at this false discovery rate.
  chance_module = 0.5, # A module that noise would fill to this share is background.
  background = c(0.2, 0.5), # At most the first share of it differs, and over the second elsewhere.
  unlike = 1e-4, # The level at which one profile parts a mode that does not differ by itself.
  module_nodes = 400, # Twenty for each module.
  kept = 0.85, # Modules and runs are added until they keep this share of the differences,
  least_gain = 0.04, # and then for as long as each adds this much.
  most_modules = 20, # More could not be read in a figure.
  run_level = 1e-3, # The level of the test for another run.
  run_drop = 4, # Runs are steps if the last gains so many times what the next would.
  run_starts = 1500, # The search for runs is quadratic in the places where one may start.

  # Penalties.
  groups_per_cluster = 3, # The fewest groups that the solver gets to fuse.
  most_blocks = 1000, # Modes with gaps keep more groups, while they make no more blocks than this.
  fusion_power = 2, # Lightens late edges, so that the tree's levels last and shrink little.
  most_overshoot = 3, # A penalty is at most so many times the least that gives its level.
  penalty_rounds = 10, # Rough solutions, which seldom gain after so many.
  penalty_stride = 1.5, # The first change of a penalty between them.
  penalty_slack = 0.02, # A mode has its level if its adjusted Rand index is this near the hoped.
  most_rough_blocks = 2e4, # Beyond this they would cost more than the rest of the fit.
  rough_iterations = 2000, # The most that each gets.

  # After the fit.
  least_separation = 4, # Clusters get intervals from so many SD apart. Cuts of a cloud reach 3.5.
  most_bias = 0.5, # A bias of so many standard errors takes a 95% interval down to 92%.
  pair_margin = 2, # Pairs of markers are many, so they must beat their slices by so many errors,
  least_pair_cells = 10, # on at least so many cells.
  sizing_rounds = 3 # Turns that fit the sizes of slices with missing counts. Each costs passes.
)
