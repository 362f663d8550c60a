//! Printing, η-reduction and decoding.

use std::collections::HashSet;

use fanmatch_corpus::Generator;
use fanmatch_syntax::{
    Budget, Exhausted, Format, Index, Malformed, Name, Names, Node, Notation, PrintError, Program,
    Reader, Term, TermBuilder,
};

fn term(input: &str) -> Term {
    Reader::without_prelude().parse(input, Format::detect(input)).unwrap().into_term()
}

#[test]
fn each_notation() {
    let check = |notation, expected: &str| {
        assert_eq!(term("x, y: x (y (z: z)) y").to_text(notation).unwrap(), expected)
    };
    check(Notation::Mlc, "v1, v2: v1 (v2 (v3: v3)) v2");
    check(Notation::Lam, r"\v1.\v2.v1 (v2 (\v3.v3)) v2");
    check(Notation::Unicode, "λv1.λv2.v1 (v2 (λv3.v3)) v2");
    check(Notation::DeBruijn, "λ λ 2 (1 (λ 1)) 1");
    check(Notation::Blc, "000001011100110001010");
    assert_eq!(term("x, y: x").print(Notation::Blc8, &Budget::default()).unwrap(), [0b0000_1100]);
}

#[test]
fn binders_skip_free_names() {
    assert_eq!(term("x, y, z: v1 v3 v02").to_string(), "v2, v4, v5: v1 v3 v02");
}

#[test]
fn a_name_that_would_not_read_back_is_an_error() {
    for (name, notation) in [
        ("+", Notation::Lam),
        ("in", Notation::Unicode),
        ("2", Notation::DeBruijn),
        ("x", Notation::Blc),
    ] {
        assert_eq!(term(name).to_text(notation), Err(PrintError::FreeVariable(name.into())));
    }
}

#[test]
fn what_is_printed_parses_back() {
    let reader = Reader::without_prelude();
    for seed in 0..2000 {
        let open = Generator::new(seed).with_free_names(&["v1", "v3", "é'", "2"]).term(30);
        for (notation, format) in [
            (Notation::Mlc, Format::Mlc),
            (Notation::Lam, Format::Lam),
            (Notation::Unicode, Format::Lam),
        ] {
            assert_eq!(
                reader.parse(&open.to_text(notation).unwrap(), format).unwrap().term(),
                &open
            );
        }
        let closed = Generator::new(seed).term(30);
        assert_eq!(term(&closed.to_text(Notation::Blc).unwrap()), closed);
        let packed = closed.print(Notation::Blc8, &Budget::default()).unwrap();
        assert_eq!(reader.parse_packed(&packed).unwrap().term(), &closed);
    }
}

#[test]
fn eta() {
    let check = |input, expected: &str| {
        assert_eq!(term(input).eta_reduced(&Budget::default()).unwrap().to_string(), expected)
    };
    check("f, x: f x", "v1: v1");
    check("x, y: f x y", "f");
    check("x: f (y: x y)", "f");
    check("x: x x", "v1: v1 v1");
    check("x, y: f y x", "v1, v2: f v2 v1");
    check("a, x: g (b: a b b) x", "v1: g (v2: v1 v2 v2)");
    check("x: y: x", "v1, v2: v1");
}

#[test]
fn data() {
    let check = |input, expected: &str| {
        assert_eq!(term(input).to_data(Notation::Mlc, &Budget::default()).unwrap(), expected)
    };
    check("f, x: f (f (f x))", "3");
    check("a, b: a", "true");
    check("a, b: b", "0 or false or []");
    check("n, a, b: a", "[]");
    check("p: p (f, x: f x) (p: p (a, b: a) (n, a, b: a))", "[1, true]");
    check("p: p (p: p y (a, b: b)) (a, b: b)", "[[y]]");
    check("c, n: c (f, x: f x) (c (x: x) n)", "[1, v1: v1]");
    check("p: p p (a, b: b)", "v1: v1 v1 (v2, v3: v3)");
    check("p: p (a, b: a) (a, b: a)", "v1: v1 (v2, v3: v2) (v4, v5: v4)");
}

#[test]
fn terms_are_built_hashed_written_and_parsed_back_as_plain_values() {
    let built =
        Term::lambda("x", Term::apply(Term::variable("K"), Term::lambda("y", Term::variable("x"))));
    assert_eq!(built.to_string(), "v1: K (v2: v1)");
    assert_eq!(Term::parse_plain(&built.to_string()).as_ref(), Ok(&built));
    let set: HashSet<Term> = [built.clone(), term("a: K (b: a)"), term("a: S (b: a)")].into();
    assert_eq!(set.len(), 2);
    let mut written = Vec::new();
    built.write_to(Notation::Lam, &mut written).unwrap();
    assert_eq!(written, br"\v1.K (\v2.v1)");
    assert!(built.write_to(Notation::Blc, &mut written).is_err() && written.len() == 14);
}

#[test]
fn a_binder_is_renamed_only_where_it_would_capture() {
    let named = |input: &str, wishes: &[&str]| {
        let body =
            wishes.iter().fold(term(input), |term, wish| Term::apply(term, Term::variable(wish)));
        let wishes: Vec<Name> =
            wishes.iter().map(|wish| body.names().find(wish).unwrap()).collect();
        Program::with_binder_names(body, &wishes).to_string()
    };
    assert_eq!(named("a, b: b", &["x", "x"]), "(x, x: x) x x");
    assert_eq!(named("a, b: a", &["x", "x"]), "(x, x': x) x x");
    assert_eq!(named("a, b, c: a b c x", &["x"; 3]), "(x', x'', x1: x' x'' x1 x) x x x");
}

#[test]
fn a_builder_refuses_what_is_not_a_term() {
    let build = |nodes: &[Node]| {
        nodes.iter().copied().collect::<TermBuilder>().finish(Names::default()).unwrap_err()
    };
    let variable = Node::Bound(Index(0));
    assert_eq!(build(&[Node::Lambda]), Malformed::Incomplete);
    assert_eq!(build(&[Node::Lambda, variable, variable]), Malformed::Trailing);
    assert_eq!(build(&[Node::Apply, Node::Lambda, variable, variable]), Malformed::Unbound);
    assert_eq!(build(&[Node::Free(Name(0))]), Malformed::Unbound);
}

#[test]
fn printing_obeys_the_budget() {
    let long = term(&format!("{} ", "n".repeat(1000)).repeat(1000));
    let printed = long.print(Notation::Mlc, &Budget::default().with_memory(100_000));
    assert_eq!(printed, Err(PrintError::Exhausted(Exhausted::Memory)));
}

#[test]
#[ignore = "long"]
fn nothing_recurses_on_depth() {
    const DEPTH: usize = 200_000;
    let shapes = [
        format!("f, x: {}x{}", "f (".repeat(DEPTH), ")".repeat(DEPTH)),
        format!("{}x", "x: ".repeat(DEPTH)),
        format!("x: {}", "x ".repeat(DEPTH)),
        format!("{}a", "let a = \\y.y in a (".repeat(DEPTH)) + &")".repeat(DEPTH),
        format!("{}(a, b: b){}", "p: p (".repeat(DEPTH), ") (a, b: b)".repeat(DEPTH)),
    ];
    for shape in shapes {
        let deep = term(&shape);
        assert!(term(&deep.to_string()) == deep);
        assert!(deep.eta_reduced(&Budget::default()).unwrap() == deep);
        assert!(!deep.to_data(Notation::Lam, &Budget::default()).unwrap().is_empty());
    }
}
