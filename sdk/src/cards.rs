//! What a package shows on the phone's Today screen. Its manifest's `kinds` must have `card`.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! use jarvis_sdk::cards::{Card, Cards, Control, Item, Press};
//!
//! struct Plants;
//!
//! impl Cards for Plants {
//!     fn show() -> Result<Vec<Card>> {
//!         let thirsty: Vec<String> = storage::get("thirsty")?.unwrap_or_default();
//!         let item = |name| Item::new(&name, &name).control(Control::check("Watered", "water"));
//!         Ok(vec![Card::new("plants", "To water").items(thirsty.into_iter().map(item))])
//!     }
//!
//!     fn press(press: &Press) -> Result<Response> {
//!         storage::update("thirsty", |all: &mut Vec<String>| {
//!             all.retain(|name| name != press.item());
//!             Ok(Response::done("Watered.").undoable(json!(press.item())))
//!         })
//!     }
//!
//!     fn undo(name: Value) -> Result<Response> {
//!         storage::update("thirsty", |all: &mut Vec<Value>| {
//!             all.push(name.clone());
//!             Ok(Response::done("It is back."))
//!         })
//!     }
//! }
//!
//! export!(cards: Plants);
//!
//! let _host = jarvis_sdk::testing::FakeHost::new();
//! storage::set("thirsty", &["Fern"])?;
//! Plants::press(&Press::new("plants", "water").on("Fern"))?;
//! assert!(Plants::show()?[0].items.is_empty());
//! # Ok::<(), Error>(())
//! ```

use serde::de::DeserializeOwned;

use crate::{Error, Map, Response, Result, Timestamp, Value};

/// The `card` of a press on one of an [`Alert`](crate::Alert)'s buttons. Its `item` is the alert's id.
pub const ALERT: &str = "alert";

/// [`context::current`](crate::context::current) says whose phone each call is for.
#[allow(unused_variables)]
pub trait Cards {
    /// Called again whenever the package's storage changes.
    fn show() -> Result<Vec<Card>>;

    /// Called only for a control that `show` gives now, or an alert's button. The response's
    /// message is shown, with Undo if it is [`undoable`](Response::undoable).
    fn press(press: &Press) -> Result<Response> {
        Err(Error::invalid("This card has nothing to press."))
    }

