//! The instruction set, described once.

/// Passes the instruction table to `$consumer!`, as rows of `Name { operand: Kind, ... }`.
///
/// Operands lie in the order given after the 16-bit opcode, each aligned to its size, and the
/// instruction is padded to four bytes. `Out` and `Out64` are written last, so they may be inputs too.
/// Floats travel as their bits. Narrow integers are extended to 32 bits in registers.
#[macro_export]
macro_rules! instruction_table {
    ($consumer:ident) => { $consumer! {
        Move { dst: Out, a: In }
        Move64 { dst: Out64, a: In64 }
        Const { dst: Out, value: Imm }
        Const64 { dst: Out64, low: Imm, high: Imm }

        Add { dst: Out, a: In, b: In }
        Sub { dst: Out, a: In, b: In }
        Mul { dst: Out, a: In, b: In }
        Div { dst: Out, a: In, b: In }
        Rem { dst: Out, a: In, b: In }
        And { dst: Out, a: In, b: In }
        Or { dst: Out, a: In, b: In }
        Xor { dst: Out, a: In, b: In }
        Shl { dst: Out, a: In, b: In }
        Shr { dst: Out, a: In, b: In }
        Ushr { dst: Out, a: In, b: In }
        Neg { dst: Out, a: In }
        AddImm { dst: Out, a: In, b: Imm }
        /// `b - a`.
        SubFromImm { dst: Out, a: In, b: Imm }
        MulImm { dst: Out, a: In, b: Imm }
        /// `b` is neither 0 nor -1, here and in `RemImm`.
        DivImm { dst: Out, a: In, b: Imm }
        RemImm { dst: Out, a: In, b: Imm }
        AndImm { dst: Out, a: In, b: Imm }
        OrImm { dst: Out, a: In, b: Imm }
        XorImm { dst: Out, a: In, b: Imm }
        ShlImm { dst: Out, a: In, b: Short }
        ShrImm { dst: Out, a: In, b: Short }
        UshrImm { dst: Out, a: In, b: Short }
        LeadingZeros { dst: Out, a: In }
        TrailingZeros { dst: Out, a: In }
        BitCount { dst: Out, a: In }

        LongAdd { dst: Out64, a: In64, b: In64 }
        LongSub { dst: Out64, a: In64, b: In64 }
        LongMul { dst: Out64, a: In64, b: In64 }
        LongDiv { dst: Out64, a: In64, b: In64 }
        LongRem { dst: Out64, a: In64, b: In64 }
        LongAnd { dst: Out64, a: In64, b: In64 }
        LongOr { dst: Out64, a: In64, b: In64 }
        LongXor { dst: Out64, a: In64, b: In64 }
        LongShl { dst: Out64, a: In64, b: In }
        LongShr { dst: Out64, a: In64, b: In }
        LongUshr { dst: Out64, a: In64, b: In }
        LongNeg { dst: Out64, a: In64 }
        LongCompare { dst: Out, a: In64, b: In64 }
        /// `b` is sign-extended, here and in `LongMulImm`.
        LongAddImm { dst: Out64, a: In64, b: Imm }
        LongMulImm { dst: Out64, a: In64, b: Imm }
        /// `b` is at least 2, here and in `LongRemImm`.
        LongDivImm { dst: Out64, a: In64, b: Imm }
        LongRemImm { dst: Out64, a: In64, b: Imm }
        LongAndImm { dst: Out64, a: In64, low: Imm, high: Imm }
        LongShlImm { dst: Out64, a: In64, b: Short }
        LongShrImm { dst: Out64, a: In64, b: Short }
        LongUshrImm { dst: Out64, a: In64, b: Short }

        FloatAdd { dst: Out, a: In, b: In }
        FloatSub { dst: Out, a: In, b: In }
        FloatMul { dst: Out, a: In, b: In }
        FloatDiv { dst: Out, a: In, b: In }
        FloatRem { dst: Out, a: In, b: In }
        FloatNeg { dst: Out, a: In }
        /// -1, 0 or 1; `unordered` if either is NaN.
        FloatCompare { dst: Out, a: In, b: In, unordered: Short }
        DoubleAdd { dst: Out64, a: In64, b: In64 }
        DoubleSub { dst: Out64, a: In64, b: In64 }
        DoubleMul { dst: Out64, a: In64, b: In64 }
        DoubleDiv { dst: Out64, a: In64, b: In64 }
        DoubleRem { dst: Out64, a: In64, b: In64 }
        DoubleNeg { dst: Out64, a: In64 }
        DoubleSqrt { dst: Out64, a: In64 }
        DoubleCompare { dst: Out, a: In64, b: In64, unordered: Short }

        IntToByte { dst: Out, a: In }
        IntToShort { dst: Out, a: In }
        IntToLong { dst: Out64, a: In }
        IntToFloat { dst: Out, a: In }
        IntToDouble { dst: Out64, a: In }
        LongToInt { dst: Out, a: In64 }
        LongToFloat { dst: Out, a: In64 }
        LongToDouble { dst: Out64, a: In64 }
        FloatToInt { dst: Out, a: In }
        FloatToLong { dst: Out64, a: In }
        FloatToDouble { dst: Out64, a: In }
        DoubleToInt { dst: Out, a: In64 }
        DoubleToLong { dst: Out64, a: In64 }
        DoubleToFloat { dst: Out, a: In64 }

        /// A fused row does the work of the two that it is named after, the first feeding the second. Its
        /// registers and then its constants are those of the first, followed by the others of the second.
        AddAdd { dst: Out, a: In, b: In, c: In }
        AddAddImm { dst: Out, a: In, b: In, c: Imm }
        AddImmAnd { dst: Out, a: In, c: In, b: Imm }
        MulAdd { dst: Out, a: In, b: In, c: In }
        MulImmAdd { dst: Out, a: In, c: In, b: Imm }
        ShlImmOr { dst: Out, a: In, c: In, b: Short }
        ShlImmXor { dst: Out, a: In, c: In, b: Short }
        UshrImmXor { dst: Out, a: In, c: In, b: Short }
        ShrImmAndImm { dst: Out, a: In, b: Short, c: Imm }
        UshrImmAndImm { dst: Out, a: In, b: Short, c: Imm }
        IntToLongAdd { dst: Out64, a: In, c: In64 }
        IntToLongAndImm { dst: Out64, a: In, low: Imm, high: Imm }
        LongMulAdd { dst: Out64, a: In64, b: In64, c: In64 }
        LongMulImmAdd { dst: Out64, a: In64, c: In64, b: Imm }
        LongShlImmXor { dst: Out64, a: In64, c: In64, b: Short }
        LongUshrImmXor { dst: Out64, a: In64, c: In64, b: Short }
        DoubleAddAdd { dst: Out64, a: In64, b: In64, c: In64 }
        /// Rounds twice, as Java must.
        DoubleMulAdd { dst: Out64, a: In64, b: In64, c: In64 }
        /// `c - a * b`.
        DoubleMulSub { dst: Out64, a: In64, b: In64, c: In64 }

        /// A thread may be pre-empted at the target of any jump or taken branch.
        Jump { target: Target }
        /// The 32-bit equality tests serve references too; null is 0.
        IfEq { a: In, b: In, target: Target }
        IfNe { a: In, b: In, target: Target }
        IfLt { a: In, b: In, target: Target }
        IfLe { a: In, b: In, target: Target }
        IfEqImm { a: In, b: Imm, target: Target }
        IfNeImm { a: In, b: Imm, target: Target }
        IfLtImm { a: In, b: Imm, target: Target }
        IfGtImm { a: In, b: Imm, target: Target }
        IfZero { a: In, target: Target }
        IfNonZero { a: In, target: Target }
        IfLongEq { a: In64, b: In64, target: Target }
        IfLongNe { a: In64, b: In64, target: Target }
        IfLongLt { a: In64, b: In64, target: Target }
        IfLongLe { a: In64, b: In64, target: Target }
        /// Not taken if either is NaN; the `Not` forms are then taken.
        IfDoubleLt { a: In64, b: In64, target: Target }
        IfDoubleLe { a: In64, b: In64, target: Target }
        IfDoubleNotLt { a: In64, b: In64, target: Target }
        IfDoubleNotLe { a: In64, b: In64, target: Target }
        /// `a += step`, then branches if `a < b`.
        StepIfLt { a: InOut, b: In, step: Short, target: Target }
        StepIfLe { a: InOut, b: In, step: Short, target: Target }
        StepIfGt { a: InOut, b: In, step: Short, target: Target }
        StepIfGe { a: InOut, b: In, step: Short, target: Target }
        StepIfLtImm { a: InOut, step: Imm, b: Imm, target: Target }
        StepIfGtImm { a: InOut, step: Imm, b: Imm, target: Target }
        /// These write `dst`, then branch on it.
        AndImmIfZero { dst: Out, a: In, b: Imm, target: Target }
        AndImmIfNonZero { dst: Out, a: In, b: Imm, target: Target }
        GetI8IfZero { dst: Out, object: In, offset: Offset, target: Target }
        GetI8IfNonZero { dst: Out, object: In, offset: Offset, target: Target }
        Get32IfZero { dst: Out, object: In, offset: Offset, target: Target }
        Get32IfNonZero { dst: Out, object: In, offset: Offset, target: Target }
        InstanceOfIfZero { dst: Out, object: In, selector: Imm, target: Target }
        InstanceOfIfNonZero { dst: Out, object: In, selector: Imm, target: Target }
        /// Followed by `count` targets, for `low` upwards.
        TableSwitch { a: In, low: Imm, count: Imm, default: Target }
        /// Followed by `count` pairs of key and target, in ascending order of key.
        LookupSwitch { a: In, count: Imm, default: Target }

        /// Field instructions check `object` for null. `offset` counts from the object's start.
        GetI8 { dst: Out, object: In, offset: Offset }
        GetI16 { dst: Out, object: In, offset: Offset }
        GetU16 { dst: Out, object: In, offset: Offset }
        Get32 { dst: Out, object: In, offset: Offset }
        Get64 { dst: Out64, object: In, offset: Offset }
        Put8 { value: In, object: In, offset: Offset }
        Put16 { value: In, object: In, offset: Offset }
        Put32 { value: In, object: In, offset: Offset }
        Put64 { value: In64, object: In, offset: Offset }
        PutRef { value: In, object: In, offset: Offset }
        /// `kind` is an [`access::Kind`](crate::access::Kind); `value` and `dst` are 64 bits if it is.
        GetVolatile { dst: Out, object: In, offset: Offset, kind: Short }
        PutVolatile { value: In, object: In, offset: Offset, kind: Short }
        /// An [`access::Operation`](crate::access::Operation) at the byte offset held in `offset`, which is
        /// trusted. Only null is checked. Registers that the operation does not use are ignored.
        Access { dst: Out, object: In, offset: In, value: In, expected: In, operation: Short, kind: Short }

        /// Array instructions check for null, then bounds; `StoreRef` then checks the element's type.
        Length { dst: Out, array: In }
        LoadI8 { dst: Out, array: In, index: In }
        LoadI16 { dst: Out, array: In, index: In }
        LoadU16 { dst: Out, array: In, index: In }
        Load32 { dst: Out, array: In, index: In }
        Load64 { dst: Out64, array: In, index: In }
        Store8 { value: In, array: In, index: In }
        Store16 { value: In, array: In, index: In }
        Store32 { value: In, array: In, index: In }
        Store64 { value: In64, array: In, index: In }
        StoreRef { value: In, array: In, index: In }

        /// Fused accesses. In the `AddImm` ones the element is at `index + bias`.
        AddImmLoad32 { dst: Out, index: In, array: In, bias: Imm }
        AddImmLoad64 { dst: Out64, index: In, array: In, bias: Imm }
        ConstLoad32 { dst: Out, array: In, index: Imm }
        ConstLoad64 { dst: Out64, array: In, index: Imm }
        LoadI8AndImm { dst: Out, array: In, index: In, c: Imm }
        Load32Add { dst: Out, array: In, index: In, c: In }
        Load64DoubleAdd { dst: Out64, array: In, index: In, c: In64 }
        Load64DoubleMul { dst: Out64, array: In, index: In, c: In64 }
        Get32AddImm { dst: Out, object: In, offset: Offset, c: Imm }
        ConstPut8 { object: In, value: Imm, offset: Offset }
        ConstPut32 { object: In, value: Imm, offset: Offset }

        /// Initialises the class that owns the block of statics at `statics`, and yields a reference to that
        /// block for the field instructions. `statics` is [`Class::statics`](crate::program::Class).
        Statics { dst: Out, statics: Imm, class: Class }
        Initialize { statics: Imm, class: Class }
        /// Initialises the class, then reads a static final from this core's own copy.
        StaticFinal32 { dst: Out, statics: Imm, offset: Imm, class: Class }
        StaticFinal64 { dst: Out64, statics: Imm, offset: Imm, class: Class }

        /// Does not initialise the class. `bytes` is its instance size.
        New { dst: Out, class: Class, bytes: Imm }
        NewArray { dst: Out, length: In, class: Class }
        /// Precedes each return of a constructor that sets final fields; `class` declares that constructor.
        Freeze { object: In, class: Class }
        NullCheck { object: In }
        /// Yields the address of the class record.
        ClassOf { dst: Out, object: In }
        /// `selector` is the class's own.
        InstanceOf { dst: Out, object: In, selector: Imm }
        CheckCast { object: In, selector: Imm, class: Class }
        MonitorEnter { object: In }
        MonitorExit { object: In }
        Throw { object: In }

        /// Calls are followed by `count` 16-bit registers, one for each argument word, padded to four bytes.
        /// The words land in the callee's first registers. `frame` is the caller's
        /// [`Method::frame_bytes`](crate::program::Method). `results` counts the words returned; `dst` is 0 if none are.
        /// `Call` makes no null check.
        Call { count: Byte, results: Byte, frame: Offset, dst: Out, code: Code }
        /// `slot` is a byte offset from the receiver's class record to an entry of its vtable.
        CallVirtual { count: Byte, results: Byte, frame: Offset, dst: Out, slot: Imm }
        CallInterface { count: Byte, results: Byte, frame: Offset, dst: Out, selector: Imm }
        /// Calls the static method without arguments whose code is at the address in the one argument.
        CallIndirect { count: Byte, results: Byte, frame: Offset, dst: Out }
        /// Calls a [`Native`](crate::natives::Native), with arguments as for `Call`.
        CallNative { count: Byte, results: Byte, native: Short, dst: Out }
        Return {}
        Return32 { a: In }
        Return64 { a: In64 }
        ConstReturn32 { a: Imm }
        /// The bottom of every stack returns here.
        EndThread {}
    } };
}
