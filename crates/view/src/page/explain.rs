//! Each rule in a sentence, for someone who has not read the paper.

use fanmatch_rules::{Marking, Rule};

pub(super) fn rule(rule: Rule, marking: Marking) -> &'static str {
    match rule {
        Rule::Beta => {
            "An application meets a λ. Both go: the argument is wired to the variable, and the body to the result."
        }
        Rule::DuplicateApplication => {
            "An application's function is one of two. The application is copied for each, and a new fan shares the argument."
        }
        Rule::DuplicateLambda => {
            "A fan copies a λ, but not its body, which stays shared. A fan-out joins the two copies' variables."
        }
        Rule::Annihilate if marking == Marking::Histories => {
            "The fans are partners: their histories are the same, or the law of copying makes them so. Both go: left is wired to left, and right to right."
        }
        Rule::Annihilate => {
            "The fans match, so this is where the sharing ends. Both go: left is wired to left, and right to right."
        }
        Rule::Commute if marking == Marking::Identities => {
            "The fans differ, so each copies the other. If they have an entry in φ, it says which copy is renamed, and to what."
        }
        Rule::Commute if marking == Marking::Histories => {
            "The fans are not partners, so they cross. The copier keeps its identity, and each copy of the other records which branch of the copier it came out on."
        }
        Rule::Commute => "The fans are at different levels, so each copies the other.",
        Rule::DuplicateAtom => "A fan meets a finished term, and hands it to both sides.",
        Rule::ReadLambda => {
            "The reader meets a λ. It names the variable, adds the binder to its context, and goes on with the body."
        }
        Rule::ReadApplication => {
            "The function is a finished term, so this application is no redex. It becomes part of the answer."
        }
        Rule::ReadAtom => {
            "The reader meets a finished term, and puts it in the hole of its context."
        }
        Rule::DuplicateContext => {
            "The reader meets a fan-out, and is copied with its context to read both sides."
        }
        Rule::Print => "A finished term reaches the root.",
        Rule::PrintLambda => {
            "A λ reaches the root. Its binder is written out, and reading goes on with its body."
        }
        Rule::PrintNeutral => {
            "An application that is no redex reaches the root. Its function is read first, and its argument later."
        }
        Rule::ExtendNeutral => {
            "The function is an application that is no redex, so neither is this one."
        }
        Rule::DuplicateNeutral => {
            "A fan copies an application that is no redex. Its two parts stay shared."
        }
        Rule::Merge => {
            "Two fans in a row can never meet their partners separately, so their levels are merged."
        }
        Rule::Cancel(_) => "Bookkeeping: two matching one-port agents cancel.",
        Rule::PassAtom(_) | Rule::PassPrint(_) => {
            "Bookkeeping: a one-port agent has nothing left to mark, and goes."
        }
        _ => "Bookkeeping: a one-port agent crosses another agent, and may change a level.",
    }
}
