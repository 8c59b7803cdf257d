//! Speech to text in the form of OpenAI's API, for editors and other tools.

use std::collections::HashMap;
use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::extract::multipart::{MultipartError, MultipartRejection};
use axum::extract::{Multipart, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::on;
use jarvis_assistant::{Cancel, Error as HomeError, Format, ScribeOptions, Transcription};
use jarvis_audio::Soundtrack;
use jarvis_store::Client;
use schemars::JsonSchema;
use serde::Serialize;
use tempfile::NamedTempFile;

use super::verbose::Transcript;
use crate::error::ApiError;
use crate::host::Host;
use crate::openapi::Operation;
use crate::route::{Access, Gives, Reply, Request, Route, blocking};

const MAX_BYTES: usize = 200 << 20;
const MAX_FIELD_BYTES: usize = 8 << 10;
const FIELDS: [&str; 5] = ["language", "prompt", "response_format", "stream", GRANULARITIES];
const GRANULARITIES: &str = "timestamp_granularities";
/// The name that clients ask for. Whichever speech model the home uses answers to it.
const MODEL: &str = "whisper-1";
const FORMATS: [&str; 5] = ["json", "text", "srt", "vtt", "verbose_json"];
const UPLOAD_TIMEOUT: Duration = Duration::from_secs(600);

pub fn routes() -> Vec<Route> {
    let summary = "Transcribe a recording, as OpenAI's API does";
    let describe = |operation: &mut Operation| {
        operation.takes("multipart/form-data");
        operation.gives_json::<Transcript>();
    };
    let (line, serve) = ("POST /v1/audio/transcriptions", |method| on(method, transcribe));
    vec![
        Route::raw(line, Access::Member, summary, describe, serve).limit(MAX_BYTES),
        Route::new("GET /v1/models", Access::Member, "The models that transcribe", models),
        Route::new("GET /v1/models/{model}", Access::Member, "One of them", model),
    ]
}

#[derive(Serialize, JsonSchema)]
struct SpeechModels {
    object: String,
    data: Vec<SpeechModel>,
}

#[derive(Serialize, JsonSchema)]
struct SpeechModel {
    id: String,
    object: String,
    created: i64,
    owned_by: String,
}

fn only_model() -> SpeechModel {
    let [id, object, owned_by] = [MODEL, "model", "jarvis"].map(str::to_owned);
    SpeechModel { id, object, created: 0, owned_by }
}

fn models(_: &Request, (): ()) -> Reply<SpeechModels> {
    Ok(SpeechModels { object: "list".to_owned(), data: vec![only_model()] })
}

fn model(request: &Request, (): ()) -> Reply<SpeechModel> {
    let missing = || ApiError::not_found(format!("The only model here is {MODEL}."));
    (request.param("model") == MODEL).then(only_model).ok_or_else(missing)
}

async fn transcribe(
    State(host): State<Arc<Host>>,
    Extension(client): Extension<Client>,
    form: Result<Multipart, MultipartRejection>,
) -> Reply<Response> {
    let busy = || ApiError::rate_limited("This key already has two transcriptions under way.");
    let slot = host.limits.transcriptions.take(&client.id).ok_or_else(busy)?;
    let form = form.map_err(|_| ApiError::invalid("Send a multipart form with a `file`."))?;
    let late =
        |_| ApiError::new(StatusCode::REQUEST_TIMEOUT, "invalid", "The upload came too slowly.");
    let (file, mut fields) =
        tokio::time::timeout(UPLOAD_TIMEOUT, receive(form)).await.map_err(late)??;

    let format = fields.remove("response_format").unwrap_or_else(|| "json".to_owned());
    if !FORMATS.contains(&format.as_str()) {
        return Err(ApiError::invalid(format!(
            "`response_format` must be one of: {}.",
            FORMATS.join(", ")
        )));
    }
    if fields.get("stream").is_some_and(|stream| stream.eq_ignore_ascii_case("true")) {
        return Err(ApiError::invalid("Transcripts are not streamed. Leave out `stream`."));
    }
    let prompt = fields.remove("prompt").unwrap_or_default();
    let hints = prompt.split([',', ';', '.', '\n']).map(str::trim).filter(|hint| !hint.is_empty());
    let options = ScribeOptions {
        language: fields.remove("language"),
        hints: hints.map(str::to_owned).collect(),
        model: None,
        is_timed: !matches!(format.as_str(), "json" | "text"),
        is_detailed: format == "verbose_json",
    };

    // The request is dropped when its client goes away.
    let cancel = Cancel::new();
    let _guard = cancel.on_drop();
    let transcription = blocking(move || {
        let (_slot, mut transcription) = (slot, Transcription::default());
        let outcome =
            Soundtrack::open(file.path()).map_err(HomeError::from).and_then(|mut sound| {
                host.assistant.scribe.transcribe(
                    &mut sound,
                    &options,
                    &cancel,
                    &mut transcription,
                    |_| {},
                )
            });
        match outcome {
            Ok(()) => Ok(transcription),
            Err(HomeError::Audio(jarvis_audio::Error::File { problem, .. })) => {
                Err(ApiError::invalid(format!("The recording {problem}")))
            }
            Err(error) => Err(error.into()),
        }
    });
    answer(&transcription.await?, &format, fields.contains_key(GRANULARITIES))
}

/// The recording goes to disk as it comes, so that memory stays flat.
async fn receive(
    mut form: Multipart,
) -> Result<(NamedTempFile, HashMap<&'static str, String>), ApiError> {
    let (mut file, mut fields) = (None, HashMap::new());
    while let Some(mut field) = form.next_field().await.map_err(bad_form)? {
        let sent = field.name().unwrap_or_default().trim_end_matches("[]").to_owned();
        if sent == "file" {
            let file = file.insert(NamedTempFile::new().map_err(ApiError::internal)?);
            while let Some(bytes) = field.chunk().await.map_err(bad_form)? {
                file.write_all(&bytes).map_err(ApiError::internal)?;
            }
        } else if let Some(name) = FIELDS.into_iter().find(|name| sent == *name) {
            let mut value = Vec::new();
            while let Some(bytes) = field.chunk().await.map_err(bad_form)? {
                value.extend(bytes);
                if value.len() > MAX_FIELD_BYTES {
                    return Err(ApiError::invalid(format!(
                        "`{name}` is over {} KB.",
                        MAX_FIELD_BYTES >> 10
                    )));
                }
            }
            // That one may be repeated, and segments come without asking.
            if !value.is_empty() && (name != GRANULARITIES || value == b"word") {
                fields.insert(name, String::from_utf8_lossy(&value).into_owned());
            }
        }
    }
    Ok((file.ok_or_else(|| ApiError::invalid("The form has no `file`."))?, fields))
}

fn bad_form(error: MultipartError) -> ApiError {
    match error.status() {
        StatusCode::PAYLOAD_TOO_LARGE => ApiError::too_large(MAX_BYTES),
        _ => ApiError::invalid(format!("The form cannot be read: {}.", error.body_text())),
    }
}

fn answer(transcription: &Transcription, format: &str, has_words: bool) -> Reply<Response> {
    let plain =
        |body: String| Ok(([(CONTENT_TYPE, "text/plain; charset=utf-8")], body).into_response());
    match format {
        "text" => plain(transcription.text() + "\n"),
        "srt" => plain(transcription.render(Format::Srt)),
        "vtt" => plain(transcription.render(Format::Vtt)),
        "verbose_json" => Transcript::verbose(transcription, has_words).respond(),
        _ => Transcript::plain(transcription).respond(),
    }
}
