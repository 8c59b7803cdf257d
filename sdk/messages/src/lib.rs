//! A package's wording, from its Fluent files and the messages that all packages share.

mod check;
mod entries;
mod file;
mod values;

use std::collections::BTreeMap;
use std::sync::LazyLock;
use std::{fmt, iter};

use serde_json::{Map, Value};

use file::File;

const ENGLISH: &str = "en";
const SHARED_FILES: [(&str, &str); 1] = [(ENGLISH, include_str!("../shared/en.ftl"))];

/// For all of a package's files together.
const MOST_BYTES: usize = 512 << 10;

static SHARED: LazyLock<Messages> =
    LazyLock::new(|| Messages::parse(SHARED_FILES).expect("the shared messages are tested"));

/// A package's messages in each of its languages. The default has only the shared ones.
#[derive(Default)]
pub struct Messages {
    /// By language tag, in lower case.
    files: BTreeMap<String, File>,
}

/// What is wrong with a file of messages.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("messages/{language}.ftl, line {line}: {cause}")]
pub struct Fault {
    pub language: String,
    /// Counted from 1.
    pub line: usize,
    pub cause: String,
}

/// Why a message could not be worded.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// Holds the id.
    #[error("There is no message \"{0}\".")]
    Unknown(String),
    /// Holds a sentence that names the message and the cause.
    #[error("{0}")]
    Invalid(String),
}

impl Messages {
    /// Takes each file's language tag and text.
    pub fn parse<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self, Fault> {
        let mut messages = Self::default();
        let mut bytes = 0;
        for (language, text) in files {
            let fault = |line, cause| Fault { language: language.to_owned(), line, cause };
            bytes += text.len();
            if bytes > MOST_BYTES {
                let most = MOST_BYTES >> 10;
                return Err(fault(1, format!("a package's messages may take {most} KiB in all")));
            }
            let file = File::parse(language, text).map_err(|(line, cause)| fault(line, cause))?;
            if messages.files.insert(plain_tag(language), file).is_some() {
                return Err(fault(1, "another file has this language; keep one".to_owned()));
            }
        }
        Ok(messages)
    }

    /// Words a message in `language` if the package has a file for that, and otherwise in English.
    /// What a translation lacks is taken from English too.
    pub fn format(
        &self,
        language: &str,
        id: &str,
        values: &Map<String, Value>,
    ) -> Result<String, Error> {
        let language = plain_tag(language);
        let wider = iter::successors(Some(&*language), |tag| Some(tag.rsplit_once('-')?.0));
        // A shared translation must not show in the replies of a package that has none.
        let tags = wider.skip_while(|tag| !self.files.contains_key(*tag)).chain([ENGLISH]);
        tags.flat_map(|tag| [self, &SHARED].map(|messages| messages.files.get(tag)))
            .find_map(|file| file?.format(id, values))
            .ok_or_else(|| Error::Unknown(id.to_owned()))?
            .map_err(|cause| Error::Invalid(format!("The message \"{id}\" {cause}.")))
    }
}

impl fmt::Debug for Messages {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Messages").field(&self.files.keys()).finish()
    }
}

fn plain_tag(language: &str) -> String {
    language.to_ascii_lowercase().replace('_', "-")
}
