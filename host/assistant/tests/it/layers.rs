use std::collections::{BTreeMap, BTreeSet};

use crate::{name_at, sources};

/// Each top-level module, with the others that it names.
fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for (path, text) in sources() {
        let module = name_at(path.to_str().unwrap());
        let used = text.split("crate::").skip(1).map(name_at).filter(|used| *used != module);
        imports.entry(module.to_owned()).or_default().extend(used.map(str::to_owned));
    }
    imports
}

#[test]
fn the_modules_form_no_circle() {
    let mut imports = imports();
    assert!(imports["rooms"].contains("turn"), "{imports:#?}");
    // A name that comes through `lib.rs` is no module's, so it is never peeled off either.
    while let Some(lowest) = imports.iter().find(|(_, used)| used.is_empty()).map(|it| it.0.clone())
    {
        imports.remove(&lowest);
        imports.values_mut().for_each(|used| drop(used.take(&lowest)));
    }
    assert!(imports.is_empty(), "these are in a circle, or import one: {imports:#?}");
}
