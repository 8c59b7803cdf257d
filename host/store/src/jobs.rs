//! Scheduled wake-ups. A job stays stored until it has run, so a kill cannot lose it.

use jarvis_types::{CLOCK_CHANGED, Job};
use rusqlite::{Connection, Row, params};

use crate::database::rows;
use crate::{Error, Result, Store, storage};

const MAX_JOBS: i64 = 1_000;

/// A job that this process has claimed.
#[derive(Debug, Clone, PartialEq)]
pub struct DueJob {
    pub package: String,
    pub job: Job,
    /// A child or a guest has set or changed it.
    pub is_restricted: bool,
    claim: i64,
}

impl Store {
    /// `is_restricted` says whether a child or a guest is asking.
    pub fn schedule(&self, package: &str, job: &Job, is_restricted: bool) -> Result<()> {
        self.write(|all| insert(all, package, std::slice::from_ref(job), is_restricted))
    }

    /// Swaps a stored value and replaces all the package's jobs, or does neither and says so.
    pub fn swap_with_jobs(
        &self,
        package: &str,
        key: &str,
        expected: Option<&[u8]>,
        value: &[u8],
        (jobs, is_restricted): (&[Job], bool),
    ) -> Result<bool> {
        self.write(|transaction| {
            let is_swapped = storage::swap(transaction, package, key, expected, Some(value))?;
            if is_swapped {
                let ids = serde_json::Value::from_iter(jobs.iter().map(|job| &*job.id));
                let sql = "DELETE FROM jobs
                           WHERE package = ? AND id NOT IN (SELECT value FROM json_each(?))";
                transaction.execute(sql, [package, &ids.to_string()])?;
                insert(transaction, package, jobs, is_restricted)?;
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
            "UPDATE jobs SET claimed_until = ?2 WHERE {due}
             RETURNING id, at, room, payload, package, is_restricted"
        );
        let mut jobs = rows(&connection, &sql, [now, claim], |row| {
            Ok(DueJob {
                package: row.get(4)?,
                job: read_job(row)?,
                is_restricted: row.get(5)?,
                claim,
            })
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

/// A job that has once been restricted stays so.
fn insert(connection: &Connection, package: &str, jobs: &[Job], is_restricted: bool) -> Result<()> {
    let mut insert = connection.prepare_cached(
        "INSERT INTO jobs VALUES (?1, ?2, ?3, ?4, ?5, NULL, ?6)
         ON CONFLICT DO UPDATE SET at = ?3, room = ?4, payload = ?5, claimed_until = NULL,
             is_restricted = is_restricted OR (?6 AND (at, room, payload) IS NOT (?3, ?4, ?5))",
    )?;
    for Job { id, at, room, payload } in jobs {
        let is_restricted = is_restricted && id != CLOCK_CHANGED;
        insert.execute(params![package, id, at, room, payload.to_string(), is_restricted])?;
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
