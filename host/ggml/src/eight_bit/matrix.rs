//! A matrix of 8-bit weights: how it is laid out, and multiplying by it.
//!
//! A weight is its byte, times a scale for its row, times a scale for its column. The column's scale
//! is applied to the input instead, which is then rounded to 16 bits. So a few huge columns or
//! inputs, which these models have, cost the others none of their precision.

use std::ops::Range;

use super::kernels::{GROUP, InputPair, Kernel, TILE, WeightPairs};

const LARGEST_WEIGHT: f32 = 127.0;
/// Inputs are rounded this many at a time, to stay in the cache while each group passes over them.
const BATCH: usize = 8 * TILE;

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub rows: usize,
    /// An even number.
    pub columns: usize,
}

impl Shape {
    pub fn groups(self) -> usize {
        self.rows.div_ceil(GROUP)
    }

    /// The weights come first, then the rows' scales, then the columns'.
    pub fn bytes(self) -> usize {
        self.weight_bytes() + size_of::<f32>() * (self.groups() * GROUP + self.columns)
    }

    fn weight_bytes(self) -> usize {
        self.groups() * GROUP * self.columns
    }
}

/// Fills `packed`, which is [`Shape::bytes`] long, from the rows that `read_row` writes out.
#[target_feature(enable = "avx2")]
pub fn pack(shape: Shape, read_row: impl Fn(usize, &mut [f32]), packed: &mut [u8]) {
    packed.fill(0);
    let (weights, scales) = packed.split_at_mut(shape.weight_bytes());
    let weights: &mut [WeightPairs] = bytemuck::cast_slice_mut(weights);
    let (row_scales, column_scales) =
        bytemuck::cast_slice_mut::<_, f32>(scales).split_at_mut(shape.groups() * GROUP);

    let mut values = vec![0.0; shape.columns];
    for row in 0..shape.rows {
        read_row(row, &mut values);
        column_scales.iter_mut().zip(&values).for_each(|(sum, value)| *sum += value * value);
    }
    // By the column's largest weight instead, one huge weight would coarsen all of the input.
    column_scales.iter_mut().for_each(|scale| *scale = scale.sqrt());
    let inverses: Vec<f32> = column_scales.iter().map(|scale| inverse(*scale)).collect();
    let mut bytes = vec![0; shape.columns];
    for (row, scale) in row_scales[..shape.rows].iter_mut().enumerate() {
        read_row(row, &mut values);
        values.iter_mut().zip(&inverses).for_each(|(value, inverse)| *value *= inverse);
        *scale = magnitudes(&values).largest / LARGEST_WEIGHT;
        let factor = inverse(*scale);
        bytes.iter_mut().zip(&values).for_each(|(byte, x)| *byte = nearest(x * factor) as i8);
        let group = &mut weights[row / GROUP * shape.columns / 2..];
        for (pairs, pair) in group.iter_mut().zip(bytes.as_chunks().0) {
            pairs[row % GROUP] = *pair;
        }
    }
}

pub struct Matrix<'a> {
    rows: usize,
    weights: &'a [WeightPairs],
    row_scales: &'a [f32],
    column_scales: &'a [f32],
}

impl<'a> Matrix<'a> {
    /// Of bytes that [`pack`] has filled.
    pub fn new(shape: Shape, packed: &'a [u8]) -> Self {
        let (weights, scales) = packed.split_at(shape.weight_bytes());
        let (row_scales, column_scales) =
            bytemuck::cast_slice(scales).split_at(shape.groups() * GROUP);
        Self { rows: shape.rows, weights: bytemuck::cast_slice(weights), row_scales, column_scales }
    }

    pub fn read_row(&self, row: usize, values: &mut [f32]) {
        let bytes = self.group(row / GROUP).iter().flat_map(|pairs| pairs[row % GROUP]);
        for ((value, byte), scale) in values.iter_mut().zip(bytes).zip(self.column_scales) {
            *value = f32::from(byte) * self.row_scales[row] * scale;
        }
    }

    /// Multiplies the rows of some `groups` by some `inputs`. `write` is given each input's number,
    /// the number of a row, and the products from that row on.
    #[target_feature(enable = "avx2")]
    pub fn multiply<'i>(
        &self,
        kernel: Kernel,
        groups: Range<usize>,
        inputs: Range<usize>,
        read: impl Fn(usize) -> &'i [f32],
        mut write: impl FnMut(usize, usize, &[f32]),
    ) {
        let columns = self.column_scales.len();
        let mut rounded = vec![0; inputs.len().min(BATCH) * columns];
        let (mut scaled, mut input_scales) = (vec![0.0; columns], [0.0; BATCH]);
        let mut sums = [[0; GROUP]; TILE];
        for first in inputs.clone().step_by(BATCH) {
            let rounded = &mut rounded[..BATCH.min(inputs.end - first) * columns];
            for (index, rounded) in rounded.chunks_mut(columns).enumerate() {
                input_scales[index] = self.round(read(first + index), &mut scaled, rounded);
            }
            let pairs: &[InputPair] = rounded.as_chunks().0;
            for group in groups.clone() {
                let (first_row, row_scales) = (group * GROUP, &self.row_scales[group * GROUP..]);
                let rows = GROUP.min(self.rows - first_row);
                for (tile, pairs) in pairs.chunks(TILE * columns / 2).enumerate() {
                    kernel.multiply(self.group(group), pairs, &mut sums);
                    for (index, sums) in (tile * TILE..).zip(&sums[..pairs.len() * 2 / columns]) {
                        let mut products = [0.0; GROUP];
                        for ((product, sum), scale) in products.iter_mut().zip(sums).zip(row_scales)
                        {
                            *product = *sum as f32 * scale * input_scales[index];
                        }
                        write(first + index, first_row, &products[..rows]);
                    }
                }
            }
        }
    }

    fn group(&self, group: usize) -> &[WeightPairs] {
        let length = self.column_scales.len() / 2;
        &self.weights[group * length..][..length]
    }

    /// Returns what a unit of `rounded` is worth.
    #[inline(always)]
    fn round(&self, input: &[f32], scaled: &mut [f32], rounded: &mut [i16]) -> f32 {
        for ((scaled, value), scale) in scaled.iter_mut().zip(input).zip(self.column_scales) {
            *scaled = value * scale;
        }
        // Each value must fit 16 bits, and their sum with the largest weights 32, rounding included.
        let Magnitudes { largest, total } = magnitudes(scaled);
        let room = 0.99 * i32::MAX as f32 / LARGEST_WEIGHT - scaled.len() as f32;
        let scale = (largest / f32::from(i16::MAX)).max(total / room);
        let factor = inverse(scale);
        rounded.iter_mut().zip(scaled).for_each(|(to, x)| *to = nearest(*x * factor) as i16);
        scale
    }
}

