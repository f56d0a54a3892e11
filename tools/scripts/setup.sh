# shellcheck shell=bash
# Finds or installs the tools that ./x needs. With everything in place it only looks at files.
: "${root:?}" "${target:?}"

FIRMWARE_TARGET=riscv32im-unknown-none-elf
JDK_RELEASES="17 21 25"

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

# remedy TOOL [OS_RELEASE_FILE]: prints the command that installs the tool on this system.
remedy() (
    ID='' ID_LIKE='' VERSION_ID='' VERSION_CODENAME='' UBUNTU_CODENAME='' DEBIAN_CODENAME=''
    release=${2:-/etc/os-release}
    # shellcheck source=/dev/null
    if [ -r "$release" ]; then source "$release"; elif [[ $OSTYPE = darwin* ]]; then ID=macos; fi
    names=" $VERSION_CODENAME $UBUNTU_CODENAME $DEBIAN_CODENAME $ID $ID_LIKE $ID-${VERSION_ID%%.*} any "
    while IFS='|' read -r tool systems command; do
        [ "$tool" = "$1 " ] || continue
        for system in $systems; do
            if [[ $names = *" $system "* ]]; then echo "${command# }" && return; fi
        done
    done <"$root/tools/scripts/remedies.txt"
)

can_install() { [[ $(remedy "$1") =~ ^sudo\ apt-get\ install\ [^\&]*$ ]]; }

# install_tool TOOL WHY
install_tool() {
    local command packages
    command=$(remedy "$1")
    can_install "$1" || die "missing $2. Run: $command"
    read -ra packages <<<"${command#sudo apt-get install }"
    say "installing ${packages[*]} ($2)"
    refresh_package_lists
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=120 "${packages[@]}" >/dev/null ||
        die "could not install $2. Run: $command"
}

need_rust() {
    local least found
    have cargo || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    have cargo || die "missing Rust, which Rookery is written in. Install it with rustup: https://rustup.rs"
    least=$(sed -n 's/^rust-version = "1\.\([0-9]*\)"/\1/p' "$root/Cargo.toml")
    found=$(rustc --version | sed -n 's/^rustc 1\.\([0-9]*\).*/\1/p')
    if [ "${found:-$least}" -lt "$least" ]; then
        have rustup && die "Rust 1.$found is older than 1.$least. Run: rustup update stable && rustup default stable"
        die "Rust 1.$found is older than 1.$least. Install a newer one with rustup: https://rustup.rs"
    fi
    have cc || install_tool linker "a C linker, for Rust to link with"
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
    install_tool cross "$why"
}

# Rookery itself says how to get a QEMU that cannot be installed from here, and the host board needs none.
need_qemu() {
    if ! have qemu-system-riscv32 && can_install qemu; then install_tool qemu "QEMU, which runs the cores"; fi
}

