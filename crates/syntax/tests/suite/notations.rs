//! Every notation: printed and read back, guessed, and at great depth.

use fanmatch_corpus::Generator;
use fanmatch_syntax::{Budget, Format, Guess, Notation, NoteKind, Reader, Sequel, Term};

/// Those that read back as the same term.
fn textual() -> impl Iterator<Item = Notation> {
    Notation::all().filter(|notation| !matches!(notation, Notation::Blc8 | Notation::Ski))
}

#[test]
fn each_notation_writes_a_term_in_its_own_way() {
    let term = Term::parse_plain("x, y: x (y foo) (z: z)").unwrap();
    let line = |notation: Notation| {
        format!("{:9} {}\n", notation.name(), term.to_text(notation).unwrap_or_default())
    };
    insta::assert_snapshot!(
        textual().filter(|&notation| notation != Notation::Blc).map(line).collect::<String>()
    );
}

#[test]
fn each_printer_round_trips_through_its_reader_and_through_the_guess() {
    let reader = Reader::without_prelude();
    for seed in 0..1500 {
        let closed = Generator::new(seed).term(30);
        let open = Generator::new(seed).with_free_names(&["v1", "foo", "x'", "a_1", "é"]).term(30);
        for notation in textual() {
            for (term, text) in [&closed, &open]
                .into_iter()
                .filter_map(|term| Some((term, term.to_text(notation).ok()?)))
            {
                assert_eq!(reader.parse(&text, notation.format()).unwrap().term(), term, "{text}");
            }
            // Indices from 0 in which no 0 occurs read as well from 1.
            let text = closed.to_text(notation).unwrap();
            if notation != Notation::DeBruijnFromZero || text.contains('0') {
                assert_eq!(reader.parse_any(&text).unwrap().term(), &closed, "{text}");
            }
        }
        let text = closed.to_text(Notation::Unicode).unwrap().replace(' ', "");
        assert_eq!(reader.parse(&text, Format::Textbook).unwrap().term(), &closed, "{text}");
    }
}

#[test]
fn a_format_that_is_named_is_never_second_guessed() {
    let entry = Reader::new().read("(λab.a) p", Guess::Exactly(Format::Lam)).unwrap();
    assert_eq!(
        (entry.program.unwrap().to_string(), entry.notes),
        ("(ab: a) p".to_owned(), Vec::new())
    );
    let notes = Reader::new().read("(λab.a) p", Guess::Likely(Format::Lam)).unwrap().notes;
    assert_eq!((notes[0].kind, notes[0].other), (NoteKind::Reading, Some(Format::Lam)));
}

#[test]
fn an_error_speaks_of_the_notation_in_use() {
    let inputs = [
        "x => x ? y",
        "(lambda (x) x",
        "lambda x: x + 1 @",
        "λ λ 1 ?",
        r"$\lambda x. \alpha$",
        "(fun x -> x",
    ];
    let report = |input: &str| format!("{input}\n    {}\n", input.parse::<Term>().unwrap_err());
    insta::assert_snapshot!(inputs.map(report).concat());
}

#[test]
fn a_numeral_is_as_large_as_its_digits_and_a_prelude_of_ones_own_has_none() {
    let nodes = |text: &str| text.parse::<Term>().unwrap().nodes().len();
    assert!(nodes(&"9".repeat(1000)) < 50_000);
    assert_eq!(Reader::without_prelude().parse("11", Format::Mlc).unwrap().to_string(), "11");
    assert_eq!("2".parse::<fanmatch_syntax::Program>().unwrap().definitions(), 3);
}

#[test]
fn a_line_leaves_a_comment_or_a_definition_open() {
    let of = |line| Sequel::of(line, Format::Lam);
    assert_eq!(["a = b", "let f x = x", "a := (b"].map(of), [Sequel::Definition; 3]);
    assert_eq!(["a = b;", "let a = b in a", "a => a", "(* 2 3", "f x"].map(of), [Sequel::None; 5]);
    assert_eq!(["a /* b", "(* note"].map(of), [Sequel::Comment("*/"), Sequel::Comment("*)")]);
}

#[test]
#[ignore = "long"]
fn no_grammar_recurses_on_depth_or_looks_ahead_without_bound() {
    const DEPTH: usize = 100_000;
    let numeral = format!("f, x: {}x{}", "f (".repeat(DEPTH), ")".repeat(DEPTH));
    for shape in
        [numeral, format!("{}x", "x: ".repeat(DEPTH)), format!("x: {}", "x ".repeat(DEPTH))]
    {
        let term = Term::parse_plain(&shape).unwrap();
        for notation in textual() {
            let text =
                String::from_utf8(term.print(notation, &Budget::default()).unwrap()).unwrap();
            assert!(
                *Reader::new().parse(&text, notation.format()).unwrap().term() == term,
                "{notation:?}"
            );
        }
    }
    let repeated = [
        "lambda ",
        "fun x ",
        "(* 2 ",
        "let a = b\n",
        "a = b ; c d\n",
        "x\n",
        "λxy.",
        "a = b\nc\n;",
        "+-",
    ];
    for piece in repeated {
        let text = format!("{}\\z.z *)", piece.repeat(DEPTH / 2));
        assert!(text.parse::<Term>().is_err(), "{piece}");
    }
}

#[test]
fn stars_in_a_lisp_list_are_no_comment() {
    let program = Reader::without_prelude().parse("(f (* a *))", Format::Lisp).unwrap();
    assert_eq!(program.term().to_string(), "f (* a *)");
}

#[test]
fn no_binder_is_written_as_the_start_of_a_comment() {
    let reader = Reader::without_prelude();
    for text in ["/*: /* a", "//: // a"] {
        let program = reader.parse(text, Format::Mlc).unwrap();
        let written = program.print(Notation::Lisp, &Budget::default()).unwrap();
        let again = reader.parse(str::from_utf8(&written).unwrap(), Format::Lisp).unwrap();
        assert_eq!(again.term(), program.term());
    }
}

#[test]
fn a_latex_font_holds_one_name() {
    for text in ["\\mathit{a\nb}", r"\mathit{a,b}", r"\mathit{}", r"\mathit{a b}", r"\mathit a"] {
        assert!(Reader::new().parse(text, Format::Latex).is_err(), "{text}");
    }
}
