//! How much is shown before a view is refused.

/// The most agents in one picture, and at any step of a page.
pub const MOST_AGENTS_DRAWN: usize = 500;

/// The most agents in a written configuration.
pub const MOST_AGENTS_LISTED: usize = 10_000;

/// The most steps in a trace.
pub const MOST_STEPS_TRACED: u64 = 100_000;

/// The most steps in a page.
pub const MOST_STEPS_IN_PAGE: u64 = 2_000;

/// The most agents in a page, summed over its steps.
pub const MOST_AGENTS_IN_PAGE: usize = 50_000;

/// The most λs, applications and variables in a diagram.
pub const MOST_NODES_IN_DIAGRAM: usize = 50_000;

/// A view that would be too large to be of use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TooLarge {
    /// The net has more agents than this.
    #[error("the net is too large to show: the cap is {0} agents")]
    Agents(usize),
    /// The run has more steps than this.
    #[error("the run is too long to show: the cap is {0} steps")]
    Steps(u64),
    /// The page was full after this many steps.
    #[error(
        "the run is too long to show: after {0} steps it has reached the cap of {MOST_AGENTS_IN_PAGE} agents over all steps"
    )]
    Page(u64),
    /// The term has more nodes than this.
    #[error("the term is too large to draw: the cap is {0} nodes")]
    Nodes(usize),
}
