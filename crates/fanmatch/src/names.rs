//! Writing an answer with the names of the definitions that its parts equal.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};

use fanmatch_eval::{Evaluator, Stream};
use fanmatch_syntax::{Budget, Exhausted, Name, Node, Program, Reader, Term, TermBuilder};

/// A definition takes part only if it normalises within this many steps, and this much memory.
const DEFINITION_STEPS: u64 = 50_000;
const DEFINITION_BYTES: usize = 4 << 20;
/// The steps that call by need may take to find where the answer's binders come from.
const BINDER_STEPS: u64 = 50_000_000;

#[derive(Clone, Debug)]
struct Meaning {
    name: String,
    /// Its place among the reader's definitions.
    number: usize,
    is_prelude: bool,
    normal_form: Term,
}

/// The normal forms of a reader's definitions.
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
pub struct Glossary {
    by_hash: HashMap<u64, Vec<Meaning>>,
    /// The number of each name's latest definition.
    latest: HashMap<String, usize>,
    passed_over: HashSet<usize>,
    learnt: usize,
    hasher: RandomState,
}

impl Glossary {
    /// Takes in the definitions that `reader` has gained since the last call.
    pub fn learn(&mut self, reader: &Reader, budget: &Budget) -> Result<(), Exhausted> {
        let small = budget.clone().with_steps(DEFINITION_STEPS).with_memory(DEFINITION_BYTES);
        for (number, defined) in reader.definitions().enumerate().skip(self.learnt) {
            budget.check(0)?;
            let name = defined.name().to_owned();
            self.latest.insert(name.clone(), number);
            self.learnt = number + 1;
            if self.passed_over.contains(&number) {
                continue;
            }
            let evaluator = defined
                .expansion()
                .ok()
                .and_then(|program| Evaluator::new(program.term(), small.clone()).ok());
            // A variable is better known by its own name.
            if let Some(Ok(normal_form)) = evaluator.map(Evaluator::into_normal_form)
                && normal_form.nodes().len() > 1
            {
                let hash = self.hashes(&normal_form, &normal_form.subterm_ends())[0];
                let meaning =
                    Meaning { name, number, is_prelude: defined.is_prelude(), normal_form };
                self.by_hash.entry(hash).or_default().push(meaning);
            }
        }
        Ok(())
    }

    /// Whether there is nothing to [learn](Self::learn) from `reader`.
    pub fn knows(&self, reader: &Reader) -> bool {
        reader.definitions().len() <= self.learnt
    }

    /// The definition with this number among the reader's, from 0, is to take no part.
    pub fn pass_over(&mut self, number: usize) {
        self.passed_over.insert(number);
    }

    fn hashes(&self, term: &Term, ends: &[u32]) -> Vec<u64> {
        let mut hashes = vec![0; ends.len()];
        for (at, node) in term.nodes().iter().enumerate().rev() {
            hashes[at] = match node {
                Node::Lambda => self.hasher.hash_one(hashes[at + 1]),
                Node::Apply => {
                    self.hasher.hash_one((hashes[at + 1], hashes[ends[at + 1] as usize]))
                }
                Node::Bound(index) => self.hasher.hash_one(index),
                Node::Free(name) => self.hasher.hash_one(term.names().text(*name)),
            };
        }
        hashes
    }

    /// The user's definitions come before the prelude's, and the earliest wins.
    fn look_up(&self, hash: u64, term: &Term, nodes: &[Node]) -> Option<&str> {
        let is_equal = |meaning: &&Meaning| {
            let builder: TermBuilder = nodes.iter().copied().collect();
            builder.finish(term.names().clone()).is_ok_and(|part| part == meaning.normal_form)
        };
        let visible = self
            .by_hash
            .get(&hash)?
            .iter()
            .filter(|meaning| self.latest.get(&meaning.name) == Some(&meaning.number));
        visible
            .min_by_key(|meaning| (meaning.is_prelude, meaning.number))
            .filter(is_equal)
            .map(|meaning| &*meaning.name)
    }

    /// `answer`, with its outermost parts that equal definitions as free variables of their names.
    /// Its binders have the names that they have in `program`, where call by need can follow them.
    pub fn name(
        &self,
        program: &Program,
        answer: &Term,
        budget: &Budget,
    ) -> Result<Program, Exhausted> {
        budget.claim(4 * answer.bytes())?;
        let (ends, mut names) = (answer.subterm_ends(), answer.names().clone());
        let (hashes, wishes) = (self.hashes(answer, &ends), binder_names(program, answer, budget));
        let (mut builder, mut binders, mut wishes, mut at) =
            (TermBuilder::default(), Vec::new(), wishes.into_iter(), 0);
        while let Some(&node) = answer.nodes().get(at) {
            budget.poll(at, || 0)?;
            let part = &answer.nodes()[at..ends[at] as usize];
            if let Some(name) = self.look_up(hashes[at], answer, part) {
                builder.push(Node::Free(names.intern(name)));
                part.iter().filter(|&&node| node == Node::Lambda).for_each(|_| _ = wishes.next());
                at += part.len();
            } else {
                binders.extend(
                    (node == Node::Lambda)
                        .then(|| wishes.next())
                        .flatten()
                        .map(|wish| names.intern(wish)),
                );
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
