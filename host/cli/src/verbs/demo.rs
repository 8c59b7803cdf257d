//! `jarvis demo`: a spoken sentence goes in, and a light in the demo home changes.

use std::path::Path;

use jarvis_assistant::{Assistant, Input, Request, Speaker, TurnTaker, WavFile};
use jarvis_models::{ModelError, Models, Offer};
use jarvis_server::mcp::Executor;
use jarvis_types::{Door, Origin};

use super::{ask, chat, models};
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::host::Host;
use crate::{input, output};

const LIGHT: &str = "Kitchen Light";

pub fn run(app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    let folder = assistant.home.config.model_folder(&app.paths);
    pull(&folder, &models::lacking(&folder, &assistant.home.config));
    output::note("Preparing the plugins…");
    assistant.plugins.compile_all()?.iter().for_each(|problem| log::warn!("{problem}"));
    assistant.turns.warm_up(None)?;

    if assistant.devices.household()?.is_placeholder() {
        switch_the_light(app, assistant)?;
    } else {
        output::note("The demo home is not in use here, so the demo switches nothing.");
    }
    if let Some(absence) = models::absent_llm(&folder, &assistant.home.config) {
        offer_llm(app, &folder, &absence);
    }
    if input::is_terminal() && !app.json {
        output::note("");
        return chat::run(chat::Args::default(), app);
    }
    Ok(())
}

/// The demo goes on with whatever there is.
fn pull(folder: &Models, names: &[&str]) {
    let outcomes = folder.pull(names, &mut models::progress_reporter());
    outcomes.into_iter().filter_map(Result::err).for_each(|error| log::warn!("{error}"));
}

fn offer_llm(app: &App, folder: &Models, absence: &ModelError) {
    output::note("");
    output::note("Commands work as they are. General questions need a language model.");
    if let ModelError::OnlyTinyLlm { name } = absence {
        output::note(format_args!("{name} is too small to give safe answers, so it is not used."));
    }
    let offer = match Offer::for_this_machine() {
        Ok(offer) => offer,
        Err(too_little_memory) => return output::note(too_little_memory),
    };
    output::note(format_args!("This machine has the memory for {}.", offer.describe()));
    if !app.json && !folder.is_offline() && output::confirm("Download it now?") == Some(true) {
        pull(folder, &[offer.name()]);
    } else {
        output::note(format_args!("To get it: jarvis models pull {}", offer.name()));
    }
}

fn switch_the_light(app: &App, assistant: &Assistant) -> Result<(), Failure> {
    let light = assistant.devices.household()?.find(LIGHT)?.id.clone();
    let host = Host::new(assistant);
    let state = || -> Result<String, Failure> {
        let outcome = host.device_states(vec![light.clone()])?.remove(0);
        Ok(outcome.state?.unwrap_or_default().state)
    };
    let before = state()?;
    let sentence =
        format!("Please turn {} the kitchen light.", if before == "on" { "off" } else { "on" });
    let recording = app.paths.cache().join("demo-request.wav");
    say_into(assistant, &sentence, &recording)?;

    let turn = host.take(Request::new(
        Input::from_audio_file(&recording)?,
        Origin::new(Door::Terminal, None),
        None,
    ))?;
    let after = state()?;
    if app.json {
        output::json(&turn);
    } else {
        let change = format!("{LIGHT}: {before} → {after}, {:.0} ms after the words", turn.ms);
        output::table([
            ["Said", &sentence],
            ["Heard", &turn.heard],
            ["Changed", &change],
            ["Jarvis", &turn.reply],
        ]);
    }

    if let Ok(speaker) = ask::sound_card(assistant) {
        speaker.say(&turn.reply);
        speaker.finish()?;
    } else {
        let reply = app.paths.cache().join("demo-reply.wav");
        say_into(assistant, &turn.reply, &reply)?;
        output::note(format_args!(
            "There is no speaker, so the spoken reply is in {}",
            reply.display()
        ));
    }
    if before == after {
        return Err(Failure::new(
            Exit::Failed,
            "The light did not change. `jarvis doctor` may say why.",
        ));
    }
    Ok(())
}

fn say_into(assistant: &Assistant, text: &str, file: &Path) -> Result<(), Failure> {
    let speaker = Speaker::new(&assistant.speech, WavFile::new(file.to_owned()));
    speaker.say(text);
    Ok(speaker.finish()?)
}
