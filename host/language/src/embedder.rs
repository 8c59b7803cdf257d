//! Sentences in, unit vectors out.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use llama_cpp_2::context::params::LlamaContextParams;
use llama_cpp_2::llama_batch::LlamaBatch;
use llama_cpp_2::model::LlamaModel;
use llama_cpp_2::token::LlamaToken;
use sha2::{Digest, Sha256};

use crate::Error;
use crate::llama::{self, Context, Purpose, inference};

/// The tokens in one pass, and so the most that count in one text. Attention spans the whole pass,
/// so packing more together is slower, not faster.
const PASS_TOKENS: usize = 128;
const PASS_TEXTS: usize = 32;
/// More than can be `PASS_TOKENS` of real text: a huge input is not tokenised only to be cut.
const MAX_TEXT_BYTES: usize = 4096;
/// llama.cpp's value for it. On so few tokens, plain attention is the quicker.
const NO_FLASH_ATTENTION: i32 = 0;

pub struct Embedder {
    model: Arc<LlamaModel>,
    context: Mutex<Context>,
    fingerprint: String,
}

impl Embedder {
    /// Without `threads`, as many are used as for the other models.
    pub fn load(path: &Path, threads: Option<usize>) -> Result<Self, Error> {
        let model = llama::load(path, Purpose::Embedding)?;
        let params = LlamaContextParams::default()
            .with_embeddings(true)
            .with_n_batch(PASS_TOKENS as u32)
            .with_n_ubatch(PASS_TOKENS as u32)
            .with_n_seq_max(PASS_TEXTS as u32)
            .with_flash_attention_policy(NO_FLASH_ATTENTION)
            .with_kv_unified(true);
        let context = Mutex::new(Context::new(&model, PASS_TOKENS, threads, params)?);
        let fingerprint = fingerprint(path)
            .map_err(|error| Error::Model { path: path.to_owned(), problem: error.into() })?;
        Ok(Self { model, context, fingerprint })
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
        let mut pass = Vec::new();
        let mut used = 0;
        for text in texts {
            let tokens = self.tokenize(text.as_ref());
            if used + tokens.len() > PASS_TOKENS || pass.len() == PASS_TEXTS {
                self.run(&pass, &mut vectors)?;
                pass.clear();
                used = 0;
            }
            used += tokens.len();
            pass.push(tokens);
        }
        if !pass.is_empty() {
            self.run(&pass, &mut vectors)?;
        }
        Ok(vectors)
    }

    fn tokenize(&self, text: &str) -> Vec<LlamaToken> {
        let text = &text[..text.floor_char_boundary(MAX_TEXT_BYTES)];
        // Not every tokeniser adds a marker, and an empty sequence has no vector.
        let text = if text.is_empty() { " " } else { text };
        let mut tokens = self.model.vocab().tokenize(text.as_bytes(), true, false);
        let limit = PASS_TOKENS.min(self.model.n_ctx_train() as usize).max(2);
        if tokens.len() > limit {
            // The closing marker stays.
            tokens.drain(limit - 1..tokens.len() - 1);
        }
        tokens
    }

    /// The lock is taken for each pass, so that a sentence need not wait for a whole index.
    fn run(&self, pass: &[Vec<LlamaToken>], vectors: &mut Vec<Vec<f32>>) -> Result<(), Error> {
        let mut batch = LlamaBatch::new(pass.iter().map(Vec::len).sum(), 1);
        for (sequence, tokens) in (0..).zip(pass) {
            batch.add_sequence(tokens, sequence, true).map_err(inference)?;
        }
        let mut context = self.context.lock().unwrap_or_else(PoisonError::into_inner);
        // Embedders made from decoders have a cache; for the others this does nothing.
        context.clear_kv_cache_seq(None, None, None).map_err(inference)?;
        context.decode(&mut batch).map_err(inference)?;
        for sequence in 0..pass.len() as i32 {
            vectors.push(unit(context.embeddings_seq_ith(sequence).map_err(inference)?));
        }
        Ok(())
    }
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
