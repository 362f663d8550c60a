//! What there is to say of a notation. The lexer, the grammar, the printer and the guesser know a
//! notation only as a [`Dialect`], and `notations/` has one for each.

mod evidence;

use std::borrow::Cow;
use std::ops::Range;

use crate::Notation;
use crate::token::{Token, prefix};
pub(crate) use evidence::{Evidence, Misreading, Phrase, Signs};

pub(crate) struct Dialect {
    /// A word for it, as `--from` takes it.
    pub(crate) name: &'static str,
    /// What it is, to follow "read as".
    pub(crate) title: &'static str,
    /// The extensions of its files. One with a capital is matched exactly, and others in any case.
    pub(crate) extensions: &'static [&'static str],
    /// The notation of the answers to it.
    pub(crate) answer: Notation,
    pub(crate) comments: &'static [Comment],
    pub(crate) semicolon: Semicolon,
    /// Of two signs that begin alike, the earlier is taken.
    pub(crate) signs: &'static [&'static [(&'static str, Token<'static>)]],
    /// The characters that begin strings.
    pub(crate) quotes: &'static [char],
    pub(crate) markup: Option<Markup>,
    pub(crate) identifiers: Identifiers,
    pub(crate) keywords: Keywords,
    pub(crate) binders: Binders,
    pub(crate) variables: Variables,
    pub(crate) application: Application,
    pub(crate) scope: Scope,
    pub(crate) style: Style,
    pub(crate) evidence: Evidence,
}

/// What begins a comment, and what ends it.
#[derive(Clone, Copy)]
pub(crate) struct Comment(pub(crate) &'static str, pub(crate) Until);

#[derive(Clone, Copy)]
pub(crate) enum Until {
    LineEnd,
    /// The line's end, unless the text here passes this test, and is no comment at all.
    LineEndUnless(fn(&str) -> bool),
    Sign(&'static str),
    /// The `*)` that balances it. Without one it is no comment, for `(* 2 3)` is a product.
    Balanced,
}

/// What a `;` can be, besides the end of a definition.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Semicolon {
    OnlyEnd,
    /// The start of a comment.
    MayComment,
    /// The same, but `;;` is one sign that ends a definition.
    MayDouble,
}

/// The commands of a typesetter, which may stand around and among a notation's tokens.
#[derive(Clone, Copy)]
pub(crate) struct Markup {
    pub(crate) is_in: fn(&str) -> bool,
    /// These take the place of the notation's own.
    pub(crate) comments: &'static [Comment],
    /// The length of what means nothing at the start of a text.
    pub(crate) spacing: fn(&str) -> Option<usize>,
    /// The stretches of a whole text that mean nothing, in order.
    pub(crate) hidden: fn(&str) -> Vec<Range<usize>>,
    /// A token of its own at the start of a text, and its length.
    pub(crate) token: fn(&str) -> Option<(Token<'_>, usize)>,
    /// How much of the text after a word belongs to it.
    pub(crate) subscript: fn(word: &str, rest: &str) -> usize,
    pub(crate) read_name: fn(Cow<'_, str>) -> Cow<'_, str>,
}

/// What is read as a name, and the narrower sorts of name that are written.
#[derive(Clone, Copy)]
pub(crate) struct Identifiers {
    pub(crate) ascii: AsciiSet,
    pub(crate) beyond_ascii: fn(char) -> bool,
    /// Whether `𝑥` is `x`.
    pub(crate) folds_fonts: bool,
    /// Whether the language itself has this as an expression, so that it may be written free.
    pub(crate) is_variable: fn(&str) -> bool,
    /// Whether the language itself lets a function bind it.
    pub(crate) is_binder: fn(&str) -> bool,
}

#[derive(Clone, Copy)]
pub(crate) struct AsciiSet([bool; 256]);

impl AsciiSet {
    pub(crate) const EMPTY: Self = Self([false; 256]);
    pub(crate) const GRAPHIC: Self = Self::EMPTY.with_range(b'!', b'~');
    pub(crate) const ALPHANUMERIC: Self =
        Self::EMPTY.with_range(b'0', b'9').with_range(b'A', b'Z').with_range(b'a', b'z');

    const fn with_range(mut self, mut first: u8, last: u8) -> Self {
        while first <= last {
            self.add(first);
            first += 1;
        }
        self
    }

    pub(crate) const fn with(self, members: &str) -> Self {
        self.setting(members, true)
    }

    pub(crate) const fn without(self, members: &str) -> Self {
        self.setting(members, false)
    }

    const fn setting(mut self, members: &str, is_in: bool) -> Self {
        let mut at = 0;
        while at < members.len() {
            self.0[members.as_bytes()[at] as usize] = is_in;
            at += 1;
        }
        self
    }

    pub(crate) const fn add(&mut self, byte: u8) {
        self.0[byte as usize] = true;
    }

    #[inline]
    pub(crate) const fn has(&self, byte: u8) -> bool {
        self.0[byte as usize]
    }
}

/// Apart from `lambdas`, a word is a keyword only where it is not bound, and only in its own form.
#[derive(Clone, Copy)]
pub(crate) struct Keywords {
    /// The words for λ, each with the signs that can end its binders.
    pub(crate) lambdas: &'static [(&'static str, &'static [Token<'static>])],
    pub(crate) forms: &'static [&'static [(&'static str, Form)]],
    /// The language's own keywords, between blanks. What they begin is refused, unless it is one of
    /// the `forms`, and they are never written.
    pub(crate) reserved: &'static str,
}

/// The constructs that a keyword can begin.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// `def f x = M`
    Define(Recursion),
    /// `and g x = N`, which the definitions before it may use.
    And,
    /// A word before a definition that makes no difference to it.
    Modifier,
    /// `module Name where`
    Module,
    /// `if C then M else N`
    If,
    /// `M where f x = N`
    Where,
    /// `M ∘ N`
    Compose,
    /// `M $ N`
    Apply,
    /// `function f(x) { return M; }`
    Function,
    /// `def f(x): return M`
    Suite,
    /// `print(M)`, where the keyword goes on with this text.
    Print(&'static str),
    /// `(define (f x) M)`
    ListDefine,
    /// `(let ((x M)) N)`
    ListLet(Order),
}

/// What a definition's own name means inside it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Recursion {
    /// What it meant before.
    Never,
    /// The same, unless the reader is told that definitions are recursive.
    OnRequest,
    /// Whatever the reader's [`SelfReference`](crate::SelfReference) says.
    Asked,
    Always,
}

/// Which of the definitions that stand together each of them sees.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    None,
    Earlier,
    Any,
}

