//! Calls, made or inlined.

use super::state::Arrival;
use super::{Frame, Site, unsafe_code};
use crate::ir::{Inst, Value};
use crate::model::{Insn, Invoke, Kind, Member};
use crate::{Body, Callee, Error, MethodId, Word};
use rookery_abi::isa::Opcode;
use std::ops::ControlFlow::{self, Break, Continue};

impl Frame<'_, '_> {
    pub(super) fn invoke(
        &mut self,
        how: Invoke,
        member: &Member,
        args: &[Value],
        result: Option<Kind>,
    ) -> Result<ControlFlow<()>, Error> {
        let unit = &mut *self.unit;
        let receiver = args.first().filter(|_| how != Invoke::Static);
        let exact = receiver.and_then(|it| unit.exact_classes.get(it)).filter(|_| unit.options.optimize);
        let (opcode, target) = match unit.world.callee(self.method, how, member, exact) {
            Callee::Virtual { slot } => (Opcode::CallVirtual, slot),
            Callee::Interface { selector } => (Opcode::CallInterface, selector),
            Callee::Direct(method) => {
                let body = unit.world.body(method);
                match receiver {
                    Some(&receiver) => self.check_null(receiver)?,
                    None => self.initialize_for_use(&body.class)?,
                }
                let site = self.call_site();
                if self.unit.agrees_to_inline(method, &body, args, site) {
                    return self.inline(method, &body, args, result, site);
                }
                (Opcode::Call, Word::Code(method))
            }
        };
        self.perform(Inst::row(opcode, args, &[target], result)).map(|_| Continue(()))
    }

    fn call_site(&self) -> Site {
        let throws = self.code.insns[self.blocks.range(self.block).end - 1] == Insn::Throw;
        let loops_here = self.flow.loop_depth(self.block) > 0;
        let handles = self.code.catches.iter().any(|catch| self.blocks.at(catch.handler) == self.block);
        let is_cold = throws || handles || self.site.is_cold && !loops_here;
        Site { in_loop: loops_here || self.site.in_loop, is_cold, ..self.site }
    }

    fn inline(
        &mut self,
        method: MethodId,
        body: &Body,
        args: &[Value],
        result: Option<Kind>,
        site: Site,
    ) -> Result<ControlFlow<()>, Error> {
        let site = Site { position: Some(self.position()), guard: self.guard()?, ..site };
        let exits = self.unit.translate(method, body, args, site)?;
        let (block, next) = (self.block, self.at + 1);
        let is_in_block = next < self.blocks.range(block).end;
        let shortcut = is_in_block && exits.len() > 1 && exits.iter().any(|it| self.is_shortcut(next, it.1));
        let mut arrivals = Vec::with_capacity(exits.len());
        let before = std::mem::take(&mut self.state);
        for (mut state, (exit, value)) in std::iter::repeat_n(before, exits.len()).zip(exits) {
            if value.and_then(|value| self.unit.graph[value].kind) != result {
                return Err(unsafe_code("a call yields a value of the wrong type"));
            }
            value.into_iter().for_each(|value| state.push(&self.unit.graph, value));
            if shortcut {
                (self.unit.current, self.state) = (exit, state);
                self.run(block, next)?;
            } else {
                arrivals.push(Arrival { block: exit, state });
            }
        }
        if arrivals.is_empty() {
            return Ok(Break(()));
        }
        self.state = self.unit.merge(arrivals)?;
        Ok(Continue(()))
    }
}
