//! The optional instructions that ggml can use. The build script reads this file too, so that what
//! is compiled in and what is checked at run time come from one table.

/// One extension of the processor's instruction set.
pub struct Extension {
    pub name: &'static str,
    /// ggml's CMake option on x86-64; the compiler's `-march` suffix on ARM.
    #[allow(dead_code, reason = "only the build script reads it")]
    pub switch: &'static str,
    /// Whether the processor that is running this has it.
    pub present: bool,
}

#[cfg(target_arch = "x86_64")]
pub fn extensions() -> Vec<Extension> {
    use std::arch::is_x86_feature_detected as has;
    let avx512 = has!("avx512f")
        && has!("avx512cd")
        && has!("avx512vl")
        && has!("avx512dq")
        && has!("avx512bw");
    table(&[
        ("SSE4.2", "GGML_SSE42", has!("sse4.2")),
        ("AVX", "GGML_AVX", has!("avx")),
        ("AVX2", "GGML_AVX2", has!("avx2")),
        ("FMA", "GGML_FMA", has!("fma")),
        ("F16C", "GGML_F16C", has!("f16c")),
        ("BMI2", "GGML_BMI2", has!("bmi2")),
        ("AVX-VNNI", "GGML_AVX_VNNI", has!("avxvnni")),
        ("AVX-512", "GGML_AVX512", avx512),
        ("AVX-512-VBMI", "GGML_AVX512_VBMI", avx512 && has!("avx512vbmi")),
        ("AVX-512-VNNI", "GGML_AVX512_VNNI", avx512 && has!("avx512vnni")),
        ("AVX-512-BF16", "GGML_AVX512_BF16", avx512 && has!("avx512bf16")),
    ])
}

#[cfg(target_arch = "aarch64")]
pub fn extensions() -> Vec<Extension> {
    use std::arch::is_aarch64_feature_detected as has;
    table(&[
        ("NEON", "+simd", has!("neon")),
        ("dotprod", "+dotprod", has!("dotprod")),
        ("FP16", "+fp16", has!("fp16")),
        ("I8MM", "+i8mm", has!("i8mm")),
    ])
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub fn extensions() -> Vec<Extension> {
    table(&[])
}

fn table(rows: &[(&'static str, &'static str, bool)]) -> Vec<Extension> {
    rows.iter().map(|&(name, switch, present)| Extension { name, switch, present }).collect()
}
