//! What someone meant by a layout or a variant that does not exist.

use crate::compile::session::Session;
use crate::compile::syntax::Headers;
use crate::diagnostic::Diagnostic;

/// A name to use in place of the missing one, and how to use it.
pub(super) struct Advice {
    suggestion: String,
    note: Option<String>,
}

impl Advice {
    pub(super) fn add_to(self, error: Diagnostic) -> Diagnostic {
        self.note.into_iter().fold(error.suggesting(Some(self.suggestion)), Diagnostic::noting)
    }

    fn with_variant(layout: &str, variant: &str) -> Self {
        let note = format!("`{variant}` is a variant: `--layout {layout} --variant {variant}`");
        Self { suggestion: format!("{layout}({variant})"), note: Some(note) }
    }
}

/// `files` are the names in the folders of symbols.
pub(super) fn for_layout(session: &Session<'_>, layout: &str, files: &[String]) -> Option<Advice> {
    let plain = |suggestion| Advice { suggestion, note: None };
    (files.iter().find(|name| name.eq_ignore_ascii_case(layout)).cloned().map(plain))
        .or_else(|| for_file(layout, files))
        .or_else(|| layout_joined_to_variant(session, layout))
        .or_else(|| from_registry(session, layout))
}

/// The file `mine.xkb` for the name `mine`.
pub(super) fn for_file(name: &str, files: &[String]) -> Option<Advice> {
    let file = files.iter().find(|it| it.rsplit_once('.').is_some_and(|(stem, _)| stem == name))?;
    let note = format!("a file goes by its whole name: use `{file}`, or rename it to `{name}`");
    Some(Advice { suggestion: file.clone(), note: Some(note) })
}

/// The list of variants with `variant` moved from `layout` to another layout that has it.
pub(super) fn for_variant(session: &Session<'_>, layout: &str, variant: &str) -> Option<Advice> {
    let names = session.names?;
    let layouts: Vec<_> = names.layout.as_deref()?.split(',').collect();
    let mut variants: Vec<_> = names.variant.as_deref()?.split(',').collect();
    variants.resize(layouts.len(), "");
    let from = (0..layouts.len()).find(|&it| (layouts[it], variants[it]) == (layout, variant))?;
    let to = (0..layouts.len()).find(|&it| {
        has_variant(session, layouts[it], variant)
            && (variants[it].is_empty() || has_variant(session, layout, variants[it]))
    })?;
    variants.swap(from, to);
    let note = format!(
        "the variants go with the layouts in order, and `{variant}` is one of `{}`",
        layouts[to]
    );
    Some(Advice { suggestion: variants.join(",").trim_end_matches(',').into(), note: Some(note) })
}

fn has_variant(session: &Session<'_>, layout: &str, variant: &str) -> bool {
    let path = format!("symbols/{layout}");
    let mut files = session.files.candidates(&path).flatten();
    files.any(|file| Headers::new(&file.text).any(|header| header.name == variant))
}

/// `fr-bepo`, as the console and other systems name their layouts.
fn layout_joined_to_variant(session: &Session<'_>, written: &str) -> Option<Advice> {
    let (layout, variant) = written.split_once(['-', '_', '.', '/', ' '])?;
    let layout = layout.to_ascii_lowercase();
    [variant.to_owned(), variant.to_ascii_lowercase().replace('-', "_")]
        .into_iter()
        .find(|variant| has_variant(session, &layout, variant))
        .map(|variant| Advice::with_variant(&layout, &variant))
}

/// People give a language, such as `en`, or a variant, such as `colemak`, for a layout.
fn from_registry(session: &Session<'_>, written: &str) -> Option<Advice> {
    let path = format!("rules/{}.xml", session.names?.rules.as_deref()?);
    let written = written.to_ascii_lowercase();
    let as_language = format!("<shortDescription>{written}</shortDescription>");
    let as_variant = format!("<name>{written}</name>");
    let registries: Vec<_> = session.files.candidates(&path).flatten().collect();
    let entries = registries.iter().flat_map(|it| it.text.split("<layout>").skip(1));
    let matches = entries.filter_map(|entry| {
        let (own, variants) = entry.split("</layout>").next()?.split_once("</configItem>")?;
        let layout = own.split_once("<name>")?.1.split('<').next()?;
        let is_language = own.contains(&as_language);
        (is_language || variants.contains(&as_variant)).then_some((layout, is_language))
    });
    // Many layouts share a language or a variant, and the default one is the likeliest.
    Some(match matches.min_by_key(|&(layout, is_language)| (!is_language, layout != "us"))? {
        (layout, true) => Advice { suggestion: layout.into(), note: None },
        (layout, false) => Advice::with_variant(layout, &written),
    })
}
