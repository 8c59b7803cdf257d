use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks even after another thread has panicked, so that one bad turn does not end all later ones.
/// It is for data that a panic cannot leave half changed.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
