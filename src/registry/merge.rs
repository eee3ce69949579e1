//! One entry for each name, however many files list it.

use std::collections::HashMap;
use std::mem;

use super::{Entry, Layout, OptionGroup, Registry};

impl Registry {
    pub(super) fn merge_namesakes(&mut self) {
        merge(&mut self.models);
        merge(&mut self.layouts);
        merge(&mut self.option_groups);
        for Layout { entry, variants } in &mut self.layouts {
            merge(variants);
            for variant in variants {
                fill(&mut variant.languages, entry.languages.clone());
                fill(&mut variant.countries, entry.countries.clone());
            }
        }
        for group in &mut self.option_groups {
            merge(&mut group.options);
        }
    }
}

trait Listed {
    fn name(&self) -> &str;

    /// Takes from a later listing what this one lacks.
    fn absorb(&mut self, later: Self);
}

fn merge<T: Listed>(list: &mut Vec<T>) {
    let mut positions = HashMap::new();
    for item in mem::take(list) {
        let position = *positions.entry(item.name().to_owned()).or_insert(list.len());
        match list.get_mut(position) {
            Some(first) => first.absorb(item),
            None => list.push(item),
        }
    }
}

fn fill<T: Default + PartialEq>(field: &mut T, fallback: T) {
    if *field == T::default() {
        *field = fallback;
    }
}

impl Listed for Entry {
    fn name(&self) -> &str {
        &self.name
    }

    fn absorb(&mut self, later: Self) {
        fill(&mut self.description, later.description);
        fill(&mut self.short_description, later.short_description);
        fill(&mut self.vendor, later.vendor);
        fill(&mut self.languages, later.languages);
        fill(&mut self.countries, later.countries);
        self.exotic &= later.exotic;
    }
}

impl Listed for Layout {
    fn name(&self) -> &str {
        &self.entry.name
    }

    fn absorb(&mut self, later: Self) {
        self.entry.absorb(later.entry);
        self.variants.extend(later.variants);
    }
}

impl Listed for OptionGroup {
    fn name(&self) -> &str {
        &self.entry.name
    }

    fn absorb(&mut self, later: Self) {
        self.entry.absorb(later.entry);
        self.allows_multiple |= later.allows_multiple;
        self.options.extend(later.options);
    }
}
