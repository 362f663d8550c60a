//! The chain that holds variables for closures that would otherwise be too large.
//!
//! Keys increase along it. Each link also has one of Myers's skew-binary jumps, so any key is found
//! in logarithmic time.

use crate::code::Header;
use crate::heap::Address;

const VALUE: usize = 1;
const PARENT: usize = 2;
const JUMP: usize = 3;
const KEY: usize = 4;
const LENGTH: usize = 5;

/// The words of a link that adds `value` to `chain`. The empty chain is [`Address::NULL`], whose
/// words are all zero.
pub(crate) fn link(words: &[u32], chain: Address, key: u32, value: Address) -> [u32; 6] {
    let field = |link: u32, field: usize| words[link as usize + field];
    let (once, length) = (field(chain.0, JUMP), field(chain.0, LENGTH));
    let twice = field(once, JUMP);
    let is_even = length - field(once, LENGTH) == field(once, LENGTH) - field(twice, LENGTH);
    [Header::LINK.0, value.0, chain.0, if is_even { twice } else { chain.0 }, key, length + 1]
}

pub(crate) fn fetch(words: &[u32], Address(mut link): Address, key: u32) -> Address {
    let field = |link: u32, field: usize| words[link as usize + field];
    while field(link, KEY) > key {
        let jump = field(link, JUMP);
        link = if field(jump, KEY) >= key { jump } else { field(link, PARENT) };
    }
    debug_assert_eq!(field(link, KEY), key);
    Address(field(link, VALUE))
}
