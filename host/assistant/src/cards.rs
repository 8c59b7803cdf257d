//! What packages show on the phone's Today screen, and pressing its controls.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use futures_util::future::join_all;
use jarvis_sandbox::Services;
use jarvis_types::card::{ALERT, Card, Field, FieldKind, Press, Receipt};
use jarvis_types::{Arguments, Effect, Kind, Origin, PluginError};
use serde_json::Value;

use crate::alerts::Alerts;
use crate::arguments::day_number;
use crate::devices::{Approval, Consent, Devices, Dispatcher, Gate};
use crate::error::{Error, Result};
use crate::history::History;
use crate::plugins::Loaded;
use crate::runtime::RUNTIME;
use crate::settings::Settings;
use crate::turn::Turns;

/// One slow package must not keep the others off the screen.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
const LONGEST_TEXT: usize = 4_000;

pub struct Cards {
    pub(crate) history: Arc<History>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) alerts: Arc<Alerts>,
    pub(crate) devices: Arc<Devices>,
    pub(crate) turns: Arc<Turns>,
}

/// Each package's cards, or why it has none just now.
pub type Board = Vec<(String, Result<Vec<Card>, PluginError>)>;

pub enum Pressed {
    Done(Receipt),
    /// Nothing was done. This is the question to put to the person, and what a "yes" agrees to.
    Unconfirmed(String, Approval),
}

impl Cards {
    /// A package that is asked for by name gets all its time. One that is not set up is left out.
    pub fn show(&self, origin: Origin, only: Option<&str>) -> Result<Board> {
        let dispatcher = self.devices.dispatcher(origin)?;
        let packages = dispatcher.caller.catalog.of_kind(Kind::Card);
        let packages = packages.filter(|loaded| only.is_none_or(|name| name == loaded.name()));
        let wait = if only.is_some() { Duration::MAX } else { LONGEST_WAIT };
        let mut board = RUNTIME.block_on(join_all(packages.map(async |loaded| {
            loaded.plugin.precompile().await.ok();
            let shown = tokio::time::timeout(wait, show(&dispatcher, loaded)).await;
            let slow = |_| Err(PluginError::new("slow", "It is taking its time."));
            (loaded.name().to_owned(), shown.unwrap_or_else(slow))
        })));
        board.retain(|(_, shown)| !shown.as_ref().is_err_and(|it| it.code == "needs-setup"));
        Ok(board)
    }

    /// Only a control that this person is shown now can be pressed.
    pub fn press(
        &self,
        origin: Origin,
        package: &str,
        mut press: Press,
        approval: Approval,
    ) -> Result<Pressed> {
        let (label, fields) = self.offered(&origin, package, &press)?.ok_or_else(gone)?;
        press.values = checked(&fields, &press.values).map_err(Error::Invalid)?;
        let pressed = self.act(origin, package, (label, approval), async |loaded, services| {
            loaded.plugin.press(services, &press).await
        })?;
        if let (Pressed::Done(_), ALERT, Some(id)) = (&pressed, &*press.card, &press.item) {
            self.alerts.dismiss(package, id)?;
        }
        Ok(pressed)
    }

    /// `note` is a receipt's.
    pub fn undo(
        &self,
        origin: Origin,
        package: &str,
        note: &str,
        approval: Approval,
    ) -> Result<Pressed> {
        self.act(origin, package, ("Undo".to_owned(), approval), async |loaded, services| {
            loaded.plugin.undo(services, note).await
        })
    }

    /// What the control is called in the history, and its fields.
    fn offered(
        &self,
        origin: &Origin,
        package: &str,
        press: &Press,
    ) -> Result<Option<(String, Vec<Field>)>> {
        if press.card == ALERT {
            let alerts = self.alerts.active()?.into_iter().filter(|it| it.package == package);
            let alert = alerts.map(|it| it.alert).find(|it| Some(&it.id) == press.item.as_ref());
            let alert = alert.filter(|alert| alert.is_shown_to(origin.person.as_deref()));
            let mut buttons = alert.into_iter().flat_map(|alert| alert.buttons);
            return Ok(buttons
                .find(|it| it.action == press.action)
                .map(|it| (it.label, Vec::new())));
        }
        let shown = self.show(origin.clone(), Some(package))?.pop().map(|(_, shown)| shown);
        let card = shown.transpose()?.into_iter().flatten().find(|card| card.id == press.card);
        let place = card.and_then(|card| match &press.item {
            Some(id) => {
                card.items.into_iter().find(|it| it.id == *id).map(|it| (it.title, it.controls))
            }
            None => Some((card.title, card.controls)),
        });
        Ok(place.and_then(|(title, controls)| {
            let control = controls.into_iter().find(|control| control.action == press.action)?;
            Some((format!("{}: {title}", control.label), control.fields))
        }))
    }

