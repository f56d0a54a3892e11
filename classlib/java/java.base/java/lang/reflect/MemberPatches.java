package java.lang.reflect;

import jdk.internal.reflect.Reflection;
import rookery.link.Added;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.reflect.Calls;
import rookery.reflect.MemberInfo;
import rookery.vm.Caller;

/** Finding the caller walks the stack, so members pass null for it, and a check looks only if it must. */
final class MemberPatches {
    private MemberPatches() {}

    @Patch("java/lang/reflect/AccessibleObject")
    private static final class Checks {
        private Checks() {}

        @Replaces("jdk/internal/reflect/Reflection.getCallerClass")
        static Class<?> caller() {
            return Caller.ofReflection();
        }

        @Shadow
        private native boolean checkCanSetAccessible(Class<?> caller, Class<?> owner, boolean throwsIfDenied);

        void checkCanSetAccessible(Class<?> unknown, Class<?> owner) {
            if (owner.moduleName != null) {
                checkCanSetAccessible(caller(), owner, true);
            }
        }

        void checkAccess(Class<?> unknown, Class<?> owner, Class<?> receiver, int modifiers) throws IllegalAccessException {
            if (!Modifier.isPublic(modifiers) || !Reflection.verifyPublicMemberAccess(owner, modifiers)) {
                Reflection.ensureMemberAccess(caller(), owner, receiver, modifiers);
            }
        }

        boolean verifyAccess(Class<?> caller, Class<?> owner, Class<?> receiver, int modifiers) {
            return Reflection.verifyMemberAccess(caller, owner, receiver, modifiers);
        }

        private static boolean printStackTraceWhenAccessFails() {
            return false;
        }
    }

    @Patch("java/lang/reflect/Field")
    private static final class Fields {
        private Fields() {}

        @Replaces("jdk/internal/reflect/Reflection.getCallerClass")
        static Class<?> unknownCaller() {
            return null;
        }

        private byte[] getTypeAnnotationBytes0() {
            return Members.infoOf((Field) (Object) this).extras.typeAnnotations;
        }
    }

    @Patch("java/lang/reflect/Constructor")
    private static final class Constructors {
        private Constructors() {}

        @Replaces("jdk/internal/reflect/Reflection.getCallerClass")
        static Class<?> unknownCaller() {
            return null;
        }
    }

    @Patch("java/lang/reflect/Method")
    private static final class Methods {
        private Methods() {}

        @Replaces("jdk/internal/reflect/Reflection.getCallerClass")
        static Class<?> unknownCaller() {
            return null;
        }

        public Object invoke(Object receiver, Object... arguments) throws IllegalAccessException, InvocationTargetException {
            Method method = (Method) (Object) this;
            Class<?> owner = method.getDeclaringClass();
            if (!method.override) {
                int modifiers = method.getModifiers();
                method.checkAccess(null, owner, Modifier.isStatic(modifiers) ? null : receiver.getClass(), modifiers);
            }
            return Calls.invoke(owner, Members.infoOf(method), receiver, arguments);
        }
    }

    @Patch("java/lang/reflect/Executable")
    private static final class Executables {
        private Executables() {}

        @Added
        private MemberInfo.Extras extras() {
            Object self = this;
            return (self instanceof Method method ? Members.infoOf(method) : Members.infoOf((Constructor<?>) self)).extras;
        }

        byte[] getTypeAnnotationBytes0() {
            return extras().typeAnnotations;
        }

        private Parameter[] getParameters0() {
            MemberInfo.Extras extras = extras();
            if (extras.parameterNames == null) {
                return null;
            }
            Parameter[] parameters = new Parameter[extras.parameterNames.length];
            for (int i = 0; i < parameters.length; i++) {
                parameters[i] = new Parameter(extras.parameterNames[i], extras.parameterModifiers[i], (Executable) (Object) this, i);
            }
            return parameters;
        }
    }
}
