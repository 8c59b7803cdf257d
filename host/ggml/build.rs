//! Puts exactly one ggml in the program.
//!
//! whisper-rs-sys and llama-cpp-sys-2 each bundle a ggml. The two have the same symbols and
//! different enums, and a linker takes whichever it meets first. So whisper.cpp is compiled again
//! here against llama's headers, and linked whole along with llama's ggml. That leaves no symbol
//! for whisper-rs-sys's archives to supply, and taking one would be a duplicate-symbol error.

#[path = "src/instructions.rs"]
mod instructions;

use std::path::{Path, PathBuf};
use std::{env, fs};

/// What a portable build may assume: x86-64 since 2013, and any 64-bit ARM.
const PORTABLE_X86: &[&str] = &["SSE4.2", "AVX", "AVX2", "FMA", "F16C", "BMI2"];
const PORTABLE_ARM: &[&str] = &["NEON"];

fn main() {
    println!("cargo::rerun-if-changed=native");
    println!("cargo::rerun-if-env-changed=JARVIS_PORTABLE");

    let llama = PathBuf::from(variable("DEP_LLAMA_ROOT"));
    let llama_cache = fs::read_to_string(llama.join("build/CMakeCache.txt"))
        .expect("llama-cpp-sys-2 leaves its CMake cache in its output folder");
    let cached = |key: &str| {
        let line = llama_cache.lines().find(|line| line.split(':').next() == Some(key))?;
        Some(line.split_once('=')?.1)
    };

    let mut cmake = cmake::Config::new("native");
    cmake
        .profile("Release")
        .define("GGML_SOURCE", cached("ggml_SOURCE_DIR").expect("llama.cpp builds its own ggml"))
        .define("WHISPER_SOURCE", Path::new(&variable("DEP_WHISPER_ROOT")).join("whisper.cpp"))
        .define("WHISPER_VERSION", variable("DEP_WHISPER_WHISPER_CPP_VERSION"))
        .define("GGML_LLAMAFILE", "ON");
    // The GPU backends stay those of llama-cpp-sys-2.
    for option in ["BUILD_SHARED_LIBS", "GGML_NATIVE", "GGML_OPENMP", "GGML_METAL", "GGML_BLAS"] {
        cmake.define(option, "OFF");
    }
    choose_instructions(&mut cmake);
    let libraries = cmake.build().join("lib");

    // Copied under names of our own, because both crates have a `libggml.a` on the search path.
    for name in ["ggml", "ggml-base"] {
        let archive = ["lib", "lib64"]
            .map(|folder| llama.join(folder).join(format!("lib{name}.a")))
            .into_iter()
            .find(|path| path.exists())
            .expect("llama.cpp is linked statically; unset LLAMA_BUILD_SHARED_LIBS");
        fs::copy(archive, libraries.join(format!("libjarvis-{name}.a")))
            .expect("the output folder is writable");
    }
    println!("cargo::rustc-link-search=native={}", libraries.display());
    // The CPU backend is last, so that C++ templates that it shares come from the plain builds.
    for name in ["whisper", "ggml", "ggml-base", "ggml-cpu"] {
        println!("cargo::rustc-link-lib=static:+whole-archive=jarvis-{name}");
    }

    let gpus = [("GGML_METAL", "Metal"), ("GGML_CUDA", "CUDA"), ("GGML_VULKAN", "Vulkan")];
    if let Some((_, gpu)) = gpus.iter().find(|(option, _)| cached(option) == Some("ON")) {
        println!("cargo::rustc-env=JARVIS_GGML_GPU={gpu}");
    }
}

/// Turns on the building processor's extensions, or the portable ones, and records which.
fn choose_instructions(cmake: &mut cmake::Config) {
    let architecture = variable("CARGO_CFG_TARGET_ARCH");
    let portable = env::var("JARVIS_PORTABLE").is_ok_and(|value| value == "1")
        || architecture != env::consts::ARCH;
    let baseline = match architecture.as_str() {
        "x86_64" => PORTABLE_X86,
        "aarch64" => PORTABLE_ARM,
        _ => &[],
    };
    let extensions = instructions::extensions();
    let present = || extensions.iter().filter(|extension| extension.present);
    let chosen =
        if portable { baseline.to_vec() } else { present().map(|found| found.name).collect() };

    match architecture.as_str() {
        "x86_64" if architecture == env::consts::ARCH => {
            for extension in &extensions {
                let wanted = chosen.contains(&extension.name);
                cmake.define(extension.switch, if wanted { "ON" } else { "OFF" });
            }
        }
        "aarch64" if chosen == PORTABLE_ARM => {
            cmake.define("GGML_CPU_ARM_ARCH", "armv8-a");
        }
        "aarch64" => {
            let suffixes: String = present().map(|found| found.switch).collect();
            cmake.define("GGML_CPU_ARM_ARCH", format!("armv8.2-a{suffixes}"));
        }
        _ => {}
    }
    println!("cargo::rustc-env=JARVIS_GGML_INSTRUCTIONS={}", chosen.join(" "));
    println!("cargo::rustc-env=JARVIS_GGML_PORTABLE={portable}");
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo did not set {name}"))
}
