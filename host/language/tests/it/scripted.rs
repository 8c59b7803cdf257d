//! What the real server and its small model cannot be made to do.

use std::io::Read;
use std::time::Duration;

use jarvis_language::{Cancel, Error, Provider, Remote, Stop, Tool, ToolCalls};
use serde_json::{Value, json};

use crate::scripted_server::{
    KEY, STREAM_HEAD, ScriptedServer, event, rate_limited, refuses, says, stream, whole,
};
use crate::{brew, briefly, chat, question};

fn choose(remote: &Remote) -> Result<Vec<Value>, Error> {
    let choice = remote.choose_tool(&question("Drinks, please."), &[brew()], &Cancel::new())?;
    Ok(choice.calls.into_iter().map(|call| call.arguments.into()).collect())
}

fn part(index: usize, name: Option<&str>, arguments: &str) -> Value {
    json!({"tool_calls": [{"index": index, "function": {"name": name, "arguments": arguments}}]})
}

#[test]
fn thinking_is_turned_off_and_never_heard() {
    let pieces = ["<th", "ink>Hmm.</thi", "nk>\n\nGood ", "day."];
    let mut deltas = vec![json!({"reasoning_content": "Well.", "content": null})];
    deltas.extend(pieces.map(|piece| json!({"content": piece})));
    let response = stream(&deltas).replace("\n\n", "\r\n\r\n: still here\r\n\r\n");
    let server = ScriptedServer::start([response]);
    assert_eq!(chat(&server.client(), &question("Hi"), 9).unwrap().text, "Good day.");
    let request = server.requests.recv().unwrap();
    assert!(request.head.starts_with("post /v1/chat/completions "));
    assert!(request.head.contains(&format!("authorization: bearer {KEY}")));
    assert_eq!(request.body["chat_template_kwargs"]["enable_thinking"], false);
}

