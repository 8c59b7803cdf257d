//! Opening the database and bringing its schema up to date.

use std::fs::File;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rusqlite::{Connection, Transaction, TransactionBehavior};

use crate::{Error, Result, create_private_dir};

pub const DATABASE_FILE: &str = "jarvis.db";

/// Append only: a released migration never changes.
const MIGRATIONS: &[&str] = &[include_str!("../migrations/001.sql")];

/// Every table with rows that belong to a package.
const PACKAGE_TABLES: &[&str] = &[
    "plugin_storage",
    "jobs",
    "alerts",
    "device_scans",
    "settings",
    "plugin_health",
    "denials",
    "agent_runs",
    "agent_context",
];

pub struct Store {
    home: PathBuf,
    connection: Mutex<Connection>,
}

impl Store {
    /// Opens the database in a home folder, making both if need be.
    pub fn open(home: &Path) -> Result<Self> {
        create_private_dir(home)?;
        let path = home.join(DATABASE_FILE);
        // SQLite gives up at once, without its busy timeout, when two processes both try to turn
        // on write-ahead logging. So they take turns.
        let turn = File::open(home).and_then(|folder| folder.lock().map(|()| folder));
        let _turn = turn.map_err(Error::file(home))?;
        if !path.exists() {
            let created = File::options().append(true).create(true).mode(0o600).open(&path);
            created.map_err(Error::file(&path))?;
        }
        let mut connection = Connection::open(&path)?;
        connection.busy_timeout(Duration::from_secs(10))?;
        connection.execute_batch(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON;",
        )?;
        migrate(&mut connection, MIGRATIONS)?;
        Ok(Self { home: home.to_owned(), connection: Mutex::new(connection) })
    }

    pub fn home(&self) -> &Path {
        &self.home
    }

    /// Reads every page, and returns the schema's version.
    pub fn check(&self) -> Result<u32> {
        let connection = self.read();
        let verdict: String =
            connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
        if verdict == "ok" { schema_version(&connection) } else { Err(Error::Damaged(verdict)) }
    }

    /// Deletes all that a package has stored, its secrets included.
    pub fn purge(&self, package: &str) -> Result<()> {
        self.write(|transaction| {
            for table in PACKAGE_TABLES {
                transaction
                    .execute(&format!("DELETE FROM {table} WHERE package = ?"), [package])?;
            }
            crate::devices::bump_revision(transaction)
        })?;
        self.erase_old_pages()
    }

    /// Deleted rows linger in the write-ahead log until it is emptied.
    pub(crate) fn erase_old_pages(&self) -> Result<()> {
        Ok(self.read().execute_batch("PRAGMA wal_checkpoint(TRUNCATE)")?)
    }

    pub(crate) fn read(&self) -> MutexGuard<'_, Connection> {
        // A panic rolls its transaction back, so the connection is still sound.
        self.connection.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn write<T>(&self, change: impl FnOnce(&Transaction) -> Result<T>) -> Result<T> {
        let mut connection = self.read();
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let value = change(&transaction)?;
        transaction.commit()?;
        Ok(value)
    }
}

/// All the rows of a query.
pub(crate) fn rows<T>(
    connection: &Connection,
    sql: &str,
    parameters: impl rusqlite::Params,
    read: impl Fn(&rusqlite::Row) -> Result<T>,
) -> Result<Vec<T>> {
    connection.prepare_cached(sql)?.query_and_then(parameters, read)?.collect()
}

/// The first row of a query.
pub(crate) fn row<T>(
    connection: &Connection,
    sql: &str,
    parameters: impl rusqlite::Params,
    read: impl Fn(&rusqlite::Row) -> Result<T>,
) -> Result<Option<T>> {
    connection.prepare_cached(sql)?.query_and_then(parameters, read)?.next().transpose()
}

fn schema_version(connection: &Connection) -> Result<u32> {
    Ok(connection.query_row("PRAGMA user_version", [], |row| row.get(0))?)
}

fn migrate(connection: &mut Connection, migrations: &[&str]) -> Result<()> {
    let (found, known) = (schema_version(connection)?, migrations.len() as u32);
    let Some(missing) = migrations.get(found as usize..) else {
        return Err(Error::TooNew { found, known });
    };
    if missing.is_empty() {
        return Ok(());
    }
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    for migration in missing {
        transaction.execute_batch(migration)?;
    }
    transaction.pragma_update(None, "user_version", known)?;
    Ok(transaction.commit()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIRST: &str = "CREATE TABLE notes (text); INSERT INTO notes VALUES ('kept');";

    #[test]
    fn a_later_migration_keeps_the_rows() {
        let mut connection = Connection::open_in_memory().unwrap();
        migrate(&mut connection, &[FIRST]).unwrap();
        migrate(&mut connection, &[FIRST, "ALTER TABLE notes ADD done DEFAULT 0"]).unwrap();
        let notes = rows(&connection, "SELECT text, done FROM notes", [], |row| {
            Ok((row.get::<_, String>(0)?, row.get::<_, bool>(1)?))
        });
        assert_eq!(notes.unwrap(), [("kept".to_owned(), false)]);
    }

    #[test]
    fn a_failed_migration_changes_nothing() {
        let mut connection = Connection::open_in_memory().unwrap();
        migrate(&mut connection, &[FIRST]).unwrap();
        assert!(migrate(&mut connection, &[FIRST, "DROP TABLE notes", "nonsense"]).is_err());
        assert_eq!(schema_version(&connection).unwrap(), 1);
        assert!(connection.prepare("SELECT text FROM notes").is_ok());
    }

    #[test]
    fn a_newer_database_is_refused() {
        let mut connection = Connection::open_in_memory().unwrap();
        migrate(&mut connection, &[FIRST, ""]).unwrap();
        let error = migrate(&mut connection, &[FIRST]).unwrap_err();
        assert!(matches!(error, Error::TooNew { found: 2, known: 1 }));
    }

    #[test]
    fn purging_covers_every_table_with_a_package() {
        let home = tempfile::tempdir().unwrap();
        let store = Store::open(home.path()).unwrap();
        let sql = "SELECT t.name FROM sqlite_schema t, pragma_table_info(t.name) c
                   WHERE t.type = 'table' AND c.name = 'package' ORDER BY t.rowid";
        let tables = rows(&store.read(), sql, [], |row| Ok(row.get::<_, String>(0)?)).unwrap();
        assert_eq!(tables, PACKAGE_TABLES);
    }
}
