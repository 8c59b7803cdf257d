//! `NAME[@RANGE]`, as a user types it.

use std::str::FromStr;

use semver::{Version, VersionReq};

use crate::check_name;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Want {
    pub name: String,
    pub range: Option<VersionReq>,
}

impl Want {
    /// The version, if the range names just one.
    pub fn exact(&self) -> Option<Version> {
        self.range.as_ref()?.to_string().strip_prefix('=')?.parse().ok()
    }
}

impl FromStr for Want {
    type Err = String;

    /// A whole version, as in `jokes@1.2.0`, means exactly that one.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        let (name, range) = text.split_once('@').unwrap_or((&text, "latest"));
        check_name(name)?;
        let parsed = match range.trim().trim_start_matches('v') {
            "latest" => None,
            whole if whole.parse::<Version>().is_ok() => Some(format!("={whole}").parse()),
            range => Some(range.parse()),
        };
        let range = parsed.transpose().map_err(|_: semver::Error| {
            format!("{range:?} is not a version or a range; try 1.2.0, 1.2 or \">=1.2, <2\"")
        })?;
        Ok(Self { name: name.to_owned(), range })
    }
}
