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
    for folder in examples bench tests/hunt; do
        [ -d "$folder" ] || continue
        find "$folder" -name '*.java' -exec "${JAVA_HOME:+$JAVA_HOME/bin/}javac" \
            -encoding UTF-8 --release 17 -Xlint:all -Werror -d "$target/java-lint/$folder" {} +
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
    step cargo firmware-clippy
    step cargo clippy --release --locked --workspace --features faults --all-targets -- -D warnings
}

run_tests() {
    cd "$root" || exit
    need_test_jars
    need_other_jdks
    need_browser
    need_riscv_gcc
    need_simulator_tools
    need_loader
    need_both_mpis
    [ $# != 0 ] || run_linters
    [ "$*" = install ] || step cargo test --release --locked --workspace --features faults --no-fail-fast -- "$@"
    if [ $# = 0 ] || [ "$*" = install ]; then step test_installation; fi
}

# pack_archive BINARY FOLDER: prints the name of the archive that it makes there.
pack_archive() {
    local rookery=$1 name folder
    name=$("$rookery" --version | tr ' ' -)-$(rustc -vV | sed -n 's/^host: //p')
    folder=$2/$name
    rm -rf "$folder"
    mkdir -p "$folder/bin" "$folder/share/doc/rookery"
    cp "$rookery" "$folder/bin/"
    "$rookery" manuals "$folder/share"
    cp -R "$root"/{README.md,CONTRIBUTING.md,LICENSE,docs,examples} "$folder/share/doc/rookery/"
    tar -czf "$folder.tar.gz" -C "$2" "$name"
    rm -rf "$folder"
    echo "$folder.tar.gz"
}

pack_dist() {
    build
    pack_archive "$target/release/rookery" "$target/dist"
}

# Installs a copy of the working tree from git, packs that, and runs both with the copy gone.
test_installation() (
    scratch=$(mktemp -d)
    checkouts=${CARGO_HOME:-$HOME/.cargo}/git
    source_name=$(basename "$scratch")
    trap 'rm -rf "$scratch" "$checkouts"/{db,checkouts}/"$source_name"-*' EXIT
    mkdir "$scratch"/{"$source_name",empty,unpacked}
    tar -c --exclude=./target --exclude=./.git . | tar -x -C "$scratch/$source_name"
    git -C "$scratch/$source_name" init --quiet
    git -C "$scratch/$source_name" add --all
    git -C "$scratch/$source_name" -c user.name=test -c user.email=test -c commit.gpgsign=false commit --quiet -m copy
    # Sharing the build folder saves compiling again. But Cargo takes all that it finds there as built from this commit.
    build
    cargo install --quiet --locked --git "file://$scratch/$source_name" rookery --root "$scratch" --target-dir "$target"
    rm -rf "${scratch:?}/$source_name" "$checkouts"/{db,checkouts}/"$source_name"-*

    tar -xzf "$(pack_archive "$scratch/bin/rookery" "$scratch")" -C "$scratch/unpacked" --strip-components=1
    cd "$scratch/empty" || exit
    ls ../unpacked/share/{man/man1/rookery.1,bash-completion/completions/rookery} >/dev/null
    for rookery in ../bin/rookery ../unpacked/bin/rookery; do
        printed=$(ROOKERY_CACHE=off "$rookery" run ../unpacked/share/doc/rookery/examples/Bank.java)
        [ "$printed" = "balance 1000 of 1000" ] || die "the installed $rookery printed: $printed"
    done
    printed=$(ROOKERY_CACHE=off "$rookery" run --board mpi --cores 3 ../unpacked/share/doc/rookery/examples/Bank.java)
    [ "$printed" = "balance 1000 of 1000" ] || die "on MPI, the installed $rookery printed: $printed"
)
