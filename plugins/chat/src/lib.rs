//! Hands talk that no command serves to the language model.

use jarvis_sdk::Effect;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

export!(commands: [Chat]);

/// Talk, or a general question, that no other command serves.
#[derive(Arguments)]
struct Chat {
    /// What the user said.
    text: String,
}

impl Command for Chat {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, _: &Request) -> Result<Response> {
        Ok(match llm::converse(&message!("instructions"), &self.text) {
            Ok(answer) if answer.trim().is_empty() => Response::success(message!("no-answer")),
            Ok(answer) => Response::success(answer),
            Err(error) if error.is("needs-setup") => {
                Response::success(message!("not-understood", cure = error.message))
            }
            Err(error) => return Err(error),
        })
    }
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
    fn without_a_model_it_says_so() {
        let reply = FakeHost::new().run::<Chat>(json!({"text": "hello"})).unwrap();
        assert!(reply.message.starts_with("Sorry, I didn't understand that. "), "{reply:?}");
    }
}
