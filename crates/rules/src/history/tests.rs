//! `same` and `divide`, against random uses of the law and against a model of it.

use std::collections::HashSet;

use fanmatch_net::Side::{Left, Right};
use fastrand::Rng;

use super::*;

const ORIGINS: u32 = 256;

/// A history written out, so that the law can be applied to it.
#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Origin(u32),
    Copy(Box<Tree>, Box<Tree>, Side),
}

fn copy(j: &Tree, i: &Tree, s: Side) -> Tree {
    Tree::Copy(Box::new(j.clone()), Box::new(i.clone()), s)
}

fn side(random: &mut Rng) -> Side {
    Side::BOTH[random.usize(..2)]
}

impl Tree {
    /// `origin` chooses a copier's origin, given that of the fan it copies.
    fn random(
        random: &mut Rng,
        size: usize,
        own: u32,
        origin: &mut impl FnMut(&mut Rng, u32) -> u32,
    ) -> Self {
        if size == 0 {
            return Self::Origin(own);
        }
        let (right, other) = (random.usize(..size) / 2, origin(random, own));
        let parent = Self::random(random, size - 1 - right, own, origin);
        copy(&parent, &Self::random(random, right, other, origin), side(random))
    }

    fn origin(&self) -> u32 {
        match self {
            Self::Origin(origin) => *origin,
            Self::Copy(parent, ..) => parent.origin(),
        }
    }

    /// The law at one place, forwards or backwards, if it applies there. In a net two fans cross
    /// one way only, so here a fan is copied only by one of a lower origin.
    fn rewritten(&self, random: &mut Rng) -> Self {
        let Self::Copy(parent, k, t) = self else { return self.clone() };
        match (random.u32(..4), &**parent, &**k) {
            (0, Self::Copy(j, by, side), Self::Copy(i, again, same))
                if (by, side) == (again, same) =>
            {
                copy(&copy(j, i, *t), by, *side)
            }
            (0, Self::Copy(j, i, s), _) if k.origin() < i.origin() => {
                copy(&copy(j, k, *t), &copy(i, k, *t), *s)
            }
            (1, ..) => copy(parent, &k.rewritten(random), *t),
            _ => copy(&parent.rewritten(random), k, *t),
        }
    }

    fn scrambled(&self, random: &mut Rng) -> Self {
        (0..random.u32(..40)).fold(self.clone(), |tree, _| tree.rewritten(random))
    }

    fn intern(&self, all: &mut Histories) -> Identity {
        match self {
            Self::Origin(origin) => Identity(*origin),
            Self::Copy(j, i, s) => {
                let (j, i) = (j.intern(all), i.intern(all));
                all.copy(j, i, *s).unwrap()
            }
        }
    }
}

fn histories() -> Histories {
    let mut all = Histories::default();
    (1..=ORIGINS).for_each(|origin| assert_eq!(all.origin(), Ok(Identity(origin))));
    all
}

/// The identity as an origin and a reduced word of the free group, in which copying is conjugation.
/// That obeys the law, and has nothing in common with the invariants.
fn model(all: &Histories, identity: Identity) -> (u32, Vec<i32>) {
    let Some(Triple { parent, copier, side }) = all.triple(identity) else {
        return (identity.0, Vec::new());
    };
    let ((origin, mut word), (by, conjugator)) = (model(all, parent), model(all, copier));
    let inverse = conjugator.iter().rev().map(|letter| -letter);
    for letter in inverse.chain([2 * by as i32 + side as i32]).chain(conjugator.iter().copied()) {
        if word.pop_if(|last| *last == -letter).is_none() {
            word.push(letter);
        }
    }
    (origin, word)
}

#[test]
fn what_the_law_makes_equal_is_found_the_same_and_is_divided() {
    let (budget, mut differed) = (Budget::default(), 0);
    for seed in 0..3000 {
        let (random, mut all, mut used) = (&mut Rng::with_seed(seed), histories(), HashSet::new());
        let mut lower = |random: &mut Rng, than: u32| loop {
            let origin = random.u32(than - 40..than);
            if used.insert(origin) {
                break origin;
            }
        };
        let sizes = [(random.usize(..10), ORIGINS), (random.usize(..4), lower(random, ORIGINS))];
        let [j0, i] = sizes.map(|(size, own)| Tree::random(random, size, own, &mut lower));
        let s = side(random);
        let j = copy(&j0, &i, s);
        let [a, b, j0, i] = [&j, &j, &j0, &i].map(|tree| tree.scrambled(random).intern(&mut all));
        differed += u32::from(a != b);
        assert_eq!(all.same(a, b, &budget), Ok(true), "seed {seed}");
        let quotient = all.divide(a, i, s, &budget).unwrap().expect("it was made as a copy");
        assert_eq!(all.same(quotient, j0, &budget), Ok(true), "seed {seed}");
        assert_eq!(all.divide(a, i, s.other(), &budget), Ok(None), "seed {seed}");
    }
    assert!(differed > 2000);
}

