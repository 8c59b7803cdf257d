//! Who gets in, and who does not.

use std::fs;
use std::net::TcpStream;

use serde_json::{Value, json};

use jarvis_test_support::phone::{self, Phone};
use jarvis_test_support::served::{Api, Served, wait_for};
use jarvis_test_support::{Home, assert_contains};

/// The method, a path and the security of every documented route.
fn routes() -> Vec<(String, String, &'static Value)> {
    let mut routes = Vec::new();
    for (path, item) in Served::document()["paths"].as_object().unwrap() {
        for (method, operation) in item.as_object().unwrap() {
            routes.push((
                method.to_uppercase(),
                path.replace(['{', '}'], ""),
                &operation["security"],
            ));
        }
    }
    routes
}

#[test]
fn every_route_refuses_a_stranger_a_revoked_phone_and_the_wrong_role() {
    let home = Home::new();
    let served = Served::start(&home);
    let (revoked, member) = (Phone::pair(&served), served.key("member"));
    revoked.api.get("/api/v1/me").ok();
    home.jarvis(&["pair", "revoke", &revoked.id]).ok();

    let (mut open, mut for_owners) = (Vec::new(), Vec::new());
    for (method, path, security) in routes() {
        if *security == json!([]) {
            open.push(path);
            continue;
        }
        served.stranger().send(&method, &path, Value::Null).refused(401);
        revoked.api.send(&method, &path, Value::Null).refused(401);
        if security[0]["token"] == json!(["owner"]) {
            member.send(&method, &path, Value::Null).refused(403);
            for_owners.push(path);
        }
    }
    assert_eq!(
        open,
        ["/api/v1/pair", "/api/v1/pair/preview", "/ca.crt", "/health", "/oauth/callback"]
    );
    for path in ["settings", "history", "clients/id", "packages/name/install", "oauth/package"] {
        assert!(for_owners.contains(&format!("/api/v1/{path}")), "{path}");
    }
    served.stranger().get("/api/v1/nothing").refused(401);
    served.stranger().get("/api/v1/turns").refused(401);
    member.get("/api/v1/nothing").refused(404);
    member.get("/api/v1/turns").refused(405);
    assert_eq!(served.stranger().get("/health").ok()["status"], "ok");
}

#[test]
fn a_link_pairs_once_and_guessing_is_slowed() {
    let home = Home::new();
    let served = Served::start(&home);
    let link = phone::link(&served, "member");
    assert!(link.starts_with(&served.url));
    let proof = phone::proof(&link);
    Api { token: proof["proof"].as_str().map(str::to_owned), ..served.stranger() }
        .get("/api/v1/me")
        .refused(401);

    let phone = Phone::open_link(&served, &link);
    assert_eq!(phone.api.get("/api/v1/me").ok()["client"]["role"], "member");
    served.stranger().post("/api/v1/pair", proof.clone()).refused(401);
    assert!((0..100).any(|_| served.stranger().post("/api/v1/pair", proof.clone()).status == 429));

    assert_eq!(home.json(&["pair", "list"])[0]["name"], "Test phone");
    for file in ["jarvis.db", "jarvis.db-wal"] {
        let stored = fs::read(home.path().join(file)).unwrap();
        assert!(!String::from_utf8_lossy(&stored).contains(phone.api.token.as_ref().unwrap()));
    }
    assert_contains(home.jarvis(&["pair"]).ok(), "█");
    assert_contains(home.jarvis(&["pair", "revoke", "nobody"]).fails(4), "jarvis pair list");
}

#[test]
fn revoking_ends_an_open_stream_and_members_hear_only_themselves() {
    let home = Home::new();
    let served = Served::start(&home);
    let (owner, member) = (served.key("owner"), served.key("member"));
    let mut events = member.stream("GET", "/api/v1/events", Value::Null);
    events.next("hello");
    owner.post("/api/v1/turns", json!({"text": "what is two plus two"})).ok();
    member.post("/api/v1/turns", json!({"text": "what is three plus three"})).ok();
    assert_contains(events.next("reply")["text"].to_string(), "6");

    let clients = owner.get("/api/v1/clients").ok();
    let id = clients["clients"][1]["id"].as_str().unwrap();
    owner.send("DELETE", &format!("/api/v1/clients/{id}"), Value::Null).ok();
    events.next("revoked");
    assert_eq!(events.0.next(), None);
    owner.send("DELETE", "/api/v1/me", Value::Null).ok();
    assert_eq!(home.json(&["pair", "list"]), json!([]));
}

