#!/usr/bin/env bash
# Holds the C++ to clang-format, clang-tidy, and the warnings of gcc and clang with and without
# OpenMP. Takes the files to check, as paths from the top of the repository; the default is all.
set -euo pipefail
cd "$(dirname "$0")/.."

files=("$@")
if [ $# -eq 0 ]; then
  mapfile -t files < <(find src \( -name '*.cpp' -o -name '*.h' \) ! -name 'RcppExports.*' | sort)
fi

include_dir() { Rscript -e "cat($1)"; }
flags=(
  -std=c++17 -DNDEBUG -Wall -Wextra -Wpedantic -Wshadow -Werror -Isrc
  -isystem "$(include_dir 'R.home("include")')"
  -isystem "$(include_dir 'system.file("include", package = "Rcpp", mustWork = TRUE)')"
  -isystem "$(include_dir 'system.file("include", package = "RcppEigen", mustWork = TRUE)')"
)
read -ra defines < <(sed -n 's/^PKG_CPPFLAGS *=//p' src/Makevars)
flags+=("${defines[@]}")

status=0
# Runs a command on every source file, which it calls {}.
each_source() {
  echo "$1"
  printf '%s\n' "${files[@]}" | sed -n '/\.cpp$/p' |
    xargs -P "$(nproc)" -I {} "${@:2}" "${flags[@]}" || status=1
}

echo "clang-format"
clang-format --dry-run --Werror "${files[@]}" || status=1

echo "no R header in the core"
if grep -rnE '#include *[<"](R[./a-z]|Rcpp|(\.\./)?convert)' src/coco --include='*.h' --include='*.cpp'; then
  status=1
fi

echo "includes run one way"
layers=(base complete denoise weights solve choose)
for i in "${!layers[@]}"; do
  for later in "${layers[@]:i+1}"; do
    if grep -rn "#include \"coco/$later/" "src/coco/${layers[i]}"; then status=1; fi
  done
done

# The build in CI adds the warnings of gcc's optimiser, and clang-tidy reports clang's own.
each_source "gcc with OpenMP" g++ -fopenmp -fsyntax-only {}
# Most of clang-tidy's time would go to Eigen's and Rcpp's templates. So it parses only those in
# use, and its analyser follows a function's paths about a tenth as far as usual.
each_source "clang-tidy, and clang with OpenMP" clang-tidy --quiet {} -- -fopenmp \
  -fno-caret-diagnostics -Wreserved-identifier -fdelayed-template-parsing \
  -Xclang -analyzer-config -Xclang max-nodes=20000

mapfile -t files < <(grep -rl _OPENMP src --include='*.cpp')
each_source "gcc without OpenMP" g++ -fsyntax-only {}
each_source "clang without OpenMP" clang++ -fsyntax-only {}
exit $status
