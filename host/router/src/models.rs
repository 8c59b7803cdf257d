//! What the router asks of models and plugins. Each is called only when the tiers before it miss.

use jarvis_types::Arguments;
use serde_json::Value;

/// Turns texts into unit vectors. After an error the router carries on with shared words alone.
pub trait Embedder {
    fn embed(&self, texts: &[&str]) -> Result<Vec<Vec<f32>>, String>;

    /// For the vocabulary's examples, which are worth caching and are nobody's private speech.
    fn embed_examples(&self, texts: &[&str]) -> Result<Vec<Vec<f32>>, String> {
        self.embed(texts)
    }

    /// With a vector for each word too. Without those, arguments are learned from spellings alone.
    fn embed_words(&self, texts: &[&str]) -> Result<Vec<Embedded>, String> {
        let whole = |sentence| Embedded { sentence, words: Vec::new() };
        Ok(self.embed(texts)?.into_iter().map(whole).collect())
    }

    /// What `learn` gives with this model, which may have been kept under `key` earlier.
    fn kept(
        &self,
        _key: u64,
        learn: &dyn Fn() -> Result<Vec<f32>, String>,
    ) -> Result<Vec<f32>, String> {
        learn()
    }
}

pub struct Embedded {
    pub sentence: Vec<f32>,
    /// For what stands between the text's spaces.
    pub words: Vec<Vec<f32>>,
}

/// Offers a sentence to a command that has the `pre-route` hook.
pub trait PreRoute {
    fn pre_route(&self, command: &str, text: &str) -> Option<Arguments>;
}

/// A command as an LLM is shown it.
#[derive(Debug, Clone, PartialEq)]
pub struct Tool {
    pub name: String,
    pub description: String,
    /// A JSON schema whose properties are all strings.
    pub parameters: Value,
}

/// An LLM that picks one of the tools, or none.
pub trait ToolCaller {
    fn call_tool(&self, text: &str, tools: &[Tool]) -> Result<Option<(String, Arguments)>, String>;
}

#[derive(Clone, Copy, Default)]
pub struct Models<'a> {
    pub embedder: Option<&'a dyn Embedder>,
    pub pre_route: Option<&'a dyn PreRoute>,
    pub llm: Option<&'a dyn ToolCaller>,
}
