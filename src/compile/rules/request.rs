//! The names that rules are matched with, split into their parts.

use std::cell::Cell;

use crate::compile::limits;
use crate::compile::session::{Parsed, Session};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Group, Names};

pub(super) struct Request<'n> {
    pub(super) model: &'n str,
    /// Never empty.
    pub(super) layouts: Vec<Layout<'n>>,
    pub(super) options: Vec<AskedOption<'n>>,
    /// The model, the layouts, the variants and the options in one list.
    pub(super) all_names: Vec<&'n str>,
}

#[derive(Clone, Copy)]
pub(super) struct Layout<'n> {
    pub(super) name: &'n str,
    pub(super) variant: &'n str,
}

pub(super) struct AskedOption<'n> {
    pub(super) name: &'n str,
    /// The index of the `!2` in `lv3:ralt_alt!2`.
    pub(super) only_layout: Option<usize>,
    pub(super) is_matched: Cell<bool>,
}

impl<'n> Request<'n> {
    pub(super) fn new(session: &Session<'_>, names: &'n Names) -> Parsed<Self> {
        let all = [&names.rules, &names.model, &names.layout, &names.variant, &names.options];
        let [rules, model, layouts, variants, options] =
            all.map(|name| name.as_deref().unwrap_or_default());
        let longest =
            [rules, model, layouts, variants, options].map(str::len).into_iter().max().unwrap_or(0);
        session.check_limit(None, longest, limits::NAME_LENGTH, "bytes in a list of names")?;

        let mut variants = variants.split(',');
        let layouts: Vec<_> = layouts
            .split(',')
            .map(|name| Layout { name, variant: variants.next().unwrap_or_default() })
            .collect();
        session.check_limit(None, layouts.len(), Group::LIMIT, "layouts")?;
        if let Some(surplus) = variants.find(|variant| !variant.is_empty()) {
            session.warn(None, || {
                Diagnostic::warning(
                    Code::Ignored,
                    format!("there is no layout for the variant `{surplus}`"),
                )
            });
        }

        let options = options.split(',').filter(|option| !option.is_empty());
        let options =
            options.map(|option| AskedOption::new(session, option)).collect::<Parsed<Vec<_>>>()?;
        session.check_limit(None, options.len(), limits::OPTIONS, "options")?;
        let all_names = (layouts.iter().flat_map(|layout| [layout.name, layout.variant]))
            .chain(options.iter().map(|option| option.name))
            .chain([model])
            .filter(|name| !name.is_empty())
            .collect();
        Ok(Self { model, layouts, options, all_names })
    }
}

impl<'n> AskedOption<'n> {
    fn new(session: &Session<'_>, text: &'n str) -> Parsed<Self> {
        let (name, only_layout) = match text.split_once('!') {
            Some((name, number)) => {
                let index = number
                    .parse::<usize>()
                    .ok()
                    .and_then(|number| Group::new(number.checked_sub(1)?));
                let message = || {
                    format!(
                        "in the option `{text}`, a layout's number from 1 to 32 must follow the `!`"
                    )
                };
                (
                    name,
                    Some(
                        index
                            .ok_or_else(|| {
                                session
                                    .error(None, Diagnostic::error(Code::InvalidValue, message()))
                            })?
                            .index(),
                    ),
                )
            }
            None => (text, None),
        };
        Ok(Self { name, only_layout, is_matched: Cell::new(false) })
    }
}
