# shellcheck shell=bash
# For scripts that drive the demo. What they start is ended, and $work is removed, when they exit.

work=$(mktemp -d)
started=()
clean_up() {
    for ((i = ${#started[@]} - 1; i >= 0; i--)); do
        kill "${started[i]}" 2>/dev/null && wait "${started[i]}" 2>/dev/null || true
    done
    rm -rf "$work"
}
trap clean_up EXIT

# Usage: wait_for FILE PATTERN
wait_for() {
    local deadline=$((SECONDS + 60))
    until grep -qE "$2" "$1" 2>/dev/null; do
        if ((SECONDS > deadline)); then
            echo "error: nothing like /$2/ came in $(basename "$1")" >&2
            exit 1
        fi
        sleep 0.05
    done
}

# Usage: start_demo PROGRAM ARGUMENT...
# Points WAYLAND_DISPLAY and DISPLAY at the demo, and opens its standard input as $keys.
start_demo() {
    export XDG_RUNTIME_DIR=$work LC_ALL=C.UTF-8
    mkfifo "$work/keys"
    "$@" <"$work/keys" >"$work/demo.out" &
    started+=($!)
    exec {keys}>"$work/keys"
    wait_for "$work/demo.out" "^ready "
    # shellcheck disable=SC2046
    export $(sed -n 's/^ready //p' "$work/demo.out")
}

# Usage: start_client OUTPUT COMMAND...
# Returns when the client has the keyboard.
start_client() {
    "${@:2}" >"$1" &
    started+=($!)
    wait_for "$work/demo.out" "^focus .* pid=$! "
}
