//! What inputs mean, and what is said of bad ones.

use fanmatch_syntax::{
    Budget, Exhausted, FallibleVec, Format, Guess, MAX_INPUT_BYTES, ParseError, Program, Reader,
    SelfReference, SyntaxErrorKind, Term, TextEncoding, decode_text, lines,
};

/// `expected` is the expansion in MLC's notation, or the error.
#[track_caller]
fn check(input: &str, expected: &str) {
    check_with(&Reader::new(), input, expected);
}

#[track_caller]
fn check_with(reader: &Reader, input: &str, expected: &str) {
    let parsed = reader.parse_file(input, Format::detect(input));
    assert_eq!(
        parsed.map_or_else(|error| error.to_string(), |program| program.to_string()),
        expected
    );
}

const FIX: &str = "(f: (x: x x) (x: f (x x)))";

#[test]
fn mlc_terms() {
    check("x, y: x", "x, y: x");
    check("x: y: (x y) (y) z", "x, y: x y y z");
    check("a (b c) (d: d)", "a (b c) (d: d)");
    check("# one\n{ two\n: } +?<é> # three", "+?<é>");
}

#[test]
fn definitions_are_redexes_and_only_used_ones_are_kept() {
    check("a = x; b = y; c = a; c", "(a: (c: c) a) x");
    check("a = x; a = a a; a", "(a: (a: a) (a a)) x");
    check("b = a; a = r; b", "(b: b) a");
    check("a = q; a: a", "a: a");
    check("K = z; T K", "(K: (T: (K: T K) z) K) (a, b: a)");
    assert_eq!("a = x; b = a; (c: c) b".parse::<Program>().unwrap().definitions(), 2);
}

#[test]
fn lam_binders() {
    for input in [r"\f x. f x", r"\f.\x.f x", r"\f\x f x", "λf x.f x", "λfλx f x", r"\f \x. f (x)"]
    {
        check(input, "f, x: f x");
    }
    check(r"\x x \y y", "x: x (y: y)");
    check(r"\x x' \4k _. _ 4k", "x: x' (4k, _: _ 4k)");
    check("-- a: comment\nf x -- another", "f x");
    check(
        r"(\n. 0? n) 0",
        "(I: (K: (T: (F: (0?: (0: (n: 0? n) 0) (s, z: z)) (k: k (K F) T)) (K I)) K) (a, b: a)) (a: a)",
    );
}

#[test]
fn let_is_sequential_nests_and_recurses() {
    check("let a = x; b = a in b", "(a: (b: b) a) x");
    check("let a = x; in f let b = a; in b", "(a: f ((b: b) a)) x");
    check("let a = let b = x in b; unused = y in a", "(a: a) ((b: b) x)");
    check("let go = g go in go", &format!("(go: go) ({FIX} (go: g go))"));
    check(r"go = \y. go; go", &format!("(go: go) ({FIX} (go, y: go))"));
    check("let K = g K in K", &format!("(K: K) ({FIX} (K: g K))"));
}

#[test]
fn a_self_reference_with_an_outer_binding_needs_settling() {
    let input = r"\a. let a = g a in a";
    let ambiguous = "line 1, column 9: `a` is ambiguous inside this definition: it could mean the definition itself or the outer `a`";
    check(input, ambiguous);
    check("let a = let a = g a in a in a", &format!("(a: a) ((a: a) ({FIX} (a: g a)))"));
    check(r"\a. let a = g a in g", "a: g");
    check(r"\a. let a = g in a", "a: (a: a) g");
    let reader = |meaning| Reader::new().with_self_reference(meaning);
    check_with(&reader(SelfReference::Outer), input, "a: (a: a) (g a)");
    check_with(&reader(SelfReference::Recursive), input, &format!("a: (a: a) ({FIX} (a: g a))"));
}

#[test]
fn binary_lambda_calculus() {
    check("0000110", "v1, v2: v1");
    check("00 01\n10 10\n", "v1: v1 v1");
    check("10: 10", "10: 10");
    let packed = |bytes| {
        Reader::new()
            .parse_packed(bytes)
            .map(|program| program.to_string())
            .map_err(|error| error.to_string())
    };
    assert_eq!(packed(&[0b0000_1101]), Ok("v1, v2: v1".into()));
    assert_eq!(
        packed(&[0x20, 0]),
        Err("line 1, column 2: the term has ended: expected the end of the input".into())
    );
}

