//! Wake-ups that survive a restart.

use jarvis_types::Job;
use jarvis_types::permissions::SCHEDULE;

use crate::Served;
use crate::bindings::{Answer, schedule, types};
use crate::convert::into_all;
use crate::instance::HostState;

capability!(schedule "schedule" |_| Some(SCHEDULE));

pub trait Schedule: Send + Sync {
    fn set(&self, job: Job) -> Served<()>;
    fn cancel(&self, id: &str) -> Served<bool>;
    fn pending(&self) -> Served<Vec<Job>>;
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
