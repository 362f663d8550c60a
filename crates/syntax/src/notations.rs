//! The list of the notations. Each is one [`Dialect`], in a file of its own.

mod blc;
pub(crate) mod de_bruijn;
mod haskell;
mod javascript;
mod lam;
mod latex;
mod lisp;
mod ml;
mod mlc;
mod python;
pub(crate) mod ski;
mod textbook;
mod unicode;

use crate::dialect::Dialect;

/// An entry is a [`Format`] with its description, and then the [`Notation`] if it is written too.
macro_rules! notations {
    ($(
        $(#[$doc:meta])* $format:ident: $dialect:expr
        $(, $(#[$written_doc:meta])* $written:ident = $number:literal)?;
    )*) => {
        /// A language that terms are read from. Those between [`Blc8`](Self::Blc8) and [`Ski`](Self::Ski) are
        /// [`Lam`](Self::Lam) with a few differences, and have its definitions and comments.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $format,)*
        }

        /// A way to write terms.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Notation {
            $($($(#[$written_doc])* $written = $number,)?)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$format),*];

            pub(crate) const fn dialect(self) -> &'static Dialect {
                static DIALECTS: &[Dialect] = &[$($dialect),*];
                &DIALECTS[self as usize]
            }
        }

        impl Notation {
            /// The format that reads it back.
            pub fn format(self) -> Format {
                match self {
                    $($(Self::$written => Format::$written,)?)*
                }
            }
        }
    };
}

notations! {
    /// MLC's: `x, y: x`.
    Mlc: mlc::MLC,
    /// `v1, v2: v1`
    Mlc = 0;

    /// The usual one: `\x y. x`, `λx.λy.x` or `\x\y x`, with `let`.
    Lam: lam::LAM,
    /// `\v1.\v2.v1`
    Lam = 1;

    /// Binary lambda calculus, in the digits `0` and `1`.
    Blc: blc::DIGITS,
    /// `0000110`
    Blc = 4;

    /// Binary lambda calculus, eight bits a byte, high bit first.
    Blc8: blc::PACKED,
    /// The same bits packed into bytes, and padded with zeros.
    Blc8 = 5;

    /// With the mathematical λs and letters that PDFs paste: `𝜆𝑥.𝑥`.
    Unicode: unicode::UNICODE,
    /// `λv1.λv2.v1`
    Unicode = 2;

    /// One letter a name: `λxy.x(yx)`.
    Textbook: textbook::TEXTBOOK;

    /// `λ λ 2`, with indices from 1.
    DeBruijn: de_bruijn::FROM_ONE,
    /// `λ λ 2`, with indices from 1.
    DeBruijn = 3;

    /// `λ λ 1`, with indices from 0.
    DeBruijnFromZero: de_bruijn::FROM_ZERO,
    /// `λ λ 1`, with indices from 0.
    DeBruijnFromZero = 6;

    /// `$\lambda x.\, x$`
    Latex: latex::LATEX,
    /// `\lambda v_{1}.\lambda v_{2}.v_{1}\,v_{2}`
    Latex = 7;

    /// `\x y -> x`
    Haskell: haskell::HASKELL,
    /// `\v1 -> \v2 -> v1`
    Haskell = 8;

    /// `fun x y -> x`
    Ml: ml::ML,
    /// `fun v1 -> fun v2 -> v1`
    Ml = 9;

    /// `x => y => x(y)`
    JavaScript: javascript::JAVASCRIPT,
    /// `v1 => v2 => v1(v2)`
    JavaScript = 10;

    /// `lambda x: lambda y: x(y)`
    Python: python::PYTHON,
    /// `lambda v1: lambda v2: v1(v2)`
    Python = 11;

    /// `(lambda (x y) (x y))`
    Lisp: lisp::LISP,
    /// `(lambda (v1) (lambda (v2) (v1 v2)))`
    Lisp = 12;

    /// Combinators: `S(KS)K`, and all else that Lazy K reads, such as Unlambda's backticks.
    Ski: ski::SKI,
    /// `S(KS)K`. It reads back as a term that is βη-equal, and has no more leaves than n² + n for n nodes.
    Ski = 13;
}
