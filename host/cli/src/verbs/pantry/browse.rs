//! `search` and `list`.

use jarvis_registry::{Installed, Source};
use serde_json::{Value, json};

use super::fetch::Fetch;
use super::pantry;
use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct SearchArgs {
    /// Leave out to list everything
    words: Vec<String>,
    /// The most packages to show
    #[arg(long, default_value_t = 20)]
    limit: usize,
    #[command(flatten)]
    fetch: Fetch,
}

pub fn search(args: SearchArgs, app: &App) -> Result<(), Failure> {
    let pantry = pantry(app)?;
    args.fetch.refresh(pantry)?;
    let mut hits = pantry.search(&args.words.join(" "), args.limit.saturating_add(1))?;
    let has_more = hits.len() > args.limit;
    hits.truncate(args.limit);
    if app.json {
        output::json(&hits);
        return Ok(());
    }
    for hit in &hits {
        let shelf = hit.registry.as_deref().unwrap_or("built in");
        let tags = tags([(true, shelf), (hit.verified, "verified"), (hit.installed, "installed")]);
        let rating = hit.rating.map(|rating| format!(", rated {rating}")).unwrap_or_default();
        output::line(format_args!("{} {} ({tags}){rating}", hit.name, hit.version));
        output::line(format_args!("  {}", hit.description));
        hit.example.iter().for_each(|example| output::line(format_args!("  \"{example}\"")));
    }
    if has_more {
        output::note("There are more. Add words, or raise --limit.");
    } else if hits.is_empty() {
        output::note("Nothing was found. Try other words, or `jarvis pantry registry add`.");
    }
    Ok(())
}

pub fn list(app: &App) -> Result<(), Failure> {
    let (assistant, snapshot) = (app.assistant()?, pantry(app)?.snapshot()?);
    let (mut rows, mut records) = (Vec::new(), Vec::new());
    for package in &snapshot.packages {
        let set_aside = assistant.plugins.set_aside(package.name())?;
        let info = &package.manifest.package;
        let shelf = match &package.source {
            Source::Bundled => "built in",
            Source::Local { .. } => "local",
            Source::Registry { name, .. } => name,
        };
        let notes = tags([
            (true, shelf),
            (!package.enabled, "disabled"),
            (package.pinned, "pinned"),
            (set_aside.is_some(), "set aside"),
        ]);
        rows.push([info.name.clone(), info.version.to_string(), notes, info.description.clone()]);
        records.push(record(package, set_aside));
    }
    for damaged in &snapshot.damaged {
        rows.push([&damaged.name, "", "unusable", &damaged.cause].map(str::to_owned));
        records.push(json!({"name": damaged.name, "enabled": false, "fault": damaged.cause}));
    }
    if app.json {
        output::json(&records);
    } else {
        output::table(rows);
    }
    Ok(())
}

fn record(package: &Installed, set_aside: Option<String>) -> Value {
    let info = &package.manifest.package;
    json!({
        "name": info.name,
        "version": info.version,
        "description": info.description,
        "kinds": info.kinds,
        "source": package.source,
        "digest": package.digest,
        "enabled": package.enabled,
        "pinned": package.pinned,
        "previous": package.previous,
        "fault": set_aside,
    })
}

/// The labels that apply, with commas between.
pub fn tags<'a>(labels: impl IntoIterator<Item = (bool, &'a str)>) -> String {
    let labels = labels.into_iter().filter_map(|(applies, label)| applies.then_some(label));
    labels.collect::<Vec<_>>().join(", ")
}
