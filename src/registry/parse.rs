//! From the elements of a registry file to entries.

use std::ops::Range;

use super::xml::{self, Element};
use super::{Entry, Layout, OptionGroup, Registry};
use crate::diagnostic::{Code, Diagnostic, Location, closest};

const WARNINGS_PER_FILE: usize = 20;

/// Adds what the file lists to the ends of the registry's lists.
pub(super) fn append(registry: &mut Registry, label: &str, text: &str) {
    let (document, fault) = xml::parse(text);
    let mut file = File { label, text, warnings: Vec::new() };
    for root in file.children(&document, &["xkbConfigRegistry"]) {
        for list in file.children(root, &["modelList", "layoutList", "optionList"]) {
            match list.name.as_str() {
                "modelList" => registry.models.extend(file.entries(list, "model")),
                "layoutList" => registry.layouts.extend(file.layouts(list)),
                _ => registry.option_groups.extend(file.option_groups(list)),
            }
        }
    }
    match fault {
        // Other complaints may only be the fault's consequences.
        Some(fault) => registry.warnings.push(
            Diagnostic::warning(Code::Syntax, fault.message)
                .at(file.location(fault.span))
                .noting("the rest of the file is left out"),
        ),
        None => registry.warnings.append(&mut file.warnings),
    }
}

struct File<'a> {
    label: &'a str,
    text: &'a str,
    warnings: Vec<Diagnostic>,
}

impl File<'_> {
    fn layouts(&mut self, list: &Element) -> Vec<Layout> {
        let layouts = self.children(list, &["layout"]).into_iter().filter_map(|layout| {
            self.children(layout, &["configItem", "variantList"]);
            let entry = self.entry(layout)?;
            let lists = layout.named("variantList");
            let variants = lists.flat_map(|list| self.entries(list, "variant")).collect();
            Some(Layout { entry, variants })
        });
        layouts.collect()
    }

    fn option_groups(&mut self, list: &Element) -> Vec<OptionGroup> {
        let groups = self.children(list, &["group"]).into_iter().filter_map(|group| {
            self.children(group, &["configItem", "option"]);
            Some(OptionGroup {
                entry: self.entry(group)?,
                allows_multiple: group.attribute("allowMultipleSelection") == Some("true"),
                options: group.named("option").filter_map(|option| self.entry(option)).collect(),
            })
        });
        groups.collect()
    }

    fn entries(&mut self, list: &Element, kind: &str) -> Vec<Entry> {
        self.children(list, &[kind]).into_iter().filter_map(|owner| self.entry(owner)).collect()
    }

    fn entry(&mut self, owner: &Element) -> Option<Entry> {
        let entry = owner.named("configItem").map(read_item).find(|entry| !entry.name.is_empty());
        if entry.is_none() {
            let message = format!("`<{}>` has no `<configItem>` with a `<name>`", owner.name);
            self.warn(owner, Diagnostic::warning(Code::Ignored, message));
        }
        entry
    }

    /// The children that may stand in `parent`. The others get a warning.
    fn children<'e>(&mut self, parent: &'e Element, allowed: &[&str]) -> Vec<&'e Element> {
        let (known, unknown): (Vec<_>, Vec<_>) =
            parent.children.iter().partition(|child| allowed.contains(&child.name.as_str()));
        for child in unknown.into_iter().take(WARNINGS_PER_FILE) {
            let expected = allowed.join(">` or `<");
            let message = format!("`<{}>` is left out: expected `<{expected}>`", child.name);
            let suggestion = closest(&child.name, allowed).copied();
            self.warn(child, Diagnostic::warning(Code::Ignored, message).suggesting(suggestion));
        }
        known
    }

    fn warn(&mut self, element: &Element, warning: Diagnostic) {
        if self.warnings.len() < WARNINGS_PER_FILE {
            self.warnings.push(warning.at(self.location(element.span.clone())));
        }
    }

    fn location(&self, span: Range<usize>) -> Location {
        Location::new(self.label, self.text, span)
    }
}

fn read_item(item: &Element) -> Entry {
    // Old registries carry their translations beside the English text.
    let text = |name| {
        let untranslated = item.named(name).find(|field| field.attribute("xml:lang").is_none());
        untranslated.map(Element::text).unwrap_or_default()
    };
    let codes = |list, code| {
        item.named(list).flat_map(|list| list.named(code)).map(Element::text).collect()
    };
    Entry {
        name: text("name"),
        description: text("description"),
        short_description: text("shortDescription"),
        vendor: text("vendor"),
        languages: codes("languageList", "iso639Id"),
        countries: codes("countryList", "iso3166Id"),
        exotic: item.attribute("popularity") == Some("exotic"),
    }
}
