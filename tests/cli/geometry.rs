//! The geometry compiler, against xkbcomp.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use keyloom::compile::Context;
use keyloom::diagnostic::Code;
use keyloom::geometry::{Doodad, DoodadKind, Geometry, Point};
use keyloom::{Group, Keymap, Names};
use test_support::{SYSTEM_DATABASE, further_databases, program};

use crate::draw::contents;
use crate::fixture::{Home, finish};

/// Each section of each file under `folder`, as an expression.
fn expressions(folder: &Path, prefix: &str) -> Vec<String> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = format!("{prefix}{}", path.file_name().unwrap().display());
        if path.is_dir() {
            found.extend(expressions(&path, &format!("{name}/")));
            continue;
        }
        let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
        let code = text.lines().filter_map(|line| line.split("//").next());
        let sections = code.filter_map(|line| line.split_once("xkb_geometry")?.1.split('"').nth(1));
        found.extend(sections.map(|section| format!("{name}({section})")));
    }
    found
}

/// The geometry as xkbcomp writes it out: with no include and no default, and with computed sizes.
fn flattened(root: &Path, expression: &str) -> Option<String> {
    let mut command = program("xkbcomp", "x11-xkb-utils");
    command.args(["-w0", "-xkb", "-I"]).arg(format!("-I{}", root.display())).args(["-", "-"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let run =
        finish(&mut command, format!("xkb_geometry {{ include \"{expression}\" }};").as_bytes());
    // Of a fragment without shapes, xkbcomp keeps next to nothing.
    (run.status == Some(0) && run.out.contains("shape \"")).then_some(run.out)
}

/// A description to compare, with its lengths apart because their sums are not exact.
type Fact = (String, Vec<f32>);

fn doodad_fact(geometry: &Geometry, doodad: &Doodad) -> Fact {
    let name = |shape: &usize| &geometry.shapes[*shape].name;
    let kind = match &doodad.kind {
        DoodadKind::Outline(shape) => format!("outline {}", name(shape)),
        DoodadKind::Solid(shape) => format!("solid {}", name(shape)),
        DoodadKind::Indicator { shape, on_color, .. } => {
            format!("indicator {} {on_color}", name(shape))
        }
        DoodadKind::Logo { shape, logo, .. } => format!("logo {} {logo}", name(shape)),
        // xkbcomp garbles all that is not ASCII.
        DoodadKind::Text { text, .. } => {
            let is_sound = |letter: &char| matches!(letter, ' '..='~' | '\n');
            format!("text {}", text.chars().take_while(is_sound).collect::<String>())
        }
        other => panic!("{other:?}"),
    };
    let at = doodad.placement;
    (
        format!("{} {kind} {} {}", doodad.name, doodad.color, at.priority),
        vec![at.origin.x, at.origin.y, at.angle],
    )
}

fn facts(geometry: &Geometry) -> Vec<Fact> {
    let Geometry { base_color, label_color, properties, aliases, .. } = geometry;
    let mut facts = vec![(
        format!("{base_color} {label_color} {properties:?} {aliases:?}"),
        vec![geometry.width, geometry.height],
    )];
    for shape in &geometry.shapes {
        facts.extend(shape.outlines.iter().map(|outline| {
            let points = outline.points.iter().flat_map(|point| [point.x, point.y]);
            (
                format!("shape {} {:?}", shape.name, outline.role),
                points.chain([outline.corner_radius]).collect(),
            )
        }));
    }
    for section in &geometry.sections {
        let at = section.placement;
        let mut sizes = vec![at.origin.x, at.origin.y, at.angle];
        // xkbcomp measures a vertical row as if it were horizontal, and guesses the size of text.
        if section.doodads.is_empty() && section.rows.iter().all(|row| !row.vertical) {
            sizes.extend([section.width, section.height]);
        }
        facts.push((format!("section {} {}", section.name, at.priority), sizes));
        for overlay in &section.overlays {
            let keys: BTreeSet<_> = overlay.keys.iter().collect();
            facts.push((format!("overlay {} {keys:?}", overlay.name), Vec::new()));
        }
        for row in &section.rows {
            facts.push((format!("row {}", row.vertical), vec![row.origin.x, row.origin.y]));
            facts.extend(row.keys.iter().map(|key| {
                (
                    format!("key {} {} {}", key.name, geometry.shapes[key.shape].name, key.color),
                    vec![key.gap],
                )
            }));
        }
        facts.extend(section.doodads.iter().map(|doodad| doodad_fact(geometry, doodad)));
    }
    facts.extend(geometry.doodads.iter().map(|doodad| doodad_fact(geometry, doodad)));
    facts
}

fn first_difference(ours: &Geometry, flattened: &str) -> Option<String> {
    let theirs = Geometry::compile_text(&Context::without_files(), "xkbcomp", flattened.as_bytes());
    let (ours, theirs) = (facts(ours), facts(&theirs.unwrap().geometry));
    let agree = |(ours, theirs): &(&Fact, &Fact)| {
        let is_near = |(a, b): (&f32, &f32)| (a - b).abs() < 0.01;
        ours.0 == theirs.0
            && ours.1.len() == theirs.1.len()
            && ours.1.iter().zip(&theirs.1).all(is_near)
    };
    let difference =
        ours.iter().zip(&theirs).find(|pair| !agree(pair)).map(|pair| format!("{pair:?}"));
    difference
        .or_else(|| (ours.len() != theirs.len()).then(|| "a different number of parts".into()))
}

#[test]
fn every_stock_geometry_compiles_as_xkbcomp_has_it_and_can_be_drawn() {
    let keymap = Keymap::from_names(&Names::new().layout("us")).unwrap();
    for root in [vec![PathBuf::from(SYSTEM_DATABASE)], further_databases()].concat() {
        let context = Context::with_search_path([&root]);
        let all = expressions(&root.join("geometry"), "");
        let (mut compared, mut faults) = (0, Vec::new());
        for expression in &all {
            let ours = match Geometry::compile(&context, expression) {
                Ok(compiled) => compiled.geometry,
                Err(error) => {
                    faults.push(format!("{expression}: {error}"));
                    continue;
                }
            };
            let keys = ours.sections.iter().flat_map(|section| section.keys()).count();
            assert!(
                contents(&ours.svg(&keymap, &[Group::FIRST]).to_string(), "title").len() > keys
            );
            if let Some(text) = flattened(&root, expression) {
                compared += 1;
                faults
                    .extend(first_difference(&ours, &text).map(|it| format!("{expression}: {it}")));
            }
        }
        println!("{}: {} geometries, {compared} compared", root.display(), all.len());
        assert!(faults.is_empty() && compared > 80, "{compared} compared:\n{}", faults.join("\n"));
    }
}

#[test]
fn rare_forms_and_merge_modes() {
    let parts = r#"
        xkb_geometry "base" {
            width = 100; height = 50; description = "base";
            shape "A" { { [10, 10] } }; shape "B" { [20, 10] };
            solid "Mark" { shape = "A"; top = 1; left = 2; };
            section "Keys" { top = 1; left = 1; row { top = 0; left = 0; keys { { <A>, "A" } }; }; };
        };
        xkb_geometry "other" {
            width = 200; height = 60 + 10; description = "other";
            shape "B" { radius = 1.5, primary = { [0, 0], [5, 0], [5, 5] }, approx = { [5, 5] } };
            outline "Mark" { shape = "B"; top = -1; left = 2; angle = 30; };
            section "Keys" {
                top = 2; left = 2; key.color = "red";
                row { top = 1; left = 1; vertical; keys { { name = <B>, shape = "B", gap = 1.5 }, { <C>, 2, "B" } }; };
            };
        };"#;
    let home = Home::new().file("geometry/parts", parts);
    let context = Context::with_search_path([home.path()]);
    let compile = |expression| Geometry::compile(&context, expression).unwrap().geometry;
    for expression in ["parts(base)", "parts(other)"] {
        let theirs = flattened(home.path(), expression).unwrap();
        assert_eq!(first_difference(&compile(expression), &theirs), None, "{expression}");
    }
    // xkbcomp crashes on two sections of one name, so here the meaning of the modes decides.
    for (expression, winner) in
        [("parts(base)+parts(other)", "parts(other)"), ("parts(base)|parts(other)", "parts(base)")]
    {
        let (merged, winner) = (compile(expression), compile(winner));
        assert_eq!((merged.width, &merged.properties), (winner.width, &winner.properties));
        assert_eq!(facts(&merged)[2..], facts(&winner)[winner.shapes.len()..], "{expression}");
        assert_eq!(merged.shapes[0].name, "A");
    }
}

#[test]
fn keys_follow_each_other_by_gap_and_shape() {
    let text = r#"xkb_geometry {
        shape "WIDE" { [30.5, 18] }; shape "default" { [18, 18] }; key.gap = 1;
        section "Keys" {
            row { top = 2; left = 3; keys { <A>, { <B>, "WIDE", 2 * 2.5 }, { <C>, "WIED" } }; };
            row { top = 20; vertical = true; key.gap = 0; keys { <D>, <E> }; };
        };
    };"#;
    let compiled =
        Geometry::compile_text(&Context::without_files(), "text", text.as_bytes()).unwrap();
    let origins: Vec<_> = compiled.geometry.sections[0].keys().map(|key| key.origin).collect();
    assert_eq!(
        origins,
        [(4.0, 2.0), (27.0, 2.0), (58.5, 2.0), (0.0, 20.0), (0.0, 38.0)]
            .map(|(x, y)| Point { x, y })
    );
    let [warning] = &compiled.warnings[..] else { panic!("{:?}", compiled.warnings) };
    assert_eq!((warning.code, warning.suggestion.as_deref()), (Code::UnknownShape, Some("WIDE")));
}
