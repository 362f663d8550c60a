//! Principal types, against a checker that shares nothing with the inference.

use std::collections::HashMap;
use std::rc::Rc;

use fanmatch::{
    Budget, Exhausted, Index, Names, Node, Notation, Program, Term, TermBuilder, TypeError, Typing,
};

fn typing(program: &Program) -> Result<Typing, TypeError> {
    fanmatch::principal_type(program, Notation::Lam, &Budget::default())
}

fn text(source: &str) -> String {
    typing(&source.parse().unwrap()).map_or_else(|why| why.to_string(), |found| found.to_string())
}

#[derive(Clone, Debug)]
enum Type {
    /// A variable of a type that is claimed, which stands for no other.
    Fixed(String),
    Unknown(usize),
    Arrow(Rc<Type>, Rc<Type>),
}

fn arrow(from: Type, to: Type) -> Type {
    Type::Arrow(from.into(), to.into())
}

fn read_type(text: &str) -> Type {
    fn next<'a>(words: &mut impl Iterator<Item = &'a str>) -> Type {
        let word = words.next().unwrap();
        let first = if word == "(" { next(words) } else { Type::Fixed(word.to_owned()) };
        if words.next() == Some("->") { arrow(first, next(words)) } else { first }
    }
    next(&mut text.replace('(', "( ").replace(')', " )").split(' '))
}

/// Robinson's unification on trees, with an occurs check at each step.
#[derive(Default)]
struct Checker {
    unknowns: Vec<Option<Type>>,
    free: HashMap<String, Type>,
}

impl Checker {
    fn fresh(&mut self) -> Type {
        self.unknowns.push(None);
        Type::Unknown(self.unknowns.len() - 1)
    }

    fn head(&self, own: &Type) -> Type {
        match own {
            Type::Unknown(at) if let Some(known) = &self.unknowns[*at] => self.head(known),
            _ => own.clone(),
        }
    }

    fn occurs(&self, unknown: usize, own: &Type) -> bool {
        match self.head(own) {
            Type::Arrow(from, to) => self.occurs(unknown, &from) || self.occurs(unknown, &to),
            other => matches!(other, Type::Unknown(at) if at == unknown),
        }
    }

    fn unify(&mut self, left: &Type, right: &Type) -> bool {
        match (self.head(left), self.head(right)) {
            (Type::Unknown(left), Type::Unknown(right)) if left == right => true,
            (Type::Fixed(left), Type::Fixed(right)) => left == right,
            (Type::Unknown(at), other) | (other, Type::Unknown(at)) => {
                let is_finite = !self.occurs(at, &other);
                self.unknowns[at] = is_finite.then_some(other);
                is_finite
            }
            (Type::Arrow(a, b), Type::Arrow(c, d)) => self.unify(&a, &c) && self.unify(&b, &d),
            _ => false,
        }
    }

    /// Whether the subterm at `at` has the type `wanted`. It moves `at` past that.
    fn has(&mut self, term: &Term, at: &mut usize, scope: &[Type], wanted: &Type) -> bool {
        let (from, to) = (self.fresh(), self.fresh());
        *at += 1;
        match term.nodes()[*at - 1] {
            Node::Lambda => {
                self.unify(wanted, &arrow(from.clone(), to.clone()))
                    && self.has(term, at, &[&[from], scope].concat(), &to)
            }
            Node::Apply => {
                self.has(term, at, scope, &arrow(from.clone(), wanted.clone()))
                    && self.has(term, at, scope, &from)
            }
            Node::Bound(Index(index)) => self.unify(wanted, &scope[index as usize]),
            Node::Free(name) => {
                let own =
                    self.free.entry(term.names().text(name).to_owned()).or_insert(from).clone();
                self.unify(wanted, &own)
            }
        }
    }

    /// Whether `special` is `general` with an unknown for each of its fixed variables.
    fn is_instance(
        &self,
        special: &Type,
        general: &Type,
        seen: &mut HashMap<String, usize>,
    ) -> bool {
        match (self.head(special), general) {
            (Type::Arrow(a, b), Type::Arrow(c, d)) => {
                self.is_instance(&a, c, seen) && self.is_instance(&b, d, seen)
            }
            (Type::Unknown(at), Type::Fixed(name)) => *seen.entry(name.clone()).or_insert(at) == at,
            _ => false,
        }
    }
}

/// A term, and the same with each `let`'s value in place of its name.
fn with_lets(random: &mut fastrand::Rng, size: usize, scope: &[[String; 2]]) -> [String; 2] {
    let name = format!("x{}", random.u32(..));
    let cut = random.usize(1..size.max(2));
    let inside = |meaning: String| [scope, &[[name.clone(), meaning]]].concat();
    match random.u8(..10) {
        0 if size <= 1 => [["p", "q"][random.usize(..2)]; 2].map(str::to_owned),
        _ if size <= 1 => {
            random.choice(scope).cloned().unwrap_or_else(|| ["r"; 2].map(str::to_owned))
        }
        0..4 => with_lets(random, size - 1, &inside(name.clone()))
            .map(|body| format!(r"(\{name}.{body})")),
        4..7 => {
            let [value, plain] = with_lets(random, cut.div_ceil(2), scope);
            let [body, plain] = with_lets(random, size - cut.div_ceil(2), &inside(plain));
            [format!("(let {name} = {value} in {body})"), plain]
        }
        _ => {
            let [left, right] = [cut, size - cut].map(|size| with_lets(random, size, scope));
            [0, 1].map(|side| format!("({} {})", left[side], right[side]))
        }
    }
}

