//! The values that packages have given, as the router is lent them.

use std::sync::{Arc, Mutex};

use jarvis_router::ValueList;
use jarvis_types::lock;

use super::catalog::Catalog;
use crate::home::Home;

/// Each keeps its index until its package replaces it.
pub(crate) struct Lists {
    home: Arc<Home>,
    kept: Mutex<Vec<(jarvis_store::ValueList, Arc<ValueList>)>>,
}

impl Lists {
    pub fn new(home: Arc<Home>) -> Self {
        Self { home, kept: Mutex::default() }
    }

    pub fn current(&self, catalog: &Catalog) -> Vec<Arc<ValueList>> {
        let mut kept = lock(&self.kept);
        let with_list = |stored: jarvis_store::ValueList| {
            let same = kept.iter().find(|(other, _)| *other == stored);
            let list = same.map_or_else(|| self.unread(stored.clone()), |(_, list)| list.clone());
            (stored, list)
        };
        let stored = or_none(self.home.store.value_lists()).into_iter();
        *kept = stored.filter(|it| catalog.plugin(&it.package).is_some()).map(with_list).collect();
        kept.iter().map(|(_, list)| list.clone()).collect()
    }

    fn unread(&self, stored: jarvis_store::ValueList) -> Arc<ValueList> {
        let (home, package, name) =
            (self.home.clone(), stored.package.clone(), stored.name.clone());
        let read = move || or_none(home.store.values(&stored.package, &stored.name));
        Arc::new(ValueList::new(&package, &name, read))
    }
}

/// Without its list, a parameter still gets the words that were said.
fn or_none<T>(read: jarvis_store::Result<Vec<T>>) -> Vec<T> {
    read.inspect_err(|error| log::warn!("{error}")).unwrap_or_default()
}
