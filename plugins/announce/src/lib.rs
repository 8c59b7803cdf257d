//! The intercom: one message, said in every room or in one.

use jarvis_sdk::Effect;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::sentence;

export!(commands: [Announce]);

const DETERMINERS: [&str; 8] = ["the", "a", "an", "my", "our", "your", "some", "this"];

/// Say a message aloud in every room of the home, or in one.
#[derive(Arguments)]
struct Announce {
    /// What to say.
    message: String,
    /// The room, if not all of them.
    area: Option<Area>,
}

impl Command for Announce {
    const EFFECT: Effect = Effect::Adds;

    fn run(self, request: &Request) -> Result<Response> {
        if !self.message.contains(char::is_alphanumeric) {
            return Err(Error::ask("message", message!("ask-what")));
        }
        let room = self.area.as_ref().map(|Area(room)| room.as_str());
        speech::say(&sentence(&as_said(self.message.trim(), &request.text)), room)?;
        Ok(Response::done(message!("announced")))
    }
}

/// The router takes the article off a value, but "taxi is here" is not what was said.
fn as_said(message: &str, said: &str) -> String {
    let before = said.rsplit_once(message).and_then(|(before, _)| before.split_whitespace().last());
    match before.filter(|word| DETERMINERS.contains(&word.to_lowercase().as_str())) {
        Some(word) => format!("{word} {message}"),
        None => message.to_owned(),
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
    fn it_reaches_every_room_unless_one_is_named() {
        let host = FakeHost::new();
        host.set_room("Kitchen");
        assert_eq!(host.reply::<Announce>(json!({"message": "?"})), "What should I announce?");
        let request = Request::new("announce that the taxi is here");
        host.run_with::<Announce>(json!({"message": "taxi is here"}), request).unwrap();
        host.reply::<Announce>(json!({"message": "bedtime", "area": "Den"}));
        let everywhere = ("The taxi is here.".to_owned(), None);
        assert_eq!(host.spoken(), [everywhere, ("Bedtime.".to_owned(), Some("Den".to_owned()))]);
    }
}
