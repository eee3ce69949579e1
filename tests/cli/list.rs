//! `list`, and the registry.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use keyloom::compile::Context;
use keyloom::registry::Registry;
use serde_json::{Value, json};
use test_support::{SYSTEM_DATABASE, further_databases};

use crate::fixture::{Home, keyloom};

const ADDITIONS: &str = r#"<?xml version="1.0"?>
<!DOCTYPE xkbConfigRegistry SYSTEM "xkb.dtd">
<xkbConfigRegistry>
  <layoutList>
    <layout>
      <configItem><name>mine</name><description>"Mine" \ &lt;own&gt; &amp; more</description></configItem>
    </layout>
    <layout>
      <configItem><name>de</name></configItem>
      <variantList><variant><configItem><name>extra</name></configItem></variant></variantList>
    </layout>
  </layoutList>
</xkbConfigRegistry>"#;

fn named<'a>(list: &'a Value, name: &str) -> &'a Value {
    let found: Vec<_> =
        list.as_array().unwrap().iter().filter(|entry| entry["name"] == name).collect();
    assert_eq!(found.len(), 1, "{name}");
    found[0]
}

/// The database's own `evdev.lst` is made from `evdev.xml` by another program.
#[test]
fn everything_in_the_plain_list_of_each_database_is_listed() {
    for root in [vec![PathBuf::from(SYSTEM_DATABASE)], further_databases()].concat() {
        let registry = Registry::load(&Context::with_search_path([&root]), "evdev").unwrap();
        assert_eq!(registry.warnings, []);
        let mut ours = BTreeSet::new();
        let groups = registry.option_groups.iter().map(|group| &group.entry);
        for entry in registry.models.iter().chain(registry.options()).chain(groups) {
            ours.insert(format!("{} {}", entry.name, entry.description));
        }
        for layout in &registry.layouts {
            let name = &layout.entry.name;
            ours.insert(format!("{name} {}", layout.entry.description));
            ours.extend(
                layout.variants.iter().map(|it| format!("{} {name}: {}", it.name, it.description)),
            );
        }
        let plain = fs::read_to_string(root.join("rules/evdev.lst")).unwrap();
        let plain = plain.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
        // That program also lists what the XML has in comments.
        let xml = fs::read_to_string(root.join("rules/evdev.xml")).unwrap();
        let comments: String =
            xml.split("<!--").skip(1).flat_map(|it| it.split("-->").next()).collect();
        let is_in_force = |name: &str| !comments.contains(&format!("<name>{name}</name>"));
        let lines = plain.lines().filter(|line| line.starts_with(' '));
        let lines = lines.filter(|line| line.split_whitespace().next().is_some_and(is_in_force));
        let theirs: BTreeSet<_> =
            lines.map(|line| line.split_ascii_whitespace().collect::<Vec<_>>().join(" ")).collect();
        assert!(theirs.len() > 900);
        assert_eq!(theirs.difference(&ours).collect::<Vec<_>>(), Vec::<&String>::new());
    }
}

#[test]
fn the_text_has_every_part_or_one() {
    let all = keyloom("list").quiet();
    let line = |name| all.lines().find(|line| line.trim_start().starts_with(name)).unwrap();
    assert!(line("pc105 ").ends_with("Generic 105-key PC"));
    assert!(line("de(neo) ").ends_with("German (Neo 2)"));
    assert!(line("caps:escape ").contains("Esc"));
    let models = keyloom("list models").quiet();
    assert!(models.contains("pc105") && !models.contains("German"));
}

#[test]
fn the_extras_and_the_users_additions_are_merged_in() {
    let registry =
        Home::new().file(".config/xkb/rules/evdev.xml", ADDITIONS).run("list --json").json();
    assert_eq!(named(&registry["layouts"], "mine")["description"], r#""Mine" \ <own> & more"#);
    assert_eq!(named(&registry["layouts"], "apl")["exotic"], true);
    let german = named(&registry["layouts"], "de");
    assert_eq!((&german["description"], &german["exotic"]), (&json!("German"), &json!(false)));
    assert_eq!(named(&german["variants"], "extra")["languages"], json!(["deu"]));
    assert_eq!(named(&german["variants"], "neo")["description"], "German (Neo 2)");
}

#[test]
fn a_broken_file_costs_only_its_own_rest() {
    let broken = ADDITIONS.replace("</variantList>", "</variants>");
    let run =
        Home::new().file(".xkb/rules/evdev.xml", broken).run("list").says(0, &["evdev.xml:10:"]);
    assert!(run.out.contains("mine") && run.out.contains("de(neo)"));
}

#[test]
fn a_missing_registry_says_where_it_was_looked_for() {
    keyloom("list --rules nothing").refuses(&["rules/nothing.xml", SYSTEM_DATABASE]);
}

#[test]
fn the_json_of_a_part_is_that_part_of_the_whole() {
    let whole = keyloom("list --json").json();
    for (part, field, name) in [
        ("models", "models", "pc105"),
        ("layouts", "layouts", "de"),
        ("options", "option_groups", "grp"),
    ] {
        let listed = keyloom(&format!("list --json {part}")).json();
        named(&listed, name);
        assert_eq!(listed, whole[field]);
    }
}
