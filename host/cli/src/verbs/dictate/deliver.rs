//! Getting finished words to the cursor, or to the assistant.

use jarvis_assistant::{Assistant, Dictation, Input, Insertion, Request, TurnTaker};
use jarvis_desktop::{copy, paste, type_text};
use jarvis_types::hearing::Heard;
use jarvis_types::{Door, Origin};

use super::control::Target;
use super::display::{Display, Progress};
use crate::failure::Failure;
use crate::host::Host;

/// Returns the text, or the assistant's reply.
pub fn deliver(
    assistant: &Assistant,
    target: Target,
    heard: Heard,
    display: &Display,
) -> Result<String, Failure> {
    if heard.text.is_empty() {
        display.show(&Progress::Silence);
        return Ok(heard.text);
    }
    if target == Target::Assistant {
        return ask(assistant, heard, display);
    }
    let text = heard.text;
    let how = insert(&text, assistant.home.config.dictation.insert.unwrap_or_default());
    display.show(&Progress::Inserted { text: &text, how });
    Ok(text)
}

/// Tries each way from `first` on, and says which worked.
fn insert(text: &str, first: Insertion) -> Option<Insertion> {
    let works = |way: &Insertion| {
        let outcome = match way {
            Insertion::Type => type_text(text),
            Insertion::Paste => paste(text),
            Insertion::Clipboard => copy(text),
        };
        outcome.inspect_err(|error| log::info!("{error}")).is_ok()
    };
    [Insertion::Type, Insertion::Paste, Insertion::Clipboard]
        .into_iter()
        .skip_while(|way| *way != first)
        .find(works)
}

fn ask(assistant: &Assistant, heard: Heard, display: &Display) -> Result<String, Failure> {
    let (text, conversation) = (heard.text.clone(), Dictation::CONVERSATION.to_owned());
    let request =
        Request::new(Input::Heard(heard), Origin::new(Door::Dictation, None), Some(conversation));
    let reply = Host::new(assistant).take(request)?.reply;
    display.show(&Progress::Answered { text: &text, reply: &reply });
    if assistant.home.config.audio.speak
        && let Ok(speaker) = crate::verbs::ask::sound_card(assistant)
    {
        speaker.say(&reply);
        speaker.finish()?;
    }
    Ok(reply)
}
