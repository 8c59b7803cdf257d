//! Kills a program at a chosen step of its writing. `killer.c` is the other half.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::process::Command;

use crate::project;

const STEPS: u64 = 0;
const FATAL_STEP: u64 = 4;
const DELAY_NS: u64 = 8;
const COUNTS_WRITES: u64 = 12;

pub struct Killer {
    folder: tempfile::TempDir,
    orders: File,
}

impl Killer {
    /// A step is a flush, a rename, a link or a deletion.
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut compile = Command::new("cc");
        compile.args(["-shared", "-fPIC", "-o"]).arg(folder.path().join("killer.so"));
        crate::run(
            compile.arg(project().join("tests/support/src/killer.c")).args(["-ldl", "-lrt"]),
            "",
        )
        .ok();
        let orders = File::create_new(folder.path().join("orders")).unwrap();
        orders.set_len(16).unwrap();
        Self { folder, orders }
    }

    /// Each write to a file is a step too.
    pub fn counting_writes() -> Self {
        let killer = Self::new();
        killer.set(COUNTS_WRITES, 1);
        killer
    }

    pub fn watch<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        let file = |name| self.folder.path().join(name);
        command.env("LD_PRELOAD", file("killer.so")).env("KILLER_ORDERS", file("orders"))
    }

    /// Counts afresh, and kills this long after the step is reached. There is no step 0.
    pub fn aim(&self, step: u32, delay_ns: u32) {
        [(FATAL_STEP, 0), (STEPS, 0), (DELAY_NS, delay_ns), (FATAL_STEP, step)]
            .into_iter()
            .for_each(|(field, value)| self.set(field, value));
    }

    /// The steps taken since it was aimed.
    pub fn steps(&self) -> u32 {
        self.get(STEPS)
    }

    /// Whether the program is dead, or about to be.
    pub fn has_struck(&self) -> bool {
        (1..=self.steps()).contains(&self.get(FATAL_STEP))
    }

    fn get(&self, field: u64) -> u32 {
        let mut bytes = [0; 4];
        self.orders.read_exact_at(&mut bytes, field).unwrap();
        u32::from_ne_bytes(bytes)
    }

    fn set(&self, field: u64, value: u32) {
        self.orders.write_all_at(&value.to_ne_bytes(), field).unwrap();
    }
}
