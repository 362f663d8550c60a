//! Code that is damaged in each way that the verifier guards against.

use fanmatch_corpus::ProgramGenerator;
use fanmatch_syntax::{Budget, Term};

use super::*;
use crate::analyse::Sharing;
use crate::emit::compile;
use crate::machine::Machine;
use crate::reduce::Pause;

/// It has constants, thunks, recursion, an ignored parameter, long lists and a chain.
fn sample() -> Compiled {
    let many: String = (0..30).map(|number| format!("w{number} ")).collect();
    let source = format!(
        r"(\k. g k (k k) (k g g k)) (\a b. let r = \x unused. r a x in \{many}. b (\z. z {many} (r z)) (a b b b))"
    );
    compile(&[&source.parse().unwrap()], Sharing::Constants, &Budget::default()).unwrap()
}

#[track_caller]
fn check(flaw: Flaw, damage: impl FnOnce(&mut Compiled)) {
    let mut compiled = sample();
    assert_eq!(verify(&compiled), Ok(()));
    damage(&mut compiled);
    assert_eq!(verify(&compiled), Err(flaw));
    assert_eq!(Machine::new(compiled, Budget::default()).unwrap_err(), Exhausted::Internal);
}

fn find(code: &Code, is_wanted: impl Fn(&Entry) -> bool) -> usize {
    (BUILT_IN.len()..code.entries.len()).find(|&at| is_wanted(&code.entries[at])).unwrap()
}

/// Damages the first such entry, and the rest of its family alike.
#[track_caller]
fn check_block(flaw: Flaw, is_wanted: impl Fn(&Entry) -> bool, damage: impl Fn(&mut Entry)) {
    check(flaw, |Compiled { code, .. }| {
        let first = find(code, is_wanted);
        let family = code.entries[first].arity.max(1).into();
        code.entries[first..][..family].iter_mut().for_each(damage);
    });
}

#[track_caller]
fn check_instruction(
    flaw: Flaw,
    is_wanted: impl Fn(&Instruction, &Entry) -> bool,
    damage: impl Fn(&mut Instruction),
) {
    check(flaw, |Compiled { code: Code { instructions, entries, .. }, .. }| {
        let mut instructions = instructions.iter_mut();
        damage(instructions.find(|one| is_wanted(one, &entries[one.header.0 as usize])).unwrap());
    });
}

fn is_thunk(entry: &Entry) -> bool {
    entry.arity == 0
}

fn makes_thunk(instruction: &Instruction, entry: &Entry) -> bool {
    instruction.header >= Header::FIRST && is_thunk(entry) && entry.addresses == 2
}

fn is_fetch(instruction: &Instruction, _: &Entry) -> bool {
    instruction.header == Header::INDIRECTION
}

fn is_link(instruction: &Instruction, _: &Entry) -> bool {
    instruction.header == Header::LINK
}

const MISSING: Register = Register(100_000);
const STALE: Register = Register(COPIED_REGISTERS as u32 - 1);

#[test]
fn entries() {
    check(Flaw::Layout, |all| all.code.entries[Header::NEUTRAL.0 as usize].addresses = 1);
    check(Flaw::Layout, |all| all.code.entries.truncate(3));
    check(Flaw::Range, |all| all.code.notes.truncate(BUILT_IN.len()));
    check_block(Flaw::Layout, is_thunk, |entry| entry.words += 1);
    check_block(Flaw::Layout, is_thunk, |entry| (entry.words, entry.addresses) = (1, 0));
    check_block(Flaw::Width, is_thunk, |entry| (entry.words, entry.addresses) = (66, 65));
    check_block(Flaw::Width, is_thunk, |entry| entry.arity = 9);
    check(Flaw::Layout, |Compiled { code, .. }| {
        let constant = find(code, |entry| entry.addresses == 0);
        code.notes[constant].chain = Some(0);
    });
}

