//! The changes that people make to a home, each with what it should leave there.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use super::family::{Facts, Family, LAMP, PASSPHRASE};
use jarvis_test_support::Output;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Secret,
    Setting,
    Rotation,
    Timer,
    ListItem,
    Config,
    DeviceEdit,
    Install,
    Update,
    Rollback,
    Remove,
    Restore,
}

impl Kind {
    pub const ALL: [Self; 12] = [
        Self::Secret,
        Self::Setting,
        Self::Rotation,
        Self::Timer,
        Self::ListItem,
        Self::Config,
        Self::DeviceEdit,
        Self::Update,
        Self::Rollback,
        Self::Remove,
        Self::Install,
        Self::Restore,
    ];
}

pub struct Change {
    pub words: Vec<String>,
    pub input: String,
    /// What the verb says once the change is made, if it says anything.
    pub receipt: Option<&'static str>,
    /// The same change as the API takes it: method, path and body.
    pub request: Option<(&'static str, String, Value)>,
    pub intended: Facts,
}

impl Change {
    pub fn args(&self) -> Vec<&str> {
        self.words.iter().map(String::as_str).collect()
    }

    /// A verb that has given its receipt has acknowledged the change, however it ends.
    pub fn is_acknowledged(&self, Output { status, stdout, stderr }: &Output) -> bool {
        *status == 0 || self.receipt.is_some_and(|it| stdout.contains(it) || stderr.contains(it))
    }
}

impl Family {
    /// First makes, undisturbed, whatever change this one must follow.
    pub fn prepare(&mut self, kind: Kind, dice: &mut Rng) -> Change {
        match (kind, self.facts.greeter) {
            (Kind::Install, Some(_)) => self.make(Kind::Remove, dice),
            (Kind::Update | Kind::Remove, None) => self.make(Kind::Install, dice),
            (Kind::Rollback, None | Some((_, None))) => self.make(Kind::Update, dice),
            _ => {}
        }
        if kind == Kind::Update {
            self.published += 1;
            self.author.publish(self.published, "");
        }
        self.describe(kind, dice)
    }

    pub fn make(&mut self, kind: Kind, dice: &mut Rng) {
        let change = self.prepare(kind, dice);
        self.home.pipe(&change.args(), &change.input).ok();
        self.facts = change.intended;
    }

    fn describe(&self, kind: Kind, dice: &mut Rng) -> Change {
        let (mut facts, number) = (self.facts.clone(), dice.u64(1_000..30_000));
        let (mut input, mut request) = (String::new(), None);
        let greeter = "/api/v1/packages/greeter";
        let (verb, receipt) = match kind {
            Kind::Secret => {
                // Some fill several of the database's pages.
                input = format!("code{number}").repeat(dice.usize(1..1_000));
                facts.secret = Some(input.clone());
                ("secret set safe CODE".to_owned(), Some("Saved"))
            }
            Kind::Setting => {
                input = format!("Town {number}");
                facts.location = Some(input.clone());
                ("secret set weather LOCATION".to_owned(), Some("Saved"))
            }
            Kind::Rotation => ("secret rotate".to_owned(), Some("new key")),
            Kind::Timer => match toggle(&mut facts.timers, ["pasta", "bread", "laundry"], dice) {
                (label, true) => (format!("ask set a {label} timer for 9 hours"), Some("9 hours")),
                (label, false) => (format!("ask cancel the {label} timer"), Some("Cancelled")),
            },
            Kind::ListItem => match toggle(&mut facts.shopping, ["rice", "tea", "soap"], dice) {
                (item, true) => (format!("ask add {item} to the shopping list"), Some("Added")),
                (item, false) => {
                    (format!("ask remove {item} from the shopping list"), Some("Took"))
                }
            },
            Kind::Config => {
                facts.keep_days = number / 10;
                (format!("config set history.keep-days {}", facts.keep_days), None)
            }
            Kind::DeviceEdit => {
                facts.lamp_name = format!("Lantern{number}");
                let body = json!({"name": facts.lamp_name});
                request = Some(("PATCH", format!("/api/v1/devices/{LAMP}"), body));
                (format!("devices edit {LAMP} --name {}", facts.lamp_name), Some("Lantern"))
            }
            Kind::Install => {
                facts.greeter = Some((self.published, None));
                ("pantry install greeter --yes".to_owned(), Some("Installed"))
            }
            Kind::Update => {
                facts.greeter = facts.greeter.map(|(now, _)| (self.published, Some(now)));
                request = Some(("POST", "/api/v1/package-updates".to_owned(), json!({})));
                ("pantry update greeter".to_owned(), Some("Installed"))
            }
            Kind::Rollback => {
                facts.greeter = facts.greeter.map(|(now, before)| (before.unwrap(), Some(now)));
                ("pantry rollback greeter".to_owned(), Some("Installed"))
            }
            Kind::Remove => {
                facts.greeter = None;
                request = Some(("DELETE", format!("{greeter}?purge=true"), Value::Null));
                ("pantry remove --purge greeter".to_owned(), Some("Removed"))
            }
            Kind::Restore => {
                (input, facts) = (PASSPHRASE.to_owned(), self.backed_up.clone());
                ("restore home.backup --replace".to_owned(), Some("Restored"))
            }
        };
        if let Some(text) = verb.strip_prefix("ask ") {
            request = Some(("POST", "/api/v1/turns".to_owned(), json!({"text": text})));
        }
        let words = verb.split(' ').map(str::to_owned).collect();
        Change { words, input, receipt, request, intended: facts }
    }
}

/// Puts one of the names in or takes it out, and says whether it went in.
fn toggle(
    set: &mut BTreeSet<String>,
    names: [&'static str; 3],
    dice: &mut Rng,
) -> (&'static str, bool) {
    let name = names[dice.usize(..names.len())];
    (name, !set.remove(name) && set.insert(name.to_owned()))
}
