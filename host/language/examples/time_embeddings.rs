//! For `scripts/bench`: embeds each line of standard input alone, and prints its milliseconds.
//!
//! Usage: time_embeddings EMBEDDING.gguf < SENTENCES

use std::error::Error;
use std::io;
use std::path::Path;
use std::time::Instant;

use jarvis_language::Embedder;

fn main() -> Result<(), Box<dyn Error>> {
    let model = std::env::args().nth(1).ok_or("usage: time_embeddings EMBEDDING.gguf")?;
    let embedder = Embedder::load(Path::new(&model), None)?;
    embedder.embed(&["This one warms the model up."])?;
    for sentence in io::read_to_string(io::stdin())?.lines() {
        let started = Instant::now();
        embedder.embed(&[sentence])?;
        println!("{}", started.elapsed().as_secs_f64() * 1000.0);
    }
    Ok(())
}
