#!/usr/bin/env bash
# Builds a copy with clang, and runs the tests that reach every vector kernel. Clang assumes more
# about alignment than gcc does, and no warning shows it. It needs what tools/test.R installs.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/library"
(root=$PWD && cd "$work" && R CMD build --no-build-vignettes "$root")

printf 'CXX17 = clang++\nCXX17FLAGS = -O2 -w\n' > "$work/Makevars"
R_MAKEVARS_USER=$work/Makevars MAKEFLAGS=${MAKEFLAGS:--j$(nproc)} \
  R CMD INSTALL --no-docs --library="$work/library" "$work"/*.tar.gz

R_LIBS=$work/library${R_LIBS:+:$R_LIBS} Rscript -e 'testthat::test_dir(
  "tests/testthat", "array-read|cells-differ|convex-solver|lowrank", reporter = "summary",
  package = "cvxcoclust", load_package = "installed"
)'
