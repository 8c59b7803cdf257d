//! Whose call it is, in each kind of call.

use jarvis_sdk::context;
use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

fn described() -> String {
    let origin = context::current();
    let (room, person) = (origin.room.unwrap_or_default(), origin.person.unwrap_or_default());
    [origin.door, room, person, origin.language].join("/")
}

#[derive(Arguments)]
struct Whence;

impl Command for Whence {
    fn run(self, request: &Request) -> Result<Response> {
        Ok(Response::done(described()).data(request.language.clone()))
    }
}

impl Lifecycle for Whence {
    fn due(_: Job, _: Duration) -> Result<()> {
        speech::say(&described(), None)
    }
}

#[test]
fn a_command_s_origin_follows_its_request() -> Result<()> {
    let host = FakeHost::new();
    assert_eq!(host.reply::<Whence>(json!({})), "voice///en");
    host.set_door("api");
    host.set_person("Ada");
    host.set_room("Hall");
    host.set_language("nl");
    assert_eq!(host.run::<Whence>(json!({}))?.data, "nl");
    let mut request = Request::new("").in_room("Den");
    request.language = "de".to_owned();
    assert_eq!(host.run_with::<Whence>(json!({}), request)?.message, "api/Den/Ada/de");
    assert_eq!(described(), "api/Hall/Ada/nl");
    FakeHost::new();
    assert_eq!(described(), "voice///en");
    Ok(())
}

#[test]
fn a_job_comes_from_the_schedule() -> Result<()> {
    let host = FakeHost::new();
    host.set_person("Ada");
    schedule::set(&Job::new("tea", clock::now()).in_room(Some("Den".to_owned())))?;
    host.run_due::<Whence>()?;
    assert_eq!(host.spoken()[0].0, "schedule/Den//en");
    Ok(())
}
