//! One term's result, and the forms in which it is reported.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use fanmatch::{
    Algorithm, Budget, Check, Counts, Exhausted, Fault, Notation, Options, Outcome, Planning,
    Printer, Program, Stop, Term, Verdict,
};
use fanmatch_view::Ending;
use serde_json::{Map, Value, json};

use crate::arguments::Arguments;
use crate::console;
use crate::problem::{self, Problem};
use crate::remark::Remark;
use crate::session::{Input, Session, has_names};
use crate::status::Status;

pub(crate) struct Answer {
    /// The normal form, written out in full before any of it is printed.
    printed: Result<Vec<u8>, Problem>,
    is_packed: bool,
    counts: Counts,
    verdict: Verdict,
    time: Duration,
    notes: Vec<Remark>,
    /// `--size`: the nodes, and the bits.
    size: Option<(usize, Option<u64>)>,
    /// The normal form, if it is small enough to keep.
    pub(crate) small: Option<Term>,
}

const SMALL: usize = 100_000;

/// What is printed for one term.
#[derive(Default)]
pub(crate) struct Reply {
    /// For standard error.
    pub(crate) remarks: String,
    pub(crate) output: Vec<u8>,
    pub(crate) status: Option<Status>,
}

impl Reply {
    pub(crate) fn print(self) -> Status {
        crate::progress::clear_line();
        console::output(&self.output);
        console::remark(&self.remarks);
        self.status.unwrap_or(Status::Answered)
    }
}

/// Reports a problem that came before any reduction.
pub(crate) fn refuse(arguments: &Arguments, problem: &Problem) -> Status {
    Answer::refusal(arguments, problem.clone()).into_reply(arguments, "").print()
}

pub(crate) fn write(
    term: &Term,
    arguments: &Arguments,
    notation: Notation,
    budget: &Budget,
) -> Result<Vec<u8>, Problem> {
    let budget = budget.less(term.bytes());
    // JSON needs an escaped copy of the text beside it, which can be twice as long.
    let budget = if arguments.json { budget.less(budget.memory / 3 * 2) } else { budget };
    Ok(if arguments.decode {
        term.to_data(notation, &budget)?.into_bytes()
    } else {
        term.print(notation, &budget)?
    })
}

/// The names of definitions are written as they are, for the reader that knows them.
fn named(program: &Program, notation: Notation, budget: &Budget) -> Result<Vec<u8>, Problem> {
    let (term, mut text) = (program.term(), Vec::new());
    let printer = Printer::with_binders(term, program.binder_names(), notation);
    let mut printer = if has_names(notation) { printer.lenient() } else { printer };
    for (round, &node) in term.nodes().iter().enumerate() {
        budget.poll(round, || term.bytes() + text.len())?;
        printer.push(node, &mut text)?;
    }
    Ok(text)
}

fn size_text((nodes, bits): (usize, Option<u64>)) -> String {
    let bits = bits
        .map_or("and no bits, for BLC cannot write a free variable".to_owned(), |bits| {
            format!("{bits} bits")
        });
    format!("{nodes} node{}, {bits}", if nodes == 1 { "" } else { "s" })
}

/// The line of `-p`.
pub(crate) fn performance(counts: &Counts, time: Duration) -> String {
    format!("{}({}), {} ms\n", counts.interactions, counts.beta, time.as_millis())
}

pub(crate) fn error_json(problem: Option<&Problem>) -> Value {
    problem.map_or(Value::Null, |problem| json!({"kind": problem.kind, "message": problem.message}))
}

pub(crate) fn rules(counts: &Counts) -> Map<String, Value> {
    counts.rules().into_iter().map(|(key, count)| (key, count.into())).collect()
}

impl Answer {
    pub(crate) fn compute(session: &Session, input: &Input, options: &Options) -> Self {
        let (arguments, program, notation) =
            (&session.arguments, &input.program, session.notation(input.notation));
        let (start, budget) = (Instant::now(), options.budget.less(program.term().bytes()));
        let (term, counts, verdict) = match arguments.no_reduce {
            true if options.eta => (
                program.term().eta_reduced(&budget).map(Cow::Owned).map_err(Problem::from),
                Counts::default(),
                Verdict::Off,
            ),
            true => (Ok(Cow::Borrowed(program.term())), Counts::default(), Verdict::Off),
            false => {
                let Outcome { normal_form, counts, verdict, .. } = fanmatch::run(program, options);
                (
                    normal_form
                        .map(Cow::Owned)
                        .map_err(|failure| session.problem(failure, input.notation)),
                    counts,
                    verdict,
                )
            }
        };
        let time = start.elapsed();
        let size = term
            .as_ref()
            .ok()
            .filter(|_| arguments.size)
            .map(|term| (term.nodes().len(), term.blc_bits()));
        let printed = term.as_ref().map_err(Problem::clone).and_then(|term| {
            match (term, &input.glossary, size) {
                (.., Some(size)) if !arguments.json => Ok(size_text(size).into_bytes()),
                (_, Some(glossary), _) => {
                    named(&glossary.name(program, term, &budget)?, notation, &budget)
                }
                (Cow::Borrowed(_), ..) if !arguments.decode => {
                    Ok(program.print(notation, &budget)?)
                }
                _ => write(term, arguments, notation, &budget),
            }
        });
        let small = term.ok().filter(|term| term.nodes().len() <= SMALL).map(Cow::into_owned);
        let is_packed = notation == Notation::Blc8 && size.is_none();
        Self {
            printed,
            is_packed,
            counts,
            verdict,
            time,
            notes: input.remarks.clone(),
            size,
            small,
        }
    }

