//! Colon definitions, the control structures that the others are built from, and locals.

use super::common::*;
use crate::lang::forth::catch;
use crate::lang::forth::compiler::{LocalKind, Mark, Try};
use crate::lang::forth::dictionary::WordId;
use crate::lang::forth::numbers::{self, Number};
use crate::vm::compile::native::Native;

const COMPILE: Native = native!(|vm, token: i64| {
    let word = forth(vm).dictionary.of_token(token)?;
    compiler::compile_word(vm, word)?;
});

const COMPILE_LITERAL: Native = native!(|vm, cell: i64| compiler::add(vm, &[Op::Literal(cell)])?);

/// Words such as `s"` and `to` look at `state`, but once postponed they must compile whatever it is.
const EXECUTE_AS_IF_COMPILING: Native = native!(|vm, token: i64| -> Flow {
    let word = forth(vm).dictionary.of_token(token)?;
    let was_compiling = interpreter::is_compiling(vm)?;
    memory::store(vm, memory::STATE, -1)?;
    let executed = interpreter::execute(vm, word);
    vm.finally(executed, move |vm, outcome| {
        if !was_compiling {
            memory::store(vm, memory::STATE, 0)?;
        }
        done(outcome)
    })?
})
.open();

const ENTER_LOOP: [Op; 3] = [SWAP, Op::ToReturns, Op::ToReturns];

pub const WORDS: &[Builtin] = &[
    word(":", native!(|vm| _ = input::new_name(vm).and_then(|name| compiler::begin(vm, &name))?)),
    word(":noname", native!(|vm| -> i64 { compiler::begin(vm, b"")?.token() })),
    compiling(";", native!(|vm| compiler::end(vm)?).open()),
    immediate("does>", native!(|vm| compiler::does(vm)?).open()),
    compiling("recurse", native!(|vm| compiler::recurse(vm)?)),
    compiling("recursive", native!(|vm| compiler::reveal(vm)?)),
    inline("exit", &[Op::Exit]).compile_only(),
    inline("execute", &interpreter::EXECUTE),
    word("compile,", COMPILE),
    compiling("literal", COMPILE_LITERAL),
    compiling(
        "sliteral",
        native!(|vm, address: i64, length: i64| {
            let text = memory::bytes(vm, address, length)?.to_vec();
            compile_string(vm, &text)?;
        }),
    ),
    compiling(
        "postpone",
        native!(|vm| {
            let word = interpreter::parse_word(vm)?;
            postpone(vm, word)?;
        })
        .open(),
    ),
    compiling("]]", native!(|vm| postpone_all(vm)?).open()),
    compiling("if", native!(|vm| -> i64 { compiler::mark(vm, Mark::Origin, |to| Op::JumpIf(false, to))? })),
    compiling("ahead", native!(|vm| -> i64 { compiler::mark(vm, Mark::Origin, Op::Jump)? })),
    compiling("then", native!(|vm, origin: i64| compiler::resolve(vm, origin, Mark::Origin, Op::Label)?)),
    compiling("begin", native!(|vm| -> i64 { compiler::mark(vm, Mark::Destination, Op::Label)? })),
    compiling("again", native!(|vm, start: i64| compiler::resolve(vm, start, Mark::Destination, Op::Jump)?)),
    compiling(
        "until",
        native!(|vm, start: i64| compiler::resolve(vm, start, Mark::Destination, |to| Op::JumpIf(
            false, to
        ))?),
    ),
    compiling("do", native!(|vm| -> i64 { start_loop(vm, None)? })),
    compiling("?do", native!(|vm| -> i64 { start_loop(vm, Some(&cells::EQUAL))? })),
    compiling("+do", native!(|vm| -> i64 { start_loop(vm, Some(&cells::GREATER_OR_EQUAL))? })),
    compiling("u+do", native!(|vm| -> i64 { start_loop(vm, Some(&cells::ABOVE_OR_EQUAL))? })),
    compiling("-do", native!(|vm| -> i64 { start_loop(vm, Some(&cells::LESS_OR_EQUAL))? })),
    compiling("leave", native!(|vm| compiler::use_loop_exit(vm, Op::Jump)?)),
    compiling(
        "+loop",
        native!(|vm, start: i64| {
            compiler::add(vm, &[Op::StepLoop])?;
            compiler::resolve(vm, start, Mark::Loop, |to| Op::JumpIf(true, to))?;
            compiler::use_loop_exit(vm, Op::Label)?;
            compiler::add(vm, &[Op::FromReturns, DROP, Op::FromReturns, DROP])?;
        }),
    ),
    word(
        "(local)",
        native!(|vm, address: i64, length: i64| if length != 0 {
            let name = memory::bytes(vm, address, length)?.to_vec();
            compiler::declare_local(vm, &name, LocalKind::Cell)?;
        }),
    ),
    compiling("{:", native!(|vm| declare_locals(vm, ":}")?).open()),
    compiling("{", native!(|vm| declare_locals(vm, "}")?).open()),
    compiling("u-do", native!(|vm| -> i64 { start_loop(vm, Some(&cells::BELOW_OR_EQUAL))? })).later(),
    compiling("try", native!(|vm| start_try(vm)?)).later(),
    compiling("iferror", native!(|vm| -> i64 { start_recovery(vm)? })).later(),
    compiling("endtry", native!(|vm| end_try(vm)?)).later(),
    compiling("endtry-iferror", native!(|vm| -> i64 { end_try_and_recover(vm)? })).later(),
];

