//! Settings and secrets as packages declare them.

mod editing;
mod key;
mod passphrase;
mod values;

pub use self::editing::SettingStatus;
pub use self::key::restore;
pub use self::passphrase::passphrase_from_environment;
pub use self::values::Settings;
pub(crate) use self::values::holder;