    fn act(
        &self,
        origin: Origin,
        package: &str,
        (label, approval): (String, Approval),
        call: impl AsyncFnOnce(&Loaded, Services) -> Result<Receipt, jarvis_sandbox::Error>,
    ) -> Result<Pressed> {
        let dispatcher = self.devices.dispatcher(origin)?;
        let (caller, language) = (&dispatcher.caller, &dispatcher.caller.origin.language);
        let loaded = caller.catalog.plugin(package).ok_or_else(gone)?;
        let gate = Arc::new(Gate::new(approval.into_consent(), language));
        let services = dispatcher.services(loaded, &gate);
        let outcome = RUNTIME.block_on(caller.call(loaded, services, |all| call(loaded, all)));
        if let Some((question, on_yes)) = gate.question(language) {
            return Ok(Pressed::Unconfirmed(question, on_yes));
        }
        let (receipt, redact) = (outcome?, self.settings.redactor());
        self.history.note_tap(&caller.origin, redact(&label), redact(&receipt.message));
        self.turns.take_submitted(caller);
        Ok(Pressed::Done(receipt))
    }
}

async fn show(dispatcher: &Arc<Dispatcher>, loaded: &Loaded) -> Result<Vec<Card>, PluginError> {
    let caller = &dispatcher.caller;
    caller.requested.is_showing.store(true, Ordering::Relaxed);
    let gate = Gate::new(Consent::default(), &caller.origin.language).for_command(Effect::Reads);
    let services = dispatcher.services(loaded, &Arc::new(gate));
    caller.call_hook(loaded, services, |all| loaded.plugin.show(all)).await
}

fn gone() -> Error {
    Error::NotFound("That is no longer there.".to_owned())
}

/// The values of the fields and nothing else, each in its one form. An empty one is left out.
fn checked(fields: &[Field], given: &Arguments) -> Result<Arguments, String> {
    let mut values = Arguments::new();
    for Field { key, label, kind, required } in fields {
        let value = given.get(key).unwrap_or(&Value::Null);
        let text = value.as_str().map(str::trim);
        if value.is_null() || text == Some("") || value.as_array().is_some_and(Vec::is_empty) {
            if *required {
                return Err(format!("Fill in “{label}”."));
            }
            continue;
        }
        let (read, wanted) = match kind {
            FieldKind::Text => (
                text.filter(|text| text.chars().count() <= LONGEST_TEXT).map(Value::from),
                format!("a text of at most {LONGEST_TEXT} characters"),
            ),
            FieldKind::Number => (value.is_number().then(|| value.clone()), "a number".into()),
            FieldKind::Time => {
                let time = text.and_then(|it| jiff::civil::Time::strptime("%H:%M", it).ok());
                (time.map(|it| it.strftime("%H:%M").to_string().into()), "like 07:30".into())
            }
            FieldKind::Date => {
                let date = text.and_then(|it| jiff::civil::Date::strptime("%F", it).ok());
                (date.map(|it| it.to_string().into()), "like 2027-03-28".into())
            }
            FieldKind::Weekdays => {
                let code = |day: &Value| {
                    let name = day.as_str()?;
                    day_number(name).and(name.trim().get(..3)).map(str::to_lowercase)
                };
                let days = value.as_array().and_then(|all| all.iter().map(code).collect());
                (days.map(|days: Vec<_>| days.into()), "days from mon to sun".into())
            }
        };
        values.insert(key.clone(), read.ok_or_else(|| format!("“{label}” should be {wanted}."))?);
    }
    Ok(values)
}
