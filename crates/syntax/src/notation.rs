//! The ways to write terms.

use crate::parse::lexer;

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
}

/// How a function and its argument are put together.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Application {
    /// With this between them.
    Beside(&'static str),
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
    pub(crate) const fn style(self) -> Style {
        const fn style(lambda: &'static str, after: &'static str) -> Style {
            let application = Application::Beside(" ");
            Style { lambda, between_binders: after, before_body: after, application }
        }
        match self {
            Self::Mlc => Style { between_binders: ", ", ..style("", ": ") },
            Self::Lam => style("\\", "."),
            Self::Unicode => style("λ", "."),
            Self::DeBruijn | Self::Blc | Self::Blc8 => style("λ ", ""),
        }
    }

    /// Whether a variable of this name reads back as itself.
    pub(crate) fn can_write(self, name: &str) -> bool {
        match self {
            Self::Mlc => lexer::is_mlc_name(name),
            Self::Lam | Self::Unicode => lexer::is_lam_name(name),
            Self::DeBruijn => !name.bytes().all(|byte| byte.is_ascii_digit()),
            Self::Blc | Self::Blc8 => false,
        }
    }
}
