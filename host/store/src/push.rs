//! The phones that take Web Push, and what each has been sent.

use rusqlite::params;

use crate::database::rows;
use crate::{Result, Store};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Subscription {
    pub client: String,
    pub endpoint: String,
    /// The browser's P-256 key, uncompressed.
    pub public_key: Vec<u8>,
    pub secret: Vec<u8>,
    /// The [`ActiveAlert::mark`](crate::ActiveAlert::mark) of each alert that it has had.
    pub sent: Vec<String>,
}

impl Store {
    pub fn subscriptions(&self) -> Result<Vec<Subscription>> {
        let sql = "SELECT client, endpoint, public_key, secret, sent FROM push_subscriptions";
        rows(&self.read(), sql, [], |row| {
            Ok(Subscription {
                client: row.get(0)?,
                endpoint: row.get(1)?,
                public_key: row.get(2)?,
                secret: row.get(3)?,
                sent: serde_json::from_str(&row.get::<_, String>(4)?)?,
            })
        })
    }

    /// A phone has one, and an endpoint belongs to one phone.
    pub fn subscribe(&self, subscription: &Subscription) -> Result<()> {
        let Subscription { client, endpoint, public_key, secret, sent } = subscription;
        self.write(|transaction| {
            transaction.execute("DELETE FROM push_subscriptions WHERE endpoint = ?", [endpoint])?;
            transaction.execute(
                "INSERT OR REPLACE INTO push_subscriptions VALUES (?, ?, ?, ?, ?)",
                params![client, endpoint, public_key, secret, serde_json::to_string(sent)?],
            )?;
            Ok(())
        })
    }

    pub fn mark_sent(&self, Subscription { endpoint, sent, .. }: &Subscription) -> Result<()> {
        let sql = "UPDATE push_subscriptions SET sent = ? WHERE endpoint = ?";
        self.read().execute(sql, [&serde_json::to_string(sent)?, endpoint])?;
        Ok(())
    }

    pub fn unsubscribe(&self, Subscription { endpoint, .. }: &Subscription) -> Result<()> {
        self.read().execute("DELETE FROM push_subscriptions WHERE endpoint = ?", [endpoint])?;
        Ok(())
    }
}
