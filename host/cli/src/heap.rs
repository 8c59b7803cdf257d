//! Keeps a process that runs for months no larger than what it is using.

/// glibc gives busy threads a heap each, and keeps what is freed in the middle of one. So a burst
/// of turns would set the size of the host for good.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn keep_small() {
    use std::thread;
    use std::time::Duration;

    const PAUSE: Duration = Duration::from_secs(5);

    // SAFETY: it takes no pointers, and locks the allocator.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    thread::spawn(|| {
        loop {
            thread::sleep(PAUSE);
            // SAFETY: as above.
            unsafe { libc::malloc_trim(0) };
        }
    });
}

/// Other allocators give freed memory back by themselves.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn keep_small() {}
