//! The phones and API keys that may use the server, and what settings sync must remember.

use jarvis_types::Role;
use rusqlite::{Connection, Row, params};
use serde::Serialize;

use crate::database::{named, row, rows};
use crate::{Result, SettingId, Store, now_ms};

/// The name under which the host keeps its own secrets. No package may take it.
pub const HOST: &str = "jarvis";
const COLUMNS: &str = "id, name, role, phone, room, created, seen, person";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, schemars::JsonSchema)]
pub struct Client {
    pub id: String,
    pub name: String,
    pub role: Role,
    pub kind: ClientKind,
    /// Where its turns take place, unless they say otherwise.
    pub room: Option<String>,
    /// Unix milliseconds.
    pub created: i64,
    pub seen: Option<i64>,
    /// Whose it is. It has their role.
    pub person: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ClientKind {
    Phone,
    Key,
}

/// The host's setting that holds a phone's sync key.
pub fn sync_key_name(client: &str) -> String {
    format!("sync key {client}")
}

impl Store {
    /// With `invited_until` it is only an invitation, which opens nothing until it is accepted.
    pub fn add_client(
        &self,
        client: &Client,
        hash: &[u8],
        invited_until: Option<i64>,
    ) -> Result<()> {
        let Client { id, name, role, kind, room, created, seen, person } = client;
        let (role, phone) = (role.as_str(), *kind == ClientKind::Phone);
        self.write(|transaction| {
            let sql = "SELECT id FROM clients WHERE invited_until <= ?";
            for lapsed in rows(transaction, sql, [now_ms()], |row| Ok(row.get::<_, String>(0)?))? {
                remove(transaction, &lapsed)?;
            }
            transaction.execute(
                &format!(
                    "INSERT INTO clients ({COLUMNS}, hash, invited_until)
                     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
                ),
                params![id, name, role, phone, room, created, seen, person, hash, invited_until],
            )?;
            Ok(())
        })
    }

    /// The phone that an invitation would become, while it is open.
    pub fn invitation(&self, hash: &[u8]) -> Result<Option<Client>> {
        let sql = format!("SELECT {COLUMNS} FROM clients WHERE hash = ? AND invited_until > ?");
        row(&self.read(), &sql, params![hash, now_ms()], client)
    }

    /// Turns an invitation into a client. It works once.
    pub fn accept_invitation(&self, hash: &[u8], new_hash: &[u8], name: &str) -> Result<bool> {
        let sql = "UPDATE clients SET hash = ?2, name = ?3, created = ?4, invited_until = NULL
                   WHERE hash = ?1 AND invited_until > ?4";
        Ok(self.read().execute(sql, params![hash, new_hash, name, now_ms()])? > 0)
    }

    pub fn client_by_hash(&self, hash: &[u8]) -> Result<Option<Client>> {
        let sql = format!("SELECT {COLUMNS} FROM clients WHERE hash = ? AND invited_until IS NULL");
        row(&self.read(), &sql, [hash], client)
    }

    /// Oldest first.
    pub fn clients(&self) -> Result<Vec<Client>> {
        let sql =
            format!("SELECT {COLUMNS} FROM clients WHERE invited_until IS NULL ORDER BY created");
        rows(&self.read(), &sql, [], client)
    }

    pub fn client(&self, id: &str) -> Result<Option<Client>> {
        row(&self.read(), &format!("SELECT {COLUMNS} FROM clients WHERE id = ?"), [id], client)
    }

    pub fn rename_client(&self, id: &str, name: &str) -> Result<()> {
        self.read().execute("UPDATE clients SET name = ? WHERE id = ?", [name, id])?;
        Ok(())
    }

    pub fn mark_client_seen(&self, id: &str) -> Result<()> {
        self.read().execute("UPDATE clients SET seen = ? WHERE id = ?", params![now_ms(), id])?;
        Ok(())
    }

    /// Says whether there was one.
    pub fn remove_client(&self, id: &str) -> Result<bool> {
        self.write(|transaction| remove(transaction, id))
    }

    /// Grows whenever any process sets or removes a setting.
    pub fn settings_revision(&self) -> Result<i64> {
        let sql = "SELECT coalesce(max(revision), 0) FROM setting_revisions";
        Ok(row(&self.read(), sql, [], |row| Ok(row.get(0)?))?.unwrap_or_default())
    }

    /// The revision at which one value last changed.
    pub fn setting_revision(&self, id: SettingId) -> Result<i64> {
        let field = format!("{}/{}/{}", id.package, id.key, id.room.unwrap_or_default());
        let sql = "SELECT revision FROM setting_revisions WHERE field = ?";
        Ok(row(&self.read(), sql, [field], |row| Ok(row.get(0)?))?.unwrap_or_default())
    }

    /// What a phone was told about a change, if it has sent that change before.
    pub fn sync_outcome(&self, client: &str, change: &str) -> Result<Option<String>> {
        let sql = "SELECT outcome FROM sync_changes WHERE client = ? AND id = ?";
        row(&self.read(), sql, [client, change], |row| Ok(row.get(0)?))
    }

    pub fn save_sync_outcome(&self, client: &str, change: &str, outcome: &str) -> Result<()> {
        self.read()
            .execute("INSERT INTO sync_changes VALUES (?, ?, ?)", [client, change, outcome])?;
        Ok(())
    }
}

pub(crate) fn remove(connection: &Connection, id: &str) -> Result<bool> {
    let sql = "DELETE FROM settings WHERE package = ? AND key = ?";
    connection.execute(sql, [HOST, &sync_key_name(id)])?;
    connection.execute("DELETE FROM sync_changes WHERE client = ?", [id])?;
    connection.execute("DELETE FROM push_subscriptions WHERE client = ?", [id])?;
    Ok(connection.execute("DELETE FROM clients WHERE id = ?", [id])? > 0)
}

fn client(row: &Row) -> Result<Client> {
    Ok(Client {
        id: row.get(0)?,
        name: row.get(1)?,
        role: named(row, 2)?,
        kind: if row.get(3)? { ClientKind::Phone } else { ClientKind::Key },
        room: row.get(4)?,
        created: row.get(5)?,
        seen: row.get(6)?,
        person: row.get(7)?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_invitation_lapses_and_is_no_credential() {
        let home = tempfile::tempdir().unwrap();
        let store = Store::open(home.path()).unwrap();
        let phone = |id: &str| Client {
            id: id.to_owned(),
            name: String::new(),
            role: Role::Owner,
            kind: ClientKind::Phone,
            room: None,
            created: 0,
            seen: None,
            person: None,
        };
        store.add_client(&phone("fresh"), b"fresh", Some(now_ms() + 600_000)).unwrap();
        store.add_client(&phone("old"), b"old", Some(now_ms() - 1)).unwrap();
        assert!(!store.accept_invitation(b"old", b"token", "Late").unwrap());
        assert_eq!(store.client_by_hash(b"fresh").unwrap(), None);
        assert!(store.accept_invitation(b"fresh", b"token", "Prompt").unwrap());
        assert_eq!(store.client_by_hash(b"token").unwrap().unwrap().name, "Prompt");
    }
}
