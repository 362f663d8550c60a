//! `A == B` and `A != B`, and what is said when one fails.

use std::collections::HashSet;
use std::time::Duration;

use super::answer::named_text;
use super::{Form, Query, Scope};
use crate::{Algorithm, Failure, Index, Node, Notation, Options, Program, Term};

/// The characters of an answer that are shown, and those before the first difference.
const SHOWN: usize = 160;
const BEFORE_DIFFERENCE: usize = 40;
/// The verdict is known by the time that the answers are sought, so they are not waited for long.
const ANSWER_TIME: Duration = Duration::from_secs(2);
const ANSWER_BYTES: usize = 128 << 20;
const BEGINNING_STEPS: u64 = 1_000_000;
const MOST_UNDEFINED: usize = 5;

/// That two terms have one normal form, or that they have not.
#[derive(Clone, Debug)]
pub struct Claim {
    pub(super) sides: [Program; 2],
    pub(super) is_equal: bool,
    pub(super) notation: Notation,
}

/// What came of a [`Claim`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// Whether it is true. An error means undecided.
    pub holds: Result<bool, Failure>,
    /// If it is false, both sides' answers as far as they were found: by name or as data where they
    /// have one, and cut if long.
    pub answers: Option<[Option<String>; 2]>,
    /// The free names that look as if they were meant to be defined.
    pub undefined: Vec<String>,
}

impl Judgement {
    /// The answers and the undefined names in a sentence, if there are any.
    pub fn explanation(&self) -> Option<String> {
        let quoted = |answer: &Option<String>| {
            answer.as_ref().map_or("unknown".to_owned(), |text| format!("`{text}`"))
        };
        let answers = self.answers.as_ref().map(|[left, right]| match left {
            Some(_) if left == right => format!("both sides are {}", quoted(left)),
            _ => format!(
                "the left side is {}, and the right side is {}",
                quoted(left),
                quoted(right)
            ),
        });
        let verb = if self.undefined.len() == 1 { "is" } else { "are" };
        let undefined = format!("`{}` {verb} not defined", self.undefined.join("`, `"));
        let parts: Vec<_> =
            answers.into_iter().chain((!self.undefined.is_empty()).then_some(undefined)).collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    }
}

impl Claim {
    /// The notation of messages about it.
    pub fn notation(&self) -> Notation {
        self.notation
    }

    /// Decides it with [`equal`](crate::equal). `scope` is the one that it was read in. It is false
    /// if it has a name that an import listed in vain.
    pub fn judge(&self, scope: &mut Scope, query: &Query, options: &Options) -> Judgement {
        let options = options.started();
        let free = self.sides.iter().flat_map(|side| free_names(side.term()));
        let mut lacking: Vec<_> =
            free.filter(|name| scope.lacks(name)).map(str::to_owned).collect();
        if !lacking.is_empty() {
            // Or else a file that defines nothing would pass every `!=`.
            lacking.sort_unstable();
            lacking.dedup();
            return Judgement { holds: Ok(false), answers: None, undefined: lacking };
        }
        let holds =
            crate::equal(self.sides.each_ref(), &options).map(|is_equal| is_equal == self.is_equal);
        let answers = (holds == Ok(false)).then(|| {
            cut(self.sides.each_ref().map(|side| self.describe(side, scope, query, &options)))
        });
        Judgement { undefined: self.undefined(holds == Ok(true)), holds, answers }
    }

    /// A claim may well be about variables, as `K a b == a` is. So one that holds is doubted only for
    /// a name with a capital, and none for a single letter that is on both sides.
    fn undefined(&self, holds: bool) -> Vec<String> {
        let on = self.sides.each_ref().map(|side| free_names(side.term()).collect::<Vec<_>>());
        let sets = on.each_ref().map(|names| names.iter().copied().collect::<HashSet<_>>());
        let is_variable = |name: &str| {
            let is_letter = name.chars().count() == 1;
            !name.starts_with(char::is_uppercase)
                && (holds || is_letter && sets.iter().all(|set| set.contains(name)))
        };
        let mut seen = HashSet::new();
        let names = on.iter().flatten().copied();
        let names = names.filter(|name| seen.insert(*name) && !is_variable(name));
        names.take(MOST_UNDEFINED).map(str::to_owned).collect()
    }

