# shellcheck shell=bash
# What ./x does once the tools are in place.
: "${root:?}" "${target:?}"

build() (
    cd "$root" || exit
    # Without its last line, cargo is silent when there is nothing to do.
    cargo build --release --locked --package rookery 2>&1 | sed '/^ *Finished /d' || die "the build failed"
)

step() {
    say "$*"
    "$@"
}

# Lists the project's files with the given ending, whether or not git knows them.
project_files() { find . \( -name target -o -name .git \) -prune -o -name "*$1" -print | sort; }

# The overlays are checked by the build, and the test programs by their harness.
lint_java() {
    local folder
    for folder in examples bench; do
        [ -d "$folder" ] || continue
        find "$folder" -name '*.java' -exec "${JAVA_HOME:+$JAVA_HOME/bin/}javac" \
            -encoding UTF-8 -Xlint:all -Werror -d "$target/java-lint/$folder" {} +
    done
}

lint_scripts() { project_files .sh | xargs shellcheck --external-sources x .ci/run; }

lint_python() {
    local tools=$target/python/lint/bin
    [ -n "$(project_files .py)" ] || return 0
    need_python_tools lint tools/scripts/lint-requirements.txt "ruff and mypy"
    project_files .py | xargs "$tools/ruff" format --no-cache --check
    project_files .py | xargs "$tools/ruff" check --no-cache
    project_files .py | xargs "$tools/mypy" --cache-dir "$target/python/mypy-cache"
}

run_linters() {
    cd "$root" || exit
    need_linters
    step cargo fmt --all --check
    step lint_scripts
    step lint_java
    step lint_python
    step cargo run --release --locked --package rookery-cross
    step cargo clippy --release --locked --workspace --features faults --all-targets -- -D warnings
}

run_tests() {
    cd "$root" || exit
    need_test_jars
    need_browser
    need_simulator_tools
    need_loader
    [ $# != 0 ] || run_linters
    step cargo test --release --locked --workspace --features faults --no-fail-fast -- "$@"
}

pack_dist() {
    build
    local rookery=$target/release/rookery name folder
    name=$("$rookery" --version | tr ' ' -)-$(rustc -vV | sed -n 's/^host: //p')
    folder=$target/dist/$name
    rm -rf "$folder"
    mkdir -p "$folder/bin" "$folder/share/doc/rookery"
    cp "$rookery" "$folder/bin/"
    "$rookery" manuals "$folder/share"
    cp -R "$root"/{README.md,LICENSE,docs,examples} "$folder/share/doc/rookery/"
    tar -czf "$folder.tar.gz" -C "$target/dist" "$name"
    rm -rf "$folder"
    echo "$folder.tar.gz"
}
