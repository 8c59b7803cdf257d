//! The package's wording, from its `messages/LANGUAGE.ftl`. Always available.
//!
//! The files are in [Fluent](https://projectfluent.org)'s syntax. Write whole sentences, since
//! other languages order their words differently:
//!
//! ```ftl
//! cups-made = { $count ->
//!     [one] One cup of { $drink } is ready.
//!    *[other] { $count } cups of { $drink } are ready.
//! }
//! ```
//!
//! ```no_run
//! use jarvis_sdk::message;
//!
//! let drink = "tea";
//! assert_eq!(message!("cups-made", count = 2, drink), "2 cups of tea are ready.");
//! ```
//!
//! [`wording`](crate::wording) puts lists, lengths of time and dates into words for such values.

use crate::{Map, Result, Value, host};

/// Words a message of the package, in the language of the call's [`Origin`](crate::Origin).
///
/// Each value is `name = expression`, or a variable's name alone. It may be text, a number, a
/// `bool`, which reads as `true` or `false`, or an `Option` of these, where `None` is empty text.
///
/// An unknown id or a missing value panics in a native test. In a home it is logged, and the id
/// stands in for the message.
#[macro_export]
macro_rules! message {
    (@value $name:ident) => { $crate::json!($name) };
    (@value $name:ident $value:expr) => { $crate::json!($value) };
    ($id:expr $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::__private::worded($id, &mut [$(
            (::core::stringify!($name), $crate::message!(@value $name $($value)?))
        ),*])
    };
}

/// As [`message!`](crate::message), for a message that may be absent. Fails with `not-found` for an
/// unknown id, and with `invalid` if the message needs a value that is not given.
pub fn format(id: &str, values: &Map<String, Value>) -> Result<String> {
    host::format_message(id, values)
}

#[doc(hidden)]
#[cfg_attr(not(target_arch = "wasm32"), track_caller)]
pub fn worded(id: &str, values: &mut [(&str, Value)]) -> String {
    let values = values.iter_mut().map(|(name, value)| ((*name).to_owned(), value.take()));
    match format(id, &values.collect()) {
        Ok(text) => text,
        Err(error) if cfg!(target_arch = "wasm32") => {
            host::log("error", &error.message);
            id.to_owned()
        }
        Err(error) => panic!("{error} See the crate's messages/en.ftl."),
    }
}
