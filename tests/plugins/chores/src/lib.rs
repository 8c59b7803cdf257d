//! A card that uses each kind of control, and misbehaves when a setting tells it to.

use jarvis_sdk::cards::{ALERT, Card, Cards, Control, Field, Item, Press};
use jarvis_sdk::prelude::*;
use jarvis_sdk::{Setup, context};

export!(cards: Chores, setup: Chores);

struct Chores;

fn setting(key: &str) -> Result<String> {
    Ok(settings::get(key)?.unwrap_or_default())
}

fn change(change: impl Fn(&mut Vec<String>)) -> Result<()> {
    storage::update("chores", |all: &mut Vec<String>| {
        change(all);
        Ok(())
    })
}

impl Cards for Chores {
    fn show() -> Result<Vec<Card>> {
        let mut chores: Vec<String> = storage::get("chores")?.unwrap_or_default();
        match &*setting("CHORES_FAULT")? {
            "slow" => clock::sleep(Duration::from_secs(3)),
            "twins" => chores.extend(["twin", "twin"].map(String::from)),
            _ => {}
        }
        let item = |chore: String| {
            let item = Item::new(&chore, &chore).control(Control::new("Nag me", "nag"));
            item.control(Control::check("Done", "done"))
        };
        let has_pin = settings::get("CHORES_PIN")?.is_some();
        let card = Card::new("chores", setting("CHORES_HEADING")?)
            .note(if has_pin { "All done. Claim your reward." } else { "All <b>done</b>." })
            .items(chores.into_iter().map(item))
            .control(Control::inline("Add", "add", Field::text("chore", "New chore")))
            .control(Control::primary("Let the cleaner in", "unlock"));
        Ok(vec![card])
    }

    fn press(press: &Press) -> Result<Response> {
        let chore = press.item();
        match (&*press.card, &*press.action) {
            (_, "add") => {
                let chore: String = press.value("chore")?;
                change(|all| all.push(format!("{} {}", all.len() + 1, chore)))?;
                Ok(Response::done("Added."))
            }
            (ALERT, _) | (_, "done") => {
                change(|all| all.retain(|other| other != chore))?;
                Ok(Response::done(format!("{chore} is done.")).undoable(json!(chore)))
            }
            (_, "nag") => {
                let alert = Alert::new(chore, format!("Still to do: {chore}"));
                let alert = alert.for_person(context::current().person);
                alerts::raise(&alert.with_button("Did it", "done"))?;
                Ok(Response::done("I will."))
            }
            _ => {
                devices::control(&["lock.front_door".to_owned()], &Action::new("unlock"))?;
                Ok(Response::done("The door is unlocked."))
            }
        }
    }

    fn undo(chore: Value) -> Result<Response> {
        change(|all| all.extend(chore.as_str().map(str::to_owned)))?;
        Ok(Response::done("It is back."))
    }
}

impl Setup for Chores {
    fn check() -> Result<String> {
        match &*setting("CHORES_HEADING")? {
            "nothing" => Err(Error::invalid("CHORES_HEADING has to be something.")),
            heading => Ok(format!("The card is called {heading}.")),
        }
    }
}
