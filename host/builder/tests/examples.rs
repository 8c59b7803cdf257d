use std::path::{Path, PathBuf};

use jarvis_builder::{Builder, Error, World};
use wit_component::DecodedWasm;
use wit_parser::{Resolve, WorldKey};

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The names of the imported and the exported interfaces that have functions.
fn interfaces(component: &[u8]) -> [String; 2] {
    let DecodedWasm::Component(resolve, world) = wit_component::decode(component).unwrap() else {
        panic!("this is not a component");
    };
    let world = &resolve.worlds[world];
    [&world.imports, &world.exports].map(|items| {
        let with_functions =
            resolve.interfaces.iter().filter(|(_, interface)| !interface.functions.is_empty());
        let used = with_functions.filter(|(id, _)| {
            items.keys().any(|key| Some(resolve.name_world_key(key)) == resolve.id_of(*id))
        });
        let mut names: Vec<_> = used.filter_map(|(_, interface)| interface.name.clone()).collect();
        names.sort();
        names.join(" ")
    })
}

#[test]
fn a_component_has_only_the_interfaces_that_its_code_uses() {
    let kinds = ["command", "agent", "device-protocol", "device-manager"];
    let folders = kinds.map(|kind| repository("examples").join(kind));
    let built = Builder::for_tests().unwrap().build(&folders).unwrap();
    let found: Vec<_> = built.iter().map(|component| interfaces(&component.wasm)).collect();
    let expected = [
        ["log messages", "commands"],
        ["alerts clock log messages settings", "agents"],
        ["log messages udp", "device-driver"],
        ["log messages protocols", "device-driver"],
    ];
    assert_eq!(found, expected);
    for source in ["examples/command/src/lib.rs", "sdk/src/lib.rs", "wit/host.wit"] {
        assert!(built[0].sources.iter().any(|path| path.ends_with(source)), "{source}");
    }
}

#[test]
fn other_folders_are_refused_before_compiling() {
    let build = |folder| Builder::for_tests().unwrap().build(&[repository(folder)]).unwrap_err();
    assert!(matches!(build("wit"), Error::NoManifest(_)));
    assert!(matches!(build("sdk"), Error::NotALibrary(_)));
}

#[test]
fn a_world_has_only_the_functions_that_are_allowed() {
    let contract = repository("wit");
    let lacks = |interface: &str, function: &str| match (interface, function) {
        ("alerts", "active") => Some("read-alerts = true"),
        ("storage", _) => Some("storage = true"),
        _ => None,
    };
    let world = World::new(&contract, &["agents"], lacks).unwrap();
    assert_eq!(world.lacking, [("storage".to_owned(), "storage = true")].into());

    let mut resolve = Resolve::default();
    let package = resolve.push_str("world.wit", &world.wit).unwrap();
    let app = &resolve.worlds[resolve.select_world(&[package], Some("app")).unwrap()];
    let functions = |name: &str| {
        let id = resolve.packages[package].interfaces[name];
        let is_imported = app.imports.contains_key(&WorldKey::Interface(id));
        is_imported.then(|| Vec::from_iter(resolve.interfaces[id].functions.keys().cloned()))
    };
    assert_eq!(functions("alerts").unwrap(), ["raise", "dismiss"]);
    assert_eq!((functions("storage"), app.exports.len()), (None, 1));
}
