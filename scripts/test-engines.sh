#!/usr/bin/env bash
# Runs test/engines with the real agent CLIs, in a network namespace that has only loopback. Arguments go to vitest.
set -euo pipefail
cd "$(dirname "$0")/.."

mapfile -t pins < <(sed -nE "s/^ +'(@.+)': '(.+)',$/\1@\2/p" src/workflows/engines/versions.ts)

for program in unshare ip bwrap socat rg jq curl gh; do
  command -v "$program" > /dev/null && continue
  echo "These tests need Linux and \"$program\". Install util-linux, iproute2, bubblewrap, socat, ripgrep, jq, curl and gh." >&2
  exit 1
done

engines=$(realpath -m "${TEST_ENGINES_DIR:-node_modules/.cache/engines}")
for pin in "${pins[@]}"; do
  grep -qsF "\"version\": \"${pin##*@}\"" "$engines/node_modules/${pin%@*}/package.json" && continue
  npm install --prefix "$engines" --ignore-scripts --save-exact --no-audit --no-fund "${pins[@]}"
  break
done

# Without its install script, Claude Code's own link is a placeholder. Copilot's loader wants a newer Node.js than ours.
platform=linux-$(node -p process.arch)
mkdir -p "$engines/bin"
for program in "@anthropic-ai/claude-code-$platform/claude" .bin/codex "@github/copilot-$platform/copilot"; do
  if [ ! -x "$engines/node_modules/$program" ]; then
    echo "$engines/node_modules/$program is missing. Delete that node_modules folder, and run this again." >&2
    exit 1
  fi
  [ -e "$engines/bin/${program##*/}" ] || ln -sf "../node_modules/$program" "$engines/bin/"
done

isolate=(unshare --net)
"${isolate[@]}" true 2> /dev/null || isolate+=(--user --map-root-user)
if ! "${isolate[@]}" ip link set lo up; then
  echo "No network namespace can be made. Run this as root, or allow user namespaces (see CONTRIBUTING.md)." >&2
  exit 1
fi

# As on a runner, the tests' folders are outside /tmp, where Codex refuses to keep its helper programs.
work=$(mktemp -d -p /var/tmp)
trap 'rm -rf "$work"' EXIT
mkdir "$work/home"
path=$engines/bin:$(dirname "$(node -p process.execPath)"):/usr/sbin:/usr/bin:/sbin:/bin
"${isolate[@]}" env -i NO_COLOR=1 PATH="$path" HOME="$work/home" TMPDIR="$work" TEST_ENGINES_DIR="$engines" \
  sh -c 'ip link set lo up && exec node_modules/.bin/vitest run --config test/engines/vitest.config.ts "$@"' sh "$@"
