//! Trying each section of a symbols file in the way that it will be used.

use rustc_hash::FxHashSet;

use super::compilation::{Compilation, Definition};
use super::file::File;
use super::findings::Findings;
use super::portability;
use super::stock::Stock;
use super::tokens::tokens;
use crate::compile::scan::{BlockKind, Header, Headers, SectionKind};
use crate::compile::trace::{GivenFile, KeyStatement};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::keymap::{Components, Names};
use crate::serialize::Format;

/// Sections of one file that are compiled. The longest stock file has a quarter of this.
const SECTION_LIMIT: usize = 512;
/// Bytes of source that the compiles for one file read between them.
const BYTE_LIMIT: usize = 256 << 20;
/// What depends on the rest of the layout, which a section that others include does not have.
const OF_WHOLE_LAYOUTS: [Code; 3] = [Code::UnreachableLevel, Code::EmptyKeys, Code::WrongModifier];

struct Section {
    header: Header,
    is_default: bool,
    /// Its flags say that it changes a layout, as an option does.
    is_partial: bool,
}

/// Those that an include can name. The first serves as the default if none is marked.
fn sections(text: &str) -> Vec<Section> {
    let (mut tokens, mut sections) = (tokens(text).peekable(), Vec::new());
    for header in Headers::new(text).take(SECTION_LIMIT + 1) {
        let mut flags = Vec::new();
        while let Some(token) = tokens.next_if(|token| token.start < header.start) {
            match token.text {
                ";" | "}" => flags.clear(),
                _ => flags.push(token),
            }
        }
        let has = |flag| flags.iter().any(|it| it.is(flag));
        let is_for_other_keys =
            ["modifier_keys", "keypad_keys", "function_keys"].into_iter().any(has);
        let is_partial = has("hidden") || (is_for_other_keys && !has("alphanumeric_keys"));
        sections.push(Section { is_default: has("default"), header, is_partial });
    }
    let default = sections.iter().position(|section| section.is_default).unwrap_or(0);
    sections.iter_mut().enumerate().for_each(|(index, it)| it.is_default = index == default);
    let is_plain = |name: &str| {
        !name.is_empty()
            && name == name.trim()
            && !name.contains([',', '+', '|', '^', '(', ')', ':', '\\'])
    };
    sections.retain(|section| section.is_default || is_plain(&section.header.name));
    sections
}

impl Section {
    /// As a variant. The default needs no name, and may have none.
    fn variant(&self) -> &str {
        if self.is_default
            && self.header.name.contains(|it: char| !it.is_alphanumeric() && it != '_' && it != '-')
        {
            ""
        } else {
            &self.header.name
        }
    }

    fn after(&self, symbols: &str, file: &str) -> Components {
        Components {
            symbols: format!("{symbols}+{file}({})", self.variant()),
            ..Components::default()
        }
    }
}

