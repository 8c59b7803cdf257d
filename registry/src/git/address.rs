//! Where a registry is.

use std::path::{Path, PathBuf};

use crate::{Error, Result};

pub(crate) enum Address {
    Folder(PathBuf),
    Url(String),
}

impl Address {
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        let invalid = |why: &str| Err(Error::Invalid(why.to_owned()));
        if text.contains(char::is_control) || text.starts_with('-') {
            return invalid("That is not a registry's address. Give a git URL or a folder.");
        }
        let Some((scheme, rest)) = text.split_once("://") else {
            let is_ssh = text.split_once(':').is_some_and(|(host, _)| !host.contains('/'));
            return if is_ssh && !Path::new(text).exists() {
                Ok(Self::Url(text.to_owned()))
            } else {
                Self::folder(text)
            };
        };
        let authority = rest.split('/').next().unwrap_or_default();
        match scheme.to_ascii_lowercase().as_str() {
            "file" => Self::folder(rest),
            _ if authority.rsplit_once('@').is_some_and(|(user, _)| user.contains(':')) => invalid(
                "A password in a registry's address would end up in lock files and messages. Leave \
                 it out, and give it to git's credential helper.",
            ),
            scheme @ ("https" | "http" | "ssh") => {
                Ok(Self::Url(format!("{scheme}://{}", rest.trim_end_matches('/'))))
            }
            _ => invalid("A registry is reached by https://, http://, ssh:// or a folder's path."),
        }
    }

    fn folder(path: &str) -> Result<Self> {
        Path::new(path).canonicalize().map(Self::Folder).map_err(|cause| {
            Error::NotFound(format!(
                "There is no registry at {path}: {cause}. Give a git URL or a folder; \
                 `jarvis pantry registry init {path}` makes a new one."
            ))
        })
    }

    pub fn into_url(self) -> String {
        match self {
            Self::Folder(path) => path.to_string_lossy().into_owned(),
            Self::Url(url) => url,
        }
    }
}
