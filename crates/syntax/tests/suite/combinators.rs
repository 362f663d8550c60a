//! Combinators: the translation, and Lazy K's grammar.

use fanmatch_corpus::Generator;
use fanmatch_eval::Evaluator;
use fanmatch_syntax::{
    Budget, Exhausted, Format, Guess, Notation, NoteKind, PrintError, Program, Reader, Term,
};

fn read(text: &str) -> Program {
    Reader::new().parse(text, Format::Ski).expect(text)
}

fn written(program: &Program) -> String {
    String::from_utf8(program.print(Notation::Ski, &Budget::default()).unwrap()).unwrap()
}

/// The βη-normal form, if it is found in these steps.
fn meaning(term: &Term, steps: u64) -> Option<Term> {
    let budget = Budget::default().with_steps(steps).with_memory(8 << 20);
    Evaluator::new(term, budget.clone()).ok()?.into_normal_form().ok()?.eta_reduced(&budget).ok()
}

fn leaves(text: &str) -> usize {
    text.matches(['S', 'K', 'I']).count()
}

#[test]
fn translation_and_back_is_beta_eta_equal_and_within_the_bound() {
    let (mut compared, rounds) = (0, 2000);
    for seed in 0..rounds {
        let free = ["x", "y1", "S", "k", "I", "two", "10", "+", "é"];
        let mut terms =
            Generator::new(seed).with_free_names(&free[..free.len() * (seed as usize % 2)]);
        let [a, b, body] = [10, 10, 2 + seed as usize % 50].map(|size| terms.term(size));
        let source = match seed % 4 {
            0 | 1 => body.to_string(),
            _ => format!("a = {a}; b = z: ({b}) a z; ({body}) b (z: z a b)"),
        };
        let reader = Reader::without_prelude();
        let program = reader.parse(&source, Format::Mlc).unwrap();
        let (text, nodes) = (written(&program), program.term().nodes().len());
        assert!(leaves(&text) <= nodes * nodes + nodes, "{source}");
        let back = reader.parse(&text, Format::Ski).unwrap();
        assert_eq!(written(&back), text);
        if let Some(expected) = meaning(program.term(), 2000) {
            assert_eq!(meaning(back.term(), 10_000_000), Some(expected), "{source}: {text}");
            compared += 1;
        }
    }
    assert!(compared > rounds * 3 / 4, "{compared}");
}

/// Plain bracket abstraction is cubic on each of these, and so would grow eightfold.
#[test]
fn twice_the_term_gives_at_most_about_four_times_the_text() {
    let shapes: [fn(Vec<String>) -> String; 3] = [
        |names| names.into_iter().rev().collect::<Vec<_>>().join(" "),
        |names| names.iter().fold("x0".to_owned(), |inner, name| format!("{name} ({inner})")),
        |names| vec![names.join(" "); 2].join(" "),
    ];
    for shape in shapes {
        let [small, large] = [100, 200].map(|count| {
            let names: Vec<_> = (0..count).map(|number| format!("x{number}")).collect();
            leaves(&written(&format!("{}: {}", names.join(", "), shape(names)).parse().unwrap()))
        });
        assert!(large * 10 < small * 42, "{small} {large}");
    }
}

#[test]
fn small_terms_come_out_as_in_the_textbooks() {
    for (source, expected) in [
        (r"\f g x. f (g x)", "S(KS)K"),
        (r"\x y. y x", "S(K(SI))K"),
        (r"\f x. f (f x)", "S(S(KS)K)I"),
        ("S K K", "SKK"),
        (r"\x. f (s x) two", "S (S (K f) {s}) (K {two})"),
    ] {
        assert_eq!(written(&source.parse().unwrap()), expected);
    }
    let free = Term::parse_plain("S K I").unwrap();
    assert_eq!(read(&free.to_text(Notation::Ski).unwrap()).term(), &free);
}