#[test]
fn errors_name_the_cause_and_the_place() {
    let inputs = [
        "",
        " # nothing\n",
        "a = x;",
        "(x: x",
        "x)",
        "()",
        "x {open",
        "x }",
        "f x: x",
        "x, : y",
        "x, y z",
        "a = x b = y; a",
        "é\n  (é",
        "a\u{7}",
        r"\.x",
        r"\x.",
        r"(\x.x",
        r"\x.x : y",
        r"\x. x ? y",
        "f (let a = x",
        "let a x in a",
        "let a = x in",
        r"\x.x; y",
        "/* open \\x.x",
        r"\x:T. x",
        "let in a",
        "001",
        "00110",
        "00100",
        "(\\x.x)\n(\\y.y)",
        "0010\n0010",
    ];
    let report = |input: &str| {
        let error = Reader::new().parse_file(input, Format::detect(input)).unwrap_err();
        format!("{input:?}\n    {error}\n")
    };
    insta::assert_snapshot!(inputs.map(report).concat());
}

#[test]
fn one_term_may_span_lines() {
    check("f\n  (x: x)\n  (y: y)", "f (x: x) (y: y)");
    check("(\\x.x\n) (\\y.y)", "(x: x) (y: y)");
    check("\\x.\nx", "x: x");
}

#[test]
fn lines_skip_blanks_and_comments() {
    let found: Vec<_> = lines("a # x\r\n\r\n{ y\n } b {\n} c\rd", Format::Mlc)
        .map(|line| (line.number, line.text))
        .collect();
    assert_eq!(found, [(1, "a"), (4, "b {\n} c"), (6, "d")]);
}

#[test]
fn a_reader_keeps_definitions_but_not_those_of_bad_input() {
    let mut reader = Reader::without_prelude();
    assert!(reader.enter("a = x;", Format::Mlc).unwrap().is_none());
    assert!(reader.enter("a = y; (", Format::Mlc).is_err());
    assert!(reader.define_prelude("a = z; a", Format::Mlc).is_err());
    check_with(&reader, "a I", "(a: a I) x");
}

#[test]
fn slips_get_hints() {
    let hints = |input: &str| -> Vec<String> {
        input
            .parse::<Program>()
            .unwrap()
            .hints()
            .iter()
            .map(|hint| format!("{}: {}", hint.place, hint.message))
            .collect()
    };
    assert_eq!(hints("f x x1 v2 y x10"), [""; 0]);
    assert_eq!(
        hints("f Fcat"),
        ["line 1, column 3: `Fcat` is a free variable: did you mean `Fact`?"]
    );
    assert!(hints("2k")[0].contains("no such numeral"));
}

#[test]
fn every_encoding_gives_the_same_text() {
    let clean = "-- café\n\\x.x\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{clean}");
    let variants = [
        marked.clone().into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        b"-- caf\xe9\n\\x.x\n".to_vec(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
    ];
    for bytes in variants {
        assert_eq!(decode_text(&bytes).unwrap(), clean);
    }
    check("\\x.\u{a0}x\u{a0}x", "x: x x");
}

#[test]
fn junk_and_oversized_input_are_refused() {
    for junk in [
        &b"ab\ncd\0"[..],
        b"\x7fELF\x02\x01",
        b"\xfd\xfe\xff",
        b"x\0\x01\x02",
        b"\xef\xbb\xbfx\xff",
    ] {
        assert_eq!(decode_text(junk).unwrap_err().kind, SyntaxErrorKind::NotText);
    }
    assert_eq!(decode_text(b"ab\ncd\0x").unwrap_err().place.to_string(), "line 2, column 3");
    assert_eq!(
        decode_text(&vec![0; MAX_INPUT_BYTES + 1]).unwrap_err().kind,
        SyntaxErrorKind::TooLarge
    );
}

#[test]
fn one_stray_byte_does_not_make_utf8_another_encoding() {
    let read = |bytes: &[u8]| {
        decode_text(bytes).unwrap().parse::<Program>().map(|program| program.to_string())
    };
    assert_eq!(read(b"-- caf\xe9\n(\xce\xbbx.x) y"), Ok("(x: x) y".to_owned()));
    let error = read(b"(\xce\xbbx.x) y\xe9").unwrap_err().to_string();
    assert!(error.starts_with("line 1, column 9: the byte here is not UTF-8"), "{error}");
    assert_eq!(TextEncoding::named("windows-1253").unwrap().decode(b"\xebx.x").unwrap(), "λx.x");
}

