# Sourced by the other scripts. Puts Node 24, pnpm and the workspace's packages in place, and
# leaves $WEIR_ROOT and a PATH that finds them. It does nothing once they are there.

NODE_VERSION=24.21.0
PNPM_VERSION=10.34.10

WEIR_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
toolchain=$WEIR_ROOT/.toolchain
export PATH=$toolchain/node_modules/.bin:$WEIR_ROOT/node_modules/.bin:$PATH

wanted="$NODE_VERSION $PNPM_VERSION $(cksum <"$WEIR_ROOT/pnpm-lock.yaml")"

is_installed() {
  [ -d "$WEIR_ROOT/node_modules" ] && [ "$(cat "$toolchain/installed" 2>/dev/null)" = "$wanted" ]
}

install_workspace() {
  if ! command -v npm >/dev/null; then
    echo "weir: Node 20 or newer, with npm, is needed and was not found on PATH" >&2
    return 1
  fi
  echo "weir: installing Node $NODE_VERSION, pnpm and dependencies into the checkout" >&2
  echo "{\"allowScripts\":{\"node\":true},\"dependencies\":{\"node\":\"$NODE_VERSION\",\"pnpm\":\"$PNPM_VERSION\"}}" \
    >"$toolchain/package.json"
  (cd "$toolchain" && npm install --no-package-lock --no-audit --no-fund --loglevel=error) >&2 &&
    hash -r &&
    (cd "$WEIR_ROOT" && CI=true pnpm install --frozen-lockfile --reporter=append-only --loglevel=warn) >&2 &&
    echo "$wanted" >"$toolchain/installed"
}

if ! is_installed; then
  mkdir -p "$toolchain"
  (
    # Two commands started together in a new checkout must not both install.
    if command -v flock >/dev/null; then flock 9; fi
    is_installed || install_workspace
  ) 9>"$toolchain/lock" || exit 1
fi
