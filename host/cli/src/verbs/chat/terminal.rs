//! The conversation as a person has it: a prompt, replies as they are written, and a voice.

use std::sync::Mutex;
use std::thread;

use jarvis_assistant::{Event, Input, Speaker, Turn, TurnTaker};
use jarvis_types::text::printable;
use rustyline::error::ReadlineError;
use rustyline::{DefaultEditor, ExternalPrinter};

use super::interrupt::Interrupt;
use super::{Chat, push_to_talk};
use crate::failure::Failure;
use crate::host::Host;
use crate::output;

pub fn converse(chat: &Chat, silent: bool) -> Result<(), Failure> {
    let assistant = chat.assistant;
    let wants_voice = !silent && assistant.home.config.audio.speak;
    let speaker =
        wants_voice.then(|| crate::verbs::ask::sound_card(assistant)).and_then(|speaker| {
            speaker
                .inspect_err(|error| output::note(format_args!("Replies won't be spoken. {error}")))
                .ok()
        });
    let interrupt = Interrupt::watch()?;
    let mut editor = DefaultEditor::new()?;
    let host = &chat.host;
    show_events(host, editor.create_external_printer().ok());
    speaker.iter().for_each(|speaker| host.speak_through(speaker.clone(), host.is_here()));
    let _background = host.attend()?;
    if host.is_here() {
        let warming = assistant.clone();
        thread::spawn(move || warming.turns.warm_up(None));
    }

    output::note("Type a sentence, or press Enter to talk. Ctrl-C interrupts, and Ctrl-D leaves.");
    loop {
        let line = editor.readline("you> ");
        speaker.iter().for_each(Speaker::interrupt);
        let input = match line {
            Ok(line) if line.trim().is_empty() => {
                push_to_talk::record(assistant.home.config.audio.microphone.as_deref())
                    .map(|clip| clip.map(Input::Audio))
            }
            Ok(line) if matches!(line.trim(), "exit" | "quit") => return Ok(()),
            Ok(line) => {
                editor.add_history_entry(&line)?;
                Ok(Some(Input::Text(line)))
            }
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(error.into()),
        };
        let turn = input.and_then(|input| {
            let Some(request) = input.map(|input| chat.request(input)) else { return Ok(None) };
            interrupt.cancels(request.cancel.clone());
            Ok(Some(host.take(request)?))
        });
        match turn {
            Ok(turn) => turn.iter().for_each(show_buttons),
            Err(failure) => output::error(&failure.message),
        }
    }
}

fn show_events(host: &Host, printer: Option<impl ExternalPrinter + Send + 'static>) {
    let printer = printer.map(Mutex::new);
    host.listen(move |event| {
        match (event, event.announcement(), &printer) {
            (Event::Heard { text, .. }, ..) if !text.is_empty() => {
                output::line(format_args!("heard: {text}"))
            }
            (Event::Reply { text, .. }, ..) => output::line(format_args!("jarvis> {text}")),
            // The printer keeps a half-typed line whole.
            (_, Some(text), Some(printer)) => {
                let mut printer = jarvis_types::lock(printer);
                printer.print(format!("\x07jarvis> {}\n", printable(text))).ok();
            }
            (_, Some(text), None) => output::line(format_args!("jarvis> {text}")),
            _ => {}
        }
    });
}

fn show_buttons(turn: &Turn) {
    let buttons = turn.answers.last().into_iter().flat_map(|answer| &answer.buttons);
    let labels: Vec<String> = buttons.map(|button| format!("[{}]", button.label)).collect();
    if !labels.is_empty() {
        output::line(format_args!("        {}", labels.join(" ")));
    }
}
