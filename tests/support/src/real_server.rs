//! llama.cpp's own server with the small test model.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

pub const API_KEY: &str = "key-for-tests";

pub struct RealServer {
    process: Child,
    pub url: String,
}

impl RealServer {
    pub fn start(model: &Path) -> Self {
        let python = std::env::var_os("JARVIS_TEST_PYTHON")
            .expect("JARVIS_TEST_PYTHON is not set; run scripts/test");
        let mut process = Command::new(python)
            .args(["-c", include_str!("llama_server.py")])
            .arg(model)
            .arg(API_KEY)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("JARVIS_TEST_PYTHON cannot be run; run scripts/test");
        let mut lines = BufReader::new(process.stdout.as_mut().unwrap()).lines();
        let address = lines.find_map(|line| line.ok().filter(|line| line.starts_with("http://")));
        let url = address.expect("llama.cpp's server did not start; run scripts/test") + "/v1";
        Self { process, url }
    }
}

impl Drop for RealServer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
