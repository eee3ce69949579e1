//! The entry points of the compiler.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::SystemTime;

use super::assemble::{Outline, Parts, Progress, assemble};
use super::cache::Cache;
use super::outcome::{CompileError, Compiled, Resolved};
use super::section::Section;
use super::session::{Includes, Parsed, Session};
use super::source::{self, Buffers, Source, search_path};
use super::syntax::SectionKind;
use super::trace::{GivenFile, Trace};
use super::{limits, rules};
use crate::diagnostic::Diagnostic;
use crate::encoding;
use crate::keymap::{Components, Names};

/// Where layouts are found. Keep one around: it remembers what it has compiled from names, and
/// checks the files each time to notice an edit. A clone shares that memory.
///
/// ```
/// use keyloom::compile::Context;
/// use keyloom::{Group, Keycode, Keysym, Mods};
///
/// let layout = r#"xkb_symbols { include "pc+us" key <AC01> { [ adiaeresis ] }; };"#;
/// let compiled = Context::new().compile_text("mine", layout.as_bytes())?;
/// assert_eq!(compiled.warnings, []);
/// let keysym = compiled.keymap.keysym(Keycode::new(38), Mods::empty(), Group::FIRST);
/// assert_eq!(keysym, Keysym::adiaeresis);
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "xkb_context")]
pub struct Context {
    search_path: Vec<PathBuf>,
    includes: Includes,
    cache: Arc<Cache>,
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

impl Context {
    /// A context with the [default search path](Self::default_search_path).
    #[doc(alias = "xkb_context_new")]
    pub fn new() -> Self {
        Self::with_search_path(Self::default_search_path())
    }

    /// A context that looks in these folders, in order, and in no other.
    #[doc(alias = "xkb_context_include_path_append")]
    pub fn with_search_path(folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let search_path = folders.into_iter().map(Into::into).collect();
        Self { search_path, includes: Includes::SearchPath, cache: Arc::default() }
    }

    /// A context for keymap text that is not trusted. It reads no file.
    ///
    /// An include is an error, except for the types and the compatibility section `complete`, which
    /// programs such as wtype rely on and which come from built-in text.
    pub fn without_files() -> Self {
        Self { search_path: Vec::new(), includes: Includes::Forbidden, cache: Arc::default() }
    }

    /// `$XDG_CONFIG_HOME/xkb` or `~/.config/xkb`, `~/.xkb`, `$XKB_CONFIG_EXTRA_PATH` or `/etc/xkb`,
    /// the extension folders that packages have installed, and `$XKB_CONFIG_ROOT` or
    /// `/usr/share/X11/xkb`. A set-uid process takes none of these from the environment.
    #[doc(alias = "xkb_context_include_path_append_default")]
    pub fn default_search_path() -> Vec<PathBuf> {
        search_path::default_folders()
    }

    /// The folders that this context looks in.
    #[doc(alias = "xkb_context_include_path_get")]
    pub fn search_path(&self) -> &[PathBuf] {
        &self.search_path
    }

    /// The component expressions that the rules give for some names.
    #[doc(alias = "xkb_components_names_from_rules", alias = "XkbRF_GetComponents")]
    pub fn resolve(&self, names: &Names) -> Result<Resolved, CompileError> {
        let names = names.with_defaults();
        let buffers = Buffers::new();
        let session = self.session(&buffers, Some(&names));
        let (components, warnings) = session.conclude(rules::resolve(&session, &names))?;
        Ok(Resolved { components, warnings })
    }

    /// Compiles the keymap that some names stand for.
    ///
    /// Where no layout database is installed, a built-in keymap serves for `us`, with a warning.
    #[doc(alias = "xkb_keymap_new_from_names", alias = "RMLVO")]
    pub fn compile_names(&self, names: &Names) -> Result<Compiled, CompileError> {
        self.compile_names_with(names, &Components::default())
    }

    /// The same, with each component that `overrides` gives in place of what the rules give.
    pub fn compile_names_with(
        &self,
        names: &Names,
        overrides: &Components,
    ) -> Result<Compiled, CompileError> {
        let names = names.with_defaults();
        if let Some(compiled) = self.cache.get(&names, overrides, &self.search_path) {
            return Ok(compiled);
        }
        let started = SystemTime::now();
        let buffers = Buffers::new();
        let session = self.session(&buffers, Some(&names));
        let compiled = from_names(&session, &names, overrides)?;
        let dependencies = session.files.into_dependencies();
        self.cache.put(names, overrides, &compiled, dependencies, started);
        Ok(compiled)
    }

    /// Compiles a keymap from component expressions alone. An empty one gives an empty section.
    #[doc(alias = "XkbGetKeyboardByName", alias = "KcCGST")]
    pub fn compile_components(&self, components: &Components) -> Result<Compiled, CompileError> {
        let buffers = Buffers::new();
        let session = self.session(&buffers, None);
        let (keymap, warnings) =
            session.conclude(assemble(&session, &Parts { text: None, components }))?;
        Ok(Compiled { keymap, warnings })
    }

