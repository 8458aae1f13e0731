#!/usr/bin/env bash
# Installs the package from its tarball and from a git URL, outside the checkout, and uses it as a new user would.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

tarball=$work/$(cd "$root" && npm pack --silent --pack-destination "$work")

for source in "$tarball" "git+file://$root"; do
  project=$(mktemp -d "$work/project-XXXX")
  cd "$project"
  echo '{ "private": true, "type": "module" }' > package.json
  npm install --silent --no-audit --no-fund --allow-git=all "$source"
  cp -r "$root/examples/triage" "$root/examples/own-type.mjs" .

  preview=$(node_modules/.bin/safe-outputs replay triage --config triage/policy.yml)
  grep -q '2 staged, 1 rejected' <<< "$preview"
  grep -q 'staged: PUT /repos/acme/shop/issues/7/lock' <<< "$(node own-type.mjs)"

  # The examples are valid TypeScript, and a wrong call is a type error.
  cp own-type.mjs own-type.ts
  sed -n '/^```js$/,/^```$/{/^```/!p}' "$root/docs/library.md" > manual.ts
  printf '%s\n' '// @ts-expect-error' 'loadPolicy(5);' >> own-type.ts
  "$root/node_modules/.bin/tsc" --noEmit --strict --module nodenext --target es2023 \
    --typeRoots "$root/node_modules/@types" --types node own-type.ts manual.ts
  node_modules/.bin/safe-outputs init --runtime acme/safe-outputs@v1 > /dev/null
  node_modules/.bin/safe-outputs compile --check
  echo "Installed and used: ${source##*/}"
done
