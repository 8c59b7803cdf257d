use jarvis_registry::{LockFile, Mark, Package, Want};
use semver::Version;

use crate::support::{Home, Lenient, Shop, assert_refused, command_package, package, write};

#[test]
fn ranges_choose_the_newest_release_that_fits() {
    let shop =
        Shop::of(&["1.0.0", "1.2.0", "1.10.0", "2.0.0", "3.0.0-beta.1"].map(|v| ("app", v, "")));
    let home = Home::using(&shop);
    for (want, version) in [
        ("app", "2.0.0"),
        ("app@1", "1.10.0"),
        ("App@v1.0.0", "1.0.0"),
        ("app@~1.2", "1.2.0"),
        ("app@3.0.0-beta.1", "3.0.0-beta.1"),
        ("app", "3.0.0-beta.1"),
    ] {
        home.install(want).unwrap();
        assert_eq!(home.has(), format!("app {version}"), "{want}");
    }
    assert_refused(home.install("app@4"), "you asked for ^4. There is 3.0.0-beta.1 (a pre-release");
    assert_refused(home.install("apps"), "Did you mean app?");
    assert!("app@soon".parse::<Want>().unwrap_err().contains("not a version"));
}

#[test]
fn dependencies_are_solved_together_and_kept_met() {
    let shop = Shop::of(&[
        ("base", "1.0.0", ""),
        ("base", "2.0.0", ""),
        ("app", "1.0.0", "[dependencies]\nbase = '1'"),
        ("app", "2.0.0", "[dependencies]\nbase = '2'"),
        ("old", "1.0.0", "[dependencies]\nbase = '1'"),
        ("orphan", "1.0.0", "[dependencies]\nghost = '1'"),
    ]);
    let home = Home::using(&shop);
    home.install("app old").unwrap();
    assert_eq!(home.has(), "app 1.0.0, base 1.0.0, old 1.0.0");
    assert_refused(
        home.install("app@2"),
        "No version of base fits: app 2.0.0 needs ^2, and the installed old 1.0.0 needs ^1.",
    );
    assert_refused(
        home.install("orphan"),
        "No registry of this home has ghost: orphan 1.0.0 needs",
    );
    assert!(home.update_all().unwrap().notes.concat().contains("base is held at 1.0.0"));
    assert_refused(home.pantry.remove(&["base".to_owned()]), "app needs base ^1");
    assert_refused(home.pantry.set_enabled("base", false), "Enable base, or disable app");

    home.pantry.remove(&["old".to_owned()]).unwrap();
    home.update_all().unwrap();
    assert_eq!(home.has(), "app 2.0.0, base 2.0.0");
    assert_refused(home.roll_back("base"), "app needs base ^2");
}

