//! Which options go together.

use clap::Command;

/// Options that are refused wherever they would have no effect, in sets, by their fields' names.
type Set = &'static [&'static str];
const NET: Set = &["stats", "inet", "debug", "dot", "svg", "html"];
const ENGINE: Set = &["algo", "check"];
const LOOPS: Set = &["find_loops"];
const ETA: Set = &["eta"];
const JSON: Set = &["json"];
const DIAGRAM: Set = &["diagram"];
const NOTATION: Set = &["to"];
const DATA: Set = &["decode"];
const NAMES: Set = &["names"];
const SIZE: Set = &["size"];
const LINES: Set = &["lines"];
const SCRIPT: Set = &["script"];

/// The normal form, which is what is asked unless a flag says otherwise, takes them all.
const ALL: &[Set] =
    &[NET, ENGINE, LOOPS, ETA, JSON, DIAGRAM, NOTATION, DATA, NAMES, SIZE, LINES, SCRIPT];

/// Each other question's flag, and what it takes.
const QUESTIONS: &[(&str, &[Set])] = &[
    ("steps", &[ETA, JSON, NOTATION, DATA, NAMES, SCRIPT]),
    ("equal", &[LOOPS, ETA, JSON, NOTATION]),
    ("no_reduce", &[ENGINE, ETA, JSON, DIAGRAM, NOTATION, DATA, SIZE, LINES, SCRIPT]),
    ("type", &[JSON, LINES, SCRIPT]),
    ("free", &[JSON, LINES, SCRIPT]),
    ("compare", &[ENGINE, ETA, JSON, NOTATION, DATA, NAMES]),
    ("stream", &[ENGINE, NOTATION]),
    ("run", &[ENGINE]),
];

/// Questions that go together, for the second reduces nothing anyway.
const AGREEING: &[[&str; 2]] = &[["no_reduce", "type"], ["no_reduce", "free"]];

/// No two of these sets go together: an answer has one form, and a net is of one term.
const EXCLUSIVE: &[&[Set]] = &[&[DATA, NAMES, SIZE], &[LINES, SCRIPT, NET]];

pub(super) fn declare(mut command: Command) -> Command {
    for &(flag, taken) in QUESTIONS {
        let questions = QUESTIONS.iter().map(|&(other, _)| other).filter(|&other| {
            other != flag
                && !AGREEING.contains(&[flag, other])
                && !AGREEING.contains(&[other, flag])
        });
        command = command.mut_arg(flag, |flag| {
            flag.conflicts_with_all(questions).conflicts_with_all(others(ALL, taken))
        });
    }
    for &sets in EXCLUSIVE {
        for &set in sets {
            for flag in set {
                command =
                    command.mut_arg(flag, |flag| flag.conflicts_with_all(others(sets, &[set])));
            }
        }
    }
    command
}

fn others(sets: &[Set], except: &[Set]) -> Vec<&'static str> {
    sets.iter().filter(|set| !except.contains(set)).flat_map(|set| set.iter().copied()).collect()
}
