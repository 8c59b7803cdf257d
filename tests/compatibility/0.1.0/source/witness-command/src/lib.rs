use jarvis_sdk::english;
use jarvis_sdk::prelude::*;

const GUESTS: &str = "v1/guests";
const PATIENCE: Duration = Duration::from_secs(30);

/// Writes a name in the guest book.
#[derive(Arguments)]
struct SignGuestBook {
    /// Who came.
    #[argument(ask = "Who came?")]
    guest: String,
}

impl Command for SignGuestBook {
    const HOOKS: &'static [Hook] = &[Hook::PreRoute, Hook::PostProcess];

    fn pre_route(request: &Request) -> Option<Value> {
        Some(json!({"guest": request.text.strip_prefix("xyzzy ")?}))
    }

    fn post_process(arguments: &mut Map<String, Value>, _: &Request) {
        if let Some(Value::String(guest)) = arguments.get_mut("guest") {
            *guest = english::capitalized(guest);
        }
    }

    fn check(&mut self, _: &Request) -> Result<()> {
        match self.guest.as_str() {
            "Nobody" => Err(Error::ask("guest", "Who was it really?").options(["Grandma"])),
            _ => Ok(()),
        }
    }

    fn run(self, _: &Request) -> Result<Response> {
        let count = storage::update(GUESTS, |guests: &mut Vec<String>| {
            guests.push(self.guest.clone());
            Ok(guests.len())
        })?;
        Ok(Response::success(format!("That makes {}.", english::count(count, "guest")))
            .metadata(self.guest)
            .button(Button::destructive("Strike out", "strike").icon("trash"))
            .button(Button::cancel()))
    }

    fn act(action: &str, request: &Request) -> Result<Response> {
        let guest: String = request.metadata().context("Nobody has just signed.")?;
        storage::update(GUESTS, |guests: &mut Vec<String>| Ok(guests.pop()))?;
        Ok(Response::done(format!("Did {action} for {guest}.")))
    }
}

/// Reads the guest book aloud.
#[derive(Arguments)]
#[arguments(name = "read_guest_book")]
struct Read;

impl Command for Read {
    fn run(self, _: &Request) -> Result<Response> {
        let guests: Vec<String> = storage::get(GUESTS)?.unwrap_or_default();
        Ok(Response::done(english::sentence(&english::list(&guests))).data(guests))
    }
}

#[derive(Choice)]
enum Size {
    Small,
    #[choice(name = "extra_large")]
    Huge,
}

/// Gives back an argument of each type.
#[derive(Arguments)]
struct ShowArguments {
    sum: Option<NumericText>,
    #[argument(default, name = "items")]
    list: Vec<String>,
    count: Option<u32>,
    level: Option<Percent>,
    #[argument(default)]
    flag: bool,
    size: Option<Size>,
    length: Option<Seconds>,
    time: Option<When>,
    days: Option<Weekdays>,
    devices: Option<Devices>,
    area: Option<Area>,
    color: Option<Color>,
    value: Option<NumberOrName>,
}

impl Command for ShowArguments {
    fn run(self, request: &Request) -> Result<Response> {
        let time = self.time.map(|when| match when {
            When::At(moment) => moment.to_string(),
            When::Day(day) => day.to_string(),
            When::Days(first, last) => format!("{first}/{last}"),
        });
        Ok(Response::done("Shown.").data(json!({
            "sum": self.sum.map(|NumericText(text)| text),
            "items": self.list,
            "count": self.count,
            "level": self.level.map(|Percent(level)| level as u8),
            "flag": self.flag,
            "size": self.size.map(|size| size.as_str()),
            "length": self.length.map(|Seconds(seconds)| seconds),
            "time": time,
            "days": self.days.map(|Weekdays(days)| days),
            "devices": self.devices.map(|Devices(ids)| ids),
            "area": self.area.map(|Area(name)| name),
            "color": self.color.map(|Color(name)| name),
            "value": self.value.map(Value::from),
            "request": [&request.room, &request.language],
        })))
    }
}

/// Calls each function of the host that needs no network.
#[derive(Arguments)]
struct TryHost;

impl Command for TryHost {
    fn run(self, request: &Request) -> Result<Response> {
        log::debug("trying the host");
        let started = clock::monotonic();
        clock::sleep(Duration::from_millis(5));
        let summer = clock::resolve("2027-07-01".parse()?, "12:00".parse()?)?;

        storage::set_expiring("passing", &1, Duration::from_secs(600))?;
        storage::delete("passing")?;
        settings::set("VOLUME", "7")?;

        schedule::set(&Job::new("passing", clock::now().add_seconds(600)))?;
        let cancelled = schedule::cancel("passing")?;
        if schedule::pending()?.is_empty() {
            let job = Job::new("later", clock::now() + Duration::from_secs(7200));
            schedule::set(&job.in_room(request.room.clone()).with_payload("The job came due."))?;
        }

        alerts::raise(&Alert::new("passing", "It passes.").with_priority(Priority::Low))?;
        let raised = alerts::active()?.iter().any(|alert| alert.id == "passing");
        alerts::dismiss("passing")?;

        let lamp = ["light.witness_lamp".to_owned()];
        let state = |mut outcomes: Vec<Outcome>| outcomes.remove(0).state;
        let before = state(devices::states(&lamp)?)?;
        let after = state(devices::control(&lamp, &Action::new("set_brightness").with_value(40))?)?;

        speech::say("The host works.", request.room.as_deref())?;
        assistant::submit("read the guest book", None)?;
        let options = llm::Options::default().with_max_tokens(4).with_temperature(0.0);

        Ok(Response::done("Tried.").data(json!({
            "slept": clock::monotonic() > started,
            "zone": clock::home_zone(),
            "zones": clock::zones().iter().any(|zone| zone == "Asia/Tokyo"),
            "summer": clock::local_in("Asia/Tokyo", summer)?,
            "random": random::bytes(16).len(),
            "keys": storage::keys("")?,
            "password": settings::require("PASSWORD")? == "throw-away password",
            "sealed": [settings::sealed_if_set("TOKEN")?.is_some(), settings::get("TOKEN").is_err()],
            "greeting": settings::get("GREETING")?,
            "volume": settings::parse::<u8>("VOLUME")?,
            "cancelled": cancelled,
            "jobs": Vec::from_iter(schedule::pending()?.into_iter().map(|job| job.id)),
            "raised": raised,
            "devices": Vec::from_iter(devices::all()?.into_iter().map(|device| device.name)),
            "area": devices::get(&lamp)?.remove(0).area,
            "before": before,
            "after": after,
            "complete": code(llm::complete(&[llm::Message::user("Say yes.")], options)),
            "converse": code(llm::converse("Be brief.", "Say yes.")),
        })))
    }
}