# release_of HOME: prints the release of a JDK that Rookery can use, and fails for any other folder.
release_of() {
    local version
    if [ -e "$1/release" ]; then
        [ -x "$1/bin/javac" ] || return 1
        version=$(sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$1/release")
    else
        version=$("$1/bin/javac" -version 2>/dev/null | sed -n 's/^javac \([0-9]*\).*/\1/p')
    fi
    [[ -n $version && " $JDK_RELEASES " = *" $version "* ]] && echo "$version"
}

# installed_jdk RELEASE: prints the home of such a JDK, if there is one in the usual places.
installed_jdk() {
    local home
    for home in /usr/lib/jvm/* /Library/Java/JavaVirtualMachines/*/Contents/Home \
        /{opt/homebrew,usr/local}/opt/openjdk*/libexec/openjdk.jdk/Contents/Home "$target"/jdks/*/lib/jvm; do
        if [ -e "$home/release" ] && [ "$(release_of "$home")" = "$1" ]; then echo "$home" && return; fi
    done
    return 1
}

choose_installed_jdk() {
    local release home
    for release in $JDK_RELEASES; do
        if home=$(installed_jdk "$release"); then export JAVA_HOME=$home && return; fi
    done
    return 1
}

jdk_on_path() { have javac && echo "$(dirname "$(readlink -f "$(command -v javac)")")/.."; }

need_jdk() {
    local releases="17, 21 or 25"
    # Rookery itself explains what is wrong with a JDK that the user chose.
    [ -z "${JAVA_HOME:-}" ] || return 0
    if have javac && release_of "$(jdk_on_path)" >/dev/null; then return; fi
    choose_installed_jdk && return
    install_tool jdk "a JDK, $releases, whose compiler and class library Rookery uses"
    choose_installed_jdk || die "found no JDK $releases after installing one. Set JAVA_HOME to its folder."
}

# fetch_jdk RELEASE: puts it in target/jdks, where it cannot become the system's default.
fetch_jdk() {
    local conda
    conda=$(command -v micromamba || command -v mamba || command -v conda) || return 1
    say "installing JDK $1 in $target/jdks, to test against"
    "$conda" create --quiet --yes --prefix "$target/jdks/$1" --override-channels --channel conda-forge \
        "openjdk=$1" >/dev/null
}

# Names a JDK of each other release to the tests, as far as it can get one. ROOKERY_ALL_JDKS insists.
need_other_jdks() {
    local own release home homes=''
    [ -z "${ROOKERY_TEST_JDKS+set}" ] || return 0
    own=$(release_of "${JAVA_HOME:-$(jdk_on_path)}") || true
    for release in $JDK_RELEASES; do
        [ "$release" != "$own" ] || continue
        if home=$(installed_jdk "$release") || { fetch_jdk "$release" && home=$(installed_jdk "$release"); }; then
            homes+=${homes:+:}$home
        elif [ -n "${ROOKERY_ALL_JDKS:-}" ]; then
            die "cannot get JDK $release. Install it, or micromamba: https://conda-forge.org/download"
        else
            say "not testing against JDK $release: neither it nor micromamba is installed"
        fi
    done
    export ROOKERY_TEST_JDKS=$homes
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

need_python() { python3 -c 'import ensurepip' 2>/dev/null || install_tool python "Python, for $1"; }

# Rookery itself installs the pinned Python packages, in its cache.
need_simulator_tools() {
    need_python "generating the FPGA design's packaged parts"
    have verilator && have make && have c++ && [[ $(verilator --version) != "Verilator "[34].* ]] && return
    install_tool verilator "Verilator 5, which simulates the FPGA design"
}

need_loader() {
    have openFPGALoader || install_tool loader "openFPGALoader, which loads the board"
}

need_mpi() { have mpiexec || install_tool mpi "MPI, which runs a process for each core"; }

need_both_mpis() {
    have mpiexec.openmpi && have mpiexec.mpich && PATH=$PATH:/usr/sbin:/sbin have ip && return
    install_tool both-mpis "Open MPI, MPICH and ip, with which the tests run ranks on two hosts"
}

# Installs the further tools that a command line of Rookery's will use, if any.
need_tools_for() {
    case " $* " in
    *" --help "* | *" -h "*) ;;
    " bench "*"kernels "*) need_riscv_gcc ;;
    *" --launcher "* | *" --launcher="*) ;;
    *" --board mpi "* | *" --board=mpi "* | " bench"*" ranks "* | " bench"*" cluster "*) need_mpi ;;
    " bitstream "*) need_python "the FPGA tools" ;;
    " flash "*" --no-load "* | " flash --no-load "*) ;;
    " flash "*) need_python "the FPGA tools" && need_loader ;;
    *" --board rtl "* | *" --board=rtl "*) need_simulator_tools ;;
    esac
}

need_linters() {
    have shellcheck || install_tool shellcheck "shellcheck, which checks the scripts"
    if ! cargo fmt --version >/dev/null 2>&1 || ! cargo clippy --version >/dev/null 2>&1; then
        say "adding rustfmt and clippy (which check the Rust code)"
        rustup component add rustfmt clippy || die "missing linters. Run: rustup component add rustfmt clippy"
    fi
}

need_test_jars() {
    local jar missing=()
    for jar in guava commons-lang3 commons-codec commons-collections4 commons-math3 commons-compress xz \
        gson jackson-databind junit4 hamcrest junit-jupiter-params univocity-parsers caffeine h2 rhino; do
        [ -e "${ROOKERY_TEST_JARS:-/usr/share/java}/$jar.jar" ] || missing+=("$jar.jar")
    done
    [ ${#missing[@]} = 0 ] || install_tool jars "jars that the tests run: ${missing[*]}"
}

need_riscv_gcc() {
    have riscv64-unknown-elf-gcc || install_tool riscv-gcc "gcc and binutils for RISC-V, to test machine code against"
}

need_browser() {
    have "${ROOKERY_TEST_BROWSER:-chromium}" || install_tool browser "Chromium, in which a test opens the report"
}
