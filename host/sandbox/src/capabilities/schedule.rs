//! Wake-ups that survive a restart.

use crate::bindings::{Answer, schedule, types};
use crate::convert::into_all;
use crate::instance::HostState;
use crate::permission::SCHEDULE;

impl schedule::Host for HostState {
    fn set(&mut self, job: types::Job) -> Answer<()> {
        self.context.require(SCHEDULE)?;
        Ok(self.context.services.schedule_set(job.try_into()?)?)
    }

    fn cancel(&mut self, id: String) -> Answer<bool> {
        self.context.require(SCHEDULE)?;
        Ok(self.context.services.schedule_cancel(&id)?)
    }

    fn pending(&mut self) -> Answer<Vec<types::Job>> {
        self.context.require(SCHEDULE)?;
        Ok(into_all(self.context.services.schedule_pending()?))
    }
}
