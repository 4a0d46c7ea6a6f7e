#!/usr/bin/env bash
# Installs what the checks need, on Debian and as root. R packages come built from Debian where it
# has them, and from CRAN otherwise. Those of Bioconductor come only from Debian.
set -euo pipefail
cd "$(dirname "$0")/.."

# Installs those of the named packages that are absent and that Debian has.
apt_install() {
  local name absent=() offered=()
  for name in "$@"; do
    [ "$(dpkg-query -Wf '${db:Status-Status}' "$name" 2>/dev/null)" = installed ] || absent+=("$name")
  done
  [ ${#absent[@]} -gt 0 ] || return 0
  apt-get update -qq
  for name in "${absent[@]}"; do
    if [[ $(apt-cache policy "$name") == *Candidate:\ [0-9]* ]]; then offered+=("$name"); fi
  done
  DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${offered[@]}"
}

apt_install r-base-dev ccache clang clang-format clang-tidy libomp-dev pandoc qpdf

wanted='source("tools/setup.R"); wanted <- c(required_packages(), dependencies("Suggests"), lint_packages())'
mapfile -t built < <(Rscript -e "$wanted" -e 'writeLines(debian_names(absent(wanted)))')
apt_install "${built[@]}"
Rscript -e "$wanted" -e 'install_absent(on_cran(wanted), optional = TRUE)'
