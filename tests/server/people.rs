//! People, their roles, and what is their own.

use serde_json::{Value, json};

use jarvis_test_support::phone::{self, Phone};
use jarvis_test_support::served::{Served, wait_for};
use jarvis_test_support::{Home, assert_contains};

const DOOR: &str = "lock.front_door";
const REFUSAL: &str = "Only an owner or a member of this home can";

fn me(phone: &Phone) -> Value {
    phone.api.get("/api/v1/me").ok()["client"].clone()
}

#[test]
fn a_child_or_a_guest_lets_nobody_in_by_any_route() {
    let home = Home::new();
    home.install("tests/plugins/chores");
    let step = "[[steps]]\nsentence = 'unlock the front door'\nconfirmed = true";
    home.write("home/routines/welcome.toml", format!("phrases = ['welcome home']\n{step}"));
    let served = Served::start(&home);
    let owner = Phone::of(&served, "Owner", "owner");
    owner.ask("lock the front door");

    for role in ["child", "guest"] {
        let phone = Phone::of(&served, role, role);
        for said in ["unlock the front door", "open the garage door", "welcome home"] {
            assert_contains(phone.ask(said), REFUSAL);
            phone.ask("yes");
        }
        for api in [&phone.api, &served.key(role)] {
            let unlock = json!({"action": "unlock"});
            let refusal = api.post(&format!("/api/v1/devices/{DOOR}/actions"), unlock).refused(403);
            assert_contains(refusal, REFUSAL);
            let press = json!({"press": {"card": "chores", "action": "unlock"}});
            api.post("/api/v1/cards/chores", press).refused(403);
            let call = json!({"arguments": {"action": "unlock", "devices": [DOOR]}});
            assert_contains(
                api.post("/api/v1/commands/control_device", call).ok().to_string(),
                REFUSAL,
            );
            assert_contains(
                api.post("/api/v1/routines/welcome", json!({})).ok().to_string(),
                REFUSAL,
            );
            api.send("PATCH", "/api/v1/people/Owner", json!({"role": "guest"})).refused(403);
        }
        let invitee = phone.sealed(json!({"person": role, "role": role}));
        phone.api.post("/api/v1/invitations", invitee).refused(403);
        assert_contains(phone.ask("when the garage door opens turn on the desk lamp"), REFUSAL);

        // The timers package may unlock unasked, but not for them.
        let mut events = owner.api.stream("GET", "/api/v1/events", Value::Null);
        assert_contains(phone.ask("unlock the front door in 2 seconds"), "unlock the front door");
        phone.ask("yes");
        assert_contains(events.next("announcement")["text"].as_str().unwrap(), REFUSAL);
        assert_contains(phone.ask("turn on the desk lamp"), "Desk Lamp");
    }
    assert_eq!([home.state(DOOR), home.state("cover.garage_door")], ["locked", "closed"]);
    assert_contains(Phone::of(&served, "Member", "member").ask("unlock the front door"), "nlocked");
}

