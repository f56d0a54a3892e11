//! Which calls to inline. Sizes are in instructions that the callee is likely to leave behind.

use super::{Site, Unit};
use crate::ir::{Op, Value};
use crate::model::Insn;
use crate::{Body, Inlining, MethodId};

/// No larger than the call that it replaces, and with at most one call of its own.
const TRIVIAL: usize = 3;
const SMALL: usize = 14;
const SMALL_IN_LOOP: usize = 44;
/// Allowed on top when an argument is a constant or a new object, since some of the callee will fold.
const KNOWN_ARGUMENT_BONUS: usize = 6;
const MAX_DEPTH: usize = 24;
/// How many values a graph may have before only trivial methods are inlined, and before none are.
const GROWTH_LIMIT: usize = 1_500;
const SIZE_LIMIT: usize = 50_000;

impl Unit<'_> {
    pub(super) fn should_inline(&self, method: MethodId, body: &Body, args: &[Value], site: Site) -> bool {
        let depth = self.active.len();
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
        let limit = if site.is_cold || self.graph.size() > GROWTH_LIMIT {
            TRIVIAL
        } else {
            let is_known =
                |arg: &Value| self.graph[*arg].op == Op::Constant || self.exact_classes.contains_key(arg);
            let bonus = if args.iter().any(is_known) { KNOWN_ARGUMENT_BONUS } else { 0 };
            let outermost = bonus + if site.in_loop { SMALL_IN_LOOP } else { SMALL };
            (outermost * 3 / (depth + 2)).max(TRIVIAL)
        };
        let insns = &body.code.insns;
        insns.len() <= 8 * limit && insns.iter().map(size).sum::<usize>() <= limit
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
