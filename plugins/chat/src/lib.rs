//! Hands talk that no command serves to the language model, unless the model could only bluff.

mod english;

use jarvis_sdk::english::mentions;
use jarvis_sdk::prelude::*;
use jarvis_sdk::{Effect, message, packages, wording};

use crate::english::Sort;

export!(commands: [Chat]);

const MOST_EXAMPLES: usize = 3;

/// Talk, or a general question, that no other command serves.
#[derive(Arguments)]
struct Chat {
    /// What the user said.
    text: String,
}

impl Command for Chat {
    const EFFECT: Effect = Effect::Reads;

    const HOOKS: &[Hook] = &[Hook::PreRoute];

    /// "What can you do with lists?" would otherwise be taken for a question about lists.
    fn pre_route(request: &Request) -> Option<Value> {
        let is_about_abilities = english::sort(&request.text) == Sort::Abilities;
        is_about_abilities.then(|| json!({"text": request.text}))
    }

    fn run(self, _: &Request) -> Result<Response> {
        Ok(Response::success(match english::sort(&self.text) {
            Sort::Abilities => abilities(&self.text)?,
            Sort::Order => message!("cannot-do"),
            Sort::Home => message!("cannot-see"),
            Sort::Personal => message!("cannot-know"),
            Sort::Current => message!("cannot-look-up"),
            Sort::Dose => message!("no-dose"),
            Sort::Talk => match llm::converse(&message!("instructions"), &self.text) {
                Ok(answer) if answer.trim().is_empty() => message!("no-answer"),
                Err(error) if error.is("needs-setup") => {
                    message!("not-understood", cure = error.message)
                }
                answer => answer?,
            },
        }))
    }
}

/// Of the package that the question names, or else of them all.
fn abilities(question: &str) -> Result<String> {
    let mut all = packages::enabled()?;
    all.retain(|package| !package.examples.is_empty() && package.name != "chat");
    let quoted = |example: &String| message!("example", example);
    Ok(match all.iter().find(|package| mentions(question, &package.name)) {
        Some(package) => {
            let examples =
                wording::alternatives(package.examples.iter().take(MOST_EXAMPLES).map(quoted));
            message!(
                "abilities-of",
                description = wording::sentence(&package.description),
                examples
            )
        }
        None => {
            let names = wording::list(all.iter().map(|package| package.name.replace('-', " ")));
            let last = all.last().map(|package| package.name.as_str());
            message!("abilities", count = all.len(), names, last)
        }
    })
}

#[cfg(test)]
mod tests {
    use jarvis_sdk::testing::FakeHost;

    use super::*;

    #[test]
    fn commands_json_is_current() {
        jarvis_sdk::assert_commands_json!();
    }

    #[test]
    fn the_models_answer_is_the_reply() {
        let host = FakeHost::new();
        host.answer_llm("About eight minutes.");
        let reply = host.run::<Chat>(json!({"text": "how long does sunlight travel"})).unwrap();
        assert_eq!(reply.message, "About eight minutes.");
        assert_eq!(host.llm_prompts()[0][0].content, message!("instructions"));
    }

    #[test]
    fn what_a_model_could_only_pretend_never_reaches_it() {
        let host = FakeHost::new();
        for (text, answer) in [
            ("Could you tell the children that supper is ready?", "can't do that"),
            ("order more dog food", "can't do that"),
            ("is the iron still on", "can't see"),
            ("when is my dentist appointment", "don't know"),
            ("who won the match last night", "can't look"),
            ("how many paracetamol is it safe to take", "pharmacist"),
        ] {
            assert!(host.reply::<Chat>(json!({"text": text})).contains(answer), "{text}");
        }
        assert!(host.llm_prompts().is_empty());
        for talk in [
            "tell me about owls",
            "how are you today",
            "how do I get wine out of my shirt",
            "make up a poem",
        ] {
            assert_eq!(english::sort(talk), Sort::Talk, "{talk}");
        }
    }

    #[test]
    fn what_it_can_do_comes_from_what_is_installed() {
        let host = FakeHost::new();
        host.add_package("bus-times", "When the bus comes", "when is the next bus");
        host.add_package("tides", "High and low water.", "when is high tide");
        assert!(
            host.reply::<Chat>(json!({"text": "what can you do"})).contains("bus times and tides")
        );
        let tides = host.reply::<Chat>(json!({"text": "what can you do with tides?"}));
        assert_eq!(tides, "High and low water. Try \"when is high tide\".");
    }

    #[test]
    fn without_a_model_it_says_so() {
        let reply = FakeHost::new().run::<Chat>(json!({"text": "hello"})).unwrap();
        assert!(reply.message.starts_with("Sorry, I didn't understand that. "), "{reply:?}");
    }
}
