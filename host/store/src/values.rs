//! The lists of values that packages give for their parameters.

use jarvis_types::KnownValue;
use rusqlite::{Connection, params};

use crate::database::{row, rows};
use crate::{Error, Result, Store};

/// Each is for all of a package's lists together.
const MAX_VALUES: i64 = 50_000;
const MAX_LISTS: i64 = 32;
const MAX_BYTES: i64 = 8 << 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ValueList {
    pub package: String,
    pub name: String,
    /// Another after every change. None is given twice.
    pub revision: i64,
}

impl Store {
    /// By package and name. It reads only an index, so every turn can ask.
    pub fn value_lists(&self) -> Result<Vec<ValueList>> {
        let sql = "SELECT package, name, revision FROM value_lists ORDER BY package, name";
        rows(&self.read(), sql, [], |row| {
            Ok(ValueList { package: row.get(0)?, name: row.get(1)?, revision: row.get(2)? })
        })
    }

    /// In the order in which they were given. Empty if there is no such list.
    pub fn values(&self, package: &str, name: &str) -> Result<Vec<KnownValue>> {
        let entries = entries(&self.read(), package, name)?;
        Ok(entries.map(|json| serde_json::from_str(&json)).transpose()?.unwrap_or_default())
    }

    /// With no values, removes the list.
    pub fn replace_values(&self, package: &str, name: &str, values: &[KnownValue]) -> Result<()> {
        let texts = values.iter().flat_map(|it| it.names.iter().chain([&it.value]));
        let (count, bytes) = (values.len() as i64, texts.map(|text| text.len() as i64).sum());
        let json = (count > 0).then(|| serde_json::to_string(values)).transpose()?;
        self.write(|transaction| {
            if entries(transaction, package, name)? == json {
                return Ok(());
            }
            let sql = "DELETE FROM value_lists WHERE package = ? AND name = ?";
            transaction.execute(sql, [package, name])?;
            let Some(json) = json else { return Ok(()) };
            check_room(transaction, package, count, bytes)?;
            let sql = "INSERT INTO value_lists VALUES (NULL, ?, ?, ?, ?, ?)";
            transaction.execute(sql, params![package, name, count, bytes, json])?;
            Ok(())
        })
    }
}

fn entries(connection: &Connection, package: &str, name: &str) -> Result<Option<String>> {
    let sql = "SELECT entries FROM value_lists WHERE package = ? AND name = ?";
    row(connection, sql, [package, name], |row| Ok(row.get(0)?))
}

/// Whether one more list fits beside the package's others.
fn check_room(connection: &Connection, package: &str, count: i64, bytes: i64) -> Result<()> {
    let sql = "SELECT count(*), coalesce(sum(count), 0), coalesce(sum(bytes), 0)
               FROM value_lists WHERE package = ?";
    let (lists, other_count, other_bytes): (i64, i64, i64) =
        connection.query_row(sql, [package], |row| row.try_into())?;
    let totals = [
        ("values", count, other_count, MAX_VALUES),
        ("bytes of values and names", bytes, other_bytes, MAX_BYTES),
    ];
    let excess = match totals.into_iter().find(|(_, sent, others, most)| sent + others > *most) {
        Some((what, sent, 0, most)) => format!("{most} {what} in a package, not {sent}"),
        Some((what, sent, others, most)) => format!(
            "{most} {what} in a package, not {}: this list has {sent}, and its others {others}",
            sent + others
        ),
        None if lists < MAX_LISTS => return Ok(()),
        None => format!("{MAX_LISTS} lists of values in a package, not {}", lists + 1),
    };
    Err(Error::Limit(format!("There may be {excess}.")))
}
