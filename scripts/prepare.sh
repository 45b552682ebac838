# Sourced by scripts/run and scripts/test. Nothing here uses the network once all is installed.

PDF_PACKAGES=(libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0)

# Install the Debian packages that are missing, or else print the command that would.
install_system_packages() {
  if ! command -v dpkg-query >/dev/null; then
    return 0 # on other systems, `serve` says so if Pango is missing
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo --non-interactive)
  if "${as_root[@]}" true 2>/dev/null; then
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get --quiet=2 update || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get --quiet=2 install --yes --no-install-recommends "${missing[@]}" >/dev/null && return 0
  fi
  printf 'Some system packages are missing. Install them with:\n    sudo apt-get install %s\n' "${missing[*]}" >&2
}

find_python() {
  local candidate
  for candidate in "${PYTHON:-python3}" python3.14 python3.13 python3.12 python3.11; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$candidate"
      return 0
    fi
  done
  echo "labuncert needs Python 3.11 or later. Install it, or set PYTHON to its path." >&2
  return 1
}

# Make .venv hold what a requirements file lists. A copy of the list marks that as done.
install_python_packages() {
  local requirements=$1 python wanted
  wanted=$(cat requirements.txt "$requirements")
  if [[ -x .venv/bin/python && $wanted == "$(cat ".venv/installed-$requirements" 2>/dev/null)" ]]; then
    return 0
  fi
  if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
    python=$(find_python)
    "$python" -c 'import ensurepip' 2>/dev/null || install_system_packages python3-venv
    "$python" -m venv --clear .venv
  fi
  echo "Installing the packages in $requirements. This takes a minute or two, once."
  .venv/bin/python -m pip install --quiet --disable-pip-version-check --requirement "$requirements"
  echo "$wanted" >".venv/installed-$requirements"
}
