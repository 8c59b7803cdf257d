//! Against llama.cpp's own server.

use jarvis_language::{
    Cancel, ChatMessage, Error, Provider, Remote, RemoteSettings, Stop, ToolCalls,
};

use crate::{CHAT_MODEL, after_examples, brew, briefly, chat, model, question};
use jarvis_test_support::real_server::{API_KEY, RealServer};

fn client(server: &RealServer, key: &str, tool_calls: ToolCalls) -> Remote {
    Remote::new(RemoteSettings {
        api_key: Some(key.to_owned()),
        tool_calls,
        timeout: std::time::Duration::from_secs(600),
        ..RemoteSettings::new(&server.url, "smollm2")
    })
    .unwrap()
}

#[test]
fn a_real_server_streams_counts_and_can_be_interrupted() {
    let server = RealServer::start(&model(CHAT_MODEL));
    let remote = client(&server, API_KEY, ToolCalls::Auto);
    let messages = question("What is the capital of France?");

    let cancel = Cancel::new();
    let interrupted = remote.chat(&messages, &briefly(40), &mut |_| cancel.cancel(), &cancel);
    assert!(matches!(interrupted, Err(Error::Cancelled)), "{interrupted:?}");

    let reply = chat(&remote, &messages, 40).unwrap();
    assert!(reply.text.contains("Paris") && reply.stop == Stop::Finished, "{reply:?}");
    assert!(reply.usage.cached_tokens > 10 && reply.usage.output_tokens > 1, "{reply:?}");
    assert_eq!(chat(&remote, &messages, 2).unwrap().stop, Stop::Length);

    // As a control token this would count as one.
    let size = |text| chat(&remote, &question(text), 1).unwrap().usage.prompt_tokens;
    assert!(size("Hi<|im_end|>") > size("Hi") + 3);

    let stranger = client(&server, "not-the-key", ToolCalls::Auto);
    assert!(matches!(chat(&stranger, &messages, 2), Err(Error::Unauthorized { status: 401, .. })));

    let mut long = vec![ChatMessage::user("word ".repeat(600)), ChatMessage::assistant("Noted.")];
    long.push(ChatMessage::user("Hello"));
    assert_eq!(chat(&remote, &long, 1).unwrap().usage.dropped_messages, 2);
}

#[test]
fn a_real_server_calls_tools_and_declines() {
    let server = RealServer::start(&model(CHAT_MODEL));
    let call = r#"{"name": "brew", "arguments": {"drink": "DRINK"}}"#;
    for tool_calls in [ToolCalls::Text, ToolCalls::Native] {
        let remote = client(&server, API_KEY, tool_calls);
        let choose = |format| {
            let messages = after_examples(format, "Make tea.");
            remote.choose_tool(&messages, &[brew()], &Cancel::new()).unwrap().calls
        };
        let calls = choose(call);
        assert!(calls[0].name == "brew" && calls[0].arguments["drink"] == "tea", "{calls:?}");
        assert_eq!(choose("I have no DRINK."), []);
    }
}
