//! A registry as static web pages, which work from any folder of any host, or from disk.

mod folder;
#[cfg(test)]
mod fuzz;
pub mod markdown;

use std::collections::BTreeMap;
use std::path::Path;

use jarvis_types::text::{self, printable};
use minijinja::{Environment, UndefinedBehavior, Value, context};

use crate::git::Address;
use crate::index::records::{Mark, Release};
use crate::index::{Index, not_a_registry};
use crate::package::layout::README;
use crate::publish::commit;
use crate::{Error, Package, Result};

const EXAMPLES_SHOWN: usize = 8;

/// Their names end in `.html`, which makes minijinja escape whatever is put into them.
const TEMPLATES: [(&str, &str); 4] = [
    ("base.html", include_str!("../../templates/site/base.html")),
    ("index.html", include_str!("../../templates/site/index.html")),
    ("parts.html", include_str!("../../templates/site/parts.html")),
    ("package.html", include_str!("../../templates/site/package.html")),
];
const ASSETS: [(&str, &str); 2] = [
    ("pantry.css", include_str!("../../templates/site/pantry.css")),
    ("pantry.js", include_str!("../../templates/site/pantry.js")),
];

/// What the pages tell people to add.
pub struct Site {
    pub name: String,
    /// Without one, the pages leave a gap for it.
    pub url: Option<String>,
}

impl Site {
    /// Where a clone came from, if that is a URL. A user name in a web address may be a token.
    pub fn origin_of(registry: &Path) -> Option<String> {
        let repo = commit::open(registry).ok()?;
        let url = repo.config().ok()?.get_string("remote.origin.url").ok()?;
        let public = match url.split_once("://").filter(|(scheme, _)| scheme.starts_with("http")) {
            Some((scheme, rest)) => {
                let (server, path) = rest.split_once('/')?;
                format!("{scheme}://{}/{path}", server.rsplit('@').next()?)
            }
            None => url,
        };
        matches!(Address::parse(&public), Ok(Address::Url(_))).then_some(public)
    }

    /// Writes the committed registry's pages into `out`, and returns how many packages they show.
    pub fn write(&self, registry: &Path, out: &Path) -> Result<usize> {
        let repo = commit::open(registry)?;
        let index = Index::at(&repo, commit::head(&repo).ok_or_else(not_a_registry)?)?;
        let templates = self.templates(&index)?;
        let render = |name, values| templates.get_template(name)?.render(values);

        let mut files = BTreeMap::from(ASSETS.map(|(name, text)| (name.into(), text.into())));
        let mut cards = Vec::new();
        for release in index.names_since(None)?.iter().filter_map(|name| index.offered(name)) {
            match index.package(&release) {
                Ok(package) => {
                    let file = format!("package-{}.html", release.name);
                    let (card, page) = describe(&index, &release, &package);
                    let page = render("package.html", context! { package => &card, page });
                    cards.push(context! { file => &file, ..card });
                    files.insert(file, page.map_err(unrendered)?);
                }
                Err(error) => log::warn!("{error} It has no page."),
            }
        }
        let count = cards.len();
        let front = render("index.html", context! { packages => cards });
        files.insert("index.html".to_owned(), front.map_err(unrendered)?);
        folder::update(out, &files).map(|()| count)
    }

    fn templates(&self, index: &Index) -> Result<Environment<'static>> {
        let url = match self.url.as_deref().map(Address::parse).transpose()? {
            Some(address) => for_a_shell(&address.into_url()),
            None => "URL".to_owned(),
        };
        let mut templates = Environment::new();
        templates.set_undefined_behavior(UndefinedBehavior::Strict);
        templates.add_filter("markdown", |text: &str, depth: usize| {
            Value::from_safe_string(markdown::to_html(text, depth))
        });
        let owner = index.owner.to_string();
        templates.add_global("registry", context! { name => &self.name, url, owner });
        for (name, source) in TEMPLATES {
            templates.add_template(name, source).map_err(unrendered)?;
        }
        Ok(templates)
    }
}

/// What the index shows of a package, and what only its own page does.
fn describe(index: &Index, release: &Release, package: &Package) -> (Value, Value) {
    let (name, manifest) = (&release.name, package.manifest());
    let background = index.background(name, release.publisher);
    let examples = package.examples();
    let card = context! {
        name,
        version => release.version.to_string(),
        description => printable(&release.description),
        verified => index.is_marked(release, Mark::Verified),
        rating => background.rating.map(|it| context! { stars => it.stars, reviews => it.reviews }),
        examples => list(examples.iter().take(EXAMPLES_SHOWN), printable_value),
        words => [&release.commands[..], &release.examples].concat().join(" "),
    };
    let versions = list(index.releases(name), |it| {
        context! {
            version => it.version.to_string(),
            yanked => index.is_marked(&it, Mark::Yanked),
            verified => index.is_marked(&it, Mark::Verified),
        }
    });
    let page = context! {
        versions,
        is_prerelease => !release.version.pre.is_empty(),
        publisher => release.publisher.to_string(),
        license => manifest.package.license.as_deref(),
        homepage => manifest.package.homepage.as_deref().filter(|url| markdown::is_link(url)),
        readme => package.file(README).and_then(|bytes| text::decode(bytes).ok()),
        permissions => list(manifest.permissions.grants(), |it| printable_value(it.description)),
        settings => list(&manifest.settings, |it| {
            context! { label => it.label(), sealed_to => it.sealed_to.join(", ") }
        }),
        needs => list(&manifest.dependencies, |(name, range)| format!("{name} {range}").into()),
        key_changes => list(background.key_changes, |it| {
            context! { message => it.message, by_owner => it.by_owner }
        }),
        notes => list(background.release_notes, |it| {
            context! { version => it.version.to_string(), subtitle => it.subtitle, text => it.text }
        }),
        reviews => list(background.reviews, |it| {
            let (key, version, date) = (it.key.short(), it.version.to_string(), it.date.to_string());
            context! { key, version, date, stars => it.stars, text => it.text }
        }),
    };
    (card, page)
}

fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> Value) -> Value {
    items.into_iter().map(show).collect()
}

fn printable_value(text: impl AsRef<str>) -> Value {
    printable(text.as_ref()).into()
}

/// People paste the address into a terminal.
fn for_a_shell(word: &str) -> String {
    match word.chars().all(|c| c.is_ascii_alphanumeric() || "@:/._-".contains(c)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

fn unrendered(error: minijinja::Error) -> Error {
    Error::Invalid(format!("A page could not be made: {error}."))
}
