//! Notices that stay until they are dismissed or expire.

use jarvis_types::Alert;

use crate::bindings::{Answer, alerts};
use crate::convert::into_all;
use crate::instance::HostState;
use crate::permission::{NOTIFY, READ_ALERTS};

impl alerts::Host for HostState {
    fn raise(&mut self, alert: alerts::Alert) -> Answer<()> {
        self.context.require(NOTIFY)?;
        let mut alert = Alert::try_from(alert)?;
        alert.message = self.context.sensitive.hide(&alert.message);
        Ok(self.context.services.alert_raise(alert)?)
    }

    fn dismiss(&mut self, id: String) -> Answer<()> {
        self.context.require(NOTIFY)?;
        Ok(self.context.services.alert_dismiss(&id)?)
    }

    fn active(&mut self) -> Answer<Vec<alerts::Alert>> {
        self.context.require(READ_ALERTS)?;
        Ok(into_all(self.context.services.alerts_active()?))
    }
}
