package rookery.vm;

import java.lang.ref.Reference;

/** What the VM calls; {@code Hook} in the {@code abi} crate says when. */
public final class Hooks {
    private Hooks() {}

    static void main() {
        Thread main = Thread.adoptMain();
        int status = 0;
        try {
            Intrinsics.invokeMain(BootArguments.strings(BootArguments.ARGUMENT));
        } catch (Throwable uncaught) {
            status = 1;
            Thread.dispatchUncaught(main, uncaught);
            MemoryAdvice.giveFor(uncaught);
        }
        Thread.terminate(main);
        Native.awaitLastThread();
        ShutdownHooks.exit(status);
    }

    static void run(Object started) {
        Thread thread = (Thread) started;
        try {
            Thread.sizeStack(thread);
            thread.run();
        } catch (Throwable uncaught) {
            Thread.dispatchUncaught(thread, uncaught);
            MemoryAdvice.giveFor(uncaught);
        }
        Thread.terminate(thread);
    }

    static void cleared(Object first) {
        Reference.enqueueCleared((Reference<?>) first);
    }

    static void signal() {
        ShutdownHooks.exitOnSignal();
    }

    static void initialize(int handle) {
        Initialization.run(handle);
    }

    static void nullPointer() {
        throw new NullPointerException();
    }

    static void divideByZero() {
        throw new ArithmeticException("/ by zero");
    }

    static void indexOutOfBounds(int index, int length) {
        throw new ArrayIndexOutOfBoundsException("Index " + index + " out of bounds for length " + length);
    }

    static void negativeArraySize(int length) {
        throw new NegativeArraySizeException(Integer.toString(length));
    }

    static void arrayStore(int handle) {
        throw new ArrayStoreException(Classes.of(handle).getName());
    }

    static void classCast(int actual, int target) {
        throw Failures.classCast(Classes.of(actual), Classes.of(target));
    }

    static void incompatibleReceiver(int handle) {
        String name = Classes.of(handle).getName();
        throw new IncompatibleClassChangeError("Class " + name + " does not implement the requested interface");
    }

    static void illegalMonitorState() {
        throw Failures.notOwner();
    }

    static void readOnly() {
        throw Failures.unsupported("writing to a string literal, a cached box or a class");
    }

    static void stackOverflow() {
        throw new StackOverflowError();
    }

    static void outOfMemory(int shortage) {
        throw new OutOfMemoryError(switch (shortage) {
            case Abi.SHORT_OF_HOLES -> "Java heap space: the free memory is fragmented into holes too small to use";
            case Abi.SHORT_OF_RECORDS -> "Java heap space: a manager has no room for more monitors or blocked threads";
            default -> "Java heap space";
        });
    }

    static void arrayTooLong() {
        throw new OutOfMemoryError("Requested array size exceeds VM limit");
    }
}
