//! What is the database's, and so no fault of the user's.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::compile::Context;
use crate::compile::source::read_regular_file;
use crate::keymap::{Group, Key, KeyLevel, Keymap, Level, Names};
use crate::registry::Registry;

/// The whole databases on a search path.
pub(super) struct Stock<'c> {
    pub(super) context: &'c Context,
    folders: Vec<PathBuf>,
    /// Finds none of the user's files.
    pub(super) stock_context: Context,
    registry: OnceCell<Registry>,
    are_stock_layouts: RefCell<FxHashMap<PathBuf, bool>>,
    layouts_by_description: RefCell<Vec<(String, Option<Keymap>)>>,
}

impl<'c> Stock<'c> {
    pub(super) fn new(context: &'c Context) -> Self {
        let folders = context.search_path().iter();
        let folders: Vec<_> = folders.filter(|it| is_whole_database(it)).cloned().collect();
        Self {
            context,
            stock_context: Context::with_search_path(&folders),
            folders,
            registry: OnceCell::new(),
            are_stock_layouts: RefCell::default(),
            layouts_by_description: RefCell::default(),
        }
    }

    fn registry(&self) -> &Registry {
        let load = || Registry::load(&self.stock_context, "evdev").unwrap_or_default();
        self.registry.get_or_init(load)
    }

    /// Whether the file that diagnostics call `label` came with a database.
    ///
    /// People also save a layout among the stock ones: as `custom`, which is kept free for them, or
    /// under a name that the database does not know. `layouts` are those that were asked for.
    pub(super) fn has_file(&self, label: &str, layouts: &[&str]) -> bool {
        let path = Path::new(label);
        let listed = self.folders.iter().map(PathBuf::as_path).find(|it| path.starts_with(it));
        // `%S` may lead to a database that is not on the search path.
        let unlisted =
            || path.ancestors().nth(2).filter(|it| it.is_absolute() && is_whole_database(it));
        let Some(database) = listed.or_else(unlisted) else { return false };
        let layout = layouts.iter().find(|name| path == database.join("symbols").join(name));
        layout.is_none_or(|name| {
            let mut known = self.are_stock_layouts.borrow_mut();
            *known.entry(path.to_owned()).or_insert_with(|| knows_layout(database, name))
        })
    }

    /// Whether `us`, or the stock layout that the group is named after, has this level of the key too.
    ///
    /// A dump of a stock keymap, or an edited copy of a stock layout, has the oddities of its source.
    pub(super) fn has_level(
        &self,
        keymap: &Keymap,
        key: Key<'_>,
        group: Group,
        level: Level,
    ) -> bool {
        let own = key.group(group).and_then(|it| it.level(level)).map(KeyLevel::keysyms);
        let layouts = [None, keymap.group_name(group), keymap.group_name(Group::FIRST)];
        layouts.into_iter().filter_map(|it| self.layout_described_as(it)).any(|stock| {
            let group = stock.key_named(key.name()).and_then(|it| it.group(Group::FIRST));
            group.and_then(|it| it.level(level)).map(KeyLevel::keysyms) == own
        })
    }

    fn layout_described_as(&self, description: Option<&str>) -> Option<Keymap> {
        let description = description.unwrap_or_default();
        let mut known = self.layouts_by_description.borrow_mut();
        if let Some((_, keymap)) = known.iter().find(|(known, _)| known == description) {
            return keymap.clone();
        }
        let names = match description {
            "" => Some(("us", "")),
            _ => self.registry().layouts.iter().find_map(|layout| {
                let variant = layout.variants.iter().find(|it| it.description == description);
                let plain = (layout.entry.description == description).then_some("");
                Some((&*layout.entry.name, plain.or(variant.map(|it| &*it.name))?))
            }),
        };
        let keymap = names.and_then(|(layout, variant)| {
            let names = Names::new().rules("evdev").layout(layout).variant(variant).options("");
            Some(self.stock_context.compile_names(&names).ok()?.keymap)
        });
        known.push((description.to_owned(), keymap.clone()));
        keymap
    }
}

/// As the compiler tells it.
pub(super) fn is_whole_database(folder: &Path) -> bool {
    folder.join("keycodes/evdev").is_file()
}

/// Whether the registry lists a file of symbols, the rules give it, or another file includes it.
fn knows_layout(database: &Path, name: &str) -> bool {
    let has = |path: PathBuf, before: &str, after: &[u8]| {
        let (text, wanted) =
            (read_regular_file(&path).unwrap_or_default(), [before, name].concat());
        let mut ends = memchr::memmem::find_iter(&text, &wanted).map(|at| at + wanted.len());
        ends.any(|end| text.get(end).is_some_and(|next| after.contains(next)))
    };
    let rules = database.join("rules");
    let is_included = || {
        let files = database.join("symbols").read_dir().into_iter().flatten().flatten();
        files.filter(|file| file.file_name() != name).any(|file| has(file.path(), "\"", b"\"("))
    };
    name != "custom"
        && (name.contains("_vndr/")
            || ["evdev.xml", "evdev.extras.xml"]
                .iter()
                .any(|it| has(rules.join(it), "<name>", b"<"))
            || ["+", "\t"].iter().any(|before| has(rules.join("evdev"), before, b"(+%\n"))
            || is_included())
}