#[test]
fn other_sites_and_names_get_nothing() {
    let home = Home::new();
    home.write("home/config.toml", "[server]\nurl = 'https://home.example'");
    let served = Served::with(&home, &[]);
    assert_eq!(served.url, "https://home.example");
    let presence: Value =
        fs::read_to_string(home.path().join(".server.lock")).unwrap().parse().unwrap();
    let api = Api { url: presence["urls"][1].as_str().unwrap().to_owned(), ..served.key("owner") };
    let status = |path, header| api.raw("GET", path, &[header], b"").status;
    for path in ["/api/v1/me", "/health", "/"] {
        assert_eq!(status(path, ("Host", "rebound.example")), 403);
        assert_eq!(status(path, ("Origin", "https://other.example")), 403);
        assert_eq!(status(path, ("Origin", "http://127.0.0.1:1")), 403);
        assert_eq!(status(path, ("Origin", "null")), 403);
        assert_eq!(status(path, ("Origin", &api.url)), 200);
        assert_eq!(status(path, ("Origin", "https://home.example")), 200);
        assert_eq!(status(path, ("Host", "home.example")), 200);
    }
    let page = api.get("/");
    assert_contains(page.header("content-security-policy"), "script-src 'self';");
    assert_eq!(api.raw("GET", "/", &[("If-None-Match", page.header("etag"))], b"").status, 304);
}

#[test]
fn too_much_or_too_many_is_refused() {
    let home = Home::new();
    let served = Served::start(&home);
    let api = served.key("member");
    assert_contains(
        api.post("/api/v1/turns", json!({"text": "a".repeat(66_000)})).refused(413),
        "64 KB",
    );
    assert_contains(
        api.post("/api/v1/turns", json!({"text": "a".repeat(3_000)})).refused(400),
        "2000",
    );
    api.raw("POST", "/api/v1/turns", &[], b"{\"text\": ").refused(400);
    assert_contains(api.raw("POST", "/api/v1/turns/audio", &[], b"no sound").refused(400), "WAV");
    let _streams = [(); 8].map(|()| api.stream("GET", "/api/v1/events", Value::Null));
    api.get("/api/v1/events").refused(429);
    let guesser = Api { token: Some("wrong".to_owned()), ..served.stranger() };
    assert!((0..2_000).any(|_| guesser.get("/api/v1/me").status == 429));
    api.get("/api/v1/me").ok();
}

#[test]
fn a_plugin_cannot_reach_the_host_even_when_the_user_names_it() {
    let home = Home::new();
    home.install("tests/plugins/unruly");
    let served = Served::start(&home);
    home.pipe(&["secret", "set", "unruly", "SERVER"], &served.url).ok();
    let step = json!({"do": "net.http-body", "to": format!("{}/health", served.url)});
    let call = json!({"arguments": {"step": step.to_string()}});
    let api = served.key("member");
    assert_eq!(api.post("/api/v1/commands/perform", call).ok()["answers"][0]["kind"], "error");
    assert!(api.get("/api/v1/packages/unruly").ok()["denials"][0].is_object());
}

/// As many idle connections as one address may have.
fn crowd(api: &Api) -> Vec<TcpStream> {
    (0..128).map(|_| TcpStream::connect(api.url.trim_start_matches("http://")).unwrap()).collect()
}

fn is_pairing_slowed(api: &Api, forwarded_for: &str) -> bool {
    let headers = [("X-Forwarded-For", forwarded_for)];
    api.raw("POST", "/api/v1/pair", &headers, br#"{"proof": "AAAA", "name": "x"}"#).status == 429
}

#[test]
fn an_address_is_told_its_limit_and_cannot_pose_as_another() {
    let home = Home::new();
    let served = Served::start(&home);
    let api = served.stranger();
    let open = crowd(&api);
    assert_contains(api.get("/health").refused(429), "128 connections");
    drop(open);
    wait_for(|| (api.get("/health").status == 200).then_some(()));
    assert!((0..100).any(|number| is_pairing_slowed(&api, &format!("192.0.2.{number}"))));
}

#[test]
fn behind_a_proxy_the_household_is_not_one_address() {
    let home = Home::new();
    home.write("home/config.toml", "[server]\nurl = 'https://home.example'");
    let _served = Served::start(&home);
    let presence: Value =
        fs::read_to_string(home.path().join(".server.lock")).unwrap().parse().unwrap();
    let api = Api { url: presence["urls"][1].as_str().unwrap().to_owned(), token: None };
    let _open = crowd(&api);
    api.get("/health").ok();
    let claiming = |number: u8| format!("198.51.100.{number}, 192.0.2.1");
    assert!((0..100).any(|number| is_pairing_slowed(&api, &claiming(number))));
    assert!(!is_pairing_slowed(&api, "192.0.2.2"));
}
