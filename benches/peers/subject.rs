//! One keymap as each implementation compiles it, and the check that they agree.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use kbvm::lookup::LookupTable;
use kbvm::state_machine::StateMachine;
use kbvm::xkb::diagnostic::Diagnostic;
use kbvm::{GroupIndex, ModifierMask};
use keyloom::compile::Context;
use keyloom::serialize::Format;
use keyloom::{Group, Keycode, Keymap, Mods, Names, keysym};
use test_support::libxkbcommon::{self as xkb, Library};
use wkb::WKB;

/// The keys from Escape to Caps Lock.
pub const MAIN_BLOCK: std::ops::RangeInclusive<u32> = 9..=66;
/// What an XKB keycode is above the evdev code, which wkb takes.
pub const EVDEV_OFFSET: u32 = 8;

/// A libxkbcommon from elsewhere has a database of its own, and all must read the same one.
static FOLDERS: LazyLock<Vec<PathBuf>> =
    LazyLock::new(|| Context::default_search_path().into_iter().filter(|it| it.is_dir()).collect());

pub struct Subject {
    pub layouts: &'static str,
    pub options: &'static str,
}

pub struct Kbvm {
    pub keymap: kbvm::xkb::Keymap,
    pub machine: StateMachine,
    pub table: LookupTable,
}

impl Kbvm {
    fn new(keymap: kbvm::xkb::Keymap) -> Self {
        let builder = keymap.to_builder();
        Self { machine: builder.build_state_machine(), table: builder.build_lookup_table(), keymap }
    }

    pub fn from_text(text: &str) -> Self {
        let context = kbvm::xkb::Context::builder().build();
        Self::new(
            context
                .keymap_from_bytes(Vec::<Diagnostic>::new(), None, text)
                .expect("kbvm compiles it"),
        )
    }
}

pub fn libxkbcommon_from_text(text: &str) -> xkb::Keymap {
    Library::newest().context(&[]).keymap_from_text(text).expect("libxkbcommon compiles it")
}

pub fn keyloom_from_text(text: &str) -> Keymap {
    Context::new().compile_text("text", text.as_bytes()).expect("keyloom compiles it").keymap
}

/// Each of the four methods named after an implementation compiles in a fresh context.
impl Subject {
    pub fn new(layouts: &'static str, options: &'static str) -> Self {
        Self { layouts, options }
    }

    pub fn names(&self) -> Names {
        Names::new()
            .rules("evdev")
            .model("pc105")
            .layout(self.layouts)
            .variant("")
            .options(self.options)
    }

    pub fn keyloom(&self) -> Keymap {
        Context::new().compile_names(&self.names()).expect("keyloom compiles it").keymap
    }

    pub fn libxkbcommon(&self) -> xkb::Keymap {
        let folders: Vec<&Path> = FOLDERS.iter().map(PathBuf::as_path).collect();
        let names = ["evdev", "pc105", self.layouts, "", self.options];
        Library::newest()
            .context(&folders)
            .keymap_from_names(names)
            .expect("libxkbcommon compiles it")
    }

    pub fn kbvm(&self) -> Kbvm {
        let groups: Vec<_> =
            kbvm::xkb::rmlvo::Group::from_layouts_and_variants(self.layouts, "").collect();
        let options: Vec<_> = self.options.split_terminator(',').collect();
        let context = kbvm::xkb::Context::builder().build();
        Kbvm::new(context.keymap_from_names(
            Vec::<Diagnostic>::new(),
            Some("evdev"),
            Some("pc105"),
            Some(&groups),
            Some(&options),
        ))
    }

    pub fn wkb(&self) -> WKB {
        WKB::new_from_names("evdev", "pc105", self.layouts, "", Some(self.options))
            .expect("wkb compiles it")
    }

    /// libxkbcommon's own text for the keymap.
    pub fn text(&self) -> String {
        self.libxkbcommon().to_text()
    }

    /// Panics unless all read the same from the names, from libxkbcommon's text and from keyloom's.
    pub fn check_agreement(&self) {
        let keymap = self.keyloom();
        agree(&keymap, &self.libxkbcommon(), &self.kbvm(), Some(self.wkb()));
        let text = self.text();
        agree(
            &keyloom_from_text(&text),
            &self.libxkbcommon(),
            &Kbvm::from_text(&text),
            WKB::new_from_string(&text).ok(),
        );
        let text = keymap.to_text(Format::Client);
        agree(&keymap, &libxkbcommon_from_text(&text), &Kbvm::from_text(&text), None);
    }
}

fn agree(keymap: &Keymap, libxkbcommon: &xkb::Keymap, kbvm: &Kbvm, mut wkb: Option<WKB>) {
    let mut state = libxkbcommon.state();
    assert_eq!(keymap.group_count(), libxkbcommon.layout_count() as usize);
    for group in Group::first_n(keymap.group_count()) {
        for mods in (0..=u8::MAX).map(Mods::from_bits_retain) {
            let (mask, layout) = (u32::from(mods.bits()), group.index() as u32);
            state.update_mask(mask, 0, 0, layout);
            for code in 8..=255 {
                let lookup = keymap.lookup(Keycode::new(code), mods, group);
                let ours = lookup.map_or(&[][..], |lookup| lookup.level_keysyms());
                let own = state.layout_of(code);
                let theirs = libxkbcommon.keysyms(code, own, state.level(code, own));
                assert!(
                    ours.iter().map(|keysym| keysym.raw()).eq(theirs.iter().copied()),
                    "key {code} with {mods:?} in {group:?}"
                );
                let theirs = kbvm.table.lookup(
                    GroupIndex(layout),
                    ModifierMask(mask),
                    kbvm::Keycode::from_x11(code),
                );
                let theirs = theirs
                    .with_caps_transform(false)
                    .with_ctrl_fallback(false)
                    .into_iter()
                    .map(|found| found.keysym().0);
                let theirs: Vec<_> = theirs.collect();
                // kbvm alone leaves a key empty in a layout that does not mention it.
                let is_gap = group != Group::FIRST
                    && theirs.is_empty()
                    && keymap.keysym(Keycode::new(code), mods, group)
                        == keymap.keysym(Keycode::new(code), mods, Group::FIRST);
                assert!(
                    is_gap || theirs.into_iter().eq(ours.iter().map(|keysym| keysym.raw())),
                    "key {code} with {mods:?} in {group:?}"
                );
            }
            // wkb gives characters, not keysyms.
            if let Some(wkb) = wkb.as_mut().filter(|_| Mods::SHIFT.contains(mods)) {
                wkb.update_modifiers(mask, 0, 0, layout);
                for code in MAIN_BLOCK {
                    let ours = keysym::to_char(keymap.keysym(Keycode::new(code), mods, group));
                    if ours.is_some_and(char::is_alphanumeric) {
                        assert_eq!(
                            ours,
                            wkb.key_char(code - EVDEV_OFFSET),
                            "key {code} with {mods:?} in {group:?}"
                        );
                    }
                }
            }
        }
    }
}
