//! What every parser must do with any bytes: place its error, or give a term that survives printing.

use fanmatch_syntax::{
    Budget, Format, Guess, Notation, ParseError, PrintError, Program, Reader, Sequel, decode_text,
    lines,
};

pub fn check(bytes: &[u8], format: Format) {
    let reader = Reader::new();
    if format == Format::Blc8 {
        return reader
            .parse_packed(bytes)
            .into_iter()
            .for_each(|program| round_trip(&program, format));
    }
    let Ok(text) = decode_text(bytes) else { return };
    let _ = Format::detect(&text);
    for line in lines(&text, format) {
        assert!(text[line.offset..].starts_with(line.text));
    }
    match reader.parse_file(&text, format) {
        Ok(program) => {
            assert!(program.hints().iter().all(|hint| text.get(hint.place.span.clone()).is_some()));
            round_trip(&program, format);
        }
        Err(ParseError::Syntax(error)) => assert!(text.get(error.place.span).is_some()),
        Err(other) => panic!("{other}"),
    }
}

/// The same where the reader chooses the format, and its notes must be placed too.
pub fn check_guess(bytes: &[u8]) {
    let Ok(text) = decode_text(bytes) else { return };
    for format in [Format::Mlc, Format::Lam] {
        let _ = Sequel::of(&text, format);
        match Reader::new().read_and_keep(&text, Guess::After(format), |_| true) {
            Ok(entry) => {
                assert!(entry.notes.iter().all(|note| text.get(note.place.span.clone()).is_some()));
                let chosen = Reader::new().read(&text, Guess::Exactly(entry.format));
                let term = |program: Option<Program>| program.map(Program::into_term);
                assert_eq!(term(chosen.unwrap().program), term(entry.program));
            }
            Err(ParseError::Syntax(error)) => assert!(text.get(error.place.span).is_some()),
            Err(other) => panic!("{other}"),
        }
    }
}

/// The same for each statement of a script, whose places are in order.
pub fn check_script(bytes: &[u8]) {
    let Ok(text) = decode_text(bytes) else { return };
    let (mut reader, mut last) = (Reader::new(), 0);
    let mut statements = fanmatch_syntax::Statements::new(&text, Guess::Unknown);
    while let Some(statement) = reader.next_statement(&text, &mut statements) {
        match statement {
            Ok(statement) => {
                assert!(
                    std::mem::replace(&mut last, statement.place.span.end)
                        <= statement.place.span.start
                );
                assert!(
                    statement.notes.iter().all(|note| text.get(note.place.span.clone()).is_some())
                );
            }
            Err(ParseError::Syntax(error)) => assert!(text.get(error.place.span).is_some()),
            Err(other) => panic!("{other}"),
        }
    }
    Reader::without_prelude().import(&reader, None).unwrap();
}

fn round_trip(program: &Program, format: Format) {
    let (reader, budget, term) = (Reader::without_prelude(), Budget::default(), program.term());
    for printed in [term.print(format.into(), &budget), program.print(format.into(), &budget)] {
        // These formats read a few names, such as `\mathit{a-b}`, that they do not write.
        let printed = match printed {
            Err(PrintError::FreeVariable(_)) if !matches!(format, Format::Mlc | Format::Lam) => {
                continue;
            }
            printed => printed.expect("a term can be written in the format it was read from"),
        };
        let again = match format {
            Format::Blc8 => reader.parse_packed(&printed),
            _ => reader.parse(str::from_utf8(&printed).unwrap(), Notation::from(format).format()),
        };
        match format {
            // It is only βη-equal, but a second translation changes nothing.
            Format::Ski => assert_eq!(again.unwrap().print(Notation::Ski, &budget), Ok(printed)),
            _ => assert_eq!(again.unwrap().term(), term),
        }
    }
    let reduced = term.eta_reduced(&budget).unwrap();
    assert_eq!(reduced.eta_reduced(&budget).unwrap(), reduced);
    match term.to_data(Notation::Mlc, &budget) {
        // Braces hold names that MLC cannot spell, such as `{a:b}`.
        Err(PrintError::FreeVariable(_)) if format == Format::Ski => {}
        data => assert!(!data.unwrap().is_empty()),
    }
}