#[test]
fn every_inferred_type_checks_and_is_principal_and_every_refusal_is_right() {
    let (mut random, mut typed, mut polymorphic) = (fastrand::Rng::with_seed(26), 0, 0);
    let rounds = 5000;
    for round in 0..rounds {
        let [source, plain] = with_lets(&mut random, 2 + round % 30, &[]);
        let (program, plain): (Program, Term) = (source.parse().unwrap(), plain.parse().unwrap());
        let mut own = Checker::default();
        let general = own.fresh();
        let has_type = own.has(&plain, &mut 0, &[], &general);
        let Ok(Typing { principal, context, .. }) = typing(&program) else {
            assert!(!has_type, "{source}");
            continue;
        };
        let free: HashMap<_, _> =
            context.iter().map(|(name, own)| (name.clone(), read_type(own))).collect();
        let (claimed, seen) = (read_type(&principal), &mut HashMap::new());
        let mut checker = Checker { free: free.clone(), ..Checker::default() };
        assert!(checker.has(&plain, &mut 0, &[], &claimed), "{source}: {principal}");
        assert_eq!(checker.free.len(), free.len(), "{source}");
        assert!(own.is_instance(&general, &claimed, seen), "{source}: {principal}");
        assert!(free.iter().all(|(name, claimed)| own.is_instance(&own.free[name], claimed, seen)));
        typed += 1;
        polymorphic += usize::from(typing(&program.into_term().into()).is_err());
    }
    assert!(
        (rounds / 4..rounds * 9 / 10).contains(&typed) && polymorphic > 20,
        "{typed} {polymorphic}"
    );
}

#[test]
fn types_are_written_as_in_the_textbooks() {
    for (source, expected) in [
        (r"\f g x. f (g x)", "(a -> b) -> (c -> a) -> c -> b"),
        ("S K K", "a -> a"),
        ("^ 2 12345", "(a -> a) -> a -> a"),
        (r"\y. let id = \x. x in id id y", "a -> a"),
        ("f (f x)", "f : a -> a, x : a |- a"),
    ] {
        assert_eq!(text(source), expected);
    }
    assert!(text(&format!("{}x", r"\x.".repeat(28))).ends_with("y -> z -> a1 -> b1 -> b1"));
}

#[test]
fn a_refusal_shows_the_application() {
    for (source, expected) in [
        (r"\f x. f (x x) f", ": `x x` applies a term of type `a` to one of type `a`, so"),
        (r"(\id. id id) (\x. x)", "`id id`"),
        (
            "S I I",
            "`S I I` applies a term of type `((a -> b) -> a) -> (a -> b) -> b` to one of type `c -> c`",
        ),
        (r"w = \y. y y; K w w", "in the definition of `w`, `y y`"),
        (r"\x. let g = x in g g", "`g g`"),
        (r"loop = \n. loop n; loop", "`loop` is recursive"),
    ] {
        assert!(text(source).contains(expected), "{}", text(source));
    }
}

#[test]
fn long_chains_of_definitions_are_typed_within_the_budget() {
    let chain = |length: usize, link: &str| {
        let links = (1..=length)
            .map(|at| format!("d{at} = {};", link.replace('d', &format!("d{}", at - 1))));
        let source = format!(r"d0 = \x. x; {} d{length}", links.collect::<String>());
        let budget = Budget::default().with_memory(8 << 20);
        fanmatch::principal_type(&source.parse().unwrap(), Notation::Lam, &budget)
    };
    assert_eq!(chain(5000, "d d").unwrap().principal, "a -> a");
    assert_eq!(chain(5000, r"\y. d").unwrap().principal.matches("->").count(), 5001);
    for (length, link) in
        [(100, r"\p. p d d"), (100, r"\y p. p (d y) (d y)"), (8, r"\y. d (d (\p. p y y))")]
    {
        assert_eq!(chain(length, link), Err(Exhausted::Memory.into()));
    }
}

#[test]
fn depth_is_no_obstacle() {
    let [f, x] = [1, 0].map(|index| Node::Bound(Index(index)));
    let numeral = |last: &[Node]| {
        let nodes = [&[Node::Lambda; 2], &[Node::Apply, f].repeat(100_000)[..], last].concat();
        typing(&TermBuilder::from_iter(nodes).finish(Names::default()).unwrap().into())
    };
    assert_eq!(numeral(&[x]).unwrap().principal, "(a -> a) -> a -> a");
    assert!(numeral(&[f]).unwrap_err().to_string().contains("`v1 v1`"));
}
