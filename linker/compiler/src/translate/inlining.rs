//! Which calls to inline. Sizes are in instructions that the callee is likely to leave behind.
//!
//! Each call in the method being compiled has an allowance, which all that is inlined in its place must share.
//! Most of a program never runs, so outside loops the allowance is small.

use super::{Site, Unit};
use crate::ir::{Op, Value};
use crate::model::Insn;
use crate::{Body, Inlining, MethodId};

/// About what a call takes. A callee of this size has at most one call of its own, and costs no allowance.
const CALL: usize = 3;
const ALLOWANCE: usize = 8;
const ALLOWANCE_IN_LOOP: usize = 56;
/// Allowed on top when an argument is a constant, since some of the callee will fold.
const CONSTANT_BONUS: usize = 4;
const MAX_DEPTH: usize = 24;
/// How many values a graph may have before there are no more allowances, and before nothing is inlined.
const GROWTH_LIMIT: usize = 1_000;
const SIZE_LIMIT: usize = 50_000;

impl Unit<'_> {
    /// Charges the allowance if the answer is yes.
    pub(super) fn agrees_to_inline(
        &mut self,
        method: MethodId,
        body: &Body,
        args: &[Value],
        site: Site,
    ) -> bool {
        let depth = self.active.len();
        if depth == 1 {
            let has_constant = args.iter().any(|&arg| self.graph[arg].op == Op::Constant);
            let bonus = if has_constant { CONSTANT_BONUS } else { 0 };
            self.allowance = bonus + if site.in_loop { ALLOWANCE_IN_LOOP } else { ALLOWANCE };
        }
        // An instruction has one guard, so a callee cannot bring handlers of its own.
        let is_possible = self.options.optimize
            && body.code.catches.is_empty()
            && !body.is_synchronized
            && depth < MAX_DEPTH
            && self.graph.size() < SIZE_LIMIT
            && !self.active.contains(&method);
        if !is_possible || body.inlining != Inlining::IfSmall {
            return is_possible && body.inlining == Inlining::Always;
        }
        let insns = &body.code.insns;
        if insns.len() > 8 * (CALL + self.allowance) {
            return false;
        }
        let growth = insns.iter().map(size).sum::<usize>().saturating_sub(CALL);
        let agrees = if site.is_cold {
            // Exchanging one call for another would only lengthen the line table.
            growth == 0 && !insns.iter().any(|insn| matches!(insn, Insn::Invoke(..)))
        } else {
            growth == 0 || growth <= self.allowance && self.graph.size() < GROWTH_LIMIT
        };
        self.allowance -= if agrees { growth } else { 0 };
        agrees
    }
}

fn size(insn: &Insn) -> usize {
    match insn {
        Insn::Nop | Insn::Push(_) | Insn::Load(..) | Insn::Store(..) | Insn::KeepAlive => 0,
        Insn::Pop(_) | Insn::Dup { .. } | Insn::Swap | Insn::Goto(_) | Insn::Return(_) => 0,
        Insn::Invoke(..) => 2,
        Insn::Switch(switch) => 1 + switch.cases.len() / 4,
        _ => 1,
    }
}
