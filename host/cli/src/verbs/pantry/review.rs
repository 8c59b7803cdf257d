//! `review`.

use serde_json::json;

use super::fetch::with_progress;
use super::key::Target;
use super::name;
use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// The package's name
    #[arg(value_parser = name)]
    name: String,
    /// What you think of it, in up to 2,000 characters
    text: Vec<String>,
    /// From 1 to 5
    #[arg(long, value_name = "N", required_unless_present = "withdraw")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=5))]
    stars: Option<u8>,
    /// Take your review back
    #[arg(long, alias = "undo", conflicts_with_all = ["stars", "text"])]
    withdraw: bool,
    #[command(flatten)]
    target: Target,
}

pub fn run(Args { name, text, stars, target, .. }: Args, app: &App) -> Result<(), Failure> {
    let (registry, key) = (target.registry(app)?, target.key.load(app)?);
    with_progress("the registry", |report| match stars {
        Some(stars) => registry.review(&name, (stars, &text.join(" ")), &key, report),
        None => registry.withdraw_review(&name, &key, report),
    })?;
    match stars {
        _ if app.json => output::json(&json!({"name": name, "stars": stars})),
        Some(stars) => output::line(format_args!("You gave {name} {stars} of 5 stars.")),
        None => output::line(format_args!("Withdrew your review of {name}.")),
    }
    Ok(())
}
