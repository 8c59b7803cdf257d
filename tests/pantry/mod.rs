//! Publishing and installing through the real binary and real git repositories.

mod git_server;
mod mishaps;
mod releases;
mod signing_in;

use std::fs;
use std::process::Command;

use git_server::GitServer;
use jarvis_test_support::author::{Author, speaking, version_in};
use jarvis_test_support::{Home, Output, assert_contains};

fn pantry(home: &Home, arguments: &str) -> Output {
    home.jarvis(&Vec::from_iter(["pantry"].into_iter().chain(arguments.split(' '))))
}

#[test]
fn a_package_lives_its_whole_life_over_http_under_a_running_host() {
    let author = Author::new(&["--bare"]);
    let server = GitServer::serve(author.home.scratch());
    let url = server.url("shop");
    author.write(1, "");
    assert_contains(author.publish_to(&url).ok(), "Published greeter 1.0.0");

    let home = Home::new();
    let mut chat = home.open_chat();
    let mut version = || speaking(|question| chat.say(question));
    assert_eq!(version(), None);
    assert_contains(
        pantry(&home, &format!("registry add village {url}")).stderr,
        "Fetched village",
    );
    assert_eq!(home.json(&["pantry", "search", "semafore"])[0]["name"], "greeter");
    pantry(&home, "install greeter").ok();
    assert_eq!(version(), Some(1));

    author.write(2, "");
    author.publish_to(&url).ok();
    // One commit, four trees and two files.
    assert_eq!(home.json(&["pantry", "registry", "refresh"])[0]["objects"], 7);
    assert_contains(pantry(&home, "update --all").ok(), "greeter 2.0.0 in place of 1.0.0");
    assert_eq!(version(), Some(2));
    pantry(&home, "rollback greeter").ok();
    assert_eq!(version(), Some(1));
    pantry(&home, "pin greeter").ok();
    pantry(&home, "update --all").ok();
    assert_eq!(version(), Some(1));
    pantry(&home, "disable greeter").ok();
    assert_eq!(version(), None);
    pantry(&home, "enable greeter").ok();
    assert_eq!(version(), Some(1));
    pantry(&home, "remove greeter").ok();
    assert_eq!(version(), None);

    fs::remove_dir_all(author.shop()).unwrap();
    assert_contains(pantry(&home, "search flags").ok(), "greeter 2.0.0");
    assert_contains(pantry(&home, "install greeter@1").stderr, "as last fetched");
    assert_eq!(version(), Some(1));
    pantry(&home, "registry refresh").fails(7);
}

