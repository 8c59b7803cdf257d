//! For `scripts/bench`: times a real registry of generated packages, and prints milliseconds as JSON.
//!
//! Usage: time_pantry [PACKAGES]

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use jarvis_registry::{Bundle, Checked, Inspector, Package, Pantry, Registry, SigningKey};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROUNDS: usize = 21;
const EXAMPLES_EACH: usize = 10;
const QUERIES: [&str; 5] =
    ["weather", "wether forcast", "play some music in the garden", "zzzzqq", ""];
const COMMON_WORDS: &str = "the my in is what play light weather music garden forecast next show \
    train news door recipe today start stop price";

/// The packages hold only sentences, so there is no component to run.
struct NothingToRun;

impl Inspector for NothingToRun {
    fn check(&self, _: &Package) -> std::result::Result<(), String> {
        Ok(())
    }

    fn rehearse(&self, package: &Package) -> std::result::Result<(), String> {
        self.check(package)
    }
}

fn main() -> Result<()> {
    let count = std::env::args().nth(1).map_or(Ok(10_000), |count| count.parse())?;
    let scratch = tempfile::tempdir()?;
    let (shop, home) = (scratch.path().join("shop"), scratch.path().join("home"));
    let key = SigningKey::generate()?;
    Registry::init(&shop, key.public(), true)?;
    let pantry = Pantry::open(&home, Bundle::EMPTY)?;
    let registry = pantry.registry(shop.to_str())?;
    let mut random = fastrand::Rng::with_seed(1);
    let mut publish = |number| -> Result<bool> {
        let package = Checked::new(generate(&mut random, number)?, &NothingToRun)?;
        Ok(registry.publish(&package, &key, &mut |_| {})?)
    };
    eprintln!("Publishing {count} packages...");
    (0..count).try_for_each(|number| publish(number).map(drop))?;

    let start = Instant::now();
    pantry.add_registry("shop", &shop.to_string_lossy(), None, &mut |_| {})?;
    let first_fetch = milliseconds(start);

    publish(count)?;
    let start = Instant::now();
    let objects = pantry.refresh("shop", &mut |_| {})?.objects;
    let refresh = milliseconds(start);

    let mut search: f64 = 0.0;
    for query in QUERIES {
        search = search.max(median(|| Ok(Pantry::open(&home, Bundle::EMPTY)?.search(query, 20)?))?);
    }
    let figures = serde_json::json!({
        "packages": count,
        "first_fetch": first_fetch,
        "refresh": refresh,
        "refresh_objects": objects,
        "search": search,
    });
    println!("{figures}");
    Ok(())
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}

fn median<T>(work: impl Fn() -> Result<T>) -> Result<f64> {
    let mut times = Vec::new();
    for _ in 0..ROUNDS {
        let start = Instant::now();
        black_box(work()?);
        times.push(milliseconds(start));
    }
    times.sort_by(f64::total_cmp);
    Ok(times[ROUNDS / 2])
}

fn generate(random: &mut fastrand::Rng, number: usize) -> Result<Package> {
    let name = format!("{}-{number}", word(random));
    let mut words = |count| (0..count).map(|_| word(random)).collect::<Vec<_>>().join(" ");
    let description = words(12);
    let examples: Vec<_> = (0..EXAMPLES_EACH).map(|_| words(6)).collect();
    let manifest =
        format!("[package]\nname = {name:?}\nversion = \"1.0.0\"\ndescription = {description:?}\n");
    let sentences = format!("[run]\nexamples = {examples:?}\n");
    let files = [("plugin.toml", manifest.as_bytes()), ("sentences/en.toml", sentences.as_bytes())];
    Ok(Package::from_files(&files)?)
}

/// A common English word one time in four, and otherwise one made of random syllables.
fn word(random: &mut fastrand::Rng) -> String {
    let common: Vec<_> = COMMON_WORDS.split(' ').collect();
    if random.u8(..4) == 0 {
        return common[random.usize(..common.len())].to_owned();
    }
    let syllables = random.usize(2..5);
    let mut letter = |letters: &[u8]| char::from(letters[random.usize(..letters.len())]);
    (0..syllables).flat_map(|_| [letter(b"bcdfghklmnprstvw"), letter(b"aeiou")]).collect()
}