struct Magnitudes {
    largest: f32,
    total: f32,
}

/// Works in lanes, since the compiler may not reorder a sum of floats to vectorise it.
#[inline(always)]
fn magnitudes(values: &[f32]) -> Magnitudes {
    const LANES: usize = 32;
    let (mut largest, mut total) = ([0.0_f32; LANES], [0.0; LANES]);
    let mut add = |values: &[f32]| {
        for ((largest, total), value) in largest.iter_mut().zip(&mut total).zip(values) {
            *largest = if value.abs() > *largest { value.abs() } else { *largest };
            *total += value.abs();
        }
    };
    let (whole, rest) = values.as_chunks::<LANES>();
    whole.iter().for_each(|values| add(values));
    add(rest);
    Magnitudes { largest: largest.into_iter().fold(0.0, f32::max), total: total.iter().sum() }
}

/// For values below 2²². Adding 1.5 × 2²³ leaves the integer in the low bits, and unlike `as` that
/// is vectorised.
#[inline(always)]
fn nearest(value: f32) -> i32 {
    const SHIFT: f32 = 12_582_912.0;
    ((value + SHIFT).to_bits() as i32).wrapping_sub(SHIFT.to_bits() as i32)
}

#[inline(always)]
fn inverse(scale: f32) -> f32 {
    if scale.is_normal() { scale.recip() } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What each kernel makes of `weights` times each of `inputs`.
    fn products(weights: &[Vec<f32>], inputs: &[Vec<f32>]) -> Vec<Vec<Vec<f32>>> {
        let shape = Shape { rows: weights.len(), columns: weights[0].len() };
        let mut store = vec![0_u32; shape.bytes() / 4];
        let packed = bytemuck::cast_slice_mut(&mut store);
        let kernels: Vec<Kernel> = Kernel::available().collect();
        assert!(!kernels.is_empty(), "the tests need a processor with AVX2");
        // SAFETY: there is a kernel, so there is AVX2.
        unsafe { pack(shape, |row, values| values.copy_from_slice(&weights[row]), packed) };
        let matrix = Matrix::new(shape, packed);
        let with = |kernel| {
            let mut all = vec![vec![f32::NAN; shape.rows]; inputs.len()];
            let write = |input: usize, row: usize, products: &[f32]| {
                all[input][row..][..products.len()].copy_from_slice(products);
            };
            let (groups, read) = (0..shape.groups(), |input: usize| &inputs[input][..]);
            // SAFETY: as above.
            unsafe { matrix.multiply(kernel, groups, 0..inputs.len(), read, write) };
            all
        };
        kernels.into_iter().map(with).collect()
    }

    fn assert_close(weights: &[Vec<f32>], inputs: &[Vec<f32>]) {
        let results = products(weights, inputs);
        assert!(results.iter().all(|result| *result == results[0]), "the kernels disagree");
        for (input, got) in inputs.iter().zip(&results[0]) {
            let exact = |row: &Vec<f32>| row.iter().zip(input).map(|(w, x)| w * x).sum::<f32>();
            let (mut signal, mut noise) = (0.0, 0.0);
            for (exact, got) in weights.iter().map(exact).zip(got) {
                (signal, noise) = (signal + exact * exact, noise + (exact - got).powi(2));
            }
            assert!(noise <= signal * 1e-4, "error {noise} in {signal}");
        }
    }

    fn random(seed: u64, count: usize, length: usize) -> Vec<Vec<f32>> {
        let mut random = fastrand::Rng::with_seed(seed);
        (0..count).map(|_| (0..length).map(|_| random.f32() - 0.5).collect()).collect()
    }

    #[test]
    fn products_are_right_for_every_remainder_of_rows_and_inputs() {
        for (rows, columns) in [(64, 32), (65, 34), (200, 384)] {
            for inputs in (1..=TILE + 1).chain([BATCH, BATCH + 1]) {
                assert_close(&random(1, rows, columns), &random(2, inputs, columns));
            }
        }
    }

    #[test]
    fn a_huge_column_does_not_drown_the_others() {
        let (mut weights, mut inputs) = (random(3, 64, 384), random(4, 3, 384));
        weights.iter_mut().for_each(|row| row[7] *= 1000.0);
        inputs.iter_mut().for_each(|input| input[7] = 0.0);
        assert_close(&weights, &inputs);
    }

    #[test]
    fn the_largest_sums_do_not_overflow_and_zeros_stay_zero() {
        let weights = [vec![1.0; 8192], vec![-1.0; 8192], vec![0.0; 8192]];
        assert_close(&weights, &[vec![3.0; 8192], vec![0.0; 8192]]);
    }
}