#[test]
fn native_calls_are_put_together_from_their_pieces() {
    let server = ScriptedServer::start([stream(&[
        part(0, Some("brew"), ""),
        part(0, None, r#"{"drink": "t"#),
        part(1, Some("brew"), r#"{"drink": "coffee", "#),
        part(0, None, r#"ea"}"#),
        part(1, None, r#""cups": 2}"#),
    ])]);
    let calls = choose(&server.client()).unwrap();
    assert_eq!(calls, [json!({"drink": "tea"}), json!({"drink": "coffee", "cups": 2})]);
    assert_eq!(server.next_body()["tools"][0]["function"]["parameters"], brew().parameters);
}

#[test]
fn a_server_that_does_not_stream_is_understood() {
    let call = |drink| json!({"function": {"name": "brew", "arguments": {"drink": drink}}});
    let message =
        json!({"content": null, "tool_calls": [call("tea"), call("coffee"), call("tea")]});
    let body = json!({"choices": [{"message": message, "finish_reason": "tool_calls"}]});
    let calls = choose(&ScriptedServer::start([whole(200, &body)]).client()).unwrap();
    assert_eq!(calls, [json!({"drink": "tea"}), json!({"drink": "coffee"})]);
}

#[test]
fn one_call_that_was_not_offered_or_does_not_fit_spoils_the_choice() {
    for (name, arguments) in [("unlock", "{}"), ("brew", r#"{"drink": "soup"}"#), ("brew", "{")] {
        let parts = [part(0, Some("brew"), r#"{"drink": "tea"}"#), part(1, Some(name), arguments)];
        let result = choose(&ScriptedServer::start([stream(&parts)]).client());
        assert!(matches!(result, Err(Error::BadToolCall(_))), "{result:?}");
    }
}

#[test]
fn a_tool_that_cannot_be_offered_is_named() {
    let remote = ScriptedServer::start([]).client();
    for tools in [vec![brew(), brew()], vec![Tool { name: "brew\"".to_owned(), ..brew() }]] {
        let error = remote.choose_tool(&question("Hi"), &tools, &Cancel::new()).unwrap_err();
        assert!(matches!(&error, Error::BadTool { name, .. } if name.starts_with("brew")));
    }
}

#[test]
fn a_server_without_native_tools_is_asked_in_text() {
    let refusal = || refuses(400, "this model does not support tools");
    let call =
        |drink| format!(r#"<tool_call>{{"name": "brew", "arguments": {{"drink": "{drink}"}}}}"#);
    let answer = says(&["<think>", &call("coffee"), "? No.</think>", &call("tea")]);
    let server = ScriptedServer::start([refusal(), answer]);
    assert_eq!(choose(&server.client()).unwrap(), [json!({"drink": "tea"})]);
    assert!(server.next_body()["tools"].is_array());
    let body = server.next_body();
    let system = body["messages"][0]["content"].as_str().unwrap();
    assert!(body["tools"].is_null() && system.contains("<tool_call>") && system.contains("brew"));

    let mut server = ScriptedServer::start([refusal()]);
    server.settings.tool_calls = ToolCalls::Native;
    assert!(matches!(choose(&server.client()), Err(Error::Refused { status: 400, .. })));
}

#[test]
fn native_tools_rest_only_while_they_are_refused() {
    // Each request is native and refused, native and accepted, or in text.
    let script = *b"RtARtRttRttttARtA";
    let server = ScriptedServer::start(script.map(|step| match step {
        b'R' => refuses(500, "error parsing tool call"),
        _ => says(&["none"]),
    }));
    let remote = server.client();
    for step in script {
        if step != b'R' {
            assert!(choose(&remote).unwrap().is_empty());
        }
    }
    assert_eq!(script.map(|_| server.next_body()["tools"].is_null()), script.map(|it| it == b't'));
}

#[test]
fn a_field_that_a_failure_only_quotes_is_sent_again() {
    for failure in [refuses(500, "no temperature"), refuses(400, "bad tool call: temperature")] {
        let server = ScriptedServer::start([failure, says(&["none"]), says(&["none"])]);
        let remote = server.client();
        assert!(choose(&remote).unwrap().is_empty() && choose(&remote).unwrap().is_empty());
        let last = server.requests.iter().last().unwrap().body;
        assert!(last["temperature"].is_number() && last["tools"].is_array(), "{last}");
    }
}

#[test]
fn a_busy_server_is_asked_twice_more() {
    let call = stream(&[part(0, Some("brew"), r#"{"drink": "tea"}"#)]);
    let server = ScriptedServer::start([rate_limited("0"), refuses(503, "Loading model"), call]);
    assert_eq!(choose(&server.client()).unwrap(), [json!({"drink": "tea"})]);

    let server = ScriptedServer::start(["0", "soon", "-1"].map(rate_limited));
    assert_eq!(
        choose(&server.client()).unwrap_err().to_string(),
        "The language model server has had too many requests. Try again later."
    );
}

#[test]
fn a_long_wait_or_a_spent_quota_is_told_at_once() {
    let spent = json!({"error": {"message": "No credit", "code": "insufficient_quota"}});
    for (response, explanation) in [
        (rate_limited("20"), "too many requests. Try again in 20 seconds."),
        (rate_limited("600"), "Try again in 10 minutes."),
        (rate_limited("Fri, 01 Jan 2100 00:00:00 GMT"), " hours."),
        (whole(429, &spent), "quota is used up"),
    ] {
        let server = ScriptedServer::start([response, says(&["none"])]);
        let message = choose(&server.client()).unwrap_err().to_string();
        assert!(message.contains(explanation), "{message}");
    }
}

#[test]
fn cancelling_ends_the_wait_for_a_busy_server() {
    let server = ScriptedServer::start([rate_limited("5"), String::new()]);
    let (remote, cancel) = (server.client(), Cancel::new());
    std::thread::scope(|scope| {
        let call = scope.spawn(|| remote.choose_tool(&question("Hi"), &[brew()], &cancel));
        server.next_body();
        cancel.cancel();
        assert!(matches!(call.join().unwrap(), Err(Error::Cancelled)));
    });
}

#[test]
fn an_answer_that_is_cut_off_while_reasoning_says_so() {
    let cut_off = |message: Value, usage: Value| {
        let choice = json!({"message": message, "finish_reason": "length"});
        whole(200, &json!({"choices": [choice], "usage": usage}))
    };
    for response in [
        cut_off(json!({"reasoning_content": "Well,"}), Value::Null),
        cut_off(json!({"reasoning": "Well,", "content": ""}), Value::Null),
        cut_off(json!({"content": "<think>Well,"}), Value::Null),
        cut_off(json!({}), json!({"completion_tokens_details": {"reasoning_tokens": 9}})),
        cut_off(json!({}), json!({"prompt_tokens": 6, "completion_tokens": 0, "total_tokens": 15})),
    ] {
        let remote = ScriptedServer::start([response.clone(), response]).client();
        assert!(matches!(chat(&remote, &question("Hi"), 9), Err(Error::StillReasoning)));
        assert!(matches!(choose(&remote), Err(Error::StillReasoning)));
    }
    let begun = cut_off(json!({"reasoning": "Well.", "content": "Good"}), Value::Null);
    let remote = ScriptedServer::start([begun]).client();
    assert_eq!(chat(&remote, &question("Hi"), 9).unwrap().text, "Good");
}

#[test]
fn fields_that_a_server_refuses_are_left_out() {
    let server = ScriptedServer::start([
        refuses(400, "Unknown parameter: 'chat_template_kwargs'."),
        refuses(400, "'max_tokens' is not supported with this model."),
        says(&["Hello."]),
    ]);
    assert_eq!(chat(&server.client(), &question("Hi"), 9).unwrap().text, "Hello.");
    let last = server.requests.iter().last().unwrap().body;
    assert!(last["chat_template_kwargs"].is_null() && last["max_tokens"].is_null());
    assert_eq!(last["max_completion_tokens"], 9);
}

#[test]
fn every_fault_is_explained_without_the_key() {
    let started = format!("{STREAM_HEAD}{}", event(&json!({"content": "Once"})));
    for (response, explanation) in [
        (refuses(401, &format!("Wrong key {}", &KEY[..11])), "Check the API key"),
        (refuses(404, &format!("no model for {KEY}\x1b[2J")), "no model for [key]"),
        (refuses(500, &"long ".repeat(9999)), "HTTP 500"),
        ("HTTP/1.1 307 Go\r\nLocation: /v2\r\n\r\n".to_owned(), "Redirects are not followed"),
        ("HTTP/1.1 200 OK\r\n\r\n<html>Welcome</html>".to_owned(), "check the address"),
        ("SSH-2.0\r\n\r\n".to_owned(), "cannot be reached"),
        (started.clone(), "stopped in the middle"),
        (format!("{started}data: {{\"cho\n\n"), "not JSON"),
        (format!("{started}data: {{\"error\": \"{KEY} ran dry\"}}\n\n"), "[key] ran dry"),
        (format!("{started}data: {}", "x".repeat(5 << 20)), "more than 4194304 bytes"),
    ] {
        let server = ScriptedServer::start([response]);
        let error = chat(&server.client(), &question("Hi"), 9).unwrap_err();
        let message = error.to_string();
        assert!(message.contains(explanation) && message.contains("127.0.0.1"), "{message}");
        assert!(message.len() < 700 && !message.contains('\x1b'), "{message}");
        assert!(!format!("{error:?}").contains(&KEY[..11]), "{error:?}");
    }
}

#[test]
fn a_model_that_loops_is_cut_off() {
    let server = ScriptedServer::start([says(&["and again "; 500])]);
    let reply = chat(&server.client(), &question("Hi"), 999).unwrap();
    assert!(reply.stop == Stop::Repetition && reply.text.len() < 200, "{reply:?}");
}

#[test]
fn a_silent_server_times_out() {
    let mut server = ScriptedServer::start([String::new()]);
    server.settings.timeout = Duration::from_millis(200);
    assert!(matches!(chat(&server.client(), &question("Hi"), 9), Err(Error::Timeout { .. })));
}

#[test]
fn cancelling_hangs_up_on_a_silent_server() {
    let server = ScriptedServer::start([String::new()]);
    let (remote, cancel) = (server.client(), Cancel::new());
    std::thread::scope(|scope| {
        let call = scope.spawn(|| remote.chat(&question("Hi"), &briefly(9), &mut |_| {}, &cancel));
        let mut connection = server.requests.recv().unwrap().connection.unwrap();
        cancel.cancel();
        assert!(matches!(call.join().unwrap(), Err(Error::Cancelled)));
        connection.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        assert_eq!(connection.read(&mut [0]).unwrap(), 0);
    });
}