#[test]
fn a_version_for_another_host_or_interface_is_passed_over() {
    let shop = Shop::of(&[("app", "1.0.0", ""), ("app", "2.0.0", ""), ("app", "3.0.0", "")]);
    for (file, need) in [("2.0.0.json", r#""jarvis": ">=9""#), ("3.0.0.json", r#""wit": "1.99.0""#)]
    {
        let entry = std::fs::read_to_string(shop.file("app", file)).unwrap();
        write(&shop.file("app", file), entry.replacen('{', &format!("{{{need},"), 1));
    }
    shop.commit();
    let home = Home::using(&shop);
    assert!(home.install("app").unwrap().notes[0].contains("3.0.0 was built for plugin interface"));
    assert_eq!(home.has(), "app 1.0.0");
    assert_refused(home.install("app@2"), "needs Jarvis >=9");
    assert_refused(
        home.install_local(&package("new", "1.0.0", "jarvis = '9'")),
        "needs Jarvis >=9",
    );
    home.install_local(&package("old", "1.0.0", "jarvis = '0.0.1'")).unwrap();
    let later = b"[package]\njarvis = '9'\n[permissions]\ncamera = true";
    assert!(jarvis_registry::parse_manifest(later).unwrap_err().cause.contains("needs Jarvis >=9"));
    assert_refused(
        home.install_local(&command_package("new", "1.0.0", "x", "2.0.0")),
        "interface 2",
    );
}

#[test]
fn a_pin_holds_and_a_rollback_goes_back() {
    let shop = Shop::of(&[("app", "1.0.0", "")]);
    let home = Home::using(&shop);
    home.install("app").unwrap();
    assert_refused(home.roll_back("app"), "nothing to go back to");
    home.pantry.set_pinned("app", true).unwrap();
    shop.publish(package("app", "1.1.0", ""));
    assert!(home.update_all().unwrap().notes[0].contains("jarvis pantry unpin app"));
    assert_refused(home.install("app@1.1"), "jarvis pantry unpin app");
    home.pantry.set_pinned("app", false).unwrap();
    home.update_all().unwrap();
    assert_eq!(home.has(), "app 1.1.0");
    home.roll_back("app").unwrap();
    assert_eq!(home.has(), "app 1.0.0");
}

#[test]
fn a_yank_stops_new_installs_and_breaks_no_home_or_lock_file() {
    let shop = Shop::of(&[("app", "1.0.0", ""), ("app", "1.1.0", "[permissions]\nllm = true")]);
    let first = Home::using(&shop);
    first.install("app").unwrap();
    first.pantry.set_granted("app", "llm", false).unwrap();
    shop.mark(&shop.author, Mark::Yanked, "app", "1.1.0").unwrap();
    assert!(first.update_all().unwrap().notes[0].contains("has been yanked"));
    assert_eq!(first.has(), "app 1.1.0");

    let second = Home::using(&shop);
    assert_refused(second.install("app@1.1.0"), "1.1.0 (is yanked)");
    second.install("app").unwrap();
    assert_eq!(second.has(), "app 1.0.0");

    let file = first.folder.path().join("home.lock");
    first.pantry.lock_file().unwrap().write(&file).unwrap();
    let third = Home::new();
    third.install_local(&package("extra", "1.0.0", "")).unwrap();
    let plan = third.pantry.plan_lock(&LockFile::read(&file).unwrap(), &mut |_| {}).unwrap();
    assert!(plan.needs_consent() && third.pantry.registries().unwrap().is_empty());
    third.pantry.apply(&plan, &Lenient).unwrap();
    let text = first.pantry.lock_file().unwrap().text().unwrap();
    assert_eq!(third.pantry.lock_file().unwrap().text().unwrap(), text);

    let digest = first.pantry.snapshot().unwrap().packages[0].digest.clone();
    write(&file, text.replace(&digest, &"0".repeat(64)));
    assert_refused(
        second.pantry.plan_lock(&LockFile::read(&file).unwrap(), &mut |_| {}),
        "other files",
    );
}

/// Compares the resolver with trying every combination, on small random registries.
#[test]
fn a_solution_is_found_exactly_when_there_is_one() {
    const NAMES: usize = 4;
    let mut random = fastrand::Rng::with_seed(3);
    let mut solved = 0;
    for _ in 0..25 {
        let shop = Shop::of(&[]);
        let mut version = |name: usize, major: u64| {
            let mut more = "[dependencies]\n".to_owned();
            for other in (0..NAMES).filter(|&other| other != name) {
                if random.bool() {
                    more += &format!("p{other} = '{}'\n", random.u8(1..3));
                }
            }
            package(&format!("p{name}"), &format!("{major}.0.0"), &more)
        };
        let all: Vec<[Package; 2]> = (0..NAMES).map(|n| [version(n, 1), version(n, 2)]).collect();
        all.iter().flatten().for_each(|package| shop.publish(package.clone()));

        let is_sound = |set: &[&Package]| {
            let found = |name: &str| set.iter().find(|it| it.name() == name).map(|it| it.version());
            let mut needs = set.iter().flat_map(|it| &it.manifest().dependencies);
            found("p0").and(found("p1")).is_some()
                && needs
                    .all(|(name, range)| found(name).is_some_and(|it: &Version| range.matches(it)))
        };
        let is_possible = (0..3_usize.pow(NAMES as u32)).any(|code| {
            let pick = |n: usize| all[n].get(code / 3_usize.pow(n as u32) % 3);
            is_sound(&(0..NAMES).filter_map(pick).collect::<Vec<_>>())
        });
        match Home::using(&shop).install("p0 p1") {
            Ok(plan) => {
                assert!(is_sound(&plan.steps.iter().map(|step| &step.package).collect::<Vec<_>>()));
                solved += 1;
            }
            Err(error) => assert!(!is_possible, "{error}"),
        }
    }
    assert!((5..25).contains(&solved), "{solved} solved");
}
