//! The host's calls for a plugin's cards.

use super::bindings::cards::exports::jarvis::plugin::cards as wit;
use super::bindings::imports::jarvis::plugin::types::Error as Failure;
use super::convert::{each, error_out, json_in, object_in};
use super::exports::{Export, report_panics};
use crate::cards::{Card, Cards, Control, Field, Item, Press};
use crate::{Error, Response, ResponseKind, Result};

impl<T: Cards> wit::Guest for Export<T> {
    fn show() -> Result<Vec<wit::Card>, Failure> {
        report_panics();
        Ok(each(T::show().map_err(error_out)?, card))
    }

    fn press(
        card: String,
        item: Option<String>,
        action: String,
        values: String,
    ) -> Result<wit::Receipt, Failure> {
        report_panics();
        receipt(T::press(&Press { card, item, action, values: object_in(&values) }))
    }

    fn undo(note: String) -> Result<wit::Receipt, Failure> {
        report_panics();
        receipt(T::undo(json_in(&note)))
    }
}

fn receipt(response: Result<Response>) -> Result<wit::Receipt, Failure> {
    let Response { kind, message, undo, .. } = response.map_err(error_out)?;
    if matches!(kind, ResponseKind::Error | ResponseKind::Question | ResponseKind::Confirm) {
        return Err(error_out(Error::invalid(message)));
    }
    Ok(wit::Receipt { message, undo: undo.map(|note| note.to_string()), extra: String::new() })
}

fn card(Card { id, title, note, order, items, controls }: Card) -> wit::Card {
    let (items, controls) = (each(items, item), each(controls, control));
    wit::Card { id, title, note, order, items, controls, extra: String::new() }
}

fn item(Item { id, title, detail, due, controls }: Item) -> wit::Item {
    let (due, controls) = (due.map(|at| at.0), each(controls, control));
    wit::Item { id, title, detail, due, controls, extra: String::new() }
}

fn control(Control { label, action, style, icon, fields }: Control) -> wit::Control {
    let field = |Field { key, label, kind, required }| wit::Field {
        key,
        label,
        kind: kind.to_owned(),
        required,
        extra: String::new(),
    };
    let (style, fields) = (style.to_owned(), each(fields, field));
    wit::Control { label, action, style, icon, fields, extra: String::new() }
}
