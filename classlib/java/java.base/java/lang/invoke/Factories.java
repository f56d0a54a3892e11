package java.lang.invoke;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Objects;
import rookery.link.Hidden;
import rookery.link.Patch;
import rookery.link.Unsupported;
import rookery.vm.Failures;

/** The builder links lambdas and concatenations itself. These serve programs that call the factories by hand. */
final class Factories {
    private Factories() {}

    @Hidden
    @Patch("java/lang/invoke/LambdaMetafactory")
    @Unsupported(Failures.DEFINING_CLASSES)
    private static final class Lambdas {
        private Lambdas() {}

        public static CallSite metafactory(MethodHandles.Lookup caller, String name, MethodType factory, MethodType erased,
                MethodHandle implementation, MethodType specific) throws LambdaConversionException {
            Class<?> type = factory.returnType();
            if (!type.isInterface()) {
                throw new LambdaConversionException("Functional interface " + type.getName() + " is not an interface");
            }
            MethodHandle target;
            try {
                target = implementation.asType(specific.insertParameterTypes(0, factory.parameterList()))
                        .asType(erased.insertParameterTypes(0, factory.parameterList()));
            } catch (WrongMethodTypeException e) {
                throw new LambdaConversionException(e.getMessage());
            }
            return new ConstantCallSite(new Adapter(factory, captured ->
                    Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, new Lambda(target, captured))));
        }
    }

    @Hidden
    private static final class Lambda implements InvocationHandler {
        private final MethodHandle target;
        private final Object[] captured;

        Lambda(MethodHandle target, Object[] captured) {
            this.target = target;
            this.captured = captured.clone();
        }

        @Override
        public Object invoke(Object self, Method method, Object[] arguments) throws Throwable {
            if (method.getDeclaringClass() == Object.class) {
                int hash = System.identityHashCode(self);
                return arguments != null ? (Object) (self == arguments[0])
                        : method.getReturnType() == int.class ? (Object) hash : self.getClass().getName() + "@" + Integer.toHexString(hash);
            }
            return method.isDefault() ? InvocationHandler.invokeDefault(self, method, arguments)
                    : target.invokeWithArguments(arguments == null ? captured : Adapter.splice(arguments, 0, 0, captured));
        }
    }

    @Hidden
    @Patch(value = "java/lang/invoke/StringConcatFactory", dropInitializer = true)
    private static final class Concatenations {
        private static final int MOST_SLOTS = 200;

        private Concatenations() {}

        /** In a recipe, U+0001 stands for the next argument and U+0002 for the next constant. */
        public static CallSite makeConcatWithConstants(MethodHandles.Lookup caller, String name, MethodType type, String recipe,
                Object... constants) throws StringConcatException {
            Objects.requireNonNull(caller, "Lookup is null");
            Objects.requireNonNull(name, "Name is null");
            Object[] fixed = List.of(constants).toArray();
            if ((caller.lookupModes() & MethodHandles.Lookup.PRIVATE) == 0) {
                throw new StringConcatException("Invalid caller: " + caller.lookupClass().getName());
            }
            if (type.parameterSlotCount() > MOST_SLOTS) {
                throw new StringConcatException("Too many concat argument slots: " + type.parameterSlotCount() + ", can only accept " + MOST_SLOTS);
            }
            if (recipe.length() - recipe.replace("\1", "").length() != type.parameterCount()
                    || recipe.length() - recipe.replace("\2", "").length() != fixed.length
                    || !type.returnType().isAssignableFrom(String.class)) {
                throw new StringConcatException("The recipe does not suit the constants and " + type);
            }
            return new ConstantCallSite(new Adapter(type, arguments -> {
                StringBuilder text = new StringBuilder();
                for (int at = 0, argument = 0, constant = 0; at < recipe.length(); at++) {
                    char letter = recipe.charAt(at);
                    text.append(letter == 1 ? arguments[argument++] : letter == 2 ? fixed[constant++] : (Object) letter);
                }
                return text.toString();
            }));
        }
    }
}
