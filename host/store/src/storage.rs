//! Each package's keys and values.

use rusqlite::{Connection, params};

use crate::database::{row, rows};
use crate::{Error, Result, Store, now_ms};

const MAX_BYTES: i64 = 16 << 20;
const MAX_KEYS: i64 = 10_000;

impl Store {
    pub fn storage_get(&self, package: &str, key: &str) -> Result<Option<Vec<u8>>> {
        get(&self.read(), package, key)
    }

    /// Sets the key, or with no value deletes it.
    pub fn storage_set(
        &self,
        package: &str,
        key: &str,
        value: Option<&[u8]>,
        expires: Option<i64>,
    ) -> Result<()> {
        self.write(|transaction| set(transaction, package, key, value, expires))
    }

    /// Writes only if the key holds `expected`, and says whether it did.
    pub fn storage_swap(
        &self,
        package: &str,
        key: &str,
        expected: Option<&[u8]>,
        value: Option<&[u8]>,
    ) -> Result<bool> {
        self.write(|transaction| swap(transaction, package, key, expected, value))
    }

    pub fn storage_keys(&self, package: &str, prefix: &str) -> Result<Vec<String>> {
        let sql = "SELECT key FROM plugin_storage
                   WHERE package = ?1 AND substr(key, 1, length(?2)) = ?2
                     AND (expires IS NULL OR expires > ?3)
                   ORDER BY key";
        rows(&self.read(), sql, params![package, prefix, now_ms()], |row| Ok(row.get(0)?))
    }
}

pub(crate) fn swap(
    connection: &Connection,
    package: &str,
    key: &str,
    expected: Option<&[u8]>,
    value: Option<&[u8]>,
) -> Result<bool> {
    let unchanged = get(connection, package, key)?.as_deref() == expected;
    if unchanged {
        set(connection, package, key, value, None)?;
    }
    Ok(unchanged)
}

fn get(connection: &Connection, package: &str, key: &str) -> Result<Option<Vec<u8>>> {
    let sql = "SELECT value FROM plugin_storage
               WHERE package = ? AND key = ? AND (expires IS NULL OR expires > ?)";
    row(connection, sql, params![package, key, now_ms()], |row| Ok(row.get(0)?))
}

fn set(
    connection: &Connection,
    package: &str,
    key: &str,
    value: Option<&[u8]>,
    expires: Option<i64>,
) -> Result<()> {
    connection.execute(
        "DELETE FROM plugin_storage WHERE package = ? AND (key = ? OR expires <= ?)",
        params![package, key, now_ms()],
    )?;
    let Some(value) = value else { return Ok(()) };
    let (keys, bytes): (i64, i64) = connection.query_row(
        "SELECT count(*), coalesce(sum(octet_length(key) + length(value)), 0)
         FROM plugin_storage WHERE package = ?",
        [package],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )?;
    if keys >= MAX_KEYS || bytes + (key.len() + value.len()) as i64 > MAX_BYTES {
        return Err(Error::Limit(format!(
            "{package} has used up its storage ({} MB in {MAX_KEYS} keys). It must delete some.",
            MAX_BYTES >> 20
        )));
    }
    connection.execute(
        "INSERT INTO plugin_storage VALUES (?, ?, ?, ?)",
        params![package, key, value, expires],
    )?;
    Ok(())
}
