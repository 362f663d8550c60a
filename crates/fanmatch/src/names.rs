//! Writing an answer with the names of the definitions that its parts equal.

mod hashes;
mod meanings;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use fanmatch_eval::Stream;
use fanmatch_syntax::{Budget, Exhausted, Name, Node, Program, Reader, Term, TermBuilder};
use rpds::{HashTrieMapSync, RedBlackTreeMapSync};

use hashes::{Digest, Hashers};
use meanings::Meanings;

/// The steps that call by need may take to find where the answer's binders come from.
const BINDER_STEPS: u64 = 50_000_000;
/// What the maps hold for a definition.
const BYTES_A_NAME: usize = 320;

/// Whose a definition is. Of those that equal an answer, the first in this order names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Own,
    /// A user's addition to the prelude.
    Added,
    Prelude,
    /// It names nothing.
    None,
}

/// The hash of a definition's normal form, its standing and its number.
type Key = (u64, Standing, usize);

/// The normal forms of a reader's definitions. Clones share what they have in common.
///
/// ```
/// use fanmatch::{Budget, Glossary, Reader};
///
/// let (mut glossary, budget) = (Glossary::default(), Budget::default());
/// glossary.learn(&Reader::new(), &budget)?;
/// let program = "pair: pair (S K K) (+ 1 2)".parse()?;
/// let answer = fanmatch::run(&program, &Default::default()).checked()?;
/// assert_eq!(glossary.name(&program, &answer, &budget)?.to_string(), "pair: pair I 3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Glossary(Option<Arc<Known>>);

/// Most terms are read with an empty glossary, so this is made only when it is needed.
#[derive(Clone, Debug, Default)]
struct Known {
    meanings: Meanings,
    /// The names that are in scope, by what they mean.
    names: RedBlackTreeMapSync<Key, (Arc<str>, Digest)>,
    keys: HashTrieMapSync<Arc<str>, Key>,
    /// For the numbers from a key up to an end, a standing other than the usual.
    standings: RedBlackTreeMapSync<usize, (usize, Standing)>,
    hashers: Hashers,
}

impl Glossary {
    fn known(&self) -> &Known {
        static NOTHING: LazyLock<Known> = LazyLock::new(Known::default);
        self.0.as_deref().unwrap_or_else(|| &NOTHING)
    }

    fn known_mut(&mut self) -> &mut Known {
        Arc::make_mut(self.0.get_or_insert_default())
    }

    /// Takes in the definitions that `reader` has gained since the last call.
    pub fn learn(&mut self, reader: &Reader, budget: &Budget) -> Result<(), Exhausted> {
        let (held, new) =
            (self.bytes(), reader.definitions().len().saturating_sub(self.known().meanings.len()));
        let reader = reader.clone().with_budget(budget.clone());
        let latest: Vec<_> = reader.definitions().rev().take(new).collect();
        for defined in latest.into_iter().rev() {
            budget.check(self.bytes().saturating_sub(held))?;
            let (name, number) = (Arc::<str>::from(defined.name()), defined.number());
            let standing = match self.known().standings.range(..=number).next_back() {
                _ if defined.is_hidden() => Standing::None,
                Some((_, &(end, standing))) if number < end => standing,
                _ if defined.is_prelude() => Standing::Prelude,
                _ => Standing::Own,
            };
            let normal_form =
                self.known_mut().meanings.push(defined, standing != Standing::None, budget)?;
            if !defined.is_hidden() {
                self.forget(&name);
            }
            // A variable is better known by its own name.
            if let Some(term) = normal_form.filter(|term| term.nodes().len() > 1) {
                let Known { names, keys, hashers, .. } = self.known_mut();
                let key = (hashers.of_parts(&term, &term.subterm_ends())[0], standing, number);
                names.insert_mut(key, (name.clone(), hashers.digest(term.nodes(), term.names())));
                keys.insert_mut(name, key);
            }
        }
        Ok(())
    }

    /// Whether there is nothing to [learn](Self::learn) from `reader`.
    pub fn knows(&self, reader: &Reader) -> bool {
        reader.definitions().len() <= self.known().meanings.len()
    }

    /// The definition with this number among the reader's, from 0, is to take no part.
    pub fn pass_over(&mut self, number: usize) {
        self.set_standing(number..number + 1, Standing::None);
    }

    /// The definition that `name` has had so far is out of scope.
    pub(crate) fn forget(&mut self, name: &str) {
        if let Some(&key) = self.known().keys.get(name) {
            self.known_mut().names.remove_mut(&key);
        }
    }

