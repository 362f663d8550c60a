//! Step with an observer: each rule, and how deep the demand was when it fired.

use fanmatch_engine::{Machine, Observer, Scene};
use fanmatch_rules::{Abstract, Rule};
use fanmatch_syntax::Budget;

#[derive(Default)]
struct Narrator {
    depth: usize,
}

impl Observer for Narrator {
    fn before(&mut self, scene: &Scene<'_>) {
        self.depth = scene.path.len();
    }

    fn after(&mut self, rule: Rule, _: &Scene<'_>) {
        println!("{}{rule}", "  ".repeat(self.depth - 1));
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut machine =
        Machine::new(&"(x: x x) (y: y)".parse()?, Abstract::default(), Budget::default())?;
    let mut narrator = Narrator::default();
    while machine.observe(1, &mut narrator).is_none() {}
    println!("{}", machine.into_normal_form()?);
    Ok(())
}
