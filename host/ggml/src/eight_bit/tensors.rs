//! ggml's tensors as packed matrices: the functions that `native/eight_bit_buffer.cpp` calls.

use std::ops::Range;
use std::slice;
use std::sync::OnceLock;

use llama_cpp_sys_2::{
    GGML_OP_GET_ROWS, GGML_OP_MUL_MAT, GGML_TYPE_F16, GGML_TYPE_F32, ggml_cpu_fp16_to_fp32,
    ggml_tensor,
};

use super::kernels::{GROUP, Kernel, TILE};
use super::matrix::{Matrix, Shape, pack};
use super::{LOADING, Weights};

/// With this many inputs each, threads share out the inputs; with fewer, the rows.
const INPUTS_PER_THREAD: usize = 8 * TILE;

static KERNEL: OnceLock<Kernel> = OnceLock::new();

unsafe extern "C" {
    fn jarvis_add_eight_bit_buffer(
        supports: unsafe extern "C" fn(&ggml_tensor) -> bool,
        store: unsafe extern "C" fn(&ggml_tensor, *const u16),
        compute: unsafe extern "C" fn(&ggml_tensor, usize, usize),
    );
}

/// Once, before any model is loaded.
pub fn install() {
    if Kernel::available().next().is_some_and(|kernel| KERNEL.set(kernel).is_ok()) {
        // SAFETY: ggml is not yet in use, and the functions take what the C++ passes.
        unsafe { jarvis_add_eight_bit_buffer(supports, store, compute) }
    }
}

fn shape(weights: &ggml_tensor) -> Shape {
    Shape { rows: weights.ne[1] as usize, columns: weights.ne[0] as usize }
}

/// While a model loads, a yes puts the operation's first operand, which has no data yet, in the buffer.
unsafe extern "C" fn supports(operation: &ggml_tensor) -> bool {
    let wanted = match operation.op {
        GGML_OP_MUL_MAT => Weights::Layers,
        GGML_OP_GET_ROWS => Weights::LayersAndTokens,
        _ => return false,
    };
    // SAFETY: both of these operations have two operands.
    let (weights, input) = unsafe { (&*operation.src[0], &*operation.src[1]) };
    let shape = shape(weights);
    (!weights.data.is_null() || LOADING.get() >= Some(wanted))
        && (weights.type_ == GGML_TYPE_F16 && weights.ne[2..] == [1, 1])
        && (shape.rows >= GROUP && shape.columns.is_multiple_of(2))
        && shape.bytes() <= weights.nb[2]
        && match operation.op {
            GGML_OP_MUL_MAT => input.type_ == GGML_TYPE_F32 && input.nb[0] == size_of::<f32>(),
            _ => input.ne[1..] == [1, 1, 1],
        }
}

unsafe extern "C" fn store(weights: &ggml_tensor, halves: *const u16) {
    let shape = shape(weights);
    let read_row = |row: usize, values: &mut [f32]| {
        // SAFETY: `halves` is the whole tensor, and `values` one row long.
        unsafe {
            let row = halves.add(row * shape.columns);
            ggml_cpu_fp16_to_fp32(row, values.as_mut_ptr(), shape.columns as i64);
        }
    };
    // SAFETY: `supports` found that the packed form fits the tensor, and `install` found AVX2.
    unsafe { pack(shape, read_row, slice::from_raw_parts_mut(weights.data.cast(), shape.bytes())) }
}

/// Does one thread's share of an operation that is supported.
unsafe extern "C" fn compute(output: &ggml_tensor, thread: usize, threads: usize) {
    let Some(kernel) = KERNEL.get() else { return };
    let share =
        |all: usize| -> Range<usize> { all * thread / threads..all * (thread + 1) / threads };
    // SAFETY: the operands are there and hold data, the first as `store` left it. No two threads
    // write the same part of the output. `install` found AVX2.
    unsafe {
        let (weights, input) = (&*output.src[0], &*output.src[1]);
        let shape = shape(weights);
        let matrix = Matrix::new(shape, slice::from_raw_parts(weights.data.cast(), shape.bytes()));
        let count = output.ne[1..].iter().product::<i64>() as usize;
        if output.op == GGML_OP_GET_ROWS {
            for index in share(count) {
                let wanted = *input.data.byte_add(index * input.nb[0]).cast::<i32>() as usize;
                matrix
                    .read_row(wanted, slice::from_raw_parts_mut(row(output, index), shape.columns));
            }
            return;
        }
        let (groups, inputs) = if count >= threads * INPUTS_PER_THREAD {
            (0..shape.groups(), share(count))
        } else {
            (share(shape.groups()), 0..count)
        };
        let read = |index| slice::from_raw_parts(row(input, index), shape.columns);
        matrix.multiply(*kernel, groups, inputs, read, |index, first, products| {
            row(output, index)
                .add(first)
                .copy_from_nonoverlapping(products.as_ptr(), products.len());
        });
    }
}

/// Rows are counted through all of the higher dimensions.
fn row(tensor: &ggml_tensor, index: usize) -> *mut f32 {
    let (height, depth) = (tensor.ne[1] as usize, tensor.ne[2] as usize);
    let offset = if index < height {
        index * tensor.nb[1]
    } else {
        let plane = index / height;
        index % height * tensor.nb[1] + plane % depth * tensor.nb[2] + plane / depth * tensor.nb[3]
    };
    tensor.data.wrapping_byte_add(offset).cast()
}
