//! The inner loop of a matrix product, in each instruction set. All give the same sums.

use std::arch::x86_64::*;

/// The rows of weights that are stored, and multiplied, together.
pub const GROUP: usize = 64;
/// The most inputs that one call multiplies.
pub const TILE: usize = 6;

/// Two neighbouring columns of each row of a group.
pub type WeightPairs = [[i8; 2]; GROUP];
/// Two neighbouring values of an input.
pub type InputPair = [i16; 2];
pub type Sums = [[i32; GROUP]; TILE];

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Kernel(unsafe fn(&[WeightPairs], &[InputPair], &mut Sums));

impl Kernel {
    /// The fastest first. They are chosen here, so a portable build uses AVX-512 where there is one.
    pub fn available() -> impl Iterator<Item = Self> {
        use std::arch::is_x86_feature_detected as has;
        let wide = (has!("avx512bw") && has!("avx512vnni")).then_some(Self(with_vnni));
        wide.into_iter().chain(has!("avx2").then_some(Self(with_avx2)))
    }

    /// Multiplies a group by up to [`TILE`] inputs, which lie one after another.
    pub fn multiply(self, weights: &[WeightPairs], inputs: &[InputPair], sums: &mut Sums) {
        // SAFETY: `available` found the instructions that the function needs.
        unsafe { self.0(weights, inputs, sums) }
    }
}

/// Calls `tile` with the number of inputs as a constant, so that its sums stay in registers.
macro_rules! for_count {
    ($count:expr, $tile:ident($($argument:expr),*)) => {
        match $count {
            1 => $tile::<1>($($argument),*),
            2 => $tile::<2>($($argument),*),
            3 => $tile::<3>($($argument),*),
            4 => $tile::<4>($($argument),*),
            5 => $tile::<5>($($argument),*),
            _ => $tile::<TILE>($($argument),*),
        }
    };
}

#[target_feature(enable = "avx512bw,avx512vnni")]
fn with_vnni(weights: &[WeightPairs], inputs: &[InputPair], sums: &mut Sums) {
    for_count!(inputs.len() / weights.len(), vnni_tile(weights, inputs, sums));
}

#[target_feature(enable = "avx2")]
fn with_avx2(weights: &[WeightPairs], inputs: &[InputPair], sums: &mut Sums) {
    // There are registers for a quarter of a group.
    for first_row in (0..GROUP).step_by(16) {
        for_count!(inputs.len() / weights.len(), avx2_tile(weights, first_row, inputs, sums));
    }
}

#[target_feature(enable = "avx512bw,avx512vnni")]
fn vnni_tile<const N: usize>(weights: &[WeightPairs], inputs: &[InputPair], sums: &mut Sums) {
    let inputs = split::<N>(inputs, weights.len());
    let mut totals = [[_mm512_setzero_si512(); 4]; N];
    for (at, pairs) in weights.iter().enumerate() {
        let mut rows = [_mm512_setzero_si512(); 4];
        for (wide, narrow) in rows.iter_mut().zip(bytemuck::cast::<_, [__m256i; 4]>(*pairs)) {
            *wide = _mm512_cvtepi8_epi16(narrow);
        }
        for (totals, input) in totals.iter_mut().zip(inputs) {
            let input = _mm512_set1_epi32(bytemuck::cast(input[at]));
            for (total, rows) in totals.iter_mut().zip(rows) {
                *total = _mm512_dpwssd_epi32(*total, rows, input);
            }
        }
    }
    for (sums, totals) in sums.iter_mut().zip(totals) {
        // SAFETY: both are 256 bytes, in which any bits are valid.
        *sums = unsafe { std::mem::transmute::<[__m512i; 4], [i32; GROUP]>(totals) };
    }
}

#[target_feature(enable = "avx2")]
fn avx2_tile<const N: usize>(
    weights: &[WeightPairs],
    first_row: usize,
    inputs: &[InputPair],
    sums: &mut Sums,
) {
    let inputs = split::<N>(inputs, weights.len());
    let mut totals = [[_mm256_setzero_si256(); 2]; N];
    for (at, pairs) in weights.iter().enumerate() {
        let narrow: [__m128i; 2] = bytemuck::cast(pairs.as_chunks::<16>().0[first_row / 16]);
        let rows = [_mm256_cvtepi8_epi16(narrow[0]), _mm256_cvtepi8_epi16(narrow[1])];
        for (totals, input) in totals.iter_mut().zip(inputs) {
            let input = _mm256_set1_epi32(bytemuck::cast(input[at]));
            for (total, rows) in totals.iter_mut().zip(rows) {
                *total = _mm256_add_epi32(*total, _mm256_madd_epi16(rows, input));
            }
        }
    }
    for (sums, totals) in sums.iter_mut().zip(totals) {
        sums.as_chunks_mut::<16>().0[first_row / 16] = bytemuck::cast(totals);
    }
}

#[inline(always)]
fn split<const N: usize>(inputs: &[InputPair], length: usize) -> [&[InputPair]; N] {
    std::array::from_fn(|index| &inputs[index * length..][..length])
}
