//! Actions. `kinds` lists them with their spellings and parameters, and `parameters` reads those.

mod kinds;
mod parameters;
mod values;

pub(super) use self::kinds::ActionKind;
use self::values::Value;
pub(super) use self::values::controls;
use super::scope::Scope;
use crate::compile::limits;
use crate::compile::session::Parsed;
use crate::compile::syntax::{Parser, Word};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::keymap::Action;

/// What declarations such as `setMods.clearLocks = true;` have said, for each kind of action.
#[derive(Clone, Default)]
pub(super) struct ActionDefaults {
    actions: Vec<(ActionKind, Action)>,
    are_stock: bool,
}

impl ActionDefaults {
    /// What an included section starts with. In libxkbcommon that is nothing, but older databases
    /// were written for X, where Shift gets its `clearLocks` from the including section.
    pub(super) fn inherited(&self) -> Self {
        if self.are_stock { self.clone() } else { Self::default() }
    }

    /// Reads what follows the `.` in a declaration.
    pub(super) fn declare(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &Scope,
        kind: ActionKind,
    ) -> Parsed<()> {
        self.are_stock = parser.session.is_stock(parser.place(0..0));
        let index = self.actions.iter().position(|it| it.0 == kind).unwrap_or_else(|| {
            self.actions.push((kind, kind.blank()));
            self.actions.len() - 1
        });
        read_parameter(kind, &mut self.actions[index].1, parser, scope)
    }

    /// Reads one action, or several in braces, and appends all but `NoAction()`.
    pub(super) fn read_level(
        &self,
        parser: &mut Parser<'_, '_>,
        scope: &Scope,
        actions: &mut Vec<Action>,
    ) -> Parsed<()> {
        let (start, first) = (parser.position(), actions.len());
        let mut read_one = |parser: &mut Parser<'_, '_>| {
            let action = self.read_action(parser, scope)?;
            if !matches!(action, Action::None) {
                actions.push(action);
            }
            parser.check_limit(
                parser.span_from(start),
                actions.len() - first,
                limits::PER_LEVEL,
                "actions on one level",
            )
        };
        if parser.eat(b'{') { parser.list(b'}', read_one) } else { read_one(parser) }
    }

    /// Reads an action such as `SetMods(modifiers = Shift, clearLocks)`.
    fn read_action(&self, parser: &mut Parser<'_, '_>, scope: &Scope) -> Parsed<Action> {
        let name = parser.expect_word("an action")?;
        parser.expect(b'(')?;
        let Some(kind) = ActionKind::named(name) else { return skip_unknown(parser, name) };
        let default = self.actions.iter().find(|it| it.0 == kind);
        let mut action = default.map_or_else(|| kind.blank(), |it| it.1);
        parser.list(b')', |parser| read_parameter(kind, &mut action, parser, scope))?;
        Ok(action)
    }
}

fn read_parameter(
    kind: ActionKind,
    action: &mut Action,
    parser: &mut Parser<'_, '_>,
    scope: &Scope,
) -> Parsed<()> {
    let field = parser.field()?;
    kind.assign(action, &mut Value { parser, scope, field })
}

/// Later versions of the language add actions, and their files must still load.
#[cold]
fn skip_unknown(parser: &mut Parser<'_, '_>, name: Word<'_>) -> Parsed<Action> {
    parser.warn(name.span(), || {
        let message = format!("there is no action `{}`, so it does nothing", name.text);
        Diagnostic::warning(Code::UnknownAction, message)
            .suggesting(closest(name.text, ActionKind::names()))
    });
    parser.list(b')', Parser::skip_value).map(|()| Action::None)
}
