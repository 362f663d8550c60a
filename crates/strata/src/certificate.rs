//! The search for a certificate, from start to end.

use fanmatch_syntax::{Budget, Exhausted, Node, Program, Term};

use crate::constraints;
use crate::substitute::Substituted;

/// The tables of types and constraints at their largest, for each node of the term.
const BYTES_A_NODE: usize = 96;

/// Evidence that fixed labels are sound for [`term`](Self::term).
#[derive(Clone, Debug)]
pub struct Certificate {
    term: Term,
}

impl Certificate {
    /// The term to reduce: the program with its definitions substituted, so that each use of one
    /// has fans of its own. Definitions that would grow too large stay shared.
    pub fn term(&self) -> &Term {
        &self.term
    }
}

/// Why there is no certificate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// A shared variable's type would have to lie strictly above itself.
    #[error(
        "the term has no certificate of stratification: the sharing of the variable `{variable}` prevents one"
    )]
    #[non_exhaustive]
    Sharing {
        /// Its name in the source; or `vN`, for the Nth binder of a source without names.
        variable: String,
    },
    /// The budget ran out first.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
}

/// Certifies the program, in time near-linear in the size of the substituted term.
pub fn certify(program: &Program, budget: &Budget) -> Result<Certificate, Refusal> {
    let Substituted { term, origins } = Substituted::new(program, budget)?;
    budget.claim(term.nodes().len().saturating_mul(BYTES_A_NODE))?;
    let Some(lambda) = constraints::unsatisfiable_binder(&term, budget)? else {
        return Ok(Certificate { term });
    };
    let lambdas_before = |term: &Term, position: u32| {
        term.nodes()[..position as usize].iter().filter(|&&node| node == Node::Lambda).count()
    };
    let ordinal = lambdas_before(program.term(), origins[lambdas_before(&term, lambda)]);
    let variable =
        program.binder_name(ordinal).map_or_else(|| format!("v{}", ordinal + 1), str::to_owned);
    Err(Refusal::Sharing { variable })
}