fn postpone(vm: &mut Vm, id: WordId) -> Outcome {
    let words = &forth(vm).dictionary;
    let later = match &words[id] {
        word if !word.is_immediate => &COMPILE,
        word if words.is_built_in(id) && !word.is_compile_only => &EXECUTE_AS_IF_COMPILING,
        _ => return compiler::compile_word(vm, id),
    };
    compiler::add(vm, &[Op::Literal(id.token()), Op::Apply(later)])
}

/// Postpones each word and single-cell number up to `[[`.
fn postpone_all(vm: &mut Vm) -> Outcome {
    loop {
        let unclosed = || throw(exception::END_OF_FILE).hint("`]]` needs its `[[`");
        let name = input::next_name(vm)?.ok_or_else(unclosed)?;
        if name == b"[[" {
            return Ok(());
        }
        match (forth(vm).dictionary.find(&name), numbers::parse(&name, memory::fetch(vm, memory::BASE)?)) {
            (None, Some(Number::Single(cell))) => {
                compiler::add(vm, &[Op::Literal(cell), Op::Apply(&COMPILE_LITERAL)])?;
            }
            _ => interpreter::find(vm, &name).and_then(|word| postpone(vm, word))?,
        }
    }
}

pub fn compile_string(vm: &mut Vm, text: &[u8]) -> Outcome {
    let address = if forth(vm).dictionary.is_in_prelude {
        memory::lasting_string(vm, text)?.0
    } else {
        let address = memory::append(vm, text)?;
        memory::align(vm).map(|_| address)?
    };
    compiler::add(vm, &[Op::Literal(address), Op::Literal(text.len() as i64)])
}

/// The loop is skipped if the test holds for its index and its limit.
fn start_loop(vm: &mut Vm, skip: Option<&'static Native>) -> Outcome<i64> {
    compiler::open_loop(vm)?;
    compiler::add(vm, &ENTER_LOOP)?;
    if let Some(test) = skip {
        compiler::add(vm, &[Op::CopyReturn(0), Op::CopyReturn(1), Op::Apply(test)])?;
        compiler::use_loop_exit(vm, |to| Op::JumpIf(true, to))?;
    }
    compiler::mark(vm, Mark::Loop, Op::Label)
}

fn start_try(vm: &mut Vm) -> Outcome {
    let Try { local, handler, .. } = compiler::open_try(vm)?;
    compiler::add(vm, &[Op::Apply(&catch::BEGIN_TRY), Op::Set(local), Op::Try(handler)])
}

