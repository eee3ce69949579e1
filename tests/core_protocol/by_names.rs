//! The core mapping for names, against Xvfb.
//!
//! The server must agree whenever it holds our text, as Xwayland does. Given the names it compiles
//! them with xkbcomp, and may then differ only on keys that libxkbcommon reads as keyloom does.

use keyloom::core_protocol::CoreMapping;
use keyloom::{Group, Keycode, Keymap, Keysym, Names};
use test_support::SYSTEM_DATABASE;
use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::{GetMapRequest, KeySymMap, MapPart};
use xkbcommon::xkb;

use crate::database::{layouts_and_variants, listed, seeded_mixes};
use crate::probe::differences_with_our_text;
use crate::server::{CORE_KEYBOARD, Server, assert_none};
use crate::{compiled, names};

/// The keysyms of each level that a key types in each of the four groups.
type Reading = Vec<Vec<Vec<Keysym>>>;

fn reading(group_count: usize, levels: impl Fn(usize) -> Vec<Vec<Keysym>>) -> Reading {
    let without_empty_end = |group| {
        let mut levels = levels(group % group_count);
        while levels.pop_if(|level| level.is_empty()).is_some() {}
        levels
    };
    (0..Group::CLIENT_LIMIT).filter(|_| group_count > 0).map(without_empty_end).collect()
}

fn read(keymap: &Keymap, keycode: Keycode) -> Reading {
    let groups: Vec<_> = keymap.key(keycode).into_iter().flat_map(|key| key.groups()).collect();
    reading(groups.len(), |group| groups[group].levels().map(|it| it.keysyms().to_vec()).collect())
}

fn read_in_libxkbcommon(keymap: &xkb::Keymap, keycode: Keycode) -> Reading {
    reading(keymap.num_layouts_for_key(keycode) as usize, |group| {
        let levels = 0..keymap.num_levels_for_key(keycode, group as u32);
        levels.map(|it| keymap.key_get_syms_by_level(keycode, group as u32, it).to_vec()).collect()
    })
}

fn libxkbcommon_keymap(names: &Names) -> xkb::Keymap {
    let mut context = xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES);
    context.set_log_level(xkb::LogLevel::Critical);
    assert!(context.include_path_append(SYSTEM_DATABASE.as_ref()));
    let [rules, model, layout, variant] =
        [&names.rules, &names.model, &names.layout, &names.variant]
            .map(|it| it.as_deref().unwrap());
    xkb::Keymap::new_from_names(&context, rules, model, layout, variant, names.options.clone(), 0)
        .unwrap()
}

fn read_on(server: &Server) -> Vec<Reading> {
    let request = GetMapRequest {
        device_spec: CORE_KEYBOARD,
        full: MapPart::KEY_TYPES | MapPart::KEY_SYMS,
        ..Default::default()
    };
    let map =
        server.connection.send_trait_request_with_reply(request).unwrap().reply().unwrap().map;
    let (types, keys) = (map.types_rtrn.unwrap(), map.syms_rtrn.unwrap());
    let read = |key: &KeySymMap| {
        reading(usize::from(key.group_info & 0xf), |group| {
            let count = types[usize::from(key.kt_index[group])].num_levels.into();
            let keysyms = key.syms[group * usize::from(key.width)..].iter().take(count);
            keysyms.map(|&it| Vec::from_iter((it != 0).then(|| Keysym::new(it)))).collect()
        })
    };
    keys.iter().map(read).collect()
}

/// A line for each difference that does not come from xkbcomp disagreeing with libxkbcommon.
fn unexplained_differences(server: &Server, names: &Names, keymap: &Keymap) -> Vec<String> {
    let (keymap, referee) = (keymap.as_in_x11(), libxkbcommon_keymap(names));
    let (mut lines, mut has_disputed_key) = (Vec::new(), false);
    let ours = CoreMapping::new(&keymap);
    for (((keycode, row), their_row), theirs) in ours.rows().zip(server.rows()).zip(read_on(server))
    {
        let reading = read(&keymap, keycode);
        if reading != theirs {
            has_disputed_key = true;
            if reading != read_in_libxkbcommon(&referee, keycode) {
                lines.push(format!("key {} is as in neither oracle", keycode.raw()));
            }
        // A disputed key can change the width of all rows.
        } else if row.iter().zip(&their_row).any(|(ours, theirs)| ours != theirs) {
            lines.push(format!("key {} types the same, but has another row", keycode.raw()));
        }
    }
    lines.extend((!has_disputed_key).then(|| "the mappings differ, but no key does".into()));
    lines
}

/// Gives how many keymaps xkbcomp and libxkbcommon compile to different keys.
fn assert_agreement(cases: impl IntoIterator<Item = Names>) -> usize {
    let server = Server::start();
    let (mut differences, mut compared, mut disputed) = (Vec::new(), 0, 0);
    for names in cases {
        let keymap = compiled(&names);
        let ours = CoreMapping::new(&keymap);
        let mut lines = Vec::new();
        server.load_names(&names);
        if !server.differences(&ours).is_empty() {
            disputed += 1;
            lines = unexplained_differences(&server, &names, &keymap);
        }
        lines.extend(differences_with_our_text(&server, &keymap));
        compared += 1;
        let label = [&names.model, &names.layout, &names.variant, &names.options]
            .map(|it| it.as_deref().unwrap())
            .join(" ");
        differences.extend(lines.iter().map(|line| format!("{label}: {line}")));
    }
    println!("compared {compared} keymaps; the oracles disagree on {disputed}");
    assert_none(&differences);
    disputed
}

#[test]
fn every_layout_and_variant_has_the_servers_core_mapping() {
    let all = layouts_and_variants();
    assert!(all.len() > 500);
    assert_eq!(assert_agreement(all.iter().map(|(layout, variant)| names(layout, variant, ""))), 0);
}

#[test]
fn seeded_mixes_of_layouts_and_options_have_the_servers_core_mapping() {
    assert!(assert_agreement(seeded_mixes(1, 200)) <= 20);
}

#[test]
fn names_too_long_for_setxkbmap_have_the_servers_core_mapping() {
    let options = "lv3:ralt_switch_multikey,grp:alts_toggle,compose:lwin-altgr";
    let names = names("ua,fi,fo,sk", "rstu,das,nodeadkeys,qwerty_bksl", options);
    assert!(compiled(&names).section_names().symbols.len() > 255);
    assert_eq!(assert_agreement([names]), 0);
}

#[test]
#[ignore = "takes a minute or two"]
fn every_option_and_model_and_further_mixes_have_the_servers_core_mapping() {
    let options = listed("option").into_iter().filter(|(name, _)| name.contains(':'));
    let options = options.flat_map(|(option, _)| ["us", "de,ru"].map(|it| names(it, "", &option)));
    let models = listed("model").into_iter().map(|(model, _)| names("us", "", "").model(model));
    assert_agreement(options.chain(models).chain(seeded_mixes(2, 1000)));
}