/// `check_keys` runs the lints for the keys of one keymap.
pub(super) fn check(
    file: &File<'_>,
    names: &Names,
    check_keys: fn(&Compilation<'_>, &mut Findings),
    findings: &mut Findings,
) {
    let stock = Stock::new(&file.context);
    let as_variant = |variant: &str| {
        let names = names.clone().layout(&file.name).variant(variant);
        Compilation::of_names(&stock, &names, &Components::default(), &file.given)
    };
    let mut sections = sections(&file.text);
    if let Some(variant) = names.variant.as_deref().filter(|variant| !variant.is_empty()) {
        sections.retain(|section| section.header.name == variant);
        if sections.is_empty() {
            return findings.extend(as_variant(variant).diagnostics);
        }
    }
    let base = names.clone().layout("us").variant("");
    let base_symbols =
        file.context.resolve(&base).map(|it| it.components.symbols).unwrap_or_default();
    let as_option = |section: &Section| {
        Compilation::of_names(&stock, &base, &section.after(&base_symbols, &file.name), &file.given)
    };

    let (mut results, mut included, mut bytes_read) = (Vec::new(), FxHashSet::default(), 0);
    for section in &sections {
        if results.len() == SECTION_LIMIT || bytes_read > BYTE_LIMIT {
            let message = format!("only the first {} sections are checked", results.len());
            findings.extend([Diagnostic::warning(Code::LimitExceeded, message)]);
            break;
        }
        let mut compilation =
            if section.is_partial { as_option(section) } else { as_variant(section.variant()) };
        let is_option = section.is_partial || is_for_other_layouts(section, &compilation);
        if is_option && !section.is_partial {
            compilation = as_option(section);
        }
        let mut found = Findings::default();
        check_keys(&compilation, &mut found);
        let mut found = found.into_list();
        found.retain(|it| !(is_option && it.code == Code::UnreachableLevel));
        if let Some(keymap) =
            compilation.keymap.as_ref().filter(|_| compilation.own_statements().next().is_some())
        {
            found
                .extend([Format::Client, Format::Xwayland].map(|it| keymap.omissions(it)).concat());
        }
        results.push(found);
        let visits = &compilation.trace.visits;
        let inner = visits.iter().filter(|it| it.included_at.is_some() && it.label == file.label);
        included.extend(inner.map(|visit| visit.start));
        bytes_read += compilation.bytes_read();
    }
    for (section, mut found) in sections.iter().zip(results) {
        if included.contains(&section.header.start) && !section.header.is_default(&file.text) {
            found.retain(|it| !OF_WHOLE_LAYOUTS.contains(&it.code));
        }
        findings.extend(found);
    }
    if !findings.has_error() {
        portability::check(&file.label, file.bytes, findings);
    }
}

/// Whether a section with no flag to say so looks like an option: it gives no letter key its first level.
/// For the default section, that is more often a missing include, unless it gives no key one.
fn is_for_other_layouts(section: &Section, compilation: &Compilation<'_>) -> bool {
    let Some(keymap) = &compilation.keymap else { return false };
    let has_first_level =
        |statement: &&KeyStatement| Definition::all_of(statement).any(|it| it.level.index() == 0);
    let statements = compilation.trace.keys.iter().filter(has_first_level);
    let mut keys = statements.filter_map(|statement| keymap.key(statement.keycode));
    let has_letter =
        keys.any(|key| ["AB", "AC", "AD", "AE"].iter().any(|it| key.name().starts_with(it)));
    let is_layout = has_letter
        || (section.is_default && compilation.own_statements().any(|it| has_first_level(&it)));
    !is_layout
}

/// keyloom skips the sections before the one that it needs, and libxkbcommon parses them.
pub(super) fn check_unused_sections(compilation: &Compilation<'_>, findings: &mut Findings) {
    let (mut seen, mut bytes_read) = (FxHashSet::default(), 0);
    let used = compilation.own_statements().map(|statement| statement.name.visit);
    let including =
        compilation.trace.visits.iter().filter_map(|it| Some(it.included_at.as_ref()?.visit));
    for index in used.chain(including.filter(|&visit| compilation.is_own(visit))) {
        let visit = &compilation.trace.visits[index];
        if compilation.keymap.is_none() || !seen.insert(&visit.label) {
            continue;
        }
        let given = [GivenFile {
            path: "symbols/unused".into(),
            label: visit.label.clone(),
            text: visit.text.clone(),
        }];
        let sections = sections(&visit.text);
        // The first section is known to be the default only at the end of the file.
        let is_all_parsed = sections
            .first()
            .is_some_and(|it| it.header.start == visit.start && !it.header.is_default(&visit.text));
        for section in sections.iter().filter(|it| it.header.start < visit.start || is_all_parsed) {
            if bytes_read > BYTE_LIMIT
                || section.header.kind != BlockKind::Section(SectionKind::Symbols)
            {
                break;
            }
            let alone = Compilation::of_names(
                compilation.stock,
                &Names::new().layout("us").options(""),
                &section.after("", "unused"),
                &given,
            );
            bytes_read += alone.bytes_read();
            let is_of_syntax = |it: &Diagnostic| {
                it.severity == Severity::Error
                    && matches!(it.code, Code::Syntax | Code::StrayCharacter)
            };
            findings.extend(alone.diagnostics.into_iter().filter(is_of_syntax).map(|error| {
                Diagnostic { severity: Severity::Warning, code: Code::NotPortable, ..error }
                    .noting("this section is not used, but libxkbcommon parses it on its way and refuses the file")
            }));
        }
    }
}
