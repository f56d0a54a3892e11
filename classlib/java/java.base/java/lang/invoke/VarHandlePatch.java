package java.lang.invoke;

import rookery.link.Patch;
import rookery.vm.Native;

/** All of {@code VarHandle} but its access modes, which the build generates. */
@Patch(value = "java/lang/invoke/VarHandle", dropInitializer = true)
final class VarHandlePatch {
    private VarHandlePatch() {}

    public static void fullFence() {
        Native.fence();
    }

    public static void acquireFence() {
        Native.fence();
    }

    public static void releaseFence() {
        Native.fence();
    }

    public static void loadLoadFence() {
        Native.fence();
    }

    public static void storeStoreFence() {
        Native.fence();
    }

    public boolean isAccessModeSupported(VarHandle.AccessMode mode) {
        return ((Variables) (Object) this).supports(VarHandleModes.operationOf(mode.methodName()));
    }

    /** A handle may be in the image, where it cannot cache this or the next. */
    public MethodType accessModeType(VarHandle.AccessMode mode) {
        return ((VarHandle) (Object) this).accessModeTypeUncached(mode.at);
    }

    public MethodHandle toMethodHandle(VarHandle.AccessMode mode) {
        Variables self = (Variables) (Object) this;
        int operation = VarHandleModes.operationOf(mode.methodName());
        MethodType type = accessModeType(mode);
        return new Adapter(type, arguments -> {
            Object result = self.access(operation, arguments);
            return type.returnType() == void.class ? null : result;
        });
    }

    @Override
    public String toString() {
        VarHandle self = (VarHandle) (Object) this;
        return "VarHandle[varType=" + self.varType().getName() + ", coord=" + self.coordinateTypes() + "]";
    }
}