#[test]
fn partial_applications() {
    let damages: [fn(&mut Code, usize); 5] = [
        |code, next| code.entries[next].arity += 1,
        |code, next| code.entries[next].addresses += 1,
        |code, next| code.entries[next].head = MISSING,
        |code, next| code.notes[next].chain = Some(7),
        |code, next| {
            code.entries.truncate(next);
            code.notes.truncate(next);
        },
    ];
    for damage in damages {
        check(Flaw::Family, |all| {
            let next = find(&all.code, |entry| entry.arity > 1) + 1;
            damage(&mut all.code, next);
        });
    }
}

#[test]
fn blocks() {
    let is_long = |entry: &Entry| entry.arguments.length > INLINE as u32;
    check_block(Flaw::Range, is_thunk, |entry| entry.instructions.end = 100_000);
    check_block(Flaw::Range, is_thunk, |entry| entry.instructions.start = 100_000);
    check_block(Flaw::Range, is_long, |entry| entry.arguments.rest = u32::MAX);
    check_block(Flaw::Range, is_long, |entry| entry.arguments.length = 100_000);
    check_block(Flaw::Register, is_thunk, |entry| entry.head = MISSING);
    check_block(Flaw::Register, is_thunk, |entry| entry.arguments.first[2] = MISSING);
    check_block(Flaw::Kind, is_thunk, |entry| entry.head = STALE);
    check_block(Flaw::Kind, is_thunk, |entry| entry.head = Register::NULL);
    check_block(Flaw::Kind, is_long, |entry| entry.arguments.first[0] = STALE);
    check_block(Flaw::Kind, |entry| entry.ignored != 0, |entry| entry.ignored = u8::MAX);
    check(Flaw::Kind, |all| all.code.operands.fill(STALE));
    check(Flaw::Room, |all| all.code.most_words -= 1);
    check(Flaw::Room, |all| all.code.most_arguments -= 1);
    check(Flaw::Register, |all| all.registers.truncate(all.registers.len() - 1));
}

#[test]
fn objects() {
    check_instruction(Flaw::Register, makes_thunk, |make| make.target = Register::NULL);
    check_instruction(Flaw::Register, makes_thunk, |make| make.target.0 += 1);
    check_instruction(Flaw::Object, makes_thunk, |make| make.header = Header::NEUTRAL);
    check_instruction(Flaw::Object, makes_thunk, |make| make.header = Header(100_000));
    check_instruction(Flaw::Object, makes_thunk, |make| make.fields.length -= 1);
    check_instruction(Flaw::Object, makes_thunk, |make| make.fields.length += 1);
    check_instruction(Flaw::Kind, makes_thunk, |make| make.fields.first[0] = make.target);
    check_instruction(Flaw::Kind, makes_thunk, |make| make.fields.first[0].0 = make.target.0 + 1);
    check_instruction(Flaw::Kind, makes_thunk, |make| make.fields.first[1] = STALE);
    // A function that has no fields is made as if it were no constant, with a field or without.
    let bare = Header(find(&sample().code, |entry| entry.addresses == 0) as u32);
    for length in [0, 1] {
        check_instruction(Flaw::Object, makes_thunk, |make| {
            (make.header, make.fields.length) = (bare, length);
        });
    }
}

#[test]
fn calls() {
    let is_call = |instruction: &Instruction, _: &Entry| instruction.header == Header::CALL;
    check_instruction(Flaw::Object, is_call, |call| call.header = Header::CALL_OF_TWO);
    check_instruction(Flaw::Kind, is_call, |call| call.fields.first[1] = call.target);
    check_instruction(Flaw::Kind, is_call, |call| call.fields.first[0] = Register::NULL);
    check(Flaw::Layout, |all| all.code.entries[Header::CALL.0 as usize].arity = 1);
}

