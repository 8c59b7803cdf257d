//! Changing one key of `config.toml`, and leaving the rest as its author wrote it.

use jarvis_store::HomeLock;
use jarvis_types::text;
use toml_edit::{Document, DocumentMut, Item, Table, TableLike, Value};

use super::root::{Config, read};
use crate::error::{Error, Result};
use crate::files;
use crate::paths::Paths;

impl Config {
    /// Changes one key, such as `models.speech`, or with no value removes it.
    pub fn set(paths: &Paths, key: &str, value: Option<&str>) -> Result<()> {
        let key = key.trim().to_ascii_lowercase().replace('_', "-");
        rewrite(paths, |before, bytes| Self::with_key(paths, before, bytes, &key, value))
    }

    fn with_key(
        paths: &Paths,
        before: &str,
        bytes: &[u8],
        key: &str,
        value: Option<&str>,
    ) -> Result<String> {
        let refuse = |cause: &str| {
            let cause = cause.trim_end_matches('?');
            Error::Invalid(format!("Cannot change {key}: {cause}."))
        };
        let with = |value: Option<Value>| -> Result<String> {
            let after = edited(before, key, value).map_err(refuse)?;
            let Err(fault) = Self::parse(after.as_bytes()) else { return Ok(after) };
            match Self::parse(bytes) {
                Err(earlier) if earlier.cause == fault.cause => {
                    Err(Error::file(&paths.config(), earlier))
                }
                _ => Err(refuse(&fault.cause)),
            }
        };
        // `30` is a number for `history.keep-days`, and a name for `room`.
        let after = match value.map(|value| (value.parse::<Value>(), value)) {
            Some((Ok(typed), plain)) => {
                with(Some(typed)).or_else(|error| with(Some(plain.into())).map_err(|_| error))
            }
            Some((Err(_), plain)) => with(Some(plain.into())),
            None => with(None),
        }?;
        if after == before && !Self::has_key(key) {
            return Err(refuse("there is no such key"));
        }
        Ok(after)
    }

    fn has_key(key: &str) -> bool {
        serde_json::json!(Self::default()).pointer(&format!("/{}", key.replace('.', "/"))).is_some()
    }
}

/// `change` is given the file's text and its bytes.
pub(super) fn rewrite(
    paths: &Paths,
    change: impl FnOnce(&str, &[u8]) -> Result<String>,
) -> Result<()> {
    // Two changes at once would otherwise each undo the other.
    let _turn = HomeLock::take(&paths.home)?;
    let (path, bytes) = (paths.config(), read(paths)?);
    let in_file = |error| Error::file(&path, error);
    let before = text::plain_toml(&bytes).map_err(in_file)?;
    text::from_toml::<toml::Table>(&bytes).map_err(in_file)?;
    let after = change(&before, &bytes)?;
    if after == before {
        return Ok(());
    }
    let after = if bytes.contains(&b'\r') { after.replace('\n', "\r\n") } else { after };
    files::replace(&path, after.as_bytes())
}

const IS_A_TABLE: &str = "it is a whole table; name one of its keys, or edit the file";

fn edited(text: &str, key: &str, value: Option<Value>) -> Result<String, &'static str> {
    let document = Document::parse(text).map_err(|_| "the file is not TOML")?;
    let (mut item, mut is_inline) = (Some(document.as_item()), false);
    for part in key.split('.') {
        is_inline |= item.is_some_and(Item::is_inline_table);
        let table = item.and_then(Item::as_table_like);
        item = table.and_then(|table| table.get(&as_written(table, part)));
    }
    match (item, value) {
        (Some(Item::Table(_) | Item::ArrayOfTables(_)), _) => Err(IS_A_TABLE),
        (None, None) => Ok(text.to_owned()),
        // Removed from the document, a key would take the comments above and beside it along.
        (Some(item), None) if !is_inline => {
            let span = item.span().ok_or(IS_A_TABLE)?;
            let start = text[..span.start].rfind('\n').map_or(0, |end| end + 1);
            let rest = text[span.end..].trim_start_matches([' ', '\t']);
            Ok([&text[..start], rest.strip_prefix('\n').unwrap_or(rest)].concat())
        }
        (_, value) => {
            let mut document: DocumentMut = document.into_mut();
            put(document.as_table_mut(), key, value)?;
            Ok(document.to_string())
        }
    }
}

fn put(table: &mut dyn TableLike, key: &str, value: Option<Value>) -> Result<(), &'static str> {
    let (name, rest) = key.split_once('.').map_or((key, None), |(name, rest)| (name, Some(rest)));
    let name = as_written(table, name);
    match (rest, value) {
        (Some(rest), value) => {
            let inner = table.entry(&name).or_insert(Item::Table(Table::new()));
            put(inner.as_table_like_mut().ok_or("there is no such key")?, rest, value)?;
        }
        (None, Some(mut value)) => {
            let item = table.entry(&name).or_insert(Item::None);
            if let Some(old) = item.as_value() {
                value.decor_mut().clone_from(old.decor());
            }
            *item = Item::Value(value);
        }
        (None, None) => drop(table.remove(&name)),
    }
    Ok(())
}

/// The table's own spelling of a key, if it has the key.
pub(crate) fn as_written(table: &dyn TableLike, name: &str) -> String {
    let mut names = table.iter().map(|(written, _)| written);
    names.find(|written| text::is_same_name(written, name)).unwrap_or(name).to_owned()
}
