#!/usr/bin/env bash
# Runs the tests under gcc's address and undefined-behaviour sanitizers, on Linux. The first finding
# stops the run. The slowest tests are skipped, as on CRAN, unless NOT_CRAN is true.
# It builds a copy, so src/ and the installed package stay as they are.
set -euo pipefail
cd "$(dirname "$0")/.."
Rscript -e 'source("tools/setup.R"); install_test_packages()'

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/library"
(root=$PWD && cd "$work" && R CMD build --no-build-vignettes "$root")

cat > "$work/Makevars" <<'END'
CXX17 = g++ -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer -UNDEBUG -D_GLIBCXX_ASSERTIONS -w
END
R_MAKEVARS_USER=$work/Makevars MAKEFLAGS=${MAKEFLAGS:--j$(nproc)} \
  R CMD INSTALL --no-test-load --library="$work/library" "$work"/*.tar.gz

# R itself is not instrumented, so the runtime has to be loaded first, and libstdc++ with it for
# exceptions to be intercepted. R never frees some of its own memory.
LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
  ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1 \
  R_LIBS=$work/library${R_LIBS:+:$R_LIBS} \
  Rscript -e 'source("tools/setup.R"); run_tests(all = Sys.getenv("NOT_CRAN") == "true")'