    /// For definitions that are yet to be learnt.
    pub(crate) fn set_standing(&mut self, numbers: Range<usize>, standing: Standing) {
        if !numbers.is_empty() {
            self.known_mut().standings.insert_mut(numbers.start, (numbers.end, standing));
        }
    }

    /// The memory that the glossary holds.
    pub fn bytes(&self) -> usize {
        self.known().meanings.bytes() + BYTES_A_NAME * self.known().keys.size()
    }

    /// The names of this `part` of the `whole`, the most fitting first: by standing, and then the earliest.
    fn names_of(
        &self,
        hash: u64,
        part: &[Node],
        whole: &Term,
    ) -> impl Iterator<Item = (Standing, &str)> {
        let mut own = None;
        let candidates =
            self.known().names.range((hash, Standing::Own, 0)..(hash, Standing::None, 0));
        candidates.filter_map(move |(&(_, standing, _), (name, digest))| {
            let own = own.get_or_insert_with(|| self.known().hashers.digest(part, whole.names()));
            (own == digest).then_some((standing, &**name))
        })
    }

    /// The name that a user has given to the whole of `answer`.
    pub(crate) fn users_name(&self, answer: &Term, budget: &Budget) -> Option<&str> {
        budget.claim(4 * answer.bytes()).ok()?;
        let hash = self.known().hashers.of_parts(answer, &answer.subterm_ends())[0];
        let (standing, name) = self.names_of(hash, answer.nodes(), answer).next()?;
        (standing < Standing::Prelude).then_some(name)
    }

    /// `answer`, with its outermost parts that equal definitions as free variables of their names.
    /// No name is used that is a free variable of the answer already. Its binders have the names
    /// that they have in `program`, where call by need can follow them.
    pub fn name(
        &self,
        program: &Program,
        answer: &Term,
        budget: &Budget,
    ) -> Result<Program, Exhausted> {
        budget.claim(4 * answer.bytes())?;
        self.replace_parts(answer, binder_names(program, answer, budget), budget)
    }

    /// [`name`](Self::name) for a term whose binders have their names.
    pub(crate) fn rename(&self, answer: &Program, budget: &Budget) -> Result<Program, Exhausted> {
        let wishes = answer.binder_names().iter().map(|&name| answer.term().names().text(name));
        self.replace_parts(answer.term(), wishes.collect(), budget)
    }

    fn replace_parts(
        &self,
        answer: &Term,
        wishes: Vec<&str>,
        budget: &Budget,
    ) -> Result<Program, Exhausted> {
        let (ends, mut names) = (answer.subterm_ends(), answer.names().clone());
        let (hashes, mut wishes) =
            (self.known().hashers.of_parts(answer, &ends), wishes.into_iter());
        let free: HashSet<&str> =
            answer.free_variables().map(|name| answer.names().text(name)).collect();
        let (mut builder, mut binders, mut at) = (TermBuilder::default(), Vec::new(), 0);
        while let Some(&node) = answer.nodes().get(at) {
            budget.poll(at, || 0)?;
            let part = &answer.nodes()[at..ends[at] as usize];
            let fitting =
                self.names_of(hashes[at], part, answer).find(|(_, name)| !free.contains(name));
            if let Some((_, name)) = fitting {
                builder.push(Node::Free(names.intern(name)));
                part.iter().filter(|&&node| node == Node::Lambda).for_each(|_| _ = wishes.next());
                at += part.len();
            } else {
                let wish = (node == Node::Lambda).then(|| wishes.next()).flatten();
                binders.extend(wish.map(|wish| names.intern(wish)));
                builder.push(node);
                at += 1;
            }
        }
        let term = builder.finish(names).expect("a closed part has become a variable");
        Ok(if binders.is_empty() {
            term.into()
        } else {
            Program::with_binder_names(term, &binders)
        })
    }
}

/// A name for each λ of `answer`, or none at all.
fn binder_names<'a>(program: &'a Program, answer: &Term, budget: &Budget) -> Vec<&'a str> {
    let term = program.term();
    let lambdas = (0..).zip(term.nodes()).filter(|(_, node)| **node == Node::Lambda);
    let by_position: HashMap<u32, Name> =
        lambdas.map(|(at, _)| at).zip(program.binder_names().iter().copied()).collect();
    let origins = Stream::origins(term, answer, budget.clone().with_steps(BINDER_STEPS));
    let name = |origin: u32| by_position.get(&origin).map(|&name| term.names().text(name));
    origins
        .ok()
        .flatten()
        .and_then(|origins| origins.into_iter().map(name).collect())
        .unwrap_or_default()
}
