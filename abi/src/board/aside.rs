//! The hints with which firmware marks work that only observes. They are instructions that write `x0`, of
//! the kinds that RISC-V leaves for custom use, so a board may ignore them. `docs/board.md` explains them.
//!
//! `slt x0, ADDRESS, BYTES` keeps those bytes when the aside is undone. The others are `slti x0, REGISTER, HINT`.

numbered! {
    pub enum Hint {
        /// Unless the register is 0, begins an aside. Once that is undone, the core goes on from here with 0.
        Begin = 1,
        /// Ends the aside, and undoes it.
        End = 2,
        /// From here the aside tries out the core's own work: the clock moves, and records are dropped.
        Rehearse = 3,
        /// It goes back to observing.
        Observe = 4,
    }
}