    fn undo(note: Value) -> Result<Response> {
        Err(Error::invalid("That cannot be undone."))
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Card {
    pub id: String,
    pub title: String,
    pub note: String,
    pub order: i32,
    pub items: Vec<Item>,
    pub controls: Vec<Control>,
}

impl Card {
    pub fn new(id: impl Into<String>, title: impl Into<String>) -> Self {
        Self { id: id.into(), title: title.into(), ..Self::default() }
    }

    /// Shown while it has no items.
    #[must_use]
    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    /// Cards with a lower number come first. It is 0 unless it is given.
    #[must_use]
    pub fn order(self, order: i32) -> Self {
        Self { order, ..self }
    }

    #[must_use]
    pub fn items(mut self, items: impl IntoIterator<Item = Item>) -> Self {
        self.items.extend(items);
        self
    }

    #[must_use]
    pub fn control(mut self, control: Control) -> Self {
        self.controls.push(control);
        self
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// Stays the same while the item lasts, and no other on its card has it.
    pub id: String,
    pub title: String,
    pub detail: String,
    pub due: Option<Timestamp>,
    pub controls: Vec<Control>,
}

impl Item {
    pub fn new(id: impl Into<String>, title: impl Into<String>) -> Self {
        Self { id: id.into(), title: title.into(), ..Self::default() }
    }

    /// Adds to the line under the title.
    #[must_use]
    pub fn detail(mut self, detail: impl AsRef<str>) -> Self {
        let parts = [self.detail.as_str(), detail.as_ref()].into_iter();
        self.detail = Vec::from_iter(parts.filter(|part| !part.is_empty())).join(" · ");
        self
    }

    /// The phone counts down to it.
    #[must_use]
    pub fn due(self, at: Timestamp) -> Self {
        Self { due: Some(at), ..self }
    }

    #[must_use]
    pub fn control(mut self, control: Control) -> Self {
        self.controls.push(control);
        self
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Control {
    pub label: String,
    pub action: String,
    pub style: &'static str,
    pub icon: Option<String>,
    pub fields: Vec<Field>,
}

impl Control {
    pub fn new(label: impl Into<String>, action: impl Into<String>) -> Self {
        let (label, action) = (label.into(), action.into());
        Self { label, action, style: "secondary", icon: None, fields: Vec::new() }
    }

    pub fn primary(label: impl Into<String>, action: impl Into<String>) -> Self {
        Self { style: "primary", ..Self::new(label, action) }
    }

    pub fn destructive(label: impl Into<String>, action: impl Into<String>) -> Self {
        Self { style: "destructive", ..Self::new(label, action) }
    }

    /// Ticks an item off.
    pub fn check(label: impl Into<String>, action: impl Into<String>) -> Self {
        Self { style: "check", ..Self::new(label, action) }
    }

    /// A card's control whose field is always on the card.
    pub fn inline(label: impl Into<String>, action: impl Into<String>, field: Field) -> Self {
        Self { style: "inline", ..Self::new(label, action) }.field(field)
    }

    /// Drawn in place of the label: `add`, `close`, `pause`, `play`, `trash` or `edit`.
    #[must_use]
    pub fn icon(self, icon: impl Into<String>) -> Self {
        Self { icon: Some(icon.into()), ..self }
    }

    /// A control with fields opens a form.
    #[must_use]
    pub fn field(mut self, field: Field) -> Self {
        self.fields.push(field);
        self
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    pub key: String,
    pub label: String,
    pub kind: &'static str,
    pub required: bool,
}

impl Field {
    pub fn text(key: impl Into<String>, label: impl Into<String>) -> Self {
        Self { key: key.into(), label: label.into(), kind: "text", required: true }
    }

    pub fn number(key: impl Into<String>, label: impl Into<String>) -> Self {
        Self { kind: "number", ..Self::text(key, label) }
    }

    /// Its value is a [`Time`](crate::Time), on the home's clocks.
    pub fn time(key: impl Into<String>, label: impl Into<String>) -> Self {
        Self { kind: "time", ..Self::text(key, label) }
    }

    /// Its value is a [`Date`](crate::Date).
    pub fn date(key: impl Into<String>, label: impl Into<String>) -> Self {
        Self { kind: "date", ..Self::text(key, label) }
    }

    /// Its value is a `Vec` of [`Weekday`](crate::Weekday).
    pub fn weekdays(key: impl Into<String>, label: impl Into<String>) -> Self {
        Self { kind: "weekdays", ..Self::text(key, label) }
    }

    #[must_use]
    pub fn optional(self) -> Self {
        Self { required: false, ..self }
    }
}

/// A control that a person has pressed. The host has checked its values against its fields.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Press {
    pub card: String,
    pub item: Option<String>,
    pub action: String,
    pub values: Map<String, Value>,
}

impl Press {
    /// For tests, as are [`on`](Self::on) and [`with`](Self::with).
    pub fn new(card: impl Into<String>, action: impl Into<String>) -> Self {
        Self { card: card.into(), item: None, action: action.into(), values: Map::new() }
    }

    #[must_use]
    pub fn on(self, item: impl Into<String>) -> Self {
        Self { item: Some(item.into()), ..self }
    }

    #[must_use]
    pub fn with(mut self, key: impl Into<String>, value: impl Into<Value>) -> Self {
        self.values.insert(key.into(), value.into());
        self
    }

    /// Empty for one of the card's own controls.
    pub fn item(&self) -> &str {
        self.item.as_deref().unwrap_or_default()
    }

    /// Ask for an `Option` if the field is optional.
    pub fn value<T: DeserializeOwned>(&self, key: &str) -> Result<T> {
        Ok(serde_json::from_value(self.values.get(key).cloned().unwrap_or_default())?)
    }
}
