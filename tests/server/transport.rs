//! HTTPS as curl and OpenSSL see it, mDNS as python-zeroconf sees it, and starting and stopping.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use jarvis_test_support::served::Served;
use jarvis_test_support::{Home, Output, assert_contains, project, run};

pub fn tool(home: &Home, line: &str) -> Output {
    let mut words = line.split(' ');
    run(Command::new(words.next().unwrap()).args(words).current_dir(home.scratch()), "")
}

pub fn curl(home: &Home, options: &str) -> Output {
    tool(home, &format!("curl --silent --show-error --noproxy * {options}"))
}

#[test]
fn the_homes_authority_vouches_for_the_host_and_outlasts_a_restart() {
    let home = Home::new();
    let served = Served::with(&home, &["--tls"]);
    let url = &served.url;
    curl(&home, &format!("{url}/health")).fails(60);
    curl(&home, &format!("--insecure {url}/ca.crt --output ca.crt")).ok();
    tool(&home, "openssl x509 -inform der -in ca.crt -out ca.pem").ok();
    let described = tool(&home, "openssl x509 -in ca.pem -noout -text -fingerprint -sha256").ok();
    assert_contains(&described, "Name Constraints: critical");
    let shown = home.json(&["pair"])["authority"].as_str().unwrap().to_uppercase();
    assert_contains(described.replace(':', ""), &shown);
    for file in fs::read_dir(home.path().join("tls")).unwrap() {
        assert_eq!(file.unwrap().metadata().unwrap().permissions().mode() & 0o077, 0);
    }

    assert!(served.stop("INT"));
    let served = Served::with(&home, &["--tls"]);
    assert_contains(curl(&home, &format!("--cacert ca.pem {}/health", served.url)).ok(), "ok");
    let by_name = format!("--connect-to ::{}", served.url.trim_start_matches("https://"));
    assert_contains(
        curl(&home, &format!("--cacert ca.pem {by_name} https://jarvis.local/health")).ok(),
        "ok",
    );
}

#[test]
fn the_users_own_certificate_is_used() {
    let home = Home::new();
    home.write("home/config.toml", "[server]\ncertificate = 'own.pem'\nkey = 'own.key'");
    assert_contains(home.jarvis(&["serve", "--bind", "127.0.0.1:0", "--tls"]).fails(1), "own.pem");
    let subject = "-subj /CN=own -addext subjectAltName=IP:127.0.0.1";
    let key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout home/own.key";
    tool(&home, &format!("openssl req -x509 {key} {subject} -out home/own.pem")).ok();
    let served = Served::with(&home, &["--tls"]);
    assert_contains(
        curl(&home, &format!("--cacert home/own.pem {}/ca.crt", served.url)).ok(),
        "not-found",
    );
}

#[test]
fn on_a_lan_the_host_is_announced_and_speaks_only_https() {
    let home = Home::new();
    let python =
        env::var("JARVIS_TEST_PYTHON").expect("JARVIS_TEST_PYTHON is not set: run scripts/test");
    let jarvis = home.command(&[]);
    let mut lan = Command::new("unshare");
    lan.args(["--map-root-user", "--net", &python]).arg(project().join("tests/server/lan.py"));
    lan.arg(jarvis.get_program())
        .envs(jarvis.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let seen: Value = run(&mut lan, "").ok().parse().unwrap();
    assert_eq!(seen["announced"], "jarvis.local. 192.168.77.1 7743");
    assert!(
        seen["link"].as_str().unwrap().starts_with("https://192.168.77.1:7743/#pair="),
        "{seen}"
    );
    assert_eq!(
        seen["answers"],
        serde_json::json!(["https://192.168.77.1:7743", "http://127.0.0.1:7700"])
    );
}

#[test]
fn there_is_one_host_for_a_home_and_it_stops_cleanly() {
    let home = Home::new();
    let served = Served::start(&home);
    assert_contains(home.jarvis(&["serve", "--bind", "127.0.0.1:0"]).fails(1), "already running");
    let taken = served.url.trim_start_matches("http://");
    assert_contains(Home::new().jarvis(&["serve", "--bind", taken]).fails(1), "--bind");
    let mut events = served.key("member").stream("GET", "/api/v1/events", Value::Null);
    events.next("hello");
    assert!(served.stop("TERM"));
    assert!(events.0.all(|event| event["event"] != "revoked"));
    assert!(!Served::start(&home).stop("KILL"));
    Served::start(&home).stranger().get("/health").ok();
}
