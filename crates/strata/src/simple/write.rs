//! Types as text.

use std::collections::HashMap;

use fanmatch_syntax::{Budget, Exhausted, FallibleVec};

use crate::types::{Type, Types};

enum Piece {
    Type(Type),
    Text(&'static str),
}

/// Names variables `a` to `z`, then `a1` and so on, in the order in which it meets them.
pub(super) struct Writer<'a> {
    types: &'a mut Types,
    budget: &'a Budget,
    numbers: HashMap<u32, u32>,
    written: usize,
    rounds: usize,
}

impl<'a> Writer<'a> {
    pub(super) fn new(types: &'a mut Types, budget: &'a Budget) -> Self {
        Self { types, budget, numbers: HashMap::new(), written: 0, rounds: 0 }
    }

    /// The type, cut short once it has these many bytes.
    pub(super) fn text(&mut self, whole: Type, most: usize) -> Result<String, Exhausted> {
        let (mut text, mut pieces) = (String::new(), vec![Piece::Type(self.types.class(whole))]);
        while let Some(piece) = pieces.pop() {
            self.rounds += 1;
            let tables = || pieces.bytes() + 9 * self.numbers.capacity();
            self.budget.poll(self.rounds, || self.written + text.len() + tables())?;
            match piece {
                _ if text.len() >= most => return Ok(text + "…"),
                Piece::Text(own) => text += own,
                Piece::Type(class) => match self.types.parts(class) {
                    Some([domain, codomain]) => {
                        let is_nested = self.types.arrow(domain).is_some();
                        text.extend(is_nested.then_some('('));
                        let arrow = Piece::Text(if is_nested { ") -> " } else { " -> " });
                        pieces.extend([Piece::Type(codomain), arrow, Piece::Type(domain)]);
                    }
                    None => {
                        let next = self.numbers.len() as u32;
                        let number = *self.numbers.entry(class.0).or_insert(next);
                        text.push(char::from(b'a' + (number % 26) as u8));
                        text.extend((number >= 26).then(|| (number / 26).to_string()));
                    }
                },
            }
        }
        self.written += text.len();
        Ok(text)
    }
}
