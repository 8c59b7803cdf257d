use std::fmt::Debug;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use jarvis_registry::{
    Background, Bundle, Checked, Inspector, Mark, Package, Pantry, Plan, Registry, Result,
    SigningKey, Want,
};
use serde_json::Value;
use tempfile::TempDir;

/// Stands in for the sandbox and the router, which the whole-product tests use for real.
pub struct Lenient;

impl Inspector for Lenient {
    fn check(&self, _: &Package) -> Result<(), String> {
        Ok(())
    }

    fn rehearse(&self, _: &Package) -> Result<(), String> {
        Ok(())
    }
}

/// `more` continues the `[package]` table.
pub fn manifest(name: &str, version: &str, more: &str) -> String {
    format!("[package]\nname = '{name}'\nversion = '{version}'\ndescription = 'A test.'\n{more}\n")
}

pub fn package(name: &str, version: &str, more: &str) -> Package {
    Package::from_files(&[("plugin.toml", manifest(name, version, more).as_bytes())]).unwrap()
}

/// The smallest component that imports one interface.
pub fn component(import: &str) -> Vec<u8> {
    let types = [7, 3, 1, 0x42, 0];
    let imports = [10, import.len() as u8 + 5, 1, 0, import.len() as u8];
    [b"\0asm\x0d\0\x01\0", &types[..], &imports, import.as_bytes(), &[5, 0]].concat()
}

pub fn command_package(name: &str, version: &str, command: &str, wit: &str) -> Package {
    Package::from_files(&[
        ("plugin.toml", manifest(name, version, "kinds = ['command']").as_bytes()),
        ("plugin.wasm", &component(&format!("jarvis:plugin/log@{wit}"))),
        ("commands.json", format!(r#"[{{"name": "{command}"}}]"#).as_bytes()),
    ])
    .unwrap()
}

#[track_caller]
pub fn assert_refused<T: Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "expected {words:?} in: {message}");
}

pub struct Home {
    pub pantry: Pantry,
    pub folder: TempDir,
}

impl Home {
    pub fn with(bundle: Bundle) -> Self {
        let folder = TempDir::new().unwrap();
        Self { pantry: Pantry::open(folder.path(), bundle).unwrap(), folder }
    }

    pub fn new() -> Self {
        Self::with(Bundle::EMPTY)
    }

    pub fn using(shop: &Shop) -> Self {
        let home = Self::new();
        home.add("shop", shop);
        home
    }

    pub fn add(&self, name: &str, shop: &Shop) {
        self.pantry.add_registry(name, shop.address(), None, &mut |_| {}).unwrap();
    }

    pub fn refresh(&self) -> Result<usize> {
        Ok(self.pantry.refresh("shop", &mut |_| {})?.objects)
    }

    pub fn applied(&self, plan: Result<Plan>) -> Result<Plan> {
        let plan = plan?;
        self.pantry.apply(&plan, &Lenient).map(|()| plan)
    }

    pub fn install(&self, wants: &str) -> Result<Plan> {
        let wants: Vec<Want> = wants.split(' ').map(|want| want.parse().unwrap()).collect();
        self.applied(self.pantry.plan_install(&wants, None))
    }

    pub fn update_all(&self) -> Result<Plan> {
        self.refresh()?;
        self.applied(self.pantry.plan_update(&[]))
    }

    pub fn roll_back(&self, name: &str) -> Result<Plan> {
        self.applied(self.pantry.plan_rollback(name))
    }

    /// Writes the package into a folder of its name, as an author would.
    pub fn workshop(&self, package: &Package) -> PathBuf {
        let folder = self.folder.path().join("workshop").join(package.name());
        for (path, bytes) in package.files() {
            write(&folder.join(path), bytes);
        }
        folder
    }

    pub fn install_local(&self, package: &Package) -> Result<Plan> {
        self.applied(self.pantry.plan_local(&self.workshop(package)))
    }

    pub fn background(&self, name: &str) -> Background {
        let offer = &self.pantry.offers(name, None).unwrap()[0];
        self.pantry.background(&self.pantry.unwrap_offer(offer).unwrap(), &offer.source).unwrap()
    }

    /// Such as `"app 1.0.0, base 2.0.0"`.
    pub fn has(&self) -> String {
        let packages = self.pantry.snapshot().unwrap().packages.into_iter();
        let names = packages.map(|it| format!("{} {}", it.name(), it.manifest.package.version));
        names.collect::<Vec<_>>().join(", ")
    }
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

/// The name of a record that is named after a key.
pub fn file_of(key: &SigningKey, kind: &str) -> String {
    format!("{}.{kind}", key.public()).replace("ed25519:", "")
}

/// A registry in a folder, with an owner and a publisher.
pub struct Shop {
    pub folder: TempDir,
    pub owner: SigningKey,
    pub author: SigningKey,
    pub registry: Registry,
    _home: Home,
}

impl Shop {
    pub fn of(packages: &[(&str, &str, &str)]) -> Self {
        let (folder, home) = (TempDir::new().unwrap(), Home::new());
        let [owner, author] = [(); 2].map(|()| SigningKey::generate().unwrap());
        Registry::init(folder.path(), owner.public(), false).unwrap();
        let registry = home.pantry.registry(folder.path().to_str()).unwrap();
        let shop = Self { folder, owner, author, registry, _home: home };
        for (name, version, more) in packages {
            shop.publish(package(name, version, more));
        }
        shop
    }

    pub fn address(&self) -> &str {
        self.folder.path().to_str().unwrap()
    }

    pub fn publish(&self, package: Package) {
        assert!(self.publish_as(&self.author, package).unwrap());
    }

    pub fn publish_as(&self, key: &SigningKey, package: Package) -> Result<bool> {
        self.registry.publish(&Checked::new(package, &Lenient)?, key, &mut |_| {})
    }

    pub fn mark(&self, key: &SigningKey, mark: Mark, name: &str, version: &str) -> Result<bool> {
        self.registry.set_mark((name, &version.parse().unwrap()), mark, true, key, &mut |_| {})
    }

    pub fn file(&self, name: &str, file: &str) -> PathBuf {
        self.folder.path().join(format!("packages/{}/{name}/{file}", &name[..2]))
    }

    pub fn record(&self, name: &str, file: &str) -> Value {
        serde_json::from_slice(&fs::read(self.file(name, file)).unwrap()).unwrap()
    }

    /// Changes a record as someone with write access and no key could.
    pub fn forge(&self, name: &str, file: &str, change: impl FnOnce(&mut Value)) {
        let mut record = self.record(name, file);
        change(&mut record);
        write(&self.file(name, file), record.to_string());
        self.commit();
    }

    pub fn problems(&self, since: Option<&str>) -> String {
        Registry::audit(self.folder.path(), since, &Lenient).unwrap().problems.join("\n")
    }

    pub fn git(&self, arguments: &str) -> String {
        let output = Command::new("git")
            .args(["-c", "user.name=Test", "-c", "user.email=test@localhost"])
            .args(arguments.split(' '))
            .env("GIT_CONFIG_GLOBAL", "/dev/null")
            .current_dir(&self.folder)
            .output()
            .expect("these tests need git; run scripts/test");
        assert!(output.status.success(), "git {arguments}: {output:?}");
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    /// Commits whatever was done to the folder by hand.
    pub fn commit(&self) {
        self.git("add --all");
        self.git("commit --message=Edit");
    }
}
