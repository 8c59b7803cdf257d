//! Uses each part of the command lifecycle once.

use jarvis_sdk::prelude::*;

const TOWNS: [&str; 2] = ["Aberdeen", "Bristol"];

struct Opening;

impl Lifecycle for Opening {
    fn initialize() -> Result<()> {
        storage::update("openings", |count: &mut u32| {
            *count += 1;
            Ok(())
        })
    }
}

/// Sends a parcel, after showing its label.
#[derive(Arguments)]
struct SendParcel {
    town: String,
    class: Option<String>,
}

impl Command for SendParcel {
    const HOOKS: &[Hook] = &[Hook::PreRoute, Hook::PostProcess];

    fn pre_route(request: &Request) -> Option<Value> {
        request.text.strip_prefix("zzp ").map(|town| json!({"town": town}))
    }

    fn post_process(arguments: &mut Map<String, Value>, _: &Request) {
        arguments.insert("class".to_owned(), json!("second"));
    }

    fn check(&mut self, _: &Request) -> Result<()> {
        let town = TOWNS.iter().find(|town| town.eq_ignore_ascii_case(&self.town));
        let town = town.ok_or_else(|| Error::ask("town", "Aberdeen or Bristol?").options(TOWNS))?;
        self.town = (*town).to_owned();
        Ok(())
    }

    fn run(self, _: &Request) -> Result<Response> {
        Ok(Response::success(format!(
            "To {}, {} class.",
            self.town,
            self.class.unwrap_or_default()
        ))
        .data(json!({"town": self.town}))
        .metadata(json!("barcode-7781"))
        .button(Button::primary("Stamp it", "stamp"))
        .button(Button::cancel()))
    }

    fn act(action: &str, request: &Request) -> Result<Response> {
        let is_labelled = request.metadata::<String>().as_deref() == Some("barcode-7781");
        Ok(Response::done(format!("Did {action}; labelled: {is_labelled}.")))
    }
}

/// Answers with data and no words.
#[derive(Arguments)]
struct SortingReport;

impl Command for SortingReport {
    fn run(self, _: &Request) -> Result<Response> {
        let openings = storage::get::<u32>("openings")?;
        Ok(Response::done("")
            .data(json!({"counter": settings::get("COUNTER")?, "times_opened": openings})))
    }
}

/// Reads three postcards, one at a time.
#[derive(Arguments)]
struct ReadPostcards;

fn postcard(number: u32) -> Response {
    let text = format!("Postcard {number}.");
    if number < 3 { Response::chunked(text).metadata(json!(number)) } else { Response::done(text) }
}

impl Command for ReadPostcards {
    fn run(self, _: &Request) -> Result<Response> {
        Ok(postcard(1))
    }

    fn act(_: &str, request: &Request) -> Result<Response> {
        Ok(postcard(request.metadata::<u32>().context("The place was lost.")? + 1))
    }
}

/// Ends the conversation, with an escape sequence in its reply.
#[derive(Arguments)]
struct CloseCounter;

impl Command for CloseCounter {
    fn run(self, _: &Request) -> Result<Response> {
        Ok(Response::done("Closed.\x1b[2J").clear_history())
    }
}

/// Tries to say a secret.
#[derive(Arguments)]
struct CourierKey;

impl Command for CourierKey {
    fn run(self, _: &Request) -> Result<Response> {
        let key = settings::require("COURIER_KEY")?;
        log::warn(&key);
        Ok(Response::done(format!("{} characters: {key}", key.len())))
    }
}

export!(
    commands: [SendParcel, SortingReport, ReadPostcards, CloseCounter, CourierKey],
    lifecycle: Opening
);

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}
