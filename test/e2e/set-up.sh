#!/usr/bin/env bash
# Installs what the real-editor tests need, where it is missing: Chromium, Neovim, and VS Code in the form of code-server.
set -euo pipefail

CODE_SERVER=4.100.3 # VS Code 1.100, the last release that runs on Node 20
home=${XDG_CACHE_HOME:-$HOME/.cache}/rbac-lens/vscode
ready=$home/.ready-$CODE_SERVER-node$(node -p process.versions.modules)

missing=()
need() { command -v "$1" >/dev/null || missing+=("$2"); }
need "${CHROMIUM:-chromium}" chromium
need nvim neovim
need rg ripgrep
if [ ! -e "$ready" ]; then
  need g++ g++
  need make make
  need python3 python3
  need pkg-config pkg-config
  need krb5-config libkrb5-dev
fi

if [ ${#missing[@]} -gt 0 ]; then
  if ! command -v apt-get >/dev/null; then
    echo "The editor tests need: ${missing[*]}. Install them and run this again." >&2
    exit 2
  fi
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" fonts-dejavu-core
fi

[ -e "$ready" ] && exit 0

# Install scripts would download binaries, so they stay off and the three native modules that start-up needs are compiled.
export npm_config_audit=false npm_config_fund=false npm_config_build_from_source=true JOBS=max
node_prefix=$(dirname "$(dirname "$(node -p process.execPath)")")
[ -e "$node_prefix/include/node/node.h" ] && export npm_config_nodedir=$node_prefix
workbench=$home/node_modules/code-server/lib/vscode

mkdir -p "$home"
cd "$home"
echo "{ \"private\": true, \"dependencies\": { \"code-server\": \"$CODE_SERVER\" } }" >package.json
for folder in "$home" "$workbench" "$workbench/extensions"; do
  (cd "$folder" && npm install --ignore-scripts --omit=dev)
done
npm rebuild argon2
cd "$workbench"
npm rebuild @vscode/spdlog native-watchdog
ln -sfn node_modules node_modules.asar
mkdir -p node_modules/@vscode/ripgrep/bin
ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
touch "$ready"
