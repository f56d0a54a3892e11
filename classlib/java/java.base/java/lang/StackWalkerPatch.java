package java.lang;

import java.lang.StackWalker.Option;
import java.lang.StackWalker.StackFrame;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import rookery.link.Added;
import rookery.link.Hidden;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Caller;
import rookery.vm.Classes;
import rookery.vm.Traces;

/** Walks a copy of the stack, as a throwable takes it. */
@Hidden
@Patch("java/lang/StackWalker")
final class StackWalkerPatch {
    @Shadow private boolean retainClassRef;

    private StackWalkerPatch() {}

    @Shadow
    native boolean hasOption(Option option);

    public <T> T walk(Function<? super Stream<StackFrame>, ? extends T> function) {
        Objects.requireNonNull(function);
        return function.apply(frames(showsReflection()).stream());
    }

    public void forEach(Consumer<? super StackFrame> action) {
        frames(showsReflection()).forEach(Objects.requireNonNull(action));
    }

    public Class<?> getCallerClass() {
        if (!retainClassRef) {
            throw new UnsupportedOperationException("This stack walker does not have RETAIN_CLASS_REFERENCE access");
        }
        List<StackFrame> frames = frames(false);
        if (frames.size() < 2) {
            throw new IllegalCallerException("no caller frame");
        }
        return frames.get(1).getDeclaringClass();
    }

    @Added
    private boolean showsReflection() {
        return hasOption(Option.SHOW_REFLECT_FRAMES) || hasOption(Option.SHOW_HIDDEN_FRAMES);
    }

    @Added
    private List<StackFrame> frames(boolean showsReflection) {
        List<StackFrame> frames = new ArrayList<>();
        for (int position : Traces.visiblePositions(Traces.capture(), null)) {
            if (showsReflection || !Caller.isReflectiveCall(Traces.classAt(position))) {
                frames.add(new Frame(position, retainClassRef));
            }
        }
        return frames;
    }

    private static final class Frame implements StackFrame {
        private final int position;
        private final boolean retainsClass;

        Frame(int position, boolean retainsClass) {
            this.position = position;
            this.retainsClass = retainsClass;
        }

        @Override
        public StackTraceElement toStackTraceElement() {
            return Traces.element(position);
        }

        @Override
        public String getClassName() {
            return Traces.classAt(position);
        }

        @Override
        public String getMethodName() {
            return toStackTraceElement().getMethodName();
        }

        @Override
        public Class<?> getDeclaringClass() {
            if (!retainsClass) {
                throw new UnsupportedOperationException("No access to RETAIN_CLASS_REFERENCE");
            }
            return Classes.named(getClassName());
        }

        @Override
        public String getDescriptor() {
            return Traces.descriptorAt(position);
        }

        @Override
        public MethodType getMethodType() {
            return MethodType.fromMethodDescriptorString(getDescriptor(), getDeclaringClass().getClassLoader());
        }

        /** Compiled code keeps no such index, and the specification's word for that is a negative one. */
        @Override
        public int getByteCodeIndex() {
            return -1;
        }

        @Override
        public String getFileName() {
            return toStackTraceElement().getFileName();
        }

        @Override
        public int getLineNumber() {
            return toStackTraceElement().getLineNumber();
        }

        @Override
        public boolean isNativeMethod() {
            return toStackTraceElement().isNativeMethod();
        }

        @Override
        public String toString() {
            return toStackTraceElement().toString();
        }
    }
}
