//! Keeps a model's 16-bit weights as 8-bit ones, on x86-64.
//!
//! ggml's products of 16-bit floats are slow for matrices as narrow as Whisper's and MiniLM's, and
//! on x86-64 its 8-bit ones are no faster. These are added to it as a kind of buffer, which is how
//! it takes its own accelerators. Files are unchanged: weights are packed as they are loaded.

#[cfg(target_arch = "x86_64")]
mod kernels;
#[cfg(target_arch = "x86_64")]
mod matrix;
#[cfg(target_arch = "x86_64")]
mod tensors;

use std::cell::Cell;

/// Which of a model's matrices to pack.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Weights {
    Layers,
    /// The table of tokens too, for a model that multiplies by it to choose the next one.
    LayersAndTokens,
}

thread_local! {
    static LOADING: Cell<Option<Weights>> = const { Cell::new(None) };
}

/// Packs the `weights` of the model that `load` loads, unless they go to a GPU or are not 16-bit.
pub fn in_eight_bits<T>(weights: Weights, load: impl FnOnce() -> T) -> T {
    LOADING.set(Some(weights));
    let model = load();
    LOADING.set(None);
    model
}

pub(crate) fn install() {
    #[cfg(target_arch = "x86_64")]
    tensors::install();
}
