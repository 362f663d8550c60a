//! Normalise a string.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let outcome = fanmatch::normalise("Fact 3 f x", &Default::default())?;
    println!("{} ({})", outcome.normal_form?, outcome.verdict.name());
    Ok(())
}
