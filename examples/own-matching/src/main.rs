//! Try a different rule for matching fans, and let the checker judge it.
//!
//! The paper renames the fan that was needed at the first meeting. This rule always renames the one
//! with the greater identity.

use std::collections::HashMap;

use fanmatch::{Budget, Exhausted, Options, Program};
use fanmatch_net::Identity;
use fanmatch_rules::{Embedded, Matching, Meeting, Supply, WithIdentities};

#[derive(Default)]
struct RenameTheNewer {
    met: HashMap<[Identity; 2], Identity>,
}

impl Matching for RenameTheNewer {
    fn meet(
        &mut self,
        i: Identity,
        j: Identity,
        supply: &mut Supply,
    ) -> Result<Meeting, Exhausted> {
        if i == j {
            return Ok(Meeting::Annihilate);
        }
        let pair = [i.min(j), i.max(j)];
        let fresh = match self.met.get(&pair) {
            Some(&fresh) => fresh,
            None => supply.fresh()?,
        };
        self.met.insert(pair, fresh);
        Ok(if i > j {
            Meeting::Commute { ins: [fresh, i], outs: [j, j] }
        } else {
            Meeting::Commute { ins: [i, i], outs: [fresh, j] }
        })
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let options = Options::default().with_budget(Budget::default().with_steps(1_000_000));
    let counter =
        "(f: f (f (x: x))) (i: (f: f (x: x) (f (x: x))) (x: (h, u: h (h u)) (y: x (i y))))";
    println!("{:24} {:24} term", "the paper's rule", "this rule");
    for source in ["2 2", "10 2 2 I", "FactY 4 I", "(x: x x) (f, x: f (f x))", counter] {
        let program: Program = source.parse()?;
        let system = WithIdentities::<_, Embedded>::new(RenameTheNewer::default());
        for outcome in
            [fanmatch::run(&program, &options), fanmatch::run_system(&program, system, &options)]
        {
            print!("{:11} {:<12} ", outcome.verdict.name(), outcome.counts.interactions);
        }
        println!("{source}");
    }
    Ok(())
}
