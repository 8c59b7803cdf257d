//! `jarvis transcribe`: recordings and videos to text or subtitles.

use std::fs;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use jarvis_assistant::{Cancel, Format, ScribeOptions, Transcription};
use jarvis_audio::Soundtrack;
use jarvis_types::text::printable;

use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

/// How far below other programs it runs, so that a spoken command gets the processor first.
const NICENESS: i32 = 10;

#[derive(clap::Args)]
pub struct Args {
    /// Sound or video, of any length
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// text, markdown, srt, vtt or json. By default, as the output's name says, or text
    #[arg(short, long)]
    format: Option<Format>,
    /// A file to write, or a folder for one file each. By default, standard output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Overwrite files that exist
    #[arg(long)]
    replace: bool,
    /// A code such as de, or auto
    #[arg(short, long)]
    language: Option<String>,
    /// A speech model's name or path
    #[arg(long)]
    model: Option<String>,
    /// Sound tracks to read, such as 2 or 1,3. By default, all but translations and commentaries
    #[arg(long, value_name = "NUMBERS", value_delimiter = ',')]
    track: Vec<usize>,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let by_name = || args.output.as_ref()?.extension()?.to_str()?.parse().ok();
    let format =
        args.format.or(app.json.then_some(Format::Json)).or_else(by_name).unwrap_or(Format::Text);
    let targets = targets(&args, format)?;
    // SAFETY: it takes and returns only a number.
    unsafe { libc::nice(NICENESS) };

    let options = ScribeOptions {
        language: args.language,
        model: args.model,
        hints: Vec::new(),
        is_timed: format != Format::Text,
        is_detailed: false,
    };
    let mut exit = None;
    for (file, target) in args.files.iter().zip(&targets) {
        let mut transcription = Transcription::default();
        let outcome = transcribe(app, file, &args.track, &options, &mut transcription);
        if outcome.is_ok() || !transcription.segments.is_empty() {
            if args.files.len() > 1 && target.is_none() && format != Format::Json {
                output::line(format_args!("# {}", file.display()));
            }
            write(&transcription, format, file, target.as_deref())?;
        }
        if let Err(failure) = outcome {
            output::error(&failure.message);
            exit = Some(failure.exit);
        }
    }
    exit.map_or(Ok(()), |exit| Err(Failure::new(exit, "")))
}

/// Where each transcript goes. Checked first, so that no long wait ends in a refusal.
fn targets(args: &Args, format: Format) -> Result<Vec<Option<PathBuf>>, Failure> {
    let is_several = args.files.len() > 1;
    let Some(output) = &args.output else {
        if is_several && matches!(format, Format::Srt | Format::Vtt) {
            return Err(Failure::usage("Subtitles need a file each. Name a folder with --output."));
        }
        return Ok(vec![None; args.files.len()]);
    };
    let is_folder = is_several || output.is_dir() || output.to_string_lossy().ends_with('/');
    let mut targets = Vec::new();
    for file in &args.files {
        let name =
            Path::new(file.file_name().unwrap_or_default()).with_extension(format.extension());
        let target = if is_folder { output.join(name) } else { output.clone() };
        let real = target.canonicalize().ok();
        let problem = match () {
            () if targets.contains(&Some(target.clone())) => {
                "would hold two transcripts. Rename one of the files"
            }
            () if real.is_some()
                && args.files.iter().any(|file| file.canonicalize().ok() == real) =>
            {
                "is a recording. Choose another --output"
            }
            () if real.is_some() && !args.replace => {
                "exists. Choose another --output, or add --replace"
            }
            () => {
                targets.push(Some(target));
                continue;
            }
        };
        return Err(Failure::usage(format!("{} {problem}.", target.display())));
    }
    let folder = if is_folder { output } else { output.parent().unwrap_or(output) };
    fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
    Ok(targets)
}

fn transcribe(
    app: &App,
    file: &Path,
    tracks: &[usize],
    options: &ScribeOptions,
    transcription: &mut Transcription,
) -> Result<(), Failure> {
    let mut sound = Soundtrack::open(file)?;
    if !tracks.is_empty() {
        sound.choose(tracks)?;
    }
    let (bar, template) = match sound.length() {
        Some(length) => {
            (ProgressBar::new(length.as_secs()), "{msg} {wide_bar} {percent}%, {eta} left")
        }
        None => (ProgressBar::no_length(), "{msg} {pos} s of sound so far"),
    };
    let name = printable(&file.file_name().unwrap_or_default().to_string_lossy()).into_owned();
    let bar = bar.with_style(ProgressStyle::with_template(template)?).with_message(name);
    let progress = |done: std::time::Duration| bar.set_position(done.as_secs());
    let outcome = app.assistant()?.scribe.transcribe(
        &mut sound,
        options,
        &Cancel::new(),
        transcription,
        progress,
    );
    bar.finish_and_clear();
    if tracks.is_empty() {
        note_left_out(&sound, file);
    }
    Ok(outcome?)
}

fn note_left_out(sound: &Soundtrack, file: &Path) {
    for (number, track) in sound.left_out() {
        let kind = match &track.language {
            Some(language) if !track.is_commentary => format!("language {language}"),
            _ => "commentary".to_owned(),
        };
        output::note(format_args!(
            "Left out sound track {number} ({kind}) of {}. To read it, add --track {number}.",
            file.display()
        ));
    }
}

fn write(
    transcription: &Transcription,
    format: Format,
    file: &Path,
    target: Option<&Path>,
) -> Result<(), Failure> {
    if transcription.segments.is_empty() {
        output::note(format_args!("There is no speech in {}.", file.display()));
    }
    match target {
        Some(target) => {
            fs::write(target, transcription.render(format))
                .map_err(|error| unwritable(target, &error))?;
            output::note(format_args!("Wrote {}.", target.display()));
        }
        None if format == Format::Json => {
            let mut json = transcription.to_json();
            json["file"] = file.to_string_lossy().into();
            output::json(&json);
        }
        None => transcription.render(format).lines().for_each(output::line),
    }
    Ok(())
}

fn unwritable(path: &Path, error: &std::io::Error) -> Failure {
    Failure::new(Exit::Failed, format!("Cannot write {}: {error}.", path.display()))
}
