//! The questions that people ask of a term, answered as the command and the playground answer them.
//!
//! A [`Scope`] reads an [`Input`], and a [`Query`] says what is asked of it. A [`Script`] gives many
//! of them, and checks too. Nothing here opens a file.
//!
//! ```
//! use fanmatch::ask::{Form, Query, Scope};
//! use fanmatch::{Guess, Options};
//!
//! let (query, options) = (Query::default().with_form(Form::Data), Options::default());
//! let entered = Scope::default().enter("Fact 4", Guess::Unknown, &query, &options.budget, |_| true)?;
//! let input = entered.input.expect("there is a term");
//! assert_eq!(query.answer(&input, &options).text()?, b"24");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod claim;
mod query;
mod scope;
mod script;
mod steps;
mod tally;
mod trial;

pub use answer::{Answer, NoAnswer, Size};
pub use claim::{Claim, Judgement};
pub use query::{Form, Query, Question, has_names};
pub use scope::{Entered, Input, Scope};
pub use script::{Document, File, Item, Read, Script, Task};
pub use steps::{Step, StepKind, Steps};
pub use tally::Tally;
pub use trial::Trial;
