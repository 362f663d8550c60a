//! The languages that terms are read from.

use crate::Notation;
use crate::parse::signs::Signs;

/// A language that terms are read from. Those after [`Blc8`](Self::Blc8) are [`Lam`](Self::Lam) with
/// a few differences, and have its definitions and comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// MLC's: `x, y: x`.
    Mlc,
    /// The usual one: `\x y. x`, `λx.λy.x` or `\x\y x`, with `let`.
    Lam,
    /// Binary lambda calculus, in the digits `0` and `1`.
    Blc,
    /// Binary lambda calculus, eight bits a byte, high bit first.
    Blc8,
    /// With the mathematical λs and letters that PDFs paste: `𝜆𝑥.𝑥`.
    Unicode,
    /// One letter a name: `λxy.x(yx)`.
    Textbook,
    /// `λ λ 2`, with indices from 1.
    DeBruijn,
    /// `λ λ 1`, with indices from 0.
    DeBruijnFromZero,
    /// `$\lambda x.\, x$`
    Latex,
    /// `\x y -> x`
    Haskell,
    /// `fun x y -> x`
    Ml,
    /// `x => y => x(y)`
    JavaScript,
    /// `lambda x: lambda y: x(y)`
    Python,
    /// `(lambda (x y) (x y))`
    Lisp,
}

/// What is known of a format outside the parser.
struct Description {
    format: Format,
    name: &'static str,
    title: &'static str,
    notation: Notation,
}

/// In the order of [`Format`].
const FORMATS: &[Description] = {
    use {Format as F, Notation as N};
    const fn of(format: F, name: &'static str, title: &'static str, notation: N) -> Description {
        Description { format, name, title, notation }
    }
    &[
        of(F::Mlc, "mlc", "MLC's notation", N::Mlc),
        of(F::Lam, "lam", "the usual notation", N::Lam),
        of(F::Blc, "blc", "binary lambda calculus", N::Blc),
        of(F::Blc8, "blc8", "packed binary lambda calculus", N::Blc8),
        of(F::Unicode, "unicode", "the usual notation in mathematical letters", N::Unicode),
        of(F::Textbook, "textbook", "textbook notation, with one letter a name", N::Unicode),
        of(F::DeBruijn, "debruijn", "de Bruijn notation, with indices from 1", N::DeBruijn),
        of(
            F::DeBruijnFromZero,
            "debruijn0",
            "de Bruijn notation, with indices from 0",
            N::DeBruijnFromZero,
        ),
        of(F::Latex, "latex", "LaTeX", N::Latex),
        of(F::Haskell, "haskell", "Haskell's notation", N::Haskell),
        of(F::Ml, "ml", "ML's notation", N::Ml),
        of(F::JavaScript, "js", "JavaScript's notation", N::JavaScript),
        of(F::Python, "python", "Python's notation", N::Python),
        of(F::Lisp, "lisp", "Lisp's notation", N::Lisp),
    ]
};

impl From<Format> for Notation {
    fn from(format: Format) -> Self {
        FORMATS[format as usize].notation
    }
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &{
        let (mut all, mut at) = ([Self::Mlc; FORMATS.len()], 0);
        while at < all.len() {
            assert!(FORMATS[at].format as usize == at);
            all[at] = FORMATS[at].format;
            at += 1;
        }
        all
    };

    /// A word for it, such as `debruijn`.
    pub const fn name(self) -> &'static str {
        FORMATS[self as usize].name
    }

    /// What it is, to follow "read as".
    pub const fn title(self) -> &'static str {
        FORMATS[self as usize].title
    }

    /// The format that a file extension (without its dot) stands for. Case is ignored, except
    /// that `Blc` is packed, as John Tromp has it.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            _ if extension == "Blc" => Some(Self::Blc8),
            "mlc" => Some(Self::Mlc),
            "lam" => Some(Self::Lam),
            "blc" => Some(Self::Blc),
            "blc8" => Some(Self::Blc8),
            _ => None,
        }
    }

    /// Which of `Mlc`, `Lam` and `Blc` the `text` appears to be in, with comments set aside. The
    /// other formats are told by trying them, which [`Reader::read`](crate::Reader::read) does.
    pub fn detect(text: &str) -> Self {
        Signs::family(text).unwrap_or(Self::Mlc)
    }
}
