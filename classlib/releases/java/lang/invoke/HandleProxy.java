package java.lang.invoke;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import rookery.link.Hidden;
import rookery.link.Patch;
import rookery.link.Since;
import sun.invoke.WrapperInstance;

/** Serves an interface with a method handle. From Java 25 on, the JDK would write a class for that. */
@Since(25)
@Hidden
final class HandleProxy implements InvocationHandler {
    private final Class<?> type;
    private final MethodHandle target;

    private HandleProxy(Class<?> type, MethodHandle target) {
        this.type = type;
        this.target = target;
    }

    @Patch(value = "java/lang/invoke/MethodHandleProxies", dropInitializer = true)
    private static final class Factory {
        private Factory() {}

        public static <T> T asInterfaceInstance(Class<T> type, MethodHandle target) {
            if (!type.isInterface() || !Modifier.isPublic(type.getModifiers()) || type.isSealed()) {
                throw new IllegalArgumentException((type.isSealed() ? "a sealed interface: " : "not a public interface: ") + type.getName());
            }
            HandleProxy handler = new HandleProxy(type, Objects.requireNonNull(target));
            handler.checkMethods();
            return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type, WrapperInstance.class}, handler));
        }

        public static boolean isWrapperInstance(Object object) {
            return object instanceof WrapperInstance;
        }

        public static MethodHandle wrapperInstanceTarget(Object object) {
            return behind(object).target;
        }

        public static Class<?> wrapperInstanceType(Object object) {
            return behind(object).type;
        }
    }

    private static HandleProxy behind(Object object) {
        if (!(object instanceof WrapperInstance)) {
            throw new IllegalArgumentException("not a wrapper instance: " + object);
        }
        return (HandleProxy) Proxy.getInvocationHandler(object);
    }

    private void checkMethods() {
        Set<String> names = new HashSet<>();
        for (Method method : type.getMethods()) {
            if (Modifier.isAbstract(method.getModifiers()) && !isObjects(method)) {
                names.add(method.getName());
                adaptedTo(method);
            }
        }
        if (names.size() != 1) {
            throw new IllegalArgumentException((names.isEmpty() ? "no method in : " : "not a single-method interface: ") + type.getName());
        }
    }

    private static boolean isObjects(Method method) {
        Class<?>[] parameters = method.getParameterTypes();
        return method.getName().equals("equals") ? parameters.length == 1 && parameters[0] == Object.class
                : parameters.length == 0 && (method.getName().equals("hashCode") || method.getName().equals("toString"));
    }

    private MethodHandle adaptedTo(Method method) {
        return target.asType(MethodType.methodType(method.getReturnType(), method.getParameterTypes()));
    }

    @Override
    public Object invoke(Object self, Method method, Object[] arguments) throws Throwable {
        if (isObjects(method)) {
            int hash = System.identityHashCode(self);
            return arguments != null ? (Object) (self == arguments[0])
                    : method.getReturnType() == int.class ? (Object) hash : self.getClass().getName() + "@" + Integer.toHexString(hash);
        }
        return method.isDefault() ? InvocationHandler.invokeDefault(self, method, arguments) : adaptedTo(method).invokeWithArguments(arguments);
    }
}
