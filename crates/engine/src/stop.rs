//! Why a machine is not running.

use fanmatch_syntax::Exhausted;

/// The reason that a machine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// `p` has met an atom.
    #[error("the machine reached a normal form")]
    NormalForm,
    /// The needed pair has no rule.
    #[error(
        "the fans were mismatched: a fan-out reached the root, or an agent that has no rule for it"
    )]
    Stuck,
    /// The demand path loops, or ends at a variable that nothing will bind.
    #[error(
        "the fans were mismatched: the demand path is a cycle, or ends at a variable that nothing will bind"
    )]
    Cycle,
    /// The budget ran out. With a larger one the machine can go on.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
    /// No fan-in on the demand path was found to be a fan-out's partner.
    #[error("no partner was found for a fan-out, and the machine does not guess")]
    NoPlan,
}
