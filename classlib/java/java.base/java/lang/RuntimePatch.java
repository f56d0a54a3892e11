package java.lang;

import rookery.link.Patch;
import rookery.link.Unsupported;
import rookery.vm.Intrinsics;
import rookery.vm.Native;
import rookery.vm.ShutdownHooks;
import rookery.vm.SystemProperties;

@Patch(value = "java/lang/Runtime", dropInitializer = true)
final class RuntimePatch {
    private RuntimePatch() {}

    public static Runtime getRuntime() {
        return (Runtime) Intrinsics.blank(Runtime.class);
    }

    public static Runtime.Version version() {
        return Runtime.Version.parse(SystemProperties.release());
    }

    public void exit(int status) {
        ShutdownHooks.exit(status);
    }

    public void halt(int status) {
        ShutdownHooks.halt(status);
    }

    public void addShutdownHook(Thread hook) {
        ShutdownHooks.add(hook);
    }

    public boolean removeShutdownHook(Thread hook) {
        return ShutdownHooks.remove(hook);
    }

    public int availableProcessors() {
        return Native.workers();
    }

    public long freeMemory() {
        return Native.freeMemory();
    }

    public long totalMemory() {
        return Native.totalMemory();
    }

    public long maxMemory() {
        return Native.totalMemory();
    }

    public void gc() {
        Native.collect();
    }

    /** Finalizers never run, as the specification allows. */
    public void runFinalization() {}

    @Unsupported("native libraries")
    native void load0(Class<?> caller, String file);

    @Unsupported("native libraries")
    native void loadLibrary0(Class<?> caller, String name);
}
