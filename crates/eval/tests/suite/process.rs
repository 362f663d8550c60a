//! Programs that are applied to their input.

use fanmatch_eval::{Process, ProcessError, State, Unit};
use fanmatch_syntax::{Budget, Exhausted};

const LISTS: &str = r"
    pair = \h t z. z h t;
    map = \f list. list (\h t end. pair (f h) (map f t)) F;
    onto = \list done. list (\h t end. onto t (pair h done)) done;";

fn start(program: &str, unit: Unit, budget: Budget) -> Process {
    Process::new(&format!("{LISTS} {program}").parse().unwrap(), unit, budget).unwrap()
}

#[track_caller]
fn check(program: &str, unit: Unit, input: &[u8], output: &[u8], end: Result<State, ProcessError>) {
    for is_stressed in [false, true] {
        let (mut process, mut found) = (start(program, unit, Budget::default()), Vec::new());
        if is_stressed {
            process.collect_at_every_chance();
        }
        process.feed(input);
        process.end_input();
        assert_eq!((process.run_for(u64::MAX, &mut found), &found[..]), (end, output));
    }
}

#[test]
fn bits_and_bytes_follow_tromps_conventions() {
    let all: Vec<u8> = (0..=255).collect();
    let ended = Ok(State::Ended);
    check("I", Unit::Bytes, &all, &all, ended);
    check(
        "map (map Not)",
        Unit::Bytes,
        &all,
        &all.iter().map(|byte| !byte).collect::<Vec<_>>(),
        ended,
    );
    check(r"\input. onto input F", Unit::Bytes, b"stressed", b"desserts", ended);
    check("I", Unit::Bits, b"01ab\n", b"01100", ended);
    check(r"\input. pair T (pair F F)", Unit::Bits, b"", b"01", ended);
    check("map (\\byte. pair T (Tail byte))", Unit::Bytes, b"\xc1", b"A", ended);
}

#[test]
fn what_is_no_list_is_an_error_after_what_was_good() {
    use ProcessError::{NotABit, NotAByte, NotAList};
    check(r"\input. pair T (pair F 2)", Unit::Bits, b"", b"01", Err(NotAList(2)));
    check(r"\input. pair T free", Unit::Bits, b"", b"0", Err(NotAList(1)));
    check(r"\input. pair F (pair I F)", Unit::Bits, b"", b"1", Err(NotABit(2)));
    check(r"\input z. z (\a b. z) F", Unit::Bits, b"", b"", Err(NotABit(1)));
    check(r"\input z end. z T F T", Unit::Bits, b"", b"", Err(NotAList(0)));
    check(r"\i. pair (Head i) (map Tail i)", Unit::Bytes, b"a", b"a", Err(NotAByte(2)));
    check("map (pair T)", Unit::Bytes, b"a", b"", Err(NotAByte(1)));
}

#[test]
fn input_is_asked_for_only_when_it_is_needed() {
    let mut process = start(r"\input. pair F (pair (Head input) F)", Unit::Bits, Budget::default());
    let mut output = Vec::new();
    assert_eq!((process.run_for(1000, &mut output), &output[..]), (Ok(State::Waiting), &b"1"[..]));
    process.feed(b"0");
    assert_eq!((process.run_for(1000, &mut output), &output[..]), (Ok(State::Ended), &b"10"[..]));
}

#[test]
#[ignore = "long"]
fn a_filter_runs_in_constant_memory_and_a_hoarder_does_not() {
    let run = |program: &str| {
        let mut process = start(program, Unit::Bytes, Budget::default().with_memory(1 << 20));
        let mut output = Vec::new();
        for _ in 0..300 {
            process.feed(&[b'x'; 1000]);
            process.run_for(u64::MAX, &mut output)?;
        }
        Ok(output.len())
    };
    assert_eq!([run("I"), run("map (map I)")], [Ok(300_000); 2]);
    assert_eq!(run(r"\input. onto input F"), Err(ProcessError::Exhausted(Exhausted::Memory)));
}
