//! Combinators. They have a parser and a printer of their own, and the lexer only cuts them into
//! lines and statements.

use super::lam::{HASH, LAM};
use crate::Notation;
use crate::dialect::{Dialect, Evidence, Keywords, Order, Recursion, Scope, Semicolon, Variables};
use crate::token::{Token, is_blank, prefix};

pub(super) const SKI: Dialect = Dialect {
    name: "ski",
    title: "combinators",
    extensions: &["ski", "lazy", "unl"],
    answer: Notation::Ski,
    comments: &[HASH],
    semicolon: Semicolon::OnlyEnd,
    signs: &[&[(";", Token::Semicolon), ("=", Token::Equals), (":=", Token::Equals)]],
    keywords: Keywords { lambdas: &[], forms: &[], reserved: "" },
    variables: Variables::Combinators,
    scope: Scope { bare: Recursion::Never, after_let: Recursion::Never, order: Order::Earlier },
    evidence: Evidence::NONE,
    ..LAM
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Combinator {
    S,
    K,
    I,
}

impl Combinator {
    /// Unlambda writes them small.
    pub(crate) const fn of(letter: char) -> Option<Self> {
        match letter {
            'S' | 's' => Some(Self::S),
            'K' | 'k' => Some(Self::K),
            'I' | 'i' => Some(Self::I),
            _ => None,
        }
    }

    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::S => "S",
            Self::K => "K",
            Self::I => "I",
        }
    }
}

/// The variable that `input` begins with, if it needs no braces: a letter, and any digits and primes.
pub(crate) fn bare_variable(input: &str) -> Option<&str> {
    let is_letter = |first: &char| {
        first.is_alphabetic() && (first.is_ascii() || (LAM.identifiers.beyond_ascii)(*first))
    };
    let first = input.chars().next().filter(|&first| Combinator::of(first).is_none());
    let letter = first.filter(is_letter)?.len_utf8();
    let marks =
        prefix(&input[letter..], |mark| mark.is_numeric() || matches!(mark, '_' | '\'' | '′'));
    Some(&input[..letter + marks.len()])
}

/// Whether a name in braces may have this in it. The others would cut a script in the wrong place.
pub(crate) fn is_braced(found: char) -> bool {
    !is_blank(found) && !found.is_control() && !"{}()#=;\"".contains(found)
}
