//! Wake-ups that survive a restart.

use jarvis_types::Job;
use jarvis_types::permissions::SCHEDULE;

use crate::Served;
use crate::bindings::{Answer, batch, schedule, types};
use crate::convert::{into_all, try_all};
use crate::instance::HostState;

capability!(schedule "schedule" |_| Some(SCHEDULE), batch "batch" |_| Some(SCHEDULE));

pub trait Schedule: Send + Sync {
    fn set(&self, job: Job) -> Served<()>;
    fn cancel(&self, id: &str) -> Served<bool>;
    fn pending(&self) -> Served<Vec<Job>>;
    /// Swaps a stored value and replaces all the jobs, as one step.
    fn commit(
        &self,
        key: &str,
        expected: Option<&[u8]>,
        value: &[u8],
        jobs: &[Job],
    ) -> Served<bool>;
}

impl schedule::Host for HostState {
    fn set(&mut self, job: types::Job) -> Answer<()> {
        Ok(self.context.granted::<dyn Schedule>(SCHEDULE)?.set(job.try_into()?)?)
    }

    fn cancel(&mut self, id: String) -> Answer<bool> {
        Ok(self.context.granted::<dyn Schedule>(SCHEDULE)?.cancel(&id)?)
    }

    fn pending(&mut self) -> Answer<Vec<types::Job>> {
        Ok(into_all(self.context.granted::<dyn Schedule>(SCHEDULE)?.pending()?))
    }
}

impl batch::Host for HostState {
    fn commit(
        &mut self,
        key: String,
        expected: Option<Vec<u8>>,
        value: Vec<u8>,
        jobs: Vec<types::Job>,
    ) -> Answer<bool> {
        self.storage(&key, Some(&value))?;
        let schedule = self.context.granted::<dyn Schedule>(SCHEDULE)?;
        Ok(schedule.commit(&key, expected.as_deref(), &value, &try_all(jobs)?)?)
    }
}
