//! The packages that could serve a sentence, if they were on or installed.

use jarvis_router::{Context, Embedder, Models, Router, SentenceFile, Source, Vocabulary};

use super::catalog::{Catalog, package_source};
use super::manager::Plugins;
use crate::wording::{HOME_LANGUAGE, say};

/// The cosine from which a registry's example sentence asks for the same thing.
const ALIKE: f32 = 0.7;
const HITS_COMPARED: usize = 3;

impl Plugins {
    /// What to tell someone who asks for such a package. With no `embedder`, only a sentence that
    /// fits one of its templates counts.
    pub(crate) fn referral(
        &self,
        catalog: &Catalog,
        router: Router,
        (text, context): (&str, &Context),
        embedder: Option<&dyn Embedder>,
    ) -> Option<String> {
        let vocabulary = catalog.dormant.get_or_init(|| dormant_vocabulary(catalog));
        let routed = Router { vocabulary, ..router }.route(
            text,
            context,
            Models { embedder, ..Models::default() },
        );
        let is_close = embedder.is_some() || routed.tier == jarvis_types::Tier::Template;
        let owners = routed.steps.iter().filter_map(|step| vocabulary.owner(&step.call.command));
        let mut dormant = owners.filter(|owner| is_close && catalog.plugin(owner).is_none());
        let package =
            dormant.next().map(str::to_owned).or_else(|| self.in_registries(text, embedder?))?;
        Some(match catalog.snapshot.get(&package) {
            Some(_) => say!(HOME_LANGUAGE, "package-off", package = package),
            None => say!(HOME_LANGUAGE, "package-absent", package = package),
        })
    }

    fn in_registries(&self, text: &str, embedder: &dyn Embedder) -> Option<String> {
        let hits = self.pantry.search(text, HITS_COMPARED).ok()?.into_iter();
        let mut offered = hits.filter(|hit| hit.registry.is_some() && !hit.installed);
        let alike = offered.find(|hit| {
            let vectors = hit.example.as_deref().and_then(|it| embedder.embed(&[text, it]).ok());
            matches!(vectors.as_deref(), Some([said, example])
                if said.iter().zip(example).map(|(a, b)| a * b).sum::<f32>() >= ALIKE)
        });
        alike.map(|hit| hit.name)
    }
}

/// The package for small talk takes part, so that it keeps what is nearer to its own examples.
fn dormant_vocabulary(catalog: &Catalog) -> Vocabulary {
    let talker = catalog.vocabulary.fallback().and_then(|name| catalog.vocabulary.owner(name));
    let installed = catalog.snapshot.packages.iter();
    let off = installed.filter(|package| !package.enabled || Some(package.name()) == talker);
    let bundled = jarvis_bundle::PACKAGES.iter();
    let absent = bundled.filter(|package| catalog.snapshot.get(package.name).is_none());
    let sources = off.filter_map(|package| package_source(package).ok());
    Vocabulary::new(sources.chain(absent.filter_map(bundled_source)).collect())
}

fn bundled_source(package: &jarvis_bundle::Bundled) -> Option<Source> {
    let file = |wanted: &str| package.files.iter().find(|(path, _)| *path == wanted).map(|it| it.1);
    Some(Source {
        name: package.name.to_owned(),
        commands: serde_json::from_slice(file("commands.json")?).ok()?,
        sentences: SentenceFile::parse(file(&format!("sentences/{HOME_LANGUAGE}.toml"))?).ok()?,
    })
}
