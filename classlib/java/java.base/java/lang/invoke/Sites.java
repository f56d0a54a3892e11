package java.lang.invoke;

import java.lang.invoke.MethodHandles.Lookup;
import rookery.link.Hidden;
import rookery.vm.Intrinsics;

/** What the builder calls for the instructions that use method handles. A signature is a result, then parameters. */
@Hidden
final class Sites {
    private Sites() {}

    static Object invokeExact(MethodHandle handle, Class<?>[] signature, Object[] arguments) throws Throwable {
        return Adapter.bodyOf(has(handle, signature) ? handle : exactly(handle, type(signature))).apply(arguments);
    }

    static Object invoke(MethodHandle handle, Class<?>[] signature, Object[] arguments) throws Throwable {
        MethodHandle adapted = has(handle, signature) ? handle : ((MethodHandlePatch) (Object) handle).asTypeCache;
        return Adapter.bodyOf(adapted != null && has(adapted, signature) ? adapted : handle.asType(type(signature))).apply(arguments);
    }

    /** Spares most calls the table of method types, which all cores share. */
    private static boolean has(MethodHandle handle, Class<?>[] signature) {
        Class<?>[] parameters = handle.type().ptypes();
        boolean agrees = parameters.length + 1 == signature.length && handle.type().returnType() == signature[0];
        for (int i = 0; agrees && i < parameters.length; i++) {
            agrees = parameters[i] == signature[i + 1];
        }
        return agrees;
    }

    static MethodHandle exactly(MethodHandle handle, MethodType type) {
        if (handle.type() != type) {
            throw new WrongMethodTypeException((Intrinsics.release() < 21 ? "expected " : "handle's method type ") + handle.type() + " but found " + type);
        }
        return handle;
    }

    static MethodType type(Class<?>[] signature) {
        Class<?>[] parameters = new Class<?>[signature.length - 1];
        System.arraycopy(signature, 1, parameters, 0, parameters.length);
        return MethodType.methodType(signature[0], parameters);
    }

    /** A constant of a class file. A field's signature is its type. */
    static MethodHandle findConstant(Lookup lookup, int kind, Class<?> named, String name, Class<?>[] signature) {
        try {
            return switch (kind) {
                case MethodHandleInfo.REF_newInvokeSpecial -> lookup.findConstructor(named, type(signature));
                case MethodHandleInfo.REF_invokeSpecial -> lookup.findSpecial(named, name, type(signature), lookup.lookupClass());
                case MethodHandleInfo.REF_invokeStatic -> lookup.findStatic(named, name, type(signature));
                case MethodHandleInfo.REF_invokeVirtual, MethodHandleInfo.REF_invokeInterface -> lookup.findVirtual(named, name, type(signature));
                default -> new Finder(lookup).field(kind, named, name, signature[0]);
            };
        } catch (ReflectiveOperationException e) {
            String message = e.getMessage();
            throw (Error) (e instanceof NoSuchMethodException ? new NoSuchMethodError(message)
                    : e instanceof NoSuchFieldException ? new NoSuchFieldError(message) : new IllegalAccessError(message)).initCause(e);
        }
    }

    /**
     * Runs a bootstrap method, once. Its arguments start with a lookup, a name and a type, which is a class for a
     * constant. Returns the constant or the call site, or else the failure.
     */
    static Object link(MethodHandle bootstrap, Object[] arguments) {
        boolean isConstant = arguments[2] instanceof Class;
        try {
            Object result = bootstrap.invokeWithArguments(arguments);
            if (isConstant) {
                return Conversions.convert(result, Object.class, (Class<?>) arguments[2], true);
            }
            if (!(result instanceof CallSite site)) {
                throw new ClassCastException("CallSite bootstrap method failed to produce an instance of CallSite");
            }
            exactly(site.getTarget(), (MethodType) arguments[2]);
            return site;
        } catch (Error error) {
            return new Failure(error);
        } catch (Throwable thrown) {
            String what = isConstant ? "bootstrap method initialization exception" : "CallSite bootstrap method initialization exception";
            return new Failure(new BootstrapMethodError(what, thrown));
        }
    }

    static Object valueOf(Object linked) {
        if (linked instanceof Failure failure) {
            throw failure.error;
        }
        return linked;
    }

    static MethodHandle targetOf(Object linked) {
        return ((CallSite) valueOf(linked)).getTarget();
    }

    private static final class Failure {
        final Error error;

        Failure(Error error) {
            this.error = error;
        }
    }
}
