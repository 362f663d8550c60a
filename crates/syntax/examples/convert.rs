//! Parse and print only: one term in each notation, with no engine.

use fanmatch_syntax::{Format, Notation, Reader};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = std::env::args().nth(1).unwrap_or_else(|| r"\f x. f (f x)".to_owned());
    let program = Reader::new().parse(&source, Format::detect(&source))?;
    for notation in
        [Notation::Mlc, Notation::Lam, Notation::Unicode, Notation::DeBruijn, Notation::Blc]
    {
        println!("{}", program.term().to_text(notation)?);
    }
    Ok(())
}
