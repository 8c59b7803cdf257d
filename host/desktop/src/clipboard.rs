//! Reading and setting the clipboard.

use std::thread;
use std::time::{Duration, Instant};

use crate::tool::{Tool, feed, feed_with, output};
use crate::{Desktop, Error};

const COPY_TIMEOUT: Duration = Duration::from_secs(5);

/// How one desktop's clipboard is read and written.
struct Tools {
    write: Tool,
    read: Tool,
    /// The command that lists the forms on offer, and the option that picks one.
    forms: Option<(Tool, &'static str)>,
}

const XCLIP: Tools = Tools {
    write: &["xclip", "-selection", "clipboard"],
    read: &["xclip", "-selection", "clipboard", "-o"],
    forms: Some((&["xclip", "-selection", "clipboard", "-o", "-t", "TARGETS"], "-t")),
};
const WL_CLIPBOARD: Tools = Tools {
    write: &["wl-copy"],
    read: &["wl-paste", "--no-newline"],
    forms: Some((&["wl-paste", "--list-types"], "--type")),
};
const PASTEBOARD: Tools = Tools { write: &["pbcopy"], read: &["pbpaste"], forms: None };

fn tools() -> Option<Tools> {
    match Desktop::current() {
        Desktop::Mac => Some(PASTEBOARD),
        Desktop::Wayland => Some(WL_CLIPBOARD),
        Desktop::X11 => Some(XCLIP),
        Desktop::None => None,
    }
}

pub fn copy(text: &str) -> Result<(), Error> {
    let cure = "It needs a desktop, with xclip on X11 or wl-clipboard on Wayland.";
    let is_copied = tools()
        .is_some_and(|tools| feed(tools.write, text.as_bytes()) && comes_to_hold(&tools, text));
    is_copied.then_some(()).ok_or(Error::Unable { job: "use the clipboard", cure })
}

/// xclip returns before it has taken the clipboard, and a paste just then would get the old text.
fn comes_to_hold(tools: &Tools, text: &str) -> bool {
    let give_up = Instant::now() + COPY_TIMEOUT;
    while output(tools.read, &[]).as_deref() != Some(text.as_bytes()) {
        if Instant::now() > give_up {
            return false;
        }
        thread::sleep(Duration::from_millis(10));
    }
    true
}

/// What was on the clipboard: its text, or else one other form, such as a picture.
pub struct Saved {
    bytes: Vec<u8>,
    /// The option that names the form, and the form.
    form: Vec<String>,
}

impl Saved {
    pub fn take() -> Option<Self> {
        let tools = tools()?;
        let form = tools.forms.and_then(|(list, option)| {
            let forms = String::from_utf8(output(list, &[])?).ok()?;
            let has_text =
                forms.lines().any(|form| form == "UTF8_STRING" || form.starts_with("text/plain"));
            let other = forms
                .lines()
                .find(|form| !has_text && form.contains('/') && !form.starts_with('-'))?;
            Some(vec![option.to_owned(), other.to_owned()])
        });
        let mut saved = Self { bytes: Vec::new(), form: form.unwrap_or_default() };
        saved.bytes = output(tools.read, &saved.options()).unwrap_or_default();
        Some(saved)
    }

    pub fn restore(&self) {
        if !tools().is_some_and(|tools| feed_with(tools.write, &self.options(), &self.bytes)) {
            log::warn!("the clipboard could not be put back as it was");
        }
    }

    fn options(&self) -> Vec<&str> {
        self.form.iter().map(String::as_str).collect()
    }
}
