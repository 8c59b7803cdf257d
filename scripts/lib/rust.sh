# shellcheck shell=bash
# The Rust toolchain, and building with it.

: "${root:?}"
WASM_TARGET=wasm32-unknown-unknown
# The largest C++ files and Cranelift each take about this much to compile.
MEGABYTES_PER_JOB=1500

target=${CARGO_TARGET_DIR:-$root/target}
[[ $target = /* ]] || target=$PWD/$target
jarvis=$target/release/jarvis
build_stamp=$target/release/jarvis.built

# rustup may have been installed without touching the shell's start-up files.
cargo_bin=${CARGO_HOME:-${HOME:-}/.cargo}/bin
[[ :$PATH: = *:$cargo_bin:* ]] || PATH=$cargo_bin:$PATH

rust_is_at_least() {
    have cargo && rustc --version 2>/dev/null | awk -v wanted="$1" '
        { split($2, has, "."); split(wanted, needs, "."); enough = has[2] + 0 >= needs[2] + 0 }
        END { exit !enough }'
}

ensure_rust() {
    local version
    version=$(workspace_value rust-version)
    rust_is_at_least "$version" && return
    if ! have rustup; then
        install_missing curl
        say "Installing rustup and Rust $version in $cargo_bin (your shell's PATH is left alone)"
        curl --proto '=https' --tlsv1.2 -fsSL https://sh.rustup.rs |
            sh -s -- -y --no-modify-path --profile minimal --default-toolchain "$version" >&2 ||
            die "rustup could not be installed. Install Rust $version or later, then run this again."
        hash -r
    fi
    # For these builds only: the user's default toolchain stays as it is.
    export RUSTUP_TOOLCHAIN=$version
    RUSTUP_AUTO_INSTALL=0 rust_is_at_least "$version" && return
    say "Installing Rust $version beside your other toolchains"
    rustup toolchain install "$version" --profile minimal --no-self-update >&2 ||
        die "rustup could not install Rust $version. Install it or a later one, then run this again."
}

ensure_wasm_target() {
    any_exists "$(rustc --print target-libdir --target $WASM_TARGET)"/libstd-*.rlib && return
    is_present rust-source && return
    if have rustup; then
        say "Adding Rust's $WASM_TARGET target, which plugins are compiled for"
        RUSTUP_DOWNLOAD_TIMEOUT=30 rustup target add $WASM_TARGET >&2 && return
    fi
    say "rustup cannot add $WASM_TARGET here. Debian's Rust can build it from source instead."
    install_missing rust-source
    is_present rust-source ||
        die "Plugins cannot be compiled. Get \`rustup target add $WASM_TARGET\` to work, then run this again."
}

# Jarvis works without espeak-ng, Python and ffmpeg, so failing to install those stops nothing.
set_up() {
    local for_building=(compiler cmake pkg-config libclang alsa openssl)
    install_missing "${for_building[@]}" espeak-ng python
    require "${for_building[@]}"
    # By itself, since some distributions lack it, and one unknown name fails a whole install.
    install_missing ffmpeg
    ensure_rust
    ensure_wasm_target
}

# A Raspberry Pi has more cores than it has memory to compile with.
limit_jobs() {
    [ -z "${CARGO_BUILD_JOBS:-}" ] && [ -r /proc/meminfo ] || return 0
    local jobs
    jobs=$(awk -v each=$MEGABYTES_PER_JOB '/^MemTotal/ { print int($2 / 1024 / each) }' /proc/meminfo)
    [ "$jobs" -gt 0 ] || jobs=1
    if [ "$jobs" -lt "$(getconf _NPROCESSORS_ONLN)" ]; then
        say "Compiling $jobs at a time, to fit this machine's memory"
        export CARGO_BUILD_JOBS=$jobs CMAKE_BUILD_PARALLEL_LEVEL=$jobs
    fi
}

# Every build names the whole workspace and the release profile, so that all of them agree on
# features and share one compilation of the C++ and of Cranelift.
cargo_release() {
    local verb=$1
    shift
    (cd "$root" && CARGO_TARGET_DIR=$target cargo "$verb" --release --locked --workspace \
        ${JARVIS_FEATURES:+--features "$JARVIS_FEATURES"} "$@")
}

build_settings() { echo "$root features=${JARVIS_FEATURES:-} portable=${JARVIS_PORTABLE:-}"; }

# Much quicker than asking cargo, and it takes no lock.
is_built() {
    [ -x "$jarvis" ] && [ -f "$build_stamp" ] && [ "$(<"$build_stamp")" = "$(build_settings)" ] &&
        [ -z "$(cd "$root" && find Cargo.toml Cargo.lock examples host plugins registry sdk wit \
            -name target -prune -o -newer "$build_stamp" -print 2>/dev/null)" ]
}

# Leaves a current binary at $jarvis. Standard input and output are not touched.
build() {
    is_built && return
    (
        set_up
        limit_jobs
        [ -x "$jarvis" ] ||
            say "Building Jarvis. The first build takes a while: it compiles llama.cpp and wasmtime."
        # Dated from before the build, so that an edit made during it is not missed.
        mkdir -p "$target/release"
        stamp=$(mktemp "$build_stamp.XXXXXX")
        trap 'rm -f "$stamp"' EXIT
        build_settings >"$stamp"
        cargo_release build --bin jarvis
        mv "$stamp" "$build_stamp"
    ) </dev/null >&2
}
