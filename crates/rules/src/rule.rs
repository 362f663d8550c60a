//! The names of the rules, for counting and for traces.

use std::fmt;

use fanmatch_net::Control;

/// An interaction rule of any system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// `@ ⋈ λ`
    Beta,
    /// `@ ⋈ δ`
    DuplicateApplication,
    /// `@ ⋈ a_M`
    ReadApplication,
    /// `δ ⋈ λ`
    DuplicateLambda,
    /// `δ ⋈ δ`, matching.
    Annihilate,
    /// `δ ⋈ δ`, not matching.
    Commute,
    /// `δ ⋈ a_M`
    DuplicateAtom,
    /// `r_C ⋈ λ`
    ReadLambda,
    /// `r_C ⋈ δ`
    DuplicateContext,
    /// `r_C ⋈ a_M`
    ReadAtom,
    /// `p ⋈ a_M`
    Print,
    /// `p ⋈ λ`, in root read-back.
    PrintLambda,
    /// `p` and a neutral application.
    PrintNeutral,
    /// `@` and a neutral application.
    ExtendNeutral,
    /// `δ` and a neutral application.
    DuplicateNeutral,
    /// Two multiplexers in a row join. They are not an active pair, but it counts as a step.
    Merge,
    /// A one-port agent crosses a λ.
    PassLambda(Control),
    /// A one-port agent crosses an `@`.
    PassApplication(Control),
    /// A one-port agent crosses a fan.
    PassFan(Control),
    /// A one-port agent vanishes at an atom.
    PassAtom(Control),
    /// A one-port agent crosses a neutral application.
    PassNeutral(Control),
    /// A one-port agent crosses `r_C`.
    PassRead(Control),
    /// A one-port agent vanishes at `p`.
    PassPrint(Control),
    /// Two matching one-port agents vanish.
    Cancel(Control),
    /// Two one-port agents cross.
    Cross(Control, Control),
}

/// What a system calls its agents in statistics. These are MLC's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vocabulary {
    /// `apply`, `lambda`, `fanin`, `fanout`
    Abstract,
    /// `apply`, `lambda`, `fan`
    Optimal,
    /// `app`, `lam`, `fan`
    Standard,
}

impl Rule {
    /// One more than the greatest [`index`](Self::index).
    pub const COUNT: usize = 64;

    /// Every rule, in the order of their indices.
    pub fn all() -> impl Iterator<Item = Self> {
        use Rule::*;
        let plain = [
            Beta,
            DuplicateApplication,
            ReadApplication,
            DuplicateLambda,
            Annihilate,
            Commute,
            DuplicateAtom,
            ReadLambda,
            DuplicateContext,
            ReadAtom,
            Print,
            PrintLambda,
            PrintNeutral,
            ExtendNeutral,
            DuplicateNeutral,
            Merge,
        ];
        let passes = [
            PassLambda,
            PassApplication,
            PassFan,
            PassAtom,
            PassNeutral,
            PassRead,
            PassPrint,
            Cancel,
        ];
        let crossings = Control::ALL.map(|first| Control::ALL.map(|second| Cross(first, second)));
        let passes = passes.into_iter().flat_map(|pass| Control::ALL.map(pass));
        plain.into_iter().chain(passes).chain(crossings.into_iter().flatten())
    }

    /// The rule's place in a table of counts.
    #[inline]
    pub const fn index(self) -> usize {
        match self {
            Self::Beta => 0,
            Self::DuplicateApplication => 1,
            Self::ReadApplication => 2,
            Self::DuplicateLambda => 3,
            Self::Annihilate => 4,
            Self::Commute => 5,
            Self::DuplicateAtom => 6,
            Self::ReadLambda => 7,
            Self::DuplicateContext => 8,
            Self::ReadAtom => 9,
            Self::Print => 10,
            Self::PrintLambda => 11,
            Self::PrintNeutral => 12,
            Self::ExtendNeutral => 13,
            Self::DuplicateNeutral => 14,
            Self::Merge => 15,
            Self::PassLambda(control) => 16 + control as usize,
            Self::PassApplication(control) => 20 + control as usize,
            Self::PassFan(control) => 24 + control as usize,
            Self::PassAtom(control) => 28 + control as usize,
            Self::PassNeutral(control) => 32 + control as usize,
            Self::PassRead(control) => 36 + control as usize,
            Self::PassPrint(control) => 40 + control as usize,
            Self::Cancel(control) => 44 + control as usize,
            Self::Cross(first, second) => 48 + 4 * first as usize + second as usize,
        }
    }