#[test]
fn nothing_is_granted_without_consent() {
    let author = Author::new(&[]);
    let first = "[permissions]\nstorage = true\n[[settings]]\nkey = 'PORT'\nname = 'Home port'\n";
    author.publish(1, first);
    let home = Home::new();
    home.jarvis(&["pantry", "registry", "add", author.shop().to_str().unwrap()]).ok();
    let refusal = pantry(&home, "install greeter").fails(6);
    for words in ["Keep its own data", "Home port", "--yes"] {
        assert_contains(&refusal, words);
    }
    assert_eq!(home.json(&["pantry", "info", "greeter"])["installed"], false);
    assert_contains(
        pantry(&home, "install greeter --yes").stderr,
        "jarvis secret set greeter PORT",
    );
    home.pipe(&["secret", "set", "greeter", "PORT"], "Oban").ok();

    author.publish(2, &first.replace("storage", "network = ['https://example.com']\nstorage"));
    let refusal = pantry(&home, "update greeter").fails(6);
    assert_contains(&refusal, "example.com");
    assert!(!refusal.contains("Keep its own data"), "{refusal}");
    assert_eq!(version_in(&home), Some(1));
    pantry(&home, "update greeter --yes").ok();
    assert_eq!(version_in(&home), Some(2));

    let needed = || {
        home.json(&["pantry", "install", "greeter", "--yes"])["installed"][0]["settings_needed"]
            .to_string()
    };
    pantry(&home, "remove greeter").ok();
    assert_eq!(needed(), "[]");
    pantry(&home, "remove greeter").ok();
    pantry(&home, "remove greeter --purge").ok();
    assert_eq!(needed(), r#"["PORT"]"#);
}

#[test]
fn a_revoked_grant_is_denied_and_the_denial_is_shown() {
    let home = Home::new();
    let add = ["ask", "add lentils to the shopping list"];
    pantry(&home, "revoke lists storage").ok();
    assert_ne!(home.jarvis(&add).status, 0);
    let info = home.json(&["pantry", "info", "lists"]);
    assert_eq!(info["grants"][0]["granted"], false);
    assert_contains(info["denials"][0]["message"].as_str().unwrap(), "storage");
    assert_contains(pantry(&home, "info lists").ok(), "REVOKED: Keep its own data");
    pantry(&home, "grant lists storage").ok();
    assert_contains(home.jarvis(&add).ok(), "lentils");
}

#[test]
fn taking_a_package_away_warns_of_what_was_due() {
    let home = Home::new();
    home.write("home/config.toml", "time-zone = 'Asia/Tokyo'\n");
    let said = |arguments: &str| {
        let output = pantry(&home, arguments);
        assert_eq!(output.status, 0, "{output:?}");
        output.stderr
    };
    assert!(!said("disable alarms").contains("warning"));
    said("enable alarms");
    home.ask("set an alarm for 7 am tomorrow");
    home.ask("set an alarm for 9 am tomorrow");
    home.ask("set a timer for 5 hours");

    for (taking, giving) in [
        ("disable alarms", "enable alarms"),
        ("revoke alarms notify", "grant alarms notify"),
        ("revoke alarms schedule", "grant alarms schedule"),
        ("revoke alarms storage", "grant alarms storage"),
        ("remove alarms", "install alarms --yes"),
    ] {
        let warning = said(taking);
        assert_contains(&warning, "alarms has 2 things due, the first at ");
        assert_contains(&warning, " 07:00. They ");
        assert!(!said(giving).contains("things due"));
    }
    assert!(!said("revoke timers unlock").contains("warning"));
    assert_contains(said("remove timers --purge"), "timers has 1 thing due, at ");
}

#[test]
fn our_own_packages_come_and_go_like_any_other() {
    let home = Home::new();
    let listed = home.json(&["pantry", "list"]);
    for package in listed.as_array().unwrap() {
        assert!(package["enabled"] == true && package["fault"].is_null(), "{package}");
    }
    home.ask("add lentils to the shopping list");
    pantry(&home, "remove lists").ok();
    let hit = &home.json(&["pantry", "search", "shoping"])[0];
    assert!(hit["name"] == "lists" && hit["installed"] == false, "{hit}");
    pantry(&home, "install lists").fails(6);
    pantry(&home, "install lists --yes").ok();
    assert_contains(home.ask("what is on the shopping list"), "lentils");
    assert_eq!(home.json(&["pantry", "list"]), listed);
}

#[test]
fn a_lock_file_reproduces_a_home() {
    let author = Author::new(&[]);
    author.publish(1, "");
    let first = author.customer();
    pantry(&first, "remove jokes").ok();
    pantry(&first, "disable weather").ok();
    author.publish(2, "");
    pantry(&author.home, "yank greeter@1.0.0 --registry shop").ok();

    let second = Home::new();
    second.write("home.lock", pantry(&first, "lock").ok());
    assert_contains(
        pantry(&second, "install --lock home.lock").fails(6),
        "jokes is not in the lock",
    );
    pantry(&second, "install --lock home.lock --yes").ok();
    assert_eq!(second.json(&["pantry", "list"]), first.json(&["pantry", "list"]));
    assert_eq!(version_in(&second), Some(1));
}

#[test]
fn publishing_refuses_a_package_that_would_not_work() {
    let author = Author::new(&[]);
    let rewrite = |file: &str, old: &str, new: &str| {
        let path = author.write(1, "").join(file);
        fs::write(&path, fs::read_to_string(&path).unwrap().replace(old, new)).unwrap();
        author.publish_to("shop").fails(1)
    };
    assert_contains(rewrite("plugin.toml", "1.0.0", "one"), "plugin.toml: line 3");
    assert_contains(rewrite("commands.json", "Greets", "Insults"), "jarvis plugin build");
    let stray = "examples = ['set a timer for ten minutes', ";
    assert_contains(rewrite("sentences/en.toml", "examples = [", stray), "ten minutes");

    // The lists component imports storage, which this manifest does not ask for.
    let digest =
        author.home.json(&["pantry", "info", "lists"])["digest"].as_str().unwrap().to_owned();
    let lists = author.home.path().join("packages/store").join(digest);
    let folder = author.write(1, "");
    fs::remove_dir_all(folder.join("sentences")).unwrap();
    for file in ["plugin.wasm", "commands.json"] {
        fs::copy(lists.join(file), folder.join(file)).unwrap();
    }
    assert_contains(author.publish_to("shop").fails(1), "storage = true");
    assert_eq!(author.git("rev-list --count HEAD").trim(), "1");
}

#[test]
fn a_registry_checks_itself_and_its_owner_verifies() {
    let author = Author::new(&[]);
    author.publish(1, "");
    let ci = |arguments: &[&str]| {
        let (runner, mut script) = (Home::new(), Command::new(author.shop().join("check.sh")));
        let jarvis = runner.command(&[]);
        script.envs(jarvis.get_envs().filter_map(|(name, value)| Some((name, value?))));
        jarvis_test_support::run(script.env("JARVIS", jarvis.get_program()).args(arguments), "")
    };
    assert_contains(ci(&[]).ok(), "greeter 1.0.0 passes");

    let home = author.customer();
    pantry(&home, "verify greeter@1.0.0").fails(6);
    pantry(&author.home, "verify greeter@1.0.0 --registry shop").ok();
    assert_contains(pantry(&home, "search greeter").ok(), "(shop, verified, installed)");

    author.git("rm packages/gr/greeter/1.0.0.tar.gz");
    author.git("commit --message=Tidy");
    assert_contains(ci(&["HEAD^"]).fails(1), "changed or deleted after it was published");
}

#[test]
fn a_package_of_sentences_alone_teaches_an_installed_command() {
    let author = Author::new(&[]);
    let (home, greeter) = (&author.home, author.write(1, ""));
    home.jarvis(&["pantry", "install", "--local", greeter.to_str().unwrap()]).ok();
    let manifest = "[package]\nname = 'nautical'\nversion = '1.0.0'\n\
        description = \"Sailors' talk.\\u001b[2J\"\n[dependencies]\ngreeter = '1'";
    home.write("nautical/plugin.toml", manifest);
    home.write("nautical/sentences/en.toml", "[say_hello]\ntemplates = ['ahoy there matey']");
    home.write("nautical/routines/dawn.toml", "[[steps]]\nsentence = 'ahoy there matey'");
    pantry(home, "install --local nautical").ok();
    assert_contains(home.ask("ahoy there matey"), "Hello, ");
    assert!(!pantry(home, "list").ok().contains('\x1b'));
    assert_contains(pantry(home, "remove greeter").fails(1), "nautical needs greeter");
}
