//! Which redex each strategy takes next.

use fanmatch_syntax::{Name, Node, Term};

/// An order of reduction. Each goes from the left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The outermost redex. It reaches the normal form if there is one.
    #[default]
    Normal,
    /// The innermost redex.
    Applicative,
    /// The redex at the head, outside every λ.
    ByName,
    /// The innermost redex outside every λ.
    ByValue,
    /// The redex at the head, under λs too.
    Head,
}

/// What a strategy needs to know of a definition that is folded.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Folded {
    pub(crate) is_lambda: bool,
    /// Whether the strategy has a step to take inside it.
    pub(crate) is_active: bool,
    /// Whether any strategy has.
    pub(crate) has_redex: bool,
}

/// Whether `nodes` begin with an application of a λ, be it folded or not.
fn is_redex(nodes: &[Node], folded: impl Fn(Name) -> Folded) -> bool {
    match nodes {
        [Node::Apply, Node::Lambda, ..] => true,
        [Node::Apply, Node::Free(name), ..] => folded(*name).is_lambda,
        _ => false,
    }
}

/// The position of every redex, and of every folded definition that has one. A definition that is
/// the function of a redex stands for that redex, and is left out.
pub(crate) fn sites(term: &Term, folded: impl Fn(Name) -> Folded) -> impl Iterator<Item = usize> {
    let nodes = term.nodes();
    (0..nodes.len()).filter(move |&at| match nodes[at] {
        Node::Free(name) => {
            folded(name).has_redex && !is_redex(&nodes[at.saturating_sub(1)..], &folded)
        }
        _ => is_redex(&nodes[at..], &folded),
    })
}

impl Strategy {
    /// Every strategy.
    pub const ALL: &[Self] =
        &[Self::Normal, Self::Applicative, Self::ByName, Self::ByValue, Self::Head];

    /// `normal`, `applicative`, `name`, `value` or `head`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Applicative => "applicative",
            Self::ByName => "name",
            Self::ByValue => "value",
            Self::Head => "head",
        }
    }

    /// Whether it ends only at a normal form.
    pub const fn is_strong(self) -> bool {
        matches!(self, Self::Normal | Self::Applicative)
    }

    /// The position of the next redex, or of the folded definition that has it.
    pub(crate) fn site(self, term: &Term, folded: impl Fn(Name) -> Folded) -> Option<usize> {
        let nodes = term.nodes();
        let is_site = |&at: &usize| match nodes[at] {
            Node::Free(name) => folded(name).is_active,
            _ => is_redex(&nodes[at..], &folded),
        };
        let spine = |start: usize| {
            let applications = nodes[start..].iter().take_while(|&&node| node == Node::Apply);
            (start..=start + applications.count()).find(is_site)
        };
        match self {
            Self::Normal => (0..nodes.len()).find(is_site),
            Self::ByName => spine(0),
            Self::Head => spine(nodes.iter().take_while(|&&node| node == Node::Lambda).count()),
            Self::Applicative | Self::ByValue => {
                let ends = term.subterm_ends();
                let after = |&at: &usize| match nodes[at] {
                    Node::Lambda if self == Self::ByValue => Some(ends[at] as usize),
                    _ => Some(at + 1),
                };
                let places = std::iter::successors(Some(0), |at| {
                    after(at).filter(|&next| next < nodes.len())
                });
                places.filter(is_site).min_by_key(|&at| (ends[at], std::cmp::Reverse(at)))
            }
        }
    }
}
