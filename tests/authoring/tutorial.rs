//! The tutorial, followed word for word in each language.

use std::net::TcpListener;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use jarvis_test_support::{Home, project, run};

use super::plugin_command;

/// The page as a shell script, and the lines that it says will be printed.
fn read_page(language: &str) -> (String, Vec<String>) {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let page = fs::read_to_string(project().join("docs/plugin-tutorial.md")).unwrap();
    let page = page.replace("8765", &port.to_string());
    let mut script = "set -eo pipefail\ntrap 'kill $(jobs -p) 2>/dev/null || :' EXIT\n".to_owned();
    let (mut printed, mut is_mine) = (Vec::new(), true);
    for pair in Vec::from_iter(page.split("```")).chunks_exact(2) {
        let (prose, (kind, block)) = (pair[0], pair[1].split_once('\n').unwrap());
        if let Some(heading) = prose.lines().rfind(|line| line.starts_with("##")) {
            is_mine = heading.strip_prefix("### ").is_none_or(|name| name == language);
        }
        if !is_mine {
            continue;
        }
        if kind != "console" {
            let named =
                prose.trim_end().strip_suffix("`:").expect("a block follows its file's name");
            let file = named.rsplit('`').next().unwrap();
            script += &format!("cat >{file} <<'END'\n{block}END\n");
            continue;
        }
        for line in block.lines() {
            match line.strip_prefix("$ ") {
                Some(command) => script += &format!("{command}\n"),
                None => printed.push(line.to_owned()),
            }
        }
    }
    // A reader's second home has no models.
    (script.replace("export JARVIS_HOME", "unset JARVIS_MODELS; export JARVIS_HOME"), printed)
}

fn follow(language: &str) {
    let ((script, printed), home) = (read_page(language), Home::with_models());
    let (jarvis, empty) = (plugin_command(&home, &[]), home.scratch().join("empty"));
    fs::create_dir(&empty).unwrap();
    let mut shell = Command::new("bash");
    shell.arg(home.write("tutorial.sh", script)).current_dir(empty);
    for (name, value) in jarvis.get_envs() {
        match value {
            Some(value) => shell.env(name, value),
            None => shell.env_remove(name),
        };
    }
    let folder = Path::new(jarvis.get_program()).parent().unwrap().display();
    shell.env("PATH", format!("{folder}:{}", env::var("PATH").unwrap()));

    let output = run(&mut shell, "").ok();
    assert_eq!(printed.last().unwrap(), "That makes 3 so far.");
    let mut lines = output.lines();
    for expected in printed {
        assert!(lines.any(|line| line == expected), "expected {expected:?} in:\n{output}");
    }
}

#[test]
fn in_rust() {
    follow("Rust");
}

#[test]
fn in_typescript() {
    follow("TypeScript");
}

#[test]
fn in_python() {
    follow("Python");
}
