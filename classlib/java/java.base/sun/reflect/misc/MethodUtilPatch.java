package sun.reflect.misc;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import rookery.link.Patch;

/** How beans are called. The JDK's way defines a class, to shed privileges that no code has here. */
@Patch(value = "sun/reflect/misc/MethodUtil", dropInitializer = true)
final class MethodUtilPatch {
    private MethodUtilPatch() {}

    public static Object invoke(Method method, Object receiver, Object[] arguments) throws InvocationTargetException, IllegalAccessException {
        return method.invoke(receiver, arguments);
    }
}
