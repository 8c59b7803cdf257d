//! Sentences in, unit vectors out.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex};

use llama_cpp_2::context::params::LlamaContextParams;
use llama_cpp_2::llama_batch::LlamaBatch;
use llama_cpp_2::model::LlamaModel;
use llama_cpp_2::token::LlamaToken;
use sha2::{Digest, Sha256};

use crate::Error;
use crate::llama::{self, Context, Purpose, inference};

/// The tokens in one pass, and so the most that count in one text.
const PASS_TOKENS: usize = 128;
const PASS_TEXTS: usize = 32;
/// More than can be `PASS_TOKENS` of real text: a huge input is not tokenised only to be cut.
const MAX_TEXT_BYTES: usize = 4096;
/// Fewer texts than this are not worth setting up a batch for.
const SMALLEST_BATCH: usize = 16;
/// Below this many parameters, threads that share one sentence mostly wait for each other, and on
/// a busy machine they take several times as long as one.
const SMALL_MODEL: u64 = 50_000_000;
/// Values of llama.cpp's `llama_flash_attn_type`.
const FLASH_IF_SUPPORTED: i32 = -1;
const NO_FLASH: i32 = 0;

pub struct Embedder {
    model: Arc<LlamaModel>,
    /// Kept ready for the sentence that was just said, which never waits for a batch.
    for_sentences: Mutex<Context>,
    /// Locked for the length of a batch, since one uses every core.
    batch_threads: Mutex<Option<usize>>,
    max_tokens: usize,
    fingerprint: String,
}

impl Embedder {
    /// Without `threads`, as many are used as for the other models.
    pub fn load(path: &Path, threads: Option<usize>) -> Result<Self, Error> {
        let model = llama::load(path, Purpose::Embedding)?;
        let sentence_threads = if model.n_params() < SMALL_MODEL { Some(1) } else { threads };
        Ok(Self {
            for_sentences: Mutex::new(context(&model, 1, sentence_threads)?),
            batch_threads: Mutex::new(threads),
            max_tokens: PASS_TOKENS.min(model.n_ctx_train() as usize).max(2),
            fingerprint: fingerprint(path)
                .map_err(|error| Error::Model { path: path.to_owned(), problem: error.into() })?,
            model,
        })
    }

    pub fn dimensions(&self) -> usize {
        self.model.n_embd_out() as usize
    }

    /// Differs between models, so stored vectors can be keyed by it.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// One unit vector for each text, in order. Only the start of a very long text counts.
    pub fn embed(&self, texts: &[impl AsRef<str>]) -> Result<Vec<Vec<f32>>, Error> {
        let mut vectors = Vec::with_capacity(texts.len());
        let sequences = texts.iter().map(|text| self.tokenize(text.as_ref()));
        if texts.len() < SMALLEST_BATCH {
            let mut context = jarvis_types::lock(&self.for_sentences);
            for tokens in sequences {
                vectors.extend(run(&mut context, &[tokens])?);
            }
        } else {
            let threads = jarvis_types::lock(&self.batch_threads);
            let mut context = context(&self.model, PASS_TEXTS, *threads)?;
            for pass in pack(sequences) {
                vectors.extend(run(&mut context, &pass)?);
            }
        }
        Ok(vectors)
    }

    fn tokenize(&self, text: &str) -> Vec<LlamaToken> {
        let text = &text[..text.floor_char_boundary(MAX_TEXT_BYTES)];
        // Not every tokeniser adds a marker, and an empty sequence has no vector.
        let text = if text.is_empty() { " " } else { text };
        let mut tokens = self.model.vocab().tokenize(text.as_bytes(), true, false);
        if tokens.len() > self.max_tokens {
            // The closing marker stays.
            tokens.drain(self.max_tokens - 1..tokens.len() - 1);
        }
        tokens
    }
}

fn context(
    model: &Arc<LlamaModel>,
    texts: usize,
    threads: Option<usize>,
) -> Result<Context, Error> {
    let params = LlamaContextParams::default()
        .with_embeddings(true)
        .with_n_batch(PASS_TOKENS as u32)
        .with_n_ubatch(PASS_TOKENS as u32)
        .with_n_seq_max(texts as u32)
        .with_kv_unified(true)
        // It skips the pairs of tokens from different texts, but is the slower on one short text.
        .with_flash_attention_policy(if texts > 1 { FLASH_IF_SUPPORTED } else { NO_FLASH });
    Context::new(model, PASS_TOKENS, threads, params)
}

fn pack(sequences: impl Iterator<Item = Vec<LlamaToken>>) -> Vec<Vec<Vec<LlamaToken>>> {
    let mut passes: Vec<Vec<Vec<LlamaToken>>> = Vec::new();
    for tokens in sequences {
        match passes.last_mut() {
            Some(pass) if pass.len() < PASS_TEXTS && size(pass) + tokens.len() <= PASS_TOKENS => {
                pass.push(tokens);
            }
            _ => passes.push(vec![tokens]),
        }
    }
    passes
}

fn size(pass: &[Vec<LlamaToken>]) -> usize {
    pass.iter().map(Vec::len).sum()
}

fn run(context: &mut Context, pass: &[Vec<LlamaToken>]) -> Result<Vec<Vec<f32>>, Error> {
    let mut batch = LlamaBatch::new(size(pass), 1);
    for (sequence, tokens) in (0..).zip(pass) {
        batch.add_sequence(tokens, sequence, true).map_err(inference)?;
    }
    // Embedders made from decoders have a cache; for the others this does nothing.
    context.clear_kv_cache_seq(None, None, None).map_err(inference)?;
    context.decode(&mut batch).map_err(inference)?;
    let vector = |sequence| context.embeddings_seq_ith(sequence).map(unit).map_err(inference);
    (0..pass.len() as i32).map(vector).collect()
}

fn unit(vector: &[f32]) -> Vec<f32> {
    let length = vector.iter().map(|x| x * x).sum::<f32>().sqrt().max(f32::MIN_POSITIVE);
    vector.iter().map(|x| x / length).collect()
}

/// Hashes samples from all over the file: reading the whole would take longer than loading it.
fn fingerprint(path: &Path) -> io::Result<String> {
    const SAMPLES: u64 = 16;
    let mut file = File::open(path)?;
    let length = file.metadata()?.len();
    let mut samples = length.to_le_bytes().to_vec();
    for index in 0..SAMPLES {
        file.seek(SeekFrom::Start(length / SAMPLES * index))?;
        file.by_ref().take(4096).read_to_end(&mut samples)?;
    }
    Ok(hex::encode(&Sha256::digest(samples)[..8]))
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;

    #[test]
    fn eight_bit_weights_give_almost_the_vector_of_sixteen_bit_ones() {
        let folder = std::env::var_os("JARVIS_MODELS").unwrap_or_default();
        let path = Path::new(&folder).join("all-MiniLM-L6-v2.gguf");
        let packed = Embedder::load(&path, None).expect("no test model; run scripts/test");
        let whole = LlamaModel::load_from_file(llama::backend().unwrap(), &path, &<_>::default());
        let mut whole = context(&Arc::new(whole.unwrap()), 1, None).unwrap();
        for text in ["hush", "is the attic fan still going?", &"one more word ".repeat(40)] {
            let exact = run(&mut whole, &[packed.tokenize(text)]).unwrap().remove(0);
            let vector = packed.embed(&[text]).unwrap().remove(0);
            let similarity: f32 = exact.iter().zip(&vector).map(|(a, b)| a * b).sum();
            assert!(similarity > 0.999, "{similarity} for {text}");
            assert_ne!(vector, exact, "the weights were not packed");
        }
    }
}
