# The constants that decide the default clusters. Each lies on a plateau: nearby values do as well
# on real data, planted blocks and noise.
tuning <- list(
  # Copies. Slices this close, as a share of their spread, differ only in the sixth digit.
  copy_distance = 3e-5,
  # A mode is made of exact blocks if the typical slice occurs this often. Twice is a doubled list.
  exact_copies = 3,

  # Cells. Modes are centred or scaled in turn for so many rounds, in a small and in a large array.
  scaling_rounds = c(50, 4),
  # Below this share of missing cells, a quick model of this rank fills them as well as the best.
  few_missing = 0.25,
  sketch_rank = 8,

  # Coordinates. Later axes add more noise than signal.
  most_axes = 20,
  # This share of the median slice's variance is added to each noise level, lest a slice that the
  # model happens to fit take over.
  noise_floor = 0.3,
  # The spread of each axis is raised to a power. Early axes of measurements are often a matter of
  # size, and hide the groups on later ones. Counts have the opposite fault.
  stretch = c(measurements = 0.5, counts = 1.5, tables = 1.25),

  # Graph. A slice has the root of their number as neighbours, up to this, so the cost is linear.
  most_neighbours = 20,
  # In a longer mode, so many slices make the graph. The others go by a vote of the nearest.
  most_nodes = 4000,
  voters = 7,

  # Levels. The weight of the clusters' shape in the score, against the edges kept inside.
  shape_weight = 0.5,
  balance_weight = 0.65,
  # A cluster under this share of the average size is a stray. The first two find an outlier and a
  # minority, and the last keeps strays from using up the count.
  stray_shares = c(0.2, 0.6),
  most_clusters = 200,
  # Scores within about this are tied. Level 1 leans to the coarser side, and level 2 to the finer.
  near_tie = 0.04,
  # Cuts of a continuum are a summary, and more would be no use.
  most_cuts = 12,

  # Tests. Slices differ if their pattern lies so many standard deviations above the sign flips'.
  flips = c(3, 12, 60), least_spread = 0.01,
  differ = 4,
  # The deviate that counts as gaps, at the best of all levels.
  gaps = 4.3,
  # A rounding error counts for at most this share of the cells' spread.
  unround = 0.7,
  # From this share of either threshold on, a test that fails is undecided.
  doubt = 0.65,
  # With fewer slices, or fibres of like variance, a test can miss plain structure.
  fewest_slices = 20,
  fewest_fibres = 10,
  # Blocks are plain if the model would misplace less than this share of the slices.
  overlap = 0.02,
  # Counts are multinomial draws if Pearson's dispersion is within this factor of 1.
  dispersion = 1.15,

  # Penalties. Leading modes whose nodes make more blocks than this are reweighted.
  most_blocks = 4000,
  groups_per_cluster = 3, bridge_weight = 1e-4, most_overshoot = 3, most_rough_blocks = 2e4,
  penalty_stride = 1.5, penalty_rounds = 10, penalty_slack = 0.02, rough_tol = 3e-4, rough_iterations = 2000,
  move_sweeps = 20, clear_share = 0.5, identifier_share = 0.5, least_table = c(0.05, 0.3), agreeing = 3, least_variable = 0.1, lending_axes = 5, farthest = 3, centred = 0.01, additive = 1.5, shifted = 1.05, most_weight = 1000, count_bias = 0.3, minority_share = 0.02, margin_slices = 20, far_reach = 2, island_weight = 0.5, winding = 0.1, most_replicates = 4, profile_axes = 30, module_nodes = 400, unlike = 1e-4,

  # Leaders have at least this share of the clearest mode's gaps.
  lead_share = 0.6,
  # Modules. A slice leaves the background at this false discovery rate.
  discoveries = 0.1,
  # Modules and runs are added until they keep this share of the differences, and then for as long
  # as each adds the second share.
  kept = 0.85,
  least_gain = 0.04,
  most_modules = 20
)
