//! Monitors. The fast tiers serve those that need no manager: a private object's, and then one that the thread keeps.

use crate::base::header::ESCAPED;
use crate::frames::{Held, Tenure, Then, non_null};
use crate::interpreter::cpu::{FULL, NEAR, instructions};
use crate::interpreter::reach::require;
use crate::threads::monitors;

instructions! { last_tier: FAR, traced: false;
    MonitorEnter(op, cpu) {
        let object = cpu.frame.reference(op.object);
        let tenure = match TIER {
            NEAR => cpu.near_without(object, ESCAPED).map(|_| Tenure::Private)?,
            FULL => return monitors::enter(cpu.worker, non_null(object)?),
            _ => require(cpu.worker.objects.keeps_monitor(object) && !cpu.tile().config.trace).map(|()| Tenure::Reentered)?,
        };
        require(cpu.tile().thread.locks.push(cpu.memory(), Held::new(object, tenure))).map(|()| Then::Next)
    }
}

instructions! { last_tier: NEAR, traced: false;
    MonitorExit(op, cpu) {
        let object = cpu.frame.reference(op.object);
        if TIER == FULL {
            monitors::exit(cpu.objects(), non_null(object)?)?;
        } else {
            require(cpu.tile().thread.locks.pop_unmanaged(cpu.memory(), object))?;
        }
        Ok(Then::Next)
    }
}
