//! The ways to write terms.

use crate::Format;
use crate::parse::lexer::Lexer;

/// A way to write terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `v1, v2: v1`
    Mlc,
    /// `\v1.\v2.v1`
    Lam,
    /// `λv1.λv2.v1`
    Unicode,
    /// `λ λ 2`, with indices from 1.
    DeBruijn,
    /// `0000110`
    Blc,
    /// The same bits packed into bytes, and padded with zeros.
    Blc8,
    /// `λ λ 1`, with indices from 0.
    DeBruijnFromZero,
    /// `\lambda v_{1}.\lambda v_{2}.v_{1}\,v_{2}`
    Latex,
    /// `\v1 -> \v2 -> v1`
    Haskell,
    /// `fun v1 -> fun v2 -> v1`
    Ml,
    /// `v1 => v2 => v1(v2)`
    JavaScript,
    /// `lambda v1: lambda v2: v1(v2)`
    Python,
    /// `(lambda (v1) (lambda (v2) (v1 v2)))`
    Lisp,
}

/// How a function and its argument are put together.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Application {
    /// With this between them.
    Beside(&'static str),
    /// `f(x)`
    Call,
    /// `(f x)`; and every λ is in parentheses too.
    List,
}

/// The signs of a textual notation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    /// Before each binder.
    pub(crate) lambda: &'static str,
    pub(crate) between_binders: &'static str,
    pub(crate) before_body: &'static str,
    pub(crate) application: Application,
}

impl Notation {
    /// Every notation.
    pub fn all() -> impl Iterator<Item = Self> {
        let formats = Format::ALL.iter().copied();
        formats.filter(|&format| Self::from(format).format() == format).map(Self::from)
    }

    /// The format that reads it back.
    pub fn format(self) -> Format {
        let first = Format::ALL.iter().find(|&&format| Self::from(format) == self);
        first.copied().unwrap_or(Format::Lam)
    }

    /// A word for it, such as `debruijn`.
    pub fn name(self) -> &'static str {
        self.format().name()
    }

    /// The least index, if variables are written as indices.
    pub(crate) const fn first_index(self) -> Option<u32> {
        match self {
            Self::DeBruijn => Some(1),
            Self::DeBruijnFromZero => Some(0),
            _ => None,
        }
    }

    pub(crate) const fn style(self) -> Style {
        const fn style(lambda: &'static str, after: &'static str) -> Style {
            let application = Application::Beside(" ");
            Style { lambda, between_binders: after, before_body: after, application }
        }
        match self {
            Self::Mlc => Style { between_binders: ", ", ..style("", ": ") },
            Self::Lam => style("\\", "."),
            Self::Unicode => style("λ", "."),
            Self::DeBruijn | Self::DeBruijnFromZero | Self::Blc | Self::Blc8 => style("λ ", ""),
            Self::Latex => {
                Style { application: Application::Beside("\\,"), ..style("\\lambda ", ".") }
            }
            Self::Haskell => style("\\", " -> "),
            Self::Ml => style("fun ", " -> "),
            Self::JavaScript => Style { application: Application::Call, ..style("", " => ") },
            Self::Python => Style { application: Application::Call, ..style("lambda ", ": ") },
            Self::Lisp => Style { application: Application::List, ..style("lambda (", ") ") },
        }
    }

    /// Whether a variable of this name reads back as itself.
    pub fn can_write(self, name: &str) -> bool {
        match self {
            Self::Blc | Self::Blc8 => false,
            // Any other name is let through, for this is also a way to look at a term.
            Self::DeBruijn | Self::DeBruijnFromZero => {
                !name.bytes().all(|byte| byte.is_ascii_digit())
            }
            Self::Unicode | Self::Latex => Lexer::is_name(name, Format::Lam),
            Self::Lisp if matches!(name, "lambda" | "define") => false,
            // These begin a comment wherever they are not bound, as in their own binder.
            _ if self != Self::Mlc && (name.starts_with("/*") || name.starts_with("//")) => false,
            _ => Lexer::is_name(name, self.format()),
        }
    }
}
