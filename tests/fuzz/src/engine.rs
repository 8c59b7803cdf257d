//! Hands a property to libFuzzer, from inside the test that states it.

use std::cell::OnceCell;
use std::ffi::{CString, c_char, c_int};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use std::{env, fs, process, ptr, slice, thread};

use fastrand::Rng;
#[cfg(feature = "libfuzzer")]
use libfuzzer_sys as _;

use crate::{LONGEST_INPUT, mutate};

/// One input that takes longer than this is a hang.
const TIMEOUT: Duration = Duration::from_secs(20);

type Property = Box<dyn Fn(&[u8]) -> bool>;
type Callback = unsafe extern "C" fn(*const u8, usize) -> c_int;

thread_local!(static TARGET: OnceCell<(Vec<Vec<u8>>, Property)> = const { OnceCell::new() });
static TRIED: AtomicU64 = AtomicU64::new(0);

unsafe extern "C" {
    fn LLVMFuzzerRunDriver(count: *mut c_int, words: *mut *mut *mut c_char, run: Callback)
    -> c_int;
    fn LLVMFuzzerMutate(data: *mut u8, size: usize, capacity: usize) -> usize;
}

/// Fuzzes until the time is up or the property fails, and ends the process.
pub fn run(seeds: Vec<Vec<u8>>, property: impl Fn(&[u8]) -> bool + 'static) {
    let variable = |name| env::var(name).expect("scripts/fuzz sets this");
    let folder = variable("JARVIS_FUZZ_FOLDER");
    let corpus = Path::new(&folder).join("corpus");
    fs::create_dir_all(&corpus).expect("the corpus can be written");
    for (number, seed) in seeds.iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed).expect("the corpus can be written");
    }
    TARGET.with(|target| drop(target.set((seeds, Box::new(property)))));
    thread::spawn(abort_a_hang);

    let words = [
        "fuzz".to_owned(),
        format!("-max_total_time={}", variable("JARVIS_FUZZ_SECONDS")),
        format!("-max_len={LONGEST_INPUT}"),
        // Short inputs first, since they are quick to try.
        "-len_control=20".to_owned(),
        // Among the corpus, an input that failed is tried again at the start of every run.
        format!("-artifact_prefix={}/", corpus.display()),
        "-print_final_stats=1".to_owned(),
        corpus.display().to_string(),
    ];
    let mut count = words.len() as c_int;
    let words = words.map(|word| CString::new(word).expect("no word holds a NUL").into_raw());
    let mut words = [&words[..], &[ptr::null_mut()]].concat();
    // SAFETY: these are `count` C strings and a null, and all of them outlive the call.
    process::exit(unsafe { LLVMFuzzerRunDriver(&mut count, &mut words.as_mut_ptr(), try_one) });
}

/// libFuzzer's own alarm goes unheard off the main thread. It does save the input on an abort.
fn abort_a_hang() {
    loop {
        let before = TRIED.load(Ordering::Relaxed);
        thread::sleep(TIMEOUT);
        if TRIED.load(Ordering::Relaxed) == before {
            eprintln!("One input has taken over {TIMEOUT:?}.");
            process::abort();
        }
    }
}

/// A panic cannot leave this function, and so becomes an abort.
unsafe extern "C" fn try_one(data: *const u8, size: usize) -> c_int {
    // SAFETY: libFuzzer passes `size` bytes, at an address that is never null.
    let input = unsafe { slice::from_raw_parts(data, size) };
    TARGET.with(|target| target.get().map(|(_, property)| property(input)));
    TRIED.fetch_add(1, Ordering::Relaxed);
    0
}

/// Half of the changes are libFuzzer's own, which learn from the comparisons that the code makes.
#[cfg_attr(feature = "libfuzzer", unsafe(export_name = "LLVMFuzzerCustomMutator"))]
unsafe extern "C" fn change(data: *mut u8, size: usize, capacity: usize, seed: u32) -> usize {
    let random = &mut Rng::with_seed(seed.into());
    if random.bool() {
        // SAFETY: these are libFuzzer's own arguments.
        return unsafe { LLVMFuzzerMutate(data, size, capacity) };
    }
    // SAFETY: libFuzzer lends a buffer that holds the input and has room for `capacity` bytes.
    let buffer = unsafe { slice::from_raw_parts_mut(data, capacity.max(size)) };
    let new = TARGET.with(|target| {
        let donor = target.get().and_then(|(seeds, _)| random.choice(seeds));
        mutate::mutated(&buffer[..size], donor.map_or(&[], Vec::as_slice), random)
    });
    let length = new.len().min(capacity);
    buffer[..length].copy_from_slice(&new[..length]);
    length
}
