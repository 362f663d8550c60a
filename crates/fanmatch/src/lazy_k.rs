//! Lazy K's conventions for input and output, in terms of John Tromp's.

use crate::{Format, Node, Program, Reader, Term, TermBuilder};

/// Lazy K's lists have no end. Their items are numerals, and from 256 on those mean that the text is over.
const ADAPTER: &str = r"
pair = \head tail pick. pick head tail
yes = \a b. a
no = \a b. b
number = \bits n. bits (\bit rest _. number rest (\f x. n (\y. f (f y)) (bit x (f x)))) n
ends = pair 256 ends
numbers = \bytes. bytes (\byte rest _. pair (number byte 0) (numbers rest)) ends

-- Item n of the table puts the byte n before a list, or else drops the list.
stops = pair (\rest. no) stops
both = \longer start rest. longer (\bits. start (pair yes bits)) (longer (\bits. start (pair no bits)) rest)
table = 8 both (\start. pair (pair (start no))) (\bits. bits) stops
bytes = \list. list yes (\items. items no) table yes (bytes (list no))

\program input. bytes (program (numbers input))
";

/// A Lazy K program as one that [`execute`](crate::execute) runs on [bytes](crate::Unit::Bytes).
///
/// ```
/// use fanmatch::{Budget, Format, Reader, Unit};
///
/// let tail = fanmatch::from_lazy_k(Reader::new().parse("``si`k`ki", Format::Ski)?.term());
/// let mut output = Vec::new();
/// fanmatch::execute(&tail, Unit::Bytes, &b"cat"[..], &mut output, &Budget::default()).result?;
/// assert_eq!(output, b"at");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn from_lazy_k(program: &Term) -> Program {
    let adapter =
        Reader::numerals_only().parse(ADAPTER, Format::Lam).expect("it is tested to parse");
    let nodes = [&[Node::Apply], adapter.term().nodes(), program.nodes()].into_iter().flatten();
    let whole = nodes.copied().collect::<TermBuilder>().finish(program.names().clone());
    whole.expect("a closed term is applied to a term").into()
}
