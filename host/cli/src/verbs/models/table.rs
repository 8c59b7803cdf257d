//! Models as rows, for people and as JSON.

use std::path::PathBuf;

use indicatif::DecimalBytes;
use jarvis_models::{Listing, Role, State};
use serde::Serialize;
use serde_json::json;

use super::Verb;
use crate::failure::Failure;
use crate::output;

#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    model: Listing,
    in_use: bool,
}

impl Row {
    fn cells(&self) -> [String; 5] {
        let Listing { role, name, state, size, about, .. } = &self.model;
        let state = match state {
            State::Installed if self.in_use => "in use",
            State::Installed => "installed",
            State::Available => "-",
            State::Broken => "broken",
        };
        [
            role.to_string(),
            name.clone(),
            state.to_owned(),
            DecimalBytes(*size).to_string(),
            about.clone().unwrap_or_default(),
        ]
    }
}

impl Verb<'_> {
    pub fn list(&self) {
        let mut listings = self.models.list();
        let (mut in_use, mut problems) = (Vec::new(), Vec::new());
        for role in Role::ALL {
            match self.in_use(role) {
                Ok(path) => in_use.push((role, path)),
                Err(error) if error.is_not_installed() => {}
                Err(error) => problems.push(error.to_string()),
            }
        }
        for (_, path) in &in_use {
            if !listings.iter().any(|listing| &listing.path == path) {
                listings.extend(self.models.describe(path.clone()));
            }
        }
        listings.sort_by_key(|listing| listing.role);
        problems.extend(listings.iter().filter_map(|listing| listing.problem.clone()));
        problems.sort();
        problems.dedup();
        let row = |model: Listing| Row {
            in_use: in_use.iter().any(|(_, path)| *path == model.path),
            model,
        };
        let rows: Vec<Row> = listings.into_iter().map(row).collect();

        if self.app.json {
            return output::json(
                &json!({"folder": self.models.folder().to_string_lossy(), "models": rows, "problems": problems}),
            );
        }
        let headings = ["ROLE", "NAME", "STATE", "SIZE", "ABOUT"].map(String::from);
        output::table([headings].into_iter().chain(rows.iter().map(Row::cells)));
        output::note(format_args!("The model folder is {}.", self.models.folder().display()));
        problems.iter().for_each(output::note);
        if in_use.len() < Role::ALL.len() {
            output::note("`jarvis models pull` gets a model for each role that has none.");
        }
    }

    pub fn report_installed(&self, paths: Vec<PathBuf>) -> Result<(), Failure> {
        let mut rows = Vec::new();
        for path in paths {
            let model = self.models.describe(path)?;
            let in_use = self.in_use(model.role).is_ok_and(|used| used == model.path);
            rows.push(Row { model, in_use });
        }
        if self.app.json {
            output::json(&json!({"models": rows}));
            return Ok(());
        }
        output::table(rows.iter().map(Row::cells));
        for Row { model, in_use } in &rows {
            if !in_use {
                output::note(format_args!("To use it: jarvis models select {}", model.name));
            } else if model.name == "smollm2-135m" {
                output::note(
                    "smollm2-135m is very small. For an LLM that can call tools: jarvis models pull qwen3-4b",
                );
            }
        }
        Ok(())
    }
}
