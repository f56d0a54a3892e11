package java.lang.reflect;

import java.lang.annotation.Annotation;
import rookery.link.Unsupported;
import rookery.vm.Access;
import rookery.vm.Caller;

/** {@code setAccessible} opens any member, the JDK's too. */
public class AccessibleObject implements AnnotatedElement {
    private boolean accessible;

    protected AccessibleObject() {}

    public static void setAccessible(AccessibleObject[] members, boolean accessible) {
        for (AccessibleObject member : members) {
            member.setAccessible(accessible);
        }
    }

    public void setAccessible(boolean accessible) {
        this.accessible = accessible;
    }

    public final boolean trySetAccessible() {
        accessible = true;
        return true;
    }

    public boolean isAccessible() {
        return accessible;
    }

    public final boolean canAccess(Object receiver) {
        if (!(this instanceof Member member)) {
            return accessible;
        }
        Class<?> owner = member.getDeclaringClass();
        boolean needsReceiver = this instanceof Field && !Modifier.isStatic(member.getModifiers());
        if (needsReceiver ? !owner.isInstance(receiver) : receiver != null) {
            throw new IllegalArgumentException(!needsReceiver ? "non-null object for " + member
                    : receiver == null ? "null object for " + member : "object is not an instance of " + owner.getName());
        }
        Class<?> used = needsReceiver ? receiver.getClass() : this instanceof Field ? null : owner;
        return accessible || Access.allows(Caller.resolve(Caller.capture()), owner, used, member.getModifiers());
    }

    final void checkAccess(Member member, Class<?> receiver) throws IllegalAccessException {
        if (!accessible && !Access.isPublic(member.getDeclaringClass(), member.getModifiers())) {
            Access.check(Caller.resolve(Caller.capture()), member.getDeclaringClass(), receiver, member.getModifiers());
        }
    }

    @Override
    @Unsupported("reflection on annotations")
    public native <A extends Annotation> A getAnnotation(Class<A> type);

    @Override
    @Unsupported("reflection on annotations")
    public native Annotation[] getAnnotations();

    @Override
    @Unsupported("reflection on annotations")
    public native Annotation[] getDeclaredAnnotations();
}
