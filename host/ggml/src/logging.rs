//! The native libraries' messages, sent to `log` in place of standard error.

use std::ffi::{CStr, c_char, c_uint, c_void};
use std::ptr::null_mut;

pub fn install() {
    // SAFETY: `forward` lives as long as the program and uses no user data. Each call also sets
    // ggml's own logger.
    unsafe {
        whisper_rs_sys::whisper_log_set(Some(forward), null_mut());
        llama_cpp_sys_2::llama_log_set(Some(forward), null_mut());
    }
}

/// Everything is debug output: a failure also reaches the caller, who words it for the user.
unsafe extern "C" fn forward(_level: c_uint, text: *const c_char, _user_data: *mut c_void) {
    if text.is_null() || !log::log_enabled!(target: "ggml", log::Level::Debug) {
        return;
    }
    // SAFETY: the libraries pass a terminated string that outlives this call.
    let text = unsafe { CStr::from_ptr(text) }.to_string_lossy();
    // Loading a model prints its progress as dots.
    if !text.trim().trim_matches('.').is_empty() {
        log::debug!(target: "ggml", "{}", text.trim_end());
    }
}