#[test]
fn a_child_is_refused_through_mcp_too() {
    let home = Home::new();
    let served = Served::start(&home);
    let child = Phone::of(&served, "Child", "child");
    child.ask("lock the front door");
    let send = |session: &[(&str, &str)], message: Value| {
        let kinds = [
            ("accept", "application/json, text/event-stream"),
            ("content-type", "application/json"),
        ];
        child.api.raw("POST", "/mcp", &[&kinds, session].concat(), message.to_string().as_bytes())
    };
    let hello = json!({"protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": {"name": "test", "version": "1"}});
    let opened =
        send(&[], json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": hello}));
    let session = [("mcp-session-id", opened.header("mcp-session-id"))];
    send(&session, json!({"jsonrpc": "2.0", "method": "notifications/initialized"}));
    let call =
        json!({"name": "control_device", "arguments": {"action": "unlock", "devices": [DOOR]}});
    let answer =
        send(&session, json!({"jsonrpc": "2.0", "id": 2, "method": "tools/call", "params": call}));
    assert_contains(String::from_utf8_lossy(&answer.bytes), REFUSAL);
    assert_eq!(home.state(DOOR), "locked");
}

#[test]
fn an_owner_invites_changes_and_removes_people_but_stays_an_owner() {
    let home = Home::new();
    let served = Served::start(&home);
    assert_contains(home.jarvis(&["pair"]).stderr, "OWNER");
    let owner = Phone::of(&served, "Owner", "owner");
    let invite = |from: &Phone, person: &str, role: &str| {
        from.api.post("/api/v1/invitations", from.sealed(json!({"person": person, "role": role})))
    };
    let sealed = invite(&owner, "Zoë", "member").ok();
    let link = owner.open("answer", &sealed)["link"].as_str().unwrap().to_owned();
    let preview = || {
        served
            .stranger()
            .post("/api/v1/pair/preview", json!({"proof": phone::proof(&link)["proof"]}))
    };
    assert_eq!(preview().ok(), json!({"role": "member", "person": "Zoë"}));
    let member = Phone::open_link(&served, &link);
    preview().refused(401);
    assert_eq!(
        (&me(&member)["name"], &me(&member)["person"]),
        (&json!("Test phone 2"), &json!("Zoë"))
    );

    invite(&member, "Zoë", "member").ok();
    invite(&member, "Zoë", "owner").refused(403);
    invite(&member, "Owner", "member").refused(403);
    assert_contains(invite(&owner, "ZOË", "owner").refused(400), "Zoë is here already, as member");
    let mut claim = phone::proof(&phone::link(&served, "member"));
    claim["person"] = "zoë".into();
    assert_contains(served.stranger().post("/api/v1/pair", claim).refused(400), "ask an owner");

    let (path, own) = ("/api/v1/people/Zo%C3%AB", "/api/v1/people/owner");
    owner.api.send("PATCH", path, json!({"role": "owner"})).ok();
    member.api.get("/api/v1/history").ok();
    owner.api.send("PATCH", path, json!({"role": "child"})).ok();
    member.api.get("/api/v1/history").refused(403);
    owner.api.send("PATCH", own, json!({"role": "member"})).refused(409);
    owner.api.send("DELETE", own, Value::Null).refused(409);
    let own_phone = format!("/api/v1/clients/{}", owner.id);
    owner.api.send("PATCH", &own_phone, json!({"person": "Zoë"})).refused(409);

    let unopened = owner.open("answer", &invite(&owner, "Zoë", "child").ok());
    owner.api.send("DELETE", path, Value::Null).ok();
    member.api.get("/api/v1/me").refused(401);
    served
        .stranger()
        .post("/api/v1/pair", phone::proof(unopened["link"].as_str().unwrap()))
        .refused(401);
    assert_eq!(
        owner.api.get("/api/v1/people").ok()["people"],
        json!([{"name": "Owner", "role": "owner"}])
    );
}

#[test]
fn reminders_alerts_and_history_say_whose_they_are() {
    let home = Home::new();
    home.install("tests/plugins/chores");
    let served = Served::start(&home);
    let [owner, member] = [("Owner", "owner"), ("Member", "member")]
        .map(|(name, role)| Phone::of(&served, name, role));
    home.ask("remind me to air the cellar in 5 hours");
    owner.ask("remind me to wrap the present in 3 hours");
    member.ask("remind me to practise scales in 4 hours");
    let claimed = json!({"text": "what are my reminders", "person": "Owner"});
    let own = member.api.post("/api/v1/turns", claimed).ok()["reply"].to_string();
    assert!(own.contains("scales") && own.contains("cellar") && !own.contains("present"), "{own}");
    assert!(!member.api.get("/api/v1/cards").ok().to_string().contains("present"));
    assert_contains(member.ask("cancel the reminder to wrap the present"), "can't find");
    assert_contains(home.ask("what are my reminders"), "3 reminders");

    let press =
        |press: Value| member.api.post("/api/v1/cards/chores", json!({"press": press})).ok();
    press(json!({"card": "chores", "action": "add", "values": {"chore": "dust"}}));
    press(json!({"card": "chores", "item": "1 dust", "action": "nag"}));
    let alerts = |phone: &Phone| phone.api.get("/api/v1/alerts").ok()["alerts"].clone();
    assert_eq!((&alerts(&member)[0]["person"], alerts(&owner)), (&json!("Member"), json!([])));
    owner.api.send("DELETE", "/api/v1/alerts/chores/1%20dust", Value::Null).refused(404);

    member.ask("remind me to stretch in 1 second");
    let ringing = wait_for(|| alerts(&owner).get(0).cloned());
    assert_eq!(ringing["message"], "For Member. Reminder: stretch.");

    let turns = owner.api.get("/api/v1/history?search=member+scales&limit=1").ok();
    assert_eq!(
        (&turns["turns"][0]["person"], &turns["turns"][0]["via"]),
        (&json!("Member"), &json!("Test phone 2"))
    );
}

#[test]
fn a_personal_setting_is_its_persons_alone() {
    const OWN: &str = "/api/v1/me/settings";
    let home = Home::new();
    home.install("tests/plugins/chores");
    let served = Served::start(&home);
    let [owner, child] =
        [("Owner", "owner"), ("Child", "child")].map(|(name, role)| Phone::of(&served, name, role));
    let edit = |key: &str, value: &str| json!({"package": "chores", "key": key, "value": value});
    let revision = || owner.snapshot("chores").0;
    owner.change(
        revision(),
        json!([edit("CHORES_HEADING", "Jobs"), edit("CHORES_PIN", "house-pin")]),
    );
    let card = |phone: &Phone| {
        phone.api.get("/api/v1/cards?package=chores").ok()["packages"][0]["cards"][0].clone()
    };
    assert_eq!(
        (&card(&child)["title"], &card(&child)["note"]),
        (&json!("Jobs"), &json!("All <b>done</b>."))
    );

    let change = child
        .seal(revision(), json!([edit("CHORES_HEADING", "Quests"), edit("CHORES_FAULT", "slow")]));
    let results = child.open("result", &child.api.post(OWN, change).ok())["results"].clone();
    assert_eq!([&results[0]["status"], &results[1]["status"]], ["applied", "invalid"]);
    assert_eq!([&card(&child)["title"], &card(&owner)["title"]], ["Quests", "Jobs"]);
    let own = child.snapshot_at(OWN, "chores").1["settings"].clone();
    assert_eq!(own.as_array().unwrap().len(), 2);
    assert_eq!(
        (&own[0]["default"], &own[0]["values"][0]["value"]),
        (&json!("Jobs"), &json!("Quests"))
    );
    assert!(!owner.snapshot("chores").1.to_string().contains("Quests"));
    let tried = child.api.post(&format!("{OWN}/chores/check"), json!({})).ok();
    assert_eq!(tried, json!({"status": "works", "message": "The card is called Quests."}));
    child.api.post(&format!("{OWN}/demo-home/check"), json!({})).refused(403);

    home.pipe(&["secret", "set", "chores", "CHORES_PIN", "--person", "child"], "own-pin").ok();
    assert_contains(card(&child)["note"].as_str().unwrap(), "reward");
    assert_contains(home.jarvis(&["secret", "list", "chores"]).ok(), "--person Child");
    owner.api.send("DELETE", "/api/v1/people/Child", Value::Null).ok();
    assert_eq!(card(&Phone::of(&served, "Child", "child"))["title"], "Jobs");
}