/// Calls a server in each way.
#[derive(Arguments)]
struct TryNetwork {
    tcp: u16,
    udp: u16,
}

impl Command for TryNetwork {
    fn run(self, _: &Request) -> Result<Response> {
        let server = settings::require("SERVER")?;
        let address = format!("{server}:{}", self.tcp);
        let token = settings::sealed("TOKEN")?;
        let request = http::get(format!("http://{address}/")).bearer(token).timeout(PATIENCE);
        let first = request.clone().query("n", 1).send()?.ok()?;
        let second = http::send_all(vec![request.trust(Trust::System)]).remove(0)?;

        let stream = tcp::Connection::open(&address, PATIENCE)?;
        stream.write(b"GET / HTTP/1.0\r\n\r\n")?;
        let socket = udp::Socket::open()?;
        socket.send(&udp::with_port(&server, self.udp), b"echo")?;

        let talk = websocket::Connection::open(&format!("ws://{address}/")).and_then(|line| {
            line.ping()?;
            line.send(websocket::Message::Text("echo".to_owned()))?;
            line.receive(PATIENCE)
        });
        Ok(Response::done("Tried.").data(json!({
            "http": [first.text(), second.status],
            "tcp": String::from_utf8(stream.read_exact(4, PATIENCE)?)?,
            "udp": socket.receive(PATIENCE)?.map(|answer| answer.bytes.len()),
            "websocket": talk.is_ok(),
        })))
    }
}

fn code<T>(result: Result<T>) -> String {
    result.map_or_else(|error| error.code, |_| "ok".to_owned())
}

struct Life;

impl Lifecycle for Life {
    fn initialize() -> Result<()> {
        storage::set("v1/initialized", &true)
    }

    fn due(job: Job, _late: Duration) -> Result<()> {
        let alert = Alert::new("due", job.payload::<String>()?).with_priority(Priority::Low);
        alerts::raise(&alert.in_room(job.room))
    }
}

export!(commands: [SignGuestBook, Read, ShowArguments, TryHost, TryNetwork], lifecycle: Life);

#[test]
fn a_guest_signs_and_is_struck_out() -> Result<()> {
    let host = jarvis_sdk::testing::FakeHost::new();
    assert_eq!(host.run::<SignGuestBook>(json!({}))?.kind, ResponseKind::Question);
    assert_eq!(host.pre_route::<SignGuestBook>("xyzzy me"), Some(json!({"guest": "me"})));
    assert_eq!(host.reply::<SignGuestBook>(json!({"guest": "grandma"})), "That makes 1 guest.");
    assert_eq!(host.act::<SignGuestBook>("strike")?.message, "Did strike for Grandma.");
    let either = jarvis_sdk::Shortlist::new([("a".to_owned(), "aunt".to_owned())]).ask("guest");
    assert_eq!(either.question.map(|question| question.options), Some(vec!["aunt".to_owned()]));
    Ok(())
}

#[test]
fn the_fake_host_has_every_interface() -> Result<()> {
    let host = jarvis_sdk::testing::FakeHost::new();
    host.set_zone("Europe/Berlin");
    host.set_setting("PASSWORD", "throw-away password");
    host.set_sealed("TOKEN", "throw-away token");
    host.add_device(Device::new("light.witness_lamp", "Lamp", "light"), DeviceState::new("on"));
    host.answer_llm("Yes.");
    let tried = host.run_with::<TryHost>(json!({}), Request::new("try").in_room("Study"))?.data;
    assert_eq!(tried["summer"], "2027-07-01T19:00:00+09:00");
    assert_eq!((host.actions().len(), host.spoken().len(), host.submitted().len()), (1, 1, 1));
    host.advance(Duration::from_secs(7200));
    assert_eq!(host.run_due::<Life>()?, 1);

    host.set_setting("SERVER", "example.com");
    host.answer_http("http://example.com", 200, "fine");
    host.on_tcp(|_, bytes| bytes.to_vec());
    host.on_udp(|peer, bytes| vec![udp::Datagram { peer: peer.into(), bytes: bytes.into() }]);
    host.on_websocket(|_, message| Vec::from_iter(message.cloned()));
    let tried = host.run::<TryNetwork>(json!({"tcp": 80, "udp": 7}))?.data;
    assert_eq!(tried, json!({"http": ["fine", 200], "tcp": "GET ", "udp": 4, "websocket": true}));
    Ok(())
}
