//! Opening GGUF models and contexts, for both the embedder and the embedded provider.

use std::fs::File;
use std::io::Read;
use std::num::NonZeroU32;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use jarvis_ggml::Weights;
use llama_cpp_2::context::LlamaContext;
use llama_cpp_2::context::params::LlamaContextParams;
use llama_cpp_2::llama_backend::LlamaBackend;
use llama_cpp_2::model::LlamaModel;
use llama_cpp_2::model::params::LlamaModelParams;

use crate::{Error, ModelProblem};

const MAX_THREADS: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Embedding,
    Chat,
}

pub fn backend() -> Result<&'static LlamaBackend, Error> {
    static BACKEND: OnceLock<Result<LlamaBackend, String>> = OnceLock::new();
    jarvis_ggml::init()?;
    let backend = BACKEND.get_or_init(|| LlamaBackend::init().map_err(|error| error.to_string()));
    backend.as_ref().map_err(inference)
}

pub fn inference(cause: impl ToString) -> Error {
    Error::Inference(cause.to_string())
}

pub fn load(path: &Path, purpose: Purpose) -> Result<Arc<LlamaModel>, Error> {
    let refuse = |problem| Error::Model { path: path.to_owned(), problem };
    check_magic(path).map_err(refuse)?;
    let backend = backend()?;
    let load = || LlamaModel::load_from_file(backend, path, &LlamaModelParams::default());
    let model = match purpose {
        Purpose::Embedding => jarvis_ggml::in_eight_bits(Weights::Layers, load),
        // Whoever chose a 16-bit model over the usual quantised ones wants its 16 bits.
        Purpose::Chat => load(),
    };
    let model = model.map_err(|_| refuse(ModelProblem::Unloadable))?;
    match purpose {
        _ if purpose_of(&model) == Some(purpose) => Ok(Arc::new(model)),
        Purpose::Embedding => Err(refuse(ModelProblem::NotForEmbedding)),
        Purpose::Chat => Err(refuse(ModelProblem::NotForChat)),
    }
}

fn check_magic(path: &Path) -> Result<(), ModelProblem> {
    let mut magic = Vec::new();
    File::open(path)?.take(4).read_to_end(&mut magic)?;
    if magic == b"GGUF" { Ok(()) } else { Err(ModelProblem::NotGguf) }
}

/// Rerankers, bare encoders and encoder-decoders serve neither purpose.
fn purpose_of(model: &LlamaModel) -> Option<Purpose> {
    let architecture = model.meta_val_str("general.architecture").ok()?;
    let property = |key| model.meta_val_str(&format!("{architecture}.{key}")).ok();
    let writes = property("attention.causal").as_deref() != Some("false")
        && property("decoder_start_token_id").is_none();
    match property("pooling_type").as_deref() {
        // Mean, first token and last token.
        Some("1" | "2" | "3") => Some(Purpose::Embedding),
        Some("0") | None if writes => Some(Purpose::Chat),
        _ => None,
    }
}

/// A context that keeps its model alive.
pub struct Context {
    // Declared first, so dropped first.
    context: LlamaContext<'static>,
    _model: Arc<LlamaModel>,
}

impl Context {
    pub fn new(
        model: &Arc<LlamaModel>,
        tokens: usize,
        threads: Option<usize>,
        params: LlamaContextParams,
    ) -> Result<Self, Error> {
        let threads = threads.unwrap_or_else(jarvis_ggml::default_threads).clamp(1, MAX_THREADS);
        let params = params
            .with_n_ctx(NonZeroU32::new(tokens as u32))
            .with_n_threads(threads as i32)
            .with_n_threads_batch(threads as i32);
        // SAFETY: the model does not move within its `Arc`, and `_model` holds that until after
        // the context, the only user of this reference, has been dropped.
        let lasting: &'static LlamaModel = unsafe { &*Arc::as_ptr(model) };
        let context =
            lasting.new_context(backend()?, params).map_err(|_| Error::OutOfMemory(tokens))?;
        Ok(Self { context, _model: Arc::clone(model) })
    }
}

impl Deref for Context {
    type Target = LlamaContext<'static>;

    fn deref(&self) -> &Self::Target {
        &self.context
    }
}

impl DerefMut for Context {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.context
    }
}
