# shellcheck shell=bash
# Sourced by the scripts beside it. Its messages go to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
reconfigure=false

# Installs the missing packages of the groups that match a pattern such as 'build|test'.
install_packages() {
  local wanted missing installed as_root=()
  mapfile -t wanted < <(awk -v groups="^($1)\$" '$1 ~ groups { print $2 }' "$root/tools/packages.txt")
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    if [ ! -f "$root/build/build.ninja" ]; then
      echo "This is not Debian. Install your system's equivalents of: ${wanted[*]}" >&2
    fi
    return
  fi
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "${wanted[@]}" 2>/dev/null || true)
  mapfile -t missing < <(printf '%s\n' "${wanted[@]}" | grep -vxFf <(sed -n 's/^installed //p' <<<"$installed"))
  if [ "${#missing[@]}" = 0 ]; then return; fi
  echo "Installing ${missing[*]}" >&2
  if [ "$(id -u)" != 0 ]; then as_root=(sudo); fi
  if ! {
    "${as_root[@]}" apt-get update -qq &&
      "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
  } </dev/null >/dev/null; then
    echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
    exit 2
  fi
  reconfigure=true
}

# Builds the given targets in build/. It is silent if they are up to date.
build() {
  mkdir -p "$root/build"
  (
    # Calls in one pipeline start together.
    if command -v flock >/dev/null; then flock 9; fi
    if $reconfigure || [ ! -f "$root/build/CMakeCache.txt" ] || ! cmake --build "$root/build" --target help >/dev/null 2>&1; then
      echo "Building imexlab, which takes a few minutes the first time" >&2
      local how=(--preset default)
      if [ -f "$root/build/Makefile" ]; then how=(-B "$root/build"); fi # configured by hand
      cmake -S "$root" "${how[@]}" --log-level=WARNING >/dev/null || exit 2
    fi
    cmake --build "$root/build" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "$@" |
      { grep --line-buffered -vE 'no work to do|Re-checking globbed|Built target' >&2 || true; }
    [ "${PIPESTATUS[0]}" = 0 ] || exit 2
  ) </dev/null 9>"$root/build/.lock"
}

# Runs a build of the program once through each of the libraries that it links.
try_briefly() {
  "$1" check 'ARS(4,4,3)' --strict
  "$1" check "$root/docs/examples/sdirk-family.json"
  "$1" check "$root/docs/examples/described" --all --complete
  "$1" converge ars-443 --eps 1 --nx 20,40,80 --require-order 3
  "$1" converge ars-222 --problem kaps --eps 1 --require-order 1.8
  "$1" converge --command 'echo 1.{level}' --levels 1,2
} >/dev/null

venv=$root/build-python/venv

# Installs the pinned Python packages there, unless they are.
python_environment() {
  local pins=$root/tools/python/requirements.txt
  if cmp -s "$pins" "$venv/requirements.txt"; then return; fi
  python3 -m venv "$venv"
  "$venv/bin/pip" install -q --disable-pip-version-check --no-compile --no-deps -r "$pins" >&2
  cp "$pins" "$venv"
}

# The same for the npm packages that test the page.
node_packages() {
  local web=$root/tools/web
  if ! command -v npm >/dev/null; then install_packages npm; fi
  if [ "$web/node_modules/.package-lock.json" -nt "$web/package-lock.json" ]; then return; fi
  npm ci --prefix "$web" --no-audit --no-fund --loglevel error >&2
}
