//! The names that X clients expect to find, and the length that the server can read.

use compact_str::format_compact;

use super::Omissions;
use crate::keymap::{Description, Indicator, IndicatorIndex, IndicatorMap};
use crate::serialize::long_names;

/// The server reads no longer name from xkbcomp.
const LONGEST_NAME: usize = 99;

pub(super) fn fit(description: &mut Description, omissions: &mut Omissions) {
    // The server's list of level names is malformed unless every type has them.
    for key_type in &mut description.types {
        key_type.level_names.resize(key_type.level_count.into(), Default::default());
        for (number, name) in (1..).zip(&mut key_type.level_names) {
            if name.is_empty() || name.len() > LONGEST_NAME {
                *name = format_compact!("Level {number}");
            }
        }
    }
    // libxkbcommon-x11 would give the names after a gap to the wrong groups.
    while description.group_names.pop_if(|name| name.is_empty()).is_some() {}
    for (number, name) in (1..).zip(&mut description.group_names) {
        if name.is_empty() {
            *name = format_compact!("Group {number}");
        }
    }
    // Without any, the server would have no indicator maps for a client to ask for.
    if description.indicators.iter().all(|it| it.map == IndicatorMap::default()) {
        let map = IndicatorMap { allow_explicit: false, ..IndicatorMap::default() };
        match description.indicators.last_mut() {
            Some(last) => last.map = map,
            None => description.indicators.extend(IndicatorIndex::new(0).map(|index| Indicator {
                index,
                name: "Unused".into(),
                is_virtual: true,
                map,
            })),
        }
    }
    if long_names::exist(description, LONGEST_NAME) {
        omissions.note(format!(
            "X11 clients get short names in place of those with more than {LONGEST_NAME} bytes"
        ));
        long_names::shorten(description, LONGEST_NAME);
    }
}
