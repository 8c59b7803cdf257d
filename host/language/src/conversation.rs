//! Messages in the one shape that every chat template accepts.

use crate::{ChatMessage, Error};

const MAX_BYTES: usize = 256 * 1024;
/// Stands in for the user's turn when the assistant spoke first.
const OPENING: &str = "(The conversation begins.)";

#[derive(Debug, Clone, PartialEq)]
pub struct Conversation {
    system: String,
    /// The user's and the assistant's by turns, the user's first and last.
    turns: Vec<ChatMessage>,
}

impl Conversation {
    /// `escape` is applied to all text, after joining, so that no marker forms at a seam.
    pub fn new(messages: &[ChatMessage], escape: &dyn Fn(&str) -> String) -> Result<Self, Error> {
        let size = messages.iter().map(|message| message.content.len()).sum();
        if size > MAX_BYTES {
            return Err(Error::PromptTooLong { size, limit: MAX_BYTES, unit: "bytes" });
        }
        let mut system = String::new();
        let mut turns: Vec<ChatMessage> = Vec::new();
        for message in messages {
            let content = message.content.replace('\0', "");
            let role = match message.role.as_str() {
                "system" if turns.is_empty() => {
                    append_paragraph(&mut system, &content);
                    continue;
                }
                // A later system message stays where it is: moving it up would spoil the cache.
                "system" | "user" => "user",
                "assistant" => "assistant",
                other => return Err(Error::UnknownRole(other.chars().take(40).collect())),
            };
            match turns.last_mut() {
                _ if content.trim().is_empty() => {}
                Some(last) if last.role == role => append_paragraph(&mut last.content, &content),
                _ => turns.push(ChatMessage { role: role.to_owned(), content }),
            }
        }
        if turns.last().is_none_or(|last| last.role != "user") {
            return Err(Error::NothingToAnswer);
        }
        if turns[0].role != "user" {
            turns.insert(0, ChatMessage::user(OPENING));
        }
        turns.iter_mut().for_each(|turn| turn.content = escape(&turn.content));
        Ok(Self { system: escape(&system), turns })
    }

    /// The messages from `first` on, with `instructions` added to the system message.
    pub fn messages(&self, first: usize, instructions: &str) -> Vec<ChatMessage> {
        let mut system = self.system.clone();
        append_paragraph(&mut system, instructions);
        let system = (!system.is_empty()).then(|| ChatMessage::system(system));
        system.into_iter().chain(self.turns[first..].iter().cloned()).collect()
    }

    /// Where the history may be made to start, from all of it to only the last message. The places
    /// are about `stride` bytes apart and stay put as the conversation grows, so that once history
    /// has been dropped the next few prompts again share a prefix.
    pub fn starting_points(&self, stride: usize) -> Vec<usize> {
        let mut points = vec![0];
        let mut passed = 0;
        let (exchanges, _question) = self.turns.as_chunks::<2>();
        for (count, [user, assistant]) in (1..).zip(exchanges) {
            passed += user.content.len() + assistant.content.len();
            if passed >= stride || count == exchanges.len() {
                points.push(count * 2);
                passed = 0;
            }
        }
        points
    }
}

fn append_paragraph(text: &mut String, paragraph: &str) {
    if !text.is_empty() && !paragraph.is_empty() {
        text.push_str("\n\n");
    }
    text.push_str(paragraph);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn conversation(messages: &[ChatMessage]) -> Result<Conversation, Error> {
        Conversation::new(messages, &str::to_owned)
    }

    #[test]
    fn roles_are_made_to_alternate() {
        let messages = [
            ChatMessage::system("Be brief."),
            ChatMessage::assistant("The tea is ready."),
            ChatMessage::user("Thanks."),
            ChatMessage::assistant(" "),
            ChatMessage::system("It is noon."),
            ChatMessage::user("Which tea?"),
        ];
        assert_eq!(
            conversation(&messages).unwrap().messages(0, "Use tools."),
            [
                ChatMessage::system("Be brief.\n\nUse tools."),
                ChatMessage::user(OPENING),
                ChatMessage::assistant("The tea is ready."),
                ChatMessage::user("Thanks.\n\nIt is noon.\n\nWhich tea?"),
            ]
        );
    }

    #[test]
    fn what_cannot_be_answered_is_refused() {
        let stranger = ChatMessage { role: "tool".to_owned(), content: "1".to_owned() };
        assert!(matches!(conversation(&[stranger]), Err(Error::UnknownRole(_))));
        assert!(matches!(conversation(&[]), Err(Error::NothingToAnswer)));
        let huge = ChatMessage::user("a".repeat(MAX_BYTES + 1));
        assert!(matches!(conversation(&[huge]), Err(Error::PromptTooLong { .. })));
    }

    #[test]
    fn starting_points_stay_put_as_the_conversation_grows() {
        let points = |exchanges: usize| {
            let turns = [ChatMessage::user("12345"), ChatMessage::assistant("12345")];
            let messages: Vec<_> = turns.into_iter().cycle().take(exchanges * 2 + 1).collect();
            conversation(&messages).unwrap().starting_points(30)
        };
        assert_eq!(points(0), [0]);
        assert_eq!(points(7), [0, 6, 12, 14]);
        assert_eq!(points(8), [0, 6, 12, 16]);
    }
}