/// Compiles a jump, for `then` to land, over the code that is given the exception.
fn start_recovery(vm: &mut Vm) -> Outcome<i64> {
    let Try { local, recovery: None, .. } = *compiler::innermost_try(vm)? else {
        return Err(throw(exception::UNSTRUCTURED).hint("a `try` has only one `iferror` or `restore`"));
    };
    let (origin, recovery) = (compiler::mark(vm, Mark::Origin, Op::Jump)?, compiler::new_label(vm)?);
    compiler::innermost_try(vm)?.recovery = Some(recovery);
    compiler::add(vm, &[Op::Label(recovery), Op::Get(local), Op::Apply(&catch::RECOVER)]).map(|()| origin)
}

/// The `try` covers its own `iferror` too, so an exception there goes back to it.
fn end_try(vm: &mut Vm) -> Outcome {
    let Try { local, handler, recovery: Some(recovery) } = compiler::close_try(vm)? else {
        return Err(throw(exception::UNSTRUCTURED).hint("an `iferror` or a `restore` comes before `endtry`"));
    };
    let end = compiler::new_label(vm)?;
    compiler::add(vm, &[Op::EndTry, Op::Jump(end), Op::Label(handler), Op::Jump(recovery), Op::Label(end)])?;
    compiler::add(vm, &[Op::Get(local), Op::Apply(&catch::END_TRY)])
}

fn end_try_and_recover(vm: &mut Vm) -> Outcome<i64> {
    let Try { local, handler, recovery: None } = compiler::close_try(vm)? else {
        return Err(throw(exception::UNSTRUCTURED).hint("this `try` has an `iferror` or a `restore` already"));
    };
    let leave = [Op::Get(local), Op::Apply(&catch::END_TRY)];
    compiler::add(vm, &[Op::EndTry, leave[0], leave[1]])?;
    let origin = compiler::mark(vm, Mark::Origin, Op::Jump)?;
    compiler::add(vm, &[Op::Label(handler), Op::Get(local), Op::Apply(&catch::RECOVER), leave[0], leave[1]])?;
    Ok(origin)
}

fn declare_locals(vm: &mut Vm, closer: &str) -> Outcome {
    let (mut locals, mut kind) = (Vec::new(), LocalKind::Cell);
    let (mut starts_as_zero, mut is_comment) = (false, false);
    loop {
        let unclosed =
            || throw(exception::END_OF_FILE).hint(format!("a list of locals ends with `{closer}`"));
        let name = input::next_name(vm)?.ok_or_else(unclosed)?;
        match &name.to_ascii_lowercase()[..] {
            word if word == closer.as_bytes() => break,
            _ if is_comment => {}
            b"--" => is_comment = true,
            b"|" => starts_as_zero = true,
            b"\\" => input::skip_line(vm)?,
            b"(" => input::skip_comment(vm)?,
            b"w:" | b"c:" => kind = LocalKind::Cell,
            b"w^" | b"c^" | b"d^" | b"f^" => {
                return Err(throw(exception::UNSUPPORTED).hint("a local has no address; `to` changes it"));
            }
            b"d:" => kind = LocalKind::Double,
            b"f:" => kind = LocalKind::Float,
            _ => locals.push((name, std::mem::replace(&mut kind, LocalKind::Cell), starts_as_zero)),
        }
    }
    for (name, kind, starts_as_zero) in locals.into_iter().rev() {
        let zero: &[Op] = match kind {
            _ if !starts_as_zero => &[],
            LocalKind::Cell => &[Op::Literal(0)],
            LocalKind::Double => &[Op::Literal(0), DUP],
            LocalKind::Float => &[Op::Literal(0), Op::ToFloats],
        };
        compiler::add(vm, zero)?;
        compiler::declare_local(vm, &name, kind)?;
    }
    Ok(())
}
