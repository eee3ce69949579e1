//! The fields of a key that give it a behaviour: locking, a radio group, or overlays.

use super::draft::Properties;
use super::lists::Span;
use super::radio_groups::{RadioGroups, radio_group};
use super::scope::SymbolsScope;
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser};
use crate::keymap::{Behavior, BehaviorKind, Overlay, OverlayKeys};

/// Reads the rest of such a field. False if it is none of them.
pub(super) fn assign(
    properties: &mut Properties,
    parser: &mut Parser<'_, '_>,
    scope: &mut SymbolsScope,
    field: Field<'_>,
) -> Parsed<bool> {
    let name = field.name.folded();
    let rest = name.strip_prefix(b"permanent");
    let mut permanent = rest.is_some();
    let name = rest.unwrap_or(&name);
    let kind = match (name, name.strip_prefix(b"overlay")) {
        (b"locks" | b"lock" | b"locking", _) if parser.eat_value("permanent") => {
            permanent = true;
            BehaviorKind::Lock
        }
        (b"locks" | b"lock" | b"locking", _) if parser.flag(field)? => BehaviorKind::Lock,
        (b"locks" | b"lock" | b"locking", _) => BehaviorKind::Default,
        (b"radiogroup", _) if parser.eat_value("none") => BehaviorKind::Default,
        (b"radiogroup", _) => BehaviorKind::RadioGroup {
            group: radio_group(parser.equals(field)?)?,
            allow_none: false,
        },
        (_, Some(digit @ ([] | [b'1'..=b'8']))) => {
            let index = parser.optional_index(|parser| {
                parser.integer(1..=Overlay::LIMIT as u8, "the number of an overlay")
            })?;
            let number = index.or(digit.first().map(|digit| digit - b'0')).unwrap_or(1);
            let target = if parser.eat_value("none") {
                None
            } else {
                let (name, shared) = (parser.equals(field)?.key_name()?, &scope.shared);
                let Some(target) = shared.key_names.find(parser, name, &shared.description) else {
                    return Ok(true);
                };
                Some(shared.description.keys[target.index()].keycode)
            };
            let start = scope.overlays.len();
            scope.overlays.extend(Overlay::new(usize::from(number) - 1).map(|it| (it, target)));
            let new = Span::since(start, &scope.overlays);
            properties.overlays = scope.joined_overlays(properties.overlays, new);
            BehaviorKind::Overlays
        }
        _ => return Ok(false),
    };
    properties.behavior = Some(Behavior { kind, permanent });
    Ok(true)
}

/// Gives the key at `position` the behaviour that its fields come to.
#[cold]
pub(super) fn store(
    properties: &Properties,
    position: usize,
    scope: &mut SymbolsScope,
    allowing_none: RadioGroups,
) {
    let description = &mut scope.shared.description;
    let Behavior { mut kind, permanent } = properties.behavior.unwrap_or_default();
    if let BehaviorKind::RadioGroup { group, allow_none } = &mut kind {
        *allow_none = allowing_none.contains(*group);
    }
    if kind == BehaviorKind::Overlays {
        let mut keys = OverlayKeys::default();
        let fields = &scope.overlays[properties.overlays.range()];
        fields.iter().for_each(|&(overlay, key)| keys[overlay.index()] = key);
        let is_classic = keys[2..].iter().all(Option::is_none);
        match (keys[0], keys[1]) {
            (None, None) if is_classic => kind = BehaviorKind::Default,
            (Some(key), None) if is_classic => kind = BehaviorKind::Overlay1(key),
            (None, Some(key)) if is_classic => kind = BehaviorKind::Overlay2(key),
            _ => description.overlays.push((description.keys[position].keycode, keys)),
        }
    }
    description.keys[position].behavior =
        Behavior { kind, permanent: permanent && kind != BehaviorKind::Default };
}
