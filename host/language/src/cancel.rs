use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Error;

/// How often a call that is waiting for something else looks at its [`Cancel`].
pub const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// Stops a call from another thread. Clones share one flag.
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Cancels when the result is dropped, as it is with a future that is given up on.
    #[must_use]
    pub fn on_drop(&self) -> impl Send + use<> {
        struct Guard(Cancel);
        impl Drop for Guard {
            fn drop(&mut self) {
                self.0.cancel();
            }
        }
        Guard(self.clone())
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub(crate) fn sleep(&self, pause: Duration) -> Result<(), Error> {
        let started = Instant::now();
        while started.elapsed() < pause {
            self.check()?;
            std::thread::sleep(POLL_INTERVAL);
        }
        Ok(())
    }
}

impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}
