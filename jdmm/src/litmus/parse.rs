//! The notation for litmus tests, which `docs/litmus.md` describes.

use super::{Code, Pattern, Storage, Test, Thread};
use crate::lexer::{Cursor, Parsed, SyntaxError, tokenize};

/// Reads all the tests in a text. `file` is what messages call it.
pub fn parse<'a>(file: &'a str, source: &'a str) -> Parsed<Vec<Test<'a>>> {
    let tokens = tokenize(source)?;
    let mut cursor = Cursor::new(&tokens);
    let mut tests: Vec<Test> = Vec::new();
    while tests.is_empty() || !cursor.at_end() {
        let line = cursor.line();
        let test = test(&mut cursor, file, source)?;
        let problem = match () {
            _ if tests.iter().any(|earlier| earlier.name == test.name) => "has the name of an earlier one",
            _ if test.threads.is_empty() => "has no thread",
            _ if test.registers.is_empty() => "has no outcome: assign to registers r0, r1 and so on",
            _ => "",
        };
        if !problem.is_empty() {
            return Err(SyntaxError { line, message: format!("the test `{}` {problem}", test.name) });
        }
        tests.push(test);
    }
    Ok(tests)
}

fn test<'a>(cursor: &mut Cursor<'_, 'a>, file: &'a str, source: &'a str) -> Parsed<Test<'a>> {
    cursor.expect("test")?;
    let span = cursor.last_span();
    let mut name = cursor.name()?.to_owned();
    while cursor.accept("-") {
        let word =
            cursor.number::<u32>().map_or_else(|| cursor.name().map(String::from), |n| Ok(n.to_string()))?;
        name = format!("{name}-{word}");
    }
    let mut test = Test {
        name,
        source,
        file,
        span,
        variables: vec![],
        members: vec![],
        threads: vec![],
        last: None,
        registers: vec![],
        forbidden: vec![],
        only: vec![],
        weak: vec![],
    };
    while part(cursor, &mut test)? {}
    loop {
        let patterns = match () {
            _ if cursor.accept("forbidden") => &mut test.forbidden,
            _ if cursor.accept("only") => &mut test.only,
            _ if cursor.accept("weak") => &mut test.weak,
            _ if cursor.at_end() || cursor.peek(0) == "test" => {
                test.span.end = cursor.last_span().end;
                return Ok(test);
            }
            _ => {
                let parts = "`int`, `volatile int`, `lock`, `java`, `thread` or `finally`";
                return Err(cursor.expected(&format!("{parts}, and then `forbidden`, `only` or `weak`")));
            }
        };
        patterns.push(pattern(cursor, &test.registers)?);
    }
}

/// Reads a declaration or a thread, if one is next.
fn part<'a>(cursor: &mut Cursor<'_, 'a>, test: &mut Test<'a>) -> Parsed<bool> {
    if cursor.accept("java") {
        test.members.push(Code(cursor.braces()?.to_vec()));
    } else if cursor.accept("thread") {
        let name = fresh_name(cursor, test)?;
        let code = code(cursor, test)?;
        test.threads.push(Thread { name, code });
    } else if test.last.is_none() && cursor.accept("finally") {
        test.last = Some(code(cursor, test)?);
    } else {
        let storage = match () {
            _ if cursor.accept("int") => Storage::Plain,
            _ if cursor.accept("lock") => Storage::Lock,
            _ if cursor.accept("volatile") => cursor.expect("int").map(|()| Storage::Volatile)?,
            _ => return Ok(false),
        };
        loop {
            let name = fresh_name(cursor, test)?;
            test.variables.push((name, storage));
            if !cursor.accept(",") {
                break cursor.expect(";")?;
            }
        }
    }
    Ok(true)
}

fn fresh_name<'a>(cursor: &mut Cursor<'_, 'a>, test: &Test) -> Parsed<&'a str> {
    let name = cursor.peek(0);
    if test.storage(name).is_some() || test.threads.iter().any(|thread| thread.name == name) {
        return Err(cursor.error(format!("`{name}` is declared twice")));
    }
    cursor.name()
}

fn code<'a>(cursor: &mut Cursor<'_, 'a>, test: &mut Test<'a>) -> Parsed<Code<'a>> {
    let line = cursor.line();
    let code = Code(cursor.braces()?.to_vec());
    for register in code.registers() {
        if test.registers.contains(&register) {
            let message = format!("`{register}` is used by two threads; each register belongs to one");
            return Err(SyntaxError { line, message });
        }
        test.registers.push(register);
    }
    Ok(code)
}

fn pattern(cursor: &mut Cursor, registers: &[&str]) -> Parsed<Pattern> {
    let mut pattern = Vec::new();
    while pattern.is_empty() || cursor.peek(1) == "=" {
        let register = registers.iter().position(|&register| register == cursor.peek(0));
        let register =
            register.ok_or_else(|| cursor.expected("a register that a thread uses, as in `r0=1`"))?;
        cursor.name()?;
        cursor.expect("=")?;
        let sign = if cursor.accept("-") { -1 } else { 1 };
        let value = cursor.number::<u32>().and_then(|value| i32::try_from(sign * i64::from(value)).ok());
        pattern.push((register, value.ok_or_else(|| cursor.expected("a whole number that fits an int"))?));
    }
    Ok(pattern)
}
