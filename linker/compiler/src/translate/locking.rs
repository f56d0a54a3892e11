//! Synchronized methods, spelled out as a synchronized block would be.

use crate::model::{Catch, Code, Constant, Insn, Kind, Label, NO_LINE, argument_kinds};
use crate::{Body, Error};

pub fn add_locking(body: &Body) -> Result<Code, Error> {
    let arguments = argument_kinds(&body.descriptor, body.is_static).map(Kind::words).sum();
    let local = u16::try_from(body.code.locals().max(arguments))
        .map_err(|_| Error::TooLarge("it has too many local variables"))?;
    let unlock_then = |last: Insn| vec![Insn::Load(Kind::Ref, local), Insn::MonitorExit, last];
    let mut inner = body.code.clone();
    inner.rewrite(|_, insn| matches!(insn, Insn::Return(_)).then(|| unlock_then(insn.clone())));

    let monitor = if body.is_static {
        Insn::Push(Constant::Class(body.class.clone()))
    } else {
        Insn::Load(Kind::Ref, 0)
    };
    let mut code = Code::new(vec![monitor, Insn::DUP, Insn::Store(Kind::Ref, local), Insn::MonitorEnter]);
    let line = inner.lines.first().copied().unwrap_or(NO_LINE);
    code.lines.fill(line);
    let start = code.insns.len() as Label;
    inner.insns.iter_mut().flat_map(Insn::labels_mut).for_each(|label| *label += start);
    code.insns.append(&mut inner.insns);
    code.lines.append(&mut inner.lines);
    let shift =
        |it: Catch| Catch { start: it.start + start, end: it.end + start, handler: it.handler + start, ..it };
    code.catches.extend(inner.catches.into_iter().map(shift));

    let end = code.insns.len() as Label;
    code.catches.push(Catch { start, end, handler: end, class: None });
    code.insns.extend(unlock_then(Insn::Throw));
    code.lines.resize(code.insns.len(), line);
    Ok(code)
}
