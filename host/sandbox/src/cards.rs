//! The export `cards`: its calls, and checking what they return.

use std::collections::HashSet;

use jarvis_types::PluginError;
use jarvis_types::card::{Card, Control, Field, Item, Press, Receipt};

use crate::answers::{bad, own, text};
use crate::bindings::{Answer, cards};
use crate::context::Context;
use crate::convert::instant;
use crate::error::{Cause, Error};
use crate::limits::{self, NAME_BYTES, TEXT_BYTES, check_count, check_size};
use crate::loaded::Interface::Cards;
use crate::{Plugin, Served, Services};

impl Plugin {
    pub async fn show(&self, services: Services) -> Result<Vec<Card>, Error> {
        let read = |answer: Answer<Vec<cards::Card>>, context: &Context| {
            let all = own(answer, context)?;
            let ids = all.iter().map(|card| &card.id);
            let read = distinct("cards", ids).and_then(|()| {
                each("cards", &all, limits::CARDS, |card| Reader(context).card(card))
            });
            read.map_err(bad)
        };
        self.call(services, Cards.export("show"), (), read).await
    }

    pub async fn press(&self, services: Services, press: &Press) -> Result<Receipt, Error> {
        let values = serde_json::Value::Object(press.values.clone()).to_string();
        let parameters = (&*press.card, press.item.as_deref(), &*press.action, values);
        self.call(services, Cards.export("press"), parameters, receipt).await
    }

    pub async fn undo(&self, services: Services, note: &str) -> Result<Receipt, Error> {
        self.call(services, Cards.export("undo"), (note,), receipt).await
    }
}

fn receipt(answer: Answer<cards::Receipt>, context: &Context) -> Result<Receipt, Cause> {
    let cards::Receipt { message, undo, .. } = own(answer, context)?;
    check_size("An undo", undo.as_ref().map_or(0, String::len), limits::JSON_BYTES).map_err(bad)?;
    Ok(Receipt { message: text("A message", &message, TEXT_BYTES, context).map_err(bad)?, undo })
}

fn each<From, To>(
    what: &str,
    all: &[From],
    most: usize,
    read: impl FnMut(&From) -> Served<To>,
) -> Served<Vec<To>> {
    check_count(what, all.len(), most)?;
    all.iter().map(read).collect()
}

/// A press names things by their ids, so two of one id would let it reach the wrong one.
fn distinct<'a>(what: &str, mut ids: impl Iterator<Item = &'a String>) -> Served<()> {
    let mut seen = HashSet::new();
    match ids.all(|id| seen.insert(id)) {
        true => Ok(()),
        false => Err(PluginError::invalid(format!("Two of its {what} have the same id."))),
    }
}

struct Reader<'a>(&'a Context);

impl Reader<'_> {
    fn name(&self, name: &str) -> Served<String> {
        text("A card's id, label or action", name, NAME_BYTES, self.0)
    }

    fn words(&self, words: &str) -> Served<String> {
        text("A card's text", words, TEXT_BYTES, self.0)
    }

    fn card(&self, card: &cards::Card) -> Served<Card> {
        distinct("items", card.items.iter().map(|item| &item.id))?;
        Ok(Card {
            id: self.name(&card.id)?,
            title: self.name(&card.title)?,
            note: self.words(&card.note)?,
            order: card.order,
            items: each("items", &card.items, limits::CARD_ITEMS, |item| self.item(item))?,
            controls: self.controls(&card.controls)?,
        })
    }

    fn item(&self, item: &cards::Item) -> Served<Item> {
        item.due.map(instant).transpose()?;
        Ok(Item {
            id: self.name(&item.id)?,
            title: self.words(&item.title)?,
            detail: self.words(&item.detail)?,
            due: item.due,
            controls: self.controls(&item.controls)?,
        })
    }

    fn controls(&self, controls: &[cards::Control]) -> Served<Vec<Control>> {
        let field = |field: &cards::Field| {
            Ok(Field {
                key: self.name(&field.key)?,
                label: self.name(&field.label)?,
                kind: serde_json::from_value(field.kind.as_str().into()).unwrap_or_default(),
                required: field.required,
            })
        };
        each("controls", controls, limits::CONTROLS, |control| {
            Ok(Control {
                label: self.name(&control.label)?,
                action: self.name(&control.action)?,
                style: self.name(&control.style)?,
                icon: control.icon.as_deref().map(|icon| self.name(icon)).transpose()?,
                fields: each("fields", &control.fields, limits::CONTROLS, field)?,
            })
        })
    }
}
