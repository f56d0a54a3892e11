package java.lang.invoke;

import java.util.Objects;
import rookery.link.Hidden;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Native;

/** No code depends on a target, so changing one is a plain store. */
@Hidden
@Patch(value = "java/lang/invoke/CallSite", dropInitializer = true)
final class CallSitePatch {
    @Shadow MethodHandle target;

    CallSitePatch(MethodType type) {
        target = new Adapter(type, arguments -> {
            throw new IllegalStateException("uninitialized call site");
        });
    }

    CallSitePatch(MethodHandle target) {
        this.target = Objects.requireNonNull(target);
    }

    CallSitePatch(MethodType type, MethodHandle makesTarget) throws Throwable {
        this(type);
        setTargetNormal((MethodHandle) makesTarget.invokeWithArguments(this));
    }

    @Shadow
    private native void checkTargetChange(MethodHandle changed);

    MethodHandle makeDynamicInvoker() {
        CallSite site = (CallSite) (Object) this;
        return new Adapter(site.type(), arguments -> Adapter.bodyOf(site.getTarget()).apply(arguments));
    }

    void setTargetNormal(MethodHandle changed) {
        checkTargetChange(changed);
        target = changed;
    }

    MethodHandle getTargetVolatile() {
        Native.fence();
        return target;
    }

    void setTargetVolatile(MethodHandle changed) {
        Native.fence();
        setTargetNormal(changed);
        Native.fence();
    }
}