#[derive(Clone, Copy)]
pub(crate) struct Scope {
    /// For `name = M`, and for `let name = M`.
    pub(crate) bare: Recursion,
    pub(crate) after_let: Recursion,
    pub(crate) order: Order,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Binders {
    /// `x, y: M`. No sign but a colon marks them, so there is no `let`, and a definition has no
    /// parameters.
    Colon,
    /// `λx y.M`, `x y -> M`, and the [`lambdas`](Keywords::lambdas).
    Lambda,
    /// Those, and `λ(x y) M`.
    Listed,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Variables {
    Words,
    /// A word is one name for each letter, unless it is bound as a whole.
    Letters,
    /// De Bruijn indices, from this one.
    Indices(u32),
    /// Indices in binary lambda calculus, as digits or as bits.
    Digits,
    Bits,
    /// None is bound, for there is no λ.
    Combinators,
}

/// How a function and its argument are put together. Every reader also takes them side by side.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Application {
    /// With this between them.
    Beside(&'static str),
    /// `f(x)`, and `f(x, y)` for `f(x)(y)`.
    Call,
    /// `(f x)`; and every λ is in parentheses too.
    List,
}

/// How a λ is written.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// Before each binder.
    pub(crate) lambda: &'static str,
    pub(crate) between_binders: &'static str,
    pub(crate) before_body: &'static str,
    /// For a notation that does not write names as they are.
    pub(crate) write_name: Option<fn(&str) -> Cow<'_, str>>,
}

impl Style {
    pub(crate) const fn new(lambda: &'static str, after: &'static str) -> Self {
        Self { lambda, between_binders: after, before_body: after, write_name: None }
    }
}

impl Dialect {
    pub(crate) const fn is_binary(&self) -> bool {
        matches!(self.variables, Variables::Digits | Variables::Bits)
    }

    pub(crate) const fn is_combinators(&self) -> bool {
        matches!(self.variables, Variables::Combinators)
    }

    /// The least index, if variables are written as decimal indices.
    pub(crate) const fn first_index(&self) -> Option<u32> {
        if let Variables::Indices(first) = self.variables { Some(first) } else { None }
    }

    /// Whether it is a programming language, of which only a part is read.
    pub(crate) const fn is_language(&self) -> bool {
        !self.keywords.reserved.is_empty()
    }

    /// Whether two terms side by side are two in the language itself, and no application.
    pub(crate) const fn separates_terms(&self) -> bool {
        !matches!(self.application, Application::Beside(_))
    }

    /// The forms that `word` can begin.
    #[inline]
    pub(crate) fn forms(&self, word: &str) -> impl Iterator<Item = Form> {
        let all = self.keywords.forms.iter().copied().take(if may_be_keyword(word) {
            usize::MAX
        } else {
            0
        });
        all.flatten().filter(move |(keyword, _)| is_same(keyword, word)).map(|&(_, form)| form)
    }

    pub(crate) fn has_form(&self, word: &str, form: Form) -> bool {
        self.forms(word).any(|own| own == form)
    }

    pub(crate) fn reserves(&self, word: &str) -> bool {
        let reserved = self.keywords.reserved;
        may_be_keyword(word)
            && reserved.contains(word)
            && reserved.split(' ').any(|own| own == word)
    }

    /// Whether `input` begins with the language's import of one of its libraries, which says
    /// nothing of λ-terms. A module with a plain name is more likely the user's, and is not skipped.
    pub(crate) fn imports_library(&self, input: &str) -> bool {
        let is_library = |rest: &str| {
            let name = prefix(rest.trim_start_matches([' ', '\t']), |found| {
                found.is_alphanumeric() || found == '.'
            });
            rest.starts_with([' ', '\t'])
                && (matches!(name, "qualified" | "Prelude")
                    || name.starts_with(char::is_uppercase) && name.contains('.'))
        };
        input.strip_prefix("import").is_some_and(is_library)
            && self.has_form("module", Form::Module)
    }

    /// Every word that means something of itself here.
    pub(crate) fn words(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        let Keywords { lambdas, forms, reserved } = self.keywords;
        let forms = forms.iter().copied().flatten().map(|&(word, _)| word);
        lambdas.iter().map(|&(word, _)| word).chain(forms).chain(reserved.split_whitespace())
    }
}

/// No keyword is a letter, or has a digit next after one, and most names are such.
#[inline]
pub(crate) fn may_be_keyword(word: &str) -> bool {
    !matches!(word.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z'] | [_, b'0'..=b'9', ..])
}

/// `==`, but quicker for words that differ.
#[inline]
pub(crate) fn is_same(keyword: &str, word: &str) -> bool {
    keyword.as_bytes().first() == word.as_bytes().first() && keyword == word
}

impl std::fmt::Debug for Dialect {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}
