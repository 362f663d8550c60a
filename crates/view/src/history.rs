//! Identities by their histories, such as `3▷ˡ2`.

use fanmatch_engine::Scene;
use fanmatch_net::Identity;
use fanmatch_rules::Triple;

/// A longer history is shown as its identity's number.
const MOST_COPYINGS: usize = 3;

/// The identity's history if that is short, and otherwise its number. `▷` groups to the left.
pub(crate) fn spell(scene: &Scene<'_>, identity: Identity) -> String {
    within(scene, identity, &mut { MOST_COPYINGS }).unwrap_or_else(|| identity.0.to_string())
}

/// The same with far more room, for a sentence.
pub(crate) fn spell_out(scene: &Scene<'_>, identity: Identity) -> String {
    within(scene, identity, &mut 40).unwrap_or_else(|| "of over 40 copyings".to_owned())
}

/// `copyings` bounds the recursion.
fn within(scene: &Scene<'_>, identity: Identity, copyings: &mut usize) -> Option<String> {
    let Some(Triple { parent, copier, side }) = scene.triple(identity) else {
        return Some(identity.0.to_string());
    };
    *copyings = copyings.checked_sub(1)?;
    let (parent, by) = (within(scene, parent, copyings)?, within(scene, copier, copyings)?);
    let sign = side.of(["▷ˡ", "▷ʳ"]);
    Some(match scene.triple(copier) {
        Some(_) => format!("{parent}{sign}({by})"),
        None => format!("{parent}{sign}{by}"),
    })
}