    /// The side's answer as a number or a list, or by a user's name, or as a boolean, or with names in it.
    fn describe(
        &self,
        side: &Program,
        scope: &mut Scope,
        query: &Query,
        options: &Options,
    ) -> Option<String> {
        let budget = options.budget.clone().with_memory(options.budget.memory.min(ANSWER_BYTES));
        let options = options.clone().with_algorithm(Algorithm::Auto).with_budget(budget.clone());
        let glossary = scope.glossary(&budget).unwrap_or_default();
        let input = scope.input(side.clone(), self.notation, true, glossary);
        let query = Query::default().with_form(Form::Data).with_notation(query.to);
        let answer = query.answer(&input, &options.clone().with_timeout(ANSWER_TIME));
        let notation = query.with_form(Form::Names).notation(self.notation);
        let name = answer.term().and_then(|term| input.glossary.users_name(term, &budget));
        let data = answer.is_data().then(|| answer.text().ok()).flatten();
        let text = match (answer.term(), name, data) {
            // Only the two booleans have letters in them.
            (.., Some(data)) if !data.iter().any(u8::is_ascii_alphabetic) || data[0] == b'[' => {
                Some(data)
            }
            (Some(term), Some(name), data) if merely_repeats(name, side, term) => {
                data.or_else(|| answer.text_as(Form::Term).ok())
            }
            (_, Some(name), _) => Some(name.into()),
            (.., Some(data)) => Some(data),
            (Some(term), ..) => {
                let short = options.eta.then(|| term.eta_reduced(&budget).ok()).flatten();
                let named = input.glossary.name(side, short.as_ref().unwrap_or(term), &budget);
                named.ok().and_then(|named| named_text(&named, notation, &budget).ok())
            }
            _ => None,
        };
        text.map(|text| String::from_utf8_lossy(&text).into_owned()).or_else(|| {
            let mut beginning = vec![0; 4 * SHOWN];
            let budget = budget.with_steps(BEGINNING_STEPS);
            let is_whole =
                crate::stream(side, notation, &mut beginning[..], &budget).result.is_ok();
            let beginning = String::from_utf8_lossy(&beginning);
            let (beginning, more) =
                (beginning.trim_end_matches('\0'), if is_whole { "" } else { "…" });
            (!beginning.is_empty()).then(|| format!("{beginning}{more}"))
        })
    }
}

fn free_names(term: &Term) -> impl Iterator<Item = &str> {
    term.free_variables().map(|name| term.names().text(name))
}

/// Whether the side is just `name`, and that was defined as something to compute. Then the name says
/// nothing of the `answer`.
fn merely_repeats(name: &str, side: &Program, answer: &Term) -> bool {
    let (nodes, definitions) = (side.term().nodes(), side.definitions());
    definitions > 0
        && nodes[2 * definitions] == Node::Bound(Index(0))
        && side.binder_name(definitions - 1) == Some(name)
        && nodes[2 * definitions + 1..] != *answer.nodes()
}

/// Long texts are shown from a little before they part.
fn cut(texts: [Option<String>; 2]) -> [Option<String>; 2] {
    let [left, right] = texts.each_ref().map(|text| text.as_deref().unwrap_or_default());
    let common =
        left.chars().zip(right.chars()).take_while(|(ours, theirs)| ours == theirs).count();
    let is_hidden = common + BEFORE_DIFFERENCE > SHOWN && left != right;
    let skipped = if is_hidden { common - BEFORE_DIFFERENCE } else { 0 };
    texts.map(|text| {
        let text = text?;
        let mut rest = text.chars().skip(skipped);
        let shown: String = rest.by_ref().take(SHOWN).collect();
        let [before, after] =
            [skipped > 0, rest.next().is_some()].map(|is_cut| if is_cut { "…" } else { "" });
        Some(format!("{before}{shown}{after}"))
    })
}
