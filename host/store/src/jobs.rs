//! Scheduled wake-ups. A job stays stored until it has run, so a kill cannot lose it.

use jarvis_types::Job;
use rusqlite::{Connection, Row, params};

use crate::database::rows;
use crate::{Error, Result, Store, storage};

const MAX_JOBS: i64 = 1_000;

/// A job that this process has claimed.
#[derive(Debug, Clone, PartialEq)]
pub struct DueJob {
    pub package: String,
    pub job: Job,
    claim: i64,
}

impl Store {
    pub fn schedule(&self, package: &str, job: &Job) -> Result<()> {
        self.write(|transaction| insert(transaction, package, std::slice::from_ref(job)))
    }

    /// Swaps a stored value and replaces all the package's jobs, or does neither and says so.
    pub fn swap_with_jobs(
        &self,
        package: &str,
        key: &str,
        expected: Option<&[u8]>,
        value: &[u8],
        jobs: &[Job],
    ) -> Result<bool> {
        self.write(|transaction| {
            let is_swapped = storage::swap(transaction, package, key, expected, Some(value))?;
            if is_swapped {
                transaction.execute("DELETE FROM jobs WHERE package = ?", [package])?;
                insert(transaction, package, jobs)?;
            }
            Ok(is_swapped)
        })
    }

    pub fn cancel_job(&self, package: &str, id: &str) -> Result<bool> {
        Ok(self.read().execute("DELETE FROM jobs WHERE package = ? AND id = ?", [package, id])? > 0)
    }

    pub fn jobs(&self, package: &str) -> Result<Vec<Job>> {
        let sql = "SELECT id, at, room, payload FROM jobs WHERE package = ? ORDER BY at";
        rows(&self.read(), sql, [package], read_job)
    }

    /// Every package's jobs still to come whose payload has this member, soonest first.
    pub fn jobs_with(&self, member: &str, now: i64) -> Result<Vec<(String, Job)>> {
        let sql = "SELECT id, at, room, payload, package FROM jobs
                   WHERE at > ? AND payload -> ? IS NOT NULL ORDER BY at";
        rows(&self.read(), sql, params![now, member], |row| Ok((row.get(4)?, read_job(row)?)))
    }

    /// Takes the jobs that are due. No other process gets them for `lease_ms`.
    pub fn claim_due_jobs(&self, now: i64, lease_ms: i64) -> Result<Vec<DueJob>> {
        // A claim more than two leases ahead was made before the clock was set back.
        let due =
            "at <= ?1 AND (claimed_until IS NULL OR claimed_until NOT BETWEEN ?1 AND 2 * ?2 - ?1)";
        let claim = now + lease_ms;
        let connection = self.read();
        let any = format!("SELECT 1 FROM jobs WHERE {due}");
        if !connection.prepare_cached(&any)?.exists([now, claim])? {
            return Ok(Vec::new());
        }
        let sql = format!(
            "UPDATE jobs SET claimed_until = ?2 WHERE {due} RETURNING id, at, room, payload, package"
        );
        let mut jobs = rows(&connection, &sql, [now, claim], |row| {
            Ok(DueJob { package: row.get(4)?, job: read_job(row)?, claim })
        })?;
        jobs.sort_by_key(|due| due.job.at);
        Ok(jobs)
    }

    /// Deletes a job that has run, unless its plugin has scheduled it anew.
    pub fn finish_job(&self, due: &DueJob) -> Result<()> {
        self.read().execute(
            "DELETE FROM jobs WHERE package = ? AND id = ? AND claimed_until = ?",
            params![due.package, due.job.id, due.claim],
        )?;
        Ok(())
    }
}

fn insert(connection: &Connection, package: &str, jobs: &[Job]) -> Result<()> {
    let mut insert =
        connection.prepare_cached("INSERT OR REPLACE INTO jobs VALUES (?, ?, ?, ?, ?, NULL)")?;
    for job in jobs {
        insert.execute(params![package, job.id, job.at, job.room, job.payload.to_string()])?;
    }
    let count = "SELECT count(*) FROM jobs WHERE package = ?";
    if connection.query_row(count, [package], |row| row.get::<_, i64>(0))? > MAX_JOBS {
        return Err(Error::Limit(format!(
            "{package} already has {MAX_JOBS} things scheduled. Cancel some first."
        )));
    }
    Ok(())
}

fn read_job(row: &Row) -> Result<Job> {
    let payload = serde_json::from_str(&row.get::<_, String>(3)?)?;
    Ok(Job { id: row.get(0)?, at: row.get(1)?, room: row.get(2)?, payload })
}