#[test]
#[ignore = "long"]
fn an_input_pays_only_for_the_definitions_that_it_uses() {
    let mut reader = Reader::new();
    for number in 0..100_000 {
        reader.enter(&format!("d{number} = x: x{number};"), Format::Mlc).unwrap();
        let program = reader.parse(&format!("d{number}"), Format::Mlc).unwrap();
        assert!(program.term().bytes() < 1000);
    }
    let little = Budget::default().with_memory(reader.bytes() + 100_000);
    check_with(&reader.with_budget(little), "d7 I", "(I: (d7: d7 I) (x: x7)) (a: a)");
}

#[test]
fn parsing_obeys_the_budget() {
    let reader = Reader::new().with_budget(Budget::default().with_memory(100_000));
    assert_eq!(
        reader.parse(&"x ".repeat(100_000), Format::Mlc).unwrap_err(),
        ParseError::Exhausted(Exhausted::Memory)
    );
}

#[test]
fn binary_input_counts_the_applications_that_it_once_had_open() {
    let text = format!("00{}{}", "01".repeat(100_000), "10".repeat(100_001));
    let read = |bytes| {
        let reader = Reader::without_prelude().with_budget(Budget::default().with_memory(bytes));
        reader.parse(&text, Format::Blc).map(|program| program.term().bytes())
    };
    let term = read(usize::MAX).unwrap();
    assert_eq!(read(term + 200_000), Err(ParseError::Exhausted(Exhausted::Memory)));
    assert_eq!(read(term + 400_000), Ok(term));
}

#[test]
fn memory_that_the_system_refuses_is_not_the_budgets() {
    let unlimited = Budget::default().with_memory(usize::MAX);
    assert_eq!(unlimited.claim(usize::MAX / 2), Err(Exhausted::SystemMemory));
    assert_eq!(Vec::<u64>::new().make_room(usize::MAX / 2), Err(Exhausted::SystemMemory));
    assert_eq!(unlimited.with_memory(1).claim(usize::MAX / 2), Err(Exhausted::Memory));
}

#[test]
fn a_definition_replaces_one_from_an_earlier_input() {
    let mut reader = Reader::without_prelude();
    let mut enter = |text| reader.read_and_keep(text, Guess::Exactly(Format::Lam), |_| true);
    assert_eq!(enter("go = a; k = b").unwrap().notes, []);
    assert!(enter("go = f go").unwrap().notes[0].message.contains("replaces the earlier `go`"));
    assert_eq!(enter("go = g go").unwrap().notes, []);
    assert!(enter("let k = g k in k").is_err() && enter("k = a; k = g k").is_err());
    check_with(&reader, "go", &format!("(go: go) ({FIX} (go: g go))"));
}

#[test]
fn definitions_alone_get_hints() {
    let entry = Reader::new().read_prelude("a = Fcat b; b = x", Guess::Unknown).unwrap();
    let notes: Vec<_> = entry.notes.iter().map(|note| &note.message).collect();
    assert!(notes.len() == 2 && notes.iter().any(|note| note.contains("`Fact`")), "{notes:?}");
}

#[test]
fn the_search_for_hints_looks_at_the_budget() {
    let budget = Budget::default().with_timeout(std::time::Duration::ZERO);
    let read = |text| Reader::new().with_budget(budget.clone()).parse(text, Format::Mlc).map(drop);
    assert_eq!([read("I"), read("Fcat")], [Ok(()), Err(Exhausted::Time.into())]);
}

#[test]
fn two_texts_that_are_compared_share_a_base_and_a_notation() {
    let reader = Reader::new();
    let read = |texts: [&str; 2]| {
        let guesses = reader.settle(texts.map(|text| (text, Guess::Unknown)));
        [0, 1].map(|side| {
            let entry = reader.read(texts[side], guesses[side]).unwrap();
            (entry.program.unwrap().term().to_string(), entry.notes.len())
        })
    };
    let (first, second) =
        (|notes| ("v1, v2: v1".into(), notes), |notes| ("v1, v2: v2".into(), notes));
    assert_eq!(read(["λ λ 1", "λ λ 0"]), [first(1), second(0)]);
    assert_eq!(read(["λ λ 2", "λ λ 1"]), [first(0), second(1)]);
    assert_eq!(read(["λxy.x", "λxy.xy"]), [first(1), ("v1, v2: v1 v2".into(), 1)]);
}

#[test]
fn a_definition_opens_as_a_function_of_those_that_it_mentions() {
    let mut reader = Reader::without_prelude();
    reader.enter("a = x; b = a; c = let d = y in d; e = c b c e", Format::Lam).unwrap();
    let (term, mentioned) = reader.definitions().next_back().unwrap().open().unwrap();
    let expected = Term::parse_plain(&format!("b, c: {FIX} (e: c b c e)")).unwrap();
    assert_eq!((term, mentioned), (expected, vec![1, 2]));
}
