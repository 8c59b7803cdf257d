//! Today's WIT against each release's.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use wit_parser::{Handle, Resolve, Type, TypeDefKind, WorldItem};

use super::release::Release;
use jarvis_test_support::{Home, project};

/// A contract, as one line for each thing that a plugin can rely on. Types are spelled out in full,
/// since components are checked by structure.
struct Contract {
    version: String,
    facts: BTreeSet<String>,
}

impl Contract {
    fn read(folder: &Path) -> Self {
        let mut wit = Resolve::new();
        let (package, _) = wit.push_dir(folder).unwrap();
        let mut facts = BTreeSet::new();
        for (_, interface) in &wit.interfaces {
            let owner = interface.name.as_ref().unwrap();
            for (name, &id) in &interface.types {
                facts.insert(format!("{owner}.{name} = {}", spell(&wit, Some(Type::Id(id)))));
            }
            for (name, function) in &interface.functions {
                let parameters = function.params.iter().map(|it| (&it.name, Some(it.ty)));
                let (takes, gives) = (spell_all(&wit, parameters), spell(&wit, function.result));
                facts.insert(format!("{owner}.{name}({takes}) -> {gives}"));
            }
        }
        for (_, world) in &wit.worlds {
            let mut exported = Vec::new();
            for (items, is_export) in [(&world.imports, false), (&world.exports, true)] {
                for item in items.values() {
                    let WorldItem::Interface { id, .. } = item else { continue };
                    let interface = &wit.interfaces[*id];
                    let name = interface.name.as_ref().unwrap();
                    facts.insert(format!("{} has {name}, exported: {is_export}", world.name));
                    if is_export {
                        let functions = BTreeSet::from_iter(interface.functions.keys());
                        facts.insert(format!("{name} asks for only {functions:?}"));
                        exported.push(name);
                    }
                }
            }
            // A plugin's source must implement all that its world exports. `plugin` is the host's.
            if world.name != "plugin" {
                facts.insert(format!("{} asks for only {exported:?}", world.name));
            }
        }
        Self { version: wit.packages[package].name.version.as_ref().unwrap().to_string(), facts }
    }

    fn lost_in<'a>(&'a self, later: &'a Self) -> Vec<&'a String> {
        self.facts.difference(&later.facts).collect()
    }
}

fn spell(wit: &Resolve, kind: Option<Type>) -> String {
    let Some(Type::Id(id)) = kind else { return kind.map_or("_".into(), |it| format!("{it:?}")) };
    let of = |inner: &Type| spell(wit, Some(*inner));
    let definition = &wit.types[id];
    let inside = match &definition.kind {
        TypeDefKind::Type(inner) => return of(inner),
        TypeDefKind::Option(inner) | TypeDefKind::List(inner) => of(inner),
        TypeDefKind::Result(it) => format!("{}, {}", spell(wit, it.ok), spell(wit, it.err)),
        TypeDefKind::Tuple(it) => Vec::from_iter(it.types.iter().map(of)).join(", "),
        TypeDefKind::Record(it) => {
            spell_all(wit, it.fields.iter().map(|it| (&it.name, Some(it.ty))))
        }
        TypeDefKind::Variant(it) => spell_all(wit, it.cases.iter().map(|it| (&it.name, it.ty))),
        TypeDefKind::Handle(Handle::Own(id) | Handle::Borrow(id)) => of(&Type::Id(*id)),
        TypeDefKind::Resource => definition.name.clone().unwrap(),
        other => panic!("teach this test to spell out {}", other.as_str()),
    };
    format!("{}<{inside}>", definition.kind.as_str())
}

fn spell_all<'a>(wit: &Resolve, named: impl Iterator<Item = (&'a String, Option<Type>)>) -> String {
    Vec::from_iter(named.map(|(name, kind)| format!("{name}: {}", spell(wit, kind)))).join(", ")
}

#[test]
fn the_wit_has_only_grown() {
    let today = Contract::read(&project().join("wit"));
    assert_eq!(today.version, jarvis_registry::WIT_VERSION.to_string());
    for release in Release::all() {
        let released = Contract::read(&release.path("wit"));
        assert_eq!(released.lost_in(&today), [""; 0], "since {release}");
        assert_eq!(released.version.split('.').next(), today.version.split('.').next());
        assert!(
            released.facts == today.facts || released.version != today.version,
            "the WIT has grown since {release}, so raise its minor version"
        );
    }
}

#[test]
fn growth_is_told_from_change() {
    let release = Release::all().remove(0);
    let released = Contract::read(&release.path("wit"));
    for (file, after, addition, is_growth) in [
        ("host.wit", "interface random {", "float: func() -> f64;", true),
        ("host.wit", "@1.0.0;", "interface camera { look: func(); }", true),
        ("types.wit", "record job {", "repeat: bool,", false),
        ("network.wit", "variant trust {", "anyone,", false),
        ("host.wit", "sleep: func(", "why: string,", false),
        ("exports.wit", "interface agents {", "stop: func();", false),
        ("worlds.wit", "world agent {", "export lifecycle;", false),
    ] {
        let scratch = Home::new();
        release.copy("wit", scratch.scratch());
        let text = release.text(&format!("wit/{file}"));
        assert!(text.contains(after));
        scratch.write(file, text.replace(after, &format!("{after} {addition}")));
        let changed = Contract::read(scratch.scratch());
        assert_eq!(released.lost_in(&changed).is_empty(), is_growth, "{addition}");
    }
}

#[test]
fn the_released_components_use_every_function_of_their_wit() {
    let functions = |wit: &Resolve| -> BTreeSet<String> {
        let interfaces = wit.interfaces.iter().map(|(_, interface)| interface);
        interfaces
            .flat_map(|it| it.functions.keys().map(|name| format!("{:?}.{name}", it.name)))
            .collect()
    };
    for release in Release::all() {
        let mut wit = Resolve::new();
        wit.push_dir(release.path("wit")).unwrap();
        let mut unused = functions(&wit);
        for kind in ["command", "agent", "protocol", "manager"] {
            let file = release.package(&format!("witness-{kind}")).join("plugin.wasm");
            let component = wit_component::decode(&fs::read(file).unwrap()).unwrap();
            unused = &unused - &functions(component.resolve());
        }
        assert_eq!(unused, BTreeSet::new(), "in {release}");
    }
}
