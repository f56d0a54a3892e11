//! Lending a variable to its home between other cores' accesses, as suits a work queue's owner and its thieves.
//!
//! ```text
//!              the home asks, just after another core                 another core's access
//!   not lent -----------------------------------------> lent <==================================> taken back
//!      ^                                                        after it, while renewals are left      |
//!      +-----------------------------------------------------------------------------------------------+
//!          the home has not used it between the last few, or several cores ask at once
//! ```
//!
//! A loan is an owner's right that comes back unasked. That is sound only at the home, which has no copy to be
//! outdated, and which acquires at each use. It costs each other access two more transfers, so the home must earn it.

const FIRST_RENEWALS: u8 = 2;
const MOST_RENEWALS: u8 = 8;
const MOST_FAILURES: u8 = 8;

#[derive(Clone, Copy, Default)]
pub struct Loan {
    renewals: u8,
    /// Loans in a row that went unused. After each, twice as many of the home's requests are let pass.
    failures: u8,
    requests_to_pass: u8,
    /// The low bits of the home's count of uses, at the last look.
    uses: u8,
}

impl Loan {
    /// The home has had to ask, and another core was the last to.
    pub fn note_request(&mut self) {
        match self.requests_to_pass.checked_sub(1) {
            Some(left) => self.requests_to_pass = left,
            None => self.renewals = self.renewals.max(FIRST_RENEWALS),
        }
    }

    /// It has been taken back.
    pub fn note_uses(&mut self, uses: u32) {
        if core::mem::replace(&mut self.uses, uses as u8) != uses as u8 {
            (self.renewals, self.failures) = ((self.renewals + FIRST_RENEWALS).min(MOST_RENEWALS), 0);
        } else if self.renewals == 0 {
            self.failures = (self.failures + 1).min(MOST_FAILURES);
            self.requests_to_pass = u8::MAX >> (MOST_FAILURES - self.failures);
        }
    }

    /// Whether to lend it now.
    #[inline(always)]
    pub fn renew(&mut self) -> bool {
        self.renewals.checked_sub(1).inspect(|&left| self.renewals = left).is_some()
    }

    #[inline(always)]
    pub fn end(&mut self) {
        self.renewals = 0;
    }
}
