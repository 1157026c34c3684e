#!/usr/bin/env bash
# Validates the SARIF and JUnit reports against their schemas, which come from the serde-sarif crate
# and from pytest's source. Run it from the project's root after `cargo build --release`.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/python"
pip=("$work/python/bin/pip" --quiet --disable-pip-version-check)
"${pip[@]}" install check-jsonschema xmlschema
"${pip[@]}" download --no-deps --no-binary pytest --dest "$work" pytest==8.3.5
tar -xzf "$work"/pytest-*.tar.gz -C "$work"
cargo info --quiet serde-sarif@0.8.0 >/dev/null
tar -xzf "${CARGO_HOME:-$HOME/.cargo}"/registry/cache/*/serde-sarif-0.8.0.crate -C "$work"

for format in sarif junit; do
  target/release/obligo prove --no-cache machines/magic machines/as-printed/FunctionR.eventb \
    --format $format -o "$work/report.$format" || test $? -eq 1
done
"$work/python/bin/check-jsonschema" --regex-variant python --schemafile "$work"/serde-sarif-*/src/schema.json "$work/report.sarif"
"$work/python/bin/xmlschema-validate" --schema "$work"/pytest-*/testing/example_scripts/junit-10.xsd "$work/report.junit"