    /// Compiles keymap text. Diagnostics call it `label`.
    ///
    /// For sections that stand in no `xkb_keymap`, such as a layout file, the default rules give the rest.
    #[doc(alias = "xkb_keymap_new_from_string", alias = "xkb_keymap_new_from_buffer")]
    pub fn compile_text(&self, label: &str, text: &[u8]) -> Result<Compiled, CompileError> {
        let source = source_of(label, text)?;
        let buffers = Buffers::new();
        from_text(&self.session(&buffers, None), &source)
    }

    /// Compiles names with no cache, and records what was read even if that fails.
    pub(crate) fn trace_names(
        &self,
        names: &Names,
        overrides: &Components,
        given: &[GivenFile],
    ) -> (Result<Compiled, CompileError>, Trace) {
        let names = names.with_defaults();
        let buffers = Buffers::new();
        let session = traced(self.session(&buffers, Some(&names)), given);
        (from_names(&session, &names, overrides), session.take_trace())
    }

    /// The same for text.
    pub(crate) fn trace_text(
        &self,
        label: &str,
        text: &[u8],
        given: &[GivenFile],
    ) -> (Result<Compiled, CompileError>, Trace) {
        let buffers = Buffers::new();
        let session = traced(self.session(&buffers, None), given);
        let compiled = source_of(label, text).and_then(|source| from_text(&session, &source));
        (compiled, session.take_trace())
    }

    /// Compiles the keymap in a regular file.
    #[doc(alias = "xkb_keymap_new_from_file")]
    pub fn compile_file(&self, path: impl AsRef<Path>) -> Result<Compiled, CompileError> {
        let label = path.as_ref().display().to_string();
        let text = source::read_regular_file(path.as_ref())
            .map_err(|error| source::unreadable(&label, &error))?;
        self.compile_text(&label, &text)
    }

    /// Compiles one section on its own, for the geometry: that of `text` if there is a text and it
    /// has one, and otherwise what `expression` includes. `finish` makes the result of it.
    pub(crate) fn compile_section<S: Section + Default, T>(
        &self,
        text: Option<(&str, &[u8])>,
        expression: &str,
        scope: &mut S::Scope,
        finish: impl FnOnce(S, &mut S::Scope, &Session<'_>) -> Parsed<T>,
    ) -> Result<(T, Vec<Diagnostic>), CompileError> {
        let source = text.map(|(label, text)| source_of(label, text)).transpose()?;
        let outline = source.as_ref().map(|source| Outline::of(&source.text));
        let mut components = Components::default();
        expression.clone_into(components.of_kind_mut(S::KIND));
        let parts = Parts { text: source.as_ref().zip(outline.as_ref()), components: &components };
        let buffers = Buffers::new();
        let session = self.session(&buffers, None);
        let section = parts.read::<S>(&session, scope, &mut Progress::default());
        session.conclude(section.and_then(|section| {
            session.no_errors().and_then(|()| finish(section, scope, &session))
        }))
    }

    fn session<'a>(&'a self, buffers: &'a Buffers, names: Option<&'a Names>) -> Session<'a> {
        Session::new(&self.search_path, buffers, self.includes, names)
    }
}

fn traced<'a>(mut session: Session<'a>, given: &'a [GivenFile]) -> Session<'a> {
    let source = |file: &'a GivenFile| Rc::new(Source::labelled(&*file.label, &*file.text));
    session.files.given = given.iter().map(|file| (&*file.path, source(file))).collect();
    session.trace = Some(Default::default());
    session
}

fn from_names(
    session: &Session<'_>,
    names: &Names,
    overrides: &Components,
) -> Result<Compiled, CompileError> {
    let keymap = rules::resolve_with(session, names, overrides)
        .and_then(|components| assemble(session, &Parts { text: None, components: &components }));
    session.conclude(keymap).map(|(keymap, warnings)| Compiled { keymap, warnings })
}

fn from_text<'a>(session: &Session<'a>, source: &Rc<Source<'a>>) -> Result<Compiled, CompileError> {
    let outline = Outline::of(&source.text);
    let keymap = components_around(session, &outline).and_then(|components| {
        assemble(session, &Parts { text: Some((source, &outline)), components: &components })
    });
    session.conclude(keymap).map(|(keymap, warnings)| Compiled { keymap, warnings })
}

/// What to include for the sections that a text lacks.
fn components_around(session: &Session<'_>, outline: &Outline) -> Parsed<Components> {
    let has_all = SectionKind::NEEDED.iter().all(|&kind| outline.start(kind).is_some());
    let may_read_files = session.includes.get() != Includes::Forbidden;
    if !outline.is_bare || outline.is_empty() || has_all || !may_read_files {
        return Ok(Components::default());
    }
    rules::resolve(session, &Names::new().with_defaults())
}

fn source_of<'a>(label: &'a str, text: &'a [u8]) -> Result<Rc<Source<'a>>, CompileError> {
    if text.len() > limits::FILE_SIZE {
        return Err(source::unreadable(label, &source::too_large()).into());
    }
    Ok(Rc::new(Source::labelled(label, encoding::decode(text))))
}
