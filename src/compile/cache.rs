//! The keymaps that a context has compiled from names, kept while their files stay the same.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::outcome::Compiled;
use super::source::Dependencies;
use crate::keymap::{Components, Names};

/// Enough for a seat whose keyboards each have their own layouts.
const CAPACITY: usize = 16;

#[derive(Debug)]
struct Entry {
    names: Names,
    overrides: Components,
    compiled: Compiled,
    dependencies: Dependencies,
}

#[derive(Debug, Default)]
pub(super) struct Cache(Mutex<Vec<Arc<Entry>>>);

impl Cache {
    pub(super) fn get(
        &self,
        names: &Names,
        overrides: &Components,
        search_path: &[PathBuf],
    ) -> Option<Compiled> {
        let entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = entries
            .iter()
            .find(|entry| entry.names == *names && entry.overrides == *overrides)?
            .clone();
        drop(entries);
        entry.dependencies.are_unchanged(search_path).then(|| entry.compiled.clone())
    }

    /// `started` is when the compile began to read.
    pub(super) fn put(
        &self,
        names: Names,
        overrides: &Components,
        compiled: &Compiled,
        dependencies: Dependencies,
        started: SystemTime,
    ) {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        entries.retain(|entry| entry.names != names || entry.overrides != *overrides);
        if dependencies
            .files
            .iter()
            .filter_map(|file| file.stamp)
            .all(|stamp| stamp.is_settled(started))
        {
            entries.truncate(CAPACITY - 1);
            entries.insert(
                0,
                Arc::new(Entry {
                    names,
                    overrides: overrides.clone(),
                    compiled: compiled.clone(),
                    dependencies,
                }),
            );
        }
    }
}
