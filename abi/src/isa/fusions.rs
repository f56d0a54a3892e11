//! What each fused row stands for.

use super::Opcode::{self, *};

/// Defines rows of `Fused = First => Second[input];`, where `_` is any input. A further pair after `|` has the
/// same operands and meaning.
macro_rules! fusions {
    (@input _) => { 0 };
    (@input $input:literal) => { $input };
    ($($fused:ident = $first:ident => $second:ident[$input:tt] $(| $also:ident => $then:ident)?;)*) => {
        impl Opcode {
            /// The row for `self` feeding an input of `second`.
            pub fn fused_with(self, second: Opcode, input: usize) -> Option<Opcode> {
                match (self, second, input) {
                    $(($first, $second, $input) $(| ($also, $then, $input))? => Some($fused),)*
                    _ => None,
                }
            }

            /// The two rows that a fused one stands for, and the input of the second that the first feeds.
            pub fn parts(self) -> Option<(Opcode, Opcode, usize)> {
                match self {
                    $($fused => Some(($first, $second, fusions!(@input $input))),)*
                    _ => None,
                }
            }
        }
    };
}

fusions! {
    AddAdd = Add => Add[_];
    AddAddImm = Add => AddImm[_] | AddImm => Add;
    AddImmAnd = AddImm => And[_];
    MulAdd = Mul => Add[_];
    MulImmAdd = MulImm => Add[_];
    ShlImmOr = ShlImm => Or[_];
    ShlImmXor = ShlImm => Xor[_];
    UshrImmXor = UshrImm => Xor[_];
    ShrImmAndImm = ShrImm => AndImm[_];
    UshrImmAndImm = UshrImm => AndImm[_];
    IntToLongAdd = IntToLong => LongAdd[_];
    IntToLongAndImm = IntToLong => LongAndImm[_];
    LongMulAdd = LongMul => LongAdd[_];
    LongMulImmAdd = LongMulImm => LongAdd[_];
    LongShlImmXor = LongShlImm => LongXor[_];
    LongUshrImmXor = LongUshrImm => LongXor[_];
    DoubleAddAdd = DoubleAdd => DoubleAdd[_];
    DoubleMulAdd = DoubleMul => DoubleAdd[_];
    DoubleMulSub = DoubleMul => DoubleSub[1];
    AddImmLoad32 = AddImm => Load32[1];
    AddImmLoad64 = AddImm => Load64[1];
    ConstLoad32 = Const => Load32[1];
    ConstLoad64 = Const => Load64[1];
    LoadI8AndImm = LoadI8 => AndImm[_];
    Load32Add = Load32 => Add[_];
    Load64DoubleAdd = Load64 => DoubleAdd[_];
    Load64DoubleMul = Load64 => DoubleMul[_];
    Get32AddImm = Get32 => AddImm[_];
    ConstPut8 = Const => Put8[0];
    // A constant reference is null or in the image, so it needs no barrier.
    ConstPut32 = Const => Put32[0] | Const => PutRef;
    ConstReturn32 = Const => Return32[_];
}
