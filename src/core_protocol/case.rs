//! The pairs of small and capital letters that XKB knows, which are far fewer than Unicode's.

use super::Dialect;
use crate::keysym::Keysym;

/// Runs of letters: the first capital, the last capital, and the small form of the first.
const RUNS: [(Keysym, Keysym, Keysym); 18] = [
    (Keysym::A, Keysym::Z, Keysym::a),
    (Keysym::Agrave, Keysym::Odiaeresis, Keysym::agrave),
    (Keysym::Oslash, Keysym::THORN, Keysym::oslash),
    (Keysym::Aogonek, Keysym::Aogonek, Keysym::aogonek),
    (Keysym::Lstroke, Keysym::Sacute, Keysym::lstroke),
    (Keysym::Scaron, Keysym::Zacute, Keysym::scaron),
    (Keysym::Zcaron, Keysym::Zabovedot, Keysym::zcaron),
    (Keysym::Racute, Keysym::Tcedilla, Keysym::racute),
    (Keysym::Hstroke, Keysym::Hcircumflex, Keysym::hstroke),
    (Keysym::Gbreve, Keysym::Jcircumflex, Keysym::gbreve),
    (Keysym::Cabovedot, Keysym::Scircumflex, Keysym::cabovedot),
    (Keysym::Rcedilla, Keysym::Tslash, Keysym::rcedilla),
    (Keysym::ENG, Keysym::ENG, Keysym::eng),
    (Keysym::Amacron, Keysym::Umacron, Keysym::amacron),
    (Keysym::Serbian_DJE, Keysym::Cyrillic_DZHE, Keysym::Serbian_dje),
    (Keysym::Cyrillic_YU, Keysym::Cyrillic_HARDSIGN, Keysym::Cyrillic_yu),
    (Keysym::Greek_ALPHAaccent, Keysym::Greek_OMEGAaccent, Keysym::Greek_alphaaccent),
    (Keysym::Greek_ALPHA, Keysym::Greek_OMEGA, Keysym::Greek_alpha),
];

/// The small and the capital form of a keysym. One with no case is both.
pub(super) fn forms(keysym: Keysym, dialect: Dialect) -> [Keysym; 2] {
    let in_specification = dialect == Dialect::Specification;
    match keysym {
        // They lie inside a run, opposite a gap.
        Keysym::Greek_iotaaccentdieresis
        | Keysym::Greek_upsilonaccentdieresis
        | Keysym::Greek_finalsmallsigma => return [keysym; 2],
        Keysym::Ukrainian_ghe_with_upturn | Keysym::Ukrainian_GHE_WITH_UPTURN
            if in_specification =>
        {
            return [keysym; 2];
        }
        Keysym::idotless | Keysym::Iabovedot if in_specification => {
            return [Keysym::idotless, Keysym::Iabovedot];
        }
        _ => {}
    }
    let in_run = |(first, last, small): (Keysym, Keysym, Keysym)| {
        let offset = [first, small]
            .into_iter()
            .filter_map(|start| keysym.raw().checked_sub(start.raw()))
            .find(|offset| *offset <= last.raw() - first.raw())?;
        Some([small, first].map(|start| Keysym::new(start.raw() + offset)))
    };
    RUNS.into_iter().find_map(in_run).unwrap_or([keysym; 2])
}
