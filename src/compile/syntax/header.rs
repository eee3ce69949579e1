//! The flags, the keyword and the name that open a block.

use std::borrow::Cow;

use super::Parser;
use crate::compile::scan::BlockKind;
use crate::compile::session::Parsed;
use crate::diagnostic::{Code, Diagnostic, closest};

pub(crate) const FLAGS: [&str; 9] = [
    "default",
    "partial",
    "hidden",
    "deprecated",
    "alphanumeric_keys",
    "modifier_keys",
    "keypad_keys",
    "function_keys",
    "alternate_group",
];

impl<'t> Parser<'t, '_> {
    /// Takes the flags and the keyword of a header, and gives its kind and where the keyword starts.
    pub(crate) fn block_keyword(&mut self) -> Parsed<(BlockKind, usize)> {
        while self.eat_keyword(&FLAGS) {}
        let Some(keyword) = self.peek_word() else {
            return Err(self.expected("a section such as `xkb_symbols`"));
        };
        let Some(kind) = BlockKind::named(keyword) else {
            let keywords = [
                "xkb_keymap",
                "xkb_keycodes",
                "xkb_types",
                "xkb_compat",
                "xkb_symbols",
                "xkb_geometry",
            ];
            let message =
                format!("expected a section such as `xkb_symbols`, found `{}`", keyword.text);
            let suggestion = closest(keyword.text, keywords.iter().chain(&FLAGS)).copied();
            let error = Diagnostic::error(Code::Syntax, message).suggesting(suggestion);
            return Err(self.report(keyword.span(), error));
        };
        self.word();
        Ok((kind, keyword.start))
    }

    /// Takes the name of a block, if it has one.
    pub(crate) fn block_name(&mut self) -> Parsed<Cow<'t, str>> {
        if self.peek() == b'"' { self.string() } else { Ok("".into()) }
    }
}
