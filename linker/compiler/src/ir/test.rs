//! What a branch asks of its two arguments.

use crate::model::Condition;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    /// Ints and references.
    Word,
    Long,
    /// Never tested for equality. `if_unordered` is the outcome when either is NaN.
    Double {
        if_unordered: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub domain: Domain,
    pub condition: Condition,
}

impl Test {
    pub fn of_words(condition: Condition) -> Test {
        Test { domain: Domain::Word, condition }
    }

    pub fn negated(self) -> Test {
        let domain = match self.domain {
            Domain::Double { if_unordered } => Domain::Double { if_unordered: !if_unordered },
            total => total,
        };
        Test { domain, condition: self.condition.negated() }
    }

    /// The same test with its arguments exchanged.
    pub fn mirrored(self) -> Test {
        Test { condition: self.condition.mirrored(), ..self }
    }
}
