//! Shows what dictation is doing: in the terminal, as JSON, and in a notice on the desktop.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use jarvis_assistant::Insertion;
use jarvis_types::text::printable;
use serde::Serialize;

use crate::output;

/// How much of the end of the text so far is shown.
const SHOWN_CHARS: usize = 60;

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Progress<'a> {
    Ready,
    Recording,
    Partial {
        text: &'a str,
    },
    Transcribing,
    /// `how` is `None` if the text got no further than history.
    Inserted {
        text: &'a str,
        how: Option<Insertion>,
    },
    Answered {
        text: &'a str,
        reply: &'a str,
    },
    Silence,
    Cancelled,
    Failed {
        error: &'a str,
    },
}

struct Notice {
    title: &'static str,
    text: String,
    is_passing: bool,
}

pub struct Display {
    json: bool,
    /// On a thread, since a desktop may take seconds to find that it shows no notices.
    notices: Option<(Sender<Notice>, JoinHandle<()>)>,
}

impl Display {
    pub fn new(json: bool, wants_notices: bool) -> Self {
        let notices = wants_notices.then(|| {
            let (sender, notices) = mpsc::channel::<Notice>();
            let thread = thread::spawn(move || {
                while let Ok(notice) = notices.recv() {
                    let Notice { title, text, is_passing } =
                        notices.try_iter().last().unwrap_or(notice);
                    jarvis_desktop::notify(title, &text, is_passing);
                }
            });
            (sender, thread)
        });
        Self { json, notices }
    }

    pub fn show(&self, progress: &Progress) {
        let notice = notice(progress);
        if self.json {
            output::json(progress);
        } else {
            show_in_terminal(progress, notice.as_ref());
        }
        if let (Some((notices, _)), Some(notice)) = (&self.notices, notice) {
            notices.send(notice).ok();
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        if let Some((notices, thread)) = self.notices.take() {
            drop(notices);
            thread.join().ok();
        }
    }
}

fn notice(progress: &Progress) -> Option<Notice> {
    let (title, text, is_passing) = match *progress {
        Progress::Ready => return None,
        Progress::Recording => ("Recording", "", false),
        Progress::Partial { text } => {
            let start = text.char_indices().rev().nth(SHOWN_CHARS).map_or(0, |(at, _)| at);
            ("Recording", &text[start..], true)
        }
        Progress::Transcribing => ("Transcribing", "", true),
        Progress::Inserted { how: Some(Insertion::Type | Insertion::Paste), .. } => {
            ("Done", "", true)
        }
        Progress::Inserted { how: Some(Insertion::Clipboard), .. } => {
            ("On the clipboard", "Paste it where you want it.", false)
        }
        Progress::Inserted { how: None, .. } => (
            "Not inserted",
            "It is in `jarvis history`. Install xdotool and xclip, or wtype and wl-clipboard.",
            false,
        ),
        Progress::Answered { reply, .. } => ("Jarvis", reply, false),
        Progress::Silence => ("Nothing was heard", "", false),
        Progress::Cancelled => ("Cancelled", "", false),
        Progress::Failed { error } => ("Dictation failed", error, false),
    };
    Some(Notice { title, text: printable(text).into_owned(), is_passing })
}

fn show_in_terminal(progress: &Progress, notice: Option<&Notice>) {
    let has_status_line = io::stderr().is_terminal();
    if has_status_line {
        write!(io::stderr(), "\r\x1b[2K").ok();
    }
    if let Progress::Inserted { text, .. } = progress {
        output::line(text);
    }
    let Some(Notice { title, text, is_passing }) = notice else { return };
    let line = if text.is_empty() { (*title).to_owned() } else { format!("{title}: {text}") };
    if !is_passing {
        output::note(line);
    } else if has_status_line {
        write!(io::stderr(), "{line}").ok();
    }
}
