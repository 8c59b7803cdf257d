//! Changing the `[means]` of the user's `phrases.toml`, and leaving the rest as it was written.

use jarvis_router::{MAX_FILE_BYTES, SentenceFile};
use jarvis_store::HomeLock;
use jarvis_types::text;
use toml_edit::{DocumentMut, Item, Table};

use super::manager::Plugins;
use crate::config::as_written;
use crate::error::{Error, Result};
use crate::files;
use crate::wording::words;

impl Plugins {
    /// Each phrase, and the sentence that it stands for.
    pub fn phrases(&self) -> Result<Vec<(String, String)>> {
        let (document, _) = self.read_phrases()?;
        let table = document.get(&as_written(document.as_table(), "means"));
        let entries = table.and_then(Item::as_table_like).into_iter().flat_map(|it| it.iter());
        let pair = |(phrase, means): (&str, &Item)| Some((phrase.into(), means.as_str()?.into()));
        Ok(entries.filter_map(pair).collect())
    }

    pub(crate) fn set_phrase(&self, phrase: &str, means: Option<&str>) -> Result<()> {
        let (path, _turn) = (self.home.paths.phrases(), HomeLock::take(&self.home.paths.home)?);
        let (mut document, has_returns) = self.read_phrases()?;
        let name = as_written(document.as_table(), "means");
        let table = document.entry(&name).or_insert(Item::Table(Table::new())).as_table_like_mut();
        let table = table.ok_or_else(|| Error::file(&path, "`means` should be a table"))?;
        let known = table.iter().map(|(known, _)| known).find(|it| words(it) == words(phrase));
        let key = known.unwrap_or(phrase.trim()).to_owned();
        match means {
            Some(means) => table.insert(&key, toml_edit::value(means.trim())),
            None => table.remove(&key),
        };
        let after = document.to_string();
        let after = if has_returns { after.replace('\n', "\r\n") } else { after };
        SentenceFile::parse(after.as_bytes()).map_err(|error| Error::file(&path, error))?;
        files::replace(&path, after.as_bytes())
    }

    /// Also says whether its lines end in CRLF.
    fn read_phrases(&self) -> Result<(DocumentMut, bool)> {
        let path = self.home.paths.phrases();
        let bytes = files::read_up_to(&path, MAX_FILE_BYTES)?.unwrap_or_default();
        let plain = text::plain_toml(&bytes).map_err(|error| Error::file(&path, error))?;
        let document = plain.parse().map_err(|error| Error::file(&path, error))?;
        Ok((document, bytes.contains(&b'\r')))
    }
}
