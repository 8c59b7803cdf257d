use jarvis_sdk::prelude::*;

struct Counter;

impl Agent for Counter {
    const NAME: &str = "counter";

    fn run() -> Result<Report> {
        let runs = storage::update("v1/runs", |runs: &mut u32| {
            *runs += 1;
            Ok(*runs)
        })?;
        let alert = Alert::new("counted", format!("Run {runs}.")).with_priority(Priority::Low);
        alerts::raise(&alert.expiring(clock::now().add_seconds(86_400)))?;
        Ok(Report::context(format!("This was run {runs}.")))
    }
}

export!(agents: [Counter]);

#[test]
fn it_counts() -> Result<()> {
    let host = jarvis_sdk::testing::FakeHost::new();
    assert_eq!(Counter::run()?.context.as_deref(), Some("This was run 1."));
    host.deny("storage");
    assert!(Counter::run().unwrap_err().is("denied"));
    Ok(())
}
