//! The household's people, whom phones and personal settings belong to.

use jarvis_types::Role;
use rusqlite::Connection;
use serde::Serialize;

use crate::database::{named, rows};
use crate::{Error, Result, Store, clients};

const MAX_PEOPLE: usize = 100;
const HOLDER: &str = "person:";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, schemars::JsonSchema)]
pub struct Person {
    pub name: String,
    pub role: Role,
}

/// What stands in a setting's `room` for a person's own value.
pub fn holder_for(person: &str) -> String {
    format!("{HOLDER}{person}")
}

pub fn person_of(holder: &str) -> Option<&str> {
    holder.strip_prefix(HOLDER)
}

impl Store {
    /// In the order in which they joined.
    pub fn people(&self) -> Result<Vec<Person>> {
        people(&self.read())
    }

    /// In any letter case.
    pub fn person(&self, name: &str) -> Result<Option<Person>> {
        find(&self.read(), name)
    }

    /// Gives the person of this name, who is added with this role if there is none.
    pub fn ensure_person(&self, name: &str, role: Role) -> Result<Person> {
        self.write(|transaction| {
            if let Some(person) = find(transaction, name)? {
                return Ok(person);
            }
            if people(transaction)?.len() >= MAX_PEOPLE {
                let limit = format!("A home may have {MAX_PEOPLE} people. Remove someone first.");
                return Err(Error::Limit(limit));
            }
            transaction.execute("INSERT INTO people VALUES (?, ?)", [name, role.as_str()])?;
            Ok(Person { name: name.to_owned(), role })
        })
    }

    /// Their phones and open invitations change with them.
    pub fn set_role(&self, name: &str, role: Role) -> Result<()> {
        self.write(|transaction| {
            let values = [role.as_str(), name];
            transaction.execute("UPDATE people SET role = ? WHERE name = ?", values)?;
            transaction.execute("UPDATE clients SET role = ? WHERE person = ?", values)?;
            Ok(())
        })
    }

    pub fn give_client(&self, id: &str, person: &str) -> Result<()> {
        let sql = "UPDATE clients SET person = people.name, role = people.role
                   FROM people WHERE id = ? AND people.name = ?";
        self.read().execute(sql, [id, person])?;
        Ok(())
    }

    /// Their phones, invitations, settings and alerts go with them.
    pub fn remove_person(&self, name: &str) -> Result<()> {
        self.write(|transaction| {
            let sql = "SELECT id FROM clients WHERE person = ?";
            for id in rows(transaction, sql, [name], |row| Ok(row.get::<_, String>(0)?))? {
                clients::remove(transaction, &id)?;
            }
            transaction.execute("DELETE FROM settings WHERE room = ?", [holder_for(name)])?;
            transaction.execute("DELETE FROM alerts WHERE person = ?", [name])?;
            transaction.execute("DELETE FROM people WHERE name = ?", [name])?;
            Ok(())
        })?;
        self.erase_old_pages();
        Ok(())
    }
}

fn people(connection: &Connection) -> Result<Vec<Person>> {
    rows(connection, "SELECT name, role FROM people ORDER BY rowid", [], |row| {
        Ok(Person { name: row.get(0)?, role: named(row, 1)? })
    })
}

/// SQLite's own matching folds only ASCII letters.
fn find(connection: &Connection, name: &str) -> Result<Option<Person>> {
    let wanted = name.trim().to_lowercase();
    Ok(people(connection)?.into_iter().find(|person| person.name.to_lowercase() == wanted))
}
