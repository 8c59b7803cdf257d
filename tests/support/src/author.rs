//! Someone who publishes versions of one package, all made from the example command.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use jarvis_builder::Builder;

use crate::{Home, Output, project};

static COMPONENT: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let built = Builder::for_tests().unwrap().build(&[project().join("examples/command")]);
    built.unwrap().remove(0).wasm
});

/// Every version answers this, and each greets its own number.
const QUESTION: &str = "wave the semaphore";

pub struct Author {
    pub home: Home,
}

impl Author {
    /// Owns a new registry, in the folder `shop`.
    pub fn new(init_flags: &[&str]) -> Self {
        let home = Home::new();
        home.jarvis(&[&["pantry", "registry", "init", "shop"], init_flags].concat()).ok();
        Self { home }
    }

    pub fn shop(&self) -> PathBuf {
        self.home.scratch().join("shop")
    }

    /// Writes version `major`.0.0 into the folder `greeter`. `more` ends its manifest.
    pub fn write(&self, major: u32, more: &str) -> PathBuf {
        let manifest = format!(
            "[package]\nname = 'greeter'\nversion = '{major}.0.0'\n\
             description = 'Signals a greeting with flags.'\nkinds = ['command']\n{more}"
        );
        let sentences = format!(
            "[say_hello]\ntemplates = ['{QUESTION}']\narguments = {{ name = 'v{major}' }}\n\
             examples = ['{QUESTION}']\n"
        );
        for file in ["commands.json", "messages/en.ftl"] {
            let contents = fs::read(project().join("examples/command").join(file)).unwrap();
            self.home.write(&format!("greeter/{file}"), contents);
        }
        self.home.write("greeter/plugin.wasm", &*COMPONENT);
        self.home.write("greeter/sentences/en.toml", sentences);
        self.home.write("greeter/plugin.toml", manifest).parent().unwrap().to_owned()
    }

    pub fn publish_to(&self, registry: &str) -> Output {
        self.home.jarvis(&["pantry", "publish", "greeter", "--registry", registry])
    }

    pub fn publish(&self, major: u32, more: &str) {
        self.write(major, more);
        self.publish_to("shop").ok();
    }

    /// A new home that has the registry and the newest version.
    pub fn customer(&self) -> Home {
        let home = Home::new();
        home.jarvis(&["pantry", "registry", "add", self.shop().to_str().unwrap()]).ok();
        home.jarvis(&["pantry", "install", "greeter", "--yes"]).ok();
        home
    }

    pub fn git(&self, arguments: &str) -> String {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=Test", "-c", "user.email=test@localhost"]);
        git.args(arguments.split(' '))
            .current_dir(self.shop())
            .env("GIT_CONFIG_GLOBAL", "/dev/null");
        crate::run(&mut git, "").ok()
    }
}

/// The major version that answers, if any does.
pub fn speaking(ask: impl FnOnce(&str) -> String) -> Option<u32> {
    ask(QUESTION).trim().strip_prefix("Hello, v")?.strip_suffix('!')?.parse().ok()
}

pub fn version_in(home: &Home) -> Option<u32> {
    speaking(|question| home.jarvis(&["ask", question]).stdout)
}
