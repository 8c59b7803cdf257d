use std::sync::mpsc;

use jarvis_language::{
    Cancel, ChatMessage, Embedded, EmbeddedSettings, Error, Family, Options, Provider, Stop,
};
use serde_json::{Value, json};

use crate::{CHAT_MODEL, after_examples, brew, briefly, chat, model, question};

const CALL: &str = r#"{"name": "brew", "arguments": {"drink": "DRINK"}}"#;

fn load(context_tokens: usize, family: Option<Family>) -> Embedded {
    let settings =
        EmbeddedSettings { context_tokens: Some(context_tokens), threads: Some(1), family };
    Embedded::load(&model(CHAT_MODEL), &settings).unwrap()
}

fn small() -> Embedded {
    load(512, None)
}

#[test]
fn it_answers_and_is_known_to_be_too_small_for_tools() {
    let model = small();
    let reply = chat(&model, &question("What is the capital of France?"), 40).unwrap();
    assert!(reply.text.contains("Paris"), "{reply:?}");
    assert_eq!(reply.stop, Stop::Finished);
    assert!(model.info().parameters.is_some_and(|count| count / 10_000_000 == 13));
    assert!(!model.info().is_fit_for_tools());
}

#[test]
fn a_second_turn_reads_only_what_is_new_even_after_a_tool_choice() {
    let model = small();
    let mut messages = question("What is the capital of France?");
    let first = chat(&model, &messages, 6).unwrap();
    assert_eq!((first.stop, first.usage.cached_tokens), (Stop::Length, 0));
    let choice = model.choose_tool(&messages, &[brew()], &Cancel::new()).unwrap();

    messages.extend([ChatMessage::assistant(&first.text), ChatMessage::user("And of Italy?")]);
    let second = chat(&model, &messages, 6).unwrap();
    assert_eq!(second.usage.cached_tokens, first.usage.prompt_tokens + first.usage.output_tokens);
    let again = model.choose_tool(&messages, &[brew()], &Cancel::new()).unwrap();
    assert!(again.usage.cached_tokens >= choice.usage.prompt_tokens);
}

#[test]
fn the_cache_leaves_nothing_of_another_conversation() {
    let model = small();
    chat(&model, &question("What is the capital of France?"), 10).unwrap();
    let reply = chat(&model, &question("What is the capital of Japan?"), 10).unwrap();
    assert!(reply.usage.cached_tokens > 10 && reply.text.contains("Tokyo"), "{reply:?}");
}

#[test]
fn a_full_context_loses_old_turns_and_keeps_the_system_message() {
    let model = load(256, None);
    let mut messages = vec![ChatMessage::system("The user's cat is called Marmalade.")];
    for n in 0..60 {
        messages.push(ChatMessage::user(format!("Please count the crate numbered {n} as well.")));
        messages.push(ChatMessage::assistant("That crate has now been counted."));
    }
    messages.push(ChatMessage::user("What is my cat called?"));
    let reply = chat(&model, &messages, 16).unwrap();
    assert!((100..120).contains(&reply.usage.dropped_messages), "{reply:?}");
    assert!(reply.text.contains("Marmalade"), "{reply:?}");

    let too_long = chat(&model, &question(&"word ".repeat(300)), 16);
    assert!(matches!(too_long, Err(Error::PromptTooLong { limit: 240, .. })), "{too_long:?}");
}

#[test]
fn it_can_be_cancelled_while_writing_and_while_waiting_its_turn() {
    let (model, messages) = (small(), question("Tell a long story."));
    let (writing, waiting) = (Cancel::new(), Cancel::new());
    let mut pieces = 0;
    let mut on_text = |_: &str| {
        pieces += 1;
        // The model is ours until we return, so the other call can end only by being cancelled.
        std::thread::scope(|scope| {
            let (started, has_started) = mpsc::channel();
            let (model, messages, waiting) = (&model, &messages, &waiting);
            let other = scope.spawn(move || {
                started.send(()).unwrap();
                model.chat(messages, &briefly(50), &mut |_| {}, waiting)
            });
            has_started.recv().unwrap();
            waiting.cancel();
            assert!(matches!(other.join().unwrap(), Err(Error::Cancelled)));
        });
        writing.cancel();
    };
    let result = model.chat(&messages, &briefly(50), &mut on_text, &writing);
    assert!(matches!(result, Err(Error::Cancelled)));
    assert_eq!(pieces, 1);
    assert_eq!(chat(&model, &messages, 2).unwrap().usage.output_tokens, 2);
}

#[test]
fn a_seed_repeats_an_answer_and_wild_options_do_no_harm() {
    let (model, messages) = (small(), question("Invent a name for a boat."));
    let answer = |max_tokens, temperature, seed| {
        let options = Options { max_tokens, temperature, seed: Some(seed) };
        model.chat(&messages, &options, &mut |_| {}, &Cancel::new()).unwrap()
    };
    assert_eq!(answer(0, f32::NAN, 0).usage.output_tokens, 1);
    assert_eq!(answer(6, 1e9, 1).text, answer(6, 2.0, 1).text);
    assert_ne!(answer(6, 2.0, 1).text, answer(6, 2.0, 2).text);
}

fn choose(model: &Embedded, messages: &[ChatMessage]) -> Result<Vec<(String, Value)>, Error> {
    let choice = model.choose_tool(messages, &[brew()], &Cancel::new())?;
    Ok(choice.calls.into_iter().map(|call| (call.name, call.arguments.into())).collect())
}

#[test]
fn a_tool_is_called_in_the_format_of_the_family() {
    let tagged = format!("<tool_call>\n{CALL}\n</tool_call>");
    for (family, format) in [(Family::Generic, CALL), (Family::Hermes, &tagged)] {
        let calls = choose(&load(512, Some(family)), &after_examples(format, "Make tea."));
        assert_eq!(calls.unwrap(), [("brew".to_owned(), json!({"drink": "tea"}))], "{family}");
    }
}

#[test]
fn the_grammar_mends_a_calls_form_but_never_forces_or_renames_one() {
    let model = small();
    let malformed = r#"{"name": "brew", "input": {drink: "DRINK"}}"#;
    let calls = choose(&model, &after_examples(malformed, "Make tea.")).unwrap();
    assert!(calls[0].0 == "brew" && calls[0].1["drink"].is_string(), "{calls:?}");

    let declined = choose(&model, &after_examples("I have no DRINK.", "Make tea."));
    assert_eq!(declined.unwrap(), []);

    let unknown = choose(&model, &after_examples(&CALL.replace("brew", "spill"), "Make tea."));
    assert!(matches!(unknown, Err(Error::BadToolCall(_))), "{unknown:?}");
}