    /// Whether the rule involves a one-port agent or a merge: work that only an oracle does.
    pub const fn is_bookkeeping(self) -> bool {
        self.index() >= Self::Merge.index()
    }

    /// The rule's key in statistics: its two agents in alphabetical order, as in `apply><lambda`.
    /// Rules for one pair of agents share a key.
    pub fn key(self, vocabulary: Vocabulary) -> String {
        let (apply, lambda, fan_in, fan_out) = match vocabulary {
            Vocabulary::Abstract => ("apply", "lambda", "fanin", "fanout"),
            Vocabulary::Optimal => ("apply", "lambda", "fan", "fan"),
            Vocabulary::Standard => ("app", "lam", "fan", "fan"),
        };
        let word = |control: Control| ["mux", "scope", "cro", "bra"][control as usize];
        let mut pair = match self {
            Self::Merge => return "merge".to_owned(),
            Self::Beta => [apply, lambda],
            Self::DuplicateApplication => [apply, fan_out],
            Self::ReadApplication => [apply, "atom"],
            Self::DuplicateLambda => [fan_in, lambda],
            Self::Annihilate | Self::Commute => [fan_in, fan_out],
            Self::DuplicateAtom => [fan_in, "atom"],
            Self::ReadLambda => ["read", lambda],
            Self::DuplicateContext => ["read", fan_out],
            Self::ReadAtom => ["read", "atom"],
            Self::Print => ["print", "atom"],
            Self::PrintLambda => ["print", lambda],
            Self::PrintNeutral => ["print", "neutral"],
            Self::ExtendNeutral => [apply, "neutral"],
            Self::DuplicateNeutral => [fan_in, "neutral"],
            Self::PassLambda(control) => [word(control), lambda],
            Self::PassApplication(control) => [word(control), apply],
            Self::PassFan(control) => [word(control), "fan"],
            Self::PassAtom(control) => [word(control), "atom"],
            Self::PassNeutral(control) => [word(control), "neutral"],
            Self::PassRead(control) => [word(control), "read"],
            Self::PassPrint(control) => [word(control), "print"],
            Self::Cancel(control) => [word(control); 2],
            Self::Cross(first, second) => [word(first), word(second)],
        };
        pair.sort_unstable();
        pair.join("><")
    }
}

/// The rule's name in words.
impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |control: Control| {
            ["multiplexer", "delimiter", "croissant", "bracket"][control as usize]
        };
        let passes = |control: Control, other: &str| format!("{} passes {other}", word(control));
        formatter.pad(&match *self {
            Self::Beta => "beta".into(),
            Self::DuplicateApplication => "duplicate application".into(),
            Self::ReadApplication => "read application".into(),
            Self::DuplicateLambda => "duplicate lambda".into(),
            Self::Annihilate => "annihilate".into(),
            Self::Commute => "commute".into(),
            Self::DuplicateAtom => "duplicate atom".into(),
            Self::ReadLambda => "read lambda".into(),
            Self::DuplicateContext => "duplicate context".into(),
            Self::ReadAtom => "read atom".into(),
            Self::Print => "print".into(),
            Self::PrintLambda => "print lambda".into(),
            Self::PrintNeutral => "print application".into(),
            Self::ExtendNeutral => "extend neutral".into(),
            Self::DuplicateNeutral => "duplicate neutral".into(),
            Self::Merge => "merge".into(),
            Self::PassLambda(control) => passes(control, "lambda"),
            Self::PassApplication(control) => passes(control, "application"),
            Self::PassFan(control) => passes(control, "fan"),
            Self::PassAtom(control) => passes(control, "atom"),
            Self::PassNeutral(control) => passes(control, "neutral"),
            Self::PassRead(control) => passes(control, "read"),
            Self::PassPrint(control) => passes(control, "print"),
            Self::Cancel(control) => format!("{}s cancel", word(control)),
            Self::Cross(first, second) => passes(first, word(second)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rule_has_an_index_of_its_own() {
        assert!(Rule::all().map(Rule::index).eq(0..Rule::COUNT));
    }
}
