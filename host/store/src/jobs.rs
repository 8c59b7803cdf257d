//! Scheduled wake-ups. A job stays stored until it has run, so a kill cannot lose it.

use jarvis_types::Job;
use rusqlite::{Row, params};

use crate::database::rows;
use crate::{Error, Result, Store};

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
        self.write(|transaction| {
            let others: i64 = transaction.query_row(
                "SELECT count(*) FROM jobs WHERE package = ? AND id != ?",
                [package, &job.id],
                |row| row.get(0),
            )?;
            if others >= MAX_JOBS {
                return Err(Error::Limit(format!(
                    "{package} already has {MAX_JOBS} things scheduled. Cancel some first."
                )));
            }
            transaction.execute(
                "INSERT OR REPLACE INTO jobs VALUES (?, ?, ?, ?, ?, NULL)",
                params![package, job.id, job.at, job.room, job.payload.to_string()],
            )?;
            Ok(())
        })
    }

    pub fn cancel_job(&self, package: &str, id: &str) -> Result<bool> {
        Ok(self.read().execute("DELETE FROM jobs WHERE package = ? AND id = ?", [package, id])? > 0)
    }

    pub fn jobs(&self, package: &str) -> Result<Vec<Job>> {
        let sql = "SELECT id, at, room, payload FROM jobs WHERE package = ? ORDER BY at";
        rows(&self.read(), sql, [package], read_job)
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

fn read_job(row: &Row) -> Result<Job> {
    let payload = serde_json::from_str(&row.get::<_, String>(3)?)?;
    Ok(Job { id: row.get(0)?, at: row.get(1)?, room: row.get(2)?, payload })
}
