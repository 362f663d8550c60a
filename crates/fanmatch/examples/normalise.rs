//! Normalise a string. The answer is always a checked one.

fn main() -> Result<(), fanmatch::Error> {
    println!("{}", fanmatch::normal_form("Fact 3 f x")?);
    Ok(())
}
