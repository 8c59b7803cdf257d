use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

/// Greets someone.
#[derive(Arguments)]
struct SayHello {
    /// Who to greet.
    name: Option<String>,
}

impl Command for SayHello {
    fn run(self, _: &Request) -> Result<Response> {
        Ok(Response::done(match self.name {
            Some(name) => message!("hello", name),
            None => message!("hello-world"),
        }))
    }
}

export!(commands: [SayHello]);

#[cfg(test)]
mod tests {
    use jarvis_sdk::testing::FakeHost;

    use super::*;

    #[test]
    fn greets_by_name() -> Result<()> {
        let host = FakeHost::new();
        assert_eq!(host.run::<SayHello>(json!({"name": "Grandma"}))?.message, "Hello, Grandma!");
        Ok(())
    }
}
