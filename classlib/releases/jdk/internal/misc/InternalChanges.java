package jdk.internal.misc;

import java.util.List;
import java.util.function.BiFunction;
import jdk.internal.access.JavaLangAccess;
import jdk.internal.access.SharedSecrets;
import rookery.link.Constant;
import rookery.link.Getter;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.link.Since;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;

/** What the JDK's internals have come to need since 17. */
@Since(21)
final class InternalChanges {
    private InternalChanges() {}

    @Since(25)
    @Patch("jdk/internal/misc/Unsafe")
    private static final class Offsets {
        @Shadow @Constant static final long ARRAY_BOOLEAN_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
        @Shadow @Constant static final long ARRAY_BYTE_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
        @Shadow @Constant static final long ARRAY_CHAR_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
        @Shadow @Constant static final long ARRAY_SHORT_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
        @Shadow @Constant static final long ARRAY_INT_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
        @Shadow @Constant static final long ARRAY_LONG_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
        @Shadow @Constant static final long ARRAY_FLOAT_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
        @Shadow @Constant static final long ARRAY_DOUBLE_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
        @Shadow @Constant static final long ARRAY_OBJECT_BASE_OFFSET = Abi.ARRAY_ELEMENTS;

        private Offsets() {}
    }

    @Since(25)
    @Patch("jdk/internal/misc/CDS")
    private static final class Archive {
        @Shadow @Constant private static final int configStatus = 0;

        private Archive() {}
    }

    /** As with {@code --sun-misc-unsafe-memory-access=allow}. */
    @Since(25)
    @Patch("sun/misc/Unsafe")
    private static final class Warnings {
        private Warnings() {}

        private static void beforeMemoryAccess() {}
    }

    @Patch("jdk/internal/misc/VM")
    private static final class Boot {
        private Boot() {}

        public static boolean isJavaLangInvokeInited() {
            return true;
        }
    }

    @Patch("jdk/internal/misc/InnocuousThread")
    private static final class ServiceThreads {
        private ServiceThreads() {}

        public static Thread newThread(Runnable target) {
            return InnocuousThread.newThread("InnocuousThread", target, Thread.NORM_PRIORITY);
        }

        public static Thread newThread(String name, Runnable target) {
            return InnocuousThread.newThread(name, target, Thread.NORM_PRIORITY);
        }

        public static Thread newSystemThread(String name, Runnable target) {
            return InnocuousThread.newSystemThread(name, target, Thread.NORM_PRIORITY);
        }
    }

    @Patch("jdk/internal/util/ArraysSupport")
    private static final class Hashing {
        private Hashing() {}

        @Getter("JLA")
        static JavaLangAccess access() {
            return SharedSecrets.getJavaLangAccess();
        }
    }

    /** Strings check their bounds here, so it must need no initialiser. */
    @Patch(value = "jdk/internal/util/Preconditions", dropInitializer = true)
    private static final class Bounds {
        private Bounds() {}

        @Shadow
        static native String outOfBoundsMessage(String check, List<? extends Number> numbers);

        @Getter("IOOBE_FORMATTER") static BiFunction<?, ?, ?> plain() { return null; }
        @Getter("SIOOBE_FORMATTER") static BiFunction<?, ?, ?> ofString() { return (BiFunction<?, ?, ?>) Intrinsics.blank(OfString.class); }
        @Getter("AIOOBE_FORMATTER") static BiFunction<?, ?, ?> ofArray() { return (BiFunction<?, ?, ?>) Intrinsics.blank(OfArray.class); }
    }

    @Patch("java/nio/Buffer")
    private static final class BufferBounds {
        private BufferBounds() {}

        @Getter("IOOBE_FORMATTER") static BiFunction<?, ?, ?> ofBuffer() { return (BiFunction<?, ?, ?>) Intrinsics.blank(OfBuffer.class); }
    }

    private static final class OfString implements BiFunction<String, List<Number>, RuntimeException> {
        @Override
        public RuntimeException apply(String check, List<Number> numbers) {
            return new StringIndexOutOfBoundsException(Bounds.outOfBoundsMessage(check, numbers));
        }
    }

    private static final class OfArray implements BiFunction<String, List<Number>, RuntimeException> {
        @Override
        public RuntimeException apply(String check, List<Number> numbers) {
            return new ArrayIndexOutOfBoundsException(Bounds.outOfBoundsMessage(check, numbers));
        }
    }

    private static final class OfBuffer implements BiFunction<String, List<Number>, RuntimeException> {
        @Override
        public RuntimeException apply(String check, List<Number> numbers) {
            return new IndexOutOfBoundsException();
        }
    }
}
