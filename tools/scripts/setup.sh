# shellcheck shell=bash
# Finds or installs the tools that ./x needs. With everything in place it only looks at files.
: "${root:?}" "${target:?}"

FIRMWARE_TARGET=riscv32im-unknown-none-elf

say() { printf 'x: %s\n' "$*" >&2; }
have() { command -v "$1" >/dev/null; }

# 125 is Rookery's status for its own failures; lower ones belong to the Java program.
die() {
    say "$@"
    exit 125
}

# Runs a command as root, asking for a password only where someone can answer.
as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif have sudo && [ -t 2 ]; then
        sudo "$@"
    elif have sudo; then
        sudo -n "$@"
    else
        return 1
    fi
}

refresh_package_lists() {
    [ -z "${lists_are_fresh:-}" ] && have apt-get || return 0
    lists_are_fresh=1
    as_root apt-get update -qq || true
}

# install_packages WHY HOMEBREW_FORMULA DEBIAN_PACKAGE...
install_packages() {
    local why=$1 formula=$2
    shift 2
    if ! have apt-get; then
        [ -n "$formula" ] && have brew && die "missing $why. Run: brew install $formula"
        die "missing $why. Install your system's equivalent of: sudo apt-get install $*"
    fi
    say "installing $* ($why)"
    refresh_package_lists
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=120 "$@" >/dev/null ||
        die "could not install $why. Run: sudo apt-get install --no-install-recommends $*"
}

need_rust() {
    have cargo || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    have cargo || die "missing Rust, which Rookery is written in. Install it with rustup: https://rustup.rs"
    have cc || install_packages "a C linker, for Rust to link with" "" gcc libc6-dev
}

has_rustup_target() {
    [ "${ROOKERY_CROSS:-}" != debian ] && [ -d "$(rustc --print sysroot)/lib/rustlib/$FIRMWARE_TARGET" ]
}

has_debian_rust() {
    [ -x /usr/bin/cargo ] && [ -x /usr/bin/cargo-clippy ] &&
        [ -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library/core" ]
}

need_cross_compiler() {
    local why="Rust's core library for RISC-V, to build the firmware" limit=()
    if has_rustup_target || has_debian_rust; then return; fi
    if [ "${ROOKERY_CROSS:-}" != debian ] && have rustup; then
        say "adding the rustup target $FIRMWARE_TARGET ($why)"
        if have timeout; then limit=(timeout 90); fi
        if ${limit[@]+"${limit[@]}"} rustup target add "$FIRMWARE_TARGET"; then return; fi
    fi
    have apt-get || die "missing $why. Run: rustup target add $FIRMWARE_TARGET"
    install_packages "$why" "" rustc-web cargo-web rust-web-src rust-web-clippy
}

need_qemu() {
    have qemu-system-riscv32 && return
    local package=qemu-system-misc
    refresh_package_lists
    # Newer releases moved RISC-V to a package of its own, which Debian 12 has only as a backport.
    if have apt-cache && apt-cache policy qemu-system-riscv | grep -qE '^ +Candidate: [0-9][^~]*$'; then
        package=qemu-system-riscv
    fi
    install_packages "QEMU, which runs the cores" qemu "$package"
}

is_jdk_17() { [ -d "$1/jmods" ] && grep -qs '^JAVA_VERSION="17[."]' "$1/release"; }

choose_installed_jdk() {
    local home
    for home in /usr/lib/jvm/* /Library/Java/JavaVirtualMachines/*/Contents/Home \
        /{opt/homebrew,usr/local}/opt/openjdk@17/libexec/openjdk.jdk/Contents/Home; do
        if is_jdk_17 "$home"; then export JAVA_HOME=$home && return; fi
    done
    return 1
}

need_jdk() {
    # Rookery itself explains what is wrong with a JDK that the user chose.
    [ -z "${JAVA_HOME:-}" ] || return 0
    if have javac && is_jdk_17 "$(dirname "$(readlink -f "$(command -v javac)")")/.."; then return; fi
    choose_installed_jdk && return
    install_packages "JDK 17, whose compiler and class library Rookery uses" openjdk@17 openjdk-17-jdk-headless
    choose_installed_jdk || die "found no JDK 17 after installing it. Set JAVA_HOME to its folder."
}

set_up() {
    need_rust
    need_jdk
    need_qemu
    need_cross_compiler
}

# need_python_tools NAME REQUIREMENTS WHY: keeps the environment target/python/NAME equal to REQUIREMENTS.
need_python_tools() {
    local environment=$target/python/$1 requirements=$2
    cmp -s "$requirements" "$environment/requirements.txt" && return
    need_python "$3"
    say "installing $3 in $environment"
    python3 -m venv --clear "$environment"
    "$environment/bin/pip" install --quiet --disable-pip-version-check -r "$requirements" ||
        die "could not install $3. Run: $environment/bin/pip install -r $requirements"
    cp "$requirements" "$environment/requirements.txt"
}

need_python() { python3 -c 'import ensurepip' 2>/dev/null || install_packages "Python, for $1" python python3-venv; }

# Rookery itself installs the pinned Python packages, in its cache.
need_simulator_tools() {
    need_python "generating the FPGA design's packaged parts"
    have verilator && have make && have c++ && return
    install_packages "Verilator, which simulates the FPGA design" verilator verilator make g++
}

need_loader() {
    have openFPGALoader || install_packages "openFPGALoader, which loads the board" openfpgaloader openfpgaloader
}

# Installs the FPGA tools that a command line of Rookery's will use, if any.
need_fpga_tools_for() {
    case " $* " in
    *" --help "* | *" -h "*) ;;
    " bitstream "*) need_python "the FPGA tools" ;;
    " flash "*" --no-load "* | " flash --no-load "*) ;;
    " flash "*) need_python "the FPGA tools" && need_loader ;;
    *" --board rtl "* | *" --board=rtl "*) need_simulator_tools ;;
    esac
}

need_linters() {
    have shellcheck || install_packages "shellcheck, which checks the scripts" shellcheck shellcheck
    if ! cargo fmt --version >/dev/null 2>&1 || ! cargo clippy --version >/dev/null 2>&1; then
        say "adding rustfmt and clippy (which check the Rust code)"
        rustup component add rustfmt clippy || die "missing linters. Run: rustup component add rustfmt clippy"
    fi
}

need_test_jars() {
    local jar packages=()
    for jar in guava commons-lang3 commons-codec commons-collections4 commons-math3; do
        [ -e "${ROOKERY_TEST_JARS:-/usr/share/java}/$jar.jar" ] || packages+=("lib$jar-java")
    done
    [ ${#packages[@]} = 0 ] || install_packages "third-party jars that the tests run" "" "${packages[@]}"
}

need_browser() {
    have "${ROOKERY_TEST_BROWSER:-chromium}" ||
        install_packages "Chromium, in which a test opens the report" chromium chromium
}
