//! The questions that have one answer.

use fanmatch::ask::{Answer, Form, Input, Query, Question, has_names};
use fanmatch::{Datum, Notation, Options};
use serde_json::{Value, json};

use crate::problem::Problem;
use crate::read;
use crate::request::Job;

impl Job<'_> {
    /// The notation of messages and pictures, which must be able to show a λ.
    pub(crate) fn quoting(&self, own: Notation) -> Notation {
        self.query.with_question(Question::Steps(self.strategy)).notation(own)
    }

    /// The normal form, or with `reduce: false` the term itself.
    pub(crate) fn answer_or_input(&self) -> Query {
        let is_reduced = self.settings.reduce != Some(false);
        self.query.with_question(if is_reduced { Question::NormalForm } else { Question::Itself })
    }

    /// The query that a term is read for, if it is to be [`described`].
    pub(crate) fn reading(&self) -> Query {
        self.query.with_form(if self.settings.names { Form::Names } else { Form::Term })
    }

    /// The answer, unless nothing was found. Any doubt about it is sent as a note.
    pub(crate) fn accept<'input>(
        &mut self,
        input: &Input,
        answer: Answer<'input>,
    ) -> Result<Answer<'input>, Problem> {
        let notation = self.quoting(input.quoted_in);
        if let Some(failure) = answer.failure() {
            return Err(Problem::of(failure.clone(), notation));
        }
        Problem::of_verdict(&answer.verdict, notation)
            .into_iter()
            .for_each(|doubt| self.note(doubt));
        Ok(answer)
    }
}

fn written(answer: &Answer<'_>, form: Form, notation: Notation) -> Result<String, Problem> {
    let bytes = answer.text_as(form).map_err(|error| Problem::of(error, notation))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub(crate) fn text(job: &mut Job<'_>, question: Question, form: Form) -> Result<Value, Problem> {
    let query = job.query.with_question(question).with_form(form);
    let (input, options) = read::subject(job, &query)?;
    let answer = job.accept(&input, query.answer(&input, &options))?;
    Ok(written(&answer, form, job.quoting(input.quoted_in))?.into())
}

/// The data in prefix order, so that neither side recurses on the depth of lists.
pub(crate) fn decode(job: &mut Job<'_>) -> Result<Value, Problem> {
    let query = job.query.with_form(Form::Data);
    let (input, options) = read::subject(job, &query)?;
    let notation = query.notation(input.notation);
    let answer = job.accept(&input, query.answer(&input, &options))?.into_abridged();
    let answer = answer.ok().flatten().expect("an accepted normal form is kept");
    let encode = |datum: Datum| {
        Ok(match datum {
            Datum::True => json!(true),
            Datum::Number(number) => json!({"number": number.to_string()}),
            Datum::List(length) => json!({"list": length}),
            Datum::Term(term) => {
                let text = term
                    .print(notation, &options.budget)
                    .map_err(|error| Problem::of(error, notation))?;
                json!({"term": String::from_utf8_lossy(&text)})
            }
            _ => json!({"number": "0"}),
        })
    };
    answer.data(&options.budget.less(answer.bytes()))?.into_iter().map(encode).collect()
}

pub(crate) fn typing(job: &mut Job<'_>) -> Result<Value, Problem> {
    let (mut input, options) = read::subject(job, &job.query.clone())?;
    input.quoted_in = job.quoting(input.quoted_in);
    let typing = input.typing(&options.budget).map_err(|why| Problem::of(why, input.quoted_in))?;
    Ok(typing.to_string().into())
}

pub(crate) fn free_variables(job: &mut Job<'_>) -> Result<Value, Problem> {
    Ok(read::subject(job, &job.query.clone())?.0.program.term().free_names().into())
}

fn size_of(answer: &Answer<'_>) -> Value {
    let digits = |size: fanmatch::ask::Size| json!({"nodes": size.nodes.to_string(), "bits": size.bits.map(|bits| bits.to_string())});
    answer.size().map(digits).into()
}

pub(crate) fn size(job: &mut Job<'_>) -> Result<Value, Problem> {
    let query = job.answer_or_input().with_form(Form::Size);
    let (input, options) = read::subject(job, &query)?;
    Ok(size_of(&job.accept(&input, query.answer_only(&input, &options))?))
}

pub(crate) fn normalise(job: &mut Job<'_>) -> Result<Value, Problem> {
    let (input, options) = read::subject(job, &job.reading())?;
    let (answer, doubt) = described(job, &input, &options)?;
    doubt.into_iter().for_each(|doubt| job.note(doubt));
    Ok(answer)
}

/// The answer in each of its forms, and any doubt about it.
pub(crate) fn described(
    job: &Job<'_>,
    input: &Input,
    options: &Options,
) -> Result<(Value, Option<Problem>), Problem> {
    // Either form counts numerals that cannot be written out, but data is never η-reduced.
    let query = job.query.with_form(if options.eta { Form::Size } else { Form::Data });
    let (mut answer, notation) = (query.answer(input, options), job.quoting(input.quoted_in));
    if let Some(failure) = answer.failure() {
        return Err(Problem::of(failure.clone(), notation));
    }
    let most = job.settings.max_nodes.unwrap_or(usize::MAX);
    let is_wanted = answer.size().is_some_and(|size| size.nodes <= most.into());
    if is_wanted {
        answer.write_out(options.budget.memory / 8);
    }
    let is_written = is_wanted && answer.term().is_some();
    let form =
        |form: Form, is_there: bool| is_there.then(|| written(&answer, form, notation)).transpose();
    let is_named = job.settings.names && has_names(query.notation(input.notation));
    let with_names = form(Form::Names, is_written && is_named)?;
    let term = match form(Form::Term, is_written) {
        Err(problem) if problem.kind == "format" && with_names.is_some() => None,
        term => term?,
    };
    let described = json!({
        "term": term,
        "withNames": with_names,
        "data": form(Form::Data, answer.is_data())?,
        "nodes": size_of(&answer)["nodes"],
        "check": answer.verdict.name(),
        "interactions": answer.counts.interactions,
        "beta": answer.counts.beta,
    });
    Ok((described, Problem::of_verdict(&answer.verdict, notation)))
}

pub(crate) fn equal(job: &mut Job<'_>) -> Result<Value, Problem> {
    let (options, query, texts) = (job.start(), job.query, [&job.request.text, &job.request.other]);
    let reader = job.scope.reader().clone().with_budget(options.budget.clone());
    let guesses = reader.settle(texts.map(|text| (text.as_str(), job.guess)));
    let [left, right] =
        [0, 1].map(|side| read::term(job, texts[side], guesses[side], &query, &options.budget));
    let (left, right) = (left?, right?);
    let verdict = fanmatch::equal([&left.program, &right.program], &options);
    Ok(verdict.map_err(|failure| Problem::of(failure, job.quoting(left.quoted_in)))?.into())
}
