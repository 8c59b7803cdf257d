use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;
use websocket::Message;

const SECOND: Duration = Duration::from_secs(1);

#[test]
fn text_stays_text_in_queries_and_forms() {
    let request =
        http::post("https://example.com/?a=1").query("q", "x&admin=1#é").form([("n", "1+1=2")]);
    assert_eq!(request.url, "https://example.com/?a=1&q=x%26admin%3D1%23%C3%A9");
    assert_eq!(request.body, b"n=1%2B1%3D2");
}

#[test]
fn the_server_sees_a_sealed_secret_and_the_plugin_does_not() -> Result<()> {
    let host = FakeHost::new();
    host.set_sealed("KEY", "s3cr&t");
    host.on_http(|_| Ok(http::Response::new(204, "")));
    let key = settings::sealed("KEY")?;
    http::get("https://example.com/").query("key", &key).bearer(&key).send()?.ok()?;

    let sent = &host.http_requests()[0];
    assert_eq!(sent.url, "https://example.com/?key=s3cr%26t");
    assert_eq!(sent.headers[0].1, "Bearer s3cr&t");
    assert!(!key.to_string().contains("s3cr"));
    assert!(settings::get("KEY").unwrap_err().is("denied"));
    Ok(())
}

#[test]
fn an_error_page_is_never_data() -> Result<()> {
    let host = FakeHost::new();
    assert!(http::get("https://example.com/").send().unwrap_err().is("unreachable"));
    for (status, body, code) in
        [(401, "{}", "needs-setup"), (503, "{}", "failed"), (200, "<p>", "failed")]
    {
        host.answer_http("https://example.com/", status, body);
        assert_eq!(
            http::get("https://example.com/").send()?.json::<Value>().unwrap_err().code,
            code
        );
    }
    Ok(())
}

#[test]
fn a_websocket_gives_its_last_messages_before_it_closes() -> Result<()> {
    let host = FakeHost::new();
    host.on_websocket(|_, message| vec![message.cloned().unwrap_or(Message::Text("0".into()))]);
    let socket = websocket::Connection::open("ws://hub.local/")?;
    socket.send_json(&json!(1))?;
    host.push_websocket(Message::Binary(b"2".to_vec()));
    host.close_connections();
    for number in 0..3 {
        assert_eq!(socket.receive_json(SECOND)?, Some(number));
    }
    assert!(socket.receive(SECOND).unwrap_err().is("closed"));
    Ok(())
}

#[test]
fn a_short_tcp_answer_times_out() -> Result<()> {
    FakeHost::new().on_tcp(|_, _| b"abc".to_vec());
    let connection = tcp::Connection::open("192.168.1.40:9999", SECOND)?;
    connection.write(b"?")?;
    assert!(connection.read_exact(4, SECOND).unwrap_err().is("timeout"));
    assert_eq!(clock::monotonic(), SECOND);
    Ok(())
}

#[test]
fn discovery_at_an_address_finds_only_that_one() -> Result<()> {
    let host = FakeHost::new();
    for address in ["192.168.1.2", "192.168.1.3"] {
        host.add_service("_hue._tcp", discovery::Service::new("Bridge", &[address], 443));
    }
    assert_eq!(discovery::mdns("_hue._tcp", None, SECOND)?.len(), 2);
    assert_eq!(discovery::mdns("_hue._tcp", Some("192.168.1.3:5353"), SECOND)?.len(), 1);
    assert_eq!(discovery::mdns("_other._tcp", None, SECOND)?, []);
    Ok(())
}
