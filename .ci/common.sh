# What the scripts in this folder share. They are for Debian 12 or Ubuntu.
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Installs those of the named Debian packages that are missing.
need_packages() {
  local missing=() package as_root=
  for package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=sudo
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Puts the named Python packages on the PATH, in an environment of their own in the given folder.
need_tools() {
  local folder=$1
  shift
  python3 -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
  [ -d "$folder" ] || python3 -m venv "$folder"
  "$folder/bin/pip" install -q --disable-pip-version-check "$@"
  export PATH=$folder/bin:$PATH
}

# Sets up a Windows 10 of its own in the given folder, with no screen and no debugger to wait in.
start_wine() {
  # Without the preloader, wine now and then finds its fixed addresses taken, and exits in silence.
  need_packages wine wine64 wine64-preloader
  export WINEPREFIX=$1 WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml=;winedbg.exe=d'
  # The server stays until this script ends. One that quits between programs may drop the next.
  mkdir -p "$WINEPREFIX"
  wineserver --persistent >/dev/null 2>&1 || true # it may be running already
  trap 'wineserver --kill || true' EXIT
  # Wine's services start here, or they would hold open the output of the first program.
  wine winecfg -v win10 >/dev/null 2>&1
}
