//! The ways to write terms.

use crate::dialect::{Dialect, Variables};
use crate::lexer::Lexer;
use crate::notations::ski;
use crate::{Format, Notation};

impl Notation {
    /// Every notation.
    pub fn all() -> impl Iterator<Item = Self> {
        let formats = Format::ALL.iter().copied();
        formats.filter(|&format| Self::from(format).format() == format).map(Self::from)
    }

    /// A word for it, such as `debruijn`.
    pub fn name(self) -> &'static str {
        self.format().name()
    }

    pub(crate) fn dialect(self) -> &'static Dialect {
        self.format().dialect()
    }

    /// This notation if it has λs, or else the usual one. It is for what shows a term a part at a
    /// time, as steps do, for a translation to combinators keeps no part in its place.
    #[must_use]
    pub fn with_lambdas(self) -> Self {
        if self.dialect().is_combinators() { Self::Lam } else { self }
    }

    /// Whether a variable of this name reads back as itself, and is one in the language too.
    pub fn can_write(self, name: &str) -> bool {
        let dialect = self.dialect();
        match dialect.variables {
            Variables::Digits | Variables::Bits => false,
            Variables::Combinators => !name.is_empty() && name.chars().all(ski::is_braced),
            // Any other name is let through, for this is also a way to look at a term.
            Variables::Indices(_) => !name.bytes().all(|byte| byte.is_ascii_digit()),
            Variables::Words | Variables::Letters => {
                Lexer::is_name(name, dialect)
                    && (dialect.identifiers.is_variable)(name)
                    && !dialect.reserves(name)
            }
        }
    }

    /// Whether a λ can bind this name.
    pub(crate) fn can_bind(self, name: &str) -> bool {
        self.can_write(name) && (self.dialect().identifiers.is_binder)(name)
    }
}