    /// Whether more memory might have made a difference.
    pub(crate) fn lacked_memory(&self) -> bool {
        match (&self.printed, &self.verdict) {
            (Err(problem), _) => matches!(problem.kind, "memory" | "unconfirmed"),
            (
                Ok(_),
                Verdict::Corrected(Fault::Stopped(Stop::Exhausted(Exhausted::Memory)))
                | Verdict::Unconfirmed,
            ) => true,
            (Ok(_), _) => false,
        }
    }

    pub(crate) fn refusal(arguments: &Arguments, problem: Problem) -> Self {
        let verdict = match arguments.check() {
            _ if arguments.algorithm().is_sound() => Verdict::Sound,
            Check::Off => Verdict::Off,
            _ => Verdict::Unconfirmed,
        };
        Self {
            printed: Err(problem),
            is_packed: false,
            counts: Counts::default(),
            verdict,
            time: Duration::ZERO,
            notes: Vec::new(),
            size: None,
            small: None,
        }
    }

    /// The counts in full, for `:stats`.
    pub(crate) fn summary(&self) -> String {
        let Counts { interactions, beta, .. } = self.counts;
        let rules =
            self.counts.rules().into_iter().map(|(key, count)| format!("{count:>12}  {key}\n"));
        format!(
            "{interactions} interactions, {beta} beta, {} ms, {}\n{}",
            self.time.as_millis(),
            self.verdict.name(),
            rules.collect::<String>()
        )
    }

    /// The contents of the `-s` file.
    pub(crate) fn rules_json(&self) -> String {
        format!("{:#}\n", Value::Object(rules(&self.counts)))
    }

    pub(crate) fn ending(&self) -> Ending {
        let mut ending = Ending::default();
        let text = self.printed.as_ref().ok().filter(|_| !self.is_packed);
        ending.normal_form = text.map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        if let Verdict::Corrected(fault @ Fault::WrongAnswer(_)) = &self.verdict {
            ending.fault = Some(format!("the machine finished, but {fault}"));
        }
        ending
    }

    /// `place` begins each message, to say which term it is about.
    pub(crate) fn into_reply(mut self, arguments: &Arguments, place: &str) -> Reply {
        let (interactions, beta) = (self.counts.interactions, self.counts.beta);
        let engine = match arguments.algorithm() {
            Algorithm::Abstract => "the paper's machine".to_owned(),
            other => format!("the {other} engine"),
        };
        let ran = interactions > 0 || self.counts.net.is_some();
        let mut remarks = match (&mut self.printed, &self.verdict) {
            (Err(problem), _) => {
                if ran && problem.status == Status::NoAnswer {
                    problem.message = format!(
                        "no answer after {interactions} interactions ({beta} beta): {}",
                        problem.message
                    );
                }
                problem.message.insert_str(0, place);
                problem.render()
            }
            (Ok(_), Verdict::Corrected(fault)) => problem::warning(&format!(
                "{place}corrected: the answer is the checker's, for {engine} failed after {interactions} interactions: {fault}"
            )),
            (Ok(_), Verdict::Unconfirmed) => problem::warning(&format!(
                "{place}unconfirmed: the checker used up its budget, and {engine} can be wrong"
            )),
            (Ok(_), _) => String::new(),
        };
        if arguments.perf && ran {
            remarks += &performance(&self.counts, self.time);
        }
        let status = self.printed.as_ref().err().map(|problem| problem.status);
        let ends_line = arguments.json || arguments.lines || status.is_none() && !self.is_packed;
        let mut output = if arguments.json {
            self.into_json(arguments)
        } else {
            self.printed.unwrap_or_default()
        };
        output.extend(ends_line.then_some(b'\n'));
        Reply { remarks, output, status }
    }

    fn into_json(self, arguments: &Arguments) -> Vec<u8> {
        let error = error_json(self.printed.as_ref().err());
        let mut object = json!({
            "normal_form": null,
            "algo": arguments.algorithm().name(),
            "interactions": self.counts.interactions,
            "beta": self.counts.beta,
            "rules": rules(&self.counts),
            "check": self.verdict.name(),
            "error": error,
            "notes": self.notes.iter().map(Remark::json).collect::<Vec<_>>(),
        });
        if let Some((nodes, bits)) = self.size {
            object["size"] = json!({"nodes": nodes, "bits": bits});
        }
        if let Some(net) =
            self.counts.net.as_ref().filter(|_| arguments.algorithm() == Algorithm::Repaired)
        {
            let Planning { exact_passes, steps, .. } = net.planning;
            object["planning"] = json!({"exact_passes": exact_passes, "steps": steps});
        }
        // Moved in, for the macro would copy it.
        object["normal_form"] =
            self.printed.ok().and_then(|bytes| String::from_utf8(bytes).ok()).into();
        object.to_string().into_bytes()
    }
}
