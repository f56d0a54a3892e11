//! The two directions between Java and the VM: natives that Java calls, and hooks that the VM calls.
//!
//! A *handle* is the address of a class record. A timeout is in nanoseconds, and negative for none.

macro_rules! java_methods {
    ($(#[$doc:meta])* $kind:ident in $class:literal {
        $($(#[$row_doc:meta])* $variant:ident = $name:literal $descriptor:literal,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
        #[repr(u16)]
        pub enum $kind { $($(#[$row_doc])* $variant,)* }

        impl $kind {
            /// The class that declares them all, as static methods.
            pub const CLASS: &str = $class;
            pub const ALL: &[$kind] = &[$($kind::$variant,)*];
            pub const COUNT: usize = Self::ALL.len();

            pub const fn name(self) -> &'static str {
                match self { $($kind::$variant => $name,)* }
            }

            pub const fn descriptor(self) -> &'static str {
                match self { $($kind::$variant => $descriptor,)* }
            }
        }
    };
}

/// What there is too little of, when a program gets an `OutOfMemoryError`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortage {
    Heap = 1,
    /// Enough is free, but only in holes too small to use.
    Holes,
    /// A manager's room for monitors and blocked threads.
    Records,
}

java_methods! {
    /// What `CallNative` can run. Natives trust their arguments: Java checks nulls, types and bounds first.
    Native in "rookery/vm/Native" {
        /// The word at an address in the program, as an int or as a reference.
        ProgramInt = "programInt" "(I)I",
        ProgramRef = "programRef" "(I)Ljava/lang/Object;",
        /// Whether the first handle's class is a subtype of the second's.
        IsSubtype = "isSubtype" "(II)Z",
        /// Allocates an uninitialised instance, or an array of the given length, from its handle.
        NewInstance = "newInstance" "(I)Ljava/lang/Object;",
        NewArray = "newArray" "(II)Ljava/lang/Object;",
        /// A shallow copy of an instance (not of an array).
        CloneInstance = "cloneInstance" "(Ljava/lang/Object;)Ljava/lang/Object;",
        /// Copies from (array, byte offset) to (array, byte offset) as `memmove` does, with the barriers that
        /// reference arrays need. Offsets are unsigned and count from the first element. Java copies at most
        /// 64 KiB a call, so that the thread can be pre-empted.
        CopyBytes = "copyBytes" "(Ljava/lang/Object;ILjava/lang/Object;II)V",
        /// Between two fences, copies the linked entries that start at elements (from, to) of an array, 128 at most,
        /// into one list after a new object. The copies are of its class, and the entries of that one's superclass.
        /// The ints are the offsets of the link, and of where a copy gets its element's index and its original.
        /// Returns the index of the first list that is left: one with other entries, or for which there is no room.
        CopyLists = "copyLists" "([Ljava/lang/Object;IILjava/lang/Object;III)I",
        /// Never negative.
        IdentityHash = "identityHash" "(Ljava/lang/Object;)I",
        /// The block of statics of a handle's class, whether or not that is initialised.
        StaticsOf = "staticsOf" "(I)Ljava/lang/Object;",
        /// What this thread writes to a block's status while it initialises the class.
        InitializerId = "initializerId" "()I",
        /// Called once this thread has set a status to initialised or failed.
        InitializerDone = "initializerDone" "()V",
        /// Fills an int array with the code addresses of the calling frames, innermost first, as far as they
        /// fit; returns how many frames there are, counting a little over 1,024 at most.
        Backtrace = "backtrace" "([I)I",
        /// Fills a new int array likewise for any thread. False if no worker has it just now.
        BacktraceOf = "backtraceOf" "(Ljava/lang/Object;[I)Z",
        /// The address of the `Position` of a code address.
        PositionOf = "positionOf" "(I)I",

        /// The running thread's object; null in `Hooks.main` until it is set.
        CurrentThread = "currentThread" "()Ljava/lang/Object;",
        /// Names the main thread, before it takes any monitor or initialises any class.
        SetCurrentThread = "setCurrentThread" "(Ljava/lang/Object;)V",
        /// Starts a thread, daemon or not, in `Hooks.run`. Returns 0, or a `Shortage`.
        Spawn = "spawn" "(Ljava/lang/Object;Z)I",
        /// Gives the running thread the stack that it asked for, in bytes.
        SizeStack = "sizeStack" "(I)V",
        /// In the main thread, once it has ended: waits for the other threads that are not daemons.
        AwaitLastThread = "awaitLastThread" "()V",
        Yield = "yieldCore" "()V",
        /// `Object.wait`. Returns 0 if notified or timed out, 1 if interrupted, 2 if the monitor is not held.
        /// This, `sleep` and `park` end at once if `Thread.interrupted` is set, and never clear it.
        Wait = "monitorWait" "(Ljava/lang/Object;J)I",
        /// Wakes one waiter or all. False if the monitor is not held.
        Notify = "monitorNotify" "(Ljava/lang/Object;Z)Z",
        HoldsLock = "holdsLock" "(Ljava/lang/Object;)Z",
        /// True if interrupted.
        Sleep = "sleep" "(J)Z",
        /// Takes the permit, an int field at the given offset in the thread's object, or waits for it.
        Park = "park" "(IJ)V",
        Unpark = "unpark" "(Ljava/lang/Object;I)V",
        /// Blocks as `park` does while the int at (holder, offset) is the one expected, until `wakeWord`, an
        /// interrupt or the timeout. It may return for no reason. The int is written only by volatile or atomic
        /// accesses, and waiters on the other int of its aligned eight bytes share its queue.
        AwaitWord = "awaitWord" "(Ljava/lang/Object;IIJ)V",
        /// Wakes up to this many of those threads, the longest waiting first.
        WakeWord = "wakeWord" "(Ljava/lang/Object;II)V",
        /// Keeps the running thread on its core, or lets it move again. Returns its ticket, which is above 1.
        Anchor = "anchor" "(Z)I",
        /// Blocks an anchored thread, with no manager, until `resume` or the timeout; true for the first. The flag
        /// says that dumps should call it a sleep. It heeds no interrupt, and orders nothing.
        Suspend = "suspend" "(JZ)Z",
        /// Ends the present or next suspension of the thread with this ticket, which stays anchored until then.
        Resume = "resume" "(I)V",
        /// Must come before a thread's `interrupted` is first set: until then no manager looks at it.
        ExpectInterrupts = "expectInterrupts" "(Ljava/lang/Object;)V",
        /// Wakes a thread that waits, sleeps or is parked, after its `interrupted` has been set.
        Interrupt = "interrupt" "(Ljava/lang/Object;)V",
        /// For a live thread: 0 runnable, 1 blocked, 2 waiting, 3 waiting with a timeout.
        ThreadState = "threadState" "(Ljava/lang/Object;)I",
        /// A release and an acquire.
        Fence = "fence" "()V",

        /// An odd number that grows by two at each fence, volatile write or other release on this core, unless its
        /// object is private; 0 if the given one is.
        Era = "era" "(Ljava/lang/Object;)I",
        NanoTime = "nanoTime" "()J",
        Workers = "workers" "()I",
        /// The core that this thread is on now.
        Core = "core" "()I",
        Seed = "seed" "()J",
        /// Writes (byte array, offset, length) to stream 1 or 2 in one piece; at most 4,096 bytes.
        Write = "write" "(I[BII)V",
        /// Reads at most 4,096 bytes of standard input. Returns the count, 0 if none is ready, -1 at the end.
        Read = "read" "([BII)I",
        /// Makes a request of [`crate::files`]: its heading's four fields, the bytes that follow as (byte array,
        /// offset, length), and the room for the reply's as (array, offset, length). Returns the result.
        AskHost = "askHost" "(IIJJ[BIILjava/lang/Object;II)J",
        /// A byte of the boot arguments, or -1 past their end. They are UTF-8 strings, each ended by a zero
        /// byte and led by `A` for an argument, `D` for a `name=value` property, `E` to enable assertions,
        /// or `S` for `+` or `-` and what follows `-ea:` or `-da:`.
        ArgumentByte = "argumentByte" "(I)I",
        Halt = "halt" "(I)V",
        /// Has the host say which options give more memory.
        ReportOutOfMemory = "reportOutOfMemory" "()V",
        /// Collects the whole machine's garbage.
        Collect = "collect" "()V",
        /// The machine's heap and how much of it is free, in bytes.
        TotalMemory = "totalMemory" "()J",
        FreeMemory = "freeMemory" "()J",

        /// The functions of `Math` that HotSpot does not leave to `StrictMath`.
        Sin = "sin" "(D)D",
        Cos = "cos" "(D)D",
        Tan = "tan" "(D)D",
        Exp = "exp" "(D)D",
        Log = "log" "(D)D",
        Log10 = "log10" "(D)D",
        Pow = "pow" "(DD)D",
    }
}

java_methods! {
    /// Java methods that the VM calls on top of the frame that needs them. When one returns, the instruction
    /// that needed it runs again, so all but the first five must throw.
    Hook in "rookery/vm/Hooks" {
        /// The first frame of the main thread, on core 0. It ends by halting.
        Main = "main" "()V",
        /// The first frame of every other thread.
        Run = "run" "(Ljava/lang/Object;)V",
        /// Enqueues cleared references, linked through `discovered` and ended by null. It is the first frame
        /// of a daemon whose current "thread" is the first reference, so it may lock and notify but not wait.
        Cleared = "cleared" "(Ljava/lang/Object;)V",
        /// The first frame of the VM's own thread that runs the shutdown hooks after a signal.
        Signal = "signal" "()V",
        /// Initialises a handle's class as JLS 12.4.2 says, or waits for the thread that does.
        Initialize = "initialize" "(I)V",
        NullPointer = "nullPointer" "()V",
        DivideByZero = "divideByZero" "()V",
        /// Takes the index and the length.
        IndexOutOfBounds = "indexOutOfBounds" "(II)V",
        NegativeArraySize = "negativeArraySize" "(I)V",
        /// Takes the handle of the value's class.
        ArrayStore = "arrayStore" "(I)V",
        /// Takes the handles of the object's class and of the target.
        ClassCast = "classCast" "(II)V",
        /// Takes the handle of a receiver's class that lacks the interface method called.
        IncompatibleReceiver = "incompatibleReceiver" "(I)V",
        IllegalMonitorState = "illegalMonitorState" "()V",
        /// A store into an image object, which only `Unsafe` can attempt.
        ReadOnly = "readOnly" "()V",
        StackOverflow = "stackOverflow" "()V",
        /// Takes a [`Shortage`].
        OutOfMemory = "outOfMemory" "(I)V",
        ArrayTooLong = "arrayTooLong" "()V",
    }
}
