//! A coin, dice and a number.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{Effect, message, wording};

export!(commands: [ChanceCoin, ChanceDice, ChanceNumber]);

const MOST_AT_ONCE: u32 = 20;
const MOST_SIDES: u32 = 1_000;

/// Flip a coin, or several.
#[derive(Arguments)]
struct ChanceCoin {
    /// How many.
    count: Option<u32>,
}

impl Command for ChanceCoin {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, _: &Request) -> Result<Response> {
        let sides =
            (0..count(self.count)?).map(|_| message!("side", is_heads = random::below(2) == 0));
        Ok(Response::done(wording::sentence(&wording::list(sides))))
    }
}

/// Roll a die, or several.
#[derive(Arguments)]
struct ChanceDice {
    /// How many.
    count: Option<u32>,
    /// How many sides each has, if not six.
    sides: Option<u32>,
}

impl Command for ChanceDice {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, _: &Request) -> Result<Response> {
        let (count, sides) = (count(self.count)?, self.sides.unwrap_or(6));
        if !(2..=MOST_SIDES).contains(&sides) {
            return Err(Error::ask("sides", message!("bad-sides", most = MOST_SIDES)));
        }
        let rolls: Vec<u64> = (0..count).map(|_| random::below(sides.into()) + 1).collect();
        let (each, total) =
            (wording::list(rolls.iter().map(u64::to_string)), rolls.iter().sum::<u64>());
        Ok(Response::done(message!("rolled", count, each, total)).data(json!({"rolls": rolls})))
    }
}

/// Pick a whole number at random.
#[derive(Arguments)]
struct ChanceNumber {
    /// The lowest that it may be, if not 1.
    from: Option<i32>,
    /// The highest, if not 10.
    to: Option<i32>,
}

impl Command for ChanceNumber {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, _: &Request) -> Result<Response> {
        let (from, to) = (self.from.unwrap_or(1), self.to.unwrap_or(10));
        let number =
            i64::from(from.min(to)) + random::below(u64::from(from.abs_diff(to)) + 1).cast_signed();
        Ok(Response::done(message!("picked", number = number.to_string()))
            .data(json!({"number": number})))
    }
}

fn count(asked: Option<u32>) -> Result<u32> {
    let count = Some(asked.unwrap_or(1)).filter(|count| (1..=MOST_AT_ONCE).contains(count));
    count.ok_or_else(|| Error::ask("count", message!("bad-count", most = MOST_AT_ONCE)))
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
    fn every_outcome_comes_up_and_no_other() {
        let host = FakeHost::new();
        let outcomes = |draw: &dyn Fn() -> String| {
            let all: std::collections::BTreeSet<_> = (0..200).map(|_| draw()).collect();
            Vec::from_iter(all).join(" ")
        };
        assert_eq!(outcomes(&|| host.reply::<ChanceCoin>(json!({}))), "Heads. Tails.");
        assert_eq!(
            outcomes(&|| host.reply::<ChanceDice>(json!({"sides": 3}))),
            "I rolled 1. I rolled 2. I rolled 3."
        );
        assert_eq!(
            outcomes(&|| host.reply::<ChanceNumber>(json!({"from": 1, "to": -1}))),
            "-1. 0. 1."
        );
        assert!(host.reply::<ChanceDice>(json!({"count": 21})).contains("20"));
    }
}
