//! On whose behalf a call is made. The host provides an [`Origin`].

use jarvis_types::Origin;

use crate::bindings::context;
use crate::instance::HostState;

capability!(context "context" |_| None);

impl context::Host for HostState {
    fn current(&mut self) -> context::Origin {
        let Origin { door, room, person, role, language, .. } =
            self.context.services.get::<Origin>().cloned().unwrap_or_default();
        let door = door.as_str().to_owned();
        let extra = role.map(|role| serde_json::json!({"role": role}).to_string());
        context::Origin { door, room, person, language, extra: extra.unwrap_or_default() }
    }
}