#[test]
fn every_yes_holds_in_a_model_of_the_law() {
    let (budget, random, mut all) = (Budget::default(), &mut Rng::with_seed(1), histories());
    let (mut divided, mut equal) = (0, 0);
    for _ in 0..20_000 {
        // With two origins, many histories are equal by chance, and many more nearly so.
        let [a, b, i] = [3, 3, 1].map(|size| {
            let size = random.usize(size / 2..=size);
            let tree = Tree::random(random, size, 1, &mut |random, _| random.u32(1..=2));
            tree.scrambled(random).intern(&mut all)
        });
        if all.same(a, b, &budget).unwrap() {
            assert_eq!(model(&all, a), model(&all, b));
            equal += u32::from(a != b);
        }
        let s = side(random);
        if let Some(quotient) = all.divide(a, i, s, &budget).unwrap() {
            let product = all.copy(quotient, i, s).unwrap();
            assert_eq!(model(&all, product), model(&all, a));
            divided += 1;
        }
    }
    assert!(divided > 1000 && equal > 10, "{divided} divided, {equal} equal");
}

/// One history with its last copier distributed over all the others, and one without.
fn long_pair(all: &mut Histories, length: u32) -> [Identity; 2] {
    let k = Identity(ORIGINS);
    let (mut plain, mut distributed) = (Identity(1), all.copy(Identity(1), k, Right).unwrap());
    for step in 0..length {
        let i = Identity(2 + step % 7);
        plain = all.copy(plain, i, Left).unwrap();
        let i = all.copy(i, k, Right).unwrap();
        distributed = all.copy(distributed, i, Left).unwrap();
    }
    [distributed, all.copy(plain, k, Right).unwrap()]
}

#[test]
fn division_does_not_recurse_and_obeys_its_budget() {
    let mut all = histories();
    let [a, b] = long_pair(&mut all, 100_000);
    let within = |all: &mut Histories, budget: Budget| all.same(a, b, &budget);
    assert_eq!(within(&mut all, Budget::default().with_steps(5000)), Err(Exhausted::Limit));
    let little = Budget::default().with_memory(all.bytes() + 100_000);
    assert_eq!(within(&mut all, little), Err(Exhausted::Memory));
    // Another question comes between, and what was given up on is not taken for a no.
    assert_eq!(all.same(Identity(1), Identity(2), &Budget::default()), Ok(false));
    assert_eq!(within(&mut all, Budget::default()), Ok(true));
}

#[test]
fn only_real_crossings_are_in_phi_however_long_the_chain() {
    let mut all = Histories::default();
    let origins: Vec<Identity> = (0..200).map(|_| all.origin().unwrap()).collect();
    let (&newest, others) = origins.split_last().unwrap();
    all.reserve(1000, usize::MAX).unwrap();
    let made: Vec<_> =
        others.iter().rev().map(|&other| all.cross(newest, other).unwrap()).collect();
    for (&other, copies) in others.iter().rev().zip(made) {
        assert_eq!(all.crossed(newest, other), Some(copies));
        assert_eq!(all.copy(newest, other, Right), Ok(copies[1]));
        all.copy(other, newest, Left).unwrap();
        assert_eq!(all.crossed(other, newest), None);
    }
}

#[test]
fn collection_keeps_what_fans_need_and_cuts_a_spent_past() {
    let mut all = histories();
    let [a, b] = long_pair(&mut all, 50);
    // As in Ω, each pair of copies makes the next.
    let mut twins = [Identity(10), Identity(11)];
    for _ in 0..1000 {
        twins = Side::BOTH.map(|s| all.copy(twins[0], twins[1], s).unwrap());
    }
    let rename = all.collect(&mut [a, b, twins[0], twins[1]].into_iter()).unwrap();
    assert!(all.pairs.len() < 130);
    assert_eq!(twins.map(|twin| all.triple(rename(twin))), [None; 2]);
    assert_eq!(all.same(rename(twins[0]), rename(twins[1]), &Budget::default()), Ok(false));
    assert_eq!(all.same(rename(a), rename(b), &Budget::default()), Ok(true));
}
