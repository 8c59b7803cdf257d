use std::path::PathBuf;
use std::time::Duration;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Processor(#[from] jarvis_ggml::Error),
    #[error(
        "The model {} {problem}. Run `jarvis models list` to see what there is, and `jarvis \
         models pull NAME` to get one.",
        path.display()
    )]
    Model { path: PathBuf, problem: ModelProblem },
    #[error(
        "There is not enough memory to run the model with a context of {0} tokens. Choose a \
         smaller context or a smaller model."
    )]
    OutOfMemory(usize),
    #[error("The model failed while running: {0}.")]
    Inference(String),
    #[error("The model's chat template refused this conversation: {0}.")]
    Template(String),
    #[error("The language model's settings are wrong: {0}.")]
    Settings(String),

    #[error("The answer was cancelled.")]
    Cancelled,
    #[error("{0:?} is not a role. A message's role is system, user or assistant.")]
    UnknownRole(String),
    #[error("There is nothing to answer. The last message must be the user's.")]
    NothingToAnswer,
    #[error(
        "That is too long for the language model: {size} {unit}, where {limit} fit. Say it more \
         briefly."
    )]
    PromptTooLong { size: usize, limit: usize, unit: &'static str },
    #[error("The tool {name:?} cannot be offered to the model: {cause}.")]
    BadTool { name: String, cause: String },
    #[error("The model's tool call was rejected: {0}.")]
    BadToolCall(String),
    #[error(
        "The language model used up its answer on reasoning. Turn its reasoning off, or choose \
         another model."
    )]
    StillReasoning,

    #[error(
        "The language model server at {server} cannot be reached ({cause}). Check that it is \
         running and that the address is right."
    )]
    Unreachable { server: String, cause: String },
    #[error(
        "The language model server at {server} did not finish within {}. Allow it longer, or use \
         a smaller model.",
        in_words(*limit)
    )]
    Timeout { server: String, limit: Duration },
    #[error(
        "The language model server at {server} did not let us in (HTTP {status}). Check the API \
         key."
    )]
    Unauthorized { server: String, status: u16 },
    #[error(
        "The language model server {}. Try again {}.",
        if *status == 429 { "has had too many requests" } else { "is busy or still starting" },
        when_to_retry(*retry_after)
    )]
    Busy { status: u16, retry_after: Option<Duration> },
    #[error("The language model server's quota is used up. Check the account's plan and billing.")]
    OutOfQuota,
    #[error(
        "The language model server at {server} refused the request (HTTP {status}: {message}). {}",
        cure_for(*status)
    )]
    Refused { server: String, status: u16, message: String },
    #[error("The language model server at {server} gave no usable answer: {cause}.")]
    BadAnswer { server: String, cause: String },
}

#[derive(Debug, thiserror::Error)]
pub enum ModelProblem {
    #[error("cannot be read: {0}")]
    Unreadable(#[from] std::io::Error),
    #[error("is not a GGUF file")]
    NotGguf,
    #[error("is cut short or damaged, or of a kind that this version of llama.cpp does not know")]
    Unloadable,
    #[error("is not a sentence-embedding model")]
    NotForEmbedding,
    #[error("is not a model that writes text")]
    NotForChat,
}

fn when_to_retry(wait: Option<Duration>) -> String {
    wait.map_or_else(|| "later".to_owned(), |wait| format!("in {}", in_words(wait)))
}

/// Rounded up, and fit to be said aloud.
fn in_words(length: Duration) -> String {
    match length.as_millis().div_ceil(1000) {
        0 | 1 => "a second".to_owned(),
        seconds @ 2..120 => format!("{seconds} seconds"),
        seconds @ 120..7200 => format!("{} minutes", seconds.div_ceil(60)),
        seconds => format!("{} hours", seconds.div_ceil(3600)),
    }
}

fn cure_for(status: u16) -> &'static str {
    match status {
        300..400 => "Redirects are not followed, so give the address that it points to.",
        404 | 405 => "Check the model's name and the address, which usually ends in /v1.",
        500.. => "The server's log should say why.",
        _ => "Check the model's name and the server's settings.",
    }
}
