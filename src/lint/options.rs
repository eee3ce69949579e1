//! Two options that want the same key.

use super::compilation::{Compilation, Definition, quoted};
use super::findings::Findings;
use crate::compose::routes::is_fake;
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Components, Group, Key, KeyLevel, Keycode, Keymap, Names};
use crate::keysym::Keysym;

/// Each option is compiled alone, and nobody has more than this.
const OPTION_LIMIT: usize = 32;

/// What an option alone puts on a key: the keysyms of the lowest level that it changes.
struct Claim {
    keycode: Keycode,
    group: Group,
    keysyms: Vec<Keysym>,
}

fn levels(key: Option<Key<'_>>, group: Group) -> impl Iterator<Item = &[Keysym]> {
    key.and_then(|key| key.group(group))
        .into_iter()
        .flat_map(|it| it.levels())
        .map(KeyLevel::keysyms)
}

pub(super) fn check(
    compilation: &Compilation<'_>,
    names: &Names,
    overrides: &Components,
    findings: &mut Findings,
) {
    let Some(keymap) = &compilation.keymap else { return };
    let options = names.with_defaults().options.unwrap_or_default();
    let options: Vec<_> =
        options.split(',').filter(|it| !it.is_empty()).take(OPTION_LIMIT).collect();
    let with_only = |option: &str| {
        let compiled =
            compilation.stock.context.compile_names_with(&names.clone().options(option), overrides);
        compiled.ok().map(|compiled| compiled.keymap)
    };
    let Some(plain) = (options.len() > 1).then(|| with_only("")).flatten() else { return };
    let claims_of = |&option| Some((option, claims(&plain, &with_only(option)?)));
    let claims: Vec<_> = options.iter().filter_map(claims_of).collect();

    let holds = |claim: &Claim| {
        levels(keymap.key(claim.keycode), claim.group).any(|it| it == claim.keysyms)
    };
    for (loser, own) in &claims {
        // An option for both Alt keys still works with one of them.
        let is_lost = |claim: &&Claim| {
            !own.iter()
                .any(|it| (it.group, &it.keysyms) == (claim.group, &claim.keysyms) && holds(it))
        };
        let rival_for = |lost: &Claim| {
            let others = claims.iter().filter(|(other, _)| other != loser);
            let all = others.flat_map(|(other, claims)| claims.iter().map(move |it| (*other, it)));
            let rivals = all.filter(|(_, it)| (it.keycode, it.group) == (lost.keycode, lost.group));
            rivals.max_by_key(|(_, claim)| holds(claim))
        };
        let mut clashes =
            own.iter().filter(is_lost).filter_map(|it| Some([(*loser, it), rival_for(it)?]));
        findings.extend(clashes.next().map(|clash| describe(compilation, keymap, clash)));
    }
}

fn claims(plain: &Keymap, with_option: &Keymap) -> Vec<Claim> {
    let keys = with_option.keys().filter(|&key| !is_fake(key));
    let groups =
        keys.flat_map(|key| Group::first_n(with_option.group_count()).map(move |it| (key, it)));
    let claims = groups.filter_map(|(key, group)| {
        let before: Vec<_> = levels(plain.key(key.keycode()), group).collect();
        let new = levels(Some(key), group).find(|it| !it.is_empty() && !before.contains(it))?;
        Some(Claim { keycode: key.keycode(), group, keysyms: new.to_vec() })
    });
    claims.collect()
}

fn describe(
    compilation: &Compilation<'_>,
    keymap: &Keymap,
    [(loser, lost), (winner, won)]: [(&str, &Claim); 2],
) -> Diagnostic {
    let (key, keysyms) = (keymap.key(lost.keycode).map_or("", Key::name), quoted(&lost.keysyms));
    let mut real = keymap.keys().filter(|&key| !is_fake(key));
    let outcome = match real.any(|key| levels(Some(key), lost.group).any(|it| it == lost.keysyms)) {
        true => format!("it is not {keysyms}"),
        false => format!("no key is {keysyms} any more"),
    };
    let message = format!("the options `{loser}` and `{winner}` both want `<{key}>`, so {outcome}");
    let warning = Diagnostic::warning(Code::OptionClash, message).noting(format!(
        "`{winner}` wins in either order; leave one out, or take one for another key from `keyloom list options`"
    ));
    let statements = compilation.trace.keys.iter().filter(|it| it.keycode == won.keycode);
    match statements.flat_map(Definition::all_of).filter(|it| it.keysyms == won.keysyms).last() {
        Some(winning) => compilation.locate(&winning.statement.name, warning),
        None => warning,
    }
}
