# shellcheck shell=bash disable=SC2154 # ci/check-release sets scratch, releases and tools.
# ci/check-release api: checks that no public Rust item of a release is gone or changed. The test of the released paths,
# which compiles a use of each item, must match what the releases' code generates. Then cargo-semver-checks runs.
# Compiling that takes minutes, so a pass is recorded in ci/passed/api, and holds until the public API or the check changes.

paths_test=host/tests/library/released_paths.rs

# Usage: describe TREE NAME [public]
# Puts the tree's rustdoc JSON in $scratch/NAME. It has the private and hidden items too, unless `public` is given.
describe() (
    more='--document-private-items --document-hidden-items'
    [[ ${3:-} != public ]] || more=
    # Only rustdoc may see RUSTC_BOOTSTRAP: it would make cargo compile the dependencies again.
    cat >"$scratch/rustdoc" <<RUSTDOC
#!/bin/sh
RUSTC_BOOTSTRAP=1 exec rustdoc "\$@" -Z unstable-options --output-format json --cap-lints allow $more
RUSTDOC
    chmod +x "$scratch/rustdoc"
    cd "$1" || exit
    mkdir "$scratch/$2"
    # If the HTML docs are there, cargo thinks that the JSON is up to date, and writes nothing.
    rm -rf "$CARGO_TARGET_DIR"/doc/hasy*
    RUSTDOC=$scratch/rustdoc cargo doc --locked --quiet --lib --no-deps
    mv "$CARGO_TARGET_DIR"/doc/hasy*.json "$scratch/$2"
)

describe_releases() {
    for release in "${releases[@]}"; do
        describe "build/release-$release" "$release"
    done
    python3 -B scripts/lib/released_paths.py "${releases[@]/#/$scratch/}" >"$scratch/released_paths.rs"
}

write_paths() {
    describe_releases
    cp "$scratch/released_paths.rs" "$paths_test"
    echo "Wrote $paths_test"
}

# Usage: compare_items CRATE RELEASE NAME [PATHS-TEST]
# cargo-semver-checks reports an item as missing if it is now re-exported from another crate. That finding is allowed
# for an item which the test of the released paths uses. Any other finding fails.
compare_items() {
    local report=$scratch/semver.txt status=0
    # Always check as a minor release, so that a version bump cannot excuse a break.
    "$tools/bin/cargo-semver-checks" semver-checks --color never --release-type minor \
        --baseline-rustdoc "$scratch/$2/$1.json" --current-rustdoc "$scratch/$3/$1.json" >"$report" 2>&1 || status=$?
    ((status == 0 || status == 100)) || { cat "$report" && return "$status"; }
    awk -v failed="$status" '
        NR == FNR { if ($3 == "use") used[$4]; next }
        /^--- / { lint = $3; is_failure = $2 == "failure" }
        /^Failed in:/ { is_listing = is_failure; next }
        !NF || !/^  [^ ]/ { is_listing = 0 }
        is_listing {
            path = $2; sub(/,$/, "", path)
            if (lint ~ /^(enum|function|module|struct|trait)_missing:$/ && path in used) moved++
            else { print lint $0; broken++ }
        }
        END {
            if (broken || (failed && !moved)) exit 1
            printf "no break; %d items are re-exported\n", moved
        }' "${4:-$paths_test}" "$report"
}

# Usage: digest_items JSON...
# Prints a SHA-256 of each crate's items, without their comments or their places in the source.
digest_items() {
    python3 -c '
import hashlib, json, pathlib, sys
for path in map(pathlib.Path, sys.argv[1:]):
    items = json.loads(path.read_bytes())["index"]
    for item in items.values():
        del item["docs"], item["links"], item["span"]
    print(hashlib.sha256(json.dumps(items, sort_keys=True).encode()).hexdigest(), "", path.stem)' "$@"
}

check_api() {
    local record=ci/passed/api digests
    describe . public public
    digests=$(
        digest_items "$scratch"/public/*.json | LC_ALL=C sort -k 2 &&
            sha256sum "$paths_test" scripts/lib/{released-api.sh,released_paths.py,releases.sh,tools.sh}
    )
    if [[ -z ${HASY_FULL_TESTS:-} && -f $record && $(<"$record") == "$digests" ]]; then
        echo "api: skipped, since the public items and the check are those in $record"
        return
    fi
    rm -f "$record"
    compare_with_releases
    echo "$digests" >"$record.new"
    mv "$record.new" "$record"
    echo "api: passed; commit $record, and it is skipped until the public items change"
}

compare_with_releases() {
    need_semver_checks
    describe_releases
    cmp "$scratch/released_paths.rs" "$paths_test" ||
        fail "$paths_test is not what the releases give; run ci/check-release paths"
    cargo test --locked --quiet --test library --no-run

    describe . today
    local file
    for release in "${releases[@]}"; do
        for file in "$scratch/$release"/*.json; do
            expect 0 "no break" compare_items "$(basename "$file" .json)" "$release" today
        done
    done

    # The comparison must catch a renamed method, and a moved item that no test uses.
    mkdir "$scratch/broken"
    sed 's/"set_uart_rx"/"renamed"/g' "$scratch/today/hasy_hdl.json" >"$scratch/broken/hasy_hdl.json"
    expect 1 "SimulatedChip::set_uart_rx" compare_items hasy_hdl "$release" broken
    grep -v 'use hasy::Board as' "$paths_test" >"$scratch/fewer_paths.rs"
    expect 1 "struct hasy::Board," compare_items hasy "$release" today "$scratch/fewer_paths.rs"
    # Nor may such a change leave the check skipped.
    sed 's/"set_uart_rx"/"renamed"/g' "$scratch/public/hasy_hdl.json" >"$scratch/broken/hasy_hdl.json"
    [[ $(digest_items "$scratch/broken/hasy_hdl.json") != "$(digest_items "$scratch/public/hasy_hdl.json")" ]] ||
        fail "a renamed method does not change the digest of the public items"
}