#[test]
fn chains() {
    check_instruction(Flaw::Key, is_fetch, |fetch| fetch.fields.rest = 0);
    check_instruction(Flaw::Key, is_fetch, |fetch| fetch.fields.rest = 1000);
    check_instruction(Flaw::Key, is_fetch, |fetch| fetch.fields.first[0] = Register::NULL);
    check_instruction(Flaw::Kind, is_fetch, |fetch| fetch.fields.first[0] = Register(0));
    check_instruction(Flaw::Register, is_fetch, |fetch| fetch.fields.first[2] = MISSING);
    check_instruction(Flaw::Object, is_fetch, |fetch| fetch.fields.length = 1);
    check_instruction(Flaw::Object, is_link, |link| link.fields.length = 2);
    check_instruction(Flaw::Kind, is_link, |link| link.fields.first[0] = link.fields.first[1]);
    check_instruction(Flaw::Kind, is_link, |link| link.fields.first[1] = Register::NULL);
    check(Flaw::Kind, |all| {
        let chains = all.code.notes.iter_mut().filter_map(|note| note.chain.as_mut());
        chains.filter(|length| **length > 0).for_each(|length| *length += 1);
    });
}

#[test]
fn constants_and_terms() {
    let header = |is_wanted: fn(&Entry) -> bool| find(&sample().code, is_wanted) as u32;
    let (thunk, holder) = (header(is_thunk), header(|entry| (entry.arity, entry.words) == (1, 2)));
    let strays: [&[u32]; 5] =
        [&[thunk, 0], &[holder, 1000], &[holder], &[Header::BUSY.0, 0], &[100_000]];
    for stray in strays {
        check(Flaw::Constant, |all| _ = all.heap.add_constant(stray));
    }
    check(Flaw::Constant, |all| all.heap.words[1] = 1);
    check(Flaw::Constant, |all| all.heap.nursery -= 1);
    check(Flaw::Constant, |all| all.registers[Register::NULL.0 as usize] = Address(1));
    check(Flaw::Register, |all| all.registers[Register::NULL.0 as usize + 1].0 += 1);
    check(Flaw::Start, |all| all.terms[0] = Ok(Address::NULL));
    check(Flaw::Start, |all| all.terms[0] = Err(Header(holder)));
    check(Flaw::Start, |all| all.terms[0] = Err(Header::BUSY));
}

/// Changes one number of the code by a little.
fn nudge(Compiled { code, registers, .. }: &mut Compiled, random: &mut fastrand::Rng) {
    let (by, place) = (random.i8(-2..=2), random.usize(..));
    let (entries, instructions) = (code.entries.len(), code.instructions.len());
    let (entry, make) =
        (&mut code.entries[place % entries], &mut code.instructions[place % instructions]);
    let small = [&mut entry.arity, &mut entry.words, &mut entry.addresses, &mut entry.ignored];
    if let Some(number) = small.into_iter().nth(random.usize(..16)) {
        return *number = number.wrapping_add_signed(by);
    }
    let mut numbers = vec![&mut entry.head.0, &mut make.header.0, &mut make.target.0];
    numbers.extend([&mut entry.instructions.start, &mut entry.instructions.end]);
    for Operands { length, first, rest } in [&mut entry.arguments, &mut make.fields] {
        numbers.extend(first.iter_mut().map(|register| &mut register.0).chain([length, rest]));
    }
    numbers.extend(random.choice(&mut code.operands).map(|register| &mut register.0));
    numbers.extend(random.choice(registers).map(|address| &mut address.0));
    numbers.extend(&mut code.notes[place % entries].chain);
    let number = random.choice(numbers).unwrap();
    *number = number.wrapping_add_signed(by.into());
}

/// The inner loop checks its bounds under debug assertions, so this finds what the verifier misses.
#[test]
fn damaged_code_that_is_let_through_runs_safely() {
    let (random, budget) = (&mut fastrand::Rng::with_seed(0), Budget::default());
    let (mut refused, mut run) = (0, 0);
    for seed in 0..60 {
        let term: Term = ProgramGenerator::new(seed).program().parse().unwrap();
        for _ in 0..50 {
            let mut compiled = compile(&[&term], Sharing::Constants, &budget).unwrap();
            nudge(&mut compiled, random);
            let Ok(mut machine) = Machine::new(compiled, budget.clone()) else {
                refused += 1;
                continue;
            };
            machine.stress();
            while machine.reduce(300, None) == Ok(Pause::Variable) {
                let Some(argument) = machine.core.stack.pop_kept() else { break };
                machine.core.focus = argument;
            }
            run += 1;
        }
    }
    assert!(refused > 1000 && run > 500, "{refused} were refused, and {run} were run");
}
