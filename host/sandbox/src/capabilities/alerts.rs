//! Notices that stay until they are dismissed or expire.

use jarvis_types::Alert;
use jarvis_types::permissions::{NOTIFY, READ_ALERTS};

use crate::Served;
use crate::bindings::{Answer, alerts};
use crate::convert::into_all;
use crate::instance::HostState;

capability!(alerts "alerts" |function| Some(if function == "active" { READ_ALERTS } else { NOTIFY }));

pub trait Alerts: Send + Sync {
    fn raise(&self, alert: Alert) -> Served<()>;
    fn dismiss(&self, id: &str) -> Served<()>;
    fn active(&self) -> Served<Vec<Alert>>;
}

impl alerts::Host for HostState {
    fn raise(&mut self, alert: alerts::Alert) -> Answer<()> {
        let alerts = self.context.granted::<dyn Alerts>(NOTIFY)?;
        let mut alert = Alert::try_from(alert)?;
        alert.message = self.context.sensitive.hide(&alert.message);
        for button in &mut alert.buttons {
            button.label = self.context.sensitive.hide(&button.label);
        }
        Ok(alerts.raise(alert)?)
    }

    fn dismiss(&mut self, id: String) -> Answer<()> {
        Ok(self.context.granted::<dyn Alerts>(NOTIFY)?.dismiss(&id)?)
    }

    fn active(&mut self) -> Answer<Vec<alerts::Alert>> {
        Ok(into_all(self.context.granted::<dyn Alerts>(READ_ALERTS)?.active()?))
    }
}
