package java.lang.reflect;

import java.util.Arrays;
import java.util.Objects;
import rookery.link.Added;
import rookery.link.Hidden;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.reflect.Calls;
import rookery.reflect.LeftOut;
import rookery.reflect.MemberInfo;
import rookery.vm.Intrinsics;

/** The builder has written a class for each list of interfaces that it could foresee. */
@Patch(value = "java/lang/reflect/Proxy", dropInitializer = true)
final class ProxyPatch {
    @Shadow InvocationHandler h;

    private ProxyPatch() {}

    public static Object newProxyInstance(ClassLoader loader, Class<?>[] interfaces, InvocationHandler handler) {
        Objects.requireNonNull(handler);
        ProxyPatch proxy = (ProxyPatch) Calls.allocate(classFor(loader, interfaces));
        proxy.h = handler;
        return proxy;
    }

    public static Class<?> getProxyClass(ClassLoader loader, Class<?>... interfaces) {
        return classFor(loader, interfaces);
    }

    public static boolean isProxyClass(Class<?> type) {
        return type.getSuperclass() == Proxy.class && type.generated;
    }

    @Added
    private static Class<?> classFor(ClassLoader loader, Class<?>[] interfaces) {
        StringBuilder names = new StringBuilder();
        for (int i = 0; i < interfaces.length; i++) {
            Class<?> type = interfaces[i];
            String fault = loader == null && type.moduleName == null ? " referenced from a method is not visible from class loader"
                    : !type.isInterface() ? " is not an interface" : type.isSealed() ? " is a sealed interface" : null;
            if (fault != null) {
                throw new IllegalArgumentException(type.getName().concat(fault));
            }
            for (int earlier = 0; earlier < i; earlier++) {
                if (interfaces[earlier] == type) {
                    throw new IllegalArgumentException("repeated interface: ".concat(type.getName()));
                }
            }
        }
        for (Class<?> candidate : Intrinsics.proxyClasses()) {
            if (Arrays.equals(candidate.interfaces, interfaces)) {
                return candidate;
            }
        }
        for (Class<?> type : interfaces) {
            names.append(names.length() == 0 ? "" : ",").append(type.getName());
        }
        throw LeftOut.proxy(names.toString());
    }

    /** What each method of a proxy class calls. */
    @Added
    @Hidden
    Object dispatch(Class<?> owner, int slot, Object[] arguments) throws Throwable {
        Method method = owner.sharedMethod(slot);
        try {
            return h.invoke(this, method, arguments);
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable checked) {
            throw mayThrow(method, checked) ? checked : new UndeclaredThrowableException(checked);
        }
    }

    /** Every interface that has the method must declare the exception. */
    @Added
    private boolean mayThrow(Method method, Throwable checked) {
        for (Class<?> type : getClass().interfaces) {
            try {
                if (!declares(type.getMethod(method.getName(), method.getSharedParameterTypes()), checked)) {
                    return false;
                }
            } catch (NoSuchMethodException absent) {
                // It has no say.
            }
        }
        return declares(method, checked);
    }

    @Added
    private static boolean declares(Method method, Throwable checked) {
        for (Class<?> type : method.getSharedExceptionTypes()) {
            if (type.isInstance(checked)) {
                return true;
            }
        }
        return false;
    }

    static Object invokeDefault(Object proxy, Method method, Object[] arguments, Class<?> caller) throws Throwable {
        Class<?> owner = method.getDeclaringClass();
        if (!isProxyClass(proxy.getClass())) {
            throw new IllegalArgumentException("'proxy' is not a proxy instance");
        }
        if (!method.isDefault()) {
            throw new IllegalArgumentException("\"" + method + "\" is not a default method");
        }
        method.checkAccess(caller, owner, proxy.getClass(), method.getModifiers());
        if (!inherits(proxy.getClass(), method)) {
            throw new IllegalArgumentException("Can't invoke method: " + method);
        }
        MemberInfo info = Members.infoOf(method);
        return Calls.specialInvoker(owner, info).invoke(info.specialEntry, proxy, Calls.converted(info.parameters, arguments));
    }

    /** Whether some interface of a proxy class has this very method, not one that overrides it. */
    @Added
    private static boolean inherits(Class<?> proxyClass, Method method) throws NoSuchMethodException {
        for (Class<?> type : proxyClass.interfaces) {
            if (method.getDeclaringClass().isAssignableFrom(type)
                    && type.getMethod(method.getName(), method.getSharedParameterTypes()).equals(method)) {
                return true;
            }
        }
        return false;
    }
}
