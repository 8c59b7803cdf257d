//! Talk that no command serves, answered by a real model: embedded, or behind a real server.

use std::net::TcpListener;

use jarvis_test_support::real_server::{API_KEY, RealServer};
use jarvis_test_support::{Home, assert_contains, models};

const MODEL: &str = "SmolLM2-135M-Instruct-Q8_0.gguf";
const QUESTION: &str = "What is the capital of France?";

/// Answers are sampled, and the model is tiny, so any one of them may be off. Each try has a
/// new conversation, or the model would copy its last answer.
#[track_caller]
fn assert_says(home: &Home, word: &str, mut answer: impl FnMut() -> String) {
    let mut wrong = Vec::new();
    while wrong.len() < 12 {
        home.jarvis(&["history", "--clear"]).ok();
        match answer() {
            right if right.contains(word) => return,
            other => wrong.push(other),
        }
    }
    panic!("no answer had {word:?}: {wrong:#?}");
}

fn home_with_llm() -> Home {
    let home = Home::with_models();
    home.jarvis(&["models", "select", "smollm2-135m"]).ok();
    home
}

fn use_server(home: &Home, provider: &str, url: &str) {
    let llm = format!("provider = '{provider}'\nurl = '{url}'\nmodel = 'smollm2'");
    home.write("home/config.toml", format!("[llm]\n{llm}\ntimeout-seconds = 600\n"));
}

#[test]
fn the_embedded_model_answers_chat() {
    let home = home_with_llm();
    assert_says(&home, "Paris", || {
        let turn = home.json(&["ask", QUESTION]);
        assert_eq!(turn["calls"][0]["command"], "chat", "{turn}");
        turn["reply"].as_str().unwrap().to_owned()
    });
}

#[test]
fn a_tiny_model_that_nobody_selected_answers_nothing() {
    let home = Home::with_models();
    let reply = home.ask("Why is the sea salty?");
    let doctor = home.jarvis(&["doctor"]).ok();
    for said in [reply, doctor, home.jarvis(&["models"]).stderr] {
        assert_contains(&said, "smollm2-135m is too small");
        assert_contains(&said, "`jarvis models pull llm`");
    }
}

#[test]
fn whisper_and_the_model_share_a_process() {
    let home = home_with_llm();
    let mut espeak = std::process::Command::new("espeak-ng");
    espeak.args(["-v", "en-us", "-s", "140", "-w", "question.wav", "Why is the sky blue?"]);
    let spoken = espeak.current_dir(home.scratch()).status();
    assert!(spoken.expect("espeak-ng is missing; run scripts/test").success());
    assert_says(&home, "blue", || {
        let turn = home.json(&["ask", "--audio", "question.wav"]);
        assert_contains(turn["heard"].as_str().unwrap(), "blue");
        assert_eq!(turn["calls"][0]["command"], "chat", "{turn}");
        turn["reply"].as_str().unwrap().to_owned()
    });
}

#[test]
fn a_rambling_answer_is_ended_at_a_full_stop() {
    let home = home_with_llm();
    assert_says(&home, "Roman", || {
        let reply = home.ask("Explain at great length why the Roman Empire fell.");
        assert!(reply.split_whitespace().count() <= 64, "{reply}");
        Some(reply).filter(|reply| reply.ends_with('.')).unwrap_or_default()
    });
}

#[test]
fn a_real_server_answers_once_it_has_its_key() {
    let server = RealServer::start(&models().join(MODEL));
    let home = Home::new();
    use_server(&home, "server", &server.url);

    home.pipe(&["secret", "set", "jarvis", "LLM_API_KEY"], "not-the-right-key").ok();
    let refused = home.jarvis(&["ask", QUESTION]);
    let said = refused.stdout + &refused.stderr;
    assert!(said.contains("Check the API key") && !said.contains("not-the-right-key"), "{said}");

    home.pipe(&["secret", "set", "jarvis", "LLM_API_KEY"], API_KEY).ok();
    assert_says(&home, "Paris", || home.ask(QUESTION));
    use_server(&home, "handoff", &server.url);
    assert_says(&home, "Paris", || home.ask(QUESTION));
}

#[test]
fn a_server_hears_nothing_until_it_is_chosen() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let home = Home::new();
    use_server(&home, "embedded", &format!("http://{}", listener.local_addr().unwrap()));
    assert_contains(home.ask(QUESTION), "jarvis models pull");
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
}

#[test]
fn a_missing_or_damaged_model_gives_the_cure_and_commands_still_work() {
    let home = Home::new();
    assert_contains(home.ask(QUESTION), "jarvis models pull");

    let whole = std::fs::read(models().join(MODEL)).unwrap();
    home.write(&format!("models/{MODEL}"), &whole[..whole.len() / 10]);
    home.jarvis(&["config", "set", "models.llm", "smollm2-135m"]).ok();
    assert_contains(home.ask(QUESTION), "jarvis models pull smollm2-135m");
    assert_contains(home.ask("set a timer for nine minutes"), "9 minutes");
}