#[test]
fn definitions_do_not_blow_up_and_the_budget_holds() {
    let links = (1..100).map(|at| format!("d{at} = d{0} d{0};", at - 1));
    let doubling = format!("d0 = K; {} d99", links.collect::<String>());
    assert!(written(&doubling.parse().unwrap()).len() < 5000);
    let names: Vec<_> = (0..2000).map(|number| format!("x{number}")).collect();
    let wide =
        Term::parse_plain(&format!("{}: x9 {}", names.join(", "), names.join(" x0 "))).unwrap();
    let printed = wide.print(Notation::Ski, &Budget::default().with_memory(1 << 20));
    assert_eq!(printed, Err(PrintError::Exhausted(Exhausted::Memory)));
}

#[test]
fn all_of_lazy_ks_styles_are_read() {
    for (text, expected) in [
        ("S(KS)K", r"\f g x. f (g x)"),
        ("``s`ksk", r"\f g x. f (g x)"),
        ("S `K # a comment\r\ns(\nk)", r"\f g x. f (g x)"),
        ("*i*i*ii", "K"),
        ("*(i)i", r"\x. x S K"),
        ("11100", "K"),
        ("11 111\n000", "S"),
        ("K()", "K I"),
        ("Sxyz1", "x z1 (y z1)"),
        ("B f g x = f(gx)\nTwo = SBI; Fact(Two){11}", "2 11"),
    ] {
        let expected = meaning(&expected.parse().unwrap(), 100_000);
        assert!(expected.is_some() && meaning(read(text).term(), 100_000) == expected, "{text}");
    }
    let mut reader = Reader::new();
    reader.enter("S = a; KI = b;", Format::Mlc).unwrap();
    assert_eq!(written(&reader.parse("S KI", Format::Ski).unwrap()), "SKI");
}

#[test]
fn errors_name_the_cause_and_the_place() {
    for (text, expected) in [
        ("S(K", "column 2: this `(` is never closed"),
        ("K(`s)", "column 3: this backtick needs two terms after it, and has one"),
        ("SK)", "column 3: this `)` closes nothing"),
        ("`.ai", "column 2: expected a combinator or a variable, but found `.`"),
        ("K{a b}", "column 2: expected one name"),
        ("ski = K; ski", "column 1: `ski` is made of combinators"),
    ] {
        let error = Reader::new().parse(text, Format::Ski).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    let notes = Reader::new().read("K hello xy", Guess::Exactly(Format::Ski)).unwrap().notes;
    assert_eq!(notes.iter().map(|note| note.kind).collect::<Vec<_>>(), [NoteKind::Doubt]);
}

#[test]
fn an_extension_changes_no_sensible_reading() {
    let format = |text| Reader::new().read(text, Guess::Likely(Format::Ski)).unwrap().format;
    for text in ["S(KS)K", "``skk", "i", "*ii", "1111\n1000", "SKKx"] {
        assert_eq!(format(text), Format::Ski, "{text}");
    }
    for text in ["S K K", "K ab cd", "S k x", r"\x. x", "10", "Fcat x", "x: x", "K a\nb"] {
        assert_ne!(format(text), Format::Ski, "{text}");
    }
    let lines = Reader::new().read("S K K\nK I", Guess::Likely(Format::Ski));
    assert!(lines.unwrap_err().to_string().contains("one term a line"));
}

#[test]
fn depth_is_no_obstacle() {
    const DEPTH: usize = 50_000;
    let nested = format!("{}KI{}", "K(".repeat(DEPTH), ")".repeat(DEPTH));
    assert_eq!(written(&read(&format!("{}i", "`k".repeat(DEPTH + 1)))), nested);
    assert_eq!(written(&read(&nested)), nested);
    let numeral = format!("f, x: {}x{}", "f (".repeat(DEPTH), ")".repeat(DEPTH));
    assert!(written(&numeral.parse().unwrap()).len() < 20 * DEPTH);
}
