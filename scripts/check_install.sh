#!/usr/bin/env bash
# Installs obligo from its git repository and from its packaged crate, removes the build folder,
# and proves a model from elsewhere with each binary. Run it from the project's root.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r machines contexts "$work"
export CARGO_TARGET_DIR="$work/build"
# Optimisation has no bearing on linking, and would triple the time.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0

cargo install --quiet --locked --git "file://$PWD" --root "$work/from-git" obligo
cargo package --quiet --locked --no-verify --allow-dirty
tar -xzf "$CARGO_TARGET_DIR"/package/obligo-*.crate -C "$work"
cargo install --quiet --locked --path "$work"/obligo-* --root "$work/from-crate"
rm -rf "$CARGO_TARGET_DIR" "$work"/obligo-*

cd "$work"
for root in from-git from-crate; do
  env -u LD_LIBRARY_PATH "$root/bin/obligo" prove --no-cache machines/FunctionR.eventb
done
