# What every test script starts with. Scripts run at the top of the checkout, with the system's OpenGL as their default.
set -eu -o pipefail
cd "$(dirname "$0")/.."
unset LD_LIBRARY_PATH
lib=$PATINA_LIBRARY_DIR
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "$0:$LINENO: failed: $BASH_COMMAND"' ERR

# Usage: prints PATTERN COMMAND...   The command must succeed, with a line of its output matching.
prints() {
    local output
    output=$("${@:2}" 2>&1) && grep -Eq -- "$1" <<<"$output" && return
    printf '%s\ndid not succeed and print %s:\n%s\n' "${*:2}" "$1" "$output"
    return 1
}
