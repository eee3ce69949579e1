//! Rules files. The stock ones are covered by `databases`.

use keyloom::Names;

use crate::catalogue::base;
use crate::fixture::Folder;
use crate::oracle::kbvm::Kbvm;

#[track_caller]
fn symbols(folder: &Folder, names: &Names) -> String {
    folder.context().resolve(names).unwrap_or_else(|error| panic!("{error}")).components.symbols
}

fn names(layout: &str, variant: &str, options: &str) -> Names {
    base().rules("mine").layout(layout).variant(variant).options(options)
}

const MODERN: &str = "
! $latin = us de \\
           fr
! model = symbols
  *     = base(%m)
! layout[first] variant[first] = symbols
  $latin        <none>         = +latin_%l[%i]
  *             <some>         = +%l[%i]%(v[%i])
  <any>         <any>          = +other
! layout[later] = symbols
  *             = +%l[%i]%(v[%i]):%i
! layout[single] = symbols
  *              = +alone
! layout[any] option = symbols
  ru          a:one  = +one:%i
! option = symbols
  a:all  = +each:all
  a:weak = |weak
";

#[test]
fn indices_wild_cards_and_all_mean_what_they_mean_to_kbvm() {
    let folder = Folder::new().with("rules/mine", MODERN);
    for names in [
        names("us", "", ""),
        names("fr", "bepo", "a:weak"),
        names("ru", "", "a:one,a:all"),
        names("de,ru,gr", ",phonetic", "a:weak,a:all,a:one"),
    ] {
        assert_eq!(symbols(&folder, &names), Kbvm::symbols_for(&[folder.path()], &names));
    }
}

#[test]
fn a_star_matches_an_empty_model_but_no_empty_variant() {
    let folder = Folder::new()
        .with("rules/mine", "! model = symbols\n * = m\n! variant = symbols\n * = +v\n");
    assert_eq!(symbols(&folder, &names("us", "", "")), "m");
    assert_eq!(symbols(&folder, &names("us", "intl", "")), "m+v");
}

#[test]
fn an_option_can_be_for_one_layout() {
    let rules = "! model = symbols\n * = base\n! layout[any] option = symbols\n * a:b = +b:%i\n";
    let folder = Folder::new().with("rules/mine", rules);
    assert_eq!(symbols(&folder, &names("us,de,ru", "", "a:b")), "base+b:1+b:2+b:3");
    assert_eq!(symbols(&folder, &names("us,de,ru", "", "a:b!2")), "base+b:2");
}

#[test]
fn a_users_rules_extend_the_systems() {
    let option = "! option = symbols\n mine:x = +mine(x)\n";
    let wanted = base().options("mine:x");
    let including = Folder::new().with("rules/evdev", &format!("! include %S/evdev\n{option}"));
    assert_eq!(symbols(&including, &wanted), "pc+us+inet(evdev)+mine(x)");
    let after = Folder::new().with("rules/evdev.post", option);
    assert_eq!(symbols(&after, &wanted), "pc+us+inet(evdev)+mine(x)");
    let before = Folder::new().with("rules/evdev.pre", option);
    assert_eq!(symbols(&before, &wanted), "pc+us+mine(x)+inet(evdev)");
}
